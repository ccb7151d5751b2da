//! Reads a derivation as it is drawn on paper, with each conclusion under a bar and its premises on that bar.

use super::lines::{column, parted, trimmed};
use super::shape::{Line, Signs};
use crate::rules::definition::read_index;
use crate::syntax::{Diagnostic, Source, Span};
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

const SHORTEST_BAR: usize = 3;

/// A stretch of a line, and the cells that it takes.
#[derive(Clone)]
struct Placed {
    span: Span,
    cells: Range<usize>,
}

struct Bar {
    own: Placed,
    rule: Option<Span>,
    premises: Vec<usize>,
}

/// Some stretches of one line, from left to right.
fn placed(source: &Source, spans: Vec<Span>) -> Vec<Placed> {
    let Some(first) = spans.first() else { return vec![] };
    let (mut offset, mut cell) = (first.start, column(source, first.start));
    let place = |&span: &Span| {
        let start = cell + source.slice(Span { start: offset, end: span.start }).width();
        (offset, cell) = (span.end, start + source.slice(span).width());
        Placed { span, cells: start..cell }
    };
    spans.iter().map(place).collect()
}

fn strokes(source: &Source, line: Span) -> Vec<Span> {
    let (text, mut found, mut at) = (source.slice(line), Vec::new(), 0);
    let is_stroke = |c: char| matches!(c, '─' | '-' | '━' | '—');
    while let Some(start) = text[at..].find(is_stroke).map(|ahead| at + ahead) {
        at = text[start..].find(|c| !is_stroke(c)).map_or(text.len(), |length| start + length);
        if text[start..at].chars().count() >= SHORTEST_BAR && !text[at..].starts_with('>') {
            found.push(Span::new(line.start as usize + start, line.start as usize + at));
        }
    }
    found
}

pub fn has_bar(source: &Source, line: Span) -> bool {
    !strokes(source, line).is_empty()
}

/// If a line starts with a name, each name is on the left of its bar. Otherwise it is on the right.
fn bars(source: &Source, line: Span) -> Vec<Bar> {
    let strokes = strokes(source, line);
    let starts = [line.start].into_iter().chain(strokes.iter().map(|it| it.end));
    let ends = strokes.iter().map(|it| it.start).chain([line.end]);
    let gaps: Vec<Span> = starts.zip(ends).map(|(start, end)| trimmed(source, Span { start, end })).collect();
    let names = if gaps[0].len() > 0 { &gaps[..] } else { &gaps[1..] };
    let bar = |(own, name): (Placed, &Span)| Bar { own, rule: Some(*name).filter(|it| it.len() > 0), premises: vec![] };
    placed(source, strokes).into_iter().zip(names).map(bar).collect()
}

/// Two spaces part two judgments, unless one bar is over both sides.
fn pieces(source: &Source, line: Span, above: &[Bar]) -> Vec<Placed> {
    let mut pieces: Vec<Placed> = Vec::new();
    for next in placed(source, parted(source, line, 2)) {
        let is_one = |last: &Placed| {
            let bar = nearest(above, &next).map(|at| &above[at].own.cells);
            bar.is_some_and(|bar| bar.start < last.cells.end && next.cells.start < bar.end)
        };
        match pieces.last_mut().filter(|last| is_one(last)) {
            Some(last) => (last.span, last.cells.end) = (last.span.to(next.span), next.cells.end),
            None => pieces.push(next),
        }
    }
    pieces
}

/// The cells that two stretches share. It is negative by their distance if they share none.
fn overlap(one: &Placed, other: &Placed) -> isize {
    one.cells.end.min(other.cells.end) as isize - one.cells.start.max(other.cells.start) as isize
}

fn nearest(bars: &[Bar], piece: &Placed) -> Option<usize> {
    let first = bars.partition_point(|bar| bar.own.cells.end <= piece.cells.start).saturating_sub(1);
    let last = bars.partition_point(|bar| bar.own.cells.start < piece.cells.end);
    (first..bars.len().min(last + 1)).max_by_key(|&at| overlap(&bars[at].own, piece))
}

