//! The derivation tree, found from the marks and never stored.

use super::Timeline;
use crate::machine::{Mark, Stepper, ThreadId};

/// A judgment is known by the position at which it opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Judgment {
    pub open: u64,
    pub thread: ThreadId,
    pub depth: u32,
}

impl<S: Stepper> Timeline<S> {
    pub fn mark_at(&self, position: u64) -> Option<Mark> {
        if position == 0 {
            return self.initial().mark();
        }
        if position > self.len {
            return None;
        }
        self.detail(self.segment_of(position)).mark_at(position)
    }

    /// The first position in `after + 1..=until` whose mark is within a bound.
    pub fn next_within(&self, after: u64, until: u64, bound: Mark) -> Option<(u64, Mark)> {
        let until = until.min(self.len);
        if after >= until {
            return None;
        }
        let segments = self.segment_of(after + 1)..=self.segment_of(until);
        segments.filter(|&index| self.segments[index].minima.reaches(bound)).find_map(|index| {
            let detail = self.detail(index);
            (after.max(detail.start) + 1..=until.min(self.end_of(index)))
                .find_map(|position| Some((position, detail.mark_at(position).filter(|mark| mark.is_within(bound))?)))
        })
    }

    /// The last position up to `until` whose mark is within a bound.
    pub fn last_within(&self, until: u64, bound: Mark) -> Option<(u64, Mark)> {
        let until = until.min(self.len);
        let segments = (0..=self.segment_of(until)).rev().filter(|&index| self.segments[index].minima.reaches(bound));
        let found = segments.into_iter().find_map(|index| {
            let detail = self.detail(index);
            (detail.start + 1..=until.min(self.end_of(index)))
                .rev()
                .find_map(|position| Some((position, detail.mark_at(position).filter(|mark| mark.is_within(bound))?)))
        });
        found.or_else(|| Some((0, self.initial().mark().filter(|mark| mark.is_within(bound))?)))
    }

    /// The last judgment at a depth to have opened by a position, provided that its parent is the last there too.
    pub fn judgment_at(&self, position: u64, thread: ThreadId, depth: u32) -> Option<Judgment> {
        let mut until = position;
        loop {
            let (open, mark) = self.last_within(until, Mark::open(thread, depth))?;
            if mark.opens() {
                return (mark.depth() == depth).then_some(Judgment { open, thread, depth });
            }
            until = open.checked_sub(1)?;
        }
    }

    pub fn parent(&self, judgment: Judgment) -> Option<Judgment> {
        self.judgment_at(judgment.open, judgment.thread, judgment.depth.checked_sub(1)?)
    }

    /// The position at which a judgment closes, if it has by `until`.
    pub fn close(&self, judgment: Judgment, until: u64) -> Option<u64> {
        self.next_within(judgment.open, until, Mark::close(judgment.thread, judgment.depth))
            .map(|(position, _)| position)
    }

    /// A judgment's premises that have opened by `until`, in order.
    pub fn premises(&self, judgment: Judgment, until: u64) -> impl Iterator<Item = Judgment> {
        let (Judgment { thread, depth, .. }, mut after) = (judgment, judgment.open);
        std::iter::from_fn(move || {
            loop {
                let (position, mark) = self.next_within(after, until, Mark::open(thread, depth + 1))?;
                if mark.depth() <= depth {
                    return None;
                }
                after = position;
                if mark.opens() {
                    return Some(Judgment { open: position, thread, depth: depth + 1 });
                }
            }
        })
    }
}
