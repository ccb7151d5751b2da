//! A session's notes: setting them, merging another's, and saying so when they move.

use super::{Note, Session, Slide};
use crate::syntax::{grouped, listed, plural};
use crate::timeline::Direction;

/// Moves that a notice spells out.
const TOLD: usize = 4;

/// A note on its way from one run to another.
pub(super) struct Move {
    pub from: u64,
    pub to: Note,
    /// Whether the new step is the old one's counterpart, and not just the nearest there is.
    pub is_exact: bool,
}

impl<S: ?Sized> Session<S> {
    /// A note on the present step, which is not set yet.
    pub fn note_here(&self, note: &str, slide: Slide) -> Note {
        let (lane, step) = self.note_to_edit().map_or((self.focus, self.position()), |old| (old.lane, old.step));
        Note { slide, unlocked: self.unlocked_steps(), ..Note::new(lane, step, note) }
    }

    /// The note that a new one would replace. Locked lanes are at one place, so it may be another lane's.
    pub fn note_to_edit(&self) -> Option<&Note> {
        let note = &self.notes[self.note_index_here()?];
        (note.home.is_none() && (self.locked || note.lane == self.focus)).then_some(note)
    }

    /// In place of the one on its step.
    pub fn set_note(&mut self, new: Note) {
        self.notes.retain(|it| !it.has_place_of(&new));
        self.add_note(new);
    }

    /// Notes that come to stand on one step are joined.
    pub fn add_note(&mut self, new: Note) {
        match self.notes.iter_mut().find(|it| it.has_place_of(&new)) {
            Some(old) => old.join(new),
            None => {
                let earlier = self.notes.iter().rposition(|it| it.step <= new.step);
                self.notes.insert(earlier.map_or(0, |index| index + 1), new);
            }
        }
    }

    /// The same for notes that come in their order.
    pub(super) fn append_note(&mut self, new: Note) {
        match self.notes.iter_mut().find(|it| it.has_place_of(&new)) {
            Some(old) => old.join(new),
            None => self.notes.push(new),
        }
    }

    /// The index of the note at the position, if there is one. One that was made with these lanes comes first.
    pub fn note_index_here(&self) -> Option<usize> {
        let is_here = |&index: &usize| self.lanes[self.notes[index].lane].cursor().position() == self.notes[index].step;
        let remoteness = |&index: &usize| {
            let note = &self.notes[index];
            (self.note_due != Some(index), note.home.is_some(), note.lane != self.focus)
        };
        (0..self.notes.len()).filter(is_here).min_by_key(remoteness)
    }

    /// The slide to put up, once, when a motion to a note has arrived. If all are plain, the screen is the user's.
    pub fn take_slide(&mut self) -> Option<Slide> {
        if self.is_moving() || self.notes.get(self.note_due?)?.home.is_some() {
            return None;
        }
        let note = &self.notes[self.note_due.take()?];
        self.notes.iter().any(|it| !it.slide.is_plain()).then(|| note.slide.clone())
    }

    /// The index of the first note after the position, or of the last one before it.
    pub fn next_note(&self, direction: Direction) -> Option<usize> {
        let here = |note: &Note| self.lanes[note.lane].cursor().position();
        // Several notes may stand at one place, so from a note the notes' own order leads on.
        match (direction, self.note_index_here()) {
            (Direction::Forward, Some(from)) => Some(from + 1).filter(|&next| next < self.notes.len()),
            (Direction::Backward, Some(from)) => from.checked_sub(1),
            (Direction::Forward, None) => self.notes.iter().position(|it| it.step > here(it)),
            (Direction::Backward, None) => self.notes.iter().rposition(|it| it.step < here(it)),
        }
    }

    /// Takes in what someone else has made of the notes `base`, and returns how many of theirs are new.
    pub fn merge_notes(&mut self, base: &[Note], theirs: &[Note]) -> usize {
        self.notes.retain(|own| !base.contains(own) || theirs.contains(own));
        let is_new = |note: &&Note| note.lane < self.lanes.len() && !base.contains(note) && !self.notes.contains(note);
        let added: Vec<Note> = theirs.iter().filter(is_new).cloned().collect();
        added.iter().for_each(|note| self.add_note(note.clone()));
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
        moves.into_iter().for_each(|it| self.add_note(it.to));
    }
}
