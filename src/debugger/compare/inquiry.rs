//! The search for the verdict: one pass over the ticks, which follows each distinct result against the first lane's.

use super::blame::Blame;
use super::lockstep::Lockstep;
use super::runner::Cap;
use super::stretch::Stretch;
use crate::debugger::cursor::TimelineCursor;
use crate::debugger::engine::Engine;
use crate::debugger::{Ended, Lane};
use crate::machine::{Log, Stepper};
use crate::timeline::{Budget, Halt, Limit, Task, Work};
use std::any::Any;

/// Ticks that it makes at a time.
const SLICE: u64 = 1 << 13;
/// Ticks between two looks at whether a lane will ever come back.
const PATIENCE: u64 = 1 << 15;
const COMPARING: Task = Task::new("Comparing", "step");

pub struct Inquiry<S: Engine> {
    pub state: Lockstep<S>,
    pub tick: u64,
    pub cases: Vec<Case>,
    /// The tick of the first difference.
    pub first: Option<u64>,
    work: Work,
}

/// Some lanes that end alike, and otherwise than the first lane, with what is to blame so far.
pub struct Case {
    pub lanes: Vec<usize>,
    pub blame: Blame,
    is_settled: bool,
}

impl<S: Engine> Inquiry<S> {
    pub fn new(mut state: Lockstep<S>, lanes: &[Box<dyn Lane>], ended: &[Ended], budget: &Budget) -> Inquiry<S> {
        let mut cases: Vec<Case> = Vec::new();
        for lane in (1..ended.len()).filter(|&lane| !ended[0].is_like(&ended[lane])) {
            match cases.iter_mut().find(|case| ended[case.lanes[0]].is_like(&ended[lane])) {
                Some(case) => case.lanes.push(lane),
                None => {
                    let blame = Blame::new((0, lane), !ended[0].likeness_of_output(&ended[lane]).is_equal());
                    cases.push(Case { lanes: vec![lane], blame, is_settled: false });
                }
            }
        }
        // A lane is followed no further than its own run got, whichever limit stopped that.
        for (runner, lane) in state.runners.iter_mut().zip(lanes) {
            match lane.cursor().status().limit() {
                Some(Limit::Endless(_)) | None => {}
                Some(limit) => runner.cap = Cap { steps: lane.cursor().len(), limit },
            }
        }
        let timelines = lanes
            .iter()
            .map(|lane| (lane.cursor() as &dyn Any).downcast_ref::<TimelineCursor<S>>().map(|it| &it.timeline));
        let tick = timelines.collect::<Option<Vec<_>>>().map_or(0, |timelines| state.pass_over_recorded(&timelines));
        cases.iter_mut().for_each(|case| case.blame.catch_up(&state));
        Inquiry { state, tick, cases, first: None, work: budget.start(COMPARING) }
    }

    /// Returns whether it is over.
    pub fn pursue(&mut self, log: &Log, lanes: &[Box<dyn Lane>]) -> bool {
        match self.work.reach(self.tick) {
            Ok(()) => {}
            Err(Halt::Cancelled) => return false,
            Err(Halt::Limit(_) | Halt::TooLarge(_)) => return true,
        }
        let extra_cost = self.state.extra_cost();
        loop {
            self.pass_over(log);
            if self.state.has_rested || self.state.step(log).is_none() {
                return true;
            }
            self.tick += 1;
            if self.first.is_none() && self.state.first_difference().is_some() {
                self.first = Some(self.tick);
            }
            for case in self.cases.iter_mut().filter(|case| !case.is_settled) {
                case.is_settled = case.blame.follow(&self.state, self.tick);
            }
            if self.cases.iter().all(|case| case.is_settled) && (self.first.is_some() || !self.cases.is_empty()) {
                return true;
            }
            if self.tick.is_multiple_of(PATIENCE) {
                return self.has_lost_a_lane(lanes);
            }
            if self.tick.is_multiple_of(SLICE)
                || (self.tick.is_multiple_of(16) && self.state.extra_cost() > extra_cost + SLICE)
            {
                return false;
            }
        }
    }

    /// Passes over ticks in which there is no difference to find, and no blame to follow.
    #[inline]
    fn pass_over(&mut self, log: &Log) {
        let is_idle = |stretch: &Stretch| self.cases.iter().all(|it| it.is_settled || it.blame.is_idle_in(stretch));
        let passed = self.state.pass_over(log, SLICE - self.tick % SLICE, is_idle);
        if passed > 0 {
            self.tick += passed;
            self.cases.iter_mut().for_each(|case| case.blame.catch_up(&self.state));
        }
    }

    /// A lane that never comes back to where another waits need not be followed to its limit.
    fn has_lost_a_lane(&mut self, lanes: &[Box<dyn Lane>]) -> bool {
        let state = &self.state;
        let is_lost = |&(lane, other): &(usize, usize)| {
            let (runner, cursor) = (&state.runners[lane], lanes[lane].cursor());
            let never_returns = |bound| cursor.next_within(runner.steps, bound).is_none();
            matches!(cursor.status().limit(), Some(Limit::Steps(_) | Limit::Memory(_) | Limit::ExtraCost(_)))
                && (runner.steps + 1 >= cursor.len() || state.rendezvous(lane, other).is_some_and(never_returns))
        };
        let mut has_lost = false;
        for case in &mut self.cases {
            let (a, b) = case.blame.pair;
            let Some((lane, _)) = [(a, b), (b, a)].into_iter().find(is_lost) else { continue };
            if !case.is_settled {
                case.blame.give_up(state, lane);
            }
            has_lost = true;
        }
        has_lost
    }
}
