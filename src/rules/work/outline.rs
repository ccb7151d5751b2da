//! Reads a derivation whose premises are indented under their conclusion.

use super::lines::{before_by, column};
use super::shape::Line;
use crate::syntax::{Source, Span};

pub fn read(source: &Source, written: &[Span]) -> Vec<Line> {
    // Each line that may still get premises, with its indentation.
    let (mut lines, mut open): (Vec<Line>, Vec<(usize, usize)>) = Default::default();
    for (index, &span) in written.iter().enumerate() {
        let (indentation, span) = indented(source, span);
        let (text, rules) = before_by(source, span);
        while open.pop_if(|(_, own)| *own >= indentation).is_some() {}
        if let Some(&(below, _)) = open.last() {
            lines[below].premises.push(index);
        }
        open.push((index, indentation));
        lines.push(Line::new(text, rules.first().copied()));
    }
    lines
}

/// A line's indentation, and its text. Far to the right, `derive` numbers the levels, as in `[31]`, and indents no further.
fn indented(source: &Source, line: Span) -> (usize, Span) {
    const FAR: usize = 60;
    let column = column(source, line.start);
    let numbered = source.slice(line).strip_prefix('[').and_then(|rest| rest.split_once("] "));
    match numbered.and_then(|(level, rest)| Some((level.parse::<u32>().ok()?, rest))) {
        Some((level, rest)) if column >= FAR => {
            (column + level as usize, Span { start: line.end - rest.len() as u32, ..line })
        }
        _ => (column, line),
    }
}
