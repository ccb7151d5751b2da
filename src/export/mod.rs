//! Writes what `view` has made as text, LaTeX, DOT, SVG, HTML or JSON.
//!
//! Whatever comes from a program is escaped for the format that it goes into. Nothing here opens a file.

pub mod bindings;
pub mod collection;
pub mod comparison;
pub mod denotation;
pub mod derivation;
pub mod diagnostic;
pub mod exploration;
pub mod heap;
mod heap_svg;
pub mod json;
pub mod lesson;
pub mod outcomes;
pub mod panes;
pub mod proof;
pub mod rules;
pub mod smtlib;
mod streamed;

pub use streamed::Json;

use crate::syntax::clean::visible;
use crate::view::{Role, Row, text};

/// How text for a terminal or a text file is written.
#[derive(Clone, Copy)]
pub struct Page {
    pub width: usize,
    pub ascii: bool,
}

impl Page {
    /// Text that is safe to print, in ASCII if that was asked for.
    pub fn text(self, text: &str) -> String {
        let safe: String = text.chars().map(|c| if c == '\n' { c } else { visible(c) }).collect();
        if self.ascii { text::ascii(&safe) } else { safe }
    }

    pub fn rows(self, rows: impl IntoIterator<Item = Row>) -> String {
        rows.into_iter().map(|row| self.text(row.text().trim_end()) + "\n").collect()
    }

    pub fn paragraph(self, text: &str) -> String {
        text::wrap(&self.text(text), self.width).into_iter().map(|line| line + "\n").collect()
    }

    pub fn options(self) -> crate::view::PaneOptions {
        crate::view::PaneOptions { ascii: self.ascii, ..Default::default() }
    }
}

/// The name of a role in a style sheet.
fn class_of(role: Role) -> String {
    format!("{role:?}").to_lowercase()
}

/// Text for a quoted DOT string.
fn dot_escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\l")
}

/// Text for SVG, or for one of DOT's HTML labels.
pub fn xml_escaped(text: &str) -> String {
    let safe: String = text.chars().map(visible).collect();
    safe.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
