//! Every outcome of a threaded program: a breadth-first search over its interleavings, one turn an edge.

mod base;
mod key;

use crate::machine::{Addr, Footprint, Log, Machine, Policy, Problem, SharedAction, Stepper, ThreadId, Touch, Wanted};
use crate::syntax::{Kind, NodeId, Tree, Unary};
use crate::timeline::{Budget, Halt, Limit, Meter, Task, Work};
use base::Base;
use key::Keys;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// Steps before the first turn, or within one, between two looks at the limits.
const SLICE: u64 = 1 << 12;
/// Every turn is tried for every thread, and each try looks at all the threads. With more threads than this, that
/// is what the time goes on, so it counts against the step limit.
const FEW_THREADS: usize = 16;
/// What it costs to look at one thread, in the time of one plain step.
const THREAD_COST: u64 = 4;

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
    /// The states whose turns have not been tried yet.
    frontier: VecDeque<(u32, Reached)>,
    keys: Keys,
    raced: FxHashSet<(NodeId, NodeId)>,
    /// The steps that may end the time in which the main thread is alone.
    turn_starters: Box<Wanted>,
    most_states: usize,
    extra_cost: u64,
    meter: Meter,
    work: Work,
}

/// A state that some schedule has got to.
#[derive(Clone)]
struct Reached {
    machine: Machine,
    /// Along that schedule.
    steps: u64,
    base: Base,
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
    Cancelled,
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
    pub fn new(machine: Machine, budget: &Budget, most_states: usize, keeps_graph: bool) -> Search {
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
            turn_starters: turn_starters(machine.tree()),
            most_states,
            extra_cost: 0,
            meter: budget.meter(),
            work: budget.start(Task::new("Trying every schedule", "state")),
        };
        let mut first = Reached { machine, steps: 0, base: Base::default() };
        let started = match first.machine.is_halted() {
            true => Ok(()),
            false => search.finish_turn(&mut first, &Log::without_input()),
        };
        if let Err(cut) = started.and_then(|()| search.visit(first, 0, None)) {
            search.cut = Some(cut);
        }
        search
    }

    pub fn states(&self) -> usize {
        self.parents.len()
    }

    /// Tries the turns of one more state. Returns whether there is more to search.
    pub fn advance(&mut self) -> bool {
        let Some((id, reached)) = self.frontier.pop_front() else { return false };
        if let Err(cut) = self.expand(id, reached) {
            self.cut = Some(cut);
            self.frontier.clear();
        }
        !self.frontier.is_empty()
    }

    fn expand(&mut self, id: u32, reached: Reached) -> Result<(), Cut> {
        let (ready, threads) = (reached.machine.ready(), reached.machine.thread_count());
        self.note_races(id, &reached.machine, &ready);
        // With no thread ready, the next step is the deadlock.
        let choices = if ready.is_empty() { vec![ThreadId::MAIN] } else { ready };
        for (&thread, mut next) in choices.iter().zip(std::iter::repeat_n(reached, choices.len())) {
            let log = Log { policy: Policy::Always(thread), ..Log::without_input() };
            let extra_cost = next.machine.extra_cost();
            self.finish_turn(&mut next, &log)?;
            self.extra_cost +=
                next.machine.extra_cost() - extra_cost + threads.saturating_sub(FEW_THREADS) as u64 * THREAD_COST;
            self.visit(next, id, Some((thread, choices.len() > 1)))?;
            if threads > FEW_THREADS || id.is_multiple_of(16) {
                self.check(0, self.extra_cost)?;
            }
        }
        Ok(())
    }

    /// Steps until the next turn is due, or the run is over.
    fn finish_turn(&mut self, Reached { machine, steps, base }: &mut Reached, log: &Log) -> Result<(), Cut> {
        let (most, mut checked) = (self.meter.budget().most_steps(), *steps + machine.extra_cost());
        while *steps < most {
            if machine.is_alone() {
                *steps += machine.sift(log, (most - *steps).min(SLICE), &self.turn_starters).0;
            } else if let Some(event) = machine.step(log) {
                *steps += 1;
                base.follow(event, machine);
            }
            if machine.is_halted() || machine.is_between_turns() {
                break;
            }
            if *steps + machine.extra_cost() >= checked + SLICE {
                checked = *steps + machine.extra_cost();
                self.check(*steps, machine.extra_cost())?;
            }
        }
        Ok(())
    }

    fn check(&mut self, steps: u64, extra_cost: u64) -> Result<(), Cut> {
        if let Some(limit) = self.meter.reached(steps, extra_cost) {
            return Err(Cut::Limit(limit));
        }
        self.work.reach(self.states() as u64).map_err(|halt| match halt {
            Halt::Limit(limit) => Cut::Limit(limit),
            Halt::TooLarge(_) => Cut::Size,
            Halt::Cancelled => Cut::Cancelled,
        })
    }

    /// Notes a state that a turn has led to. It fails if there is no room for it.
    fn visit(&mut self, reached: Reached, parent: u32, turn: Option<(ThreadId, bool)>) -> Result<(), Cut> {
        let Reached { machine, steps, mut base } = reached;
        let most_steps = self.meter.budget().most_steps();
        if steps >= most_steps && !machine.is_halted() {
            // Other schedules may be shorter, so the search goes on.
            self.cut = self.cut.or(Some(Cut::Limit(Limit::Steps(most_steps))));
            return Ok(());
        }
        let key = self.keys.of(&machine, &mut base);
        let (known, id) = (self.seen.get(key).copied(), self.parents.len() as u32);
        if known.is_none() {
            if self.parents.len() == self.most_states {
                return Err(Cut::States(self.most_states));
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
            _ => self.frontier.push_back((id, Reached { machine, steps, base })),
        }
        Ok(())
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
            machine.threads().filter(|thread| ready.binary_search(&thread.id).is_ok()).filter_map(access).collect();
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

fn turn_starters(tree: &Tree) -> Box<Wanted> {
    let mut starters = Footprint::NOTHING;
    for node in tree.nodes() {
        if let Kind::Spawn(_) | Kind::Unary(Unary::SpawnCall(_) | Unary::Acquire | Unary::Release, _) = tree[node] {
            starters.add(node, Touch::Other);
        }
    }
    Box::new(starters.into())
}

/// The word for a final state that is no value.
pub fn failure(machine: &Machine) -> Option<&'static str> {
    machine.fault().map(|fault| if matches!(fault.problem, Problem::Deadlock { .. }) { "deadlock" } else { "error" })
}
