//! Finds the middle of a long chain, which is drawn as one box.

use super::item::{MOST_FIELDS, is_boxed};
use crate::analysis::heap::{Content, Thing, ThingId};
use crate::machine::{Addr, Machine, Value};
use crate::syntax::Kind;
use rustc_hash::FxHashSet;

/// Fewer links than this are not worth a box.
const SHORTEST: usize = 2;

pub struct Fold {
    pub first: Thing,
    pub count: usize,
    /// The link after those that are folded, unless the chain is too long to follow.
    pub next: Option<Thing>,
}

impl Fold {
    /// The links after this one, up to the last or to one that is `known`. Each uses up some of `effort`.
    pub fn after(machine: &Machine, link: &Thing, known: &FxHashSet<ThingId>, effort: &mut usize) -> Option<Fold> {
        let is_onward = |field: &usize| next_link(machine, link, *field).is_some_and(|it| !known.contains(&it.id()));
        // A tree has more than one way on, and is no chain.
        let [field] = (0..MOST_FIELDS).filter(is_onward).collect::<Vec<_>>()[..] else { return None };
        let first = next_link(machine, link, field)?;
        if branches(machine, &first, link.id()) {
            return None;
        }
        let (mut link, mut count) = (first.clone(), 0);
        while !known.contains(&link.id())
            && let Some(next) = next_link(machine, &link, field)
        {
            if *effort == 0 && count >= SHORTEST {
                return Some(Fold { first, count, next: None });
            }
            *effort = effort.saturating_sub(1);
            count += 1;
            link = next;
        }
        (count >= SHORTEST).then_some(Fold { first, count, next: Some(link) })
    }
}

/// Whether a link leads to several others, apart from the one before it.
fn branches(machine: &Machine, link: &Thing, before: ThingId) -> bool {
    (0..MOST_FIELDS).filter_map(|field| next_link(machine, link, field)).filter(|it| it.id() != before).count() > 1
}

/// What a field of a link points at, if that is a link of the same kind.
fn next_link(machine: &Machine, link: &Thing, field: usize) -> Option<Thing> {
    let held = |first: Addr, fields: usize| (field < fields).then(|| &machine.store()[first.offset(field)]);
    let (kind, value) = match link {
        Thing::Cell(cell) => ("box", held(*cell, 1)?),
        Thing::Value(whole @ Value::Variant(variant)) => (whole.kind(), variant.fields.get(field)?.value()?),
        Thing::Value(whole @ Value::Object(object)) => {
            (whole.kind(), held(object.fields, machine.tree().fields(object.class).len())?)
        }
        Thing::Value(whole @ Value::Record(literal, first)) => {
            let Kind::Record(fields) = &machine.tree()[*literal] else { return None };
            (whole.kind(), held(*first, fields.len())?)
        }
        Thing::Value(_) | Thing::Env(_) | Thing::Roots => return None,
    };
    let Content::Pointer(next) = Content::of(value) else { return None };
    (value.kind() == kind && is_boxed(machine, value)).then_some(next)
}
