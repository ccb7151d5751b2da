//! Gives terms that are equal up to renaming one spelling, so that `==` and a hash can tell.

use super::node::{Map, Shape, Term};
use super::print::{MOST_CELLS, Printer};
use super::signature::Signature;
use crate::rules::definition::sequences;
use crate::syntax::nested;
use rustc_hash::{FxHashMap, FxHashSet};

/// New numbers for locations start here, far from any that a text has.
const FIRST_NUMBER: u64 = 1 << 62;

struct Respelling<'a> {
    signature: &'a Signature,
    locations: &'a dyn Fn(&Term) -> Option<Term>,
    /// For each name, the new names of the binders around the place that has been reached, the innermost last.
    bound: FxHashMap<Term, Vec<Term>>,
    depth: usize,
    /// What has become of the terms under no binder, by their addresses.
    done: FxHashMap<usize, Term>,
}

/// The place of a key among others, which is the same under any definition that has such keys.
fn rank(key: &Term) -> (&str, i128) {
    match key.shape() {
        Shape::Name(_, name) => (name, 0),
        Shape::Integer(number) => ("", (*number).into()),
        Shape::Location(_, number) => ("", number.map_or(-1, i128::from)),
        _ => ("", key.summary().hash.into()),
    }
}

impl Signature {
    /// Whether two terms are equal up to their bound names, and up to entries that a total map has anyway.
    pub fn are_alike(&self, one: &Term, other: &Term) -> bool {
        let may_be = (one.summary().has_variants || other.summary().has_variants) && one.size() == other.size();
        one == other || (may_be && self.respelled(one, &|_| None) == self.respelled(other, &|_| None))
    }

    /// What is equal for two rows of terms that are alike but for the numbers of their locations. The `fixed` ones keep theirs.
    pub fn key(&self, terms: &[Term], fixed: &FxHashSet<Term>) -> Box<[Term]> {
        let numbers = self.numbering(terms, fixed);
        terms.iter().map(|term| self.respelled(term, &|location| numbers.get(location).cloned())).collect()
    }

    /// The same as a text, with a line for each term. It has no spaces but those that part two words, so it is equal under two definitions that space a form
    /// differently.
    pub fn likeness(&self, terms: &[Term], fixed: &FxHashSet<Term>) -> String {
        let line = |term: &Term| Printer::new(self, MOST_CELLS).unspaced().term(term).text;
        self.key(terms, fixed).iter().map(line).collect::<Vec<_>>().join("\n")
    }

    fn respelled(&self, term: &Term, locations: &dyn Fn(&Term) -> Option<Term>) -> Term {
        Respelling { signature: self, locations, bound: Default::default(), depth: 0, done: Default::default() }
            .term(term)
    }

    /// Numbers the locations as they are met. An entry of a store is met after its key, and garbage comes last.
    fn numbering(&self, terms: &[Term], fixed: &FxHashSet<Term>) -> FxHashMap<Term, Term> {
        let (mut numbers, mut seen, mut stores) = (FxHashMap::default(), FxHashSet::default(), Vec::<&Map>::new());
        let mut pending: Vec<&Term> = terms.iter().rev().collect();
        let (mut met, mut followed): (Vec<&Term>, usize) = (fixed.iter().collect(), 0);
        met.sort_by_key(|&location| rank(location));
        let mut garbage: Option<Vec<&Term>> = None;
        loop {
            while let Some(term) = pending.pop() {
                if !term.summary().has_locations || !seen.insert(term.address()) {
                    continue;
                }
                match term.shape() {
                    Shape::Location(sort, _) if !fixed.contains(term) && !numbers.contains_key(term) => {
                        let number = Some(FIRST_NUMBER + numbers.len() as u64);
                        numbers.insert(term.clone(), self.leaf(*sort, Shape::Location(*sort, number)));
                        met.push(term);
                    }
                    Shape::Map(map) => {
                        let mut entries = map.entries();
                        stores.extend(entries.iter().any(|(key, _)| key.summary().has_locations).then_some(&**map));
                        entries.retain(|(key, _)| !key.summary().has_locations);
                        entries.sort_by_key(|&(key, _)| rank(key));
                        pending.extend(entries.into_iter().map(|(_, value)| value));
                    }
                    _ => pending.extend(term.parts().iter().rev()),
                }
            }
            if let Some(location) = met.get(followed) {
                pending.extend(stores.iter().filter_map(|store| store.get(location)));
                followed += 1;
            } else if let Some(key) = garbage.get_or_insert_with(|| self.keys_by_contents(&stores)).pop() {
                pending.push(key);
            } else {
                return numbers;
            }
        }
    }

