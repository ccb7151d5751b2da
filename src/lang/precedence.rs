//! Operator precedence without recursion.
//!
//! The grammars give an expression as a flat list of atoms and operators, in which `let … in`, `x =>` and
//! `if … else` are prefix operators. pest's Pratt parser calls itself once for each of those, and a chain of
//! 100,000 bindings is a legal program, so the list is folded here with two stacks.

use super::builder::Lowered;
use crate::syntax::{NodeId, nested};
use pest::RuleType;
use pest::iterators::Pair;

/// How hard an operator pulls on the operand beside it. Between two that pull equally, the left one wins.
pub type Power = u8;

#[derive(Clone, Copy)]
pub enum Fixity {
    Atom,
    Prefix(Power),
    Infix(Power, Power),
    /// Binds tighter than anything else.
    Postfix,
}

impl Fixity {
    pub const fn left(power: Power) -> Fixity {
        Fixity::Infix(power, power)
    }

    pub const fn right(power: Power) -> Fixity {
        Fixity::Infix(power + 1, power)
    }
}

/// `Node` is what an expression becomes.
pub trait Operators<'i, Node: Copy + Default = NodeId> {
    type Rule: RuleType;

    fn fixity(&self, pair: &Pair<'i, Self::Rule>) -> Fixity;
    fn atom(&mut self, pair: Pair<'i, Self::Rule>) -> Lowered<Node>;
    /// Applies a prefix or postfix operator.
    fn unary(&mut self, operator: Pair<'i, Self::Rule>, operand: Node) -> Lowered<Node>;
    fn infix(&mut self, left: Node, operator: Pair<'i, Self::Rule>, right: Node) -> Lowered<Node>;

    /// Lowers a pair whose parts are a flat expression.
    fn expression(&mut self, pair: Pair<'i, Self::Rule>) -> Lowered<Node> {
        self.fold(pair.into_inner())
    }

    fn fold(&mut self, parts: impl Iterator<Item = Pair<'i, Self::Rule>>) -> Lowered<Node> {
        nested(|| {
            // Each waiting operator has its pull to the right and, if it is infix, its left operand.
            let mut waiting: Vec<(Pair<'i, Self::Rule>, Power, Option<Node>)> = Vec::new();
            let mut operand = Node::default();
            for part in parts.map(Some).chain([None]) {
                let fixity = part.as_ref().map_or(Fixity::Infix(0, 0), |part| self.fixity(part));
                if let Fixity::Infix(pull, _) = fixity {
                    while let Some((operator, _, left)) = waiting.pop_if(|(_, hold, _)| *hold >= pull) {
                        operand = match left {
                            Some(left) => self.infix(left, operator, operand)?,
                            None => self.unary(operator, operand)?,
                        };
                    }
                }
                let Some(part) = part else { break };
                match fixity {
                    Fixity::Atom => operand = self.atom(part)?,
                    Fixity::Prefix(hold) => waiting.push((part, hold, None)),
                    Fixity::Infix(_, hold) => waiting.push((part, hold, Some(operand))),
                    Fixity::Postfix => operand = self.unary(part, operand)?,
                }
            }
            Ok(operand)
        })
    }

    fn expressions(&mut self, pairs: impl Iterator<Item = Pair<'i, Self::Rule>>) -> Lowered<Vec<Node>> {
        pairs.map(|pair| self.expression(pair)).collect()
    }
}
