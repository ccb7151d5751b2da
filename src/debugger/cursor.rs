//! A position in a timeline, whatever its machine.

use super::goal::{Goal, Watched};
use crate::machine::{Log, Mark, Repeat};
use crate::timeline::{Budget, Halt, Moment, Progress, Scan, Status, Timeline};
use std::any::Any;

/// What motions need: a run that can be recorded, searched and wound to a position.
pub trait Cursor: Any {
    fn position(&self) -> u64;
    /// Goes to a position, or to the last one recorded if that is earlier.
    fn seek(&mut self, position: u64);
    fn len(&self) -> u64;
    fn status(&self) -> Status;
    fn record(&mut self);
    fn is_large(&self) -> bool;
    fn set_budget(&mut self, budget: &Budget);
    fn rewrite(&mut self, position: u64, log: &Log);
    /// `lane` is the index of the lane that this is, if it is one.
    fn scan(&mut self, scan: &mut Scan, goal: &Goal, lane: usize) -> Progress;
    /// Goes on forward, adding every position that meets the goal.
    fn collect(&mut self, scan: &mut Scan, goal: &Goal, found: &mut Vec<u64>) -> Progress;
    fn next_within(&self, after: u64, bound: Mark) -> Option<u64>;
    fn record_to(&mut self, position: u64) -> Result<(), Halt>;
    /// The steps that prove the run endless, once they are known.
    fn repeat(&self) -> Option<Repeat>;
    /// Lets the run get to a position even if it is proved endless before that.
    fn allow_up_to(&mut self, position: u64);
}

pub struct TimelineCursor<S: Watched> {
    pub timeline: Timeline<S>,
    pub moment: Moment<S>,
}

impl<S: Watched> TimelineCursor<S> {
    pub fn new(initial: S, log: &Log, budget: &Budget) -> TimelineCursor<S> {
        let timeline = Timeline::new(initial, log.clone(), budget);
        TimelineCursor { moment: timeline.moment(0), timeline }
    }
}

impl<S: Watched> Cursor for TimelineCursor<S> {
    fn record_to(&mut self, position: u64) -> Result<(), Halt> {
        self.timeline.record_to(position)
    }

    fn repeat(&self) -> Option<Repeat> {
        self.timeline.proof().map(|proof| proof.repeat)
    }

    fn allow_up_to(&mut self, position: u64) {
        self.timeline.allow_up_to(position);
    }

    fn position(&self) -> u64 {
        self.moment.position
    }

    fn seek(&mut self, position: u64) {
        self.moment = self.timeline.moment(position);
    }

    fn len(&self) -> u64 {
        self.timeline.len()
    }

    fn status(&self) -> Status {
        self.timeline.status()
    }

    fn record(&mut self) {
        self.timeline.record();
    }

    fn is_large(&self) -> bool {
        self.timeline.is_large()
    }

    fn set_budget(&mut self, budget: &Budget) {
        self.timeline.set_budget(budget);
    }

    fn rewrite(&mut self, position: u64, log: &Log) {
        self.timeline.rewrite(position, log.clone());
        self.seek(self.position());
    }

    fn scan(&mut self, scan: &mut Scan, goal: &Goal, lane: usize) -> Progress {
        let wanted = self.moment.state.wanted(goal, lane);
        self.timeline.scan(scan, wanted.as_ref(), |_, state, event| state.meets(event, goal, lane))
    }

    fn collect(&mut self, scan: &mut Scan, goal: &Goal, found: &mut Vec<u64>) -> Progress {
        let wanted = self.moment.state.wanted(goal, 0);
        self.timeline.scan(scan, wanted.as_ref(), |position, state, event| {
            found.extend(state.meets(event, goal, 0).then_some(position));
            false
        })
    }

    fn next_within(&self, after: u64, bound: Mark) -> Option<u64> {
        self.timeline.next_within(after, u64::MAX, bound).map(|(position, _)| position)
    }
}

/// Lanes that are kept at corresponding places. Its positions are ticks, in each of which one lane or more makes a step.
pub trait Alignment {
    fn cursor(&self) -> &dyn Cursor;
    fn cursor_mut(&mut self) -> &mut dyn Cursor;
    /// Each lane's step at the position.
    fn steps(&self) -> Vec<u64>;
    /// Each lane's step at the last tick that has been recorded.
    fn recorded_steps(&self) -> Vec<u64>;
    /// The first recorded tick by which a lane has made a step.
    fn tick_of(&self, lane: usize, step: u64) -> Option<u64>;
    /// Tells it the step at which each endless lane waits for the others to end.
    fn set_rests(&mut self, rests: Vec<Option<Repeat>>);
    /// The first recorded tick by which every lane has ended or come to rest.
    fn resting_tick(&self) -> Option<u64>;
}
