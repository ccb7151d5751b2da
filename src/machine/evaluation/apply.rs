//! The step from a call's last argument into the body, and what is left to do after that body.

use super::call::Callable;
use super::flow::{At, Flow, Got, Next, Run};
use super::step::Step;
use crate::machine::observers::StepObserver;
use crate::machine::state::env::cell_of;
use crate::machine::state::frame::Stock;
use crate::machine::{
    Action, Control, Env, EnvId, EventDigest, Frame, Link, Make, Object, Passing, Problem, Slot, Stage, Value,
};
use crate::syntax::{BinderId, Call, Callee, ClassId, Function, Kind, NodeId, Scope};
use std::rc::Rc;

/// Under dynamic scope, how many shadowed bindings an environment may keep before a call drops them. Without this,
/// an endless tail recursion would fill the memory with bindings that nothing can reach.
const SHADOWED_KEPT: usize = 256;

/// What a call has left to do after its body, other than to take a `return`.
#[derive(Default)]
struct Afterwards {
    /// The object that `initialize` is called on.
    made: Option<Object>,
    /// For a [`Stage::CopyBack`] frame.
    copies: Option<Rc<Stock>>,
}

impl<W: StepObserver> Run<'_, W> {
    /// The run's operands from `start` on are the arguments that were evaluated, and the receiver if there is one.
    #[inline(always)]
    pub fn apply(&mut self, at: At, call: &Call, callable: &Callable, start: usize) -> Flow {
        self.checked(at, callable.check_arity(call))?;
        let Callable { node, function, .. } = *callable;
        if function.is_private && function.class != call.class {
            return self.stuck(at, Problem::PrivateMethod(node));
        }
        let (mut evaluated, mut afterwards) = (&mut self.operands[start..], Afterwards::default());
        let (mut env, id) = self.step.open_scope(at.env, &callable.captured);
        if !matches!(call.callee, Callee::Expr(_) | Callee::Procedure { .. }) || function.group.is_some() {
            env = self.step.bind_surroundings(env, at, call, callable, &mut evaluated, &mut afterwards);
        }
        if callable.is_by_value {
            for (&param, value) in function.params.iter().zip(evaluated) {
                env = match *value {
                    // Moving the whole of a value waits for the writes to its parts, which were only just made.
                    Value::Int(n) => self.step.bind_parameter(env, id, param, Value::Int(n)),
                    _ => self.step.bind_parameter(env, id, param, value.take()),
                };
            }
        } else {
            let bound = self.step.bind_by_modes(env, at.env, call, function, evaluated, &mut afterwards);
            env = self.checked(at, bound)?;
        }
        self.forget_operands(start);
        if let (Some(closure), [param], []) = (&callable.defaulted, &function.params[..], &call.args[..]) {
            env = self.step.bind_parameter(env, id, *param, closure.default.clone());
        }
        if let (Callee::Procedure { .. }, Some(name)) = (call.callee, function.name) {
            env = self.step.bind(env, id, name, Slot::Procedure(node, callable.captured.clone()));
        }
        self.step.state.counters.event_digest.event(EventDigest::CALL, at.node());
        let action = Action::Call { function: node };
        if afterwards.made.is_some() || afterwards.copies.is_some() || function.returns_early {
            return self.await_body(at, function, env, afterwards, action);
        }
        self.tail_in(at, function.body, env, action)
    }

    #[inline(never)]
    pub fn apply_other(&mut self, at: At, callee: Value, start: usize) -> Flow {
        if let (Value::Continuation(captured), true) = (&callee, self.operands.len() > start) {
            let value = self.operands.pop().unwrap_or_default();
            self.reinstated = Some(captured.clone());
            return Err(self.step_to(at, Action::Reinstate, at, Control::Return(value)));
        }
        match callee.constructor() {
            Some(name) => self.construct(at, Make::Constructed(name), start),
            None => self.stuck(at, Problem::NotAFunction(callee)),
        }
    }

    /// Starts on a body that is not in tail position.
    #[inline(never)]
    fn await_body(&mut self, at: At, function: &Function, env: Env, afterwards: Afterwards, action: Action) -> Flow {
        let Afterwards { made, copies } = afterwards;
        let constructing = |frame: Frame, object| frame.staged(Stage::Construct).holding(Value::Object(object));
        if let (Some(object), None, false) = (made, &copies, function.returns_early) {
            self.premise_in(at, function.body, &env, action, |_, frame| constructing(frame, object))?;
            self.step.spares.recycle(env);
            return self.give(at, Value::Object(object), Action::Leave);
        }
        // A call in tail position takes the place of its caller's boundary, so the continuation does not grow. It
        // cannot just use that one, or a `return` would seem to leave the caller's judgments too.
        let continuation = &mut self.step.state.thread.continuation;
        let is_last_act = self.nesting == 0 && made.is_none() && copies.is_none();
        if is_last_act && continuation.last().is_some_and(|top| top.stage == Stage::Boundary) {
            continuation.pop();
        }
        self.frames.extend(function.returns_early.then(|| at.frame(Stage::Boundary)));
        self.frames.extend(copies.map(|copies| Frame { stock: Some(copies), ..at.frame(Stage::CopyBack) }));
        self.frames.extend(made.map(|object| constructing(at.frame(Stage::Construct), object)));
        Err(self.step_to(at, action, at.premise(function.body).within(&env), Control::Eval(function.body)))
    }

    pub fn copy_back(&mut self, at: At, frame: Frame, result: Got) -> Flow {
        let (index, copies) = (frame.index as usize, frame.gathered_count() / 2);
        let (&Value::Box(from), &Value::Box(to)) = (frame.gathered_at(2 * index), frame.gathered_at(2 * index + 1))
        else {
            unreachable!("copies are pairs of cells")
        };
        let store = &self.step.state.store;
        let changed = !store[from].resembles(&store[to]);
        self.write(at, to, store[from].clone());
        if index + 1 < copies {
            self.leave(Frame { env: at.env.clone(), ..frame.at(index + 1) });
        }
        self.conclude(at, result, Action::CopyBack { from, to, changed }).map(Next::Done)
    }
}

