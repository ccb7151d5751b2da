//! Reads a derivation in the form `J by Rule { …; … }`, as Atsushi Igarashi's CoPL exercises have it.

use super::lines::trimmed;
use super::shape::{Line, Signs};
use crate::syntax::{Diagnostic, Source, Span};

/// The words `by Rule {`.
struct Opening {
    start: usize,
    rule: Span,
    end: usize,
}

/// Where the next thing starts that is neither a space nor a comment.
fn after_gap(text: &str, mut at: usize) -> usize {
    loop {
        let rest = text[at..].trim_start();
        at = text.len() - rest.len();
        let Some((_, close)) = [("//", "\n"), ("(*", "*)")].into_iter().find(|(open, _)| rest.starts_with(open)) else {
            return at;
        };
        at += rest[2..].find(close).map_or(rest.len(), |length| 2 + length + close.len());
    }
}

fn next_opening(text: &str, from: usize) -> Option<Opening> {
    text[from..].match_indices("by").map(|(at, _)| from + at).find_map(|start| {
        let name = after_gap(text, start + "by".len());
        let name_end = name + text[name..].find(|c: char| c.is_whitespace() || c == '{')?;
        let brace = after_gap(text, name_end);
        let is_word = text[..start].ends_with(char::is_whitespace) && name > start + "by".len();
        let is_it = is_word && text[name..].starts_with(char::is_alphanumeric) && text[brace..].starts_with('{');
        is_it.then(|| Opening { start, rule: Span::new(name, name_end), end: brace + 1 })
    })
}

pub fn has_them(source: &Source, whole: Span) -> bool {
    let text = &source.text()[..whole.end as usize];
    // In an outline, the next line may start with a brace of the language's own.
    next_opening(text, whole.start as usize).is_some_and(|it| !text[it.rule.end as usize..it.end].contains('\n'))
}

/// Where a premise ends that is only a blank.
fn end_of_blank(text: &str, start: usize) -> Option<usize> {
    let end = start + text[start..].find([';', '}'])?;
    Signs::is_blank(text[start..end].trim()).then_some(end)
}

pub fn read(source: &Source, whole: Span) -> Result<Vec<Line>, Diagnostic> {
    let text = &source.text()[..whole.end as usize];
    let (mut lines, mut open): (Vec<Line>, Vec<usize>) = Default::default();
    let mut at = after_gap(text, whole.start as usize);
    while at < text.len() {
        if text[at..].starts_with('}') && open.pop().is_none() {
            return Err(Diagnostic::error(Span::new(at, at + 1), "this `}` closes nothing").help("remove it"));
        }
        if text[at..].starts_with([';', '}']) {
            at = after_gap(text, at + 1);
            continue;
        }
        let index = lines.len();
        open.last().into_iter().for_each(|&below| lines[below].premises.push(index));
        if let Some(end) = end_of_blank(text, at) {
            lines.push(Line::new(trimmed(source, Span::new(at, end)), None));
            at = end;
            continue;
        }
        let Some(Opening { start, rule, end }) = next_opening(text, at) else {
            let rest = Span::new(at, at + text[at..].find('\n').unwrap_or(text.len() - at));
            return Err(Diagnostic::error(rest, "this judgment has no rule").help("end it with `by NAME { … }`"));
        };
        lines.push(Line::new(trimmed(source, Span::new(at, start)), Some(rule)));
        open.push(index);
        at = after_gap(text, end);
    }
    match open.pop() {
        Some(last) => Err(Diagnostic::error(lines[last].text, "the `{` after this is never closed").help("add a `}`")),
        None => Ok(lines),
    }
}
