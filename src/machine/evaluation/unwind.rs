//! Throws, `return`, `break`, `continue` and `halt`, which abandon one frame a step.

use super::flow::{At, Flow, Got, Run};
use crate::machine::observers::StepObserver;
use crate::machine::{Action, Control, Event, EventDigest, Frame, Jump, Problem, Stage, Value};
use crate::syntax::{Exit, Kind, NodeId};

impl<W: StepObserver> Run<'_, W> {
    pub fn jump<T>(&mut self, at: At, jump: Jump, action: Action) -> Flow<T> {
        Err(self.step_to(at, action, at, Control::Unwind(jump)))
    }

    /// A throw that nothing would catch is stuck where it is, so that its state can be looked at.
    pub fn throw<T>(&mut self, at: At, value: Value, uncaught: Problem) -> Flow<T> {
        let is_caught = self.step.state.thread.continuation.iter().rev().any(|frame| frame.stage == Stage::Handler);
        if is_caught { self.jump(at, Jump::Throw(value), Action::Jump) } else { self.stuck(at, uncaught) }
    }

    pub fn install_handler(&mut self, at: At, handler: Got, body: NodeId) -> Flow {
        let handler = self.value(handler);
        match handler.closure() {
            None => self.stuck(at, Problem::NotAFunction(handler)),
            Some((function, _)) if self.step.tree.function(function).params.len() != 1 => {
                self.stuck(at, Problem::Arity { function, given: 1 })
            }
            Some(_) => {
                // The frame must be on the continuation, where a throw will look for it.
                self.leave(at.frame(Stage::Handler).holding(handler));
                Err(self.step_to(at, Action::Next, at.premise(body), Control::Eval(body)))
            }
        }
    }

    pub fn unwind(&mut self, jump: Jump) {
        let thread = &mut self.step.state.thread;
        let Some(frame) = thread.continuation.pop() else {
            thread.control = Control::Return(Value::Unit);
            return self.made_in_place(Event { node: self.step.tree.root, depth: 0, action: Action::Land });
        };
        if let Jump::Retreat(retreat) = &jump {
            let (node, depth) = (frame.node, frame.depth);
            let fired = self.step.resume_after_retreat(frame, retreat);
            return self.fired(node, depth, fired);
        }
        self.take_up(frame, |run, at, frame| run.land(at, frame, jump));
    }

    /// Stops at a frame that the jump is for, and abandons any other.
    fn land(&mut self, at: At, frame: Frame, jump: Jump) -> Flow {
        match (jump, frame.stage, &self.step.tree[at.node()], frame.index) {
            (Jump::Throw(thrown), Stage::Handler, ..) => self.catch(at, &frame.held, thrown),
            (Jump::Return(result), Stage::Boundary, ..) => self.give(at, result, Action::Land),
            (Jump::Exit(Exit::Break), Stage::Operand, Kind::While { .. }, 1) => {
                self.give_yield(at, self.step.facts.yields.loops, Action::Land)
            }
            (Jump::Exit(Exit::Continue), Stage::Operand, &Kind::While { step, .. }, 1) => {
                self.next_lap(at, step, Action::Land)
            }
            (jump, ..) => self.jump(at, jump, Action::Abandon),
        }
    }

    fn catch(&mut self, at: At, handler: &Value, thrown: Value) -> Flow {
        let Some((node, captured)) = handler.closure() else {
            unreachable!("handlers are checked when they are installed")
        };
        let (function, (env, id)) = (self.step.tree.function(node), self.step.open_scope(at.env, captured));
        let env = self.step.bind_parameter(env, id, function.params[0], thrown);
        self.step.state.counters.event_digest.event(EventDigest::CALL, at.node());
        self.tail_in(at, function.body, env, Action::Catch)
    }
}
