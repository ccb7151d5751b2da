//! The states that a search has found, and the turns between them.
//!
//! Two states that differ only in the order of their spawned threads are one node. So a turn may arrive at a node with
//! the threads numbered otherwise than the node has them, and a path is renumbered as it becomes a schedule.

use crate::machine::ThreadId;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;
use std::ops::Deref;
use std::rc::Rc;

/// A sequence of printed lines. Equal sequences have equal numbers, and the empty one is 0.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Lines(pub u32);

#[derive(Default)]
pub struct StateGraph {
    graph: DiGraph<FoundState, Turn>,
    /// Each way of listing the threads that has come up, and its number.
    lineups: Vec<Rc<[ThreadId]>>,
    lineup_numbers: FxHashMap<Rc<[ThreadId]>, Lineup>,
}

/// The threads of a state, in the order in which its key lists them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Lineup(u32);

pub struct FoundState {
    /// The turn by which the search first got here. The first state has none.
    first_turn: Option<EdgeIndex>,
    lineup: Lineup,
}

#[derive(Clone, Copy)]
pub struct Turn {
    pub thread: ThreadId,
    /// Whether another thread could have moved. A schedule lists only such turns.
    pub is_choice: bool,
    pub(super) printed: Lines,
    /// The threads as this turn leaves them.
    pub(super) lineup: Lineup,
}

impl StateGraph {
    pub(super) fn lineup(&mut self, threads: &[ThreadId]) -> Lineup {
        if let Some(&known) = self.lineup_numbers.get(threads) {
            return known;
        }
        let lineup = Lineup(self.lineups.len() as u32);
        let threads: Rc<[ThreadId]> = threads.into();
        self.lineups.push(threads.clone());
        self.lineup_numbers.insert(threads, lineup);
        lineup
    }

    pub(super) fn add_state(&mut self, lineup: Lineup) -> NodeIndex {
        self.graph.add_node(FoundState { first_turn: None, lineup })
    }

    pub(super) fn add_turn(&mut self, from: NodeIndex, to: NodeIndex, turn: Turn) {
        let edge = self.graph.add_edge(from, to, turn);
        if to.index() > 0 {
            self.graph[to].first_turn.get_or_insert(edge);
        }
    }

    pub(super) fn ends(&self, turn: EdgeIndex) -> (NodeIndex, NodeIndex) {
        let edge = &self.graph.raw_edges()[turn.index()];
        (edge.source(), edge.target())
    }

    /// A state's turns, the lowest thread first, each with the state that it leads to.
    pub(super) fn turns_from(&self, state: NodeIndex) -> Vec<(EdgeIndex, NodeIndex)> {
        let mut turns: Vec<_> = self.graph.edges(state).map(|edge| (edge.id(), edge.target())).collect();
        turns.reverse();
        turns
    }

    /// A shortest path from the first state.
    pub(super) fn path_to(&self, state: NodeIndex) -> Vec<EdgeIndex> {
        let earlier = |&turn: &EdgeIndex| self.graph[self.ends(turn).0].first_turn;
        let mut path: Vec<EdgeIndex> = std::iter::successors(self.graph[state].first_turn, earlier).collect();
        path.reverse();
        path
    }

    /// The number that a thread has after a turn, in the node that the turn leads to.
    pub(super) fn renumbered(&self, thread: ThreadId, turn: EdgeIndex) -> ThreadId {
        let [arriving, own] = [self.graph[turn].lineup, self.graph[self.ends(turn).1].lineup];
        if arriving == own {
            return thread;
        }
        let place = self.lineups[arriving.0 as usize].iter().position(|&it| it == thread);
        place.and_then(|place| self.lineups[own.0 as usize].get(place).copied()).unwrap_or(thread)
    }

    /// The choices that make a run follow a path. The run's threads are numbered as in the path's first node.
    pub(super) fn schedule(&self, path: &[EdgeIndex]) -> Vec<ThreadId> {
        // For each thread of the run, its number in the node that the path has got to.
        let mut numbers: Vec<ThreadId> = Vec::new();
        let mut schedule = Vec::new();
        for &edge in path {
            let turn = self.graph[edge];
            let count = self.lineups[turn.lineup.0 as usize].len();
            numbers.extend((numbers.len()..count).map(|new| ThreadId(new as u32)));
            if turn.is_choice {
                schedule.extend(numbers.iter().position(|&it| it == turn.thread).map(|it| ThreadId(it as u32)));
            }
            numbers.iter_mut().for_each(|number| *number = self.renumbered(*number, edge));
        }
        schedule
    }
}

impl Deref for StateGraph {
    type Target = DiGraph<FoundState, Turn>;

    fn deref(&self) -> &DiGraph<FoundState, Turn> {
        &self.graph
    }
}
