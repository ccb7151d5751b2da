//! The one search behind every motion: a direction, and a test on steps.

use super::{Status, Timeline};
use crate::machine::{Footprint, Stepper, Wanted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// A search that can be put down and taken up again.
#[derive(Clone, Copy, Debug)]
pub struct Scan {
    pub direction: Direction,
    /// The last position that has been ruled out.
    pub reached: u64,
    /// How many steps to replay next. It starts small, since most searches end a step or two away.
    stride: u64,
    /// How many more finds to go past.
    passed_over: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Found(u64),
    /// The search has reached an end of the run.
    Exhausted,
    Searching,
    Cancelled,
}

impl Scan {
    /// Looks for the nearest position beyond `from`.
    pub fn new(direction: Direction, from: u64) -> Scan {
        Scan { direction, reached: from, stride: 32, passed_over: 0 }
    }

    /// Looks for a further one, past so many.
    pub fn passing(self, finds: u64) -> Scan {
        Scan { passed_over: finds, ..self }
    }
}

impl<S: Stepper> Timeline<S> {
    /// Goes on with a search, and replays at most one segment. The test sees a step's position, the state after it and
    /// its event. It is spared the steps that are not `wanted`.
    pub fn scan(
        &mut self,
        scan: &mut Scan,
        wanted: Option<&Wanted>,
        mut test: impl FnMut(u64, &S, &S::Event) -> bool,
    ) -> Progress {
        if scan.direction == Direction::Forward && scan.reached >= self.len {
            self.record();
        }
        wanted.into_iter().for_each(|wanted| self.skip(scan, &wanted.footprint));
        let (from, to) = match scan.direction {
            Direction::Forward if scan.reached >= self.len => {
                return if self.status == Status::Running { Progress::Searching } else { Progress::Exhausted };
            }
            Direction::Forward => (scan.reached, self.end_of(self.segment_of(scan.reached + 1))),
            Direction::Backward if scan.reached <= 1 => return Progress::Exhausted,
            Direction::Backward => {
                let to = (scan.reached - 1).min(self.len);
                (self.segments[self.segment_of(to)].start.max(to.saturating_sub(scan.stride)), to)
            }
        };
        let checkpoint = &self.segments[self.segment_of(from + 1)];
        let mut state = if checkpoint.start == from { checkpoint.state.clone() } else { self.state_at(from) };
        let (is_forward, mut finds, mut position) = (scan.direction == Direction::Forward, Vec::new(), from);
        while position < to {
            // A test may be costly: a breakpoint's condition runs a program of its own.
            if self.budget().go_on().is_err() {
                return Progress::Cancelled;
            }
            let (made, event) = match wanted {
                Some(wanted) => state.sift(&self.log, to - position, wanted),
                None => (1, state.step(&self.log)),
            };
            position += made.max(1);
            if event.is_some_and(|event| test(position, &state, &event)) {
                finds.push(position);
                if is_forward && finds.len() as u64 > scan.passed_over {
                    break;
                }
            }
        }
        if !is_forward {
            finds.reverse();
        }
        let found = usize::try_from(scan.passed_over).ok().and_then(|passed| finds.get(passed).copied());
        scan.passed_over = scan.passed_over.saturating_sub(finds.len() as u64);
        scan.stride = scan.stride.saturating_mul(16);
        scan.reached = found.unwrap_or(if is_forward { to } else { from + 1 });
        found.map_or(Progress::Searching, Progress::Found)
    }

    /// Moves a search past the segments next to it that touch nothing wanted.
    fn skip(&self, scan: &mut Scan, wanted: &Footprint) {
        let is_idle = |&index: &usize| !self.segments[index].footprint.meets(wanted);
        match scan.direction {
            Direction::Forward => {
                let idle = (self.segment_of(scan.reached + 1)..self.segments.len()).take_while(is_idle).last();
                scan.reached = idle.map_or(scan.reached, |index| self.end_of(index).max(scan.reached));
            }
            Direction::Backward => {
                let idle = (0..=self.segment_of(scan.reached.saturating_sub(1))).rev().take_while(is_idle).last();
                scan.reached = idle.map_or(scan.reached, |index| scan.reached.min(self.segments[index].start + 1));
            }
        }
    }
}
