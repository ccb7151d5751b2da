//! Writes a session as one web page that needs nothing else.
//!
//! `tracks.rs` goes through the steps, `panes.rs` takes down what each pane has there, and `shelf.rs` stores every row once.
//! `data.rs` has the types in which that reaches the page, whose script and style are in `page/`.
//!
//! What users wrote is only ever in that data. The script sets it as text, except in the heap's picture, where it is escaped.

mod choice;
mod data;
mod panes;
mod shelf;
mod tracks;

pub use data::Lesson;
pub use tracks::Request;

use super::xml_escaped;
use base64::Engine;

/// No request can leave the page, whatever is in it.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

const SIGNATURE: &str = r#"<meta name="generator" content="stepscope">"#;

/// Each comes after those that it imports from.
const MODULES: [&str; 8] = [
    include_str!("page/data.js"),
    include_str!("page/elements.js"),
    include_str!("page/code.js"),
    include_str!("page/panes.js"),
    include_str!("page/question.js"),
    include_str!("page/places.js"),
    include_str!("page/story.js"),
    include_str!("page/main.js"),
];

/// Whether a text is a page that stepscope has written, and not one that only quotes or embeds such a page.
pub fn is_page(text: &str) -> bool {
    text.lines().take(6).any(|line| line == SIGNATURE)
}

impl Lesson {
    pub fn to_html(&self) -> String {
        // It is compressed for its size, and so that nobody comes across an answer in the page's source.
        let compressed = miniz_oxide::deflate::compress_to_vec_zlib(&serde_json::to_vec(self).unwrap_or_default(), 4);
        let data = base64::engine::general_purpose::STANDARD.encode(compressed);
        let title = xml_escaped(&self.title);
        let (style, body) = (include_str!("page/style.css"), include_str!("page/body.html"));
        // The modules become one, so they need not import from each other.
        let lines = MODULES.iter().flat_map(|module| module.split_inclusive('\n'));
        let script: String = lines.filter(|line| !line.starts_with("import ")).collect();
        format!(
            r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
{SIGNATURE}
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
{body}<script type="text/plain" id="lesson">{data}</script>
<script type="module">
{script}</script>
</body>
</html>
"#
        )
    }
}
