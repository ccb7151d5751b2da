//! Makes random terms of a definition's grammar, in which each name that could be bound is.

use super::names::Names;
use crate::forms::sorted::SortId;
use crate::prover::{Calculus, Term};
use crate::rules::definition::{Alternative, FormId, INTEGER_SORT, Part, sequences};
use fastrand::Rng;

const NUMBERS: [i64; 3] = [0, 1, 2];
const LONGEST_SEQUENCE: usize = 3;

pub struct Sampler<'a> {
    pub calculus: &'a Calculus,
    pub names: Names,
    /// For each sort, the alternatives that a program may use, each with the size of its smallest term.
    alternatives: Vec<Vec<(&'a Alternative, usize)>>,
    pub rng: Rng,
}

impl<'a> Sampler<'a> {
    /// It makes no locations and no maps, since those are a run's to make.
    pub fn new(calculus: &'a Calculus, is_allowed: impl Fn(FormId) -> bool, seed: u64) -> Sampler<'a> {
        let (sorts, forms) = (&calculus.grammar().sorts, &calculus.grammar().forms);
        let alternatives = vec![vec![]; sorts.len()];
        let mut sampler = Sampler { calculus, names: Names::of(calculus), alternatives, rng: Rng::with_seed(seed) };
        // Each round finds the smallest terms that are one level higher.
        for _ in 0..=sorts.len() {
            for (sort, own) in sorts.iter().enumerate() {
                let allowed =
                    own.alternatives.iter().filter(|it| is_allowed(it.form) && forms[it.form].means.is_none());
                let sized = allowed.filter_map(|it| Some((it, sampler.least_size_of(it)?))).collect();
                sampler.alternatives[sort] = sized;
            }
        }
        sampler
    }

    fn least_size(&self, sort: SortId) -> Option<usize> {
        let has_leaves = self.has_numbers(sort) || self.names.sorts_within(self.calculus, sort).next().is_some();
        if has_leaves { Some(1) } else { self.alternatives[sort].iter().map(|&(_, size)| size).min() }
    }

    fn least_size_of(&self, alternative: &Alternative) -> Option<usize> {
        let parts = alternative.parts.iter().map(|part| self.least_size(part.sorts()[0]));
        Some(1 + parts.sum::<Option<usize>>()?)
    }

    fn has_numbers(&self, sort: SortId) -> bool {
        self.calculus.grammar().is_within(INTEGER_SORT, sort)
    }

    /// The terms of a sort that have no parts. `scope` has the names that are bound here.
    pub fn leaves(&self, sort: SortId, scope: &[Term]) -> Vec<Term> {
        let numbers = if self.has_numbers(sort) { &NUMBERS[..] } else { &[] };
        let words = self.alternatives[sort].iter().filter(|(it, _)| it.parts.is_empty());
        let words = words.map(|(it, _)| self.calculus.form(it.form, Default::default()));
        let numbers = numbers.iter().map(|&number| self.calculus.integer(number));
        numbers.chain(words).chain(self.names.usable(self.calculus, sort, scope)).collect()
    }

    /// A term of about so many nodes. There is none if a name is needed and none is in scope.
    pub fn term(&mut self, sort: SortId, size: usize, scope: &[Term]) -> Option<Term> {
        let fitting = self.alternatives[sort].iter().filter(|(_, least)| (2..=size).contains(least));
        let fitting: Vec<&Alternative> = fitting.map(|&(it, _)| it).collect();
        if let Some(alternative) = self.rng.choice(fitting) {
            return self.form(alternative, size, scope);
        }
        let names = self.names.usable(self.calculus, sort, scope);
        if !names.is_empty() && self.rng.bool() {
            return self.rng.choice(names);
        }
        self.rng.choice(self.leaves(sort, scope)).or_else(|| {
            let &(smallest, least) = self.alternatives[sort].iter().min_by_key(|&(_, least)| least)?;
            // If the sort's smallest term is a name, that form may need the sort again, and so on for ever.
            (self.least_size(sort) == Some(least)).then(|| self.form(smallest, 1, scope))?
        })
    }

    fn form(&mut self, alternative: &Alternative, size: usize, scope: &[Term]) -> Option<Term> {
        let calculus = self.calculus;
        let form = &calculus.grammar().forms[alternative.form];
        let mut lengths = vec![1; alternative.parts.len()];
        for columns in sequences(&form.pieces) {
            lengths[columns].fill(self.rng.usize(0..=LONGEST_SEQUENCE.min(size / 2)));
        }
        let mut parts: Vec<Option<Term>> = vec![None; lengths.len()];
        for binder in &form.binders {
            let part = &alternative.parts[binder.part];
            let names = self.names.to_bind(part.sorts()[0], lengths[binder.part], &mut self.rng)?;
            parts[binder.part] = self.as_part(part, names);
        }
        let mut room = size.saturating_sub(1 + form.binders.len());
        let mut open: Vec<usize> = (0..parts.len()).filter(|&part| parts[part].is_none()).collect();
        self.rng.shuffle(&mut open);
        while let Some(index) = open.pop() {
            let binders = form.binders.iter().filter(|it| it.scope.contains(&index));
            let bound = binders.filter_map(|it| parts[it.part].as_ref()).flat_map(Term::as_items);
            let scope: Vec<Term> = scope.iter().chain(bound).cloned().collect();
            let share = if open.is_empty() { room } else { self.rng.usize(1..=room.saturating_sub(open.len()).max(1)) };
            let (part, length) = (&alternative.parts[index], lengths[index]);
            let items = (0..length).map(|_| self.term(part.sorts()[0], share / length, &scope));
            let items = items.collect::<Option<Vec<Term>>>()?;
            room = room.saturating_sub(items.iter().map(|it| it.size() as usize).sum());
            parts[index] = self.as_part(part, items);
        }
        Some(calculus.form(alternative.form, parts.into_iter().collect::<Option<_>>()?))
    }

    fn as_part(&self, part: &Part, mut items: Vec<Term>) -> Option<Term> {
        match part {
            Part::One(_) => items.pop(),
            Part::List(_) => Some(self.calculus.list(items.into())),
        }
    }
}
