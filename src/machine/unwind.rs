//! Throws, `return`, `break`, `continue` and `halt`, which abandon one frame a step.

use super::resume::yielded;
use super::*;
use crate::syntax::Kind;

impl Step<'_> {
    pub(super) fn jump(&mut self, jump: Jump) -> Fired {
        self.state.thread.control = Control::Unwind(jump);
        Ok(Action::Jump)
    }

    /// A throw that nothing would catch is stuck where it is, so that its state can be looked at.
    pub(super) fn throw(&mut self, value: Value, uncaught: Problem) -> Fired {
        let is_caught = self.state.thread.continuation.iter().rev().any(|frame| frame.stage == Stage::Handler);
        if is_caught { self.jump(Jump::Throw(value)) } else { uncaught.into() }
    }

    pub(super) fn install_handler(&mut self, frame: Frame, body: NodeId, handler: Value) -> Fired {
        match handler.closure() {
            None => Problem::NotAFunction(handler).into(),
            Some((function, _)) if self.tree.function(function).params.len() != 1 => {
                Problem::Arity { function, given: 1 }.into()
            }
            Some(_) => self.premise(Frame { stage: Stage::Handler, ..frame }.holding(handler), body, Action::Next),
        }
    }

    pub(super) fn unwind(&mut self, jump: Jump) -> Fired {
        if self.state.thread.continuation.is_empty() {
            return self.conclude(Value::Unit, Action::Land);
        }
        let frame = self.pop();
        let in_loop =
            frame.stage == Stage::Operand && frame.index == 1 && matches!(self.tree[frame.node], Kind::While { .. });
        match (jump, frame.stage) {
            (Jump::Throw(thrown), Stage::Handler) => self.catch(frame, thrown),
            (Jump::Return(result), Stage::Boundary) => self.conclude(result, Action::Land),
            (Jump::Exit(Exit::Break), _) if in_loop => {
                self.conclude(yielded(self.facts.yields.loops, Value::Unit), Action::Land)
            }
            (Jump::Exit(Exit::Continue), _) if in_loop => self.next_lap(frame, Action::Land),
            (jump, _) => self.jump(jump).map(|_| Action::Abandon),
        }
    }

    fn catch(&mut self, frame: Frame, thrown: Value) -> Fired {
        let Some((function, _)) = frame.held.closure() else {
            unreachable!("handlers are checked when they are installed")
        };
        let (id, handler) = (self.open_scope(&frame.held), self.tree.function(function));
        self.bind_parameter(id, handler.params[0], thrown);
        self.state.counters.ledger.event(Ledger::CALL, frame.node);
        self.tail(handler.body, Action::Catch)
    }
}
