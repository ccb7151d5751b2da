//! Steps from an expression: the axioms, and the start of every other rule.

use super::resume::cell_of;
use super::value::Captured;
use super::*;
use crate::syntax::{BinderId, Closures, Conversion, Group, Hoist, Kind, Mention, Symbol};
use std::mem::take;

impl Step<'_> {
    #[inline]
    pub(super) fn enter(&mut self, node: NodeId, log: &Log) -> Fired {
        if let Some(book) = self.book
            && let Some(fired) = self.start_by_rule(book, node, Meaning::Code(node))
        {
            return fired;
        }
        match &self.tree[node] {
            Kind::Int(n) => self.conclude(Value::Int(*n), Action::Constant),
            Kind::Number(n) if self.semantics.units == Conversion::Convert => self.converted(node, n),
            Kind::Number(n) => self.conclude(Value::Number(n.clone()), Action::Constant),
            Kind::Bool(truth) => self.conclude(Value::Bool(*truth), Action::Constant),
            Kind::Unit => self.conclude(Value::Unit, Action::Constant),
            Kind::Nil => self.conclude(Value::Nil, Action::Constant),
            Kind::Name(name) => self.name(node, *name),
            Kind::Unary(_, first)
            | Kind::Binary(_, first, _)
            | Kind::If { test: first, .. }
            | Kind::While { test: first, .. }
            | Kind::Repeat { body: first, .. }
            | Kind::Assign { value: first, .. }
            | Kind::Try { handler: first, .. } => self.first(node, *first),
            Kind::Seq(items) if items.len() == 1 => self.tail(items[0], Action::Enter),
            Kind::List(items) if items.is_empty() => self.conclude(Value::Nil, Action::Constant),
            Kind::Record(fields) if fields.is_empty() && self.facts.records_are_values => {
                self.construct(Make::Record(node), std::iter::empty())
            }
            Kind::Record(fields) if fields.is_empty() => self.conclude(Value::Unit, Action::Constant),
            Kind::Seq(items) | Kind::List(items) => self.first(node, items[0]),
            Kind::Let { bindings, .. } | Kind::Record(bindings) => self.first(node, bindings[0].1),
            Kind::LetRec { bindings, .. } => {
                self.bind_all(bindings.iter().map(|&(binder, _)| (binder, Value::Unset)));
                self.premise(self.frame(node, Stage::Operand), bindings[0].1, Action::Bind)
            }
            Kind::Define { binder, function, body } => self.define(*binder, *function, *body),
            Kind::Function(function) => match function.default {
                Some(default) => self.first(node, default),
                None => {
                    let env = self.captured(node, self.state.thread.env.clone());
                    self.conclude(Value::Closure(node, env), Action::MakeClosure)
                }
            },
            Kind::Call(call) if self.has_receiver_last(call) => self.arguments_first(node, call),
            Kind::Call(call) => match call.callee.operand() {
                Some(callee) => self.first(node, callee),
                None => self.call_by_name(node, call),
            },
            Kind::Capture { binder, body } => self.capture(*binder, *body),
            Kind::Spawn(body) => self.spawn(*body),
            Kind::Hoist(hoist) => self.hoist(node, hoist),
            Kind::Declare { binders, reserved, body } => self.declare(binders, *reserved, *body),
            Kind::Jump(exit) => self.jump(Jump::Exit(*exit)),
            Kind::Read => self.read(log),
            Kind::Fail(_) => Problem::Declared.into(),
            Kind::Ruled(_) => Problem::NoRule.into(),
            Kind::Enum(definition) => self.define_type(definition),
            Kind::Match(cases) => self.first(node, cases.subject),
            Kind::TypeFunction { .. } => self.abstract_type(node),
            Kind::Abort => Problem::Exited.into(),
            Kind::Group(group) => {
                let (id, env) = (self.new_env(), self.state.thread.env.clone());
                self.bind_group(id, group, &env);
                self.tail(group.body, Action::Bind)
            }
            Kind::Asserted(checked) => self.start_checked(node, checked),
            Kind::For(counted) => self.first(node, counted.from),
            Kind::Effect(Effect::ReadInto(target)) => self.read_into(node, *target, log),
            Kind::Effect(Effect::GiveWay(result)) => self.conclude(Value::Int((*result).into()), Action::Operate),
            Kind::Effect(Effect::NewLock) => self.new_lock(),
        }
    }

    #[inline]
    fn first(&mut self, node: NodeId, premise: NodeId) -> Fired {
        self.premise(self.frame(node, Stage::Operand), premise, Action::Enter)
    }

    #[inline]
    fn name(&mut self, node: NodeId, name: Symbol) -> Fired {
        let mention = || Mention { name, span: self.tree.span(node) };
        let Some((link, env)) = self.state.thread.env.lookup(name) else { return Problem::Free(mention()).into() };
        let binding = Binding { binder: link.binder, env: link.id };
        let (value, cell) = match &link.slot {
            Slot::Value(value) => (value.clone(), None),
            Slot::Recursive(function) => (Value::Closure(*function, env.clone()), None),
            Slot::Knotted(..) => (link.value(env), None),
            Slot::Cell(cell) => match &self.state.store[*cell] {
                // A thunk that a file's rule has made is a value like any other, unless arguments are delayed.
                Value::Thunk(thunk) if self.book.is_none() || self.semantics.pass.delays() => {
                    return self.demand(node, binding, *cell, thunk.clone());
                }
                Value::Freed => return Problem::Absent(*cell).into(),
                Value::Unset if !self.facts.unset_reads_zero => return Problem::Unset(mention()).into(),
                Value::Unset => {
                    let counters = &mut self.state.counters;
                    if !counters.remarks.iter().any(|&read| matches!(self.tree[read], Kind::Name(it) if it == name)) {
                        counters.remark_on(node);
                    }
                    (Value::Int(0), Some(*cell))
                }
                value => (value.clone(), Some(*cell)),
            },
            Slot::Procedure(..) | Slot::Hoisted(..) => return Problem::NotAVariable(mention()).into(),
        };
        self.conclude(value, Action::Lookup { binding, cell })
    }

    /// Reading a variable whose cell holds a thunk evaluates the thunk.
    fn demand(&mut self, node: NodeId, binding: Binding, cell: Addr, thunk: Rc<Thunk>) -> Fired {
        if thunk.keep == Keep::InCell {
            let update = self.frame(node, Stage::Update).holding(Value::Box(cell));
            self.state.thread.continuation.push(update);
        }
        self.state.thread.env = thunk.env.clone();
        self.tail(thunk.node, Action::Demand { binding, cell })
    }

    /// `v ⇓ v`, where thunks are values.
    pub(super) fn force(&mut self, node: NodeId, value: Value) -> Fired {
        if let Value::Thunk(thunk) = &value
            && let Some(kept) = self.state.remembered(thunk)
        {
            return self.conclude(kept.clone(), Action::Recall);
        }
        if let Some(book) = self.book
            && let Some(fired) = self.force_by_rule(book, node, &value)
        {
            return fired;
        }
        let Value::Thunk(thunk) = value else { return self.conclude(value, Action::Strict) };
        let frame = self.frame(node, Stage::Strict).holding(Value::Thunk(thunk.clone()));
        self.state.thread.env = thunk.env.clone();
        self.premise(frame, thunk.node, Action::Unwrap)
    }

    /// What a closure or a thunk of some code keeps of an environment.
    #[inline]
    pub(super) fn captured(&mut self, node: NodeId, env: Env) -> Env {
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

    fn define(&mut self, binder: BinderId, function: NodeId, body: NodeId) -> Fired {
        let slot = match self.facts.procedures {
            true => Slot::Procedure(function, self.state.thread.env.clone()),
            false => Slot::Recursive(function),
        };
        let id = self.new_env();
        self.bind(id, binder, slot);
        self.tail(body, Action::Bind)
    }

    /// Binds each function to its closure over `captured`.
    pub(super) fn bind_group(&mut self, id: EnvId, group: &Group, captured: &Env) {
        for &(binder, function) in &group.functions {
            let slot = self.slot(binder, Value::Closure(function, captured.clone()));
            self.bind(id, binder, slot);
        }
    }

    fn capture(&mut self, binder: BinderId, body: NodeId) -> Fired {
        let captured = Captured { id: self.new_object(), frames: self.state.thread.continuation.clone() };
        self.bind_all([(binder, Value::Continuation(Rc::new(captured)))]);
        self.tail(body, Action::Bind)
    }

    fn hoist(&mut self, node: NodeId, hoist: &Hoist) -> Fired {
        let (id, first) = (self.new_env(), self.state.store.next());
        for &variable in &hoist.variables {
            self.state.store.allocate(Some(variable), Value::Unset);
        }
        self.bind(id, hoist.marker, Slot::Hoisted(node, first));
        self.tail(hoist.body, Action::Bind)
    }

    fn declare(&mut self, binders: &[BinderId], reserved: Option<(Symbol, u32)>, body: NodeId) -> Fired {
        let block = reserved.and_then(|(marker, index)| Some((&self.state.thread.env.lookup(marker)?.0.slot, index)));
        if let Some((&Slot::Hoisted(_, first), index)) = block {
            let id = self.new_env();
            for (at, &binder) in (index as usize..).zip(binders) {
                self.state.store.write(first.offset(at), Value::Int(0));
                self.bind(id, binder, Slot::Cell(first.offset(at)));
            }
        } else {
            self.bind_all(binders.iter().map(|&binder| (binder, Value::Int(0))));
        }
        self.tail(body, Action::Bind)
    }

    fn read(&mut self, log: &Log) -> Fired {
        let input = self.take_input(log)?;
        self.conclude(input, Action::Input)
    }

    fn read_into(&mut self, node: NodeId, target: Mention, log: &Log) -> Fired {
        let (cell, binding) = cell_of(&self.state.thread.env, target)?;
        let input = self.take_input(log)?;
        self.write(node, cell, input.clone());
        self.conclude(input, Action::Write { cell, binding: Some(binding) })
    }

    fn take_input(&mut self, log: &Log) -> Result<Value, Box<Problem>> {
        let next = self.state.counters.inputs;
        let input = match &self.tree.input {
            Some(written) => written.get(next).cloned().map(Value::rational),
            None => log.inputs.get(next).cloned(),
        };
        let Some(input) = input else { return Problem::NoInput.into() };
        self.state.counters.inputs += 1;
        Ok(input)
    }

    pub(super) fn reserve_globals(&mut self) {
        for &global in &self.tree.globals {
            let slot = self.slot(global, Value::Unset);
            self.bind(EnvId(1), global, slot);
        }
    }

    /// Puts a given binding into the initial environment.
    pub(super) fn give(&mut self, binder: BinderId, value: Value) {
        match self.state.thread.env.lookup(self.tree[binder].name) {
            Some((&Link { slot: Slot::Cell(global), .. }, _)) => self.state.store.write(global, value),
            _ => self.bind_all([(binder, value)]),
        }
    }

    /// Extends the current environment with names for these values, as one new environment.
    #[inline]
    pub(super) fn bind_all(&mut self, bindings: impl IntoIterator<Item = (BinderId, Value)>) {
        let id = self.new_env();
        for (binder, value) in bindings {
            let slot = self.slot(binder, value);
            self.bind(id, binder, slot);
        }
    }

    #[inline]
    pub(super) fn bind(&mut self, id: EnvId, binder: BinderId, slot: Slot) {
        let env = &mut self.state.thread.env;
        *env = take(env).bind(id, self.tree[binder].name, binder, slot);
    }

    /// What a new variable is bound to: a fresh cell, in a language that gives variables cells.
    #[inline]
    pub(super) fn slot(&mut self, binder: BinderId, value: Value) -> Slot {
        if self.facts.cells { Slot::Cell(self.state.store.allocate(Some(binder), value)) } else { Slot::Value(value) }
    }

    #[inline]
    pub(super) fn new_env(&mut self) -> EnvId {
        self.state.counters.envs = self.state.counters.envs.wrapping_add(1);
        EnvId(self.state.counters.envs)
    }

    pub(super) fn new_object(&mut self) -> u32 {
        self.state.counters.objects = self.state.counters.objects.wrapping_add(1);
        self.state.counters.objects
    }
}
