//! The few names that generated programs have.

use crate::forms::sorted::SortId;
use crate::prover::{Calculus, Term};
use crate::rules::definition::{Grammar, SortKind};
use fastrand::Rng;

/// Two names are enough to hide one binding behind another.
const NAMES_OF_A_KIND: usize = 2;

/// Each list is by sort, and is empty for a sort that is not one of names.
pub struct Names {
    /// Those that forms bind. A sort has none if no form binds its names.
    bound: Vec<Vec<Term>>,
    /// Those that nothing binds, such as labels and the names in a store.
    pub global: Vec<Vec<Term>>,
}

/// The sort's own letters come first, and `x` and `y` first among those.
fn spellings(grammar: &Grammar, sort: SortId) -> Vec<String> {
    let own = &grammar.sorts[sort];
    if !matches!(own.kind, SortKind::Name) {
        return vec![];
    }
    let is_free = |word: &str| grammar.terminals.find(word).is_none();
    let is_root = |word: &str| grammar.sorts.iter().any(|it| it.roots.iter().any(|root| root == word));
    let mut words = own.roots.clone();
    words.extend((words.iter().any(|it| it == "x") && !is_root("y")).then(|| "y".to_owned()));
    words.sort_by_key(|word| !matches!(word.as_str(), "x" | "y"));
    words.extend(["₁", "₂", "₃"].map(|index| format!("{}{index}", grammar.sort_name(sort))));
    words.retain(|word| is_free(word));
    words
}

fn is_ever_bound(grammar: &Grammar, sort: SortId) -> bool {
    let mut alternatives = grammar.sorts.iter().flat_map(|it| &it.alternatives);
    alternatives.any(|it| grammar.forms[it.form].binders.iter().any(|binder| it.parts[binder.part].sorts() == [sort]))
}

impl Names {
    pub fn of(calculus: &Calculus) -> Names {
        let grammar = calculus.grammar();
        let of_sort = |sort: SortId| {
            let mut names = spellings(grammar, sort).into_iter().map(|word| calculus.name(sort, &word));
            let bound = if is_ever_bound(grammar, sort) { NAMES_OF_A_KIND } else { 0 };
            (names.by_ref().take(bound).collect(), names.take(NAMES_OF_A_KIND).collect())
        };
        let (bound, global) = (0..grammar.sorts.len()).map(of_sort).unzip();
        Names { bound, global }
    }

    /// The sorts of names that a sort includes.
    pub fn sorts_within(&self, calculus: &Calculus, sort: SortId) -> impl Iterator<Item = SortId> {
        (0..self.global.len())
            .filter(move |&own| !self.global[own].is_empty() && calculus.grammar().is_within(own, sort))
    }

    /// Those that may stand in a place of a sort. A variable must be bound, unless no form could bind it. Where only a name
    /// can stand, as in `!l`, a global one will do too.
    pub fn usable(&self, calculus: &Calculus, sort: SortId, scope: &[Term]) -> Vec<Term> {
        let mut names = Vec::new();
        for own in self.sorts_within(calculus, sort) {
            names.extend(self.bound[own].iter().filter(|name| scope.contains(name)).cloned());
            if own == sort || self.bound[own].is_empty() {
                names.extend(self.global[own].iter().cloned());
            }
        }
        names
    }

    /// So many different names for one form to bind, if there are that many.
    pub fn to_bind(&self, sort: SortId, count: usize, rng: &mut Rng) -> Option<Vec<Term>> {
        let mut names = self.bound[sort].clone();
        rng.shuffle(&mut names);
        names.get(..count).map(<[Term]>::to_vec)
    }

    /// Whether a term leaves none of the names free that forms bind.
    pub fn is_closed(&self, calculus: &Calculus, term: &Term) -> bool {
        !self.bound.iter().flatten().any(|name| calculus.is_free(name, term))
    }
}
