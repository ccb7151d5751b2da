//! Keeps a digest of the bottom of a deep continuation, which is called its base.
//!
//! The search tells states apart by a key that lists all that they can reach. In a recursion 20,000 deep, that would go
//! through 20,000 frames at every turn. With a base, a key has one digest for the old frames, and lists only the rest.
//!
//! Frames are taken in layers from the bottom. A layer has a digest of its frames, all that they reach, and the layers
//! below. What cells hold is left out of that as far as can be, so that a write does not undo it: see [`Content`].

use crate::machine::{Action, Addr, Event, Machine, ThreadId, Value};
use rustc_hash::FxHashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// The number of frames in a layer.
pub const LAYER: usize = 16;
/// A continuation of fewer frames has no layers.
const DEEP: usize = 64;

/// A cell, an environment, a list or an object: its kind, and what tells it from the others of that kind.
pub type Thing = (u8, usize);

/// The kinds of a cell and of an environment's link, which are also their tags in a key.
pub const CELL: u8 = 20;
pub const LINK: u8 = 21;

/// A serial number for each kind of thing. Lists and objects are counted together.
#[derive(Clone, Copy, Default)]
pub struct Serials {
    cell: u32,
    env: u32,
    object: u32,
}

impl Serials {
    pub fn of_kind(&mut self, kind: u8) -> &mut u32 {
        match kind {
            CELL => &mut self.cell,
            LINK => &mut self.env,
            _ => &mut self.object,
        }
    }
}

#[derive(Clone, Default)]
pub struct Base {
    pub thread: ThreadId,
    /// The top layer comes first.
    layers: rpds::List<Layer>,
    /// All that the layers reach, each with the number that keys have for it.
    met: rpds::RedBlackTreeMap<Thing, Met>,
    /// The sum of the digests of all [`Content::Summed`] cells. A write takes one out and puts one in.
    sum: u128,
    /// The cells whose content is loose, in the order of their numbers.
    loose: rpds::Vector<Addr>,
}

struct Layer {
    digest: u128,
    /// What it was the first to reach.
    things: Vec<Thing>,
    /// For each kind, the highest serial number in it or below it. Most that a key meets is newer, and needs no search.
    newest: Serials,
}

#[derive(Clone, Copy)]
struct Met {
    number: u32,
    content: Content,
}

/// How a key has what a cell of the base holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// It leads to nothing else. A digest of it and of the cell's number is in the base's sum.
    Summed(u128),
    /// It leads on, and the program may assign the cell. Each key has it anew.
    Loose,
    /// It is in the layer's digest.
    Fixed,
}

/// The digest has 128 bits, so that no search is likely ever to take two states for one.
fn digest(content: impl Hash) -> u128 {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    let low = hasher.finish();
    hasher.write_u8(1);
    u128::from(hasher.finish()) << 64 | u128::from(low)
}

impl Content {
    pub fn of(number: u32, value: &Value, may_be_assigned: impl FnOnce() -> bool) -> Content {
        match value {
            Value::Number(large) => Content::Summed(digest((number, large))),
            Value::Int(n) => Content::Summed(digest((number, n))),
            Value::Bool(_) | Value::Unit | Value::Unset | Value::Lock(_) => {
                Content::Summed(digest((number, value.kind(), value.likeness())))
            }
            _ if may_be_assigned() => Content::Loose,
            _ => Content::Fixed,
        }
    }

    fn share(self) -> u128 {
        if let Content::Summed(share) = self { share } else { 0 }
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

    pub fn newest(&self) -> Serials {
        self.layers.first().map_or(Serials::default(), |top| top.newest)
    }

    pub fn number(&self, thing: Thing, serial: u32) -> Option<u32> {
        if serial > *self.newest().of_kind(thing.0) {
            return None;
        }
        self.met.get(&thing).map(|met| met.number)
    }

    /// Stands for the frames of all the layers, and all that they reach.
    pub fn summary(&self) -> Option<[u128; 2]> {
        self.layers.first().map(|top| [top.digest, self.sum])
    }

    pub fn loose(&self) -> rpds::Vector<Addr> {
        self.loose.clone()
    }

    /// `bytes` is the key of the layer's frames, in which these things got these numbers. `contents` has its cells, in
    /// their order.
    pub fn add_layer(
        &mut self,
        bytes: &[u8],
        met: &FxHashMap<Thing, u32>,
        contents: &[(Addr, Content)],
        newest: Serials,
    ) {
        for (&thing, &number) in met.iter().filter(|(thing, _)| thing.0 != CELL) {
            self.met.insert_mut(thing, Met { number, content: Content::Fixed });
        }
        for &(cell, content) in contents {
            let thing = (CELL, cell.0 as usize);
            self.met.insert_mut(thing, Met { number: met[&thing], content });
            self.sum = self.sum.wrapping_add(content.share());
            if content == Content::Loose {
                self.loose.push_back_mut(cell);
            }
        }
        let things = met.keys().copied().collect();
        let digest = digest((self.layers.first().map(|below| below.digest), bytes));
        self.layers.push_front_mut(Layer { digest, things, newest });
    }

    pub fn keep_layers(&mut self, layers: usize) {
        if layers == 0 && self.layers() > 0 {
            *self = Base::default();
        }
        while self.layers() > layers {
            for thing in self.layers.first().into_iter().flat_map(|top| &top.things) {
                let content = self.met[thing].content;
                self.sum = self.sum.wrapping_sub(content.share());
                if content == Content::Loose {
                    self.loose.drop_last_mut();
                }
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
        while let Some(&Met { number, content: old }) = self.met.get(&thing) {
            match (old, Content::of(number, value, || true)) {
                (Content::Summed(old), content @ Content::Summed(new)) => {
                    self.sum = self.sum.wrapping_sub(old).wrapping_add(new);
                    return self.met.insert_mut(thing, Met { number, content });
                }
                (Content::Loose, Content::Loose) => return,
                _ => self.keep_layers(self.layers() - 1),
            }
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
            "{ set kept = list(n, shared) ; down(n - 1) + car(kept) }",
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
