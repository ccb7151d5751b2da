//! Lanes side by side: keeping them in step, finding where they differ, and saying why.

mod blame;
mod counterpart;
mod difference;
mod explain;
mod lockstep;
mod matrix;
mod vary;
mod verdict;

pub use counterpart::counterpart;
pub use matrix::{Cell, Matrix};
pub use verdict::{Finding, Verdict};

use super::cursor::{Alignment, Cursor, TimelineCursor};
use super::engine::Engine;
use super::{Ended, Lane, Setup};
use crate::machine::{Log, Stepper};
use crate::timeline::{Budget, Halt, Limits, Moment, Status, Task, Work};
use blame::Blame;
use explain::Explainer;
use lockstep::{Cap, Lockstep};

/// Ticks that the search for the verdict makes at a time.
const SLICE: u64 = 1 << 13;
/// Ticks between two looks at whether a lane will ever come back.
const PATIENCE: u64 = 1 << 15;
const COMPARING: Task = Task::new("Comparing", "step");

/// Lanes in lockstep, with what tells them apart.
pub trait Comparison: Alignment {
    /// Why a lane did not move in the last tick.
    fn wait(&self, lane: usize) -> Option<String>;
    /// The difference that the last tick shows.
    fn finding(&self, lanes: &[Box<dyn Lane>]) -> Option<Finding>;
    fn verdict(&self) -> Option<&Verdict>;
    /// Works on the verdict, once the lanes have ended. Returns whether there was work.
    fn judge(&mut self, lanes: &[Box<dyn Lane>]) -> bool;
    /// After a change of the log or the limits. If input was only added, the ticks so far stand.
    fn restart(&mut self, log: &Log, budget: &Budget, keeps_past: bool);
}

pub struct ComparisonOf<S: Engine> {
    setups: Vec<Setup>,
    initial: Vec<S>,
    cursor: TimelineCursor<Lockstep<S>>,
    phase: Phase<S>,
}

/// How far the search for the verdict has got.
enum Phase<S: Engine> {
    /// The lanes have not ended yet.
    Waiting,
    Inquiring(Box<Inquiry<S>>),
    /// The ticks that matter are known, and the timeline is recorded up to them so that they can be explained.
    Explaining(Evidence),
    Judged(Verdict),
}

/// What an inquiry has found.
struct Evidence {
    first: Option<u64>,
    /// If two lanes end differently.
    dissent: Option<Dissent>,
}

struct Dissent {
    pair: (usize, usize),
    culprit: Option<u64>,
    /// What there is to say if no step is to blame.
    endings: Finding,
}

/// The search for the verdict: one pass over the ticks.
struct Inquiry<S: Engine> {
    state: Lockstep<S>,
    tick: u64,
    /// Two lanes that end differently, if any do, with what is to blame so far.
    blame: Option<Blame>,
    first: Option<u64>,
    work: Work,
}

impl<S: Engine> ComparisonOf<S> {
    pub fn new(setups: &[Setup], initial: Vec<S>, log: &Log, budget: &Budget) -> ComparisonOf<S> {
        // Each lane has its own limit on steps, inside the lockstep.
        let limits = budget.limits();
        let together = budget.with_limits(Limits { steps: limits.steps.saturating_mul(4), ..limits });
        let cursor = TimelineCursor::new(Lockstep::new(&initial, limits.steps), log, &together);
        ComparisonOf { setups: setups.to_vec(), initial, cursor, phase: Phase::Waiting }
    }

    /// Starts the inquiry, if every lane has ended.
    fn inquire(&self, lanes: &[Box<dyn Lane>]) -> Option<Inquiry<S>> {
        let ended = lanes.iter().map(|lane| lane.ended(Some(40))).collect::<Option<Vec<Ended>>>()?;
        let other = (1..ended.len()).find(|&lane| !ended[0].is_like(&ended[lane]));
        let blame = other.map(|other| Blame::new((0, other), !ended[0].same_output(&ended[other])));
        let mut state = self.cursor.timeline.initial().clone();
        // A lane is followed no further than its own run got, whichever limit stopped that.
        for (runner, lane) in state.runners.iter_mut().zip(lanes) {
            if let Some(limit) = lane.cursor().status().limit() {
                runner.cap = Cap { steps: lane.cursor().len(), limit };
            }
        }
        Some(Inquiry { state, tick: 0, blame, first: None, work: self.cursor.timeline.budget().start(COMPARING) })
    }

    fn evidence(&self, inquiry: Inquiry<S>, lanes: &[Box<dyn Lane>]) -> Evidence {
        let moment = Moment { position: inquiry.tick, state: inquiry.state, last: None };
        let dissent = inquiry.blame.map(|blame| Dissent {
            pair: blame.pair,
            culprit: blame.culprit(),
            endings: Explainer { setups: &self.setups, lanes, moment: &moment }.endings(blame.pair),
        });
        Evidence { first: inquiry.first, dissent }
    }

    fn finding_at(&self, tick: u64, pair: Option<(usize, usize)>, lanes: &[Box<dyn Lane>]) -> Option<Finding> {
        if tick > self.cursor.len() {
            return None;
        }
        Explainer { setups: &self.setups, lanes, moment: &self.cursor.timeline.moment(tick) }.finding(pair)
    }

