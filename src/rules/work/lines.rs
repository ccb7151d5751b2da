//! Cuts a work's text into lines, and a line into its pieces.

use crate::syntax::{Source, Span};
use unicode_width::UnicodeWidthStr;

/// Each line that has more than a comment or a Markdown heading, without its comment and the spaces around it.
pub fn written(source: &Source) -> Vec<Span> {
    let bare = |number: usize| {
        let line = source.line_span(number);
        let length = source.slice(line).find("//").unwrap_or(line.len() as usize);
        trimmed(source, Span { end: line.start + length as u32, ..line })
    };
    let is_heading = |text: &str| text.starts_with('#') && text.trim_start_matches('#').starts_with(' ');
    (1..=source.line_count()).map(bare).filter(|&line| line.len() > 0 && !is_heading(source.slice(line))).collect()
}

pub fn trimmed(source: &Source, span: Span) -> Span {
    let text = source.slice(span);
    let start = span.end as usize - text.trim_start().len();
    Span::new(start, start + text.trim().len())
}

/// The pieces between runs of at least so many spaces.
pub fn parted(source: &Source, span: Span, spaces: usize) -> Vec<Span> {
    let (gap, mut start, mut pieces) = (" ".repeat(spaces), span.start as usize, Vec::new());
    for piece in source.slice(span).split(&gap) {
        pieces.push(trimmed(source, Span::new(start, start + piece.len())));
        start += piece.len() + spaces;
    }
    pieces.retain(|piece| piece.len() > 0);
    pieces
}

/// How many cells are to the left of a place.
pub fn column(source: &Source, offset: u32) -> usize {
    source.slice(Span { end: offset, ..source.line_span(source.line_of(offset)) }).width()
}

/// The names in a list such as `deref, op1` or `op1 over deref`. There are none if anything else is in it.
pub fn names(source: &Source, span: Span) -> Option<Vec<Span>> {
    let mut names = Vec::new();
    let mut wants_name = true;
    for word in parted(source, span, 1) {
        let text = source.slice(word);
        if wants_name && text.starts_with(char::is_alphanumeric) {
            wants_name = text.ends_with(',');
            names.push(Span { end: word.end - u32::from(wants_name), ..word });
        } else if !wants_name && matches!(text, "over" | "and") {
            wants_name = true;
        } else {
            return None;
        }
    }
    (!wants_name).then_some(names)
}

/// A text without the `by NAME` at its end, and those names.
pub fn before_by(source: &Source, span: Span) -> (Span, Vec<Span>) {
    let found = source.slice(span).rfind(" by ").and_then(|at| {
        let (before, after) = (span.start + at as u32, span.start + (at + " by ".len()) as u32);
        Some((trimmed(source, Span { end: before, ..span }), names(source, Span { start: after, ..span })?))
    });
    found.unwrap_or((span, vec![]))
}
