//! What rules are written in: a judgment in progress, and the steps that it can make.

use super::arithmetic::Small;
use super::step::Step;
use crate::machine::observers::StepObserver;
use crate::machine::{Action, Captured, Control, Env, Event, Frame, Log, Problem, Stage, Value};
use crate::syntax::{Kind, NodeId};
use std::mem::take;
use std::rc::Rc;

/// The most steps between two pauses.
pub const MAX_FUEL: u64 = 1 << 24;

/// How many rules may wait on the host's stack.
pub const MAX_NESTING: u32 = 96;

pub struct Run<'a, W> {
    pub step: Step<'a>,
    /// The tree's, one load nearer.
    pub kinds: &'a [Kind],
    pub log: &'a Log,
    pub observer: &'a mut W,
    /// Steps until the next pause.
    pub fuel: u64,
    /// How many rules wait on the host's stack. With none, the continuation is complete.
    pub nesting: u32,
    /// The environment that [`Next::TailIn`] stands for.
    pub extended: Env,
    /// Fuel that was set aside to bring a pause forward.
    pub unspent: u64,
    /// Whether the watch has asked for a stop.
    pub is_stopped: bool,
    /// The extra cost at which it stops.
    pub most_cost: u64,
    /// The value that [`Got::Other`] stands for.
    pub other: Value,
    /// What the waiting rules have gathered.
    pub operands: Vec<Value>,
    /// During a pause: the frames that are still to go on the continuation, innermost first.
    pub frames: Vec<Frame>,
    /// During a pause: a continuation that takes the place of all that wait.
    pub reinstated: Option<Rc<Captured>>,
}

/// A judgment in progress. It fits in two registers.
#[derive(Clone, Copy)]
pub struct At<'e> {
    pub env: &'e Env,
    /// Its depth, above its node.
    place: u64,
}

/// A premise's value. It fits in two registers, which a [`Value`] does not.
#[derive(Clone, Copy)]
pub enum Got {
    Int(i64),
    True,
    False,
    /// The run holds it, until the next rule concludes.
    Other,
}

/// How a rule ends: with its value, or with a premise in tail position.
pub enum Next {
    Done(Got),
    Tail(NodeId),
    /// In the run's `extended` environment.
    TailIn(NodeId),
}

/// The control has been set, and each waiting rule must leave its frame.
pub struct Pause;

pub type Flow<T = Next> = Result<T, Pause>;

impl<'e> At<'e> {
    /// From here a derivation is taken to get no deeper, so that no stretch of steps can overflow the depth.
    const DEEPEST: u32 = u32::MAX - MAX_FUEL as u32 - 1;

    #[inline]
    pub fn new(node: NodeId, env: &'e Env, depth: u32) -> At<'e> {
        At { env, place: u64::from(depth.min(At::DEEPEST)) << 32 | u64::from(node.0) }
    }

    #[inline(always)]
    pub fn node(self) -> NodeId {
        NodeId(self.place as u32)
    }

    #[inline(always)]
    pub fn depth(self) -> u32 {
        (self.place >> 32) as u32
    }

    /// One of its premises, in the same environment.
    #[inline(always)]
    pub fn premise(self, node: NodeId) -> At<'e> {
        At { env: self.env, place: (self.place | u64::from(u32::MAX)) + 1 + u64::from(node.0) }
    }

    #[inline(always)]
    pub fn within(self, env: &Env) -> At<'_> {
        At { env, place: self.place }
    }

    #[inline]
    pub fn frame(self, stage: Stage) -> Frame {
        Frame::new(self.node(), stage, self.env.clone(), self.depth())
    }
}

impl From<Small> for Got {
    #[inline(always)]
    fn from(small: Small) -> Got {
        match small {
            Small::Int(n) => Got::Int(n),
            Small::True => Got::True,
            Small::False => Got::False,
        }
    }
}

impl From<bool> for Got {
    #[inline(always)]
    fn from(truth: bool) -> Got {
        if truth { Got::True } else { Got::False }
    }
}

