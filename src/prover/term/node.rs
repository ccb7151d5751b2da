//! A term is a shared tree. Each node knows its sorts, its hash and its size, so that no rule has to walk it for those.

use crate::forms::sorted::SortId;
use crate::rules::definition::{FormId, Sorts};
use crate::syntax::nested;
use num_bigint::BigInt;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

/// A term that is lower than this is dropped and compared by plain recursion.
const SHALLOW: u16 = 24;

/// `==` is exact. [`Signature::are_alike`](super::Signature::are_alike) is equality up to renaming.
#[derive(Clone)]
pub struct Term(Rc<Node>);

/// A few terms, which need no allocation of their own.
pub type Terms = smallvec::SmallVec<[Term; 3]>;

struct Node {
    shape: Shape,
    sorts: Sorts,
    summary: Summary,
}

/// What is known of all that is in a term.
#[derive(Clone, Copy, Default)]
pub struct Summary {
    pub hash: u64,
    /// A bit for each name. Several names share one.
    pub names: u64,
    /// In nodes. A map counts as one, since closures share their environments.
    pub size: u32,
    height: u16,
    /// Whether another term may be equal to it: it has a binder, an unordered form, or a map with a default.
    pub has_variants: bool,
    pub has_locations: bool,
    /// Whether it has [`Shape::Itself`] outside any map, and whether it has a map that holds itself.
    pub has_itself: bool,
    pub has_recursive_maps: bool,
}

pub enum Shape {
    Integer(i64),
    /// One that does not fit the other shape.
    Big(Box<BigInt>),
    Name(SortId, Rc<str>),
    Location(SortId, Option<u64>),
    Form(FormId, Terms),
    List(Terms),
    Map(Box<Map>),
    /// In a value of a map, that map. See `recursion.rs`.
    Itself,
    /// A context that a rule has split off, from its hole outward. It is only ever the value of a metavariable.
    Context(Option<Rc<Frame>>),
}

#[derive(Clone)]
pub struct Map {
    pub sort: SortId,
    /// Each value has the place of its key, in the order in which the keys came.
    entries: rpds::HashTrieMap<Term, (u64, Term), archery::RcK, FxBuildHasher>,
    places: u64,
    summary: Summary,
}

/// One level of a context: a term, and where in it the rest is.
pub struct Frame {
    pub parent: Term,
    pub index: usize,
    pub outer: Option<Rc<Frame>>,
}

impl Summary {
    fn include(&mut self, part: &Summary) {
        self.names |= part.names;
        self.height = self.height.max(part.height.saturating_add(1));
        self.has_variants |= part.has_variants;
        self.has_locations |= part.has_locations;
        self.has_itself |= part.has_itself;
        self.has_recursive_maps |= part.has_recursive_maps;
    }

    fn of(shape: &Shape) -> Summary {
        let leaf = |hash: u64| Summary { hash, size: 1, ..Summary::default() };
        let branch = |head: usize, parts: &[Term]| {
            let mut summary = leaf(FxBuildHasher.hash_one((head, parts)));
            for part in parts {
                summary.include(part.summary());
                summary.size = summary.size.saturating_add(part.size());
            }
            summary
        };
        match shape {
            Shape::Integer(number) => leaf(FxBuildHasher.hash_one(number)),
            Shape::Big(number) => leaf(FxBuildHasher.hash_one(number)),
            Shape::Name(sort, name) => {
                let hash = FxBuildHasher.hash_one((sort, name));
                Summary { names: 1 << (hash % 64), ..leaf(hash) }
            }
            Shape::Location(_, number) => Summary { has_locations: true, ..leaf(FxBuildHasher.hash_one(number)) },
            Shape::Form(form, parts) => branch(*form + 1, parts),
            Shape::List(items) => branch(0, items),
            Shape::Map(map) => {
                let has_recursive_maps = map.summary.has_recursive_maps || map.is_recursive();
                Summary { size: 1, has_itself: false, has_recursive_maps, ..map.summary }
            }
            Shape::Itself => Summary { has_itself: true, ..leaf(1) },
            Shape::Context(_) => leaf(0),
        }
    }
}

impl Term {
    pub(super) fn new(shape: Shape, sorts: Sorts, has_variants: bool) -> Term {
        let mut summary = Summary::of(&shape);
        summary.has_variants |= has_variants;
        Term(Rc::new(Node { shape, sorts, summary }))
    }

    pub fn shape(&self) -> &Shape {
        &self.0.shape
    }

    /// Of a list, those that all its items have.
    pub fn sorts(&self) -> Sorts {
        self.0.sorts
    }

    pub fn is_of(&self, sort: SortId) -> bool {
        self.sorts() >> sort & 1 == 1
    }

    pub fn summary(&self) -> &Summary {
        &self.0.summary
    }

    pub fn size(&self) -> u32 {
        self.0.summary.size
    }

    /// Whether the two are one node, and not only equal.
    pub fn is(&self, other: &Term) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    pub fn form(&self) -> Option<FormId> {
        if let Shape::Form(form, _) = self.shape() { Some(*form) } else { None }
    }

    /// Those of a form or a list.
    pub fn parts(&self) -> &[Term] {
        if let Shape::Form(_, parts) | Shape::List(parts) = self.shape() { parts } else { &[] }
    }

    /// The items of a list. Any other term is its own only item.
    pub fn as_items(&self) -> &[Term] {
        if let Shape::List(items) = self.shape() { items } else { std::slice::from_ref(self) }
    }

    pub fn map(&self) -> Option<&Map> {
        if let Shape::Map(map) = self.shape() { Some(map) } else { None }
    }

    pub fn name(&self) -> Option<&str> {
        if let Shape::Name(_, name) = self.shape() { Some(name) } else { None }
    }

