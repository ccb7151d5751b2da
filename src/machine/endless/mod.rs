//! Proves that a run never ends, by finding a judgment that needs itself.
//!
//! If an expression is entered while an earlier judgment on it is still open, and all that it can reach is the same
//! as then, the machine will do what it did since then again, for ever. That holds because the steps between looked
//! at nothing else: not at the input, another thread, or the frames under the earlier judgment. Every endless run
//! makes calls or laps of a loop without end, so only those are compared.

mod key;

use super::{Action, Control, Log, Machine, Proof, Repeat, Sighting, Stepper, Turn};
use crate::syntax::Kind;
use key::Keys;
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// The judgments that are open, each by what it can reach.
pub(super) struct Open<Key, Place> {
    /// The innermost is last.
    stack: Vec<(Key, Place)>,
    positions: FxHashMap<Key, u64>,
}

impl<Key: Clone + Eq + Hash, Place> Open<Key, Place> {
    pub fn new() -> Self {
        Open { stack: vec![], positions: FxHashMap::default() }
    }

    /// Forgets the innermost judgments, for as long as they have closed.
    pub fn close(&mut self, has_closed: impl Fn(&Place) -> bool) {
        while let Some((key, _)) = self.stack.pop_if(|(_, place)| has_closed(place)) {
            self.positions.remove(&key);
        }
    }

    /// Notes a judgment that opens, unless one like it is open already.
    pub fn enter(&mut self, key: Key, place: Place, position: u64) -> Option<Repeat> {
        let first = *self.positions.entry(key.clone()).or_insert(position);
        self.stack.push((key, place));
        (first < position).then_some(Repeat { first, again: position })
    }
}

impl Machine {
    pub(super) fn find_repeat(&self, start: u64, log: &Log, effort: u64) -> Sighting<Machine> {
        let (mut state, tree, mut keys) = (self.clone(), self.tree(), Keys::new(effort));
        // A program that grabs its continuation may loop by applying one, which only whole configurations show.
        let (mut open, mut configurations) = (Open::new(), Open::new());
        let (mut last_print, mut action) = (0, None);
        for position in start.. {
            let (Some(mark), 1) = (state.mark(), state.thread_count()) else { return Sighting::Hopeless };
            open.close(|&depth: &u32| mark.depth() <= depth);
            match action {
                Some(Action::Print) => last_print = position,
                Some(Action::Input) => (open, configurations) = (Open::new(), Open::new()),
                Some(Action::Reinstate) => open = Open::new(),
                _ => {}
            }
            let is_lap = matches!(state.thread().control, Control::Eval(node) if matches!(tree[node], Kind::While { .. } | Kind::Repeat { .. }));
            let mut repeat = None;
            let enters = matches!(action, Some(Action::Rule(step, _)) if step.turn == Turn::Enters);
            if is_lap || enters || matches!(action, Some(Action::Call { .. } | Action::Catch)) {
                repeat = keys.of_judgment(&state).and_then(|key| open.enter(key, mark.depth(), position));
            } else if action == Some(Action::Reinstate) {
                repeat = keys.of_configuration(&state).and_then(|key| configurations.enter(key, (), position));
            }
            if let Some(repeat) = repeat {
                return Sighting::Endless(Proof { repeat, prints: last_print > repeat.first, state });
            }
            if position - start + keys.spent() + (state.extra_cost() - self.extra_cost()) >= effort {
                break;
            }
            action = match state.step(log) {
                Some(event) => Some(event.action),
                None if state.is_halted() => return Sighting::Hopeless,
                None => return Sighting::Waits(position),
            };
        }
        Sighting::Nothing
    }
}
