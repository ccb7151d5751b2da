//! Makes the environment that a premise defines in terms of itself, as in `σ′ = σ[f ↦ ⟨λx.e, σ′⟩]`.

use super::{Pursuit, Tried};
use crate::forms::Sort;
use crate::machine::state::recursive_env::{Loose, RecursiveEnv};
use crate::machine::{Env, Slot};
use crate::rules::{Term, ValueForm};
use std::rc::Rc;

impl Pursuit<'_, '_> {
    pub(super) fn tie(&mut self, outer: &Term, entries: &[(Term, Term)]) -> Tried<Env> {
        let (outer, id, mut bindings) = (self.env(outer)?, self.step.new_env(), Vec::new());
        for (name, value) in entries {
            let (name, binder) = self.binder(name)?;
            bindings.push((name, binder, self.loose(value, Sort::Value)?));
        }
        if let [(name, binder, Loose::Closure(function))] = bindings[..] {
            return Ok(outer.bind(id, name, binder, Slot::Recursive(function)));
        }
        Ok(Rc::new(RecursiveEnv(bindings)).bind_from(0, outer, id))
    }

    fn loose(&mut self, term: &Term, sort: Sort) -> Tried<Loose> {
        Ok(match term {
            _ if !term.mentions_itself() => Loose::Whole(self.field(term, sort)?),
            Term::Closure(parts) => match self.function(parts)? {
                Some(function) => Loose::Closure(function),
                None => self.loose_variant(&self.book.closure_form, &parts[..])?,
            },
            Term::Thunk(parts) => Loose::Thunk(self.code(&parts[0]), self.step.keep(self.step.semantics.pass)),
            Term::Variant(form, fields) => self.loose_variant(form, fields)?,
            _ => Loose::Itself,
        })
    }

    fn loose_variant(&mut self, form: &Rc<ValueForm>, terms: &[Term]) -> Tried<Loose> {
        let fields =
            terms.iter().zip(form.sorts()).map(|(term, &sort)| self.loose(term, sort)).collect::<Tried<_>>()?;
        Ok(Loose::Variant(self.step.new_object(), form.clone(), fields))
    }
}