impl Step<'_> {
    /// Binds what a body sees beside its parameters: a hoisting block's variables, a receiver and its fields, or the
    /// functions of a group. A message's receiver is split off from `evaluated`.
    #[inline(never)]
    fn bind_surroundings(
        &mut self,
        mut env: Env,
        at: At,
        call: &Call,
        callable: &Callable,
        evaluated: &mut &mut [Value],
        afterwards: &mut Afterwards,
    ) -> Env {
        let (id, function) = (EnvId(self.state.counters.envs), callable.function);
        let receiver = match call.callee {
            Callee::Send { .. } if self.facts.receiver_comes_last => evaluated.split_off_last_mut().map(Value::take),
            Callee::Send { .. } => evaluated.split_off_first_mut().map(Value::take),
            Callee::Super { .. } => self.receiver(at.env),
            Callee::New { class, .. } => {
                afterwards.made = self.tree.class_named(class.name).map(|class| self.instantiate(class));
                afterwards.made.map(Value::Object)
            }
            Callee::Expr(_) | Callee::Procedure { .. } | Callee::Known { .. } => None,
        };
        if let (Callee::Known { block: Some(_), .. }, Scope::Static) = (call.callee, self.semantics.scope) {
            env = self.bind_hoisted(env, id, callable.node);
        } else if let (Some(class), Some(Value::Object(object))) = (function.class, &receiver) {
            env = self.bind_receiver(env, id, class, *object);
        }
        if let Some(Kind::Group(group)) = function.group.map(|group| &self.tree[group]) {
            env = self.bind_group(env, id, group, &callable.captured);
        }
        env
    }

    /// Binds each parameter as its mode says.
    #[inline(never)]
    fn bind_by_modes(
        &mut self,
        mut env: Env,
        callers: &Env,
        call: &Call,
        function: &Function,
        evaluated: &mut [Value],
        afterwards: &mut Afterwards,
    ) -> Result<Env, Box<Problem>> {
        let (id, mut evaluated) = (EnvId(self.state.counters.envs), evaluated.iter_mut().map(Value::take));
        for (&param, &argument) in function.params.iter().zip(&call.args) {
            let value = match self.passing(call, param, argument) {
                Passing::Value => evaluated.next().unwrap_or_default(),
                Passing::Shared(variable) => {
                    env = self.bind(env, id, param, Slot::Cell(cell_of(callers, variable)?.0));
                    continue;
                }
                Passing::Delayed(mode) => self.delay(argument, callers, mode),
                Passing::CopiedBack(variable) => {
                    Stock::gather(&mut afterwards.copies, Value::Box(self.state.store.next()));
                    Stock::gather(&mut afterwards.copies, Value::Box(cell_of(callers, variable)?.0));
                    evaluated.next().unwrap_or_default()
                }
            };
            env = self.bind_parameter(env, id, param, value);
        }
        Ok(env)
    }

    /// The environment that a body starts from, and the identity of its extension.
    #[inline(always)]
    pub fn open_scope(&mut self, callers: &Env, captured: &Env) -> (Env, EnvId) {
        let env = match self.semantics.scope {
            Scope::Static => captured.clone(),
            Scope::Dynamic if self.is_cluttered(callers) => {
                self.state.counters.pruned = true;
                callers.pruned()
            }
            Scope::Dynamic => callers.clone(),
        };
        (env, self.new_env())
    }

    #[inline]
    pub fn is_cluttered(&self, env: &Env) -> bool {
        env.len() as usize > SHADOWED_KEPT + 2 * self.tree.symbol_count()
    }

    #[inline(always)]
    pub fn bind_parameter(&mut self, env: Env, id: EnvId, param: BinderId, value: Value) -> Env {
        self.state.counters.event_digest.value(&value);
        self.bind_value(env, id, param, value)
    }

    /// Binds the variables that are declared above a hoisted function's text.
    fn bind_hoisted(&mut self, env: Env, id: EnvId, function: NodeId) -> Env {
        let Some(&Link { slot: Slot::Hoisted(block, first), .. }) = env.head() else { return env };
        let Kind::Hoist(hoist) = &self.tree[block] else { return env };
        let Ok(at) = hoist.functions.binary_search_by_key(&function, |it| it.function) else { return env };
        let bind = |env, at: usize| self.bind(env, id, hoist.variables[at], Slot::Cell(first.offset(at)));
        match &hoist.functions[at].mentioned {
            Some(mentioned) => mentioned.iter().copied().fold(env, bind),
            None => (0..hoist.functions[at].above).fold(env, bind),
        }
    }

    /// Binds the fields that a method of `class` sees, and `self`.
    fn bind_receiver(&mut self, mut env: Env, id: EnvId, class: ClassId, object: Object) -> Env {
        let Some(this) = self.tree.receiver else { return env };
        for (at, &(_, field)) in self.tree.fields(class).iter().enumerate() {
            env = self.bind(env, id, field, Slot::Cell(object.fields.offset(at)));
        }
        self.bind(env, id, this, Slot::Value(Value::Object(object)))
    }

    fn receiver(&self, env: &Env) -> Option<Value> {
        match &env.lookup(self.tree[self.tree.receiver?].name)?.0.slot {
            Slot::Value(receiver) => Some(receiver.clone()),
            _ => None,
        }
    }

    /// Makes an object with unset fields.
    fn instantiate(&mut self, class: ClassId) -> Object {
        let made = Object { id: self.new_object(), class, fields: self.state.store.next() };
        for &(_, field) in self.tree.fields(class) {
            self.state.store.allocate(Some(field), Value::Unset);
        }
        self.state.counters.census.add_object(made, made.fields < self.state.store.next());
        made
    }
}
