//! The terms of a file that has several programs, and the choice of one.

use crate::syntax::{Diagnostic, Severity, Source, Span, clean};

/// How much of a term's text stands for it in a list.
const OPENING: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    /// From 1, in the order of the text.
    pub index: usize,
    pub name: Option<String>,
    pub line: usize,
    pub place: Place,
    pub opening: String,
}

/// Where a term stands. Of several that have the name that is asked for, those of the first of these count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Top,
    /// Inside a function or a module.
    Local,
    Comment,
}

/// A file cut down to one of its terms and what that needs. The rest may be a model solution, so a trace holds only this.
#[derive(Clone, Debug)]
pub struct Excerpt {
    pub text: String,
    /// The number that the term has in it, if one is needed to read it.
    pub term: Option<usize>,
}

impl Term {
    pub(super) fn new(source: &Source, before: usize, name: Option<&str>, span: Span, place: Place) -> Term {
        let start: String = source.slice(span).chars().take(8 * OPENING).collect();
        let mut opening = start.split_whitespace().collect::<Vec<_>>().join(" ");
        if let Some((cut, _)) = opening.char_indices().nth(OPENING) {
            opening.replace_range(cut.., "…");
        }
        let line = source.line_of(span.start);
        Term { index: before + 1, name: name.map(str::to_owned), line, place, opening }
    }

    pub fn is_in_comment(&self) -> bool {
        self.place == Place::Comment
    }

    /// What chooses it among these: its name if that does, since a name outlasts an edit.
    pub fn selector(&self, all: &[Term]) -> String {
        let is_own = |name: &&String| choose(all, Some(name)).is_ok_and(|at| at + 1 == self.index);
        self.name.as_ref().filter(is_own).cloned().unwrap_or_else(|| self.index.to_string())
    }
}

/// The index of the term with a number or a name, or else of the only one.
pub(super) fn choose(terms: &[Term], wanted: Option<&str>) -> Result<usize, Diagnostic> {
    let is_wanted =
        |term: &Term| wanted.is_none_or(|it| term.name.as_deref() == Some(it) || it.parse() == Ok(term.index));
    let best_place = terms.iter().filter(|it| is_wanted(it)).map(|it| it.place).min();
    let best: Vec<&Term> = terms.iter().filter(|it| is_wanted(it) && Some(it.place) == best_place).collect();
    let message = match (&best[..], wanted) {
        ([only], _) | ([.., only], Some(_)) => return Ok(only.index - 1),
        (_, Some(wanted)) => format!("there is no term `{}`", clean::printable(wanted)),
        (_, None) => format!("this file has {} terms", terms.len()),
    };
    Err(Diagnostic::new(Severity::Error, message).help("choose one by its number or name, with --term"))
}