    fn conclude(&self, evidence: Evidence, lanes: &[Box<dyn Lane>]) -> Verdict {
        let first = evidence.first.and_then(|tick| self.finding_at(tick, None, lanes));
        let Some(Dissent { pair, culprit, endings }) = evidence.dissent else {
            let is_unfinished = lanes[0].ended(Some(1)).is_some_and(|it| it.is_cut_short());
            return Verdict { agree: true, is_unfinished, leading: first.clone(), first };
        };
        let blamed = culprit.and_then(|tick| self.finding_at(tick, Some(pair), lanes));
        let leading = blamed.or(first.clone()).unwrap_or(endings);
        Verdict { agree: false, is_unfinished: false, first: first.or(Some(leading.clone())), leading: Some(leading) }
    }
}

impl Evidence {
    fn last_tick(&self) -> u64 {
        self.first.max(self.dissent.as_ref().and_then(|it| it.culprit)).unwrap_or(0)
    }
}

impl<S: Engine> Inquiry<S> {
    /// Returns whether it is over.
    fn pursue(&mut self, log: &Log, lanes: &[Box<dyn Lane>]) -> bool {
        match self.work.reach(self.tick) {
            Ok(()) => {}
            Err(Halt::Cancelled) => return false,
            Err(Halt::Limit(_) | Halt::TooLarge(_)) => return true,
        }
        let extra_cost = self.state.extra_cost();
        loop {
            if self.state.step(log).is_none() {
                return true;
            }
            self.tick += 1;
            if self.first.is_none() && self.state.first_difference().is_some() {
                self.first = Some(self.tick);
            }
            if self.blame.as_mut().map_or(self.first.is_some(), |blame| blame.follow(&self.state, self.tick)) {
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

    /// A lane that never comes back to where the other waits need not be followed to its limit.
    fn has_lost_a_lane(&mut self, lanes: &[Box<dyn Lane>]) -> bool {
        let Some(blame) = &mut self.blame else { return false };
        let (a, b) = blame.pair;
        let is_lost = |(lane, other): (usize, usize)| {
            let (steps, bound) = (self.state.runners[lane].steps, self.state.rendezvous(lane, other));
            steps + 1 >= lanes[lane].cursor().len()
                || bound.is_some_and(|bound| lanes[lane].cursor().next_within(steps, bound).is_none())
        };
        let endless = [(a, b), (b, a)]
            .into_iter()
            .find(|&pair| lanes[pair.0].cursor().status().limit().is_some() && is_lost(pair));
        endless.map(|(lane, _)| blame.give_up(&self.state, lane)).is_some()
    }
}

impl<S: Engine> Alignment for ComparisonOf<S> {
    fn cursor(&self) -> &dyn Cursor {
        &self.cursor
    }

    fn cursor_mut(&mut self) -> &mut dyn Cursor {
        &mut self.cursor
    }

    fn steps(&self) -> Vec<u64> {
        self.cursor.moment.state.steps()
    }

    fn recorded_steps(&self) -> Vec<u64> {
        self.cursor.timeline.frontier().steps()
    }

    fn tick_of(&self, lane: usize, step: u64) -> Option<u64> {
        self.cursor.timeline.first_where(|state| state.runners[lane].steps >= step)
    }
}

impl<S: Engine> Comparison for ComparisonOf<S> {
    fn wait(&self, lane: usize) -> Option<String> {
        Explainer { setups: &self.setups, lanes: &[], moment: &self.cursor.moment }.wait(lane)
    }

    fn finding(&self, lanes: &[Box<dyn Lane>]) -> Option<Finding> {
        let known = self
            .verdict()
            .into_iter()
            .flat_map(|it| [&it.leading, &it.first])
            .flatten()
            .find(|it| it.tick == self.cursor.position());
        known.cloned().or_else(|| Explainer { setups: &self.setups, lanes, moment: &self.cursor.moment }.finding(None))
    }

    fn verdict(&self) -> Option<&Verdict> {
        if let Phase::Judged(verdict) = &self.phase { Some(verdict) } else { None }
    }

    fn judge(&mut self, lanes: &[Box<dyn Lane>]) -> bool {
        self.phase = match std::mem::replace(&mut self.phase, Phase::Waiting) {
            Phase::Waiting => {
                let Some(inquiry) = self.inquire(lanes) else { return false };
                Phase::Inquiring(Box::new(inquiry))
            }
            Phase::Inquiring(mut inquiry) => {
                let log = Log { input_ended: true, ..self.cursor.timeline.log().clone() };
                if inquiry.pursue(&log, lanes) {
                    Phase::Explaining(self.evidence(*inquiry, lanes))
                } else {
                    Phase::Inquiring(inquiry)
                }
            }
            Phase::Explaining(evidence) => {
                if self.cursor.len() < evidence.last_tick() && self.cursor.status() == Status::Running {
                    self.cursor.record();
                    Phase::Explaining(evidence)
                } else {
                    Phase::Judged(self.conclude(evidence, lanes))
                }
            }
            Phase::Judged(verdict) => {
                self.phase = Phase::Judged(verdict);
                return false;
            }
        };
        true
    }

    fn restart(&mut self, log: &Log, budget: &Budget, keeps_past: bool) {
        if keeps_past {
            self.phase = Phase::Waiting;
            return self.cursor.rewrite(self.cursor.len(), log);
        }
        *self = ComparisonOf::new(&self.setups, self.initial.clone(), log, budget);
    }
}
