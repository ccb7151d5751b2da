//! From names and paths to targets, and from targets to cells and things.

use crate::analysis::heap::{Content, Thing};
use crate::debugger::{AnySession, targets_of_path};
use crate::machine::{Addr, Value};
use crate::tui::error::ActionError;
use crate::view::Target;

/// What a name or a path may stand for in the chosen call. It is never empty.
pub fn targets_named(session: &AnySession, path: &str) -> Result<Vec<Target>, ActionError> {
    let machine = session.lane().in_chosen_call().ok_or(ActionError::NoVariables)?;
    Ok(targets_of_path(&machine, path)?)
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
