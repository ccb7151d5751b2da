//! One lane of a lockstep.

use crate::debugger::engine::{Engine, Observable};
use crate::machine::{Action, Addr, Event, Log, Machine, Repeat, Stage};
use crate::syntax::NodeId;
use crate::timeline::Limit;

#[derive(Clone)]
pub struct Runner<S: Engine> {
    pub state: S,
    pub steps: u64,
    /// Its event in the last tick, if it moved.
    pub event: Option<S::Event>,
    pub is_over: bool,
    pub cap: Cap,
    /// The proof that it is endless. It rests at the end of that, so that it holds no other lane back.
    pub rest: Option<Repeat>,
    /// Lines printed, and calls since the last of them.
    pub observed: (u64, u64),
    /// Cells from this one on were made since all lanes last moved together, so no other lane has them.
    pub floor: Addr,
    /// The argument that it is evaluating while another lane waits.
    pub pending_argument: Option<PendingArgument>,
    pub pace: Pace,
}

/// The most steps that a lane may make, and the limit that says so.
#[derive(Clone, Copy)]
pub struct Cap {
    pub steps: u64,
    pub limit: Limit,
}

/// Lanes that run freely side by side go from rule step to rule step together.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    Even,
    /// It is at a rule step, and waits for another lane to get to one.
    Ahead,
    /// That wait ended with the last tick.
    CaughtUp,
}

#[derive(Clone, Copy)]
pub struct PendingArgument {
    pub argument: NodeId,
    pub depth: u32,
    /// Whether the argument was delayed, and is evaluated at a use.
    pub is_late: bool,
}

impl<S: Engine> Runner<S> {
    /// Its state and event, if it is the CESK machine and has just moved.
    #[inline]
    pub fn moved(&self) -> Option<(&Machine, Event)> {
        self.state.as_machine().zip(self.event.as_ref().and_then(S::as_machine_event))
    }

    #[inline]
    pub fn advance(&mut self, log: &Log, by_judgment: bool) {
        self.event = self.state.step(log);
        self.steps += 1;
        self.is_over = self.state.is_halted() || self.steps >= self.cap.steps || self.is_resting();
        match self.event.as_ref().and_then(S::observable) {
            Some(Observable::Print) => self.note_lines(1),
            Some(Observable::Call) if !by_judgment && self.has_called_by_name() => self.observed.1 += 1,
            _ => {}
        }
    }

    pub fn note_lines(&mut self, printed: u64) {
        if printed > 0 {
            self.observed = (self.observed.0 + printed, 0);
        }
    }

    /// How many steps it can make before it is over or rests.
    pub fn room(&self) -> u64 {
        let rest = self.rest.map(|repeat| repeat.again).filter(|&again| again >= self.steps);
        if self.is_over { 0 } else { rest.unwrap_or(u64::MAX).min(self.cap.steps).saturating_sub(self.steps) }
    }

    #[inline]
    pub fn is_resting(&self) -> bool {
        self.rest.is_some_and(|repeat| repeat.again == self.steps) && self.steps < self.cap.steps
    }

    /// Only named functions are sure to have a counterpart in a rewritten program. Those that continuation-passing
    /// style adds have no name, or one that starts with `'`.
    fn has_called_by_name(&self) -> bool {
        let Some((machine, Event { action, .. })) = self.moved() else { return true };
        let function = match action {
            Action::Call { function } => Some(function),
            _ => machine.thread().opening().and_then(|body| {
                machine.tree().owners().of_node(body).filter(|&it| machine.tree().function(it).body == body)
            }),
        };
        function.and_then(|it| machine.tree().function_name(it)).is_some_and(|name| !name.starts_with('\''))
    }

    /// Notes the start of an argument, unless it is inside the one noted already.
    pub fn note_argument(&mut self) {
        let Some(thread) = self.state.as_machine().map(Machine::thread) else { return };
        let is_late =
            self.moved().is_some_and(|(_, event)| matches!(event.action, Action::Demand { .. } | Action::Unwrap));
        let is_argument = is_late
            || thread
                .continuation
                .last()
                .is_some_and(|top| top.stage == Stage::Argument && top.depth + 1 == thread.depth);
        if let Some(argument) = thread.opening()
            && is_argument
            && self.pending_argument.is_none_or(|it| thread.depth <= it.depth)
        {
            self.pending_argument = Some(PendingArgument { argument, depth: thread.depth, is_late });
        }
    }
}
