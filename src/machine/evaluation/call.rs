//! The rule for a call, up to its last argument. `apply.rs` has the step into the body. These two are the only place
//! where scope, parameter passing and dispatch are decided.

use super::flow::{At, Flow, Got, Run};
use super::gather::Gathering;
use super::step::Step;
use crate::lang::Facts;
use crate::machine::observers::StepObserver;
use crate::machine::state::env::cell_of;
use crate::machine::state::value::Defaulted;
use crate::machine::{Action, Env, EnvId, EventDigest, Frame, Problem, Slot, Sort, Stage, Value};
use crate::syntax::{
    BinderId, Call, Callee, ClassId, Dispatch, Function, Kind, Mention, NodeId, Pass, Semantics, Symbol, Tree,
};
use std::rc::Rc;

/// How one argument is passed. The modes that need a variable fall back to `Value` without one.
#[derive(Clone, Copy)]
pub enum Passing {
    Value,
    Shared(Mention),
    CopiedBack(Mention),
    Delayed(Pass),
}

impl Passing {
    #[inline(always)]
    pub fn of(
        tree: &Tree,
        facts: &Facts,
        semantics: Semantics,
        call: &Call,
        param: BinderId,
        argument: NodeId,
    ) -> Passing {
        let mode = if is_by_reference(call) { Pass::Reference } else { tree[param].mode.unwrap_or(semantics.pass) };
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

#[inline(always)]
fn is_by_reference(call: &Call) -> bool {
    call.shares || matches!(call.callee, Callee::Procedure { by_reference: true, .. })
}

/// A closure that is being called.
pub struct Callable<'t> {
    pub node: NodeId,
    pub function: &'t Function,
    pub captured: Env,
    /// The closure, if it has a default argument.
    pub defaulted: Option<Rc<Defaulted>>,
    /// Set if the call is sure to pass every argument by value, as most are.
    pub is_by_value: bool,
}

impl Callable<'_> {
    fn value(&self) -> Value {
        self.defaulted.clone().map_or_else(|| Value::Closure(self.node, self.captured.clone()), Value::Defaulted)
    }

    #[inline(always)]
    pub fn check_arity(&self, call: &Call) -> Result<(), Box<Problem>> {
        let given = call.args.len();
        match self.function.params.len() == given || (given == 0 && self.defaulted.is_some()) {
            true => Ok(()),
            false => Problem::Arity { function: self.node, given }.into(),
        }
    }
}

impl<'a, W: StepObserver> Run<'a, W> {
    #[inline(never)]
    pub fn call(&mut self, at: At, call: &Call) -> Flow {
        let Some(operand) = call.callee.operand() else {
            let (function, captured) = self.checked(at, self.step.named_callee(at.env, call))?;
            let callable = self.step.callable(call, function, captured);
            self.checked(at, callable.check_arity(call))?;
            return self.arguments(at, call, &callable, self.gathering(), Action::Enter);
        };
        if self.step.has_receiver_last(call) {
            return self.call_other(at, call, Value::Unit, self.gathering());
        }
        let got = self.first(at, operand)?;
        self.callee(at, call, got)
    }

    #[inline(never)]
    pub fn resume_callee(&mut self, at: At, call: &Call, frame: Frame, got: Got) -> Flow {
        if self.step.has_receiver_last(call) {
            return self.send_last(at, call, self.gathering_after(frame.stock), got);
        }
        self.callee(at, call, got)
    }

    pub fn argument(&mut self, at: At, frame: Frame, got: Got) -> Flow {
        let Kind::Call(call) = self.kind(at) else { unreachable!("only calls have arguments") };
        let gathering = self.regather(frame.stock, frame.index as usize, got);
        match self.step.callable_of(call, &frame.held) {
            Some(callable) => self.arguments_apart(at, call, &callable, gathering),
            None => self.call_other(at, call, frame.held, gathering),
        }
    }

    #[inline(never)]
    fn arguments_apart(&mut self, at: At, call: &Call, callable: &Callable, gathering: Gathering) -> Flow {
        self.arguments(at, call, callable, gathering, Action::Next)
    }

