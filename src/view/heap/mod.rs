//! The heap pane: boxes and arrows, or the same graph as a list.

mod card;
pub mod diagram;
mod place;
mod route;

pub use card::{Card, Entry, label, name, path};

use super::{Listing, PaneOptions, Role, Row, Scene, Size, Target};
use crate::analysis::heap::{HeapGraph, Reach, Thing, ThingId};
use crate::machine::Machine;
use crate::timeline::Moment;
use diagram::Diagram;
use place::Places;
use std::cell::RefCell;

/// The most boxes in a diagram, and the most lines in the list.
pub const BOXES: usize = 24;
const LINES: usize = 400;

#[derive(Default)]
pub struct HeapOptions {
    pub as_list: bool,
    pub hide_garbage: bool,
    pub selected: Option<Thing>,
    /// The thing that the last arrow was followed from, and whether forward.
    pub trail: Option<(ThingId, bool)>,
    /// Where the boxes were last drawn.
    pub places: RefCell<Places>,
}

impl HeapOptions {
    /// The part of the heap that the pane shows.
    pub fn graph(&self, machine: &Machine, reach: &Reach) -> HeapGraph {
        let limit = if self.as_list { LINES } else { BOXES };
        let gather = if self.as_list { HeapGraph::whole } else { HeapGraph::drawn };
        let whole = gather(machine, reach, !self.hide_garbage, limit);
        match self.selection(machine, reach) {
            Some(selected)
                if whole.is_partial
                    && (!self.as_list || whole.find(selected.id()).is_none())
                    && selected.id() != ThingId::Roots =>
            {
                HeapGraph::around(machine, reach, selected, limit)
            }
            _ => whole,
        }
    }

    /// The selected thing, unless it does not exist at this step.
    pub fn selection(&self, machine: &Machine, reach: &Reach) -> Option<&Thing> {
        self.selected.as_ref().filter(|thing| match thing.cells_end(machine) {
            Some(end) => end <= machine.store().next() && machine.store().len() > 0,
            None => reach.has_found(thing.id()),
        })
    }
}

pub fn listing<'a>(scene: Scene<'a, Machine>, options: &'a PaneOptions, size: Size) -> Listing<'a> {
    let Some(reach) = scene.reach else { return Listing::note("Heap", "") };
    let (moment, heap) = (scene.moment, options.heap.graph(&scene.moment.state, reach));
    let selected = options.heap.selection(&moment.state, reach).map(Thing::id);
    let count = crate::syntax::grouped(reach.found_count() as u64);
    let live = heap.graph.node_weights().filter(|it| !it.is_garbage).count();
    let title = match heap.is_partial {
        true if reach.is_done() && live > reach.found_count() => "Heap, without the older garbage".to_owned(),
        true if reach.is_done() => format!("Heap: part of {count} live things"),
        true => "Heap: part of it (counting…)".to_owned(),
        false if heap.omitted_variables > 0 => "Heap, without the older garbage".to_owned(),
        false => "Heap".to_owned(),
    };
    if options.heap.as_list {
        let rows = list(moment, &heap, size.width);
        let is_selected = |row: &Row| matches!(&row.target, Some(Target::Thing(thing)) if Some(thing.id()) == selected);
        let anchor = rows
            .iter()
            .position(is_selected)
            .or_else(|| rows.iter().position(|row| row.pieces.iter().any(|it| it.role == Role::Changed)));
        return Listing::of(title, rows).anchored(anchor);
    }
    let diagram = Diagram::new(moment, &heap, options, size.width);
    let anchor = diagram.anchor(selected);
    Listing::of(title, diagram.rows(selected)).anchored(anchor)
}

/// One line a thing, nearest to the roots first.
pub fn list(moment: &Moment<Machine>, heap: &HeapGraph, width: usize) -> Vec<Row> {
    let row = |index: petgraph::graph::NodeIndex| {
        let (vertex, card) =
            (&heap.graph[index], Card::new(moment, &heap.graph[index], usize::MAX, (width / 2).max(20)));
        let entry = |entry: &Entry| {
            let (label, arrow) = (&entry.label, if entry.field.is_some() { "─▶ " } else { "" });
            format!("{label}{}{arrow}{}", if label.is_empty() || entry.text.is_empty() { "" } else { " " }, entry.text)
        };
        let referrers =
            heap.graph.neighbors_directed(index, petgraph::Incoming).filter(|&it| !heap.graph[it].is_garbage).count();
        let notes = [(referrers > 1, "shared"), (vertex.in_cycle, "↺ cycle"), (vertex.is_garbage, "† garbage")];
        let notes: Vec<&str> = notes.into_iter().filter_map(|(holds, note)| holds.then_some(note)).collect();
        let body = card.entries.iter().map(entry).collect::<Vec<_>>().join(", ");
        let room =
            width.saturating_sub(super::text::width(&card.title) + super::text::width(&notes.join(", ")) + 7).max(10);
        let role = if card.is_changed { Role::Changed } else { Role::Plain };
        let row = Row::of(Role::Address, format!("{}: ", card.title)).with(role, super::text::clip(&body, room));
        let row = row.with(role, if card.is_changed { " ◂" } else { "" }).noted(&notes.join(", "), width);
        if vertex.is_garbage { row.toned(Role::Dim) } else { row }.aimed(Target::Thing(vertex.thing.clone()))
    };
    heap.graph.node_indices().map(row).collect()
}