    pub fn integer(&self) -> Option<BigInt> {
        match self.shape() {
            Shape::Integer(number) => Some((*number).into()),
            Shape::Big(number) => Some(BigInt::clone(number)),
            _ => None,
        }
    }

    /// Itself and each different node in it, the keys and values of maps too, as far as they pass a test.
    pub fn nodes(&self, wanted: impl Fn(&Summary) -> bool) -> Vec<Term> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![self], FxHashSet::default());
        while let Some(term) = pending.pop() {
            if wanted(term.summary()) && seen.insert(term.address()) {
                pending.extend(term.parts().iter().rev());
                pending.extend(term.map().into_iter().flat_map(Map::entries).flat_map(|(key, value)| [value, key]));
                found.push(term.clone());
            }
        }
        found
    }

    /// `known` has the deep pairs that have been found equal, so that what is shared is compared once.
    fn equals(&self, other: &Term, known: &mut FxHashSet<(usize, usize)>) -> bool {
        if self.is(other) || self.summary().hash != other.summary().hash {
            return self.is(other);
        }
        if self.summary().height < SHALLOW {
            return self.has_shape_of(other, known);
        }
        !known.insert((self.address(), other.address())) || nested(|| self.has_shape_of(other, known))
    }

    fn has_shape_of(&self, other: &Term, known: &mut FxHashSet<(usize, usize)>) -> bool {
        match (self.shape(), other.shape()) {
            (Shape::Itself, Shape::Itself) => true,
            (Shape::Integer(own), Shape::Integer(other)) => own == other,
            (Shape::Big(own), Shape::Big(other)) => own == other,
            (Shape::Name(sort, own), Shape::Name(its, other)) => (sort, own) == (its, other),
            (Shape::Location(sort, own), Shape::Location(its, other)) => (sort, own) == (its, other),
            (Shape::Form(_, own), Shape::Form(_, its)) | (Shape::List(own), Shape::List(its)) => {
                let is_as_long = self.form() == other.form() && own.len() == its.len();
                is_as_long && own.iter().zip(its).all(|(own, its)| own.equals(its, known))
            }
            (Shape::Map(own), Shape::Map(its)) => {
                let mut has =
                    |(key, (_, value)): (&Term, &(u64, Term))| its.get(key).is_some_and(|it| it.equals(value, known));
                (own.sort, own.len()) == (its.sort, its.len()) && own.entries.iter().all(&mut has)
            }
            _ => false,
        }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.equals(other, &mut FxHashSet::default())
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.summary().hash);
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.summary.height >= SHALLOW {
            nested(|| self.shape = Shape::Integer(0));
        }
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        while let Some(mut outer) = self.outer.take().and_then(Rc::into_inner) {
            self.outer = outer.outer.take();
        }
    }
}

impl Map {
    pub fn empty(sort: SortId) -> Map {
        let entries = rpds::HashTrieMap::new_with_hasher_and_ptr_kind(FxBuildHasher);
        Map { sort, entries, places: 0, summary: Summary::default() }
    }

    pub fn len(&self) -> usize {
        self.entries.size()
    }

    /// Whether one of its values holds the map itself.
    pub fn is_recursive(&self) -> bool {
        self.summary.has_itself
    }

    pub(super) fn has_recursive_maps(&self) -> bool {
        self.summary.has_recursive_maps
    }

    pub fn get(&self, key: &Term) -> Option<&Term> {
        self.entries.get(key).map(|(_, value)| value)
    }

    /// Its own key that is equal to one.
    pub fn key_like(&self, key: &Term) -> Option<&Term> {
        self.entries.get_key_value(key).map(|(key, _)| key)
    }

    /// Where a key is in the order in which the keys came.
    pub fn place_of(&self, key: &Term) -> Option<u64> {
        self.entries.get(key).map(|&(place, _)| place)
    }

    /// The entries that another map does not have, the oldest first.
    pub fn entries_not_in(&self, other: Option<&Map>) -> Vec<(&Term, &Term)> {
        let mut entries: Vec<_> =
            self.iter().filter(|(key, value)| other.and_then(|it| it.get(key)) != Some(value)).collect();
        entries.sort_by_key(|(key, _)| self.place_of(key));
        entries
    }

    /// In no order, which is quicker.
    pub fn iter(&self) -> impl Iterator<Item = (&Term, &Term)> {
        self.entries.iter().map(|(key, (_, value))| (key, value))
    }

    /// The oldest key comes first.
    pub fn entries(&self) -> Vec<(&Term, &Term)> {
        let mut entries: Vec<_> = self.entries.iter().collect();
        entries.sort_unstable_by_key(|(_, (place, _))| *place);
        entries.into_iter().map(|(key, (_, value))| (key, value)).collect()
    }

    /// The hash is a sum over the entries, so that their order does not count.
    pub fn insert(&mut self, key: Term, value: Term) {
        let old = self.entries.get(&key).map(|(place, old)| (*place, FxBuildHasher.hash_one((&key, old))));
        let (place, old_hash) = old.unwrap_or((self.places, 0));
        self.places += 1;
        self.summary.include(key.summary());
        self.summary.include(value.summary());
        self.summary.hash =
            self.summary.hash.wrapping_sub(old_hash).wrapping_add(FxBuildHasher.hash_one((&key, &value)));
        self.entries.insert_mut(key, (place, value));
    }

    pub fn remove(&mut self, key: &Term) {
        let old_hash = self.get(key).map_or(0, |old| FxBuildHasher.hash_one((key, old)));
        self.summary.hash = self.summary.hash.wrapping_sub(old_hash);
        self.entries.remove_mut(key);
    }
}
