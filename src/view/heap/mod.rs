//! The heap pane: the program's calls and things as boxes and arrows, or the machine's whole graph as a list.
//!
//! A diagram is made in stages. `gather` chooses what to show, `items` writes the boxes, `plan` looks ahead for their
//! sizes and places, `place` puts them there, `route` finds the arrows' ways, and `paint` makes the rows.

mod card;
mod diagram;
mod fold;
mod gather;
mod item;
mod items;
pub mod list;
mod paint;
mod place;
mod plan;
mod route;
mod space;
#[cfg(test)]
mod tests;

pub use card::{Card, CardLine, label, name, path};
pub use diagram::{Diagram, Placed};
pub use route::Way;

use super::{Listing, Scene, Size};
use crate::analysis::heap::{HeapGraph, Reach, Thing, ThingId};
use crate::machine::{EnvId, Machine, ThreadId};
use crate::syntax::{grouped, listed, plural};
use items::{Brief, items};
use place::Places;
use plan::{Plan, WINDOW};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// The cells that a small box takes with its gaps, for a bound on how many can fit.
const SMALL_BOX: usize = 44;
const MOST_THINGS: usize = 150;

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
    setting: Setting,
    /// Which stretch of the run the plan is for.
    window: u64,
    plan: Plan,
    places: Places,
    titles: RefCell<FxHashMap<EnvId, String>>,
    last: Option<(Occasion, Rc<Diagram>)>,
}

/// When any of this changes, everything is laid out anew.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Setting {
    pane: Size,
    ascii: bool,
    revision: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Occasion {
    position: u64,
    thread: ThreadId,
    selected: Option<ThingId>,
    shows_garbage: bool,
}

fn brief<'a>(
    scene: Scene<'a, Machine>,
    titles: &'a RefCell<FxHashMap<EnvId, String>>,
    pane: Size,
    ascii: bool,
) -> Brief<'a> {
    let most_things = (pane.width * pane.height / SMALL_BOX).clamp(4, MOST_THINGS);
    let room = (pane.height.saturating_sub(2), (pane.width / 2).max(16));
    Brief {
        timeline: scene.timeline,
        titles,
        selected: None,
        reach: scene.reach,
        most_things,
        folds: false,
        room,
        ascii,
    }
}

/// The diagram of a step that stands alone, and so keeps no room for other steps.
pub fn still(scene: Scene<Machine>, page: Size, ascii: bool) -> Diagram {
    let titles = RefCell::default();
    let brief = brief(scene, &titles, page, ascii);
    let plan = Plan::new(&[items(scene.moment, brief).all], page, &Places::default());
    Diagram::new(scene.moment, brief, &plan, &mut Places::default(), page)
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

    fn diagram(&self, scene: Scene<Machine>, reach: &Reach, pane: Size, ascii: bool) -> Rc<Diagram> {
        let (moment, selected) = (scene.moment, self.selection(&scene.moment.state, reach));
        let (setting, window) =
            (Setting { pane, ascii, revision: scene.timeline.revision() }, moment.position / WINDOW);
        let shows_garbage = !self.hide_garbage && reach.is_done();
        let (position, thread) = (moment.position, moment.state.thread().id);
        let occasion = Occasion { position, thread, selected: selected.map(Thing::id), shows_garbage };
        let mut slot = self.memory.borrow_mut();
        slot.take_if(|memory| memory.setting != setting || memory.window.abs_diff(window) > 1);
        let kept = slot.take_if(|memory| memory.window != window).map(|memory| memory.places).unwrap_or_default();
        let LayoutCache { plan, places, titles, last, .. } = slot.get_or_insert_with(|| {
            let titles = RefCell::default();
            let brief = brief(scene, &titles, pane, ascii);
            let mut pictures = plan::look_ahead(window * WINDOW, brief);
            pictures.push(items(moment, Brief { reach: None, ..brief }).all);
            LayoutCache { setting, window, plan: Plan::new(&pictures, pane, &kept), places: kept, titles, last: None }
        });
        last.take_if(|(drawn, _)| *drawn != occasion);
        let new = || {
            let brief = Brief { selected, reach: shows_garbage.then_some(reach), ..brief(scene, titles, pane, ascii) };
            (occasion, Rc::new(Diagram::new(moment, brief, plan, places, pane)))
        };
        last.get_or_insert_with(new).1.clone()
    }
}

impl Diagram {
    /// What it has no room for, in words.
    pub fn omissions(&self, reach: &Reach) -> Option<String> {
        let (calls, things) = self.left_out;
        // The count takes in cells and environments, so it would puzzle where the things can be counted by eye.
        if self.is_partial && reach.is_done() && reach.found_count() < 500 {
            return Some("only a part fits".to_owned());
        } else if self.is_partial && reach.is_done() {
            return Some(format!("part of {} live things", grouped(reach.found_count() as u64)));
        } else if self.is_partial {
            return Some("part of it (counting…)".to_owned());
        }
        let counts = [(calls, "call"), (things, "thing")].into_iter().filter(|(count, _)| *count > 0);
        (calls + things > 0)
            .then(|| format!("no room for {}", listed(counts.map(|(count, noun)| plural(count as u64, noun)), "and")))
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
    Listing::of(diagram.omissions(reach).map_or("Heap".to_owned(), |what| format!("Heap: {what}")), diagram.rows())
}
