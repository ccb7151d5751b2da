//! Holds what every layer shares: source text, spans, the core tree, the modes and diagnostics.
//!
//! A [`Source`] remembers the text that it was cleaned from, so that every message points at what the user wrote. Nothing
//! here knows any one language.

pub mod bindings;
pub mod clean;
mod diagnostic;
pub mod encoding;
pub mod formula;
mod intern;
mod modes;
mod number;
pub mod signs;
mod source;
pub mod token;
mod tree;

pub use diagnostic::{Diagnostic, Example, Interface, Severity, UnknownName, grouped, listed, nearest, plural};
pub use intern::intern;
pub use modes::{Asked, Closures, Conversion, Dispatch, Mode, Pass, Reducer, Scope, Semantics, SettingError};
pub use number::{Number, Units, parse_integer};
pub use source::{Mapping, Source, Span};
pub use tree::*;

/// Runs one level of a recursion whose depth follows the input's, on a stack that grows on the heap as needed.
pub fn nested<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, level)
}
