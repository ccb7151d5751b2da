//! Parses by a table of productions over any number of sorts, and finds out whether a text has two readings.
//!
//! The FAE family's tables have two sorts and one reading by construction. A definition brings its own grammar, so nothing
//! is known of it in advance. `words.rs` scans a text, `table.rs` works out what precedence forbids, and `chart.rs` finds
//! every reading that is left.

mod chart;
mod table;
mod words;

pub use chart::{Ambiguity, Expected, Failure, Leaves, NodeId, Stretch, Tree, parse};
pub use table::{Grouping, Item, MOST_OPERATORS, Meeting, OperatorId, Production, Rank, SortId, Table};
pub use words::{Class, ELLIPSIS, HOLE, TerminalId, Terminals, Word, ascii_twin, scan, spellings};
