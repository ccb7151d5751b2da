//! Makes a graph of a bounded part of the heap, for drawing, exporting and collecting.
//!
//! A vertex is a thing such as a record or an environment, and an edge is a field that points at another.

use super::{Content, Field, Label, Reach, Thing, ThingId};
use crate::machine::{Addr, Machine};
use crate::syntax::BinderRole;
use crate::timeline::{Halt, Work};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct HeapGraph {
    /// An edge's weight is the index of its field.
    pub graph: DiGraph<Vertex, usize>,
    index: FxHashMap<ThingId, NodeIndex>,
    /// Whether things were left out for want of room.
    pub is_partial: bool,
}

pub struct Vertex {
    pub thing: Thing,
    pub fields: Vec<Field>,
    pub is_garbage: bool,
    pub in_cycle: bool,
}

impl HeapGraph {
    /// Everything reachable and then, if asked for, the newest garbage, up to `limit` things and fields of each.
    pub fn whole(machine: &Machine, reach: &Reach, with_garbage: bool, limit: usize) -> HeapGraph {
        HeapGraph::gather(machine, reach, with_garbage, limit, &mut || true).finish(reach)
    }

    /// The same with its garbage, for a limit so large that it needs a budget: only the vertices and their fields.
    pub fn unlinked(machine: &Machine, reach: &Reach, limit: usize, work: &mut Work) -> Result<HeapGraph, Halt> {
        let mut progress = Ok(());
        let mut may_go_on = || {
            progress = progress.clone().and_then(|()| work.tick());
            progress.is_ok()
        };
        let heap = HeapGraph::gather(machine, reach, true, limit, &mut may_go_on);
        progress.map(|()| heap)
    }

    fn gather(
        machine: &Machine,
        reach: &Reach,
        with_garbage: bool,
        limit: usize,
        may_go_on: &mut dyn FnMut() -> bool,
    ) -> HeapGraph {
        let mut heap = HeapGraph::default();
        heap.spread(machine, vec![Thing::Roots], limit, may_go_on);
        if with_garbage && !heap.is_partial {
            let cells = (0..machine.store().len() as u32).rev().map(Addr).take(limit.saturating_mul(100));
            let dead: Vec<Addr> = cells.filter(|&cell| reach.is_dead(cell)).take(limit.saturating_add(1)).collect();
            // The cells of a record or an object stand alone only if nothing is left that refers to it.
            let is_field = |cell: &Addr| {
                machine.store().owner(*cell).is_some_and(|it| machine.tree()[it].role == BinderRole::Field)
            };
            let (fields, variables): (Vec<Addr>, Vec<Addr>) = dead.into_iter().rev().partition(is_field);
            let held = fields
                .iter()
                .flat_map(|&cell| Thing::Cell(cell).fields(machine, 1))
                .filter_map(|it| it.content.target().cloned());
            heap.spread(machine, variables.into_iter().map(Thing::Cell).chain(held).collect(), limit, may_go_on);
            let inside: FxHashSet<Addr> =
                heap.graph.node_weights().flat_map(|it| &it.fields).filter_map(|it| it.cell).collect();
            heap.spread(
                machine,
                fields.into_iter().filter(|cell| !inside.contains(cell)).map(Thing::Cell).collect(),
                limit,
                may_go_on,
            );
        }
        heap
    }

    /// The things nearest to one, starting a little way back along the path that keeps it alive.
    pub fn around(machine: &Machine, reach: &Reach, centre: &Thing, limit: usize) -> HeapGraph {
        let mut starts: Vec<Thing> =
            std::iter::successors(Some(centre), |it| reach.referrer(it.id())).take(3).cloned().collect();
        starts.reverse();
        let mut heap = HeapGraph::default();
        heap.spread(machine, starts, limit, &mut || true);
        HeapGraph { is_partial: true, ..heap.finish(reach) }
    }

    pub fn find(&self, id: ThingId) -> Option<NodeIndex> {
        self.index.get(&id).copied()
    }

    /// Adds all that some things lead to, breadth first, until the graph has `limit` vertices.
    fn spread(&mut self, machine: &Machine, starts: Vec<Thing>, limit: usize, may_go_on: &mut dyn FnMut() -> bool) {
        let mut queue = std::collections::VecDeque::from(starts);
        while let Some(thing) = queue.pop_front() {
            if self.index.contains_key(&thing.id()) {
                continue;
            }
            if self.graph.node_count() == limit || !may_go_on() {
                self.is_partial = true;
                return;
            }
            let (mut fields, mut seen) = (thing.fields(machine, limit), FxHashSet::default());
            // Many frames hold the same environment, so once is enough; and a plain value is no root.
            fields.retain(|it| match (it.label, it.content.target()) {
                (Label::Frame(thread) | Label::Register(thread, _), Some(target)) => seen.insert((thread, target.id())),
                (Label::Register(..), None) => !matches!(it.content, Content::Scalar(_)),
                _ => true,
            });
            queue.extend(fields.iter().filter_map(|field| field.content.target().cloned()));
            let id = thing.id();
            self.index.insert(id, self.graph.add_node(Vertex { thing, fields, is_garbage: false, in_cycle: false }));
        }
    }

    /// Adds the edges, and marks the garbage and the cycles.
    fn finish(mut self, reach: &Reach) -> HeapGraph {
        for from in self.graph.node_indices() {
            let targets = self.graph[from].fields.iter().map(|field| self.find(field.content.target()?.id()));
            for (field, to) in targets.collect::<Vec<_>>().into_iter().enumerate() {
                if let Some(to) = to {
                    self.graph.add_edge(from, to, field);
                }
            }
            self.graph[from].is_garbage = reach.is_done() && !reach.has_found(self.graph[from].thing.id());
        }
        // Kosaraju's algorithm, because petgraph's Tarjan recurses on the length of a path.
        for component in kosaraju_scc(&self.graph) {
            let is_cycle = component.len() > 1 || self.graph.contains_edge(component[0], component[0]);
            component.into_iter().for_each(|vertex| self.graph[vertex].in_cycle = is_cycle);
        }
        self
    }
}
