//! The rules that extend the environment, and those that make closures.

use super::flow::{At, Flow, Got, Next, Run};
use super::gather::Gathering;
use super::step::Step;
use crate::machine::observers::StepObserver;
use crate::machine::state::value::Defaulted;
use crate::machine::{Action, Addr, Captured, Env, EnvId, Link, Slot, Value};
use crate::syntax::{BinderId, Closures, Group, Hoist, NodeId, Symbol};
use std::mem::take;
use std::rc::Rc;

type Bindings = [(BinderId, NodeId)];

impl<W: StepObserver> Run<'_, W> {
    #[inline(never)]
    pub fn start_let(&mut self, at: At, bindings: &Bindings, body: NodeId) -> Flow {
        self.let_from(at, bindings, body, self.gathering())
    }

    #[inline(always)]
    pub fn let_from(&mut self, at: At, bindings: &Bindings, body: NodeId, gathering: Gathering) -> Flow {
        let start = self.gather_rest(at, bindings, |binding| binding.1, gathering, Action::Enter)?;
        let (id, mut env) = (self.step.new_env(), at.env.clone());
        for (&(binder, _), value) in bindings.iter().zip(&mut self.operands[start..]) {
            env = self.step.bind_value(env, id, binder, value.take());
        }
        self.forget_operands(start);
        self.tail_in(at, body, env, Action::Bind)
    }

    /// The right sides see the names already.
    pub fn let_rec(&mut self, at: At, bindings: &Bindings, body: NodeId) -> Flow {
        let env = self.step.bind_all(at.env, bindings.iter().map(|&(binder, _)| (binder, Value::Unset)));
        self.fill_from(at.within(&env), bindings, body, self.gathering())?;
        self.extended = env;
        Ok(Next::TailIn(body))
    }

    pub fn fill_from(&mut self, at: At, bindings: &Bindings, body: NodeId, gathering: Gathering) -> Flow {
        let start = self.gather_rest(at, bindings, |binding| binding.1, gathering, Action::Bind)?;
        if let Some(&Link { slot: Slot::Cell(Addr(newest)), .. }) = at.env.head() {
            let first = Addr(newest + 1 - bindings.len() as u32);
            for offset in 0..bindings.len() {
                let value = take(&mut self.operands[start + offset]);
                self.fill(first.offset(offset), value);
            }
        }
        self.operands.truncate(start);
        self.tail(at, body, Action::Fill)
    }

    pub fn define(&mut self, at: At, binder: BinderId, function: NodeId, body: NodeId) -> Flow {
        let slot = match self.step.facts.procedures {
            true => Slot::Procedure(function, at.env.clone()),
            false => Slot::Recursive(function),
        };
        let id = self.step.new_env();
        let env = self.step.bind(at.env.clone(), id, binder, slot);
        self.tail_in(at, body, env, Action::Bind)
    }

    pub fn close_with_default(&mut self, at: At, default: Got) -> Flow {
        let (id, default) = (self.step.new_object(), self.value(default));
        let closure = Defaulted { id, function: at.node(), env: at.env.clone(), default };
        self.give(at, Value::Defaulted(Rc::new(closure)), Action::MakeClosure)
    }

    pub fn capture(&mut self, at: At, binder: BinderId, body: NodeId) -> Flow {
        if self.nesting > 0 {
            return Err(self.pause_before(at));
        }
        let captured = Captured { id: self.step.new_object(), frames: self.step.state.thread.continuation.clone() };
        let env = self.step.bind_all(at.env, [(binder, Value::Continuation(Rc::new(captured)))]);
        self.tail_in(at, body, env, Action::Bind)
    }

    pub fn hoist(&mut self, at: At, hoist: &Hoist) -> Flow {
        let (id, first) = (self.step.new_env(), self.step.state.store.next());
        for &variable in &hoist.variables {
            self.step.state.store.allocate(Some(variable), Value::Unset);
        }
        let env = self.step.bind(at.env.clone(), id, hoist.marker, Slot::Hoisted(at.node(), first));
        self.tail_in(at, hoist.body, env, Action::Bind)
    }

    pub fn declare(&mut self, at: At, binders: &[BinderId], reserved: Option<(Symbol, u32)>, body: NodeId) -> Flow {
        let block = reserved.and_then(|(marker, index)| Some((&at.env.lookup(marker)?.0.slot, index)));
        let Some((&Slot::Hoisted(_, first), index)) = block else {
            let env = self.step.bind_all(at.env, binders.iter().map(|&binder| (binder, Value::Int(0))));
            return self.tail_in(at, body, env, Action::Bind);
        };
        let (id, mut env) = (self.step.new_env(), at.env.clone());
        for (offset, &binder) in (index as usize..).zip(binders) {
            self.fill(first.offset(offset), Value::Int(0));
            env = self.step.bind(env, id, binder, Slot::Cell(first.offset(offset)));
        }
        self.tail_in(at, body, env, Action::Bind)
    }
}

