//! Finds a schedule under which a state comes back, so that the run never ends.

use super::graph::StateGraph;
use crate::machine::ThreadId;
use crate::timeline::{Halt, Work};
use petgraph::graph::{EdgeIndex, NodeIndex};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

pub struct Loop {
    /// The choices up to the state that comes back, and those from there until it does.
    pub schedule: Vec<ThreadId>,
    pub lap: Vec<ThreadId>,
    /// The threads that could move in that state, and do not move in the loop.
    pub starved: Vec<ThreadId>,
}

/// The groups of states that can all reach each other.
pub(super) struct Components {
    /// By state. It is empty if no turn leads back to an earlier state.
    groups: Vec<u32>,
}

/// A state, and the number that some thread has there.
type Place = (NodeIndex, ThreadId);

impl Components {
    pub fn of(graph: &StateGraph) -> Components {
        let mut groups = Vec::new();
        if graph.raw_edges().iter().any(|edge| edge.target() <= edge.source()) {
            groups.resize(graph.node_count(), 0);
            for (group, states) in (0..).zip(petgraph::algo::kosaraju_scc(&**graph)) {
                states.into_iter().for_each(|state| groups[state.index()] = group);
            }
        }
        Components { groups }
    }

    /// Whether a turn between two states is a part of some loop.
    pub fn is_in_loop(&self, (from, to): (NodeIndex, NodeIndex)) -> bool {
        !self.groups.is_empty() && self.groups[from.index()] == self.groups[to.index()]
    }

    /// The earliest loop in which every thread moves, since no fair scheduler avoids that; or else the earliest of all.
    pub fn find_loop(&self, graph: &StateGraph, work: &mut Work) -> Result<Option<Loop>, Halt> {
        let mut is_tried = vec![false; self.groups.len()];
        let mut earliest = None;
        for turn in graph.edge_indices().filter(|&turn| self.is_in_loop(graph.ends(turn))) {
            let entry = graph.ends(turn).0;
            if std::mem::replace(&mut is_tried[self.groups[entry.index()] as usize], true) {
                continue;
            }
            let (lap, starved) = self.tour(graph, entry, work)?;
            let is_fair = starved.is_empty();
            if is_fair || earliest.is_none() {
                let schedule = graph.schedule(&graph.path_to(entry));
                earliest = Some(Loop { schedule, lap: graph.schedule(&lap), starved });
            }
            if is_fair {
                break;
            }
        }
        Ok(earliest)
    }

    /// A path from a state back to itself in which as many threads move as can, and the threads that cannot.
    fn tour(
        &self,
        graph: &StateGraph,
        entry: NodeIndex,
        work: &mut Work,
    ) -> Result<(Vec<EdgeIndex>, Vec<ThreadId>), Halt> {
        let mut lap: Vec<EdgeIndex> = Vec::new();
        let mut starved = Vec::new();
        let end_of = |lap: &[EdgeIndex]| lap.last().map_or(entry, |&turn| graph.ends(turn).1);
        for thread in graph.turns_from(entry).into_iter().map(|(turn, _)| graph[turn].thread) {
            let number = lap.iter().fold(thread, |number, &turn| graph.renumbered(number, turn));
            let moves = |turn: EdgeIndex, number| graph[turn].thread == number;
            match self.shortest_path(graph, (end_of(&lap), number), moves, work)? {
                Some(path) => lap.extend(path),
                None => starved.push(thread),
            }
        }
        if end_of(&lap) != entry {
            let comes_back = |turn, _| graph.ends(turn).1 == entry;
            let way_back = self.shortest_path(graph, (end_of(&lap), ThreadId::MAIN), comes_back, work)?;
            lap.extend(way_back.unwrap_or_default());
        }
        Ok((lap, starved))
    }

    /// Within one group, up to and including a turn that `is_last`. That is also given the followed thread's number.
    fn shortest_path(
        &self,
        graph: &StateGraph,
        start: Place,
        is_last: impl Fn(EdgeIndex, ThreadId) -> bool,
        work: &mut Work,
    ) -> Result<Option<Vec<EdgeIndex>>, Halt> {
        let mut came_from: FxHashMap<Place, Option<(Place, EdgeIndex)>> = [(start, None)].into_iter().collect();
        let mut pending = VecDeque::from([start]);
        while let Some(place @ (state, number)) = pending.pop_front() {
            work.tick()?;
            for (turn, next) in graph.turns_from(state).into_iter().filter(|it| self.is_in_loop((state, it.1))) {
                if is_last(turn, number) {
                    let back = std::iter::successors(Some((place, turn)), |(place, _)| came_from[place]);
                    let mut path: Vec<EdgeIndex> = back.map(|(_, turn)| turn).collect();
                    path.reverse();
                    return Ok(Some(path));
                }
                if let Entry::Vacant(unseen) = came_from.entry((next, graph.renumbered(number, turn))) {
                    pending.push_back(*unseen.key());
                    unseen.insert(Some((place, turn)));
                }
            }
        }
        Ok(None)
    }
}
