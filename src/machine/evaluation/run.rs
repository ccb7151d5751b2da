//! How the rules are run: any number of steps at a time, one included.
//!
//! A rule asks for a premise's value as a big-step interpreter would, by a call, and says which step it makes with
//! each [`premise`](Run::premise), [`tail`](Run::tail) and [`conclude`](Run::conclude). While it waits, its frame is on
//! the host's stack. When the steps are used up, or that stack is deep, the machine *pauses*: the rule that is running
//! sets the control, and each waiting rule leaves a [`Frame`] as the [`Pause`] passes through it. `resume.rs` leads
//! from such a frame back into the middle of the same rule. So a state is the same however the steps to it were grouped.

use super::flow::{At, Flow, Got, MAX_FUEL, Next, Pause, Run};
use super::step::{Fired, Step};
use crate::machine::observers::StepObserver;
use crate::machine::{Action, Control, Env, Event, Frame, Log, Mark, Value};
use crate::syntax::{Kind, NodeId};
use std::mem::{replace, take};

impl<'a, W: StepObserver> Run<'a, W> {
    #[inline]
    pub fn new(step: Step<'a>, log: &'a Log, observer: &'a mut W) -> Run<'a, W> {
        Run {
            kinds: step.tree.kinds(),
            step,
            nesting: 0,
            extended: Env::default(),
            log,
            observer,
            fuel: 0,
            unspent: 0,
            is_stopped: false,
            most_cost: u64::MAX,
            other: Value::Unit,
            operands: Vec::new(),
            frames: Vec::new(),
            reinstated: None,
        }
    }

    /// Makes up to `budget` steps, and returns how many. Costly steps end it early, and so may the watch.
    pub fn advance(&mut self, budget: u64) -> u64 {
        self.most_cost = self.step.state.counters.extra_cost.saturating_add(budget);
        let mut made = 0;
        while made < budget && !self.is_stopped && !self.has_cost_too_much() && self.step.can_move(self.log) {
            let allowed = if self.step.looks_between_steps() { 1 } else { (budget - made).min(MAX_FUEL) };
            self.fuel = allowed;
            self.take_turn();
            made += allowed - self.fuel - take(&mut self.unspent);
            self.observer.mark(self.step.state.mark());
        }
        made
    }

    /// The same as `advance(1)`.
    #[inline(always)]
    pub fn step(&mut self) {
        if self.step.can_move(self.log) {
            self.fuel = 1;
            self.take_turn();
        }
    }

    #[inline(always)]
    fn take_turn(&mut self) {
        let switched = if self.step.state.crowd.is_some() { self.step.schedule(self.log) } else { None };
        match switched {
            Some(event) => self.made_in_place(event),
            None => self.go_on(),
        }
    }

    /// Makes one step of the running thread, whoever's turn it is.
    pub fn transition(&mut self) {
        self.fuel = 1;
        self.go_on();
    }

    /// Goes on from the state, until a pause or until a value is due to a frame of the continuation.
    #[inline(never)]
    fn go_on(&mut self) {
        self.step.state.counters.ruled_steps += u64::from(self.step.book.is_some());
        let thread = &mut self.step.state.thread;
        let depth = thread.depth;
        match replace(&mut thread.control, Control::Proceed) {
            Control::Eval(node) | Control::Within(node) => {
                if let Some(fired) = self.step.enter_by_rule(node) {
                    return self.fired(node, depth, fired);
                }
                let env = self.step.state.thread.env.clone();
                self.begin(depth);
                let _ = self.judgment(At::new(node, &env, depth));
            }
            Control::Force(node, value) => self.force(node, depth, value),
            Control::Return(value) => self.resume(Some(value)),
            Control::Proceed => self.resume(None),
            Control::Unwind(jump) => self.unwind(jump),
            Control::Stuck(_) => unreachable!("a stuck thread is never scheduled"),
        }
        if !self.frames.is_empty() || self.reinstated.is_some() {
            self.complete_continuation();
        }
    }

    #[inline(never)]
    fn complete_continuation(&mut self) {
        let continuation = &mut self.step.state.thread.continuation;
        self.frames.drain(..).rev().for_each(|frame| continuation.push(frame));
        if let Some(reinstated) = self.reinstated.take() {
            *continuation = reinstated.frames.clone();
        }
    }

    /// No state between here and the next pause has a lower mark than the close of this judgment's premises.
    #[inline]
    fn begin(&mut self, depth: u32) {
        if self.fuel > 1 {
            self.observer.mark(Some(Mark::close(self.step.state.thread.id, depth.saturating_add(1))));
        }
    }

    /// Takes up the rule of a frame that has left the continuation, and then its tail premises.
    #[inline(always)]
    pub fn take_up(&mut self, mut frame: Frame, rest: impl FnOnce(&mut Self, At, Frame) -> Flow) {
        let env = take(&mut frame.env);
        let at = At::new(frame.node, &env, frame.depth);
        self.begin(at.depth());
        let _ = match rest(self, at, frame) {
            Ok(Next::Done(got)) => Err(self.pause_with(at, got)),
            Ok(Next::Tail(node)) => self.judgment(at.premise(node)),
            Ok(Next::TailIn(node)) => {
                let extended = take(&mut self.extended);
                self.judgment(at.premise(node).within(&extended))
            }
            Err(Pause) => Err(Pause),
        };
    }

    /// Evaluates a judgment and its tail premises.
    #[inline(never)]
    pub fn judgment(&mut self, start: At) -> Flow<Got> {
        let (mut at, mut extended) = (start, Env::default());
        let got = loop {
            if self.fuel == 0 {
                break Err(self.pause_before(at));
            }
            at = match self.enter(at) {
                Ok(Next::Tail(premise)) => at.premise(premise),
                Ok(Next::TailIn(premise)) => {
                    let next = at.premise(premise).within(start.env);
                    self.step.spares.recycle(replace(&mut extended, take(&mut self.extended)));
                    next.within(&extended)
                }
                Ok(Next::Done(got)) if self.nesting == 0 => break Err(self.pause_with(at, got)),
                Ok(Next::Done(got)) => break Ok(got),
                Err(Pause) => break Err(Pause),
            };
        };
        self.step.spares.recycle(extended);
        got
    }

    #[inline(always)]
    pub fn kind(&self, at: At) -> &'a Kind {
        &self.kinds[at.node().0 as usize]
    }

