//! Environments that their own closures and thunks hold: `σ′ = σ[f ↦ ⟨λx.e, σ′⟩, …]`.
//!
//! No value points at itself. Such a binding holds its value with the environment left out, and a lookup puts
//! the environment back.

use crate::machine::{Env, EnvId, Keep, Meaning, Slot, Thunk, Value, Variant};
use crate::rules::ValueForm;
use crate::syntax::{BinderId, NodeId, Symbol};
use std::rc::Rc;

/// The bindings that were made together, oldest first.
pub struct RecursiveEnv(pub Vec<(Symbol, BinderId, Loose)>);

pub enum Loose {
    Whole(Meaning),
    Itself,
    Closure(NodeId),
    Thunk(NodeId, Keep),
    Variant(u32, Rc<ValueForm>, Vec<Loose>),
}

impl RecursiveEnv {
    pub fn bind_from(self: &Rc<RecursiveEnv>, first: usize, outer: Env, id: EnvId) -> Env {
        let bindings = (0..).zip(&self.0).skip(first);
        bindings.fold(outer, |env, (index, &(name, binder, _))| {
            env.bind(id, name, binder, Slot::Mutual(index, self.clone()))
        })
    }

    /// The value of one of its bindings, which heads an environment.
    pub fn value(self: &Rc<RecursiveEnv>, index: u32, headed: &Env) -> Value {
        let whole = self.bind_from(index as usize + 1, headed.clone(), headed.id());
        self.0[index as usize].2.tied(&whole).value().cloned().unwrap_or_default()
    }
}

impl Loose {
    pub fn tied(&self, env: &Env) -> Meaning {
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
