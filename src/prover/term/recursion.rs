//! A map may hold itself, as the environment `σ′ = σ[f ↦ ⟨λx.e, σ′⟩]` does.
//!
//! A term is a tree, so such a map has [`Shape::Itself`] in its own place. It is unfolded whenever it is looked into, and a map
//! that is such an unfolding is folded again as it is made. So the two spellings are one term.

use super::node::{Map, Shape, Term};
use super::signature::Signature;
use crate::syntax::nested;
use std::borrow::Cow;

impl Signature {
    /// The entries of a term that is a map, with that term wherever they hold the map itself.
    pub fn unfolded<'t>(&self, term: &'t Term) -> Option<Cow<'t, Map>> {
        let map = term.map()?;
        if !map.is_recursive() {
            return Some(Cow::Borrowed(map));
        }
        let mut unfolded = Map::empty(map.sort);
        for (key, value) in map.entries() {
            unfolded.insert(key.clone(), self.with_itself_as(term, value));
        }
        Some(Cow::Owned(unfolded))
    }

    fn with_itself_as(&self, map: &Term, value: &Term) -> Term {
        match value.shape() {
            Shape::Itself => map.clone(),
            _ if !value.summary().has_itself => value.clone(),
            _ => nested(|| self.rebuilt(value, value.parts().iter().map(|it| self.with_itself_as(map, it)).collect())),
        }
    }

    /// The term of a map, or else that of the recursive map which it is the unfolding of.
    pub fn folded(&self, map: Map) -> Term {
        let mut pending: Vec<Term> = Vec::new();
        if map.has_recursive_maps() {
            pending.extend(map.iter().map(|(_, value)| value.clone()));
        }
        let length = map.len();
        let whole = self.map(map);
        while let Some(term) = pending.pop() {
            let may_be_it = term.map().is_some_and(|it| it.is_recursive() && it.len() == length);
            if may_be_it && self.unfolded(&term).is_some_and(|it| self.map(it.into_owned()) == whole) {
                return term;
            }
            pending.extend(term.parts().iter().filter(|it| it.summary().has_recursive_maps).cloned());
        }
        whole
    }
}
