//! Three garbage collectors, each a machine that can be stepped. They work on a copy, so a run is never changed.

mod file;
mod picture;
#[cfg(test)]
mod tests;

pub use file::pasted_table;
pub use picture::{Block, Holder, Picture, Word};

use crate::machine::{Log, Pages, Stepper};
use crate::timeline::{Budget, Halt, Task};
use picture::Assignment;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Collector {
    /// Cheney's copying collector
    #[value(alias = "copy", alias = "cheney")]
    Copying,
    /// Mark and sweep
    #[value(alias = "mark")]
    MarkSweep,
    /// Reference counting
    #[value(alias = "count", alias = "refcount")]
    Counting,
}

impl Collector {
    pub const ALL: [Collector; 3] = [Collector::Copying, Collector::MarkSweep, Collector::Counting];

    /// The one that a picture is drawn for.
    pub fn usual_for(picture: &Picture) -> Collector {
        if picture.assignments.is_empty() && picture.drawing.count_at.is_none() {
            Collector::Copying
        } else {
            Collector::Counting
        }
    }

    pub fn title(self) -> &'static str {
        ["copying", "mark and sweep", "reference counting"][self as usize]
    }
}

#[derive(Clone)]
pub struct Collection {
    pub picture: Rc<Picture>,
    pub collector: Collector,
    /// From-space and, for copying, to-space after it.
    pub words: Pages<Word>,
    pub roots: Pages<usize>,
    /// By object.
    pub fates: Pages<Fate>,
    pub counts: Pages<u32>,
    /// The objects that are still to be looked into, or to be freed.
    pub work: Pages<usize>,
    /// The objects that have been copied, each with its new address, or else freed; in order.
    pub done: Pages<(usize, usize)>,
    /// How many of the picture's assignments have been made.
    pub assigned: usize,
    pub next_root: usize,
    /// Copying: the next word of to-space to look at. Sweeping: the next object.
    pub scan: usize,
    pub free: usize,
    pub is_over: bool,
    has_started: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Untouched,
    Marked,
    Moved(usize),
    Freed,
}

/// Objects are given by their index in the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chore {
    /// The picture's assignment of this index is made: one object may have `gained` a pointer, and one `lost` it.
    Assign {
        index: usize,
        gained: Option<usize>,
        lost: Option<usize>,
    },
    Null(Holder),
    Copy {
        holder: Holder,
        object: usize,
        to: usize,
    },
    Forward {
        holder: Holder,
        object: usize,
        to: usize,
    },
    MarkRoot {
        root: usize,
        object: usize,
        is_new: bool,
    },
    /// `found` objects were marked and went on the work list.
    Trace {
        object: usize,
        found: usize,
    },
    Sweep {
        object: usize,
        is_freed: bool,
    },
    FindUnreferenced,
    /// The counts of `found` objects fell to 0.
    Free {
        object: usize,
        found: usize,
    },
    Finish,
}

impl Collection {
    pub fn new(picture: Rc<Picture>, collector: Collector) -> Collection {
        let (size, objects) = (picture.words.len(), picture.objects.len());
        let unused = if picture.drawing.marks_free_cells { Word::Free } else { Word::Int(0) };
        let to_space = std::iter::repeat_n(unused, if collector == Collector::Copying { size } else { 0 });
        Collection {
            collector,
            words: picture.words.iter().cloned().chain(to_space).collect(),
            roots: picture.roots.iter().copied().collect(),
            fates: std::iter::repeat_n(Fate::Untouched, objects).collect(),
            counts: picture.counts().into_iter().collect(),
            assigned: 0,
            work: Pages::default(),
            done: Pages::default(),
            next_root: 0,
            scan: if collector == Collector::Copying { size } else { 0 },
            free: size,
            is_over: false,
            has_started: false,
            picture,
        }
    }

    pub fn finished(picture: Rc<Picture>, collector: Collector, budget: &Budget) -> Result<Collection, Halt> {
        let mut work = budget.start(Task::new("Collecting", "step"));
        let (mut collection, log) = (Collection::new(picture, collector), Log::default());
        while collection.step(&log).is_some() {
            work.tick()?;
        }
        Ok(collection)
    }

    /// The objects that a finished collection has not reclaimed.
    pub fn kept(&self) -> Vec<usize> {
        let is_kept = |fate| {
            if self.collector == Collector::Copying { matches!(fate, Fate::Moved(_)) } else { fate != Fate::Freed }
        };
        (0..self.fates.len()).filter(|&object| is_kept(self.fates[object])).collect()
    }

    /// The objects that counting has kept although nothing reaches them.
    pub fn leaked(&self) -> Vec<usize> {
        let mut is_live = vec![false; self.fates.len()];
        let mut pending: Vec<usize> = self.roots.iter().filter_map(|&root| self.picture.object_at(root)).collect();
        while let Some(object) = pending.pop() {
            if !std::mem::replace(&mut is_live[object], true) {
                pending.extend(self.targets(object));
            }
        }
        self.kept().into_iter().filter(|&object| !is_live[object]).collect()
    }

    /// The objects that an object in from-space points at, once for each pointer.
    pub fn targets(&self, object: usize) -> Vec<usize> {
        let Block { start, len, .. } = self.picture.objects[object];
        (start..start + len).filter_map(|at| self.picture.object_at(self.words[at].address()?)).collect()
    }

    fn set_count(&mut self, object: usize, count: u32) {
        self.counts[object] = count;
        if let Some(offset) = self.picture.drawing.count_at {
            self.words[self.picture.objects[object].start + offset] = Word::Int(count.into());
        }
    }

