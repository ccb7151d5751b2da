//! The terms of a definition: how they are made, compared, substituted into, split and written.

mod binding;
mod canonical;
mod context;
mod node;
mod print;
mod recursion;
mod signature;

pub use context::Splits;
pub use node::{Map, Shape, Term, Terms};
pub use print::{MOST_CELLS, Printer};
pub use signature::{Signature, is_part};

/// No configuration may have more nodes, nor any term that is substituted into.
pub const MOST_NODES: u32 = 1_000_000;
