//! Reads the layout of a person's work: which stretches of its text are judgments, and which stand above which.
//!
//! A derivation may be an outline, a tree as on paper, or have braces. A sequence has one configuration a line. Nothing here
//! parses a judgment, since that needs the language's grammar.

mod braces;
mod lines;
mod outline;
mod paper;
mod sequence;
mod shape;

pub use shape::{Body, Line, Naming, Signs, Step, Work};

use super::definition::source_of;
use crate::syntax::{Diagnostic, Severity, Source, Span};
use lines::{column, parted, trimmed};

const TAB_STOP: usize = 8;

/// A text as it is read. Its columns matter, so a tab goes to the next stop.
pub fn source_of_work(text: &str) -> Source {
    let (mut expanded, mut column) = (String::new(), 0);
    for c in text.chars() {
        let cells = if c == '\t' { TAB_STOP - column % TAB_STOP } else { 1 };
        expanded.extend(std::iter::repeat_n(if c == '\t' { ' ' } else { c }, cells));
        column = if matches!(c, '\n' | '\r') { 0 } else { column + cells };
    }
    source_of(&expanded)
}

pub fn read(source: &Source, signs: &Signs) -> Result<Work, Diagnostic> {
    let all = lines::written(source);
    let (body, legend) = all.split_at(all.iter().position(|&line| starts_legend(source, line)).unwrap_or(all.len()));
    let body = match sequence::read(source, body, signs) {
        Some(steps) => Body::Sequence(steps),
        None => Body::Trees(trees(source, without_title(source, body, signs))?),
    };
    Ok(Work { body, names: namings(source, legend)? })
}

fn trees(source: &Source, lines: &[Span]) -> Result<Vec<Line>, Diagnostic> {
    let Some(whole) = lines.iter().copied().reduce(Span::to) else {
        return Err(Diagnostic::new(Severity::Error, "there is no work here").help(
            "write a judgment with its premises indented under it, or configurations with an arrow before each",
        ));
    };
    if braces::has_them(source, whole) {
        braces::read(source, whole)
    } else if lines.iter().any(|&line| paper::has_bar(source, line)) {
        paper::read(source, lines)
    } else {
        Ok(outline::read(source, lines))
    }
}

/// A title is what comes before the first judgment or bar, unless it looks like a part of the derivation.
fn without_title<'l>(source: &Source, lines: &'l [Span], signs: &Signs) -> &'l [Span] {
    let starts_work = |&line: &Span| signs.are_in(source.slice(line)) || paper::has_bar(source, line);
    let Some(mut first) = lines.iter().position(starts_work) else { return &[] };
    let is_on_paper = lines.iter().any(|&line| paper::has_bar(source, line));
    let belongs = |line: Span, next: Span| match is_on_paper {
        _ if source.line_of(line.start) + 1 < source.line_of(next.start) => false,
        true => paper::is_no_title(source.slice(line)),
        false => column(source, line.start) < column(source, next.start),
    };
    while first > 0 && belongs(lines[first - 1], lines[first]) {
        first -= 1;
    }
    &lines[first..]
}

fn starts_legend(source: &Source, line: Span) -> bool {
    source.slice(line).split(' ').next() == Some("where")
}

/// A line that does not start with `NAME =` goes on with the one before.
fn namings(source: &Source, legend: &[Span]) -> Result<Vec<Naming>, Diagnostic> {
    let mut names: Vec<Naming> = Vec::new();
    for piece in legend.iter().flat_map(|&line| parted(source, line, 3)) {
        let text = source.slice(piece);
        let rest = ["where", "and "].iter().find_map(|word| text.strip_prefix(word)).unwrap_or(text);
        let start = piece.end as usize - rest.len();
        let is_name = |name: &str| name.trim().chars().all(|c| c.is_alphanumeric() || "_'′″".contains(c));
        match (rest.split_once('=').filter(|(name, _)| !name.trim().is_empty() && is_name(name)), names.last_mut()) {
            (Some((name, _)), _) => names.push(Naming {
                name: trimmed(source, Span::new(start, start + name.len())),
                meaning: trimmed(source, Span::new(start + name.len() + 1, piece.end as usize)),
            }),
            _ if rest.is_empty() => {}
            (None, Some(last)) => last.meaning = last.meaning.to(piece),
            (None, None) => return Err(Diagnostic::error(piece, "this defines no name").help("write `where σ0 = […]`")),
        }
    }
    for Naming { meaning, .. } in &mut names {
        meaning.end -= u32::from(source.slice(*meaning).ends_with(','));
    }
    Ok(names)
}
