//! Finds the names that are several letters run together. On a blackboard `λxy.yx` has two parameters and an
//! application, while `λfst. fst` has one parameter.
//!
//! A name that nothing binds is split if each of its letters is a name in scope, or is in a parameter. Those
//! parameters are then split too, and so is each use of them. A word is not: `succ` stays whole beside a free `s`.

use super::grammar::{Pair, Rule};
use crate::syntax::nested;
use pest::iterators::Pairs;
use rustc_hash::{FxHashMap, FxHashSet};

/// A parameter that is longer than this, such as `right`, is a word if it is used whole. Nor does a free word of several
/// letters, such as `light`, split it.
const SHORT: usize = 3;

/// Where a name starts in the code.
type Offset = usize;

#[derive(Default)]
struct Walk<'i> {
    definitions: FxHashSet<&'i str>,
    /// For each name, the parameters in scope that have it, the innermost last.
    parameters: FxHashMap<&'i str, Vec<Offset>>,
    /// For each letter, the longer parameters in scope that have it, with their lengths.
    containing: FxHashMap<char, Vec<(Offset, usize)>>,
    /// Each use of a parameter, with that parameter.
    uses: Vec<(Offset, Offset)>,
    /// The long parameters that are used whole.
    words: FxHashSet<Offset>,
    /// Each name that could be split, with the parameters that would have to be split for it.
    candidates: Vec<(Offset, Vec<Offset>)>,
}

/// The parameters and the names that stand for their letters.
pub fn run_together(items: Pairs<Rule>) -> FxHashSet<Offset> {
    let definitions = items.clone().filter(|item| item.as_rule() == Rule::definition);
    let definitions = definitions.filter_map(|it| it.into_inner().next()).map(|name| name.as_str()).collect();
    let mut walk = Walk { definitions, ..Walk::default() };
    items.for_each(|item| walk.phrase(item));
    let Walk { uses, words, mut candidates, .. } = walk;
    candidates.retain(|(_, holders)| !holders.iter().any(|holder| words.contains(holder)));
    let mut split: FxHashSet<Offset> =
        candidates.into_iter().flat_map(|(name, holders)| holders.into_iter().chain([name])).collect();
    let of_split: Vec<Offset> = uses.into_iter().filter(|it| split.contains(&it.1)).map(|it| it.0).collect();
    split.extend(of_split);
    split
}

fn is_letters(name: &str) -> bool {
    name.chars().all(|c| c.is_ascii_alphabetic())
}

impl<'i> Walk<'i> {
    /// A parameter's scope is the rest of the phrase that it stands in.
    fn phrase(&mut self, phrase: Pair<'i>) {
        let mut bound = Vec::new();
        let defined_name = usize::from(phrase.as_rule() == Rule::definition);
        for part in phrase.into_inner().skip(defined_name) {
            match part.as_rule() {
                Rule::lambda => part.into_inner().for_each(|parameter| bound.push(self.bind(&parameter))),
                Rule::binder => bound.push(self.bind(&part)),
                Rule::name => self.name(&part),
                Rule::label => {}
                _ => nested(|| self.phrase(part)),
            }
        }
        for name in bound {
            self.parameters.entry(name).or_default().pop();
            for letter in letters_of_long(name) {
                self.containing.entry(letter).or_default().pop();
            }
        }
    }

    fn bind(&mut self, parameter: &Pair<'i>) -> &'i str {
        let (name, offset) = (parameter.as_str(), parameter.as_span().start());
        self.parameters.entry(name).or_default().push(offset);
        for letter in letters_of_long(name) {
            self.containing.entry(letter).or_default().push((offset, name.len()));
        }
        name
    }

    fn parameter(&self, name: &str) -> Option<Offset> {
        self.parameters.get(name)?.last().copied()
    }

    fn name(&mut self, pair: &Pair<'i>) {
        let (name, offset) = (pair.as_str(), pair.as_span().start());
        if let Some(parameter) = self.parameter(name) {
            self.words.extend((name.len() > SHORT).then_some(parameter));
            return self.uses.push((offset, parameter));
        }
        if self.definitions.contains(name) || !is_letters(name) {
            return;
        }
        let mut holders = Vec::new();
        for (at, letter) in name.char_indices() {
            let alone = &name[at..=at];
            match self.containing.get(&letter).and_then(|it| it.last()) {
                _ if self.parameter(alone).is_some() || self.definitions.contains(alone) => {}
                Some(&(parameter, len)) if name.len() == 1 || len <= SHORT => holders.push(parameter),
                Some(_) | None => return,
            }
        }
        self.candidates.push((offset, holders));
    }
}

/// The letters of a parameter that could be split. Nobody binds one letter twice in a row of parameters.
fn letters_of_long(name: &str) -> impl Iterator<Item = char> {
    let has_no_letter_twice = || name.char_indices().all(|(at, letter)| !name[..at].contains(letter));
    if name.len() > 1 && is_letters(name) && has_no_letter_twice() { name.chars() } else { "".chars() }
}
