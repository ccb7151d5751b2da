//! The different things that the runs of a program print.
//!
//! Output is no part of a state, or a loop that prints would have endlessly many. It is a label on the turns, and the
//! outputs of whole runs are put together from those once the states are known.

use super::graph::{Lines, StateGraph};
use super::loops::Components;
use super::{Cut, Ending, Search};
use crate::analysis::equality;
use crate::machine::{Machine, Value};
use petgraph::graph::{EdgeIndex, NodeIndex};
use petgraph::visit::{Dfs, Reversed};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many outcomes are listed of a program that has endlessly many.
const OUTCOMES_OF_A_LOOP: usize = 50;

/// Every sequence of lines that has come up, each as a shorter one and one more line.
#[derive(Default)]
pub(super) struct Printouts {
    /// For each different line, a run that has printed it and its place in that run's output.
    lines: Vec<(Machine, usize)>,
    /// The numbers of the lines, by a hash that is equal for equal values.
    by_hash: FxHashMap<u64, Vec<usize>>,
    /// The sequences after the empty one.
    sequences: Vec<(Lines, usize)>,
    numbers: FxHashMap<(Lines, usize), Lines>,
}

/// A state, with all that has been printed on the way to it.
struct Visit {
    state: NodeIndex,
    printed: Lines,
    /// The visit before it, and the turn between the two.
    came_from: Option<(usize, EdgeIndex)>,
}

impl Printouts {
    /// What a run has printed after its first so many lines.
    pub fn since(&mut self, machine: &Machine, first_line: usize) -> Lines {
        (first_line..machine.output().len()).fold(Lines::default(), |before, at| {
            let line = self.line(machine, at);
            self.pushed(before, line)
        })
    }

    fn line(&mut self, machine: &Machine, at: usize) -> usize {
        let alike = self.by_hash.entry(equality::hash(&machine.output()[at])).or_default();
        let is_equal = |&line: &usize| {
            let (printer, place) = &self.lines[line];
            equality::printed([(printer, *place), (machine, at)]).is_equal()
        };
        alike.iter().copied().find(is_equal).unwrap_or_else(|| {
            alike.push(self.lines.len());
            self.lines.push((machine.remains(), at));
            self.lines.len() - 1
        })
    }

    fn pushed(&mut self, before: Lines, line: usize) -> Lines {
        *self.numbers.entry((before, line)).or_insert_with(|| {
            self.sequences.push((before, line));
            Lines(self.sequences.len() as u32)
        })
    }

    fn line_numbers(&self, mut lines: Lines) -> Vec<usize> {
        let mut numbers = Vec::new();
        while let Some(index) = (lines.0 as usize).checked_sub(1) {
            let (before, line) = self.sequences[index];
            numbers.push(line);
            lines = before;
        }
        numbers.reverse();
        numbers
    }

    fn joined(&mut self, first: Lines, second: Lines) -> Lines {
        self.line_numbers(second).into_iter().fold(first, |before, line| self.pushed(before, line))
    }

    fn values(&self, lines: Lines) -> Vec<Value> {
        let value = |line: usize| self.lines[line].0.output()[self.lines[line].1].clone();
        self.line_numbers(lines).into_iter().map(value).collect()
    }
}

/// For each state, whether some run ends after it.
fn can_end(graph: &StateGraph, final_states: impl Iterator<Item = NodeIndex>) -> Vec<bool> {
    let backward = Reversed(&**graph);
    let mut walk = Dfs::empty(backward);
    walk.stack.extend(final_states);
    let mut can_end = vec![false; graph.node_count()];
    while let Some(state) = walk.next(backward) {
        can_end[state.index()] = true;
    }
    can_end
}

impl Search {
    /// Makes an ending of each result with each output that it can have, by a breadth-first walk through the states.
    pub(super) fn tell_outputs_apart(&mut self, components: &Components) -> Result<(), Cut> {
        if self.printouts.lines.is_empty() || self.endings.is_empty() {
            return Ok(());
        }
        let graph = &self.graph;
        let can_end = can_end(graph, self.results.keys().copied());
        let prints_in_loop = graph.edge_indices().any(|turn| {
            let ends = graph.ends(turn);
            graph[turn].printed != Lines::default() && components.is_in_loop(ends) && can_end[ends.0.index()]
        });
        // The search has found one ending for each result. Those stay, whatever limit comes.
        let mut listed = FxHashSet::default();
        for (result, ending) in self.endings.iter().enumerate() {
            listed.insert((result, self.printouts.since(&ending.machine, self.first_lines.len())));
        }
        let mut visits = vec![Visit { state: NodeIndex::new(0), printed: Lines::default(), came_from: None }];
        let mut seen = FxHashSet::default();
        for index in 0.. {
            let Some(&Visit { state, printed, .. }) = visits.get(index) else { break };
            self.work.tick()?;
            if prints_in_loop && listed.len() >= OUTCOMES_OF_A_LOOP {
                return Err(Cut::EndlessOutput);
            }
            if index == self.most_states {
                return Err(Cut::States(self.most_states));
            }
            if let Some(&result) = self.results.get(&state)
                && listed.insert((result, printed))
            {
                let back = std::iter::successors(visits[index].came_from, |&(visit, _)| visits[visit].came_from);
                let mut path: Vec<EdgeIndex> = back.map(|(_, turn)| turn).collect();
                path.reverse();
                let machine = self.endings[result].machine.clone();
                self.endings.push(Ending {
                    machine,
                    schedule: graph.schedule(&path),
                    lines: self.printouts.values(printed),
                });
            }
            for (turn, next) in graph.turns_from(state).into_iter().filter(|it| can_end[it.1.index()]) {
                let printed = self.printouts.joined(printed, graph[turn].printed);
                if seen.insert((next, printed)) {
                    visits.push(Visit { state: next, printed, came_from: Some((index, turn)) });
                }
            }
        }
        Ok(())
    }
}