    /// Takes a pointer to an object away. Only counting acts on a count of 0.
    fn let_go(&mut self, object: usize) {
        self.set_count(object, self.counts[object] - 1);
        if self.counts[object] == 0 && self.collector == Collector::Counting {
            self.work.push(object);
        }
    }

    fn assign(&mut self) -> Option<Chore> {
        let (picture, index) = (self.picture.clone(), self.assigned);
        let Assignment { holder, value, .. } = picture.assignments.get(index)?;
        let old = match *holder {
            Holder::Root(root) => value.address().map(|new| std::mem::replace(&mut self.roots[root], new)),
            Holder::Word(at) => std::mem::replace(&mut self.words[at], value.clone()).address(),
        };
        let [gained, lost] = [value.address(), old].map(|address| picture.object_at(address?));
        // The new count goes up first, so that `x = x` frees nothing.
        if let Some(object) = gained {
            self.set_count(object, self.counts[object] + 1);
        }
        if let Some(object) = lost {
            self.let_go(object);
        }
        self.assigned += 1;
        Some(Chore::Assign { index, gained, lost })
    }

    fn take_root(&mut self) -> Option<usize> {
        let root = Some(self.next_root).filter(|&root| root < self.roots.len())?;
        self.next_root += 1;
        Some(root)
    }

    fn copy(&mut self) -> Option<Chore> {
        if let Some(root) = self.take_root() {
            let (chore, to) = self.forward(Holder::Root(root), self.roots[root]);
            self.roots[root] = to;
            return Some(chore);
        }
        let pointer = |at: usize| Some((at, self.words[at].address()?));
        let found = (self.scan..self.free).find_map(pointer);
        self.scan = found.map_or(self.free, |(at, _)| at + 1);
        let (at, from) = found?;
        let (chore, to) = self.forward(Holder::Word(at), from);
        self.words[at] = Word::Pointer(to);
        Some(chore)
    }

    /// Whether an object has moved is known from its fate, since an integer in it may look like the tag.
    fn forward(&mut self, holder: Holder, pointer: usize) -> (Chore, usize) {
        let Some(object) = self.picture.object_at(pointer) else { return (Chore::Null(holder), 0) };
        if let Fate::Moved(to) = self.fates[object] {
            return (Chore::Forward { holder, object, to }, to);
        }
        let (to, len) = (self.free, self.picture.objects[object].len);
        (0..len).for_each(|at| self.words[to + at] = self.words[pointer + at].clone());
        (self.words[pointer], self.words[pointer + 1]) = (self.picture.forward_tag.clone(), Word::Pointer(to));
        (self.fates[object], self.free) = (Fate::Moved(to), to + len);
        self.done.push((object, to));
        (Chore::Copy { holder, object, to }, to)
    }

    fn mark(&mut self, object: usize) -> bool {
        let is_new = self.fates[object] == Fate::Untouched;
        if is_new {
            self.fates[object] = Fate::Marked;
            self.work.push(object);
        }
        is_new
    }

    fn mark_and_sweep(&mut self) -> Option<Chore> {
        let picture = self.picture.clone();
        if let Some(root) = self.take_root() {
            let marked = picture.object_at(self.roots[root]).map(|object| Chore::MarkRoot {
                root,
                object,
                is_new: self.mark(object),
            });
            return marked.or(Some(Chore::Null(Holder::Root(root))));
        }
        if let Some(object) = self.work.pop() {
            return Some(Chore::Trace {
                object,
                found: self.targets(object).into_iter().filter(|&target| self.mark(target)).count(),
            });
        }
        let object = Some(self.scan).filter(|&object| object < picture.objects.len())?;
        let is_freed = self.fates[object] == Fate::Untouched;
        self.scan += 1;
        if is_freed {
            self.release(object);
        }
        Some(Chore::Sweep { object, is_freed })
    }

    fn release(&mut self, object: usize) {
        self.fates[object] = Fate::Freed;
        let Block { start, len, .. } = self.picture.objects[object];
        if self.picture.drawing.marks_free_cells {
            (start..start + len).for_each(|at| self.words[at] = Word::Free);
        }
        self.done.push((object, start));
    }

    fn count(&mut self) -> Option<Chore> {
        if !std::mem::replace(&mut self.has_started, true) {
            self.work = (0..self.counts.len()).rev().filter(|&object| self.counts[object] == 0).collect();
            // A picture with assignments is about what they do; that it starts without garbage is no news.
            if !self.work.is_empty() || self.picture.assignments.is_empty() {
                return Some(Chore::FindUnreferenced);
            }
        }
        let Some(object) = self.work.pop() else { return self.assign() };
        let (waiting, targets) = (self.work.len(), self.targets(object));
        self.release(object);
        targets.into_iter().for_each(|target| self.let_go(target));
        Some(Chore::Free { object, found: self.work.len() - waiting })
    }
}

impl Stepper for Collection {
    type Event = Chore;

    fn step(&mut self, _: &Log) -> Option<Chore> {
        let chore = match self.collector {
            _ if self.is_over => return None,
            Collector::Copying => self.assign().or_else(|| self.copy()),
            Collector::MarkSweep => self.assign().or_else(|| self.mark_and_sweep()),
            Collector::Counting => self.count(),
        };
        self.is_over = chore.is_none();
        chore.or(Some(Chore::Finish))
    }

    fn is_halted(&self) -> bool {
        self.is_over
    }
}