    /// The callee, or a message's receiver, has its value.
    #[inline(always)]
    fn callee(&mut self, at: At, call: &Call, got: Got) -> Flow {
        let gathering = self.gathering();
        let (function, captured) = match (call.callee, got, &mut self.other) {
            (Callee::Send { .. }, ..) => (self.dispatch(at, call, got)?, Env::default()),
            (_, Got::Other, Value::Closure(function, captured)) => {
                let parts = (*function, std::mem::take(captured));
                // With its environment gone, there is nothing to drop.
                std::mem::forget(self.other.take());
                parts
            }
            _ => return self.unusual_callee(at, call, got),
        };
        if let (Callee::Expr(_), &[argument]) = (call.callee, &call.args[..])
            && let Function { params, body, group: None, returns_early: false, .. } = self.step.tree.function(function)
            && let &[param] = &params[..]
            && self.step.is_by_value(call)
        {
            // One argument, by value, has nothing to be gathered with.
            let waiting =
                |frame: Frame| frame.staged(Stage::Argument).holding(Value::Closure(function, captured.clone()));
            let got = self.premise(at, argument, Action::Next, waiting)?;
            let (env, id) = self.step.open_scope(at.env, &captured);
            let env = self.bind_got(env, id, param, got);
            self.step.state.counters.event_digest.event(EventDigest::CALL, at.node());
            return self.tail_in(at, *body, env, Action::Call { function });
        }
        let callable = self.step.callable(call, function, captured);
        self.check_early(at, call, &callable)?;
        self.arguments(at, call, &callable, gathering, Action::Next)
    }

    #[inline(always)]
    fn bind_got(&mut self, env: Env, id: EnvId, param: BinderId, got: Got) -> Env {
        if let Got::Int(n) = got {
            return self.step.bind_parameter(env, id, param, Value::Int(n));
        }
        let value = self.value(got);
        self.step.bind_parameter(env, id, param, value)
    }

    #[inline(always)]
    fn check_early(&mut self, at: At, call: &Call, callable: &Callable) -> Flow<()> {
        if self.step.facts.checks_callee_last { Ok(()) } else { self.checked(at, callable.check_arity(call)) }
    }

    /// Gathers a message's receiver, and returns the method that the message finds.
    #[inline(never)]
    fn dispatch(&mut self, at: At, call: &Call, receiver: Got) -> Flow<NodeId> {
        let Callee::Send { method, within, .. } = call.callee else { unreachable!("only a message has a receiver") };
        let (Got::Other, &Value::Object(object)) = (receiver, &self.other) else {
            let receiver = self.value(receiver);
            return self.checked(at, Problem::mismatch(Sort::Object, &receiver));
        };
        let start = match self.step.semantics.dispatch {
            Dispatch::Static => within.unwrap_or(object.class),
            Dispatch::Dynamic => object.class,
        };
        let start = self.step.tree.private_receiver(call.class, object.class, method.name).unwrap_or(start);
        self.operands.push(Value::Object(object));
        self.checked(at, self.step.method(start, method))
    }

    /// Evaluates the arguments that are left and that need it, and makes the call. `action` is the next step's.
    #[inline(always)]
    fn arguments(
        &mut self,
        at: At,
        call: &Call,
        callable: &Callable,
        mut gathering: Gathering,
        mut action: Action,
    ) -> Flow {
        for (index, &argument) in (gathering.next..).zip(&call.args[gathering.next..]) {
            if !callable.is_by_value && !self.is_evaluated(at, call, callable.function, index)? {
                continue;
            }
            let waiting = move |frame: Frame| frame.staged(Stage::Argument).at(index).holding(callable.value());
            let got = self.premise_after(at, &mut gathering, argument, action, waiting)?;
            self.push_operand(got);
            action = Action::Next;
        }
        let start = self.gathered(gathering);
        self.apply(at, call, callable, start)
    }

    /// Whether an argument is evaluated before the call. One whose cell is shared must have a cell.
    #[inline(always)]
    fn is_evaluated(&mut self, at: At, call: &Call, function: &Function, index: usize) -> Flow<bool> {
        let Some(&param) = function.params.get(index) else { return Ok(true) };
        match self.step.passing(call, param, call.args[index]) {
            Passing::Value | Passing::CopiedBack(_) => Ok(true),
            Passing::Shared(variable) => self.checked(at, cell_of(at.env, variable)).map(|_| false),
            Passing::Delayed(_) => Ok(false),
        }
    }

