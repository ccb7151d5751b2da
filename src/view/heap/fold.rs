//! The middle of a long chain, as one box.

use super::gather::{Gathered, MOST_FIELDS};
use crate::analysis::heap::{Content, Field, Thing, ThingId};
use crate::machine::{Addr, Machine, Value};
use crate::syntax::Kind;

/// How far a chain is followed.
const LONGEST: usize = 50_000;
/// Fewer links than this are not worth a box.
const SHORTEST: usize = 2;
/// The boxes that folding a chain takes: the fold, and the chain's end.
pub const FOLD_BOXES: usize = 2;

pub struct Fold {
    pub first: Thing,
    pub count: usize,
    /// The link after those that are folded, unless the chain is too long to follow.
    pub next: Option<Thing>,
}

/// The first chain that goes on beyond what has been gathered. Its end is added to that.
pub fn fold(gathered: &mut Gathered) -> Option<Fold> {
    let machine = gathered.machine;
    let chain = |thing: &Thing| {
        let fields = thing.fields(machine, MOST_FIELDS);
        let is_dangling = |field: &Field| field.content.target().is_some_and(|it| !gathered.known.contains(&it.id()));
        let is_link = |field: &Field| field.content.target().is_some_and(|it| is_alike(thing, it));
        let onward = fields.iter().position(|field| is_dangling(field) && is_link(field))?;
        // A tree has more than one way on, and is no chain.
        let is_chain = fields.iter().filter(|it| is_link(it) && is_dangling(it)).count() == 1;
        let first = fields[onward].content.target()?;
        (is_chain && !branches(machine, first, thing.id())).then(|| follow(gathered, first.clone(), onward))?
    };
    let fold = gathered.things.iter().rev().take(4).find_map(chain)?;
    if let Some(next) = &fold.next {
        gathered.allow(1);
        gathered.add_thing(next);
    }
    Some(fold)
}

fn is_alike(one: &Thing, other: &Thing) -> bool {
    match (one, other) {
        (Thing::Value(one), Thing::Value(other)) => one.kind() == other.kind() && one.closure().is_none(),
        (Thing::Cell(_), Thing::Cell(_)) => true,
        _ => false,
    }
}

/// Whether a link leads to several others, apart from the one before it.
fn branches(machine: &Machine, link: &Thing, before: ThingId) -> bool {
    let is_other = |it: &Thing| is_alike(link, it) && it.id() != before && !it.fields(machine, 1).is_empty();
    link.fields(machine, MOST_FIELDS).iter().filter(|field| field.content.target().is_some_and(is_other)).count() > 1
}

fn follow(gathered: &Gathered, first: Thing, field: usize) -> Option<Fold> {
    let (mut link, mut count) = (first.clone(), 0);
    while !gathered.known.contains(&link.id()) {
        match next_link(gathered.machine, &link, field) {
            Some(_) if count == LONGEST => return Some(Fold { first, count, next: None }),
            Some(next) => (link, count) = (next, count + 1),
            None => break,
        }
    }
    (count >= SHORTEST).then_some(Fold { first, count, next: Some(link) })
}

/// What the same field of a link points at, if that is a link too.
fn next_link(machine: &Machine, link: &Thing, field: usize) -> Option<Thing> {
    let held = |first: Addr, fields: usize| (field < fields).then(|| &machine.store()[first.offset(field)]);
    let value = match link {
        Thing::Cell(cell) => held(*cell, 1)?,
        Thing::Value(Value::Cons(cons)) if field == 0 => &cons.head,
        Thing::Value(Value::Cons(cons)) => &cons.tail,
        Thing::Value(Value::Variant(variant)) => {
            variant.fields.iter().filter(|it| Content::of_meaning(it).is_some()).nth(field)?.value()?
        }
        Thing::Value(Value::Object(object)) => held(object.fields, machine.tree().fields(object.class).len())?,
        Thing::Value(Value::Record(literal, first)) => {
            let Kind::Record(fields) = &machine.tree()[*literal] else { return None };
            held(*first, fields.len())?
        }
        Thing::Value(_) | Thing::Env(_) | Thing::Roots => return None,
    };
    let Content::Pointer(next) = Content::of(value) else { return None };
    (is_alike(link, &next) && super::gather::is_boxed(machine, value)).then_some(next)
}
