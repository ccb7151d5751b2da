//! How a derivation is laid over the steps: where a judgment opens or closes, in which thread, and how deep.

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

/// How a judgment can be about code that is no part of its parent's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    Call,
    /// An argument that was passed by name or by need is wanted now.
    Thunk,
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
