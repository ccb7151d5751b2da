//! Lets the patterns of a rule match values and pieces of program.
//!
//! A metavariable that becomes known takes the next slot, since the reader numbers them in this same order.

use super::term::{is_of_sort, number};
use super::{Pursuit, Tried};
use crate::forms::{Literal, Sort};
use crate::lang::shape;
use crate::machine::{Meaning, Setback, Value};
use crate::rules::{Slot, Template, Term};
use crate::syntax::{Kind, Operand, Tree};
use std::borrow::Cow;

impl Pursuit<'_, '_> {
    /// If it fails, nothing has become known.
    pub(super) fn fit(&mut self, pattern: &Term, given: &Meaning) -> Tried<()> {
        if self.matches(pattern, given)? { Ok(()) } else { Setback::Unmatched(given.clone()).into() }
    }

    pub(super) fn fits_code(&mut self, pattern: &Template, given: Operand) -> bool {
        let (tree, facts) = (self.step.tree, self.step.facts);
        shape::fits(tree, facts, pattern, given, &mut |slot, sort, part| {
            meaning_as(tree, part, sort).is_some_and(|meaning| self.learn(slot, meaning))
        })
    }

    /// If it does not, nothing has become known.
    pub(super) fn matches(&mut self, pattern: &Term, given: &Meaning) -> Tried<bool> {
        let known = self.attempt.meanings.len();
        let matches = self.descend(pattern, given);
        if !matches!(matches, Ok(true)) {
            self.attempt.meanings.truncate(known);
        }
        matches
    }

    /// Gives a metavariable its meaning. One that is known already must have the same.
    pub(super) fn learn(&mut self, slot: Slot, given: Meaning) -> bool {
        if let Some(known) = self.attempt.meanings.get(slot).cloned() {
            return self.are_equal(&known, &given);
        }
        self.attempt.meanings.push(given);
        true
    }

    fn descend(&mut self, pattern: &Term, given: &Meaning) -> Tried<bool> {
        let patterns = match pattern {
            Term::Any => return Ok(true),
            &Term::Unknown(slot, sort) => {
                return Ok(given.value().is_none_or(|value| is_of_sort(value, sort)) && self.learn(slot, given.clone()));
            }
            Term::Closure(parts) | Term::Variant(_, parts) => &parts[..],
            Term::Thunk(parts) => &parts[..],
            _ => return self.compute(pattern).map(|wanted| self.are_equal(&wanted, given)),
        };
        let Some(parts) = self.take_apart(pattern, given).filter(|parts| parts.len() == patterns.len()) else {
            return Ok(false);
        };
        for (pattern, part) in patterns.iter().zip(parts.iter()) {
            if !self.descend(pattern, part)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The parts of a meaning, if it is built as the pattern is at its top.
    fn take_apart<'m>(&self, pattern: &Term, given: &'m Meaning) -> Option<Cow<'m, [Meaning]>> {
        match (pattern, given.value()?) {
            (Term::Closure(_), value) => closure_parts(self.step.tree, value).map(Cow::Owned),
            (Term::Thunk(_), Value::Thunk(thunk)) => {
                Some(Cow::Owned(vec![Meaning::Code(thunk.node), Meaning::Env(thunk.env.clone())]))
            }
            (Term::Variant(form, _), Value::Variant(variant)) if form.tag == variant.tag => {
                Some(Cow::Borrowed(&variant.fields))
            }
            _ => None,
        }
    }
}

/// What a piece of program is to a metavariable of a sort, if that matches it.
fn meaning_as(tree: &Tree, given: Operand, sort: Sort) -> Option<Meaning> {
    let node = match given {
        Operand::Code(node) => node,
        Operand::Name(name, binder) => return Some(Meaning::Name(name, binder)),
        Operand::Type(annotation) => return Some(Meaning::Type(annotation)),
    };
    match (sort, &tree[node]) {
        (Sort::Expression, _) => Some(Meaning::Code(node)),
        (Sort::Name, &Kind::Name(name)) => Some(Meaning::Name(name, tree.stand_in(name))),
        (Sort::Boolean, &Kind::Bool(truth)) => Some(Meaning::Value(Value::Bool(truth))),
        (Sort::Number, kind) => Some(Meaning::Value(number(&Literal::of_kind(kind)?))),
        _ => None,
    }
}

/// The parameters, the body and the environment of any kind of closure.
pub(super) fn closure_parts(tree: &Tree, value: &Value) -> Option<Vec<Meaning>> {
    if let Some(variant) = value.variant().filter(|it| it.is_closure()) {
        return Some(variant.fields.to_vec());
    }
    let (function, env) = value.closure()?;
    let function = tree.function(function);
    let params = function.params.iter().map(|&param| Meaning::Name(tree[param].name, Some(param)));
    Some(params.chain([Meaning::Code(function.body), Meaning::Env(env.clone())]).collect())
}
