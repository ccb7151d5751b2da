//! Application: the one place where scope, parameter passing and dispatch are decided.

use super::resume::cell_of;
use super::*;
use crate::syntax::{BinderId, Call, Callee, ClassId, Dispatch, Kind, Mention, Pass, Scope, Symbol};

/// Under dynamic scope, how many shadowed bindings an environment may keep before a call drops them. Without this,
/// an endless tail recursion would fill the memory with bindings that nothing can reach.
const SHADOWED_KEPT: usize = 256;

/// How one argument is passed. The modes that need a variable fall back to `Value` without one.
#[derive(Clone, Copy)]
pub enum Passing {
    Value,
    Shared(Mention),
    CopiedBack(Mention),
    Delayed(Pass),
}

impl Passing {
    #[inline]
    pub fn of(
        tree: &Tree,
        facts: &Facts,
        semantics: Semantics,
        call: &Call,
        param: BinderId,
        argument: NodeId,
    ) -> Passing {
        let mode = match call.callee {
            Callee::Procedure { by_reference: true, .. } => Pass::Reference,
            _ if call.shares => Pass::Reference,
            _ => tree[param].mode.unwrap_or(semantics.pass),
        };
        let variable = || match tree[argument] {
            Kind::Name(name) if facts.cells && !tree.is_receiver(name) => {
                Some(Mention { name, span: tree.span(argument) })
            }
            _ => None,
        };
        match mode {
            Pass::Value => Passing::Value,
            Pass::Reference => variable().map_or(Passing::Value, Passing::Shared),
            Pass::ValueResult => variable().map_or(Passing::Value, Passing::CopiedBack),
            Pass::Name | Pass::Need if facts.delayed_names_share_cells => {
                variable().map_or(Passing::Delayed(mode), Passing::Shared)
            }
            Pass::Name | Pass::Need => Passing::Delayed(mode),
        }
    }
}

