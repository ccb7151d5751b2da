//! Looks for a breakpoint on the way to where a motion would end.
//!
//! That end may be far off, or never come. So the search for a breakpoint leads, a slice at a time, and the end is looked
//! for only in what has been recorded by then.

use super::goal::Goal;
use super::job::{Job, Rest};
use super::{Session, Subject};
use crate::machine::{Control, Machine, Mark};
use crate::timeline::{Direction, Progress, Scan, Status};

impl<S: Subject + ?Sized> Session<S> {
    pub(super) fn guard(&mut self, mut scan: Scan, goal: Goal, end: Job) -> Rest {
        let (focus, is_forward) = (self.focus, scan.direction == Direction::Forward);
        let progress = self.driver().scan(&mut scan, &goal, focus);
        self.keep_up();
        let end = self.located(end);
        let has_passed_end = match end {
            Job::Wind(position) if is_forward => position < scan.reached,
            Job::Wind(position) => position > scan.reached,
            _ => false,
        };
        let is_end_ahead = is_forward && !matches!(end, Job::Wind(position) if position <= scan.reached);
        let go_on = |end| Job::Guarded { scan, goal, end: Box::new(end) };
        match progress {
            Progress::Cancelled => Rest::Nothing,
            _ if has_passed_end => Rest::Job(end),
            Progress::Found(position) => self.stop_at(position, scan.direction),
            Progress::Searching => Rest::Job(go_on(end)),
            Progress::Exhausted if is_end_ahead && self.driver().status() == Status::Waiting => {
                self.land(scan.reached);
                Rest::AfterInput(go_on(end))
            }
            Progress::Exhausted if is_end_ahead && self.locked_alignment().is_none() && self.go_another_lap(false) => {
                Rest::Job(go_on(end))
            }
            Progress::Exhausted => Rest::Job(end),
        }
    }

    /// The job as a position of the driver, if the run has been recorded far enough to tell.
    fn located(&self, job: Job) -> Job {
        match job {
            Job::Close { after, bound, goes_on } => match self.closing_step(after, bound, goes_on) {
                Some(step) => self.located(Job::Reach(step)),
                None => Job::Close { after: after.max(self.lane().cursor().len()), bound, goes_on },
            },
            Job::Reach(step) => match self.locked_alignment() {
                Some(alignment) => alignment.tick_of(self.focus, step).map_or(job, Job::Wind),
                None => Job::Wind(step),
            },
            job => job,
        }
    }

    /// The step that a [`Job::Close`] leads to, once it has been recorded.
    pub(super) fn closing_step(&self, after: u64, bound: Mark, goes_on: bool) -> Option<u64> {
        let step = self.lane().cursor().next_within(after, bound)?;
        let is_between_statements =
            || self.lane().scene().is_some_and(|it| ends_statement(&it.timeline.state_at(step)));
        Some(step + u64::from(goes_on && is_between_statements()))
    }
}

/// Whether the value in control is that of a statement, which nothing will use.
fn ends_statement(machine: &Machine) -> bool {
    let (thread, tree) = (machine.thread(), machine.tree());
    let (Control::Return(_), Some(frame)) = (&thread.control, thread.continuation.last()) else { return false };
    frame.awaited(tree).is_some_and(|part| tree.is_statement_of(part, frame.node))
}
