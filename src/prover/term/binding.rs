//! Free names, substitution that never captures one, and putting in the solutions of variables.

use super::node::{Map, Shape, Term};
use super::signature::Signature;
use crate::forms::sorted::SortId;
use crate::rules::definition::Binder;
use crate::syntax::nested;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

struct Resolving<'a> {
    signature: &'a Signature,
    solution: &'a Map,
    /// That of the solutions. A variable with any other value is unsolved.
    sort: SortId,
    /// What has become of each term, by its address.
    done: FxHashMap<usize, Term>,
}

fn may_have(term: &Term, name: &Term) -> bool {
    term.summary().names & name.summary().names != 0
}

impl Signature {
    pub(super) fn binders(&self, term: &Term) -> &[Binder] {
        term.form().map_or(&[], |form| &self.grammar().forms[form].binders)
    }

    /// Whether a name in a part of a term would be free in the whole.
    fn shows(&self, term: &Term, part: usize, name: &Term) -> bool {
        let hides = |binder: &Binder| {
            binder.part == part || (binder.scope.contains(&part) && term.parts()[binder.part].as_items().contains(name))
        };
        !self.binders(term).iter().any(hides)
    }

    /// The keys of a map are no occurrences.
    pub fn is_free(&self, name: &Term, term: &Term) -> bool {
        let (mut pending, mut seen) = (vec![term], rustc_hash::FxHashSet::default());
        while let Some(term) = pending.pop() {
            if term == name {
                return true;
            }
            if may_have(term, name) && seen.insert(term.address()) {
                self.charge(1);
                let parts = term.parts().iter().enumerate();
                pending.extend(parts.filter(|&(part, _)| self.shows(term, part, name)).map(|(_, it)| it));
                pending.extend(term.map().into_iter().flat_map(Map::iter).map(|(_, value)| value));
            }
        }
        false
    }

    /// Those of a sort, the newest first: `α₁₀` comes before `α₉`.
    pub fn free_names(&self, sort: SortId, term: &Term) -> Vec<Term> {
        let mut names = term.nodes(|summary| summary.names != 0);
        self.charge(names.len() as u64);
        names.retain(|name| name.name().is_some() && name.is_of(sort));
        names.sort_by_cached_key(|name| Reverse(name.name().map(|text| (text.len(), text.to_owned()))));
        names.dedup();
        names.retain(|name| self.is_free(name, term));
        names
    }

    /// A term with each variable replaced by its solution, and so on within that. Binders do not count, since what they bind
    /// is never solved.
    pub fn resolved(&self, term: &Term, solution: &Map) -> Term {
        let Some(sort) = self.grammar().solved_sort(solution.sort) else { return term.clone() };
        Resolving { signature: self, solution, sort, done: Default::default() }.term(term)
    }

    pub fn substitute(&self, name: &Term, replacement: &Term, term: &Term) -> Term {
        if !may_have(term, name) {
            return term.clone();
        }
        self.charge(1);
        nested(|| match term.shape() {
            Shape::Name(..) if term == name => replacement.clone(),
            Shape::Form(..) | Shape::List(_) => {
                let term = &self.without_capture(name, replacement, term);
                let takes = |part: usize| {
                    let is_name = matches!(replacement.shape(), Shape::Name(..));
                    self.shows(term, part, name)
                        && (is_name || term.form().is_none_or(|form| !self.holds_only_names[form][part]))
                };
                let within = |(part, it): (usize, &Term)| {
                    if takes(part) { self.substitute(name, replacement, it) } else { it.clone() }
                };
                self.rebuilt(term, term.parts().iter().enumerate().map(within).collect())
            }
            Shape::Map(old) => {
                let mut map = Map::clone(old);
                old.entries()
                    .into_iter()
                    .for_each(|(key, it)| map.insert(key.clone(), self.substitute(name, replacement, it)));
                self.map(map)
            }
            _ => term.clone(),
        })
    }

    /// The term, with each name that it binds renamed if that would capture a name of the replacement.
    fn without_capture(&self, name: &Term, replacement: &Term, whole: &Term) -> Term {
        let mut term = whole.clone();
        for binder in self.binders(whole) {
            for bound in whole.parts()[binder.part].as_items() {
                let is_reached =
                    |&part: &usize| self.shows(&term, part, name) && self.is_free(name, &term.parts()[part]);
                if self.is_free(bound, replacement) && binder.scope.iter().any(is_reached) {
                    term = self.renamed(&term, binder, bound, &self.primed(bound, &term, replacement));
                }
            }
        }
        term
    }

    /// The name with as few more primes as make it free neither in a term's parts nor in a replacement. Where a file asks for
    /// numbers, it has the least with which it is in neither at all.
    fn primed(&self, name: &Term, term: &Term, replacement: &Term) -> Term {
        let Shape::Name(sort, text) = name.shape() else { return name.clone() };
        let is_numbered = self.grammar().renames_with_numbers;
        let is_in = |new: &Term, term: &Term| match is_numbered {
            true => term.nodes(|it| it.names & new.summary().names != 0).contains(new),
            false => self.is_free(new, term),
        };
        let suffix = |count: usize| if is_numbered { count.to_string() } else { "′".repeat(count) };
        (1..)
            .map(|count| self.name(*sort, &format!("{text}{}", suffix(count))))
            .find(|new| !term.parts().iter().chain([replacement]).any(|it| is_in(new, it)))
            .unwrap_or(name.clone())
    }

    fn renamed(&self, term: &Term, binder: &Binder, old: &Term, new: &Term) -> Term {
        // Where a later binder of the same form has the name too, that one binds it.
        let later = self.binders(term).iter().skip_while(|it| *it != binder).skip(1);
        let is_rebound =
            |part| later.clone().any(|it| it.scope.contains(&part) && term.parts()[it.part].as_items().contains(old));
        let within = |(part, it): (usize, &Term)| match part == binder.part
            || (binder.scope.contains(&part) && !is_rebound(part))
        {
            true => self.substitute(old, new, it),
            false => it.clone(),
        };
        self.rebuilt(term, term.parts().iter().enumerate().map(within).collect())
    }
}

impl Resolving<'_> {
    fn term(&mut self, term: &Term) -> Term {
        if term.summary().names == 0 {
            return term.clone();
        }
        // A solution that leads back to itself stops here the second time.
        if let Some(done) = self.done.get(&term.address()) {
            return done.clone();
        }
        self.done.insert(term.address(), term.clone());
        self.signature.charge(1);
        let new = nested(|| match (term.shape(), self.solution.get(term)) {
            (_, Some(value)) if value.is_of(self.sort) => self.term(value),
            (Shape::Map(old), _) => {
                let mut map = Map::clone(old);
                for (key, value) in old.iter() {
                    let new = self.term(value);
                    if !new.is(value) {
                        map.insert(key.clone(), new);
                    }
                }
                self.signature.map(map)
            }
            _ => self.signature.rebuilt(term, term.parts().iter().map(|part| self.term(part)).collect()),
        });
        self.done.insert(term.address(), new.clone());
        new
    }
}
