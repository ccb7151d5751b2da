//! The heap as a list, with the machine's own things in it: environments, cells, closures and list cells.

use super::card::{Card, CardLine};
use crate::analysis::heap::{HeapGraph, Reach, Thing, ThingId};
use crate::machine::Machine;
use crate::syntax::grouped;
use crate::timeline::Moment;
use crate::view::{Listing, Role, Row, Spelling, Target, text};

const LINES: usize = 400;

/// The part of the heap that the list has: what is nearest to the roots, or else to the selected thing.
pub fn graph(machine: &Machine, reach: &Reach, with_garbage: bool, selected: Option<&Thing>) -> HeapGraph {
    let whole = HeapGraph::whole(machine, reach, with_garbage, LINES);
    match selected {
        Some(thing) if whole.is_partial && whole.find(thing.id()).is_none() => {
            HeapGraph::around(machine, reach, thing, LINES)
        }
        _ => whole,
    }
}

pub fn listing<'a>(
    moment: &Moment<Machine>,
    reach: &Reach,
    heap: &HeapGraph,
    selected: Option<ThingId>,
    width: usize,
) -> Listing<'a> {
    let live = heap.graph.node_weights().filter(|it| !it.is_garbage).count();
    let title = match (heap.is_partial, reach.is_done()) {
        (false, _) => "Heap".to_owned(),
        (true, true) if live > reach.found_count() => "Heap, without the older garbage".to_owned(),
        (true, true) => format!("Heap: part of {} live things", grouped(reach.found_count() as u64)),
        (true, false) => "Heap: part of it (counting…)".to_owned(),
    };
    let rows = rows(moment, heap, width);
    let is_selected = |row: &Row| matches!(&row.target, Some(Target::Thing(thing)) if Some(thing.id()) == selected);
    let is_changed = |row: &Row| row.pieces.iter().any(|it| it.role == Role::Changed);
    let anchor = rows.iter().position(is_selected).or_else(|| rows.iter().position(is_changed));
    Listing::of(title, rows).anchored(anchor)
}

/// One line a thing, nearest to the roots first.
pub fn rows(moment: &Moment<Machine>, heap: &HeapGraph, width: usize) -> Vec<Row> {
    let row = |index: petgraph::graph::NodeIndex| {
        let (vertex, card) = (
            &heap.graph[index],
            Card::new(moment, Spelling::Plain, &heap.graph[index], usize::MAX, (width / 2).max(20)),
        );
        let entry = |entry: &CardLine| {
            let (label, arrow) = (&entry.label, if entry.field.is_some() { "─▶ " } else { "" });
            format!("{label}{}{arrow}{}", if label.is_empty() || entry.text.is_empty() { "" } else { " " }, entry.text)
        };
        let referrers =
            heap.graph.neighbors_directed(index, petgraph::Incoming).filter(|&it| !heap.graph[it].is_garbage).count();
        let notes = [(referrers > 1, "shared"), (vertex.in_cycle, "↺ cycle"), (vertex.is_garbage, "† garbage")];
        let notes: Vec<&str> = notes.into_iter().filter_map(|(holds, note)| holds.then_some(note)).collect();
        let body = card.entries.iter().map(entry).collect::<Vec<_>>().join(", ");
        let room = width.saturating_sub(text::width(&card.title) + text::width(&notes.join(", ")) + 7).max(10);
        let role = if card.is_changed { Role::Changed } else { Role::Plain };
        let row = Row::of(Role::Address, format!("{}: ", card.title)).with(role, text::clip(&body, room));
        let row = row.with(role, if card.is_changed { " ◂" } else { "" }).noted(&notes.join(", "), width);
        if vertex.is_garbage { row.toned(Role::Dim) } else { row }.aimed(Target::Thing(vertex.thing.clone()))
    };
    heap.graph.node_indices().map(row).collect()
}