    #[inline(never)]
    fn unusual_callee(&mut self, at: At, call: &Call, callee: Got) -> Flow {
        let callee = self.value(callee);
        if let Some(callable) = self.step.callable_of(call, &callee) {
            self.check_early(at, call, &callable)?;
            return self.arguments_apart(at, call, &callable, self.gathering());
        }
        if !self.step.facts.checks_callee_last && callee.constructor().is_none() {
            return self.stuck(at, Problem::NotAFunction(callee));
        }
        self.call_other(at, call, callee, self.gathering())
    }

    /// A call whose arguments are evaluated without a closure to say how: that of a continuation or a constructor,
    /// or a message whose receiver comes last.
    #[inline(never)]
    fn call_other(&mut self, at: At, call: &Call, callee: Value, mut gathering: Gathering) -> Flow {
        let has_receiver_last = self.step.has_receiver_last(call);
        let action = |index| if has_receiver_last { Action::to_premise(index) } else { Action::Next };
        for (index, &argument) in call.args.iter().enumerate().skip(gathering.next) {
            let waiting = |frame: Frame| frame.staged(Stage::Argument).at(index).holding(callee.clone());
            let got = self.premise_after(at, &mut gathering, argument, action(index), waiting)?;
            self.push_operand(got);
        }
        if let (true, Some(receiver)) = (has_receiver_last, call.callee.operand()) {
            // Its index puts it after the arguments in the order of premises.
            let count = call.args.len();
            let got = self.premise_after(at, &mut gathering, receiver, action(count), |frame| frame.at(count + 1))?;
            return self.send_last(at, call, gathering, got);
        }
        let start = self.gathered(gathering);
        self.apply_other(at, callee, start)
    }

    #[inline(never)]
    fn send_last(&mut self, at: At, call: &Call, gathering: Gathering, receiver: Got) -> Flow {
        let (method, start) = (self.dispatch(at, call, receiver)?, self.gathered(gathering));
        self.apply(at, call, &self.step.callable(call, method, Env::default()), start)
    }
}

impl<'a> Step<'a> {
    #[inline(always)]
    fn callable(&self, call: &Call, node: NodeId, captured: Env) -> Callable<'a> {
        let function = self.tree.function(node);
        Callable { node, function, captured, defaulted: None, is_by_value: self.is_by_value(call) }
    }

    #[inline(always)]
    fn is_by_value(&self, call: &Call) -> bool {
        self.semantics.pass == Pass::Value && !self.tree.has_modes() && !is_by_reference(call)
    }

    fn callable_of(&self, call: &Call, value: &Value) -> Option<Callable<'a>> {
        let (function, captured) = value.closure()?;
        let defaulted = if let Value::Defaulted(closure) = value { Some(closure.clone()) } else { None };
        Some(Callable { defaulted, ..self.callable(call, function, captured.clone()) })
    }

    /// The function and the environment of a callee that is no expression.
    #[inline(always)]
    fn named_callee(&self, env: &Env, call: &Call) -> Result<(NodeId, Env), Box<Problem>> {
        Ok(match call.callee {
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
        })
    }

    #[inline]
    pub fn has_receiver_last(&self, call: &Call) -> bool {
        self.facts.receiver_comes_last && matches!(call.callee, Callee::Send { .. })
    }

    #[inline(always)]
    pub fn passing(&self, call: &Call, param: BinderId, argument: NodeId) -> Passing {
        Passing::of(self.tree, self.facts, self.semantics, call, param, argument)
    }

    pub fn class(&self, name: Symbol) -> Result<ClassId, Box<Problem>> {
        self.tree.class_named(name).map_or_else(|| Problem::NoClass(name).into(), Ok)
    }

    fn method(&self, start: ClassId, name: Mention) -> Result<NodeId, Box<Problem>> {
        self.tree
            .find_method(start, name.name)
            .map_or_else(|| Problem::NoMethod(start, name).into(), |(_, it)| Ok(it.function))
    }
}
