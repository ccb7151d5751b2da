//! A language's syntax on one screen.

use super::{Role, Row, text};
use crate::lang::Language;

/// Each example with its meaning beside it, or under it where there is no room.
pub fn rows(language: &'static Language, width: usize) -> Vec<Row> {
    let examples = language.examples();
    let column = examples.iter().map(|it| text::width(it.code)).max().unwrap_or(0) + 3;
    let mut rows = Vec::new();
    for example in examples {
        let fits = |column: usize| column + text::width(example.meaning) <= width;
        let own = text::width(example.code) + 3;
        let code =
            Row::of(Role::Name, text::pad(&format!(" {}", example.code), if fits(column) { column } else { own }));
        if fits(own) {
            rows.push(code.with(Role::Dim, example.meaning));
        } else {
            rows.extend([code, Row::of(Role::Dim, format!("     {}", example.meaning))]);
        }
    }
    rows
}
