//! Finds every outcome of a threaded program.
//!
//! It searches the interleavings breadth first. A node is a state up to numbering and garbage (`key.rs`), and an edge is one
//! thread's turn. What the runs print, and whether one never ends, is read off that graph afterwards.

mod base;
mod graph;
mod key;
mod loops;
mod output;

pub use loops::Loop;

use super::equality;
use crate::machine::{
    Addr, Footprint, Log, Machine, Output, Policy, Problem, SharedAction, Sighting, Stepper, ThreadId, Touch, Value,
    Wanted,
};
use crate::syntax::{Kind, NodeId, Tree, Unary};
use crate::timeline::{Budget, Halt, Limit, Meter, Task, Work};
use base::Base;
use graph::{StateGraph, Turn};
use key::Keys;
use loops::Components;
use output::Printouts;
use petgraph::graph::NodeIndex;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::rc::Rc;

/// The steps of a look for the proof that the run is endless before it has any threads.
const LOOK_AHEAD: u64 = 24_000;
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
    /// A schedule that never ends, if the search has concluded and found one.
    pub endless: Option<Loop>,
    pub graph: StateGraph,
    /// Each state of the graph, if they were asked for.
    pub machines: Option<Vec<Machine>>,
    /// What every run prints before its first turn.
    pub first_lines: Output,
    /// The node of each state that has been found, by its key.
    seen: FxHashMap<Box<[u8]>, NodeIndex>,
    /// The states whose turns have not been tried yet.
    frontier: VecDeque<(NodeIndex, Reached)>,
    /// For each final state, the first of the endings that has its result.
    results: FxHashMap<NodeIndex, usize>,
    /// The same endings, by a hash that is equal for equal results.
    results_by_hash: FxHashMap<u64, Vec<usize>>,
    printouts: Printouts,
    keys: Keys,
    /// The pairs of expressions that have been reported as a race.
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
    /// The number of steps along that schedule.
    steps: u64,
    base: Base,
}

/// An outcome, which differs from every other in its value, its error or its output.
pub struct Ending {
    /// A final state that has the value or the error.
    pub machine: Rc<Machine>,
    /// What is printed after [`Search::first_lines`].
    pub lines: Vec<Value>,
    pub schedule: Vec<ThreadId>,
}

/// How a turn began.
#[derive(Clone, Copy)]
struct Departure {
    state: NodeIndex,
    thread: ThreadId,
    is_choice: bool,
    lines_printed: usize,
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
    /// A loop that prints can go round any number of times and then end.
    EndlessOutput,
    Cancelled,
}