    /// The keys of some stores, in an order that the numbers of locations have no say in. Those that hold one come last.
    fn keys_by_contents<'a>(&self, stores: &[&'a Map]) -> Vec<&'a Term> {
        let mut entries: Vec<(&Term, &Term)> = stores.iter().flat_map(|store| store.entries()).collect();
        let blank = |_: &Term| Some(self.integer(0));
        entries.sort_by_cached_key(|(_, value)| {
            (value.summary().has_locations, self.respelled(value, &blank).summary().hash)
        });
        entries.into_iter().map(|(key, _)| key).collect()
    }
}

impl Respelling<'_> {
    fn term(&mut self, term: &Term) -> Term {
        let summary = term.summary();
        if !(summary.has_variants
            || summary.has_locations
            || term.map().is_some()
            || (self.depth > 0 && summary.names != 0))
        {
            return term.clone();
        }
        if let Some(done) = if self.depth == 0 { self.done.get(&term.address()) } else { None } {
            return done.clone();
        }
        let new = nested(|| match term.shape() {
            Shape::Name(..) => self.bound.get(term).and_then(|names| names.last()).unwrap_or(term).clone(),
            Shape::Location(..) => (self.locations)(term).unwrap_or(term.clone()),
            Shape::Map(map) => self.map(map),
            _ => {
                let parts = (0..term.parts().len()).map(|part| self.part(term, part)).collect();
                self.in_order(self.signature.rebuilt(term, parts))
            }
        });
        if self.depth == 0 {
            self.done.insert(term.address(), new.clone());
        }
        new
    }

    /// The items of an unordered form, sorted by their first column.
    fn in_order(&self, term: Term) -> Term {
        let form = term.form().map(|form| &self.signature.grammar().forms[form]).filter(|form| form.is_unordered);
        let Some(columns) = form.and_then(|form| sequences(&form.pieces).next()) else { return term };
        let (keys, mut parts) = (term.parts()[columns.start].parts(), term.parts().to_vec());
        let mut order: Vec<usize> = (0..keys.len()).collect();
        order.sort_by_key(|&item| rank(&keys[item]));
        for column in &mut parts[columns] {
            *column = self.signature.list(order.iter().map(|&item| column.parts()[item].clone()).collect());
        }
        self.signature.rebuilt(&term, parts.into())
    }

    fn map(&mut self, old: &Map) -> Term {
        let (mut map, default) = (Map::empty(old.sort), self.signature.default_of(old));
        let mut entry = |(key, value): (&Term, &Term)| {
            (if key.summary().has_locations { self.term(key) } else { key.clone() }, self.term(value))
        };
        let mut entries: Vec<_> =
            old.entries().into_iter().filter(|(_, value)| Some(*value) != default.as_ref()).map(&mut entry).collect();
        entries.sort_by(|one, other| rank(&one.0).cmp(&rank(&other.0)));
        entries.into_iter().for_each(|(key, value)| map.insert(key, value));
        self.signature.map(map)
    }

    /// A bound name is called after the depth of its binder, and its place there.
    fn part(&mut self, term: &Term, part: usize) -> Term {
        let (signature, mut names) = (self.signature, Vec::new());
        for binder in signature.binders(term).iter().filter(|it| it.part == part || it.scope.contains(&part)) {
            for (place, name) in term.parts()[binder.part].as_items().iter().enumerate() {
                let Shape::Name(sort, _) = name.shape() else { continue };
                let new = signature.name(*sort, &format!("{}.{}.{place}", self.depth, binder.part));
                self.bound.entry(name.clone()).or_default().push(new);
                names.push(name);
            }
        }
        self.depth += usize::from(!names.is_empty());
        let new = self.term(&term.parts()[part]);
        self.depth -= usize::from(!names.is_empty());
        names.into_iter().for_each(|name| drop(self.bound.get_mut(name).and_then(Vec::pop)));
        new
    }
}
