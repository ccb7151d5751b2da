//! Gives a meaning to the names of expressions that lead back to themselves, as `ones = λc.c 1 ones` does.
//!
//! Such a name cannot be replaced by all that it stands for. It becomes the form `⟨x defined D⟩`, where the map `D` has the
//! meaning of each such name, and the language's own rule writes it out one step at a time.

use super::marker::Expressions;
use crate::forms::sorted::SortId;
use crate::prover::search::Calculus;
use crate::prover::term::{Map, Shape, Term};
use rustc_hash::FxHashMap;

const SKELETON: &str = "⟨_defined_⟩";

/// The term of each name that has no end. `namings` are the work's names, each with the text of its meaning.
/// There are none unless the language has the form for them.
pub fn terms_of(
    namings: &[(&str, &str)],
    expressions: &dyn Expressions,
    calculus: &Calculus,
) -> FxHashMap<String, Term> {
    let grammar = calculus.grammar();
    let mut alternatives = grammar.sorts[expressions.sort()].alternatives.iter();
    let Some(alternative) = alternatives.find(|it| grammar.skeleton(&grammar.forms[it.form].pieces) == SKELETON) else {
        return FxHashMap::default();
    };
    let [name_sort, map_sort] = [0, 1].map(|part| alternative.parts[part].sorts()[0]);
    let read = |&(name, text): &(&str, &str)| {
        let (meaning, _) = expressions.read(text, false, calculus, &|_| None).ok()?;
        Some((calculus.name(name_sort, name), meaning))
    };
    let endless = without_those_that_end(namings.iter().filter_map(read).collect(), name_sort, calculus);
    let defined =
        |name: &Term, map: &Term| calculus.form(alternative.form, [name.clone(), map.clone()].into_iter().collect());
    let itself = calculus.leaf(map_sort, Shape::Itself);
    let mut map = Map::empty(map_sort);
    for (name, meaning) in &endless {
        let tie =
            |meaning: Term, (other, _): &(Term, Term)| calculus.substitute(other, &defined(other, &itself), &meaning);
        map.insert(name.clone(), endless.iter().fold(meaning.clone(), tie));
    }
    let map = calculus.map(map);
    endless.iter().filter_map(|(name, _)| Some((name.name()?.to_owned(), defined(name, &map)))).collect()
}

/// Takes out each name whose meaning mentions no other, and puts that meaning in its place, until none such is left.
fn without_those_that_end(mut named: Vec<(Term, Term)>, sort: SortId, calculus: &Calculus) -> Vec<(Term, Term)> {
    loop {
        let is_defined = |name: &Term| named.iter().any(|(other, _)| other == name);
        let ends = |(_, meaning): &(Term, Term)| !calculus.free_names(sort, meaning).iter().any(is_defined);
        let Some(index) = named.iter().position(ends) else { return named };
        let (name, meaning) = named.remove(index);
        for (_, other) in &mut named {
            *other = calculus.substitute(&name, &meaning, other);
        }
    }
}