/// The number of a part such as `D₁`.
fn label(text: &str) -> Option<String> {
    read_index(text.strip_prefix(['D', '𝒟'])?).filter(|index| index.starts_with(|c: char| c.is_ascii_digit()))
}

/// Whether a line has a side condition, a blank or the name of a part.
pub fn is_no_title(text: &str) -> bool {
    Signs::has_test(text) || text.split(' ').any(|word| Signs::is_blank(word) || label(word).is_some())
}

pub fn read(source: &Source, written: &[Span]) -> Result<Vec<Line>, Diagnostic> {
    let (mut lines, mut parts, mut heading) = (Vec::<Line>::new(), FxHashMap::default(), None);
    let mut above: Vec<Bar> = Vec::new();
    for (at, &line) in written.iter().enumerate() {
        if let Some(number) = source.slice(line).strip_suffix('=').and_then(|name| label(name.trim())) {
            heading = Some(number);
            continue;
        } else if has_bar(source, line) {
            // The line before has made these already, if it has their premises.
            above = if above.is_empty() { bars(source, line) } else { above };
            continue;
        }
        let is_next = |next: &&Span| source.line_of(next.start) == source.line_of(line.start) + 1;
        let mut below = written.get(at + 1).filter(is_next).map_or(vec![], |&next| bars(source, next));
        let (pieces, first) = (pieces(source, line, &above), lines.len());
        lines.extend(pieces.iter().map(|piece| Line::new(piece.span, None)));
        for bar in above {
            let under = (0..pieces.len()).max_by_key(|&at| overlap(&bar.own, &pieces[at]));
            let under = under.filter(|&at| overlap(&bar.own, &pieces[at]) > 0).ok_or_else(|| bare_bar(&bar))?;
            lines[first + under].rule = bar.rule;
            lines[first + under].premises.extend(bar.premises);
        }
        for (index, piece) in (first..).zip(&pieces) {
            match nearest(&below, piece) {
                Some(bar) => below[bar].premises.push(index),
                None => parts.extend(heading.take().map(|number| (number, index))),
            }
        }
        above = below;
    }
    above.first().map_or(Ok(()), |bar| Err(bare_bar(bar)))?;
    with_parts_put_in(source, lines, &parts)
}

fn bare_bar(bar: &Bar) -> Diagnostic {
    Diagnostic::error(bar.own.span, "nothing is under this bar").help("put its conclusion on the next line, under it")
}

/// A premise that is the name of a part becomes that part's conclusion.
fn with_parts_put_in(
    source: &Source,
    mut lines: Vec<Line>,
    parts: &FxHashMap<String, usize>,
) -> Result<Vec<Line>, Diagnostic> {
    let part = |line: &Line| parts.get(&label(source.slice(line.text))?).copied();
    let stands_for: Vec<Option<usize>> = lines.iter().map(part).collect();
    let mut kept = 0..;
    let places: Vec<Option<usize>> = stands_for.iter().map(|it| it.map_or_else(|| kept.next(), |_| None)).collect();
    let mut is_kept = places.iter().map(Option::is_some);
    lines.retain(|_| is_kept.next() == Some(true));
    for line in &mut lines {
        line.premises = line.premises.iter().filter_map(|&it| places[stands_for[it].unwrap_or(it)]).collect();
    }
    let edges =
        lines.iter().enumerate().flat_map(|(below, line)| line.premises.iter().map(move |&above| (below, above)));
    match petgraph::algo::toposort(&DiGraph::<(), (), usize>::from_edges(edges), None) {
        Ok(_) => Ok(lines),
        Err(cycle) => {
            Err(Diagnostic::error(lines[cycle.node_id().index()].text, "this judgment is among its own premises")
                .help("a part such as `D₁` cannot be used in itself"))
        }
    }
}
