//! One or more lanes on a subject, with everything that the user has set in them.

use super::job::{Arrival, Grain, Job, Question, Underway};
use super::{Breakpoint, Lane, Note, QueryError};
use crate::lang::Program;
use crate::machine::Machine;
use crate::timeline::{Budget, Limits, Status};
use crate::view::{Notation, Outcome, Shown};
use std::rc::Rc;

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
    /// In the order of their steps.
    pub notes: Vec<Note>,
    /// The index of the note that the motion is going to.
    pub(super) note_due: Option<usize>,
    /// The lanes and steps that jumps have left.
    pub(super) returns: Vec<(usize, u64)>,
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
        self.underway = Some(Underway { job, repeat: None, seeks_origin_from: None, wants_input: false });
        (self.notice, self.arrival, self.note_due) = (None, None, None);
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

    /// Evaluates an expression here, on a copy of the state.
    pub fn evaluate(&self, text: &str) -> Result<(Machine, String), QueryError> {
        let machine = self.machine().ok_or(QueryError::NoEnvironment)?;
        let mut program = Program::clone(&machine.program);
        let node = program.add_expression(text).map_err(QueryError::Failed)?;
        let probe = machine.probe(Rc::new(program), node, Machine::PROBE_STEPS);
        if let Some(value) = probe.result() {
            return Ok((probe.clone(), Notation::new(&probe).value(value, 200)));
        }
        match probe.outcome(Some(200)) {
            Some(Outcome::Error { diagnostic, .. } | Outcome::Limit { diagnostic, .. }) => {
                Err(QueryError::Failed(diagnostic))
            }
            Some(Outcome::Value { .. }) | None => Err(QueryError::Endless),
        }
    }
}
