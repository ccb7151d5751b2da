//! Lanes side by side: keeping them in step, finding where they differ, and saying why.

mod blame;
mod difference;
mod explain;
mod lockstep;
mod matrix;

pub use matrix::{Cell, Matrix};

use super::engine::{Engine, with_engine};
use super::reel::{Cursor, Reel};
use super::{Ended, Setup, Track};
use crate::machine::{Log, Machine, Stepper};
use crate::syntax::Span;
use crate::timeline::Limits;
use crate::view::Outcome;
use blame::Blame;
use explain::Explainer;
use lockstep::{Lockstep, Relation};

/// Ticks that the search for the verdict makes at a time.
const SLICE: u64 = 1 << 15;

/// Lanes in lockstep. Its positions are ticks, in each of which one lane or more makes a step.
pub trait Pairing {
    fn reel(&self) -> &dyn Reel;
    fn reel_mut(&mut self) -> &mut dyn Reel;
    /// Each lane's step at the position.
    fn steps(&self) -> Vec<u64>;
    /// The first recorded tick by which a lane has made a step.
    fn tick_of(&self, lane: usize, step: u64) -> Option<u64>;
    /// Why a lane did not move in the last tick.
    fn wait(&self, lane: usize) -> Option<String>;
    /// The difference that the last tick shows.
    fn finding(&self, lanes: &[Box<dyn Track>]) -> Option<Finding>;
    fn verdict(&self) -> Option<&Verdict>;
    /// Works on the verdict, once the lanes have ended. Returns whether there was work.
    fn judge(&mut self, lanes: &[Box<dyn Track>]) -> bool;
    /// After a change of the log or the limits. If input was only added, the ticks so far stand.
    fn restart(&mut self, log: &Log, limits: Limits, keeps_past: bool);
}

/// A difference, explained.
#[derive(Clone, Debug)]
pub struct Finding {
    pub tick: u64,
    pub steps: Vec<u64>,
    /// The lane whose text `span` is in.
    pub lane: usize,
    pub span: Span,
    pub explanation: String,
}

pub struct Verdict {
    /// Whether all lanes have the same outcome and output.
    pub agree: bool,
    /// Whether they agree only in that a limit stopped them all.
    pub is_unfinished: bool,
    pub first: Option<Finding>,
    /// The earliest difference that the differing results depend on; if they agree, the first.
    pub leading: Option<Finding>,
}

pub struct Comparison<S: Engine> {
    setups: Vec<Setup>,
    initial: Vec<S>,
    cursor: Cursor<Lockstep<S>>,
    inquiry: Option<Inquiry<S>>,
    verdict: Option<Verdict>,
}

/// The search for the verdict: one pass over the ticks.
struct Inquiry<S: Engine> {
    state: Lockstep<S>,
    tick: u64,
    /// Two lanes that end differently, if any do, with what is to blame so far.
    blame: Option<Blame>,
    first: Option<u64>,
}

impl<S: Engine> Comparison<S> {
    pub fn new(setups: &[Setup], initial: Vec<S>, log: &Log, limits: Limits) -> Comparison<S> {
        // Each lane has its own limit on steps, inside the lockstep.
        let cursor = Cursor::new(
            Lockstep::new(&initial, limits.steps),
            log,
            Limits { steps: limits.steps.saturating_mul(4), ..limits },
        );
        Comparison { setups: setups.to_vec(), initial, cursor, inquiry: None, verdict: None }
    }

    fn finding_at(&mut self, tick: u64, pair: Option<(usize, usize)>, lanes: &[Box<dyn Track>]) -> Option<Finding> {
        self.cursor.timeline.record_to(tick);
        Explainer { setups: &self.setups, lanes, moment: &self.cursor.timeline.moment(tick) }.finding(pair)
    }

    fn conclude(&mut self, inquiry: Inquiry<S>, lanes: &[Box<dyn Track>]) -> Verdict {
        let first = inquiry.first.and_then(|tick| self.finding_at(tick, None, lanes));
        let Some(blame) = inquiry.blame else {
            let is_unfinished = lanes[0].ended(Some(1)).is_some_and(|it| matches!(it.outcome, Outcome::Limit { .. }));
            return Verdict { agree: true, is_unfinished, leading: first.clone(), first };
        };
        let blamed = blame.culprit().and_then(|tick| self.finding_at(tick, Some(blame.pair), lanes));
        let moment = crate::timeline::Moment { position: inquiry.tick, state: inquiry.state, last: None };
        let leading = blamed
            .or(first.clone())
            .unwrap_or_else(|| Explainer { setups: &self.setups, lanes, moment: &moment }.endings(blame.pair));
        Verdict { agree: false, is_unfinished: false, first: first.or(Some(leading.clone())), leading: Some(leading) }
    }
}

