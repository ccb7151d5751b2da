//! Chooses the boxes of one step. `writer/` writes what is in them.

use super::brief::Brief;
use super::gather::{Frame, Gathered};
use super::item::{Item, ItemId};
use super::writer::Writer;
use crate::analysis::call_stack::place;
use crate::analysis::heap::{Content, Thing, ThingId};
use crate::machine::{Action, Addr, Machine, Slot};
use crate::syntax::BinderRole;
use crate::timeline::Moment;
use rustc_hash::FxHashMap;

pub struct Items {
    /// The stack comes first, from the top level to the newest call.
    pub all: Vec<Item>,
    pub selected: Option<ItemId>,
    /// Whether the state has more than is among them.
    pub is_partial: bool,
}

pub fn items(moment: &Moment<Machine>, brief: Brief) -> Items {
    let machine = &moment.state;
    let event = moment.event().filter(|it| !matches!(it.action, Action::Switch { .. }));
    let written = event.and_then(|event| event.written(machine).next()).and_then(|cell| holder(machine, cell));
    let read = match event.map(|event| event.action) {
        Some(Action::Read(cell)) => holder(machine, cell),
        _ => machine.thread().value().and_then(|value| Content::of(value).target().cloned()),
    };
    let first: Vec<Thing> = brief.selected.cloned().into_iter().chain(written).chain(read.clone()).collect();
    let node = if event.is_some() { place(moment) } else { machine.thread().node().unwrap_or(place(moment)) };
    let mut gathered = Gathered::new(machine, machine.thread().opening().unwrap_or(node), &first, brief.unfolded);
    let shared = shared_cells(&gathered);
    shared.iter().for_each(|&cell| gathered.add_shared(cell));
    brief.reach.into_iter().for_each(|reach| gathered.add_garbage(reach));

    let writer = Writer::new(moment, brief, &gathered, shared);
    let mut order: Vec<usize> = (0..gathered.frames.len()).collect();
    order.sort_by_key(|&index| (writer.frame_id(index) != ItemId::TopLevel, gathered.frames[index].place));
    let mut all: Vec<Item> = order.into_iter().map(|index| writer.frame(index)).collect();
    all.sort_by_key(|item| !item.is_on_stack);
    all.extend(gathered.things.iter().enumerate().map(|(index, thing)| Item {
        thing: Some(thing.clone()),
        is_garbage: index >= gathered.first_garbage,
        is_read: read.as_ref().is_some_and(|read| read.id() == thing.id()),
        ..writer.thing(thing)
    }));
    all.extend(gathered.folds.values().map(|fold| writer.folded(fold)));
    if brief.ascii {
        all.iter_mut().for_each(Item::spell_in_ascii);
    }
    Items { all, selected: brief.selected.map(|thing| writer.id_of(thing)), is_partial: gathered.is_partial }
}

/// The record, object or box that a cell is part of, unless it is a variable's.
fn holder(machine: &Machine, cell: Addr) -> Option<Thing> {
    match machine.store().owner(cell).map(|owner| machine.tree()[owner].role) {
        Some(BinderRole::Field) => machine.census().holder(cell).map(Thing::Value),
        Some(_) => None,
        None => Some(Thing::Cell(cell)),
    }
}

/// The cells that several variables in the picture have, or that a file's rule has made a value of.
fn shared_cells(gathered: &Gathered) -> Vec<Addr> {
    let (machine, mut binders) = (gathered.machine, FxHashMap::<Addr, Vec<_>>::default());
    let groups = gathered.frames.iter().flat_map(|frame| &frame.call.groups);
    for (link, _) in groups.flat_map(|env| Frame::rows(machine, env)) {
        if let Slot::Cell(cell) = link.slot {
            // A hoisted function binds its block's variables again, and that shares nothing.
            let is_parameter = machine.tree()[link.binder].role == BinderRole::Parameter;
            let sharer = (link.binder, is_parameter.then_some(link.id));
            let sharers = binders.entry(cell).or_default();
            if !sharers.contains(&sharer) {
                sharers.push(sharer);
            }
        }
    }
    let is_pointed_at = |cell: Addr| gathered.known.contains(&ThingId::Cell(cell));
    let is_shared = |(cell, sharers): &(Addr, Vec<_>)| {
        (sharers.len() > 1 || (is_pointed_at(*cell) && machine.rulebook().is_some()))
            && holder(machine, *cell).is_none()
    };
    let mut shared: Vec<Addr> = binders.into_iter().filter(is_shared).map(|(cell, _)| cell).collect();
    shared.sort_unstable();
    shared
}
