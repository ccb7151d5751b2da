//! Says what the names of maps stand for.

use super::writer::{Names, Writer};
use crate::prover::{Numbered, Term};
use crate::view::derivation::Definition;
use crate::view::text;

/// Of one context or solution.
const MOST_ENTRIES: usize = 40;

impl<'a> Writer<'a> {
    /// What the first names stand for. Those may bring more names.
    pub fn legend(self, names: &'a Names, most: usize, width: usize) -> Vec<Definition> {
        let writer = self.naming(names);
        let is_papers = |map: &Term| self.calculus.places.as_ref().is_some_and(|it| it.names.contains_key(map));
        let definition = |index: usize| {
            let map = names.maps.borrow().get(index)?.clone();
            let numbered = self.calculus.places.as_ref().and_then(|places| places.maps.get()?.get(&map));
            let meaning = numbered.map_or_else(|| writer.entries(&map, width), |it| writer.extension(&map, it, width));
            let text = format!("{} = {}", writer.name_of(&map)?, text::balanced(&meaning, width));
            let order = (numbered.and(map.map()).map(|it| it.sort), numbered.map(|it| (!is_papers(&map), it.number)));
            Some((order, Definition::of_text(text)))
        };
        let mut definitions: Vec<_> = (0..most).map_while(definition).collect();
        definitions.sort_by_key(|(order, _)| *order);
        definitions.into_iter().map(|(_, definition)| definition).collect()
    }

    /// A map written out, even if it has a name.
    pub fn entries(self, map: &Term, width: usize) -> String {
        if let Some(context) = self.context(map, width) {
            return context;
        }
        let written = self.print(width, None, |mut printer| {
            self.calculus.unfolded(map).into_iter().for_each(|entries| printer.map(&entries, true));
            printer
        });
        written.text
    }

    /// A built-in language's context that declares types, with its entries as the papers have them.
    pub(super) fn context(self, term: &Term, width: usize) -> Option<String> {
        let (map, grammar) = (term.map()?, self.calculus.grammar());
        let is_bracketed = !grammar.map(map.sort)?.written.as_ref()?.after.is_empty();
        let declares_types = map.iter().any(|(key, value)| self.calculus.is_type(key) && !self.calculus.is_type(value));
        let entry = |(key, value): (&Term, &Term)| {
            let (name, sign, meaning) = self.entry(key, value, width);
            name + sign + &meaning
        };
        (is_bracketed && declares_types && grammar.solved_sort(map.sort).is_none())
            .then(|| format!("[{}]", map.entries().into_iter().map(entry).collect::<Vec<_>>().join(", ")))
    }

    /// A typing's map by what it adds to an older one, as in `Γ₁[x : num]`.
    fn extension(self, term: &Term, numbered: &Numbered, width: usize) -> String {
        let Some(map) = term.map() else { return String::new() };
        let is_within = |older: &&Term| {
            older.map().is_some_and(|it| it.len() > 0 && it.iter().all(|(key, _)| map.get(key).is_some()))
        };
        let older = numbered.older.as_ref().filter(is_within);
        let added = map.entries_not_in(older.and_then(Term::map));
        let is_solution = self.calculus.grammar().solved_sort(map.sort).is_some();
        let entry = |&(key, value): &(&Term, &Term)| match self.entry(key, value, width) {
            (name, _, _) if is_solution => format!("{name} ↦ {}", self.term(value, width)),
            (name, sign, meaning) => format!("{name}{sign}{meaning}"),
        };
        let mut entries: Vec<String> = added.iter().take(MOST_ENTRIES).map(entry).collect();
        entries.extend((added.len() > MOST_ENTRIES).then(|| "…".to_owned()));
        format!("{}[{}]", older.map_or(String::new(), |it| self.term(it, width)), entries.join(", "))
    }

    /// An entry of a context as the papers have it, in three parts: `x : τ`, `T = A() + B()`, `α <: τ`, or just `α`.
    pub fn entry(self, key: &Term, value: &Term, width: usize) -> (String, &'static str, String) {
        let (name, meaning) = (self.term(key, width), self.term(value, width));
        match (self.calculus.is_type(key) && !self.calculus.is_type(value), value.parts()) {
            (false, _) => (name, " : ", meaning),
            (true, []) => (name, "", String::new()),
            (true, _) if meaning.starts_with(char::is_alphabetic) => (name, " = ", meaning),
            (true, _) => (name, " ", meaning),
        }
    }
}
