//! The short, silent run by which two readings of one text are told apart.

use crate::lang::{Engine, Program, Trial};
use crate::machine::lambda::Reduction;
use crate::machine::{Log, Machine};
use crate::syntax::{Asked, Kind};
use crate::view::{Outcome, Shown};
use std::rc::Rc;

const STEPS: u64 = 100_000;
/// Between two looks at what large numbers have cost.
const SLICE: u64 = 500;

pub fn trial(program: &Rc<Program>, givens: &[String], modes: Asked) -> Trial {
    let mut program = program.clone();
    if givens.iter().any(|given| Rc::make_mut(&mut program).add_given(given).is_err()) {
        return Trial::Unclear;
    }
    let semantics = modes.over(program.semantics());
    match program.language.engine {
        Engine::Cesk => Machine::new(program, semantics).map_or(Trial::Unclear, ending),
        Engine::Rewriting => ending(Reduction::new(program, semantics.machine)),
    }
}

/// Without input, a run that reads some waits.
fn ending(mut state: impl Shown) -> Trial {
    let (log, mut steps) = (Log::default(), 0);
    while steps + state.extra_cost() < STEPS && !state.is_halted() && !state.is_waiting(&log) {
        steps += state.advance(&log, SLICE);
    }
    let reads_unset = |machine: &Machine| machine.remarks().any(|node| matches!(machine.tree()[node], Kind::Name(_)));
    let has_read_unset = state.as_machine().is_some_and(reads_unset);
    match state.outcome(Some(40)) {
        Some(Outcome::Value { .. }) if has_read_unset => Trial::Unclear,
        Some(Outcome::Value { kind, text }) => {
            Trial::Value(matches!(kind, "number" | "boolean" | "list").then_some(text))
        }
        Some(Outcome::Error { .. }) => Trial::Stuck,
        Some(Outcome::Limit { .. }) | None => Trial::Unclear,
    }
}
