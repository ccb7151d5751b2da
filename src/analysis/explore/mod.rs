//! Every outcome of a threaded program: a breadth-first search over its interleavings, one turn an edge.

mod key;

use crate::machine::{Addr, Log, Machine, Minima, Policy, Problem, SharedAction, Stepper, ThreadId};
use crate::syntax::NodeId;
use crate::timeline::{Limit, Limits, Meter, Status};
use key::Keys;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// States that are expanded between two looks at the limits.
const SLICE: usize = 2000;

pub struct Search {
    /// In the order found, so each has a shortest schedule.
    pub endings: Vec<Ending>,
    pub races: Vec<Race>,
    /// Why the search is not complete, if it is not.
    pub cut: Option<Cut>,
    /// The states and the turns between them, if they were asked for.
    pub graph: Option<DiGraph<Machine, ThreadId>>,
    /// For each state, the one it was first reached from, and the thread chosen there if there was a choice.
    parents: Vec<(u32, Option<ThreadId>)>,
    seen: FxHashMap<Box<[u8]>, u32>,
    frontier: VecDeque<(u32, Machine)>,
    keys: Keys,
    raced: FxHashSet<(NodeId, NodeId)>,
    most_states: usize,
    meter: Meter,
}

/// A final state whose outcome no earlier one has.
pub struct Ending {
    pub machine: Machine,
    pub schedule: Vec<ThreadId>,
}

/// Two threads that are both about to use one cell, one of them to write it.
pub struct Race {
    pub accesses: [Access; 2],
    pub schedule: Vec<ThreadId>,
}

#[derive(Clone, Copy)]
pub struct Access {
    pub thread: ThreadId,
    pub action: SharedAction,
    pub node: NodeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    States(usize),
    Limit(Limit),
    /// Some run met one of the machine's own size limits.
    Size,
}

impl Access {
    fn cell(self) -> Option<(Addr, bool)> {
        match self.action {
            SharedAction::Read(_, cell) => Some((cell, false)),
            SharedAction::Write(_, cell) => Some((cell, true)),
            _ => None,
        }
    }
}

impl Search {
    /// Runs up to the first turn.
    pub fn new(mut machine: Machine, limits: Limits, most_states: usize, keeps_graph: bool) -> Search {
        let mut search = Search {
            endings: vec![],
            races: vec![],
            cut: None,
            graph: keeps_graph.then(DiGraph::new),
            parents: vec![],
            seen: FxHashMap::default(),
            frontier: VecDeque::new(),
            keys: Keys::default(),
            raced: FxHashSet::default(),
            most_states,
            meter: Meter::new(limits),
        };
        let (log, mut steps, mut checked) = (Log::without_input(), 0, 0);
        while !machine.is_halted() && !machine.is_between_turns() {
            steps += 1 + machine.shortcut(limits.steps.saturating_sub(steps + 1).min(1 << 16), &mut Minima::default());
            machine.step(&log);
            let effort = steps + machine.toil();
            if steps < limits.steps && effort < checked + (1 << 16) {
                continue;
            }
            checked = effort;
            if let Status::Stopped(limit) = search.meter.status(&machine, steps, 1) {
                search.cut = Some(Cut::Limit(limit));
                return search;
            }
        }
        search.visit(machine, 0, None);
        search
    }

    pub fn states(&self) -> usize {
        self.parents.len()
    }

    /// Searches some more. Returns whether there is more to search.
    pub fn advance(&mut self) -> bool {
        for _ in 0..SLICE {
            let Some((id, machine)) = self.frontier.pop_front() else { return false };
            let ready = machine.ready();
            self.note_races(id, &machine, &ready);
            // With no thread ready, the next step is the deadlock.
            let choices = if ready.is_empty() { vec![ThreadId::MAIN] } else { ready };
            let (is_choice, mut last) = (choices.len() > 1, Some(machine));
            for (index, &thread) in choices.iter().enumerate() {
                let Some(mut next) = (if index + 1 == choices.len() { last.take() } else { last.clone() }) else {
                    break;
                };
                let log = Log { policy: Policy::Always(thread), ..Log::without_input() };
                while next.step(&log).is_some() && !next.is_between_turns() {}
                if !self.visit(next, id, Some((thread, is_choice))) {
                    self.frontier.clear();
                    return false;
                }
            }
        }
        if self.meter.is_out_of_memory() {
            self.cut = Some(Cut::Limit(Limit::Memory(self.meter.limits.memory)));
            self.frontier.clear();
        }
        !self.frontier.is_empty()
    }

    /// Notes a state that a turn has led to. Returns false if there is no room for it.
    fn visit(&mut self, machine: Machine, parent: u32, turn: Option<(ThreadId, bool)>) -> bool {
        let key = self.keys.of(&machine);
        let (known, id) = (self.seen.get(key).copied(), self.parents.len() as u32);
        if known.is_none() {
            if self.parents.len() == self.most_states {
                self.cut = Some(Cut::States(self.most_states));
                return false;
            }
            self.seen.insert(key.into(), id);
            self.parents.push((parent, turn.and_then(|(thread, is_choice)| is_choice.then_some(thread))));
            if let Some(graph) = &mut self.graph {
                graph.add_node(machine.clone());
            }
        }
        if let Some((graph, (thread, _))) = self.graph.as_mut().zip(turn) {
            graph.add_edge(NodeIndex::from(parent), NodeIndex::from(known.unwrap_or(id)), thread);
        }
        match machine.fault().map(|fault| &fault.problem) {
            _ if known.is_some() => {}
            Some(Problem::Limit(_)) => self.cut = self.cut.or(Some(Cut::Size)),
            _ if machine.is_halted() => self.endings.push(Ending { schedule: self.schedule(id), machine }),
            _ => self.frontier.push_back((id, machine)),
        }
        true
    }

    fn schedule(&self, state: u32) -> Vec<ThreadId> {
        let back = std::iter::successors(Some(state), |&it| (it != 0).then(|| self.parents[it as usize].0));
        let mut turns: Vec<ThreadId> = back.filter_map(|it| self.parents[it as usize].1).collect();
        turns.reverse();
        turns
    }

    fn note_races(&mut self, id: u32, machine: &Machine, ready: &[ThreadId]) {
        let access = |thread: &crate::machine::Thread| {
            let (action, node) = thread.poised(machine.tree()).or_else(|| machine.next_shared(thread.id))?;
            Some(Access { thread: thread.id, action, node })
        };
        let accesses: Vec<Access> =
            machine.threads().filter(|thread| ready.contains(&thread.id)).filter_map(access).collect();
        for (index, &a) in accesses.iter().enumerate() {
            for &b in &accesses[index + 1..] {
                // A cell that does not exist yet is private to the thread that will make it.
                let conflicts = a
                    .cell()
                    .zip(b.cell())
                    .is_some_and(|(a, b)| a.0 == b.0 && (a.1 || b.1) && a.0 < machine.store().next());
                if conflicts && self.raced.insert((a.node.min(b.node), a.node.max(b.node))) {
                    self.races.push(Race { accesses: [a, b], schedule: self.schedule(id) });
                }
            }
        }
    }
}

/// The word for a final state that is no value.
pub fn failure(machine: &Machine) -> Option<&'static str> {
    machine.fault().map(|fault| if matches!(fault.problem, Problem::Deadlock { .. }) { "deadlock" } else { "error" })
}
