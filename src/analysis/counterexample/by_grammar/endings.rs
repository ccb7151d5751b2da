//! Runs a generated program for a short while, and says how it ends.

use crate::prover::{Calculus, Exploration, Inference, Prover, Query, Term, Wanted};
use crate::rules::definition::Definition;
use crate::timeline::Budget;
use std::rc::Rc;

/// A program that takes more steps, configurations, nodes or tries in one search tells nothing.
const MOST_STEPS: usize = 60;
const MOST_CONFIGURATIONS: usize = 200;
const MOST_NODES: u32 = 400;
const MOST_EFFORT: u64 = 20_000;

pub fn hasty_prover(definition: &Rc<Definition>, budget: &Budget) -> Prover {
    Prover { most_effort: MOST_EFFORT, ..Prover::new(Calculus::new(definition.clone()), budget) }
}

/// Every way in which a program can end.
#[derive(Default)]
pub struct Endings {
    /// The final configurations, or the outputs of the derivations.
    pub results: Vec<Rc<[Term]>>,
    /// The result that `run` gives, unless that run is stuck.
    pub first: Option<Rc<[Term]>>,
    /// The configurations of that run, after the one that it starts from.
    pub passed: Vec<Rc<[Term]>>,
    /// The rules that it used, with a bit for each.
    pub rules: u128,
}

pub fn rules_in(derivation: &Inference) -> u128 {
    derivation.all().filter_map(|it| it.used.as_ref()).fold(0, |all, used| all | 1 << (used.rule % 128))
}

/// What a judgment gives, or the run that takes the first of each choice. There is nothing to say if that is long.
/// It also returns whether there was a choice.
pub fn of_first_run(prover: &Prover, query: &Query) -> Option<(Endings, bool)> {
    let (mut endings, mut has_choice) = (Endings::default(), false);
    let mut configuration = match query {
        Query::Steps(start, _) => start.clone(),
        Query::Judgment(judgment, inputs, _) => {
            let all = prover.derive(*judgment, inputs.clone(), Wanted::UpTo(MOST_CONFIGURATIONS), false, |_| false);
            endings.results = all.found.iter().filter_map(|it| it.outputs()).map(Rc::from).collect();
            endings.first = endings.results.first().cloned();
            endings.rules = all.found.first().map_or(0, |it| rules_in(it));
            return (all.stop.is_none() && all.found.len() < MOST_CONFIGURATIONS).then_some((endings, false));
        }
    };
    while endings.passed.len() < MOST_STEPS && configuration.iter().all(|part| part.size() <= MOST_NODES) {
        let steps = prover.steps(&configuration, Wanted::UpTo(2), false);
        let Some(step) = steps.found.first() else {
            endings.first = prover.is_final(&configuration).ok()?.then_some(configuration);
            endings.results.extend(endings.first.clone());
            return steps.stop.is_none().then_some((endings, has_choice));
        };
        has_choice |= steps.found.len() > 1 || steps.stop.is_some();
        endings.rules |= rules_in(step);
        configuration = step.outputs()?.into();
        endings.passed.push(configuration.clone());
    }
    None
}

/// The same, with the results of all other runs too.
pub fn of_all_runs(prover: &Prover, query: &Query) -> Option<Endings> {
    let (mut endings, has_choice) = of_first_run(prover, query)?;
    if let (Query::Steps(start, _), true) = (query, has_choice) {
        let all = Exploration::new(prover, start, None, MOST_CONFIGURATIONS);
        endings.results = all.finals.iter().map(|&node| all.graph[node].configuration.clone()).collect();
        return all.is_complete().then_some(endings);
    }
    Some(endings)
}
