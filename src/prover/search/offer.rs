//! The terms that a rule may choose from in checking, where a search would have to make one up.

use super::attempt::Offered;
use super::inference::Inference;
use crate::forms::sorted::SortId;
use crate::prover::term::{Shape, Term};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// What a person has written for one inference or one step.
pub struct Offer {
    /// The inputs of its conclusion, or the configuration before it.
    pub given: Vec<Term>,
    pub found: Vec<Term>,
    pub premises: Vec<Rc<Inference>>,
}

impl Offer {
    /// The different terms of a sort within it. Those that stand highest come first.
    pub fn terms(&self, sort: SortId, offered: Offered) -> Vec<Term> {
        let within = |terms: &[Term]| -> Vec<Term> {
            let nodes = |term: &Term| term.nodes(|it| offered == Offered::Any || it.names != 0 || it.has_locations);
            let all = terms.iter().cloned().chain(terms.iter().flat_map(nodes));
            all.filter(|it| it.is_of(sort) && !matches!(it.shape(), Shape::List(_))).collect()
        };
        let mut seen: FxHashSet<Term> = FxHashSet::default();
        let (mut terms, mut made_above) = (Vec::new(), FxHashSet::default());
        for premise in &self.premises {
            let (inputs, outputs) = (within(&premise.inputs), within(premise.outputs().unwrap_or_default()));
            let own: FxHashSet<&Term> = inputs.iter().collect();
            made_above.extend(outputs.iter().filter(|it| !own.contains(it)).cloned());
            terms.extend(inputs.iter().cloned().chain(outputs));
        }
        let given = within(&self.given);
        terms.extend(within(&self.found).into_iter().chain(given.iter().cloned()));
        terms.retain(|term| seen.insert(term.clone()));
        if offered == Offered::Any {
            return terms;
        }
        // What a premise has made is not new here. Leaving it out keeps a rule with several new locations from trying them all.
        let given: FxHashSet<Term> = given.into_iter().collect();
        let (mut new, old): (Vec<_>, Vec<_>) =
            terms.into_iter().partition(|it| !given.contains(it) && !made_above.contains(it));
        if offered == Offered::NewFirst || new.is_empty() {
            new.extend(old.into_iter().filter(|it| offered == Offered::NewFirst || !given.contains(it)));
        }
        new
    }
}
