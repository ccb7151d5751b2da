//! Follows every step from a configuration, breadth first. Those that differ only in bound names, or in the numbers of new
//! locations, are one.

use super::ask::{Prover, Stop, Wanted, locations_in};
use super::query::Configuration;
use super::search::{Calculus, Inference};
use super::term::{MOST_NODES, Term};
use crate::timeline::Halt;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub const TOO_LARGE: Halt = Halt::TooLarge("the configuration has grown past the limit of 1,000,000 nodes");
const TOO_MUCH_EFFORT: Halt =
    Halt::TooLarge("following every step has met the limit of 200,000,000 tries; it may never end");
const MOST_EFFORT: u64 = 200_000_000;

pub struct Exploration {
    /// An edge has the name of the rule that does the step's work.
    pub graph: DiGraph<Reached, &'static str>,
    pub finals: Vec<NodeIndex>,
    pub stuck: Vec<NodeIndex>,
    /// The configuration that was sought.
    pub found: Option<NodeIndex>,
    /// Why it is not complete.
    pub stop: Option<Stop>,
    /// Whether it had more configurations than it may.
    pub is_full: bool,
}

pub struct Reached {
    pub configuration: Configuration,
    /// The one before it on a shortest path, and which of its steps that is if it has several.
    from: Option<(NodeIndex, Option<u32>)>,
}

impl Exploration {
    /// It ends early at a configuration that is `sought`.
    pub fn new(prover: &Prover, start: &Configuration, sought: Option<&[Term]>, most: usize) -> Exploration {
        let (graph, finals, stuck, found, stop) = Default::default();
        let mut exploration = Exploration { graph, finals, stuck, found, stop, is_full: false };
        if let Err(halt) = exploration.run(prover, start, sought, most) {
            exploration.stop = Some(Stop::Halt(halt));
        }
        exploration
    }

    fn run(
        &mut self,
        prover: &Prover,
        start: &Configuration,
        sought: Option<&[Term]>,
        most: usize,
    ) -> Result<(), Halt> {
        let (calculus, fixed, mut meter) = (&prover.calculus, locations_in(start), prover.budget.meter());
        let target = sought;
        let (sought, first_key, effort) =
            (sought.map(|it| calculus.key(it, &fixed)), calculus.key(start, &fixed), calculus.work_done());
        let first = self.graph.add_node(Reached { configuration: start.clone(), from: None });
        self.found = (sought.as_ref() == Some(&first_key)).then_some(first);
        let mut known = FxHashMap::from_iter([(first_key, first)]);
        for at in (0..).map(NodeIndex::new) {
            let (Some(Reached { configuration, .. }), None) = (self.graph.node_weight(at), self.found) else { break };
            prover.budget.go_on()?;
            if let Some(limit) = meter.reached(at.index() as u64, 0) {
                return Err(Halt::Limit(limit));
            }
            if calculus.work_done() - effort > MOST_EFFORT {
                return Err(TOO_MUCH_EFFORT);
            }
            let mut steps = match target {
                Some(target) => prover.steps_towards(configuration, target, |_| false),
                None => prover.steps(configuration, Wanted::UpTo(usize::MAX), false),
            };
            drop_needless_variants(&mut steps.found, calculus);
            match steps.stop {
                Some(stop) => self.stop = Some(stop),
                None if !steps.found.is_empty() => {}
                None if prover.is_final(configuration)? => self.finals.push(at),
                None => self.stuck.push(at),
            }
            for (choice, step) in (0..).zip(&steps.found) {
                let next = step.outputs().unwrap_or_default();
                if next.iter().any(|part| part.size() > MOST_NODES) {
                    return Err(TOO_LARGE);
                }
                let key = calculus.key(next, &fixed);
                let is_sought = sought.as_ref() == Some(&key);
                if !known.contains_key(&key) && self.graph.node_count() >= most {
                    self.is_full = true;
                    return Ok(());
                }
                let from = Some((at, (steps.found.len() > 1).then_some(choice)));
                let node = *known
                    .entry(key)
                    .or_insert_with(|| self.graph.add_node(Reached { configuration: next.into(), from }));
                self.graph.add_edge(at, node, calculus.axiom_of(step));
                self.found = self.found.or(is_sought.then_some(node));
            }
        }
        Ok(())
    }

    pub fn is_complete(&self) -> bool {
        self.stop.is_none() && !self.is_full && self.found.is_none()
    }

    /// For each step of a shortest path: which it is, if there were several.
    pub fn path(&self, to: NodeIndex) -> Vec<Option<u32>> {
        let steps = std::iter::successors(self.graph[to].from, |&(before, _)| self.graph[before].from);
        let mut path: Vec<Option<u32>> = steps.map(|(_, choice)| choice).collect();
        path.reverse();
        path
    }

    /// The configurations of that path after the first.
    pub fn route(&self, to: NodeIndex) -> Vec<Configuration> {
        let nodes = std::iter::successors(Some(to), |&at| Some(self.graph[at].from?.0));
        let mut route: Vec<Configuration> = nodes.map(|at| self.graph[at].configuration.clone()).collect();
        route.pop();
        route.reverse();
        route
    }

    /// There is no answer if no loop has been found, and the search is not complete.
    pub fn may_not_end(&self) -> Option<bool> {
        let has_loop = petgraph::algo::toposort(&self.graph, None).is_err();
        (has_loop || self.is_complete()).then_some(has_loop)
    }
}

/// Of two rules with one name, as lambda's FN has, the second only does with a renaming what the first cannot do without.
fn drop_needless_variants(steps: &mut Vec<Rc<Inference>>, calculus: &Calculus) {
    let axiom = |step: &Inference| calculus.spine(step).last().and_then(|it| it.used.as_ref()).map(|used| used.rule);
    let axioms: Vec<usize> = steps.iter().filter_map(|step| axiom(step)).collect();
    let has_earlier = |own: usize| {
        axioms.iter().any(|&it| {
            it < own
                && calculus.rule(it).name == calculus.rule(own).name
                && calculus.rule(it).place != calculus.rule(own).place
        })
    };
    steps.retain(|step| !axiom(step).is_some_and(has_earlier));
}