impl Step<'_> {
    /// Starts a call whose callee is not an expression.
    pub(super) fn call_by_name(&mut self, node: NodeId, call: &Call) -> Fired {
        let env = &self.state.thread.env;
        let (function, captured) = match call.callee {
            Callee::Procedure { name, .. } => match env.lookup(name.name).map(|(link, _)| &link.slot) {
                Some(Slot::Procedure(function, captured)) => (*function, captured.clone()),
                Some(_) => return Problem::NotAProcedure(name).into(),
                None => return Problem::Free(name).into(),
            },
            Callee::Known { function: Some(function), block: None, .. } => (function, Env::default()),
            Callee::Known { name, function, block } => {
                match function.zip(block.and_then(|marker| env.lookup(marker))) {
                    Some((function, (_, block))) => (function, block.clone()),
                    None => return Problem::Free(name).into(),
                }
            }
            Callee::Super { within, method } => {
                let Some(parent) = within.and_then(|class| self.tree[class].parent) else {
                    return Problem::OutsideClass.into();
                };
                (self.method(parent, method)?, Env::default())
            }
            Callee::New { class, initializer } => match self.class(class.name)? {
                found if self.tree[found].is_abstract => return Problem::AbstractClass(found).into(),
                found => (self.method(found, Mention { name: initializer, ..class })?, Env::default()),
            },
            Callee::Expr(_) | Callee::Send { .. } => unreachable!("these evaluate their callee"),
        };
        let frame = self.frame(node, Stage::Argument).holding(Value::Closure(function, captured));
        self.check_callee(call, &frame.held)?;
        self.arguments_from(0, frame, call, None, Action::Enter)
    }

    /// Starts a message whose receiver comes last. Until then its frame holds no callee.
    pub(super) fn arguments_first(&mut self, node: NodeId, call: &Call) -> Fired {
        self.arguments_from(0, self.frame(node, Stage::Argument), call, None, Action::Enter)
    }

    pub(super) fn has_receiver_last(&self, call: &Call) -> bool {
        self.facts.receiver_comes_last && matches!(call.callee, Callee::Send { .. })
    }

    /// The callee, or a message's receiver, has its value.
    #[inline]
    pub(super) fn callee(&mut self, frame: Frame, call: &Call, value: Value) -> Fired {
        let mut frame = frame.awaiting_arguments();
        frame.held = match (call.callee, value) {
            (Callee::Send { method, within, .. }, Value::Object(object)) => {
                let start = match self.semantics.dispatch {
                    Dispatch::Static => within.unwrap_or(object.class),
                    Dispatch::Dynamic => object.class,
                };
                let start = self.tree.private_receiver(call.class, object.class, method.name).unwrap_or(start);
                frame.gather(Value::Object(object));
                Value::Closure(self.method(start, method)?, Env::default())
            }
            (Callee::Send { .. }, other) => return Problem::mismatch(Sort::Object, &other),
            (_, callee) => callee,
        };
        if self.has_receiver_last(call) {
            return self.apply(frame, call, None);
        }
        if !self.facts.checks_callee_last && frame.held.constructor().is_none() {
            self.check_callee(call, &frame.held)?;
        }
        self.arguments_from(0, frame, call, None, Action::Next)
    }

    #[inline]
    pub(super) fn argument(&mut self, frame: Frame, value: Value) -> Fired {
        let Kind::Call(call) = &self.tree[frame.node] else { unreachable!("only calls have arguments") };
        self.arguments_from(frame.index as usize + 1, frame, call, Some(value), Action::Next)
    }

    #[inline]
    fn check_callee(&self, call: &Call, callee: &Value) -> Result<NodeId, Box<Problem>> {
        let Some((function, _)) = callee.closure() else { return Problem::NotAFunction(callee.clone()).into() };
        let (wanted, given) = (self.tree.function(function).params.len(), call.args.len());
        match wanted == given || (given == 0 && matches!(callee, Value::Defaulted(_))) {
            true => Ok(function),
            false => Problem::Arity { function, given }.into(),
        }
    }

    #[inline]
    fn passing(&self, call: &Call, function: NodeId, index: usize) -> Passing {
        Passing::of(
            self.tree,
            self.facts,
            self.semantics,
            call,
            self.tree.function(function).params[index],
            call.args[index],
        )
    }

    /// Evaluates the next argument that needs it, or makes the call. `latest` is the one that has just arrived.
    #[inline]
    fn arguments_from(
        &mut self,
        start: usize,
        mut frame: Frame,
        call: &Call,
        latest: Option<Value>,
        action: Action,
    ) -> Fired {
        for index in start..call.args.len() {
            match frame.held.closure().map_or(Passing::Value, |(function, _)| self.passing(call, function, index)) {
                Passing::Value | Passing::CopiedBack(_) => {
                    latest.into_iter().for_each(|value| frame.gather(value));
                    return self.premise(frame.at(index), call.args[index], action);
                }
                Passing::Shared(variable) => drop(cell_of(&frame.env, variable)?),
                Passing::Delayed(_) => {}
            }
        }
        if let (true, Some(receiver)) = (self.has_receiver_last(call), call.callee.operand()) {
            latest.into_iter().for_each(|value| frame.gather(value));
            // Its index puts it after the arguments in the order of premises.
            return self.premise(Frame { stage: Stage::Operand, ..frame }.at(call.args.len() + 1), receiver, action);
        }
        match (&frame.held, latest) {
            (Value::Continuation(captured), Some(value)) => {
                self.state.thread.continuation = captured.frames.clone();
                self.conclude(value, Action::Reinstate)
            }
            (callee, latest) => match callee.constructor() {
                Some(name) => self.construct(Make::Constructed(name), frame.gathered().cloned().chain(latest)),
                None => self.apply(frame, call, latest),
            },
        }
    }

    #[inline]
    fn apply(&mut self, frame: Frame, call: &Call, latest: Option<Value>) -> Fired {
        let node = self.check_callee(call, &frame.held)?;
        let function = self.tree.function(node);
        if function.is_private && function.class != call.class {
            return Problem::PrivateMethod(node).into();
        }
        let mut evaluated = frame.gathered().cloned().chain(latest);
        let receiver = match call.callee {
            Callee::Send { .. } if self.facts.receiver_comes_last => evaluated.next_back(),
            Callee::Send { .. } => evaluated.next(),
            Callee::Super { .. } => self.receiver(),
            Callee::New { class, .. } => Some(self.instantiate(frame.node, self.class(class.name)?)),
            _ => None,
        };
        let id = self.open_scope(&frame.held);
        match (call.callee, function.class.zip(receiver)) {
            (Callee::Known { block: Some(_), .. }, _) if self.semantics.scope == Scope::Static => {
                self.bind_hoisted(id, node)
            }
            (_, Some((class, receiver))) => self.bind_receiver(id, class, receiver),
            _ => {}
        }
        if let (Some(group), Some((_, captured))) = (function.group, frame.held.closure())
            && let Kind::Group(group) = &self.tree[group]
        {
            self.bind_group(id, group, captured);
        }
        let mut copy_back = None;
        for (index, &param) in function.params.iter().enumerate() {
            let value = match (index < call.args.len()).then(|| self.passing(call, node, index)) {
                Some(Passing::Shared(variable)) => {
                    self.bind(id, param, Slot::Cell(cell_of(&frame.env, variable)?.0));
                    continue;
                }
                Some(Passing::Delayed(mode)) => self.delay(call.args[index], &frame.env, mode),
                Some(Passing::CopiedBack(variable)) => {
                    let copies = copy_back
                        .get_or_insert_with(|| Frame::new(frame.node, Stage::CopyBack, frame.env.clone(), frame.depth));
                    copies.gather(Value::Box(self.state.store.next()));
                    copies.gather(Value::Box(cell_of(&frame.env, variable)?.0));
                    evaluated.next().unwrap_or_default()
                }
                Some(Passing::Value) => evaluated.next().unwrap_or_default(),
                None => {
                    if let Value::Defaulted(closure) = &frame.held {
                        closure.default.clone()
                    } else {
                        Value::Unit
                    }
                }
            };
            self.bind_parameter(id, param, value);
        }
        if let (Callee::Procedure { .. }, Some(name), Some((_, captured))) =
            (call.callee, function.name, frame.held.closure())
        {
            self.bind(id, name, Slot::Procedure(node, captured.clone()));
        }
        let continuation = &mut self.state.thread.continuation;
        copy_back.into_iter().for_each(|copies| continuation.push(copies));
        if function.returns_early {
            // A call in tail position takes the place of its caller's boundary, so the continuation does not grow.
            // It cannot just use that one, or a `return` would seem to leave the caller's judgments too.
            if continuation.last().is_some_and(|top| top.stage == Stage::Boundary) {
                continuation.pop();
            }
            continuation.push(Frame::new(frame.node, Stage::Boundary, frame.env.clone(), frame.depth));
        }
        self.state.counters.ledger.event(Ledger::CALL, frame.node);
        self.tail(function.body, Action::Call { function: node })
    }

    /// Makes current the environment that a body starts from, and returns the identity of its extension.
    #[inline]
    pub(super) fn open_scope(&mut self, callee: &Value) -> EnvId {
        let is_cluttered = self.is_cluttered(&self.state.thread.env);
        let env = &mut self.state.thread.env;
        match (self.semantics.scope, callee.closure()) {
            (Scope::Static, Some((_, captured))) => *env = captured.clone(),
            _ if is_cluttered => {
                *env = env.pruned();
                self.state.counters.pruned = true;
            }
            _ => {}
        }
        self.new_env()
    }

    #[inline]
    pub(super) fn is_cluttered(&self, env: &Env) -> bool {
        env.len() as usize > SHADOWED_KEPT + 2 * self.tree.symbol_count()
    }

    #[inline]
    pub(super) fn bind_parameter(&mut self, id: EnvId, param: BinderId, value: Value) {
        self.state.counters.ledger.value(&value);
        let slot = self.slot(param, value);
        self.bind(id, param, slot);
    }

    pub(super) fn delay(&mut self, node: NodeId, env: &Env, mode: Pass) -> Value {
        Value::Thunk(Rc::new(Thunk { node, env: self.captured(node, env.clone()), keep: self.keep(mode) }))
    }

    /// Makes room for the value of a new thunk.
    pub(super) fn keep(&mut self, mode: Pass) -> Keep {
        match mode {
            Pass::Need if self.facts.cells => Keep::InCell,
            Pass::Need => {
                self.state.memos.push(None);
                Keep::InMemo(self.state.memos.len() as u32 - 1)
            }
            _ => Keep::Nowhere,
        }
    }

    pub(super) fn copy_back(&mut self, frame: Frame, result: Value) -> Fired {
        let (index, copies) = (frame.index as usize, frame.gathered_count() / 2);
        let (&Value::Box(from), &Value::Box(to)) = (frame.gathered_at(2 * index), frame.gathered_at(2 * index + 1))
        else {
            unreachable!("copies are pairs of cells")
        };
        let changed = !self.state.store[from].resembles(&self.state.store[to]);
        self.write(frame.node, to, self.state.store[from].clone());
        if index + 1 < copies {
            self.state.thread.continuation.push(frame.at(index + 1));
        }
        self.conclude(result, Action::CopyBack { from, to, changed })
    }

    /// Binds the variables that are declared above a hoisted function's text.
    fn bind_hoisted(&mut self, id: EnvId, function: NodeId) {
        let Some(&Link { slot: Slot::Hoisted(block, first), .. }) = self.state.thread.env.head() else { return };
        let Kind::Hoist(hoist) = &self.tree[block] else { return };
        let Ok(at) = hoist.functions.binary_search_by_key(&function, |it| it.function) else { return };
        let mut bind = |at: usize| self.bind(id, hoist.variables[at], Slot::Cell(first.offset(at)));
        match &hoist.functions[at].mentioned {
            Some(mentioned) => mentioned.iter().copied().for_each(bind),
            None => (0..hoist.functions[at].above).for_each(&mut bind),
        }
    }

    /// Binds the fields that a method of `class` sees, and `self`.
    fn bind_receiver(&mut self, id: EnvId, class: ClassId, receiver: Value) {
        let (Value::Object(object), Some(this)) = (&receiver, self.tree.receiver) else { return };
        for (at, &(_, field)) in self.tree.fields(class).iter().enumerate() {
            self.bind(id, field, Slot::Cell(object.fields.offset(at)));
        }
        self.bind(id, this, Slot::Value(receiver));
    }

    fn receiver(&self) -> Option<Value> {
        match &self.state.thread.env.lookup(self.tree[self.tree.receiver?].name)?.0.slot {
            Slot::Value(receiver) => Some(receiver.clone()),
            _ => None,
        }
    }

    /// Makes an object with unset fields, and a frame that yields it when `initialize` is done.
    fn instantiate(&mut self, node: NodeId, class: ClassId) -> Value {
        let made = Object { id: self.new_object(), class, fields: self.state.store.next() };
        for &(_, field) in self.tree.fields(class) {
            self.state.store.allocate(Some(field), Value::Unset);
        }
        self.state.counters.census.add_object(made, made.fields < self.state.store.next());
        let object = Value::Object(made);
        let construct = self.frame(node, Stage::Construct).holding(object.clone());
        self.state.thread.continuation.push(construct);
        object
    }

    pub(super) fn class(&self, name: Symbol) -> Result<ClassId, Box<Problem>> {
        self.tree.class_named(name).map_or_else(|| Problem::NoClass(name).into(), Ok)
    }

    fn method(&self, start: ClassId, name: Mention) -> Result<NodeId, Box<Problem>> {
        self.tree
            .find_method(start, name.name)
            .map_or_else(|| Problem::NoMethod(start, name).into(), |(_, it)| Ok(it.function))
    }
}