impl<S: Engine> Inquiry<S> {
    /// Returns whether it is over.
    fn pursue(&mut self, log: &Log, lanes: &[Box<dyn Track>]) -> bool {
        for _ in 0..SLICE {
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
        }
        // A lane that never comes back to where the other waits need not be followed to its limit.
        let Some(blame) = &mut self.blame else { return false };
        let (a, b) = blame.pair;
        let is_lost = |(lane, other): (usize, usize)| {
            let (steps, bound) = (self.state.runners[lane].steps, self.state.rendezvous(lane, other));
            steps + 1 >= lanes[lane].reel().len()
                || bound.is_some_and(|bound| lanes[lane].reel().next_within(steps, bound).is_none())
        };
        let endless =
            [(a, b), (b, a)].into_iter().find(|&pair| lanes[pair.0].reel().status().limit().is_some() && is_lost(pair));
        endless.map(|(lane, _)| blame.give_up(&self.state, lane)).is_some()
    }
}

impl<S: Engine> Pairing for Comparison<S> {
    fn reel(&self) -> &dyn Reel {
        &self.cursor
    }

    fn reel_mut(&mut self) -> &mut dyn Reel {
        &mut self.cursor
    }

    fn steps(&self) -> Vec<u64> {
        self.cursor.moment.state.steps()
    }

    fn tick_of(&self, lane: usize, step: u64) -> Option<u64> {
        self.cursor.timeline.first_where(|state| state.runners[lane].steps >= step)
    }

    fn wait(&self, lane: usize) -> Option<String> {
        Explainer { setups: &self.setups, lanes: &[], moment: &self.cursor.moment }.wait(lane)
    }

    fn finding(&self, lanes: &[Box<dyn Track>]) -> Option<Finding> {
        let known = self
            .verdict
            .iter()
            .flat_map(|it| [&it.leading, &it.first])
            .flatten()
            .find(|it| it.tick == self.cursor.position());
        known.cloned().or_else(|| Explainer { setups: &self.setups, lanes, moment: &self.cursor.moment }.finding(None))
    }

    fn verdict(&self) -> Option<&Verdict> {
        self.verdict.as_ref()
    }

    fn judge(&mut self, lanes: &[Box<dyn Track>]) -> bool {
        if self.verdict.is_some() {
            return false;
        }
        let start = || {
            let ended = lanes.iter().map(|lane| lane.ended(Some(40))).collect::<Option<Vec<Ended>>>()?;
            let other = (1..ended.len()).find(|&lane| !ended[0].is_like(&ended[lane]));
            let blame = other.map(|other| Blame::new((0, other), !ended[0].same_output(&ended[other])));
            Some(Inquiry { state: self.cursor.timeline.initial().clone(), tick: 0, blame, first: None })
        };
        let Some(mut inquiry) = self.inquiry.take().or_else(start) else { return false };
        let log = Log { input_ended: true, ..self.cursor.timeline.log().clone() };
        match inquiry.pursue(&log, lanes) {
            true => self.verdict = Some(self.conclude(inquiry, lanes)),
            false => self.inquiry = Some(inquiry),
        }
        true
    }

    fn restart(&mut self, log: &Log, limits: Limits, keeps_past: bool) {
        if keeps_past {
            (self.inquiry, self.verdict) = (None, None);
            return self.cursor.rewrite(self.cursor.len(), log);
        }
        *self = Comparison::new(&self.setups, self.initial.clone(), log, limits);
    }
}

/// The step of another run that corresponds to a step of this one. If the other is then at the same place in the
/// derivation, or both have ended, also its state.
pub fn counterpart(own: &Setup, other: &Setup, step: u64, log: &Log) -> Option<(u64, Option<Machine>)> {
    fn find<S: Engine>(own: &Setup, other: &Setup, step: u64, log: &Log) -> Option<(u64, Option<Machine>)> {
        let mut state =
            Lockstep::new(&[S::start(own).ok()?, S::start(other).ok()?], step.saturating_mul(4) + 1_000_000);
        while state.runners[0].steps < step || (state.runners[0].steps == step && state.holds_back(0)) {
            if state.step(log).is_none() {
                break;
            }
        }
        let is_level =
            state.relation(0, 1) == Relation::Level || state.runners.iter().all(|runner| runner.state.is_halted());
        Some((state.runners[1].steps, state.runners[1].state.as_machine().filter(|_| is_level).cloned()))
    }
    with_engine!(own, E => find::<E>(own, other, step, log))
}
