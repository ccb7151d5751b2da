//! What happens when a rule fails: its effects are undone, and the next rule is tried.
//!
//! A premise that gets stuck makes its rule fail too. The run retreats to the nearest judgment that has another rule
//! which could apply. If there is none it stays stuck where it is, so that its state can be looked at.

use super::{Next, Pursuit, Tried};
use crate::lang::extend::Rulebook;
use crate::machine::evaluation::step::{Fired, Step};
use crate::machine::state::State;
use crate::machine::state::env::Spares;
use crate::machine::state::evaluations::Answer;
use crate::machine::{Attempt, Control, Env, FailedRule, Frame, Jump, Problem, Retreat, Setback};
use crate::syntax::NodeId;
use std::mem::take;
use std::rc::Rc;

impl<'s> Step<'s> {
    /// Abandons the frames of a run that has just got stuck, down to one that has another rule to try, if one has.
    pub(in crate::machine) fn retreat(&mut self, book: &'s Rulebook) {
        let Control::Stuck(fault) = self.state.thread.control.clone() else { return };
        let frames = &self.state.thread.continuation;
        let has_recourse =
            |frame: &Frame| frame.attempt().is_some_and(|it| self.has_recourse(book, frame.node, &frame.env, it));
        let abandoned =
            if fault.problem.ends_every_thread() { None } else { frames.iter().rev().position(has_recourse) };
        let Some(abandoned) = abandoned else { return };
        let cause = self.state.cause_of(&fault).cloned().unwrap_or_else(|| {
            let mut stuck = self.state.starting_on(fault.node);
            stuck.thread.control = Control::Stuck(fault.clone());
            stuck.thread.depth = self.state.thread.depth;
            Rc::new(stuck)
        });
        for _ in 0..abandoned {
            self.state.thread.continuation.pop();
        }
        self.state.thread.control = Control::Unwind(Jump::Retreat(Rc::new(Retreat { fault, cause })));
    }

    pub(in crate::machine) fn resume_after_retreat(&mut self, frame: Frame, retreat: &Retreat) -> Fired {
        self.resume_with(frame, Some(Answer::Stuck(Some(retreat.cause.clone()))))
    }

    /// Whether a later rule could apply, should the premise that a judgment waits for get stuck. The later rules are
    /// tried on a copy, until one of them concludes or needs a new evaluation.
    pub(super) fn has_recourse(&self, book: &'s Rulebook, node: NodeId, env: &Env, attempt: &Attempt) -> bool {
        if self.candidates(book, &attempt.subject).is_none_or(|it| attempt.candidate + 1 >= it.rules.len()) {
            return false;
        }
        let mut state = self.state.starting_on(node);
        state.thread.env = env.clone();
        let mut step = Step { state: &mut state, spares: Spares::default(), ..*self };
        let mut attempt = attempt.clone();
        let mut trial = Pursuit::new(&mut step, book, &mut attempt, node);
        let mut next = trial.go_on(Some(Answer::Stuck(None)));
        while let Ok(Next::Checked) = next {
            trial.attempt.premise += 1;
            next = trial.go_on(None);
        }
        !next.is_err_and(|problem| matches!(*problem, Problem::NoRule))
    }
}

impl Pursuit<'_, '_> {
    /// Makes the rule fail, because its premise is stuck.
    pub(super) fn blame(&mut self, cause: Option<Rc<State>>) -> Tried<()> {
        let depth = |cause: &Option<Rc<State>>| cause.as_ref().map(|state| state.thread.depth);
        if depth(&cause) > depth(&self.attempt.cause) {
            self.attempt.cause = cause;
        }
        Setback::Stuck.into()
    }

    pub(super) fn give_up(&mut self, setback: Setback) {
        let Attempt { rule, premise, meanings, failures, step, .. } = &mut *self.attempt;
        failures.push(FailedRule { rule: *rule, premise: *premise, meanings: take(meanings), setback });
        (step.read, step.binding) = (None, None);
    }

    /// Turns to the next rule, in the memory that the judgment started in. Returns whether there is one.
    pub(super) fn start_over(&mut self) -> bool {
        if self.has_later_candidate() {
            self.revert_to(self.attempt.start.clone());
        }
        self.find_rule(self.attempt.candidate + 1)
    }
}
