//! Tries programs, makes new ones from those that did something new, and shrinks what it finds.

use super::places::{Place, places};
use super::sampler::Sampler;
use crate::analysis::counterexample::smallest::{self, Effort, Found};
use crate::forms::sorted::SortId;
use crate::prover::{Shape, Term};
use crate::timeline::{Budget, Halt};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// No program has more nodes.
const LARGEST: u32 = 30;
/// The first programs are all fresh ones, so that the smallest are not passed over.
const FRESH_AT_FIRST: usize = 500;
/// So many programs are kept for each way of using the rules, and after that only smaller ones.
const KEPT_ALIKE: usize = 6;
/// After so many in a row that have been tried before, the grammar is taken to have no more.
const MOST_REPEATS: usize = 2000;
/// How many programs are tried after the first find, for the sake of a smaller one.
const MORE: u64 = 3000;

/// What came of trying a program.
#[derive(PartialEq)]
pub enum Trial {
    Dull,
    /// It is worth building on. The number stands for the rules that it used, and for any type that it has.
    Promising(u128),
    Wanted,
}

struct Grower<'a> {
    sampler: Sampler<'a>,
    sort: SortId,
    tried: FxHashSet<Term>,
    pending: Vec<Term>,
    /// The promising programs, by their size.
    kept: BTreeMap<u32, Vec<Term>>,
    /// For each way of using the rules, how many programs have been kept, and the size of the smallest.
    uses: FxHashMap<u128, (usize, u32)>,
}

pub fn first_wanted(
    sampler: Sampler,
    sort: SortId,
    tries: u64,
    budget: &Budget,
    try_out: impl Fn(&Term) -> Trial,
) -> Result<Found<Term>, Halt> {
    let mut grower = Grower {
        sampler,
        sort,
        tried: Default::default(),
        pending: vec![],
        kept: Default::default(),
        uses: Default::default(),
    };
    let next = || {
        let program = grower.untried()?;
        let trial = try_out(&program);
        if let Trial::Promising(rules) = trial {
            grower.keep(&program, rules);
        }
        let is_still = |smaller: &Term| try_out(smaller) == Trial::Wanted;
        Some((trial == Trial::Wanted).then(|| smallest::shrunk(program, |it| grower.smaller(it), weight, is_still)))
    };
    smallest::among(next, weight, Effort { tries, more: MORE }, budget)
}

/// Its size comes first, and then small numbers.
fn weight(term: &Term) -> u64 {
    let own = if let Shape::Integer(number) = term.shape() { number.unsigned_abs() } else { 0 };
    100 + own + term.parts().iter().map(weight).sum::<u64>()
}

impl Grower<'_> {
    fn is_program(&self, term: &Term) -> bool {
        term.is_of(self.sort) && term.size() <= LARGEST && self.sampler.names.is_closed(self.sampler.calculus, term)
    }

    fn untried(&mut self) -> Option<Term> {
        (0..MOST_REPEATS).find_map(|_| {
            if self.pending.is_empty() {
                self.pending = self.candidates()?;
            }
            let program = self.pending.pop().filter(|it| self.is_program(it))?;
            self.tried.insert(program.clone()).then_some(program)
        })
    }

    fn keep(&mut self, program: &Term, rules: u128) {
        let (count, smallest) = self.uses.entry(rules).or_insert((0, u32::MAX));
        if *count < KEPT_ALIKE || program.size() < *smallest {
            (*count, *smallest) = (*count + 1, program.size().min(*smallest));
            self.kept.entry(program.size()).or_default().push(program.clone());
        }
    }

    /// The size is chosen first, and is more often small, since there are far fewer small programs than large ones.
    fn kept_program(&mut self) -> Option<Term> {
        let (rng, sizes) = (&mut self.sampler.rng, self.kept.len());
        let alike = self.kept.values().nth(rng.usize(..sizes).min(rng.usize(..sizes)))?;
        rng.choice(alike).cloned()
    }

    /// New terms for a place, with what is there now as one of their parts, and often with a kept program as another.
    fn around(&mut self, place: &Place) -> Option<Vec<Term>> {
        let (calculus, size) = (self.sampler.calculus, self.sampler.rng.usize(2..=4));
        let mut new = self.sampler.term(place.sort, size, &place.scope)?;
        let mut within = places(calculus, &new, place.sort).split_off(1);
        within.retain(|it| it.term.size() == 1 && place.term.is_of(it.sort));
        self.sampler.rng.shuffle(&mut within);
        new = within.pop()?.filled(calculus, &new, &place.term);
        match within.pop() {
            Some(other) if self.sampler.rng.bool() => Some(vec![other.filled(calculus, &new, &self.kept_program()?)]),
            Some(other) => {
                // Most likely only one of the leaves has the right type, so all are tried.
                let leaves = self.sampler.leaves(other.sort, &[&place.scope[..], &other.scope].concat());
                Some(leaves.iter().map(|leaf| other.filled(calculus, &new, leaf)).collect())
            }
            None => Some(vec![new]),
        }
    }

    fn any_place(&mut self, whole: &Term, is_fit: impl Fn(&Place) -> bool) -> Option<Place> {
        let mut all = places(self.sampler.calculus, whole, self.sort);
        all.retain(is_fit);
        self.sampler.rng.choice(all)
    }

    fn candidates(&mut self) -> Option<Vec<Term>> {
        let calculus = self.sampler.calculus;
        if self.tried.len() < FRESH_AT_FIRST || self.uses.is_empty() || self.sampler.rng.u8(..5) == 0 {
            let size = self.sampler.rng.usize(1..=12);
            return Some(vec![self.sampler.term(self.sort, size, &[])?]);
        }
        let whole = self.kept_program()?;
        let (is_whole, size) = (self.sampler.rng.u8(..3) == 0, self.sampler.rng.usize(1..=5));
        let place = self.any_place(&whole, |it| !is_whole || it.term.is(&whole))?;
        let new = match self.sampler.rng.u8(..4) {
            0 => vec![self.sampler.term(place.sort, size, &place.scope)?],
            1 => {
                let donor = self.kept_program()?;
                vec![self.any_place(&donor, |it| it.term.is_of(place.sort))?.term]
            }
            _ => self.around(&place)?,
        };
        Some(new.iter().map(|new| place.filled(calculus, &whole, new)).collect())
    }

    /// With a leaf, one of its own parts or a shorter sequence in one of its places.
    fn smaller(&self, whole: &Term) -> Vec<Term> {
        let (calculus, mut found) = (self.sampler.calculus, Vec::new());
        for place in places(calculus, whole, self.sort) {
            let parts = places(calculus, &place.term, place.sort).into_iter().map(|it| it.term);
            let others = parts.chain(self.sampler.leaves(place.sort, &place.scope)).chain(place.shortened(calculus));
            found.extend(others.map(|new| place.filled(calculus, whole, &new)).filter(|it| self.is_program(it)));
        }
        found
    }
}
