//! The heap pane: the program's calls and things as boxes and arrows, or the machine's whole graph as a list.
//!
//! A diagram is made in stages. `gather` chooses what to show, and `items` makes the boxes. `forest` sorts those into
//! structures, which `block` or `outline` lays out and `place` puts beside the stack. `wires` draws the arrows,
//! `lettering` places the text, and `paint` makes the rows. Only `hindsight` looks at other steps.

mod block;
mod brief;
mod card;
mod diagram;
mod fold;
mod forest;
mod gather;
mod hindsight;
mod item;
mod items;
mod lettering;
pub mod list;
mod outline;
mod paint;
mod place;
mod space;
#[cfg(test)]
mod tests;
mod wires;
mod writer;

pub use card::{Card, CardLine, label, name, path};
pub use diagram::{Diagram, Placed};
pub use wires::Way;

use super::{Listing, Scene, Size};
use crate::analysis::heap::{HeapGraph, Reach, Thing, ThingId};
use crate::machine::{Machine, ThreadId};
use crate::syntax::grouped;
use crate::timeline::Moment;
use brief::{Brief, Knowledge};
use forest::Forest;
use items::items;
use place::{Columns, Packing};
use std::cell::RefCell;
use std::rc::Rc;

/// The columns and rows that a small box of a chain takes with its gaps.
const LINK: Size = Size { width: 11, height: 4 };

#[derive(Default)]
pub struct HeapOptions {
    pub as_list: bool,
    pub hide_garbage: bool,
    pub selected: Option<Thing>,
    /// The thing that the last arrow was followed from, and whether forward.
    pub trail: Option<(ThingId, bool)>,
    pub memory: RefCell<Option<LayoutCache>>,
}

/// What the pane keeps from one step to the next.
pub struct LayoutCache {
    /// That of the timeline which was looked at.
    revision: u64,
    knowledge: Knowledge,
    /// Some states of the run, which show how tightly its pictures must be packed.
    samples: Vec<Moment<Machine>>,
    /// The packing for a pane of this size. It never loosens, so that a tree does not flicker between two forms.
    packing: Option<(Size, Packing)>,
    last: Option<(Occasion, Rc<Diagram>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Occasion {
    position: u64,
    thread: ThreadId,
    selected: Option<ThingId>,
    shows_garbage: bool,
    pane: Size,
    ascii: bool,
}

fn brief<'a>(scene: Scene<'a, Machine>, knowledge: &'a Knowledge, pane: Size, ascii: bool) -> Brief<'a> {
    let room = Columns::of(pane).room;
    // A fold and the end of its chain take the room of two links.
    let fitting = (room + 1) / LINK.width * ((pane.height + 1) / LINK.height);
    let unfolded = fitting.saturating_sub(2).clamp(10, 60);
    let strip = room.saturating_sub(5).clamp(8, 56);
    Brief { timeline: scene.timeline, knowledge, selected: None, reach: None, unfolded, strip, ascii }
}

/// The diagram of a step that stands alone, and so keeps no room for other steps.
pub fn still(scene: Scene<Machine>, page: Size, ascii: bool) -> Diagram {
    let knowledge = Knowledge::default();
    let brief = Brief { reach: scene.reach, ..brief(scene, &knowledge, page, ascii) };
    // The first pass finds how wide each field is in any box.
    items(scene.moment, brief);
    Diagram::new(items(scene.moment, brief), page, &mut Packing::default(), ascii)
}

impl LayoutCache {
    fn new(scene: Scene<Machine>) -> LayoutCache {
        let (timeline, mut knowledge) = (scene.timeline, Knowledge::default());
        let samples = knowledge.hindsight.get_mut().look_ahead(timeline.initial(), timeline.log());
        LayoutCache { revision: timeline.revision(), knowledge, samples, packing: None, last: None }
    }
}

impl HeapOptions {
    /// The diagram as it was last drawn.
    pub fn drawn(&self) -> Option<Rc<Diagram>> {
        Some(self.memory.borrow().as_ref()?.last.as_ref()?.1.clone())
    }

    /// The things in the list.
    pub fn graph(&self, machine: &Machine, reach: &Reach) -> HeapGraph {
        list::graph(machine, reach, !self.hide_garbage, self.selection(machine, reach))
    }

    /// The selected thing, unless it does not exist at this step.
    pub fn selection(&self, machine: &Machine, reach: &Reach) -> Option<&Thing> {
        self.selected.as_ref().filter(|thing| match thing.cells_end(machine) {
            Some(end) => end <= machine.store().next() && machine.store().len() > 0,
            None => reach.has_found(thing.id()),
        })
    }

    pub fn diagram(&self, scene: Scene<Machine>, reach: &Reach, pane: Size, ascii: bool) -> Rc<Diagram> {
        let (moment, selected) = (scene.moment, self.selection(&scene.moment.state, reach));
        let shows_garbage = !self.hide_garbage && reach.is_done();
        let (position, thread) = (moment.position, moment.state.thread().id);
        let occasion = Occasion { position, thread, selected: selected.map(Thing::id), shows_garbage, pane, ascii };
        let mut slot = self.memory.borrow_mut();
        slot.take_if(|cache| cache.revision != scene.timeline.revision());
        let LayoutCache { knowledge, samples, packing, last, .. } = slot.get_or_insert_with(|| LayoutCache::new(scene));
        let brief = brief(scene, knowledge, pane, ascii);
        packing.take_if(|(size, _)| *size != pane);
        let (_, packing) = packing.get_or_insert_with(|| {
            let tightened = |least, sample| place::packing(&Forest::new(&items(sample, brief).all), pane, least);
            let packing = samples.iter().fold(Packing::default(), tightened);
            // The timeline may not have got as far as the samples, and titles are read off it.
            knowledge.titles.take();
            (pane, packing)
        });
        last.take_if(|(drawn, _)| *drawn != occasion);
        let new = || {
            let items = items(moment, Brief { selected, reach: shows_garbage.then_some(reach), ..brief });
            (occasion, Rc::new(Diagram::new(items, pane, packing, ascii)))
        };
        last.get_or_insert_with(new).1.clone()
    }
}

impl Diagram {
    /// What it leaves out, in words.
    pub fn omissions(&self, reach: &Reach) -> Option<String> {
        self.is_partial.then(|| match reach.found_count() {
            _ if !reach.is_done() => "part of it (counting…)".to_owned(),
            // The count takes in cells and environments, so it would puzzle where the things can be counted by eye.
            ..500 => "only a part".to_owned(),
            count => format!("part of {} live things", grouped(count as u64)),
        })
    }
}

pub fn listing<'a>(scene: Scene<'a, Machine>, heap: &'a HeapOptions, is_ascii: bool, size: Size) -> Listing<'a> {
    let (Some(reach), machine) = (scene.reach, &scene.moment.state) else {
        return Listing::note("Heap", "");
    };
    if heap.as_list {
        let selected = heap.selection(machine, reach).map(Thing::id);
        return list::listing(scene.moment, reach, &heap.graph(machine, reach), selected, size.width);
    }
    let diagram = heap.diagram(
        scene,
        reach,
        Size { width: size.width.clamp(20, 400), height: size.height.clamp(4, 200) },
        is_ascii,
    );
    let title = diagram.omissions(reach).map_or("Heap".to_owned(), |what| format!("Heap: {what}"));
    Listing::of(title, diagram.rows()).anchored(diagram.anchor())
}
