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

pub use shape::{Body, Layout, Line, Naming, Signs, Step, Work};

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
    // Under a bar, `2 → λf.λx.f (f x)` is a judgment about a numeral, and not the second step.
    let has_bar_over_step =
        |lines: &[Span]| paper::has_bar(source, lines[0]) && sequence::after_arrow(source, lines[1], signs).is_some();
    with_body(source, |body| match sequence::read(source, body, signs) {
        Some(steps) if !body.windows(2).any(has_bar_over_step) => Ok(Body::Sequence(steps)),
        _ => trees(source, without_title(source, body, signs)),
    })
}

/// A text as a sequence that has not made a step yet.
pub fn read_one_configuration(source: &Source) -> Result<Work, Diagnostic> {
    with_body(source, |body| {
        let text = body.iter().copied().reduce(Span::to).unwrap_or_default();
        Ok(Body::Sequence(vec![Step { text, whole: text, rules: vec![], skips: false }]))
    })
}

/// `derive` ends with the equations of the sugar that it has used, and those are passed over.
fn with_body(source: &Source, read: impl FnOnce(&[Span]) -> Result<Body, Diagnostic>) -> Result<Work, Diagnostic> {
    let mut all = lines::written(source);
    let starts_with = |word: &str, line: Span| source.slice(line).split(' ').next() == Some(word);
    let is_about_sugar = |&line: &Span| starts_with("sugar", line) && source.slice(line).contains(" is ");
    all.truncate(all.iter().skip(1).position(is_about_sugar).map_or(all.len(), |before| before + 1));
    let (body, legend) = all.split_at(all.iter().position(|&line| starts_with("where", line)).unwrap_or(all.len()));
    let is_resolution = |&line: &Span| source.slice(line).starts_with("resolve(");
    let (resolutions, legend): (Vec<Span>, Vec<Span>) = legend.iter().copied().partition(is_resolution);
    Ok(Work { body: read(body)?, names: namings(source, &legend)?, resolutions })
}

fn trees(source: &Source, lines: &[Span]) -> Result<Body, Diagnostic> {
    let Some(whole) = lines.iter().copied().reduce(Span::to) else {
        return Err(Diagnostic::new(Severity::Error, "there is no work here").help(
            "write a judgment with its premises indented under it, or configurations with an arrow before each",
        ));
    };
    if braces::has_them(source, whole) {
        Ok(Body::Trees(braces::read(source, whole)?, Layout::Braces))
    } else if lines.iter().any(|&line| paper::has_bar(source, line)) {
        Ok(Body::Trees(paper::read(source, lines)?, Layout::Paper))
    } else {
        Ok(Body::Trees(outline::read(source, lines), Layout::Outline))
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

/// Parts `σ0 = [x ↦ 1], σ1 = ∅` after each map. In `E = x = {}, y = 2` the comma is the environment's own.
fn at_commas(source: &Source, piece: Span) -> Vec<Span> {
    let text = source.slice(piece);
    let (mut pieces, mut start, mut depth, mut equals) = (Vec::new(), 0, 0, 0);
    for (at, c) in text.char_indices() {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        equals += i32::from(depth == 0 && c == '=');
        let rest = text[at..].strip_prefix(", ").or(text[at..].strip_prefix(" and "));
        let starts_naming = |rest: &str| rest.trim_start_matches("and ").split(' ').nth(1) == Some("=");
        if depth == 0 && equals == 1 && text[..at].ends_with([']', '}', '∅']) && rest.is_some_and(starts_naming) {
            pieces.push((start, at));
            (start, equals) = (at + 1, 0);
        }
    }
    let place =
        |(from, to): (usize, usize)| trimmed(source, Span::new(piece.start as usize + from, piece.start as usize + to));
    pieces.into_iter().chain([(start, text.len())]).map(place).collect()
}

/// A line that does not start with `NAME =` goes on with the one before.
fn namings(source: &Source, legend: &[Span]) -> Result<Vec<Naming>, Diagnostic> {
    let mut names: Vec<Naming> = Vec::new();
    for piece in legend.iter().flat_map(|&line| parted(source, line, 3)).flat_map(|piece| at_commas(source, piece)) {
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
