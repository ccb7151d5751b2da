//! The typing rules of a file that are plain enough to make programs by.

use crate::forms::FormId;
use crate::rules::definition::{Expr, Head, JudgmentId, Rule, sequences};
use crate::rules::{RuleSet, Typing};
use std::rc::Rc;

/// A rule for `Γ ⊢ e : τ` or for `τ <: τ′` that has no `…`.
pub struct Guide {
    pub typing: Rc<Typing>,
    index: usize,
}

impl Guide {
    fn all(rules: &RuleSet, skeleton: &str) -> impl Iterator<Item = Guide> {
        let guides = rules
            .typing
            .iter()
            .flat_map(|typing| (0..typing.definition.rules.len()).map(|index| Guide { typing: typing.clone(), index }));
        guides.filter(move |guide| {
            let rule = guide.rule();
            let has_sequences = rule.variables.iter().any(|it| it.sequence.is_some());
            rule.is_own && !rule.name.is_empty() && !has_sequences && guide.is_judgment(rule.judgment, skeleton)
        })
    }

    /// Those for a form with so many holes.
    pub fn for_form(rules: &RuleSet, form: FormId, holes: usize) -> Vec<Guide> {
        let is_for_it =
            |it: &Guide| it.typing.is_about(it.rule(), form) && it.holes(&it.rule().parts[1]).len() == holes;
        Guide::all(rules, "_⊢_:_").filter(is_for_it).collect()
    }

    pub fn for_subtyping(rules: &RuleSet) -> Vec<Guide> {
        Guide::all(rules, "_<:_").collect()
    }

    pub fn rule(&self) -> &Rule {
        &self.typing.definition.rules[self.index]
    }

    pub fn is_judgment(&self, judgment: JudgmentId, skeleton: &str) -> bool {
        let grammar = &self.typing.definition.grammar;
        grammar.skeleton(&grammar.judgments[judgment].pieces) == skeleton
    }

    /// What stands in the holes of a form, in the order of its text.
    pub fn holes<'e>(&self, expr: &'e Expr) -> Vec<&'e Expr> {
        let Head::Form(form) = expr.head else { return vec![] };
        let Some(columns) = sequences(&self.typing.definition.grammar.forms[form].pieces).next() else {
            return expr.parts.iter().collect();
        };
        let lists = &expr.parts[columns.clone()];
        let items =
            (0..lists[0].parts.len()).flat_map(|item| lists.iter().filter_map(move |list| list.parts.get(item)));
        expr.parts[..columns.start].iter().chain(items).chain(&expr.parts[columns.end..]).collect()
    }
}
