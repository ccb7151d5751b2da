//! The result of a program that is only statements.

use crate::machine::{Addr, Machine};
use crate::view::Notation;

/// `[n ↦ 0, s ↦ 6]`, with the variables that are set. Each value is written by `show`, which may give up.
fn written(machine: &Machine, show: impl Fn(Notation, Addr) -> Option<String>) -> Option<String> {
    let (store, notation) = (machine.store(), Notation::new(machine));
    let mut entries = Vec::new();
    for cell in (0..store.next().0).map(Addr).filter(|&cell| store[cell].is_content()) {
        entries.push(format!("{} ↦ {}", machine.tree().name_of(store.owner(cell)?), show(notation, cell)?));
    }
    Some(if entries.is_empty() { "∅".to_owned() } else { format!("[{}]", entries.join(", ")) })
}

/// Cut to a width, or else whole if it is no longer than `limit`.
pub fn text(machine: &Machine, width: Option<usize>, limit: usize) -> Option<String> {
    let store = machine.store();
    if let Some(width) = width {
        let whole = written(machine, |notation, cell| Some(notation.value(&store[cell], width)))?;
        return Some(crate::view::text::balanced(&whole, width));
    }
    let room = std::cell::Cell::new(limit);
    written(machine, |notation, cell| {
        let value = notation.whole(&store[cell], room.get())?;
        room.set(room.get() - value.len());
        Some(value)
    })
}
