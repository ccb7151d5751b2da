//! Reads a derivation whose premises are indented under their conclusion.

use super::lines::{before_by, column};
use super::shape::Line;
use crate::syntax::{Source, Span};

pub fn read(source: &Source, written: &[Span]) -> Vec<Line> {
    // Each line that may still get premises, with its indentation.
    let (mut lines, mut open): (Vec<Line>, Vec<(usize, usize)>) = Default::default();
    for (index, &span) in written.iter().enumerate() {
        let (indentation, (text, rules)) = (column(source, span.start), before_by(source, span));
        while open.pop_if(|(_, own)| *own >= indentation).is_some() {}
        if let Some(&(below, _)) = open.last() {
            lines[below].premises.push(index);
        }
        open.push((index, indentation));
        lines.push(Line::new(text, rules.first().copied()));
    }
    lines
}
