//! What a run has printed.

use crate::machine::{Pages, Store, Value};
use std::ops::Deref;

/// The printed values, a line each. A printed pair or closure points into the memory, which may change later, so the
/// memory of that moment is kept with it.
#[derive(Clone, Default)]
pub struct Output {
    lines: Pages<Value>,
    /// Each memory, with the first line that was printed in it. There are none while only plain values are printed.
    memories: Pages<(usize, Store)>,
}

impl Output {
    #[inline]
    pub(in crate::machine) fn push(&mut self, line: Value, store: &Store) {
        if !line.is_plain() && self.memories.last().is_none_or(|(_, kept)| kept.version() != store.version()) {
            self.memories.push((self.lines.len(), store.clone()));
        }
        self.lines.push(line);
    }

    /// The memory in which a line was printed. A plain value needs none.
    pub fn memory_at(&self, line: usize) -> Option<&Store> {
        let begun = self.memories.partition_point(|&(first_line, _)| first_line <= line);
        Some(&self.memories[begun.checked_sub(1)?].1)
    }

    /// Whether every line is a number, a boolean or the like.
    pub fn is_plain(&self) -> bool {
        self.memories.is_empty()
    }

    /// Only the first lines.
    pub fn abridged(&self, lines: usize) -> Output {
        let memories = self.memories.iter().take_while(|(first_line, _)| *first_line < lines);
        Output { lines: self.lines.iter().take(lines).cloned().collect(), memories: memories.cloned().collect() }
    }
}

impl Deref for Output {
    type Target = Pages<Value>;

    fn deref(&self) -> &Pages<Value> {
        &self.lines
    }
}
