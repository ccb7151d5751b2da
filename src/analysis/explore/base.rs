//! The bottom of a deep continuation, summed up once, so that a state's key need not go through it again.
//!
//! Frames are taken in layers from the bottom. A layer has a digest of its frames, all that they reach, and the layers
//! below. What plain cells hold is left out of that and kept in a sum, which a write can mend without the rest.

use crate::machine::{Action, Addr, Event, Machine, ThreadId, Value};
use std::hash::{DefaultHasher, Hash, Hasher};

/// Frames in a layer.
pub const LAYER: usize = 16;
/// A continuation of fewer frames has no layers.
const DEEP: usize = 64;

/// A cell, an environment, a list or an object: its kind, and what tells it from the others of that kind.
pub type Thing = (u8, usize);

pub const CELL: u8 = 20;

#[derive(Clone, Default)]
pub struct Base {
    pub thread: ThreadId,
    /// The top one first.
    layers: rpds::List<Layer>,
    met: rpds::RedBlackTreeMap<Thing, Met>,
    /// Of the shares of all that was met.
    sum: u128,
}

struct Layer {
    digest: u128,
    /// What it was the first to reach.
    things: Vec<Thing>,
}

#[derive(Clone, Copy)]
struct Met {
    number: u32,
    /// For a cell with a plain value, a digest of its number and that value.
    share: Option<u128>,
}

/// Of 128 bits, so that no search is likely ever to take two states for one.
fn digest(content: impl Hash) -> u128 {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    let low = hasher.finish();
    hasher.write_u8(1);
    u128::from(hasher.finish()) << 64 | u128::from(low)
}

/// Whether a value leads to nothing else.
pub fn is_plain(value: &Value) -> bool {
    matches!(value, Value::Int(_) | Value::Number(_) | Value::Bool(_) | Value::Unit | Value::Unset | Value::Lock(_))
}

fn share(number: u32, value: &Value) -> Option<u128> {
    match value {
        Value::Number(large) => Some(digest((number, large))),
        Value::Int(n) => Some(digest((number, n))),
        _ => is_plain(value).then(|| digest((number, value.kind(), value.likeness()))),
    }
}

impl Base {
    /// How many layers a continuation of this length has. A layer's worth of frames or more stays above them.
    pub fn layers_for(frames: usize) -> usize {
        if frames < DEEP { 0 } else { frames / LAYER - 1 }
    }

    pub fn layers(&self) -> usize {
        self.layers.len()
    }

    pub fn things(&self) -> usize {
        self.met.size()
    }

    pub fn number(&self, thing: Thing) -> Option<u32> {
        self.met.get(&thing).map(|met| met.number)
    }

    /// Stands for the frames of all the layers, and all that they reach.
    pub fn summary(&self) -> Option<[u128; 2]> {
        self.layers.first().map(|top| [top.digest, self.sum])
    }

    /// `bytes` is the key of the layer's frames, in which these things got these numbers.
    pub fn add_layer(&mut self, machine: &Machine, bytes: &[u8], met: impl Iterator<Item = (Thing, u32)>) {
        let mut things = Vec::new();
        for (thing @ (kind, identity), number) in met {
            let share = if kind == CELL { share(number, &machine.store()[Addr(identity as u32)]) } else { None };
            self.sum = self.sum.wrapping_add(share.unwrap_or(0));
            self.met.insert_mut(thing, Met { number, share });
            things.push(thing);
        }
        let digest = digest((self.layers.first().map(|below| below.digest), bytes));
        self.layers.push_front_mut(Layer { digest, things });
    }

    pub fn keep_layers(&mut self, layers: usize) {
        if layers == 0 && self.layers() > 0 {
            *self = Base::default();
        }
        while self.layers() > layers {
            for thing in self.layers.first().into_iter().flat_map(|top| &top.things) {
                self.sum = self.sum.wrapping_sub(self.met.get(thing).and_then(|met| met.share).unwrap_or(0));
                self.met.remove_mut(thing);
            }
            self.layers.drop_first_mut();
        }
    }

    /// Keeps up with a step, and forgets the layers that it, or the next, may make untrue.
    pub fn follow(&mut self, event: Event, after: &Machine) {
        if self.layers() == 0 {
            return;
        }
        let frames =
            if event.action == Action::Reinstate { 0 } else { after.thread_by_id(self.thread).continuation.len() };
        self.keep_layers(frames.saturating_sub(2) / LAYER);
        event.written(after).for_each(|cell| self.rewrite(cell, &after.store()[cell]));
    }

    fn rewrite(&mut self, cell: Addr, value: &Value) {
        let thing = (CELL, cell.0 as usize);
        while let Some(&Met { number, share: old }) = self.met.get(&thing) {
            if let (Some(old), share @ Some(new)) = (old, share(number, value)) {
                self.sum = self.sum.wrapping_sub(old).wrapping_add(new);
                return self.met.insert_mut(thing, Met { number, share });
            }
            self.keep_layers(self.layers() - 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::key::Keys;
    use super::*;
    use crate::lang::{Language, Program};
    use crate::machine::{Log, Policy, Stepper};
    use std::rc::Rc;

    /// At each turn of a random schedule, a key is the same as without a base to start from, and is short.
    #[test]
    fn a_base_that_follows_the_steps_gives_the_same_keys() {
        for level in [
            "n + down(n - 1)",
            "{ set shared = shared + 1 ; 1 + down(n - 1) }",
            "let own = 0 in { set own = down(n - 1) ; own + shared }",
            "{ if n equals 50 then set kept = list(n) else 0 ; down(n - 1) + 1 }",
            "let own = n in { if n equals 120 then spawn { down(70) ; set own = 0 } else 0 ; down(n - 1) + own }",
        ] {
            let text = format!(
                "letrec shared = 0, kept = 0, down = proc(n) if zero?(n) then 0 else {level}
                 in {{ spawn while shared < 999 set shared = shared + 7 ; down(150) }}"
            );
            let program =
                Rc::new(Program::parse(&text, Language::named("fun").ok()).unwrap_or_else(|_| panic!("{text}")));
            let mut machine = Machine::new(program.clone(), program.language.semantics()).ok().expect("a machine");
            let log = Log { policy: Policy::Seeded(3), ..Log::without_input() };
            let (mut keys, mut base, mut most_layers) = (Keys::default(), Base::default(), 0);
            while let Some(event) = machine.step(&log) {
                base.follow(event, &machine);
                if machine.is_between_turns() {
                    let followed = keys.of(&machine, &mut base).to_vec();
                    assert_eq!(followed, keys.of(&machine, &mut Base::default()), "in {level}");
                    assert!(followed.len() < 3_000, "in {level}");
                    most_layers = most_layers.max(base.layers());
                }
            }
            assert!(machine.result().is_some() && most_layers >= 8, "in {level}");
        }
    }
}
