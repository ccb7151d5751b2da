//! What the timeline needs of a machine, and how a derivation is laid over its steps.

use super::{Conduct, Entry, Footprint, Log, Mark, Trail, Wanted};

/// A deterministic state that is cheap to clone and that steps to an event.
pub trait Stepper: Clone + 'static {
    type Event: Copy;

    /// Makes one transition. `None` if the run is over, or needs more of the log.
    fn step(&mut self, log: &Log) -> Option<Self::Event>;

    fn is_halted(&self) -> bool;

    /// Whether the next step reads a number that the log does not have yet.
    fn is_waiting(&self, _log: &Log) -> bool {
        false
    }

    /// The bracket of the derivation that this state stands for, if any.
    fn mark(&self) -> Option<Mark> {
        None
    }

    /// What the step to this state started on, if that is code from elsewhere in the program.
    fn entry(&self, _event: &Self::Event) -> Option<Entry> {
        None
    }

    /// What costly steps have cost so far beyond their number, in the time of one plain step.
    fn extra_cost(&self) -> u64 {
        0
    }

    /// Looks ahead from this state, which is at `position`, for a proof that the run never ends. It takes about the
    /// time of `effort` steps at most.
    fn look_for_repeat(&self, _position: u64, _log: &Log, _effort: u64) -> Sighting<Self> {
        Sighting::Hopeless
    }

    /// Makes up to `budget` steps that nobody watches, and returns how many. Costly steps end it early.
    fn advance(&mut self, log: &Log, budget: u64) -> u64 {
        singly(self, log, budget, |_| ())
    }

    /// The same, and leaves their trail. Its minima may be lower than their marks, but never higher.
    fn record(&mut self, log: &Log, budget: u64, trail: &mut Trail) -> u64 {
        trail.footprint = Footprint::EVERYTHING;
        singly(self, log, budget, |state| trail.minima.note(state.mark()))
    }

    /// The same, with a digest of the steps, if it can make one.
    fn record_conduct(&mut self, log: &Log, budget: u64, trail: &mut Trail) -> (u64, Option<Conduct>) {
        (self.record(log, budget, trail), None)
    }

    /// Makes up to `budget` steps, but none after one that may be wanted. Returns how many, and the
    /// event of the last if that is such a step.
    fn sift(&mut self, log: &Log, _budget: u64, _wanted: &Wanted) -> (u64, Option<Self::Event>) {
        let event = self.step(log);
        (event.is_some().into(), event)
    }
}

fn singly<S: Stepper>(state: &mut S, log: &Log, budget: u64, mut see: impl FnMut(&S)) -> u64 {
    let (mut steps, extra_cost) = (0, state.extra_cost());
    while steps < budget && state.extra_cost().saturating_sub(extra_cost) < budget && state.step(log).is_some() {
        see(state);
        steps += 1;
    }
    steps
}

/// Two steps that prove a run endless: what starts at the first starts again at the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repeat {
    pub first: u64,
    pub again: u64,
}

pub struct Proof<S> {
    pub repeat: Repeat,
    /// Whether the steps between print anything.
    pub prints: bool,
    /// The state at `again`.
    pub state: S,
}

/// What a look ahead has found.
pub enum Sighting<S> {
    Endless(Proof<S>),
    Nothing,
    /// The step after this position needs input that has not been given.
    Waits(u64),
    /// No later look could find anything either.
    Hopeless,
}