impl Step<'_> {
    /// What a closure or a thunk of some code keeps of an environment.
    #[inline]
    pub fn captured(&mut self, node: NodeId, env: Env) -> Env {
        if self.semantics.closures == Closures::Whole {
            return env;
        }
        let (needed, this) = (self.tree.needed_names(node), self.tree.receiver.map(|it| self.tree[it].name));
        let names = needed.iter().copied().chain(this.filter(|this| !needed.contains(this)));
        let mut kept: Vec<(&Link, &Env)> = names.filter_map(|name| env.lookup(name)).collect();
        if kept.len() == env.len() as usize {
            return env;
        }
        kept.sort_by_key(|(_, headed)| headed.len());
        let id = self.new_env();
        kept.into_iter()
            .fold(Env::default(), |less, (link, _)| less.bind(id, link.name, link.binder, link.slot.clone()))
    }

    /// Binds each function to its closure over `captured`.
    pub fn bind_group(&mut self, env: Env, id: EnvId, group: &Group, captured: &Env) -> Env {
        group.functions.iter().fold(env, |env, &(binder, function)| {
            self.bind_value(env, id, binder, Value::Closure(function, captured.clone()))
        })
    }

    pub fn reserve_globals(&mut self) {
        for &global in &self.tree.globals {
            let env = take(&mut self.state.thread.env);
            self.state.thread.env = self.bind_value(env, EnvId(1), global, Value::Unset);
        }
    }

    /// Puts a given binding into the initial environment.
    pub fn give(&mut self, binder: BinderId, value: Value) {
        let env = self.state.thread.env.clone();
        match env.lookup(self.tree[binder].name) {
            Some((&Link { slot: Slot::Cell(global), .. }, _)) => self.state.store.write(global, value),
            _ => self.state.thread.env = self.bind_all(&env, [(binder, value)]),
        }
    }

    /// An environment with names for these values, as one new environment.
    #[inline(always)]
    pub fn bind_all(&mut self, env: &Env, bindings: impl IntoIterator<Item = (BinderId, Value)>) -> Env {
        let (id, mut env) = (self.new_env(), env.clone());
        for (binder, value) in bindings {
            env = self.bind_value(env, id, binder, value);
        }
        env
    }

    /// A new variable has a fresh cell, in a language that gives variables cells.
    #[inline(always)]
    pub fn bind_value(&mut self, env: Env, id: EnvId, binder: BinderId, value: Value) -> Env {
        if self.facts.cells {
            let cell = self.state.store.allocate(Some(binder), value);
            self.bind(env, id, binder, Slot::Cell(cell))
        } else {
            self.bind(env, id, binder, Slot::Value(value))
        }
    }

    #[inline(always)]
    pub fn bind(&mut self, env: Env, id: EnvId, binder: BinderId, slot: Slot) -> Env {
        self.spares.bind(env, id, self.tree[binder].name, binder, slot)
    }

    #[inline]
    pub fn new_env(&mut self) -> EnvId {
        self.state.counters.envs = self.state.counters.envs.wrapping_add(1);
        EnvId(self.state.counters.envs)
    }

    #[inline]
    pub fn new_object(&mut self) -> u32 {
        self.state.counters.objects = self.state.counters.objects.wrapping_add(1);
        self.state.counters.objects
    }
}