impl<W: StepObserver> Run<'_, W> {
    /// A step that concludes the judgment.
    #[inline(always)]
    pub fn conclude(&mut self, at: At, got: Got, action: Action) -> Flow<Got> {
        match got {
            Got::Int(n) => self.observer.integer(n),
            Got::True | Got::False => self.observer.truth(matches!(got, Got::True)),
            Got::Other => self.observer.value(&self.other),
        }
        self.made(at, action, None, at.env);
        if self.fuel == 0 { Err(self.pause_with(at, got)) } else { Ok(got) }
    }

    /// The same, with any value.
    #[inline]
    pub fn give(&mut self, at: At, value: Value, action: Action) -> Flow {
        let got = self.keep(value);
        self.conclude(at, got, action).map(Next::Done)
    }

    /// A step to the last premise, whose value is the judgment's.
    #[inline(always)]
    pub fn tail(&mut self, at: At, premise: NodeId, action: Action) -> Flow {
        self.made(at, action, Some(premise), at.env);
        Ok(Next::Tail(premise))
    }

    #[inline(always)]
    pub fn tail_in(&mut self, at: At, premise: NodeId, env: Env, action: Action) -> Flow {
        self.made(at, action, Some(premise), &env);
        self.extended = env;
        Ok(Next::TailIn(premise))
    }

    /// The step that enters a rule, and the value of its first premise.
    #[inline(always)]
    pub fn first(&mut self, at: At, premise: NodeId) -> Flow<Got> {
        self.premise(at, premise, Action::Enter, |frame| frame)
    }

    /// A step to a premise, and its value. `shape` turns a fresh frame into the one that waits for it.
    #[inline(always)]
    pub fn premise(&mut self, at: At, node: NodeId, action: Action, shape: impl FnOnce(Frame) -> Frame) -> Flow<Got> {
        self.premise_in(at, node, at.env, action, |_, frame| shape(frame))
    }

    #[inline(always)]
    pub fn premise_in(
        &mut self,
        at: At,
        node: NodeId,
        env: &Env,
        action: Action,
        shape: impl FnOnce(&mut Self, Frame) -> Frame,
    ) -> Flow<Got> {
        self.made(at, action, Some(node), env);
        let got = self.awaited(at.premise(node).within(env));
        if got.is_err() {
            self.leave_shaped(at, shape);
        }
        got
    }

    /// The same as `judgment`, but the commonest premises are too small to be worth its call.
    #[inline(always)]
    fn awaited(&mut self, at: At) -> Flow<Got> {
        if self.fuel == 0 {
            return Err(self.pause_before(at));
        }
        let kind = self.kind(at);
        if let Kind::Name(name) = *kind
            && let Some(found) = self.look_up(at, name)
        {
            return found;
        }
        if let Kind::Int(n) = *kind {
            return self.conclude(at, Got::Int(n), Action::Constant);
        }
        if self.nesting == MAX_NESTING {
            return Err(self.pause_before(at));
        }
        self.nesting += 1;
        let got = match kind {
            &Kind::Binary(operator, left, right) => self.operation(at, operator, left, right),
            Kind::Assign { target, value } => self.assignment(at, target, *value),
            _ => self.judgment(at),
        };
        self.nesting -= 1;
        got
    }

    #[cold]
    #[inline(never)]
    fn leave_shaped(&mut self, at: At, shape: impl FnOnce(&mut Self, Frame) -> Frame) {
        let frame = shape(self, at.frame(Stage::Operand));
        self.leave(frame);
    }

    /// Leaves a rule's frame, during a pause.
    #[inline]
    pub fn leave(&mut self, frame: Frame) {
        if self.nesting == 0 { self.step.state.thread.continuation.push(frame) } else { self.frames.push(frame) }
    }

    /// A step to any control, which belongs to the judgment `next`.
    pub fn step_to(&mut self, at: At, action: Action, next: At, control: Control) -> Pause {
        self.pause(next, control);
        self.made_in_place(Event { node: at.node(), depth: at.depth(), action });
        Pause
    }

    /// The step of a judgment to which no rule applies.
    #[inline(always)]
    pub fn stuck<T>(&mut self, at: At, problem: Problem) -> Flow<T> {
        self.checked(at, problem.into())
    }

    #[inline(always)]
    pub fn checked<T>(&mut self, at: At, result: Result<T, Box<Problem>>) -> Flow<T> {
        result.map_err(|problem| self.fail(at, problem))
    }

    #[cold]
    fn fail(&mut self, at: At, problem: Box<Problem>) -> Pause {
        self.pause(at, Control::Proceed);
        self.fired(at.node(), at.depth(), Err(problem));
        Pause
    }

    #[cold]
    #[inline(never)]
    pub fn pause_before(&mut self, at: At) -> Pause {
        self.pause(at, Control::Eval(at.node()))
    }

    #[cold]
    #[inline(never)]
    pub fn pause_with(&mut self, at: At, got: Got) -> Pause {
        let value = self.value(got);
        self.pause(at, Control::Return(value))
    }

    #[inline(always)]
    fn pause(&mut self, at: At, control: Control) -> Pause {
        let thread = &mut self.step.state.thread;
        if !thread.env.is(at.env) {
            thread.env = at.env.clone();
        }
        // While rules run, the control is a blank that needs no dropping.
        std::mem::forget(std::mem::replace(&mut thread.control, control));
        thread.depth = at.depth();
        Pause
    }

    #[inline(always)]
    pub fn keep(&mut self, value: Value) -> Got {
        match value {
            Value::Int(n) => Got::Int(n),
            Value::Bool(truth) => truth.into(),
            other => self.hold(other),
        }
    }

    /// The same for a value that is no machine integer and no boolean.
    #[inline(always)]
    pub fn hold(&mut self, value: Value) -> Got {
        self.other.set(value);
        Got::Other
    }

    #[inline(always)]
    pub fn value(&mut self, got: Got) -> Value {
        match got {
            Got::Int(n) => Value::Int(n),
            Got::True => Value::Bool(true),
            Got::False => Value::Bool(false),
            Got::Other => take(&mut self.other),
        }
    }
}
