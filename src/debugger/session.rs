//! One or more lanes on a subject, with everything that the user has set in them.

use super::job::{Arrival, Errand, Grain, Job, Question, Underway};
use super::pin::Pin;
use super::query::{Answer, Query};
use super::{Breakpoint, Lane, Note, QueryError};
use crate::machine::Machine;
use crate::timeline::{Budget, Limits, Status};

/// What every subject can do is here and in `motion.rs`. What only one can do is on its own `Session<S>`.
pub struct Session<S: ?Sized> {
    pub lanes: Vec<Box<dyn Lane>>,
    /// The lane that single-lane motions and selections act on.
    pub focus: usize,
    /// Whether the lanes move together.
    pub(super) locked: bool,
    pub grain: Grain,
    pub budget: Budget,
    /// How much further one key lets a run go.
    pub(super) allowance: Limits,
    pub breakpoints: Vec<Breakpoint>,
    /// In the order of their steps, as those were when each was set.
    pub notes: Vec<Note>,
    /// The index of the note that the motion is going to.
    pub(super) note_due: Option<usize>,
    /// The lanes and steps that jumps have left.
    pub(super) returns: Vec<(usize, u64)>,
    /// The steps from which and to which the latest motions to a next line went, so that going back retraces them.
    pub(super) line_trail: Vec<(u64, u64)>,
    pub pins: Vec<Pin>,
    pub(super) underway: Option<Underway>,
    pub arrival: Option<Arrival>,
    /// Something to say about the last motion.
    pub notice: Option<String>,
    pub subject: S,
}

impl<S> Session<S> {
    pub(super) fn new(subject: S, lanes: Vec<Box<dyn Lane>>, budget: &Budget) -> Session<S> {
        Session {
            lanes,
            focus: 0,
            locked: true,
            grain: Grain::Rule,
            budget: budget.clone(),
            allowance: budget.limits(),
            breakpoints: vec![],
            notes: vec![],
            note_due: None,
            returns: vec![],
            line_trail: vec![],
            pins: vec![],
            underway: None,
            arrival: None,
            notice: None,
            subject,
        }
    }
}

impl<S: ?Sized> Session<S> {
    pub fn lane(&self) -> &dyn Lane {
        self.lanes[self.focus].as_ref()
    }

    pub fn position(&self) -> u64 {
        self.lane().cursor().position()
    }

    pub fn machine(&self) -> Option<&Machine> {
        self.lane().machine_moment().map(|moment| &moment.state)
    }

    pub fn say(&mut self, notice: impl Into<String>) {
        self.notice = Some(notice.into());
    }

    pub fn is_locked(&self) -> bool {
        self.locked
    }

    /// Lets the focused lane move alone, from where it is.
    pub fn unlock(&mut self) {
        self.locked = false;
    }

    /// The step of each lane if they are unlocked, and otherwise nothing.
    pub(super) fn unlocked_steps(&self) -> Vec<u64> {
        if self.locked || self.lanes.len() == 1 {
            return vec![];
        }
        self.lanes.iter().map(|lane| lane.cursor().position()).collect()
    }

    /// Unlocks the lanes at these steps, if there is one for each. The focused lane is left to a motion.
    pub(super) fn unlock_at(&mut self, steps: &[u64]) {
        if steps.len() != self.lanes.len() {
            return;
        }
        self.unlock();
        for (_, (lane, &step)) in self.lanes.iter_mut().zip(steps).enumerate().filter(|it| it.0 != self.focus) {
            // A lane that is stopped on the way stays as far as it got.
            let _ = lane.cursor_mut().record_to(step);
            lane.seek(step);
        }
    }

    pub(super) fn begin(&mut self, job: Job) {
        self.underway = Some(Underway { job, repeat: None, errand: None, wants_input: false });
        (self.notice, self.arrival, self.note_due) = (None, None, None);
    }

    pub(super) fn set_errand(&mut self, errand: Errand) {
        if let Some(underway) = &mut self.underway {
            underway.errand = Some(errand);
        }
    }

    pub fn cancel(&mut self) {
        (self.underway, self.arrival, self.note_due) = (None, None, None);
    }

    /// The question that waits for its answer.
    pub fn question(&self) -> Option<&Question> {
        if let Some(Arrival::Question(question)) = &self.arrival { Some(question) } else { None }
    }

    /// Whether the state would give away the answer to that question.
    pub fn is_veiled(&self) -> bool {
        self.question().is_some_and(|question| question.veils)
    }

    pub fn is_moving(&self) -> bool {
        self.underway.as_ref().is_some_and(|it| !it.wants_input)
    }

    /// Whether the motion is held up for want of a number to read.
    pub fn wants_input(&self) -> bool {
        self.underway.as_ref().is_some_and(|it| it.wants_input)
    }

    /// Whether some lane has stopped for want of one.
    pub fn is_waiting(&self) -> bool {
        self.lanes.iter().any(|lane| lane.cursor().status() == Status::Waiting)
    }

    /// Evaluates an expression or a path in the chosen call, on a copy of the state.
    pub fn evaluate(&self, text: &str) -> Result<Answer, QueryError> {
        let machine = self.lane().in_chosen_call().ok_or(QueryError::NoEnvironment)?;
        Query::new(text, &machine.program)?.answer(&machine, Machine::PROBE_STEPS)
    }
}
