//! From names to targets, and from targets to cells and things.

use crate::analysis::heap::{Content, Thing};
use crate::debugger::{AnySession, parse_address};
use crate::machine::{Addr, Binding, Slot, Value};
use crate::tui::error::ActionError;
use crate::view::{Notation, Target};

/// A variable in scope, a cell such as `a3`, or else the newest cell that was made for a variable of this name.
pub fn target_named(session: &AnySession, name: &str) -> Result<Target, ActionError> {
    let machine = session.machine().ok_or(ActionError::NoVariables)?;
    let (tree, store) = (machine.tree(), machine.store());
    if let Some((link, headed)) = tree.symbol(name).and_then(|symbol| machine.thread().env.lookup(symbol)) {
        let cell = if let Slot::Cell(cell) = link.slot { Some(cell) } else { None };
        let value = cell.map_or_else(|| Notation::slot(link, headed), |cell| store[cell].clone());
        return Ok(Target::Binding { binding: Binding { binder: link.binder, env: link.id }, cell, value });
    }
    let is_its = |&cell: &Addr| store.owner(cell).is_some_and(|owner| tree.name_of(owner) == name);
    let addressed = parse_address(name).filter(|&cell| cell < store.next());
    let cell = addressed.or_else(|| (0..store.next().0).rev().map(Addr).find(is_its));
    cell.map(Target::Cell).ok_or_else(|| ActionError::NotInScope(name.to_owned()))
}

/// The cell that a target stands for.
pub fn cell_of(target: &Target) -> Option<Addr> {
    match target {
        Target::Binding { cell: Some(cell), .. } | Target::Cell(cell) | Target::Thing(Thing::Cell(cell)) => Some(*cell),
        Target::Binding { value: Value::Box(cell), .. } => Some(*cell),
        _ => None,
    }
}

/// The thing on the heap that a target stands for.
pub fn thing_of(target: &Target) -> Option<Thing> {
    match target {
        Target::Binding { cell: Some(cell), .. } | Target::Cell(cell) => Some(Thing::Cell(*cell)),
        Target::Binding { value, .. } | Target::Value(value) => Content::of(value).target().cloned(),
        Target::Env(env) => Some(Thing::Env(env.clone())),
        Target::Thing(thing) => Some(thing.clone()),
        _ => None,
    }
}
