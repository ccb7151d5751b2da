//! Numbers a typing's contexts and solutions in the order in which it meets them, so that `Γ₂` is the same everywhere.

use super::{context_among, solution_among};
use crate::prover::{Calculus, Inference, Numbered, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

enum Visit<'a> {
    /// With the context of the judgment below.
    Opening(&'a Inference, Option<&'a Term>),
    Closing(&'a Inference, Option<&'a Term>),
}

#[derive(Default)]
struct Numbering {
    numbered: FxHashMap<Term, Numbered>,
    /// By sort.
    counts: FxHashMap<usize, u64>,
    latest_solution: Option<Term>,
}

impl Numbering {
    fn add(&mut self, calculus: &Calculus, parts: &[Term], context: Option<&Term>) {
        for (index, term) in parts.iter().enumerate() {
            let Some(map) = term.map().filter(|map| map.len() > 0 && !self.numbered.contains_key(term)) else {
                continue;
            };
            let is_solution = solution_among(calculus, parts) == Some(index);
            let older = if is_solution { self.latest_solution.replace(term.clone()) } else { context.cloned() };
            let places = calculus.places.as_ref();
            let first = if is_solution { 1 } else { places.map_or(0, |it| it.program.names.first_free) };
            let count = self.counts.entry(map.sort).or_default();
            self.numbered.insert(term.clone(), Numbered { number: first + *count, older });
            *count += u64::from(places.is_none_or(|it| !it.names.contains_key(term)));
        }
    }
}

/// The context that a rule names with `where`, if a premise has it. Its other premises have more in theirs.
fn named_context<'a>(calculus: &Calculus, inference: &'a Inference) -> Option<&'a Term> {
    let used = inference.used.as_ref()?;
    let asides = calculus.rule(used.rule).premises.iter().filter(|it| it.is_aside && it.for_each.is_none());
    let mut values = asides.filter_map(|aside| used.slots.get(aside.parts.first()?.slot()?)?.as_ref());
    values.find(|value| {
        let has_it = |it: &Rc<Inference>| context_among(calculus, &it.inputs).is_some_and(|at| it.inputs[at].is(value));
        inference.premises().any(has_it)
    })
}

pub fn number_maps(calculus: &Calculus, root: &Inference) {
    let (mut numbering, mut seen) = (Numbering::default(), FxHashSet::default());
    let mut pending = vec![Visit::Opening(root, None)];
    while let Some(visit) = pending.pop() {
        match visit {
            Visit::Opening(inference, outer) if seen.insert(std::ptr::from_ref(inference)) => {
                numbering.add(calculus, &inference.inputs, outer);
                let context = context_among(calculus, &inference.inputs).map(|at| &inference.inputs[at]).or(outer);
                pending.push(Visit::Closing(inference, context));
                let named = named_context(calculus, inference).filter(|&named| Some(named) != context);
                numbering.add(calculus, named.map_or(&[], std::slice::from_ref), context);
                let (context, start) = (named.or(context), pending.len());
                pending.extend(inference.premises().map(|premise| Visit::Opening(premise, context)));
                pending[start..].reverse();
            }
            Visit::Opening(..) => {}
            Visit::Closing(inference, context) => {
                numbering.add(calculus, inference.outputs().unwrap_or_default(), context)
            }
        }
    }
    if let Some(places) = &calculus.places {
        places.maps.get_or_init(|| numbering.numbered);
    }
}
