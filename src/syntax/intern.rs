//! Texts that are made while the product runs, and are then used like its own: the names of a file's rules.

use rustc_hash::FxHashSet;
use std::cell::RefCell;

thread_local! {
    static TEXTS: RefCell<FxHashSet<&'static str>> = RefCell::default();
}

/// Each different text is kept until the process ends, so reloading a file costs only what has changed in it.
pub fn intern(text: &str) -> &'static str {
    TEXTS.with_borrow_mut(|texts| {
        texts.get(text).copied().unwrap_or_else(|| {
            let kept: &'static str = String::leak(text.to_owned());
            texts.insert(kept);
            kept
        })
    })
}
