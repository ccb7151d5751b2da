//! Carries places and notes over to other lanes, and brings a note's own lanes back.

use super::Runs;
use crate::debugger::compare::counterpart;
use crate::debugger::{Home, Note, Session, SessionError, Setup};
use crate::timeline::Halt;

/// How far into a run a position is carried over to another run of the program.
pub const CARRIED_STEPS: u64 = 5_000_000;

impl Session<Runs> {
    /// The step of another run that corresponds to a step of a lane.
    pub(super) fn carried(&self, lane: usize, step: u64, other: &Setup) -> Result<u64, Halt> {
        let own = &self.subject.setups[lane];
        if step > CARRIED_STEPS || own.is_twin_of(other) {
            return Ok(step);
        }
        Ok(counterpart(own, other, step, &self.subject.log, &self.budget)?.map_or(step, |it| it.step))
    }

    /// The notes for a session on other lanes, in the same order. One whose run is not among them stands in the lane `focus`.
    pub(super) fn notes_among(&self, setups: &[Setup], focus: usize) -> Result<Vec<Note>, Halt> {
        let placed = |note: &Note| {
            let home = note.home.clone().unwrap_or_else(|| Home {
                setups: self.subject.setups.clone(),
                lane: note.lane,
                step: Some(note.step),
                unlocked: note.unlocked.clone(),
            });
            let own_lane = setups.iter().position(|it| it.is_twin_of(&home.setups[home.lane]));
            let is_at_home = home.has_lanes(setups);
            let lane = if is_at_home { home.lane } else { own_lane.unwrap_or(focus) };
            let step = match own_lane.and(home.step) {
                Some(step) => step,
                None => self.carried(note.lane, note.step, &setups[lane])?,
            };
            let unlocked = if is_at_home { home.unlocked.clone() } else { vec![] };
            Ok(Note { lane, step, unlocked, home: (!is_at_home).then_some(home), ..note.clone() })
        };
        self.notes.iter().map(placed).collect()
    }

    /// Once a motion has arrived at a note that was made with other lanes: a session on those, on its way to that note.
    pub fn with_lanes_of_due_note(&mut self) -> Option<Result<Session<Runs>, SessionError>> {
        if self.is_moving() {
            return None;
        }
        let index = self.note_due?;
        let home = self.notes.get(index)?.home.clone()?;
        self.note_due = None;
        Some(self.rerun(home.setups, home.lane).map(|mut session| {
            session.go_to_note(index);
            session
        }))
    }

    /// A session for each other set of lanes that some note was made with.
    pub fn on_lanes_of_notes(&self) -> Result<Vec<Session<Runs>>, SessionError> {
        let mut homes: Vec<&Home> = Vec::new();
        for home in self.notes.iter().filter_map(|note| note.home.as_ref()) {
            if !homes.iter().any(|known| known.has_lanes(&home.setups)) {
                homes.push(home);
            }
        }
        homes.into_iter().map(|home| self.rerun(home.setups.clone(), 0)).collect()
    }

    /// The session with each lane read again, and each of its notes' lanes too.
    pub fn reread(&self, fresh: &dyn Fn(&Setup) -> Result<Setup, SessionError>) -> Result<Session<Runs>, SessionError> {
        let all_fresh = |setups: &[Setup]| setups.iter().map(fresh).collect::<Result<Vec<_>, _>>();
        let mut session = self.rerun(all_fresh(&self.subject.setups)?, self.focus)?;
        session.reread_homes(all_fresh);
        session.notes = session.notes_among(&session.subject.setups, session.focus)?;
        Ok(session)
    }

    /// A note whose lanes cannot be made any longer stays with the present ones.
    pub(super) fn reread_homes(&mut self, fresh: impl Fn(&[Setup]) -> Result<Vec<Setup>, SessionError>) {
        for note in &mut self.notes {
            note.home = note.home.take().and_then(|home| Some(home.reread_as(fresh(&home.setups).ok()?)));
        }
    }
}
