//! What a stretch of a run has touched, and what a search cares about, as sets that can be held against each other.

use super::StepObserver;
use crate::machine::{Action, Addr, Event, Machine, Mark, Minima, Store};
use crate::syntax::NodeId;

const PLACES: usize = 4096;

/// A way in which a step touches an expression.
#[derive(Clone, Copy)]
pub enum Touch {
    /// The expression is in control after the step.
    Start = 1,
    /// Its rule has found a test true.
    True = 2,
    False = 4,
    /// Its rule has made a step that may bind a name or write to a cell.
    Change = 8,
    /// Its rule has made any other step.
    Other = 16,
}

/// The bits of a place that stand for cells.
const CELL_BITS: [u8; 2] = [32, 64];
const DIFFERENCE_BIT: u8 = 128;

/// A set of touches of expressions, and of cells that are written. Those that are far apart may share a place, so it
/// may hold more than was put in, but never less.
#[derive(Clone, PartialEq, Eq)]
pub struct Footprint([u8; PLACES]);

/// What recording a stretch of a run leaves, so that later questions can pass over it.
pub struct Trail {
    pub minima: Minima,
    pub footprint: Footprint,
}

impl Touch {
    /// How a step touches the expression whose rule has made it.
    #[inline(always)]
    pub(in crate::machine) fn of(action: Action) -> Touch {
        use Action::*;
        match action {
            Branch(true) => Touch::True,
            Branch(false) => Touch::False,
            Bind | Fill | Call { .. } | Catch | Choose | Remember { .. } => Touch::Change,
            Write { .. } | CopyBack { .. } | Rule(..) => Touch::Change,
            Enter | Next | Constant | MakeClosure | Lookup { .. } | Demand { .. } | Strict | Unwrap => Touch::Other,
            Recall | Instantiate | Reinstate | Leave | Operate | Check { .. } | Allocate | Read(_) => Touch::Other,
            Print | Input | Jump | Abandon | Land | Spawn(_) | Acquire(_) | Release(_) => Touch::Other,
            Switch { .. } | Stuck => Touch::Other,
        }
    }
}

impl Footprint {
    pub const NOTHING: Footprint = Footprint([0; PLACES]);
    pub const EVERYTHING: Footprint = Footprint([u8::MAX; PLACES]);

    #[inline(always)]
    pub fn add(&mut self, node: NodeId, touch: Touch) {
        self.0[node.0 as usize % PLACES] |= touch as u8;
    }

    #[inline(always)]
    pub(in crate::machine) fn has(&self, node: NodeId, touch: Touch) -> bool {
        self.0[node.0 as usize % PLACES] & touch as u8 != 0
    }

    #[inline(always)]
    pub fn add_cell(&mut self, Addr(cell): Addr) {
        self.0[cell as usize % PLACES] |= CELL_BITS[cell as usize / PLACES % 2];
    }

    #[inline(always)]
    pub fn has_cell(&self, Addr(cell): Addr) -> bool {
        self.0[cell as usize % PLACES] & CELL_BITS[cell as usize / PLACES % 2] != 0
    }

    /// Adds a step that was made singly.
    pub fn add_step(&mut self, event: Event, after: &Machine) {
        self.add(event.node, Touch::of(event.action));
        after.thread().opening().into_iter().for_each(|node| self.add(node, Touch::Start));
        event.written(after).for_each(|cell| self.add_cell(cell));
    }

    /// Adds a step at which lanes side by side may differ.
    pub fn add_difference(&mut self) {
        self.0[0] |= DIFFERENCE_BIT;
    }

    pub fn add_all(&mut self, other: &Footprint) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own |= other);
    }

    pub fn meets(&self, other: &Footprint) -> bool {
        self.0.iter().zip(&other.0).fold(0, |common, (own, other)| common | (own & other)) != 0
    }
}

impl Default for Trail {
    fn default() -> Trail {
        Trail { minima: Minima::default(), footprint: Footprint::NOTHING }
    }
}

impl StepObserver for Trail {
    #[inline(always)]
    fn step(&mut self, event: Event, starts: Option<NodeId>) -> bool {
        self.footprint.add(event.node, Touch::of(event.action));
        starts.into_iter().for_each(|node| self.footprint.add(node, Touch::Start));
        false
    }

    #[inline(always)]
    fn write(&mut self, cell: Addr, _: &Store) {
        self.footprint.add_cell(cell);
    }

    #[inline(always)]
    fn mark(&mut self, mark: Option<Mark>) {
        self.minima.note(mark);
    }
}
