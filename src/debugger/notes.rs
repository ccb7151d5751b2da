//! Bookmarks with their notes: setting them, merging another's, and saying so when they move.

use super::{Bookmark, Session};
use crate::syntax::{clean, grouped, listed, plural};
use crate::timeline::Direction;

/// Moves that a notice spells out.
const TOLD: usize = 4;

/// A note on its way from one run to another.
pub(super) struct Move {
    pub from: u64,
    pub to: Bookmark,
    /// Whether the new step is the old one's counterpart, and not just the nearest there is.
    pub is_exact: bool,
}

impl<S: ?Sized> Session<S> {
    pub fn set_bookmark(&mut self, note: &str) {
        let (lane, step) = (self.focus, self.position());
        self.bookmarks.retain(|it| (it.lane, it.step) != (lane, step));
        self.add_bookmark(Bookmark { lane, step, note: clean::printable(note) });
    }

    /// Notes that come to stand on one step are joined.
    pub fn add_bookmark(&mut self, new: Bookmark) {
        match self.bookmarks.iter_mut().find(|it| (it.lane, it.step) == (new.lane, new.step)) {
            Some(old) => old.note = format!("{} / {}", old.note, new.note),
            None => self.bookmarks.insert(self.bookmarks.partition_point(|it| it.step <= new.step), new),
        }
    }

    /// The index of the bookmark at the position, if there is one.
    pub fn bookmark_here(&self) -> Option<usize> {
        self.bookmarks.iter().position(|it| self.lanes[it.lane].cursor().position() == it.step)
    }

    /// The first bookmark after the position, or the last one before it.
    pub fn next_bookmark(&self, direction: Direction) -> Option<&Bookmark> {
        let here = |bookmark: &Bookmark| self.lanes[bookmark.lane].cursor().position();
        match direction {
            Direction::Forward => self.bookmarks.iter().find(|it| it.step > here(it)),
            Direction::Backward => self.bookmarks.iter().rfind(|it| it.step < here(it)),
        }
    }

    /// Takes in what someone else has made of the notes `base`, and returns how many of theirs are new.
    pub fn merge_notes(&mut self, base: &[Bookmark], theirs: &[Bookmark]) -> usize {
        self.bookmarks.retain(|own| !base.contains(own) || theirs.contains(own));
        let is_new =
            |note: &&Bookmark| note.lane < self.lanes.len() && !base.contains(note) && !self.bookmarks.contains(note);
        let added: Vec<Bookmark> = theirs.iter().filter(is_new).cloned().collect();
        added.iter().for_each(|note| self.add_bookmark(note.clone()));
        added.len()
    }

    /// Puts notes at their new steps, and makes the notice say which have moved.
    pub(super) fn move_notes(&mut self, moves: Vec<Move>) {
        let tell = |it: &Move| {
            let why = if it.is_exact { "" } else { " (its own step is gone)" };
            format!("from step {} to {}{why}", grouped(it.from), grouped(it.to.step))
        };
        let moved: Vec<String> = moves.iter().filter(|it| it.from != it.to.step || !it.is_exact).map(tell).collect();
        if !moved.is_empty() {
            let told = moved.iter().take(TOLD).map(String::as_str).chain((moved.len() > TOLD).then_some("so on"));
            self.notice = Some(format!("{} moved: {}.", plural(moved.len() as u64, "note"), listed(told, "and")));
        }
        moves.into_iter().for_each(|it| self.add_bookmark(it.to));
    }
}
