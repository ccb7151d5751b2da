//! Matches values and pieces of program against patterns. A metavariable that becomes known takes the next slot.

use super::term::{is_of_sort, number};
use super::{Meaning, Pursuit, Setback, Tried};
use crate::forms::{Literal, Sort};
use crate::lang::shape;
use crate::machine::Value;
use crate::rules::{Template, Term};
use crate::syntax::{Kind, Operand, Tree};

impl Pursuit<'_, '_> {
    /// If it fails, nothing has become known.
    pub(super) fn fit(&mut self, pattern: &Term, given: &Meaning) -> Tried<()> {
        let known = self.attempt.meanings.len();
        let fits = self.fits(pattern, given);
        if !matches!(fits, Ok(true)) {
            self.attempt.meanings.truncate(known);
        }
        if fits? { Ok(()) } else { Setback::Unmatched(given.clone()).into() }
    }

    fn fits(&mut self, pattern: &Term, given: &Meaning) -> Tried<bool> {
        match (pattern, given.value()) {
            (Term::Any, _) => Ok(true),
            (Term::Unknown(_, sort), Some(value)) if !is_of_sort(value, *sort) => Ok(false),
            (Term::Unknown(..), _) => {
                self.attempt.meanings.push(given.clone());
                Ok(true)
            }
            (Term::Closure(patterns), Some(value)) => match closure_parts(self.step.tree, value) {
                Some(parts) if parts.len() == patterns.len() => self.all_fit(patterns, &parts),
                Some(_) | None => Ok(false),
            },
            (Term::Thunk(patterns), Some(Value::Thunk(thunk))) => {
                self.all_fit(&patterns[..], &[Meaning::Code(thunk.node), Meaning::Env(thunk.env.clone())])
            }
            (Term::Variant(form, patterns), Some(Value::Variant(variant))) if form.tag == variant.tag => {
                self.all_fit(patterns, &variant.fields)
            }
            (Term::Closure(_) | Term::Thunk(_) | Term::Variant(..), _) => Ok(false),
            _ => {
                let wanted = self.compute(pattern)?;
                Ok(self.are_equal(&wanted, given))
            }
        }
    }

    fn all_fit(&mut self, patterns: &[Term], given: &[Meaning]) -> Tried<bool> {
        for (pattern, given) in patterns.iter().zip(given) {
            if !self.fits(pattern, given)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn fits_code(&mut self, pattern: &Template, given: Operand) -> bool {
        let (tree, facts) = (self.step.tree, self.step.facts);
        shape::fits(tree, facts, pattern, given, &mut |slot, sort, part| {
            let Some(meaning) = meaning_as(tree, part, sort) else { return false };
            match self.attempt.meanings.get(slot).cloned() {
                Some(known) => self.are_equal(&known, &meaning),
                None => {
                    self.attempt.meanings.push(meaning);
                    true
                }
            }
        })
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
