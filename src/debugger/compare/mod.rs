//! Runs lanes side by side, finds where they differ, and says why.
//!
//! `lockstep.rs` keeps them in step as one stepper. `difference.rs` says what counts, `blame.rs` finds the difference that the
//! results depend on, and `explain/` words it.

mod blame;
mod counterpart;
mod difference;
mod explain;
mod inquiry;
mod lockstep;
mod matrix;
mod runner;
mod stretch;
#[cfg(test)]
mod tests;
mod vary;
mod verdict;

pub use counterpart::counterpart;
pub use matrix::{Cell, Matrix};
pub use verdict::{Cause, Finding, Verdict};

use super::cursor::{Alignment, Cursor, TimelineCursor};
use super::engine::Engine;
use super::{Ended, Lane, Setup};
use crate::analysis::equality::Likeness;
use crate::machine::{Log, Repeat};
use crate::timeline::{Budget, Limits, Moment, Status};
use explain::Explainer;
use inquiry::Inquiry;
use lockstep::{Lockstep, Relation};

/// Lanes in lockstep, with what tells them apart.
pub trait Comparison: Alignment {
    /// Why a lane did not move in the last tick.
    fn wait(&self, lane: usize) -> Option<String>;
    /// A lane that is somewhere else in the program than this one, and does not just wait for it.
    fn parted_from(&self, lane: usize) -> Option<usize>;
    /// This lane if it moved in the last tick, or else one that did.
    fn leader(&self, lane: usize) -> usize;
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
    budget: Budget,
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
    /// One for each distinct result other than the first lane's.
    dissents: Vec<Dissent>,
}

struct Dissent {
    lanes: Vec<usize>,
    culprit: Option<u64>,
    /// What there is to say if no step is to blame.
    endings: Finding,
}

impl<S: Engine> ComparisonOf<S> {
    pub fn new(setups: &[Setup], initial: Vec<S>, log: &Log, budget: &Budget) -> ComparisonOf<S> {
        let cursor = ComparisonOf::cursor_for(&initial, &[], log, budget);
        ComparisonOf { setups: setups.to_vec(), initial, budget: budget.clone(), cursor, phase: Phase::Waiting }
    }

    fn cursor_for(initial: &[S], rests: &[Option<Repeat>], log: &Log, budget: &Budget) -> TimelineCursor<Lockstep<S>> {
        // Each lane has its own limit on steps, inside the lockstep.
        let limits = budget.limits();
        let together = budget.shared_by(1).with_limits(Limits { steps: limits.steps.saturating_mul(4), ..limits });
        let mut lockstep = Lockstep::new(initial, limits.steps);
        lockstep.runners.iter_mut().zip(rests).for_each(|(runner, &rest)| runner.rest = rest);
        TimelineCursor::new(lockstep, log, &together)
    }

    /// Starts the inquiry, if every lane has ended.
    fn inquire(&self, lanes: &[Box<dyn Lane>]) -> Option<Inquiry<S>> {
        let ended = lanes.iter().map(|lane| lane.ended(Some(40))).collect::<Option<Vec<Ended>>>()?;
        Some(Inquiry::new(self.cursor.timeline.initial().clone(), lanes, &ended, self.cursor.timeline.budget()))
    }

    fn evidence(&self, inquiry: Inquiry<S>, lanes: &[Box<dyn Lane>]) -> Evidence {
        let moment = Moment { position: inquiry.tick, state: inquiry.state, last: None };
        let dissent = |case: inquiry::Case| Dissent {
            culprit: case.blame.culprit(),
            endings: Explainer { setups: &self.setups, lanes, moment: &moment }.endings(case.blame.pair),
            lanes: case.lanes,
        };
        Evidence { first: inquiry.first, dissents: inquiry.cases.into_iter().map(dissent).collect() }
    }

