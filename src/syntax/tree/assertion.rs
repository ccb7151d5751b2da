//! What a text says is true at some point of its run.

use super::{Kind, Mention, NodeId, Tree};
use crate::syntax::Span;
use crate::syntax::formula::Formula;

/// A piece of code, and an assertion that is checked before or after it. The two share one judgment.
#[derive(Clone, Debug)]
pub struct Asserted {
    pub assertion: Assertion,
    pub body: NodeId,
    pub is_after: bool,
}

#[derive(Clone, Debug)]
pub struct Assertion {
    pub formula: Formula,
    pub role: AssertionRole,
    /// With its braces.
    pub span: Span,
    /// The uses of the names that are free in it.
    pub names: Vec<Mention>,
    pub missorted: Option<Missorted>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AssertionRole {
    Precondition,
    Postcondition,
    /// It stands before a loop's test.
    Invariant,
    Between,
}

/// A boolean where an integer belongs, or the reverse.
#[derive(Clone, Copy, Debug)]
pub struct Missorted {
    pub span: Span,
    pub wants_truth: bool,
}

impl Missorted {
    /// The message and the cure.
    pub fn words(self) -> (&'static str, &'static str) {
        if self.wants_truth {
            ("this is an integer, where a boolean is needed", "compare it with something")
        } else {
            ("this is a boolean, where an integer is needed", "only integers are computed with and compared")
        }
    }
}

impl AssertionRole {
    pub fn noun(self) -> &'static str {
        match self {
            AssertionRole::Precondition => "precondition",
            AssertionRole::Postcondition => "postcondition",
            AssertionRole::Invariant => "invariant",
            AssertionRole::Between => "assertion",
        }
    }
}

impl Tree {
    /// The code itself, without the assertions round it.
    pub fn unchecked(&self, mut node: NodeId) -> NodeId {
        while let Kind::Asserted(checked) = &self[node] {
            node = checked.body;
        }
        node
    }

    /// The precondition, the statements and the postcondition, if the program is a Hoare triple.
    pub fn triple(&self) -> Option<(&Assertion, NodeId, &Assertion)> {
        let Kind::Asserted(outer) = &self[self.root] else { return None };
        let Kind::Asserted(inner) = &self[outer.body] else { return None };
        (outer.assertion.role == AssertionRole::Precondition).then_some((
            &outer.assertion,
            inner.body,
            &inner.assertion,
        ))
    }

    /// Makes each node with an assertion do only what its code does.
    pub fn drop_assertions(&mut self) {
        for node in self.nodes() {
            if let Kind::Asserted(checked) = &self[node] {
                // A body is older than what is round it, so it has lost its own assertions already.
                self.replace(node, self[checked.body].clone());
            }
        }
    }
}