impl From<Halt> for Cut {
    fn from(halt: Halt) -> Cut {
        match halt {
            Halt::Limit(limit) => Cut::Limit(limit),
            Halt::TooLarge(_) => Cut::Size,
            Halt::Cancelled => Cut::Cancelled,
        }
    }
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
    pub fn new(machine: Machine, budget: &Budget, most_states: usize, keeps_machines: bool) -> Search {
        let mut search = Search {
            endings: vec![],
            races: vec![],
            cut: None,
            endless: None,
            graph: StateGraph::default(),
            machines: keeps_machines.then(Vec::new),
            first_lines: Output::default(),
            results: FxHashMap::default(),
            results_by_hash: FxHashMap::default(),
            printouts: Printouts::default(),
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
        let log = Log::without_input();
        let started = match first.machine.look_for_repeat(0, &log, LOOK_AHEAD) {
            Sighting::Endless(proof) => Err(Cut::Limit(Limit::Endless(proof.repeat))),
            _ if first.machine.is_halted() => Ok(()),
            _ => search.finish_turn(&mut first, &log),
        };
        search.first_lines = first.machine.output().clone();
        if let Err(cut) = started.and_then(|()| search.visit(first, None)) {
            search.cut = Some(cut);
        }
        search
    }

    pub fn states(&self) -> usize {
        self.graph.node_count()
    }

    /// Whether some run never ends. There is no answer if none was found and the search is not complete.
    pub fn may_not_end(&self) -> Option<bool> {
        match self.cut {
            _ if self.endless.is_some() => Some(true),
            Some(Cut::Limit(Limit::Endless(_))) => Some(true),
            None if self.frontier.is_empty() => Some(false),
            _ => None,
        }
    }

    /// Finds the loops and the outputs, once there are no more states to try.
    pub fn conclude(&mut self) {
        self.seen = FxHashMap::default();
        let components = Components::of(&self.graph);
        let concluded = components.find_loop(&self.graph, &mut self.work).map_err(Cut::from).and_then(|found| {
            self.endless = found;
            self.tell_outputs_apart(&components)
        });
        self.cut = self.cut.or(concluded.err());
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

    fn expand(&mut self, id: NodeIndex, reached: Reached) -> Result<(), Cut> {
        let (ready, threads) = (reached.machine.ready(), reached.machine.thread_count());
        self.note_races(id, &reached.machine, &ready);
        // With no thread ready, the next step is the deadlock.
        let choices = if ready.is_empty() { vec![ThreadId::MAIN] } else { ready };
        for (&thread, mut next) in choices.iter().zip(std::iter::repeat_n(reached, choices.len())) {
            let log = Log { policy: Policy::Always(thread), ..Log::without_input() };
            let extra_cost = next.machine.extra_cost();
            let lines_printed = next.machine.output().len();
            self.finish_turn(&mut next, &log)?;
            self.extra_cost +=
                next.machine.extra_cost() - extra_cost + threads.saturating_sub(FEW_THREADS) as u64 * THREAD_COST;
            self.visit(next, Some(Departure { state: id, thread, is_choice: choices.len() > 1, lines_printed }))?;
            if threads > FEW_THREADS || id.index().is_multiple_of(16) {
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
        Ok(self.work.reach(self.states() as u64)?)
    }

    /// Notes a state that a turn has led to. It fails if there is no room for it.
    fn visit(&mut self, reached: Reached, departure: Option<Departure>) -> Result<(), Cut> {
        let Reached { machine, steps, mut base } = reached;
        let most_steps = self.meter.budget().most_steps();
        if steps >= most_steps && !machine.is_halted() {
            // Other schedules may be shorter, so the search goes on.
            self.cut = self.cut.or(Some(Cut::Limit(Limit::Steps(most_steps))));
            return Ok(());
        }
        let key = self.keys.of(&machine, &mut base);
        let known = self.seen.get(key).copied();
        if known.is_none() {
            if self.graph.node_count() == self.most_states {
                return Err(Cut::States(self.most_states));
            }
            self.seen.insert(key.into(), NodeIndex::new(self.graph.node_count()));
            self.machines.iter_mut().for_each(|machines| machines.push(machine.clone()));
        }
        let lineup = self.graph.lineup(&self.keys.lineup().collect::<Vec<_>>());
        let id = known.unwrap_or_else(|| self.graph.add_state(lineup));
        if let Some(Departure { state, thread, is_choice, lines_printed }) = departure {
            let printed = self.printouts.since(&machine, lines_printed);
            self.graph.add_turn(state, id, Turn { thread, is_choice, printed, lineup });
        }
        match machine.fault().map(|fault| &fault.problem) {
            _ if known.is_some() => {}
            Some(Problem::Limit(_)) => self.cut = self.cut.or(Some(Cut::Size)),
            _ if machine.is_halted() => self.note_ending(id, machine),
            _ => self.frontier.push_back((id, Reached { machine, steps, base })),
        }
        Ok(())
    }

    fn note_ending(&mut self, state: NodeIndex, machine: Machine) {
        let alike = self.results_by_hash.entry(machine.result().map_or(0, equality::hash)).or_default();
        let equal = alike.iter().copied().find(|&it| equality::endings(&self.endings[it].machine, &machine).is_equal());
        self.results.insert(state, equal.unwrap_or(self.endings.len()));
        if equal.is_none() {
            alike.push(self.endings.len());
            let lines = machine.output().iter().skip(self.first_lines.len()).cloned().collect();
            self.endings.push(Ending { machine: Rc::new(machine), lines, schedule: self.schedule(state) });
        }
    }

    fn schedule(&self, state: NodeIndex) -> Vec<ThreadId> {
        self.graph.schedule(&self.graph.path_to(state))
    }

    fn note_races(&mut self, id: NodeIndex, machine: &Machine, ready: &[ThreadId]) {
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

/// The steps that spawn a thread or use a lock. Until the first of them, the run needs no turns.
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