    /// Counts a step. `starts` is the expression that is in control after it, and `env` the environment then.
    #[inline(always)]
    pub fn made(&mut self, at: At, action: Action, starts: Option<NodeId>, env: &Env) {
        let event = Event { node: at.node(), depth: at.depth(), action };
        if self.observer.step(event, starts) && (self.observer.conditions().is_empty() || !self.refutes_all(env)) {
            self.stop_at(event);
        }
        self.fuel -= 1;
    }

    #[inline(never)]
    fn refutes_all(&mut self, env: &Env) -> bool {
        self.observer.conditions().iter().all(|condition| self.step.refutes(condition, env, self.log))
    }

    #[inline(always)]
    fn stop_at(&mut self, event: Event) {
        self.observer.stop_at(event);
        self.is_stopped = true;
        self.pause_after_this_step();
    }

    #[inline(always)]
    pub fn pause_after_this_step(&mut self) {
        self.unspent += replace(&mut self.fuel, 1) - 1;
    }

    #[inline]
    fn has_cost_too_much(&self) -> bool {
        self.step.state.counters.extra_cost >= self.most_cost
    }

    /// For a step that may have been costly.
    pub fn mind_cost(&mut self) {
        if self.has_cost_too_much() {
            self.pause_after_this_step();
        }
    }

    /// Counts a step that has set the state itself.
    pub fn made_in_place(&mut self, event: Event) {
        let state = &*self.step.state;
        if let (Action::Rule(..), Some(attempt)) = (event.action, state.attempt()) {
            attempt.step.written.iter().for_each(|&cell| self.observer.write(cell, &state.store));
        }
        state.thread.value().into_iter().for_each(|value| self.observer.value(value));
        if self.observer.step(event, state.thread.opening()) {
            self.stop_at(event);
        }
        self.fuel -= 1;
    }

    pub fn fired(&mut self, node: NodeId, depth: u32, fired: Fired) {
        if fired.is_err() && self.step.book.is_some() {
            // A rule that is left to try is looked for in the continuation.
            self.complete_continuation();
        }
        let action = fired.unwrap_or_else(|problem| self.step.fail(node, *problem));
        self.made_in_place(Event { node, depth, action });
    }
}
