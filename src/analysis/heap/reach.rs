//! Which things are alive, and why.
//!
//! The search runs on the state itself, a slice at a time, because building a graph of a large heap first would
//! hold up a step.

use super::{Content, Field, Label, Thing, ThingId, visit_frame};
use crate::machine::{Addr, Machine};
use crate::timeline::{Budget, Halt, Task};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// A breadth-first search from the roots.
pub struct Reach {
    machine: Machine,
    /// In the order found, each with the index of the thing that led to it, and by which field.
    found: Vec<(Thing, u32, Label)>,
    index: Index,
    /// How many of `found` have been looked into.
    scanned: usize,
    /// How many frames of the running thread, from the bottom, have not.
    frames: usize,
    live_cells: Vec<bool>,
}

const FRAMES_AT_ONCE: usize = 1000;

/// Where each thing is in the order found. It is many small tables, since growing a large one would hold up a key.
struct Index([FxHashMap<ThingId, u32>; 64]);

impl Index {
    fn table(id: ThingId) -> usize {
        (FxBuildHasher.hash_one(id) >> 40) as usize % 64
    }

    fn get(&self, id: ThingId) -> Option<u32> {
        if id == ThingId::Roots { Some(0) } else { self.0[Index::table(id)].get(&id).copied() }
    }
}

impl Reach {
    pub fn new(machine: &Machine) -> Reach {
        Reach {
            machine: machine.clone(),
            found: vec![(Thing::Roots, 0, Label::Part(""))],
            index: Index(std::array::from_fn(|_| FxHashMap::default())),
            scanned: 0,
            frames: 0,
            live_cells: vec![false; machine.store().len()],
        }
    }

    /// Goes on to the end. If it is halted, what it has found so far stands.
    pub fn finish(&mut self, budget: &Budget) -> Result<(), Halt> {
        self.find_up_to(usize::MAX, budget)
    }

    /// Goes on until it is done, or has found more than `most` things.
    pub fn find_up_to(&mut self, most: usize, budget: &Budget) -> Result<(), Halt> {
        let mut work = budget.start(Task::new("Finding what is alive", "thing"));
        while !self.is_done() && self.found_count() <= most {
            work.reach(self.found_count() as u64)?;
            self.advance(FRAMES_AT_ONCE);
        }
        Ok(())
    }

    pub fn is_done(&self) -> bool {
        self.scanned == self.found.len() && self.frames == 0
    }

    /// Looks into up to `budget` more things.
    pub fn advance(&mut self, budget: usize) {
        let Reach { machine, found, index, live_cells, .. } = self;
        let is_alone = machine.threads().nth(1).is_none();
        for _ in 0..budget {
            let next = found.get(self.scanned).map(|(thing, ..)| thing.clone());
            let from = if next.is_some() { self.scanned as u32 } else { 0 };
            let mut see = |field: Field| {
                let own_cell = if let Content::Pointer(Thing::Cell(cell)) = field.content { Some(cell) } else { None };
                field.cell.into_iter().chain(own_cell).for_each(|cell| live_cells[cell.0 as usize] = true);
                if let Content::Pointer(thing) = field.content {
                    index.0[Index::table(thing.id())].entry(thing.id()).or_insert_with(|| {
                        found.push((thing, from, field.label));
                        found.len() as u32 - 1
                    });
                }
            };
            match next {
                Some(Thing::Roots) if is_alone => {
                    Thing::Roots.visit(machine, FRAMES_AT_ONCE, &mut see);
                    self.frames = machine.thread().continuation.len().saturating_sub(FRAMES_AT_ONCE);
                }
                Some(thing) => thing.visit(machine, usize::MAX, &mut see),
                None if self.frames == 0 => return,
                None => {
                    self.frames -= 1;
                    visit_frame(machine.thread().id, &machine.thread().continuation[self.frames], &mut see);
                    continue;
                }
            }
            self.scanned += 1;
        }
    }

    /// Frees a slice of a search that is no longer wanted. Returns whether any is left.
    pub fn dismantle(&mut self, budget: usize) -> bool {
        self.found.truncate(self.found.len().saturating_sub(budget));
        self.index
            .0
            .iter_mut()
            .filter(|table| table.capacity() > 0)
            .take(2)
            .for_each(|table| *table = FxHashMap::default());
        !self.found.is_empty()
    }

    /// Whether a cell is known to be garbage.
    pub fn is_dead(&self, cell: Addr) -> bool {
        self.is_done() && !self.live_cells[cell.0 as usize]
    }

    pub fn has_found(&self, id: ThingId) -> bool {
        self.index.get(id).is_some()
    }

    pub fn found_count(&self) -> usize {
        self.found.len() - 1
    }

    /// A shortest path from the roots, as the things on it, each with the field that leads to it.
    pub fn path(&self, id: ThingId) -> Option<Vec<(Label, Thing)>> {
        let up = std::iter::successors(Some(self.index.get(id)?), |&at| Some(self.found[at as usize].1));
        let mut path: Vec<_> =
            up.take_while(|&at| at != 0).map(|at| &self.found[at as usize]).map(|it| (it.2, it.0.clone())).collect();
        path.reverse();
        Some(path)
    }

    /// The thing that first led to this one.
    pub fn referrer(&self, id: ThingId) -> Option<&Thing> {
        self.index.get(id).filter(|&at| at != 0).map(|at| &self.found[self.found[at as usize].1 as usize].0)
    }
}
