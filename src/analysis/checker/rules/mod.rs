//! Chooses the typing rule by which a judgment is tried, and applies it.
//!
//! A rule of a file goes first (`file.rs`). The built-in rules are plain functions: `typing.rs` checks annotated programs,
//! `inference.rs` has TIFAE's, and `laws.rs` has the judgments about types alone.

mod file;
mod inference;
mod laws;
mod typing;

use super::proof::{Proof, Proving};
use super::{Checker, Frame, Goal, Mistake, Way};
use crate::analysis::table::Type;
use crate::lang::shape::arity_of;
use crate::lang::typed::typing::{self as general, Law};
use crate::lang::{Feature, Rule};
use crate::syntax::{Kind, NodeId, Relation};

impl Checker {
    /// The first rule that is about a goal, after one that has been tried: a file's in their order, then those built in.
    pub(super) fn next_way(&mut self, goal: Goal, tried: Option<Way>) -> Way {
        let first_of_file = match tried {
            None => 0,
            Some(Way::File(rule)) => rule + 1,
            Some(Way::BuiltIn | Way::Law(_) | Way::None) => usize::MAX,
        };
        let mut own = first_of_file..self.file_rules().len();
        if let Some(rule) = own.find(|&rule| Proof::of(self, &mut Frame::new(goal, NodeId(0), None)).is_about(rule)) {
            return Way::File(rule);
        }
        match (goal, tried) {
            (Goal::Typing(_, node), None | Some(Way::File(_))) if self.has_own_rule(node) => Way::BuiltIn,
            (Goal::Related(Relation::Subtype, lower, upper), None | Some(Way::File(_) | Way::Law(_))) => {
                let first = Law::SUBTYPING.iter().position(|&law| tried == Some(Way::Law(law))).map_or(0, |at| at + 1);
                let mut laws = Law::SUBTYPING.into_iter().skip(first);
                let remains = |this: &Self, law: Law| this.file_rules().iter().all(|it| it.name != law.rule().name);
                laws.find(|&law| remains(self, law) && self.is_subtyping_by(law, lower, upper))
                    .map_or(Way::None, Way::Law)
            }
            (Goal::Typing(..), _) | (_, Some(_)) => Way::None,
            (_, None) => self.law_for(goal).map_or(Way::None, Way::Law),
        }
    }

    fn has_own_rule(&self, node: NodeId) -> bool {
        let (tree, rules) = (&self.program.tree, self.file_rules());
        let is_replaced = || {
            let name = self.built_in_rule(node).name;
            rules.iter().any(|rule| rule.replaces(name, arity_of(tree, node)))
        };
        !matches!(tree[node], Kind::Ruled(_) | Kind::Fail(_)) && (rules.is_empty() || !is_replaced())
    }

    fn built_in_rule(&self, node: NodeId) -> Rule {
        general::rule(&self.program.tree, self.program.language.features, node)
    }

    /// The rule that proves a goal in the given way. A rule from a file has only its name here.
    pub fn rule(&self, goal: Goal, way: Way) -> Rule {
        match (way, goal) {
            (Way::File(rule), _) => Rule::named(self.file_rules()[rule].name),
            (Way::Law(law), _) => law.rule(),
            (Way::BuiltIn, Goal::Typing(_, node)) => self.built_in_rule(node),
            (Way::BuiltIn | Way::None, _) => Rule::NONE,
        }
    }
}

impl Proof<'_> {
    pub(in crate::analysis::checker) fn apply(&mut self) -> Proving<Type> {
        if self.is_circular() {
            return Mistake::Circular.into();
        }
        match (self.frame.way, self.frame.goal) {
            (Way::File(rule), _) => self.by_file(rule),
            (Way::Law(law), goal) => self.by_law(law, goal),
            (Way::BuiltIn, Goal::Typing(scope, node)) if self.checker.has(Feature::Inference) => {
                self.inferred(scope, node)
            }
            (Way::BuiltIn, Goal::Typing(scope, node)) => self.checked(scope, node),
            (Way::None, Goal::Related(..) | Goal::Unified(..)) => Mistake::Unrelated.into(),
            (Way::None | Way::BuiltIn, _) => Mistake::NoRule.into(),
        }
    }

    /// Whether a file's rules have led from a subtyping back to itself, in a few steps. No derivation needs that.
    fn is_circular(&mut self) -> bool {
        const NEAREST: usize = 64;
        let (Goal::Related(Relation::Subtype, lower, upper), Way::File(_), true) =
            (self.frame.goal, self.frame.way, self.is_new())
        else {
            return false;
        };
        let open: Vec<Goal> = self.checker.frames.iter().rev().take(NEAREST).map(|frame| frame.goal).collect();
        open.into_iter().any(|goal| match goal {
            Goal::Related(Relation::Subtype, a, b) => {
                self.checker.are_equal(a, lower) && self.checker.are_equal(b, upper)
            }
            _ => false,
        })
    }
}
