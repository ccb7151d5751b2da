//! How much room each pane will need, from a look at the start of the run.

use super::Pane;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Demand {
    pub pane: Pane,
    /// The most rows that it is known to have.
    pub rows: usize,
}

impl Demand {
    /// For a pane that nothing is known about.
    pub fn usual(pane: Pane) -> Demand {
        Demand { pane, rows: 8 }
    }
}
