//! Writes a run as one web page that needs nothing else.
//!
//! What users wrote is only ever in the page's JSON, which its script sets as text.

mod reel;

pub use reel::{Look, Reels, Run};

use super::xml_escaped;
use serde::Serialize;

#[derive(Serialize)]
pub struct Lesson {
    pub title: String,
    /// What the page leaves out, in sentences.
    pub omissions: Vec<String>,
    pub steps: Vec<LessonStep>,
    /// The index of the step at which it opens.
    pub start: usize,
    #[serde(flatten)]
    pub reels: Reels,
    /// For each role, by its number.
    #[serde(skip)]
    pub palette: Vec<RoleColours>,
}

pub struct RoleColours {
    pub name: &'static str,
    pub light: Colours,
    pub dark: Colours,
}

/// In CSS's notation.
pub struct Colours {
    pub ink: Option<String>,
    pub paper: Option<String>,
}

#[derive(Serialize)]
pub struct LessonStep {
    /// Each lane's step.
    pub at: Vec<u64>,
    pub frame: usize,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub gap: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub question: Option<LessonQuestion>,
}

#[derive(Serialize)]
pub struct LessonQuestion {
    pub prompt: String,
    pub answer: String,
    /// The frame that is shown until it is answered.
    pub frame: usize,
    /// The index of the step that gives the answer.
    pub then: usize,
    /// Wrong answers, each with the semantics that give it.
    pub others: Vec<(String, String)>,
}

/// No request can leave the page, whatever is in it.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

const SIGNATURE: &str = r#"<meta name="generator" content="stepscope">"#;

/// Whether a text is a page that stepscope has written, and not one that only quotes or embeds such a page.
pub fn is_page(text: &str) -> bool {
    text.lines().take(6).any(|line| line == SIGNATURE)
}

impl Lesson {
    pub fn to_html(&self) -> String {
        // Without a `<`, nothing in it can end the element that holds it.
        let data = serde_json::to_string(self).unwrap_or_default().replace('<', "\\u003c");
        let (title, colours) = (xml_escaped(&self.title), self.colours());
        let (style, body, script) = (include_str!("page.css"), include_str!("body.html"), include_str!("page.js"));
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
{colours}{style}</style>
</head>
<body>
{body}<script type="application/json" id="lesson">{data}</script>
<script>
{script}</script>
</body>
</html>
"#
        )
    }

    /// For each role, two variables by its name and two classes by its number.
    fn colours(&self) -> String {
        let (mut light, mut dark, mut classes) = (String::new(), String::new(), String::new());
        for (number, role @ RoleColours { name, .. }) in self.palette.iter().enumerate() {
            for (css, Colours { ink, paper }) in [(&mut light, &role.light), (&mut dark, &role.dark)] {
                css.extend(ink.iter().map(|ink| format!("--{name}:{ink};")));
                css.extend(paper.iter().map(|paper| format!("--{name}-paper:{paper};")));
            }
            classes += &format!(".i{number}{{color:var(--{name})}}.p{number}{{background:var(--{name}-paper)}}");
        }
        format!(":root{{{light}}}\n@media (prefers-color-scheme: dark){{:root{{{dark}}}}}\n{classes}\n")
    }
}
