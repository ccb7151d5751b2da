//! The result that a pasted judgment or a test says a program has, and the names that it gives to environments.

use crate::syntax::{Assumed, BinderId, NodeId, Span, Tree, TypeId};
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct Claim {
    /// As it is shown.
    pub expected: String,
    pub expects: Expectation,
    /// If it is in the text that is shown.
    pub span: Option<Span>,
}

#[derive(Clone, Debug)]
pub enum Expectation {
    /// The result is printed so.
    Text,
    /// Any error.
    Failure,
    /// The run never ends.
    Endless,
    Value(ClaimedResult),
    /// The type, which has a tree to itself.
    Type(Rc<Tree>, TypeId),
    /// Any type error.
    NoType,
    /// Each term of an Elsa `eval` follows from the one before it, and the first from the program.
    Steps(Vec<ClaimedStep>),
}

#[derive(Clone, Copy, Debug)]
pub struct ClaimedStep {
    pub kind: StepKind,
    pub term: NodeId,
    /// Of the sign and the term.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    Renaming,
    /// One β-step, anywhere in the term.
    Beta,
    /// Unfolding or folding definitions.
    Definitions,
    /// Any number of the three above.
    Any,
    NormalForm,
}

impl StepKind {
    pub fn of_sign(sign: &str) -> Option<StepKind> {
        Some(match sign {
            "=a>" => StepKind::Renaming,
            "=b>" => StepKind::Beta,
            "=d>" => StepKind::Definitions,
            "=*>" => StepKind::Any,
            "=~>" => StepKind::NormalForm,
            _ => return None,
        })
    }
}

/// A value as a paper writes it, and perhaps the memory after it.
#[derive(Clone, Debug)]
pub struct ClaimedResult {
    pub value: Written,
    /// How many different addresses the claim names. They are numbered as they are met.
    pub addresses: u32,
    /// What the claim says that some addresses hold. Of two entries for one address, the later counts.
    pub memory: Vec<(u32, Written)>,
    /// Whether it says that the memory has no other cells.
    pub is_memory_whole: bool,
}

#[derive(Clone, Debug)]
pub enum Written {
    Constant(NodeId),
    Address(u32),
    Closure(NodeId, Vec<(BinderId, Written)>),
    Thunk(NodeId, Vec<(BinderId, Written)>),
}

/// The names that a text defines with `where`. An environment or a context that equals one of these is shown by that name.
#[derive(Clone, Debug, Default)]
pub struct PaperNames {
    /// Each as a thunk that holds it.
    pub environments: Vec<(String, ClaimedResult)>,
    pub contexts: Vec<(String, Vec<Assumed>)>,
    /// The others are numbered from here, so that they clash with none of these.
    pub first_free: u64,
}
