//! The list of a file's terms.

use super::{Role, Row, text};
use crate::lang::Term;

const LONGEST_NAME: usize = 20;

/// Each with its number, its name, its line and how it starts.
pub fn rows(terms: &[Term], width: usize) -> Vec<Row> {
    let name = |term: &Term| text::clip(term.name.as_deref().unwrap_or(""), LONGEST_NAME);
    let place = |term: &Term| format!("line {}{}", term.line, if term.is_in_comment() { ", in a comment" } else { "" });
    let widest = |column: &dyn Fn(&Term) -> String| terms.iter().map(|it| text::width(&column(it))).max().unwrap_or(0);
    let (digits, names, places) = (terms.len().to_string().len(), widest(&name), widest(&place));
    let row = |term: &Term| {
        let row = Row::of(Role::Rule, format!("{:>digits$}  ", term.index))
            .with(Role::Name, text::pad(&name(term), names + 2 * usize::from(names > 0)))
            .with(Role::Dim, text::pad(&place(term), places + 2));
        let room = width.saturating_sub(row.width()).max(10);
        row.plain(text::clip(&term.opening, room))
    };
    terms.iter().map(row).collect()
}
