//! Divides a construct into the statement that it starts with, and the rest of the program.
//!
//! In the tree, `let x = 1 in …` holds everything after it. To someone who steps through a program it is one line.

use super::{Callee, Kind, NodeId, Origin, Tree};
use crate::syntax::Span;

impl Tree {
    /// What follows the first statement or binding of a construct, if it is a sequence or a declaration.
    pub fn rest(&self, node: NodeId) -> Option<NodeId> {
        match &self[node] {
            Kind::Seq(items) => items.get(1).copied(),
            Kind::Let { body, .. } | Kind::LetRec { body, .. } | Kind::Define { body, .. } => Some(*body),
            Kind::Declare { body, .. } | Kind::Capture { body, .. } => Some(*body),
            Kind::Group(group) => Some(group.body),
            Kind::Enum(definition) => Some(definition.body),
            Kind::Hoist(hoist) => self.rest(hoist.body),
            Kind::Asserted(_) => self.rest(self.unchecked(node)),
            _ => self.function_of_val(node).map(|function| self.function(function).body),
        }
    }

    /// The construct that holds the first statement of a node, and how many levels below the node it is. Where `;` groups
    /// to the left, that is the innermost sequence.
    pub fn first_statement(&self, node: NodeId) -> (NodeId, u32) {
        let inner = |&(node, levels): &(NodeId, u32)| match &self[node] {
            Kind::Seq(items) => {
                items.first().filter(|&&first| matches!(self[first], Kind::Seq(_))).map(|&it| (it, levels + 1))
            }
            _ => None,
        };
        std::iter::successors(Some((node, 0)), inner).last().unwrap_or((node, 0))
    }

    /// Whether a construct has whole statements or branches for its parts, and not only operands.
    pub fn is_compound(&self, node: NodeId) -> bool {
        let is_choice = matches!(self[node], Kind::If { .. } | Kind::Match(_));
        let is_loop = matches!(self[node], Kind::While { .. } | Kind::Repeat { .. } | Kind::For(_));
        is_choice || is_loop || self.rest(node).is_some()
    }

    /// Whether a part of a construct is run only for its effect.
    pub fn is_statement_of(&self, part: NodeId, node: NodeId) -> bool {
        match &self[node] {
            Kind::Seq(_) => true,
            Kind::While { test, .. } | Kind::Repeat { test, .. } => part != *test,
            Kind::For(counted) => part == counted.body,
            _ => false,
        }
    }

    /// The text of a construct without its [rest](Tree::rest).
    pub fn statement_span(&self, node: NodeId) -> Span {
        let (node, _) = self.first_statement(node);
        let whole = self.span(node);
        let Some(rest) = self.rest(node) else { return whole };
        match &self[node] {
            Kind::Hoist(hoist) => return self.statement_span(hoist.body),
            Kind::Seq(items) if self.span(items[0]).len() > 0 => return self.span(items[0]),
            _ => {}
        }
        let boundary = self.surface(rest).outer.start;
        let ends = self[node].children().into_iter().map(|child| self.surface(child).outer.end);
        let end = ends.filter(|&end| end <= boundary).max().unwrap_or(boundary);
        if end > whole.start { Span { end, ..whole } } else { whole }
    }

    /// The function that a node calls at once, if the node is what a `val` is sugar for.
    pub(super) fn function_of_val(&self, node: NodeId) -> Option<NodeId> {
        let Kind::Call(call) = &self[node] else { return None };
        let Callee::Expr(callee) = call.callee else { return None };
        let is_implied = self.surface(callee).origin == Origin::Implied && self.span(callee) == self.span(node);
        (is_implied && matches!(self[callee], Kind::Function(_))).then_some(callee)
    }
}
