//! Matches what a run or a typing has at hand against the patterns of a rule.
//!
//! A metavariable that becomes known takes the next slot, since the reader numbers them in this same order.

use super::{Slot, Term};
use crate::forms::Sort;
use std::borrow::Cow;

/// One use of a rule. The machine's metavariables stand for values, and the type checker's for types.
pub trait Matcher {
    /// What a metavariable stands for.
    type Meaning: Clone;
    /// Why a term has no meaning, as when a name is looked up in vain.
    type Undefined;

    /// The meanings of the metavariables that are known, by slot.
    fn meanings(&mut self) -> &mut Vec<Self::Meaning>;

    fn is_of_sort(given: &Self::Meaning, sort: Sort) -> bool;

    fn is_same(&mut self, left: &Self::Meaning, right: &Self::Meaning) -> bool;

    /// Whether computing a term gives this meaning.
    fn computes_to(&mut self, term: &Term, given: &Self::Meaning) -> Result<bool, Self::Undefined>;

    /// The parts of a meaning, if it is built as the pattern is at its top.
    fn take_apart<'m>(&self, pattern: &Term, given: &'m Self::Meaning) -> Option<Cow<'m, [Self::Meaning]>>;

    /// Whether a meaning matches a pattern. If it does not, nothing has become known.
    fn matches(&mut self, pattern: &Term, given: &Self::Meaning) -> Result<bool, Self::Undefined> {
        let known = self.meanings().len();
        let matches = descend(self, pattern, given);
        if !matches!(matches, Ok(true)) {
            self.meanings().truncate(known);
        }
        matches
    }

    /// Gives a metavariable its meaning. One that is known already must have the same.
    fn learn(&mut self, slot: Slot, given: Self::Meaning) -> bool {
        match self.meanings().get(slot).cloned() {
            Some(known) => self.is_same(&known, &given),
            None => {
                self.meanings().push(given);
                true
            }
        }
    }
}

fn descend<M: Matcher + ?Sized>(matcher: &mut M, pattern: &Term, given: &M::Meaning) -> Result<bool, M::Undefined> {
    let patterns = match pattern {
        Term::Any => return Ok(true),
        &Term::Unknown(slot, sort) => return Ok(M::is_of_sort(given, sort) && matcher.learn(slot, given.clone())),
        Term::Closure(parts) | Term::Variant(_, parts) => &parts[..],
        Term::Thunk(parts) => &parts[..],
        _ => return matcher.computes_to(pattern, given),
    };
    let Some(parts) = matcher.take_apart(pattern, given).filter(|parts| parts.len() == patterns.len()) else {
        return Ok(false);
    };
    for (pattern, part) in patterns.iter().zip(parts.iter()) {
        if !descend(matcher, pattern, part)? {
            return Ok(false);
        }
    }
    Ok(true)
}
