//! Which judgments of a derivation the user has folded or unfolded.

use crate::timeline::Judgment;
use rustc_hash::FxHashMap;

/// How many more levels or premises Enter brings out.
pub(super) const MORE: u32 = 20;

/// What the user has opened and closed, by the position at which each judgment opens.
#[derive(Clone, Default)]
pub struct Folds {
    unfolded: FxHashMap<u64, bool>,
    revealed: FxHashMap<u64, u32>,
    /// Whether finished judgments are open too.
    pub all: bool,
}

impl Folds {
    pub fn with(choices: &[(u64, bool)]) -> Folds {
        Folds { unfolded: choices.iter().copied().collect(), ..Folds::default() }
    }

    /// The step that opens each judgment that the user has unfolded or folded, in order.
    pub fn choices(&self) -> Vec<(u64, bool)> {
        let mut choices: Vec<_> = self.unfolded.iter().map(|(&open, &unfolded)| (open, unfolded)).collect();
        choices.sort_unstable();
        choices
    }

    pub fn set(&mut self, judgment: Judgment, unfolded: bool) {
        self.unfolded.insert(judgment.open, unfolded);
    }

    /// Whether the user has unfolded a judgment or folded it.
    pub(super) fn choice(&self, judgment: Judgment) -> Option<bool> {
        self.unfolded.get(&judgment.open).copied()
    }

    pub fn reveal(&mut self, under: u64) {
        *self.revealed.entry(under).or_default() += MORE;
    }

    pub(super) fn revealed(&self, under: u64) -> u32 {
        self.revealed.get(&under).copied().unwrap_or(0)
    }
}
