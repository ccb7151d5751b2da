//! The questions that are put to a search: a configuration's steps, and a judgment's derivations.

use super::query::Configuration;
use super::search::{Calculus, Doubt, Inference, MOST_EFFORT, Offer, Search};
use super::term::Term;
use crate::rules::definition::JudgmentId;
use crate::timeline::{Budget, Halt};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// Whether there is another derivation is looked into for so much effort, and for a few times what the first took.
const EFFORT_FOR_ANOTHER: u64 = 50_000;

/// Why nothing can be said.
#[derive(Clone)]
pub enum Stop {
    Halt(Halt),
    Doubt(Doubt),
}

/// How many derivations are wanted.
#[derive(Clone, Copy)]
pub enum Wanted {
    /// And whether there is another, if that is soon found.
    First,
    UpTo(usize),
}

pub struct Derivations {
    pub found: Vec<Rc<Inference>>,
    /// Why some that were wanted may be missing.
    pub stop: Option<Stop>,
    /// Why there is none, if the search explains.
    pub reasons: Option<Rc<Inference>>,
    pub effort: u64,
}

/// A definition, with the budget of its searches.
pub struct Prover {
    pub calculus: Calculus,
    pub budget: Budget,
    /// That of one search, in tries.
    pub most_effort: u64,
}

impl Prover {
    pub fn new(calculus: Calculus, budget: &Budget) -> Prover {
        Prover { calculus, budget: budget.clone(), most_effort: MOST_EFFORT }
    }

    /// It stops at the first derivation that `is_enough`.
    pub fn derive(
        &self,
        judgment: JudgmentId,
        inputs: Rc<[Term]>,
        wanted: Wanted,
        explains: bool,
        is_enough: impl Fn(&Inference) -> bool,
    ) -> Derivations {
        self.derive_in(Search::new(&self.calculus, &self.budget, explains), judgment, inputs, wanted, is_enough)
    }

    /// A configuration's steps, in which a new name or location may be any that the next one has.
    pub fn steps_towards(
        &self,
        from: &Configuration,
        to: &[Term],
        is_enough: impl Fn(&Inference) -> bool,
    ) -> Derivations {
        let Some(step) = self.calculus.step else { unreachable!("only a definition with a step has configurations") };
        let mut search = Search::new(&self.calculus, &self.budget, false);
        search.offer = Some(Offer { given: from.to_vec(), found: to.to_vec(), premises: vec![] });
        self.derive_in(search, step, from.clone(), Wanted::UpTo(usize::MAX), is_enough)
    }

    fn derive_in(
        &self,
        mut search: Search,
        judgment: JudgmentId,
        inputs: Rc<[Term]>,
        wanted: Wanted,
        is_enough: impl Fn(&Inference) -> bool,
    ) -> Derivations {
        search.most_effort = self.most_effort;
        let (goal, mut found, mut stop) = (search.ask(judgment, inputs), Vec::<Rc<Inference>>::new(), None);
        let most = if let Wanted::UpTo(most) = wanted { most } else { 2 };
        while found.len() < most && !found.last().is_some_and(|last| is_enough(last)) {
            let is_optional = matches!(wanted, Wanted::First) && !found.is_empty();
            if is_optional {
                let more = if Some(judgment) == self.calculus.step { 4 * search.effort() } else { 0 };
                search.most_effort = search.most_effort.min(search.effort() + more + EFFORT_FOR_ANOTHER);
            }
            match search.derivation(goal, found.len()) {
                Ok(Some(derivation)) => found.push(derivation),
                _ if is_optional => break,
                ended => {
                    stop = ended.err().map(Stop::Halt).or(search.doubt.take().map(Stop::Doubt));
                    break;
                }
            }
        }
        let reasons = (search.explains && found.is_empty()).then(|| search.reasons(goal));
        Derivations { found, stop, reasons, effort: search.effort() }
    }

    pub fn steps(&self, configuration: &Configuration, wanted: Wanted, explains: bool) -> Derivations {
        let Some(step) = self.calculus.step else { unreachable!("only a definition with a step has configurations") };
        self.derive(step, configuration.clone(), wanted, explains, |_| false)
    }

    /// The values of a `blame`'s metavariables, if its conditions hold of a judgment that has failed.
    pub fn blames(&self, rule: usize, failed: &Inference) -> Option<Box<[Option<Term>]>> {
        Search::new(&self.calculus, &self.budget, true).blames(rule, &failed.inputs)
    }

    pub fn is_final(&self, configuration: &Configuration) -> Result<bool, Halt> {
        Search::is_final(&self.calculus, &self.budget, configuration)
    }
}

/// The locations that some terms have. A run may number those that it makes as it likes, but not these.
pub fn locations_in(terms: &[Term]) -> FxHashSet<Term> {
    let nodes = terms.iter().flat_map(|term| term.nodes(|summary| summary.has_locations));
    nodes.filter(|node| matches!(node.shape(), super::term::Shape::Location(..))).collect()
}