    fn finding_at(&self, tick: u64, pair: Option<(usize, usize)>, lanes: &[Box<dyn Lane>]) -> Option<Finding> {
        if tick > self.cursor.len() {
            return None;
        }
        Explainer { setups: &self.setups, lanes, moment: &self.cursor.timeline.moment(tick) }.finding(pair)
    }

    fn conclude(&self, evidence: Evidence, lanes: &[Box<dyn Lane>]) -> Verdict {
        let first = evidence.first.and_then(|tick| self.finding_at(tick, None, lanes));
        let cause = |(index, Dissent { lanes: alike, culprit, endings }): (usize, Dissent)| {
            let blamed = culprit.and_then(|tick| self.finding_at(tick, Some((0, alike[0])), lanes));
            // The first difference of all may be between other lanes.
            let otherwise = if index == 0 { first.clone() } else { None };
            Cause { lanes: alike, finding: blamed.or(otherwise).unwrap_or(endings) }
        };
        let causes: Vec<Cause> = evidence.dissents.into_iter().enumerate().map(cause).collect();
        let (agree, leading) = (causes.is_empty(), causes.first().map(|cause| cause.finding.clone()));
        let ended: Vec<Ended> = lanes.iter().filter_map(|lane| lane.ended(Some(1))).collect();
        let is_data_equal = |other: &Ended| !matches!(ended[0].likeness(other), Likeness::Different(_));
        Verdict {
            agree,
            is_unfinished: ended.iter().any(|it| it.is_undecided() || (agree && it.prints_for_ever)),
            may_behave_alike: !agree && ended.iter().skip(1).all(is_data_equal),
            are_endless: lanes.iter().all(|lane| lane.cursor().repeat().is_some()),
            first: first.clone().or(leading.clone()),
            leading: leading.or(first),
            causes,
        }
    }
}

impl Evidence {
    fn last_tick(&self) -> u64 {
        self.dissents.iter().filter_map(|it| it.culprit).chain(self.first).max().unwrap_or(0)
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

    fn set_rests(&mut self, rests: Vec<Option<Repeat>>) {
        if self.cursor.timeline.initial().runners.iter().map(|runner| runner.rest).eq(rests.iter().copied()) {
            return;
        }
        let position = self.cursor.position();
        self.cursor = ComparisonOf::cursor_for(&self.initial, &rests, self.cursor.timeline.log(), &self.budget);
        self.phase = Phase::Waiting;
        // If that is cancelled, the position is the last tick that has been recorded.
        let _ = self.cursor.record_to(position);
        self.cursor.seek(position);
    }

    fn resting_tick(&self) -> Option<u64> {
        self.cursor.timeline.first_where(|state| state.has_rested)
    }
}

impl<S: Engine> Comparison for ComparisonOf<S> {
    fn wait(&self, lane: usize) -> Option<String> {
        Explainer { setups: &self.setups, lanes: &[], moment: &self.cursor.moment }.wait(lane)
    }

    fn parted_from(&self, lane: usize) -> Option<usize> {
        let state = &self.cursor.moment.state;
        let place = |lane: usize| {
            state.runners[lane].state.as_machine().map(|it| (it.thread().node(), it.fault().map(|it| it.node)))
        };
        let has_parted = |&other: &usize| match state.relation(lane, other) {
            Relation::Parted(_) => true,
            Relation::Free => place(lane) != place(other),
            Relation::Level | Relation::Behind(_) => false,
        };
        (0..state.runners.len()).filter(|&other| other != lane).find(has_parted)
    }

    fn leader(&self, lane: usize) -> usize {
        let runners = &self.cursor.moment.state.runners;
        std::iter::once(lane).chain(0..runners.len()).find(|&it| runners[it].event.is_some()).unwrap_or(lane)
    }

    fn finding(&self, lanes: &[Box<dyn Lane>]) -> Option<Finding> {
        let known = self
            .verdict()
            .into_iter()
            .flat_map(|it| it.leading.iter().chain(it.causes.iter().map(|cause| &cause.finding)).chain(&it.first))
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
