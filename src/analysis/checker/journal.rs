//! What a rule has done so far, and what its metavariables stand for.

use super::{Goal, Scope, TypeName};
use crate::analysis::table::Type;
use crate::syntax::{NodeId, Symbol};
use std::rc::Rc;

#[derive(Clone)]
pub enum JournalEntry {
    /// A judgment above the bar, with its result once it has one.
    Premise(Goal, Option<Type>),
    /// A side condition that held.
    Note(Rc<Note>),
    /// The same for a file's rule, by the number of the premise.
    Line(usize),
    /// What the rule made without a step of its own.
    Made(Part),
}

/// A side condition. In its texts `{0}` stands for the first part, and so on.
pub struct Note {
    pub formula: &'static str,
    /// What it means, for a sentence.
    pub gloss: &'static str,
    pub parts: Vec<Part>,
}

/// Something that a rule knows.
#[derive(Clone, Copy, Debug)]
pub enum Part {
    Type(Type),
    Scope(Scope),
    Name(Symbol),
    TypeName(TypeName),
    /// Those of an enum, in a context that has it.
    Variants(Scope, TypeName),
    /// ψ, after so many changes.
    Solution(usize),
    Code(NodeId),
    /// A number or a boolean.
    Literal(NodeId),
}
