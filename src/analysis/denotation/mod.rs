//! Works out what imp's statements denote, on a table of sample states.
//!
//! It lists the approximants of a loop, and looks for a state on which two programs differ. Every row is a run of the machine.

mod approximants;
mod equivalence;
mod states;
#[cfg(test)]
mod tests;

pub use approximants::{Approximation, Table, TableRow, USUAL_COLUMNS};
pub use equivalence::Equivalence;
pub use states::{Range, SampledState};

use crate::lang::Program;
use crate::machine::{Log, Machine, Problem, Sighting, Stepper};
use crate::syntax::{Diagnostic, Kind, NodeId, Semantics, Severity, Tree, Unary};
use crate::timeline::Halt;
use std::rc::Rc;

/// For one row.
const MAX_STEPS: u64 = 1_000_000;
/// After this many steps, a run is searched for a state that comes round again.
const PATIENCE: u64 = 2000;

/// Why a row has no final state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Why {
    DivisionByZero,
    Cycle,
    /// The table has too few columns to tell.
    More,
    Limit,
}

/// Why there is no table.
pub enum Undenotable {
    /// The diagnostic is about the program of this index.
    Refused(usize, Box<Diagnostic>),
    /// A run of the program of this index went wrong otherwise than by a division.
    Stuck(usize, Box<Machine>),
    Halt(Halt),
}

impl From<Halt> for Undenotable {
    fn from(halt: Halt) -> Undenotable {
        Undenotable::Halt(halt)
    }
}

impl Why {
    pub fn name(self) -> &'static str {
        match self {
            Why::DivisionByZero => "division-by-zero",
            Why::Cycle => "cycle",
            Why::More => "more",
            Why::Limit => "limit",
        }
    }
}

fn refusal(message: impl Into<String>, cure: impl Into<String>) -> Undenotable {
    Undenotable::Refused(0, Box::new(Diagnostic::new(Severity::Error, message).help(cure)))
}

/// A node and all that is in it, in the order of evaluation.
fn within(tree: &Tree, node: NodeId) -> Vec<NodeId> {
    let (mut nodes, mut pending) = (Vec::new(), vec![node]);
    while let Some(node) = pending.pop() {
        nodes.push(node);
        pending.extend(tree[node].children().into_iter().rev());
    }
    nodes
}

/// The program without its assertions, with its given names set, if this part of it is a function of the state.
fn start(program: &Program, part: NodeId, index: usize) -> Result<Machine, Undenotable> {
    let tree = &program.tree;
    let has_effect = |node: &NodeId| matches!(tree[*node], Kind::Read | Kind::Unary(Unary::Print, _));
    if let Some(effect) = within(tree, part).into_iter().find(has_effect) {
        let impure = Diagnostic::error(tree.span(effect), "code that prints or reads is no function on states");
        return Err(Undenotable::Refused(index, Box::new(impure.help("take it out; a name can stand for an input"))));
    }
    let mut plain = program.clone();
    plain.tree.drop_assertions();
    Machine::new(Rc::new(plain), Semantics::default()).map_err(|stuck| Undenotable::Stuck(index, stuck))
}

/// Runs a part of the program from a machine's state, and takes its steps from `allowance`.
fn run(from: &Machine, node: NodeId, allowance: &mut u64, index: usize) -> Result<Result<Machine, Why>, Undenotable> {
    let (mut machine, log, mut slice) = (from.starting_on(node), Log::without_input(), PATIENCE);
    while !machine.is_halted() {
        if *allowance == 0 {
            return Ok(Err(Why::Limit));
        }
        let cost = machine.extra_cost();
        let steps = machine.advance(&log, slice.min(*allowance));
        *allowance = allowance.saturating_sub(steps + machine.extra_cost() - cost);
        if !machine.is_halted()
            && matches!(machine.look_for_repeat(0, &log, PATIENCE + slice / 64), Sighting::Endless(_))
        {
            return Ok(Err(Why::Cycle));
        }
        slice = slice.saturating_mul(16);
    }
    match machine.fault().map(|fault| &fault.problem) {
        None => Ok(Ok(machine)),
        Some(Problem::DivisionByZero) => Ok(Err(Why::DivisionByZero)),
        Some(Problem::Limit(_)) => Ok(Err(Why::Limit)),
        Some(_) => Err(Undenotable::Stuck(index, Box::new(machine))),
    }
}
