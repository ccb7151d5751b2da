//! Finds the calls among the judgments that are open at a position.
//!
//! A call in tail position leaves nothing in the machine's state, but its judgment is still open in the derivation.

use super::Timeline;
use crate::machine::{Entry, Mark, Stepper, ThreadId};
use std::ops::RangeInclusive;

/// How many segments one search replays. A longer chain of tail calls is counted only that far.
const SEARCHED_SEGMENTS: usize = 3;

/// The bodies and thunks among some nested judgments.
#[derive(Clone, Copy, Default)]
pub struct Entries {
    /// The position at which the innermost starts, and what it is.
    pub newest: Option<(u64, Entry)>,
    /// The position at which the outermost starts. It is not known unless the search is complete.
    pub oldest: Option<u64>,
    /// How many calls there are outside the innermost.
    pub earlier_calls: u64,
    pub is_complete: bool,
}

impl<S: Stepper> Timeline<S> {
    /// Looks at the last judgment to have opened by a position at each of these depths.
    pub fn entries(&self, until: u64, thread: ThreadId, depths: RangeInclusive<u32>) -> Entries {
        let mut found = Entries::default();
        // The run's own judgment, at depth 0, is no call.
        let outermost = (*depths.start()).max(1);
        let mut depth = *depths.end();
        let mut searched = 0;
        for index in (0..=self.segment_of(until)).rev() {
            if depth < outermost || searched == SEARCHED_SEGMENTS {
                break;
            }
            if !self.segments[index].minima.reaches(Mark::open(thread, depth)) {
                continue;
            }
            searched += 1;
            let detail = self.detail(index);
            for position in (detail.start + 1..=until.min(self.end_of(index))).rev() {
                if detail.mark_at(position) != Some(Mark::open(thread, depth)) {
                    continue;
                }
                if let Ok(at) = detail.entries.binary_search_by_key(&position, |it| it.0) {
                    found.add_outer(position, detail.entries[at].1);
                }
                depth -= 1;
                if depth < outermost {
                    break;
                }
            }
        }
        found.is_complete = depth < outermost;
        found.oldest.take_if(|_| !found.is_complete);
        found
    }
}

impl Entries {
    fn add_outer(&mut self, position: u64, entry: Entry) {
        self.earlier_calls += u64::from(self.newest.is_some() && entry == Entry::Call);
        self.newest.get_or_insert((position, entry));
        self.oldest = Some(position);
    }
}
