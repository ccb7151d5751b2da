//! The result that a pasted judgment or a test says a program has.

use crate::syntax::{NodeId, Span, Tree, TypeId};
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
    /// The value that this expression has in the empty environment.
    Value(NodeId),
    /// The type, which has a tree to itself.
    Type(Rc<Tree>, TypeId),
    /// Any type error.
    NoType,
}
