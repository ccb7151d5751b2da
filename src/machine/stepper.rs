//! What the timeline needs of a machine, and how a derivation is laid over its steps.

use super::{Log, Sighting};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ThreadId(pub u32);

impl ThreadId {
    pub const MAIN: ThreadId = ThreadId(0);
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

    /// Makes up to `budget` steps at once, if that is possible here, with the same effect as making them one by
    /// one. What it notes in `minima` may be lower than their marks, but never higher. Returns how many.
    fn shortcut(&mut self, _budget: u64, _minima: &mut Minima) -> u64 {
        0
    }

    /// Makes up to `budget` steps that nobody watches, and returns how many. Costly steps end it early.
    fn advance(&mut self, log: &Log, budget: u64, minima: &mut Minima) -> u64 {
        let (mut steps, extra_cost) = (0, self.extra_cost());
        while steps < budget && self.extra_cost().saturating_sub(extra_cost) < budget {
            steps += self.shortcut(budget - steps, minima);
            if steps == budget || self.step(log).is_none() {
                break;
            }
            minima.note(self.mark());
            steps += 1;
        }
        steps
    }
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
