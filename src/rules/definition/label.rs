//! What the parser calls the phrases of a definition and of its programs.

use super::grammar::{FormId, JudgmentId};
use super::metavariable::Metavariable;
use super::rule::{Operation, Test};
use crate::forms::sorted::SortId;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    Metavariable(Metavariable),
    /// `_`, which matches anything.
    Any,
    /// A name that a person's work defines, by the slot of its term.
    Defined(usize),
    Number(String),
    Name(SortId, String),
    /// With its number, if it has one.
    Location(SortId, Option<u64>),
    /// It has a part for each hole and each sequence of the form.
    Form(FormId),
    /// The first form, without the empty list and the comma that start it. The second form is that empty list.
    AfterEmpty(FormId, FormId),
    /// A sequence is empty, or is one unit or range, or is a sequence with one more of those.
    Nothing,
    More,
    Unit,
    /// It has the parts of its first unit, and then those of its last.
    Range,
    /// Its part is a sequence of entries.
    Map(SortId),
    /// A map, and a sequence of entries.
    Update,
    Operation(Operation),
    /// By the spelling with this index.
    Substitution(usize),
    Call(JudgmentId),
    Judgment(JudgmentId),
    /// A judgment that has only its inputs, since one `?` stands for all the rest.
    Inputs(JudgmentId),
    /// `?`
    Unknown,
    Test(Test),
    /// `x : T ∈ Γ`
    HasEntry,
    /// `e ∈ v`, or with `false`, `e ∉ v`.
    IsOfSort(bool),
    /// A whole program that is only a term.
    Term,
    Configuration,
    /// `c →* c′`
    Reaches,
}
