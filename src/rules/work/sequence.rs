//! Reads a sequence of configurations, each but the first after an arrow.

use super::lines::{before_by, names, parted, trimmed};
use super::shape::{Signs, Step};
use crate::syntax::{Source, Span};

/// What follows a line's arrow, and whether that has a star. `steps` prints a number before the arrow.
pub fn after_arrow(source: &Source, line: Span, signs: &Signs) -> Option<(Span, bool)> {
    let text = source.slice(line);
    let unnumbered = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == ',').trim_start();
    let rest = signs.arrows.iter().find_map(|arrow| unnumbered.strip_prefix(arrow.as_str()))?;
    let bare = rest.strip_prefix(['*', '∗']).or(rest.strip_prefix("^*")).unwrap_or(rest);
    Some((trimmed(source, Span::new(line.end as usize - bare.len(), line.end as usize)), bare.len() < rest.len()))
}

/// A configuration without the names of rules at its end, and those. They follow `by`, or a gap, or are in brackets.
fn before_rules(source: &Source, span: Span, signs: &Signs) -> (Span, Vec<Span>) {
    let are_rules = |names: &Vec<Span>| names.iter().all(|&name| (signs.is_rule)(source.slice(name)));
    let after_gap = parted(source, span, 2).pop().filter(|last| last.start > span.start).and_then(|last| {
        let is_bracketed = source.slice(last).starts_with(['[', '(']) && source.slice(last).ends_with([']', ')']);
        let inner = Span { start: last.start + u32::from(is_bracketed), end: last.end - u32::from(is_bracketed) };
        Some((trimmed(source, Span { end: last.start, ..span }), names(source, inner).filter(are_rules)?))
    });
    after_gap.unwrap_or_else(|| before_by(source, span))
}

/// There is none unless a line starts with an arrow. Any line before the first configuration is a title.
pub fn read(source: &Source, lines: &[Span], signs: &Signs) -> Option<Vec<Step>> {
    let second = lines.iter().position(|&line| after_arrow(source, line, signs).is_some())?;
    let mut steps: Vec<(Span, bool)> = vec![(lines[second.checked_sub(1)?], false)];
    for &line in &lines[second..] {
        match (after_arrow(source, line, signs), steps.last_mut()) {
            (None, Some((text, _))) => *text = text.to(line),
            (step, _) => steps.extend(step),
        }
    }
    let step = |(whole, skips): (Span, bool)| {
        let (text, rules) = before_rules(source, whole, signs);
        Step { text, whole, rules, skips }
    };
    Some(steps.into_iter().map(step).collect())
}
