//! What the timeline needs of a machine, and how a derivation is laid over its steps.

use super::{Conduct, Footprint, Log, Sighting, Trail, Wanted};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ThreadId(pub u32);

impl ThreadId {
    pub const MAIN: ThreadId = ThreadId(0);
}

/// Where a judgment of the main thread opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opening {
    pub position: u64,
    pub depth: u32,
}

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

/// A derivation is a sequence of brackets, one to a state. Either a judgment opens at some depth, or all the
/// judgments at some depth and below it close. Marks are ordered so that each structural question (where does this
/// judgment end? where did its parent start?) is a search for the nearest mark at or under some level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    pub thread: ThreadId,
    pub level: u32,
}

impl Mark {
    #[inline]
    pub fn open(thread: ThreadId, depth: u32) -> Mark {
        Mark { thread, level: depth.saturating_mul(2) | 1 }
    }

    #[inline]
    pub fn close(thread: ThreadId, depth: u32) -> Mark {
        Mark { thread, level: depth.saturating_mul(2) }
    }

    pub fn opens(self) -> bool {
        self.level & 1 == 1
    }

    pub fn depth(self) -> u32 {
        self.level / 2
    }

    pub fn is_within(self, bound: Mark) -> bool {
        self.thread == bound.thread && self.level <= bound.level
    }
}

/// The lowest mark of each thread over some steps.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Minima {
    main: Option<u32>,
    /// Sorted by thread.
    others: Vec<Mark>,
}

impl Minima {
    #[inline]
    pub fn note(&mut self, mark: Option<Mark>) {
        let Some(mark) = mark else { return };
        if mark.thread == ThreadId::MAIN {
            self.main = Some(self.main.map_or(mark.level, |level| level.min(mark.level)));
            return;
        }
        match self.others.binary_search_by_key(&mark.thread, |it| it.thread) {
            Ok(at) => self.others[at].level = self.others[at].level.min(mark.level),
            Err(at) => self.others.insert(at, mark),
        }
    }

    pub fn reaches(&self, bound: Mark) -> bool {
        match bound.thread {
            ThreadId::MAIN => self.main.is_some_and(|level| level <= bound.level),
            _ => self.others.iter().any(|mark| mark.is_within(bound)),
        }
    }
}
