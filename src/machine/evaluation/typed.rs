//! The rules for the constructs that only typed languages have. Annotations play no part in them.

use super::flow::{At, Flow, Got, Run};
use super::step::Step;
use crate::machine::observers::StepObserver;
use crate::machine::{Action, Make, Meaning, Problem, Sort, Value, Variant};
use crate::syntax::{BinderId, Enum, Kind, Match, Scope, Symbol};

impl<W: StepObserver> Run<'_, W> {
    pub fn define_type(&mut self, at: At, definition: &Enum) -> Flow {
        let tree = self.step.tree;
        let constructor = |binder: BinderId| Variant::of(tree, 0, Make::Constructor(tree[binder].name), Box::default());
        let env =
            self.step.bind_all(at.env, definition.constructors.iter().map(|it| (it.binder, constructor(it.binder))));
        self.tail_in(at, definition.body, env, Action::Bind)
    }

    /// Makes a variant or a record of the run's operands from `start` on.
    pub fn construct(&mut self, at: At, make: Make, start: usize) -> Flow {
        let fields: Box<[Meaning]> = self.operands.drain(start..).map(Meaning::Value).collect();
        let id = if fields.is_empty() { 0 } else { self.step.new_object() };
        self.give(at, Variant::of(self.step.tree, id, make, fields), Action::Operate)
    }

    /// Takes the first case of the subject's name.
    pub fn choose_arm(&mut self, at: At, cases: &Match, subject: Got) -> Flow {
        let subject = self.value(subject);
        let Some((&Make::Constructed(name), fields)) = subject.variant().map(|it| (&it.make, &it.fields)) else {
            return self.checked(at, Problem::mismatch(Sort::Variant, &subject));
        };
        let Some(arm) = cases.arms.iter().find(|arm| arm.constructor.name == name) else {
            return self.stuck(at, Problem::NoCase(name));
        };
        if arm.binders.len() != fields.len() {
            let (variables, fields) = (arm.binders.len(), fields.len());
            return self.stuck(at, Problem::Pattern { case: arm.constructor, variables, fields });
        }
        if fields.is_empty() {
            return self.tail(at, arm.body, Action::Choose);
        }
        let values = fields.iter().filter_map(Meaning::value).cloned();
        let env = self.step.bind_all(at.env, arm.binders.iter().copied().zip(values));
        self.tail_in(at, arm.body, env, Action::Choose)
    }

    pub fn abstract_type(&mut self, at: At) -> Flow {
        let (id, env) = (self.step.new_object(), Meaning::Env(at.env.clone()));
        self.give(
            at,
            Variant::of(self.step.tree, id, Make::TypeAbstraction(at.node()), [env].into()),
            Action::MakeClosure,
        )
    }

    /// Evaluates the body afresh. Nothing is substituted.
    pub fn apply_to_type(&mut self, at: At, operand: &Value) -> Flow {
        let Some((&Make::TypeAbstraction(node), [Meaning::Env(captured)])) =
            operand.variant().map(|it| (&it.make, &it.fields[..]))
        else {
            return self.checked(at, Problem::mismatch(Sort::TypeAbstraction, operand));
        };
        let Kind::TypeFunction { body, .. } = self.step.tree[node] else {
            unreachable!("only this makes an abstraction")
        };
        let env = if self.step.semantics.scope == Scope::Static { captured } else { at.env };
        self.tail_in(at, body, env.clone(), Action::Instantiate)
    }
}

impl Step<'_> {
    pub fn access(&self, record: &Value, name: Symbol) -> Result<Value, Box<Problem>> {
        let Some((&Make::Record(literal), values)) = record.variant().map(|it| (&it.make, &it.fields)) else {
            return Problem::mismatch(Sort::Record, record);
        };
        let Kind::Record(fields) = &self.tree[literal] else { unreachable!("records are made by their literals") };
        match fields.iter().zip(values).find(|((field, _), _)| self.tree[*field].name == name) {
            Some((_, Meaning::Value(value))) => Ok(value.clone()),
            _ => Problem::NoField(record.clone(), name).into(),
        }
    }
}
