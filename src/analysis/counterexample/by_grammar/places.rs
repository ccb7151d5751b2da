//! The places in a term at which another could stand.

use crate::forms::sorted::SortId;
use crate::prover::{Calculus, Term, is_part};
use crate::rules::definition::{Part, sequences};

#[derive(Clone)]
pub struct Place {
    /// The index of each part on the way down.
    path: Vec<usize>,
    pub term: Term,
    pub sort: SortId,
    /// The names that are bound here.
    pub scope: Vec<Term>,
}

/// The whole comes first, and each place before those within it. A binding name is no place.
pub fn places(calculus: &Calculus, whole: &Term, sort: SortId) -> Vec<Place> {
    let mut found = vec![Place { path: vec![], term: whole.clone(), sort, scope: vec![] }];
    let mut done = 0;
    while let Some(place) = found.get(done).cloned() {
        found.extend(place.directly_within(calculus));
        done += 1;
    }
    found
}

impl Place {
    fn directly_within(&self, calculus: &Calculus) -> Vec<Place> {
        let (grammar, parts) = (calculus.grammar(), self.term.parts());
        let mut alternatives = grammar.sorts[self.sort].alternatives.iter();
        let fits = |wanted: &[Part]| parts.iter().zip(wanted).all(|(term, part)| is_part(term, part));
        let Some(own) = alternatives.find(|it| Some(it.form) == self.term.form() && fits(&it.parts)) else {
            return vec![];
        };
        let (binders, mut found) = (&grammar.forms[own.form].binders, Vec::new());
        for index in (0..parts.len()).filter(|&index| binders.iter().all(|it| it.part != index)) {
            let bound = binders.iter().filter(|it| it.scope.contains(&index)).flat_map(|it| parts[it.part].as_items());
            let scope: Vec<Term> = self.scope.iter().chain(bound).cloned().collect();
            for (item, term) in parts[index].as_items().iter().enumerate() {
                let mut path = [&self.path[..], &[index]].concat();
                path.extend(matches!(own.parts[index], Part::List(_)).then_some(item));
                found.push(Place { path, term: term.clone(), sort: own.parts[index].sorts()[0], scope: scope.clone() });
            }
        }
        found
    }

    /// The whole term, with another in this place.
    pub fn filled(&self, calculus: &Calculus, whole: &Term, new: &Term) -> Term {
        replaced(calculus, whole, &self.path, new)
    }

    /// Its term, with one item less in one of its sequences.
    pub fn shortened(&self, calculus: &Calculus) -> Vec<Term> {
        let (pieces, parts) = (self.term.form().map(|form| &calculus.grammar().forms[form].pieces), self.term.parts());
        let mut found = Vec::new();
        for columns in pieces.into_iter().flat_map(|pieces| sequences(pieces)) {
            for item in 0..parts[columns.start].parts().len() {
                let mut new = parts.to_vec();
                for column in &mut new[columns.clone()] {
                    *column = calculus.list([&column.parts()[..item], &column.parts()[item + 1..]].concat().into());
                }
                found.push(calculus.rebuilt(&self.term, new.into()));
            }
        }
        found
    }
}

fn replaced(calculus: &Calculus, term: &Term, path: &[usize], new: &Term) -> Term {
    let Some((&index, rest)) = path.split_first() else { return new.clone() };
    let mut parts = term.parts().to_vec();
    parts[index] = replaced(calculus, &parts[index], rest, new);
    calculus.rebuilt(term, parts.into())
}
