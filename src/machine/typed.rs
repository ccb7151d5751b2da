//! The rules for the constructs that only typed languages have. Annotations play no part in them.

use super::*;
use crate::syntax::{BinderId, Enum, Match, Scope, Symbol};

impl Step<'_> {
    pub(super) fn define_type(&mut self, definition: &Enum) -> Fired {
        let tree = self.tree;
        let constructor = |binder: BinderId| Variant::of(tree, 0, Make::Constructor(tree[binder].name), Box::default());
        self.bind_all(definition.constructors.iter().map(|it| (it.binder, constructor(it.binder))));
        self.tail(definition.body, Action::Bind)
    }

    /// Makes a variant or a record.
    pub(super) fn construct(&mut self, make: Make, fields: impl Iterator<Item = Value>) -> Fired {
        let fields: Box<[Meaning]> = fields.map(Meaning::Value).collect();
        let id = if fields.is_empty() { 0 } else { self.new_object() };
        self.conclude(Variant::of(self.tree, id, make, fields), Action::Operate)
    }

    /// Takes the first case of the subject's name.
    pub(super) fn choose_arm(&mut self, cases: &Match, subject: Value) -> Fired {
        let Some((&Make::Constructed(name), fields)) = subject.variant().map(|it| (&it.make, &it.fields)) else {
            return Problem::mismatch(Sort::Variant, &subject);
        };
        let Some(arm) = cases.arms.iter().find(|arm| arm.constructor.name == name) else {
            return Problem::NoCase(name).into();
        };
        if arm.binders.len() != fields.len() {
            return Problem::Pattern { case: arm.constructor, variables: arm.binders.len(), fields: fields.len() }
                .into();
        }
        if !fields.is_empty() {
            self.bind_all(arm.binders.iter().copied().zip(fields.iter().filter_map(Meaning::value).cloned()));
        }
        self.tail(arm.body, Action::Choose)
    }

    pub(super) fn access(&mut self, record: Value, name: Symbol) -> Fired {
        let Some((&Make::Record(literal), values)) = record.variant().map(|it| (&it.make, &it.fields)) else {
            return Problem::mismatch(Sort::Record, &record);
        };
        let Kind::Record(fields) = &self.tree[literal] else { unreachable!("records are made by their literals") };
        match fields.iter().zip(values).find(|((field, _), _)| self.tree[*field].name == name) {
            Some((_, Meaning::Value(value))) => self.conclude(value.clone(), Action::Operate),
            _ => Problem::NoField(record.clone(), name).into(),
        }
    }

    pub(super) fn abstract_type(&mut self, node: NodeId) -> Fired {
        let (id, env) = (self.new_object(), Meaning::Env(self.state.thread.env.clone()));
        self.conclude(Variant::of(self.tree, id, Make::TypeAbstraction(node), [env].into()), Action::MakeClosure)
    }

    /// Evaluates the body afresh. Nothing is substituted.
    pub(super) fn apply_to_type(&mut self, operand: Value) -> Fired {
        let Some((&Make::TypeAbstraction(node), [Meaning::Env(captured)])) =
            operand.variant().map(|it| (&it.make, &it.fields[..]))
        else {
            return Problem::mismatch(Sort::TypeAbstraction, &operand);
        };
        let Kind::TypeFunction { body, .. } = self.tree[node] else { unreachable!("only this makes an abstraction") };
        if self.semantics.scope == Scope::Static {
            self.state.thread.env = captured.clone();
        }
        self.tail(body, Action::Instantiate)
    }
}
