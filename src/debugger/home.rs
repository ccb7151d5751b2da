//! The lanes that a note was made with.
//!
//! A note's `lane` and `step` are always those of the session that holds it. While that session has other lanes than the note was
//! made with, they only stand in for its own place, which its [`Home`] keeps. Going to the note then brings its lanes back.

use super::Setup;

#[derive(Clone)]
pub struct Home {
    pub setups: Vec<Setup>,
    pub lane: usize,
    /// It is missing after an edit of the program, and is then found again from the step that stands in for it.
    pub step: Option<u64>,
    /// The step of each lane, if they were unlocked.
    pub unlocked: Vec<u64>,
}

impl Home {
    pub fn has_lanes(&self, setups: &[Setup]) -> bool {
        self.setups.len() == setups.len() && self.setups.iter().zip(setups).all(|(own, other)| own.is_twin_of(other))
    }

    /// The same lanes once their program or its rules have been read again.
    pub(super) fn reread_as(&self, setups: Vec<Setup>) -> Home {
        if self.has_lanes(&setups) {
            Home { setups, ..self.clone() }
        } else {
            Home { setups, lane: self.lane, step: None, unlocked: vec![] }
        }
    }
}

impl PartialEq for Home {
    fn eq(&self, other: &Home) -> bool {
        self.has_lanes(&other.setups)
            && (self.lane, self.step, &self.unlocked) == (other.lane, other.step, &other.unlocked)
    }
}

impl Eq for Home {}

impl std::fmt::Debug for Home {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "step {:?} in lane {} of {}", self.step, self.lane, self.setups.len())
    }
}
