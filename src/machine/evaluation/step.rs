//! What one step works with: the state that it changes, and the program and the modes that it consults.

use crate::lang::Facts;
use crate::lang::extend::Rulebook;
use crate::machine::state::State;
use crate::machine::state::env::Spares;
use crate::machine::{Action, Control, Fault, Log, Problem};
use crate::syntax::{NodeId, Semantics, Tree};
use std::rc::Rc;

/// The state, and all that a step may consult.
pub struct Step<'a> {
    /// The rules that are data, if there are any.
    pub book: Option<&'a Rulebook>,
    pub tree: &'a Tree,
    pub facts: &'a Facts,
    pub semantics: Semantics,
    pub state: &'a mut State,
    pub spares: Spares,
}

/// What a step by a file's rules did, or why none applies.
pub type Fired = Result<Action, Box<Problem>>;

impl Step<'_> {
    #[inline(always)]
    pub fn can_move(&self, log: &Log) -> bool {
        self.state.result(self.facts).is_none()
            && self.state.fault(self.facts).is_none()
            && !self.state.is_waiting(self.tree, log)
    }

    /// Whether something may come between any two steps: another thread's turn, a file's rule, or `⇓`.
    #[inline]
    pub fn looks_between_steps(&self) -> bool {
        self.state.crowd.is_some() || self.book.is_some() || self.thunks_are_values()
    }

    #[cold]
    pub fn fail(&mut self, node: NodeId, problem: Problem) -> Action {
        self.state.thread.control = Control::Stuck(Rc::new(Fault { node, problem }));
        if let Some(book) = self.book {
            self.retreat(book);
        }
        Action::Stuck
    }
}
