//! Lets the patterns of a rule match values and pieces of program.

use super::term::{is_of_sort, number};
use super::{Pursuit, Stop, Tried};
use crate::forms::{Literal, Sort};
use crate::lang::shape;
use crate::machine::{Meaning, Setback, Value};
use crate::rules::{Matcher, Template, Term};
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
}

impl Matcher for Pursuit<'_, '_> {
    type Meaning = Meaning;
    type Undefined = Stop;

    fn meanings(&mut self) -> &mut Vec<Meaning> {
        &mut self.attempt.meanings
    }

    fn is_of_sort(given: &Meaning, sort: Sort) -> bool {
        given.value().is_none_or(|value| is_of_sort(value, sort))
    }

    fn is_same(&mut self, left: &Meaning, right: &Meaning) -> bool {
        self.are_equal(left, right)
    }

    fn computes_to(&mut self, term: &Term, given: &Meaning) -> Tried<bool> {
        let wanted = self.compute(term)?;
        Ok(self.are_equal(&wanted, given))
    }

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
