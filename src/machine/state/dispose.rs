//! Dropping long chains (environments, lists, closures in closures) without recursing on their length.

use std::any::Any;
use std::cell::{Cell, RefCell};

const MAX_DEPTH: u32 = 32;
/// Of a chain whose links hold nothing else that nests, only one link in so many need come here.
pub const SHALLOW: u32 = 16;

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
    static POSTPONED: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// Drops `parts` now or, inside many nested drops, when the outermost one is done. Every type through which a
/// value can contain itself hands its parts to this.
pub fn dispose<T: 'static>(parts: T) {
    let depth = DEPTH.get();
    if depth == MAX_DEPTH {
        POSTPONED.with_borrow_mut(|postponed| postponed.push(Box::new(parts)));
        return;
    }
    DEPTH.set(depth + 1);
    drop(parts);
    if depth == 0 {
        while let Some(parts) = POSTPONED.with_borrow_mut(Vec::pop) {
            drop(parts);
        }
    }
    DEPTH.set(depth);
}
