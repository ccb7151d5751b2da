//! Environments that their own closures and thunks hold: `σ′ = σ[f ↦ ⟨λx.e, σ′⟩, …]`.
//!
//! No value points at itself. Such a binding holds its value with the environment left out, and a lookup puts
//! the environment back.

use super::{Meaning, Pursuit, Tried};
use crate::forms::Sort;
use crate::machine::{Env, Keep, Slot, Thunk, Value, Variant};
use crate::rules::{Term, ValueForm};
use crate::syntax::{BinderId, NodeId, Symbol};
use std::rc::Rc;

/// The bindings that were made together, oldest first.
pub struct Knot(Vec<(Symbol, BinderId, Loose)>);

enum Loose {
    Whole(Meaning),
    Itself,
    Closure(NodeId),
    Thunk(NodeId, Keep),
    Variant(u32, Rc<ValueForm>, Vec<Loose>),
}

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
        Ok(Rc::new(Knot(bindings)).bind_from(0, outer, id))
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

impl Knot {
    fn bind_from(self: &Rc<Knot>, first: usize, outer: Env, id: crate::machine::EnvId) -> Env {
        let bindings = (0..).zip(&self.0).skip(first);
        bindings.fold(outer, |env, (index, &(name, binder, _))| {
            env.bind(id, name, binder, Slot::Knotted(index, self.clone()))
        })
    }

    /// The value of one of its bindings, which heads an environment.
    pub fn value(self: &Rc<Knot>, index: u32, headed: &Env) -> Value {
        let whole = self.bind_from(index as usize + 1, headed.clone(), headed.id());
        self.0[index as usize].2.tied(&whole).value().cloned().unwrap_or_default()
    }
}

impl Loose {
    fn tied(&self, env: &Env) -> Meaning {
        Meaning::Value(match self {
            Loose::Whole(meaning) => return meaning.clone(),
            Loose::Itself => return Meaning::Env(env.clone()),
            Loose::Closure(function) => Value::Closure(*function, env.clone()),
            Loose::Thunk(node, keep) => Value::Thunk(Rc::new(Thunk { node: *node, env: env.clone(), keep: *keep })),
            Loose::Variant(id, form, fields) => {
                Variant::declared(*id, form.clone(), fields.iter().map(|it| it.tied(env)).collect())
            }
        })
    }
}
