//! Checks a run against the result that its text claims.

use crate::analysis::equality;
use crate::lang::Expectation;
use crate::machine::Machine;
use crate::view::definition::type_verdict;
use crate::view::{Notation, Outcome, Shown, Verdict};

/// The most cells that are listed of the memory which a run has left.
const LISTED_CELLS: usize = 40;

/// Of a run that is over, or has been stopped.
pub(super) fn verdict(machine: &Machine) -> Option<Verdict> {
    let claim = machine.program.claim.as_ref()?;
    let outcome = machine.outcome(None);
    let mut found = outcome.as_ref().map_or(String::new(), Outcome::brief);
    let holds = match (&claim.expects, &outcome) {
        (Expectation::Type(..) | Expectation::NoType, _) => return type_verdict(&machine.program),
        (Expectation::Steps(_), _) => return None,
        (_, None | Some(Outcome::Limit { .. })) => None,
        (Expectation::Endless, Some(_)) => Some(false),
        (Expectation::Failure, Some(outcome)) => Some(matches!(outcome, Outcome::Error { .. })),
        (Expectation::Text, Some(outcome)) => {
            Some(matches!(outcome, Outcome::Value { text, .. } if *text == claim.expected))
        }
        (Expectation::Value(claimed), _) => {
            if let Some(result) = machine.result() {
                found = Notation::new(machine).inline().value(result, 200);
                if claimed.is_memory_whole || !claimed.memory.is_empty() {
                    found = format!("{found}, {}", memory(machine));
                }
            }
            let Some(holds) = equality::is_claimed(machine, claimed) else {
                return Some(Verdict::undecided(claim, claim.span, "its cells can be numbered in too many ways"));
            };
            Some(holds)
        }
    };
    Some(Verdict::new(claim, holds, &found))
}

/// `[a₀ ↦ 2, a₁ ↦ a₀]`
fn memory(machine: &Machine) -> String {
    let store = machine.store();
    let notation = Notation::new(machine).inline();
    let cells = store.filled().take(LISTED_CELLS);
    let entries: Vec<String> =
        cells.map(|cell| format!("{} ↦ {}", notation.address(cell), notation.value(&store[cell], 60))).collect();
    if entries.is_empty() { "∅".to_owned() } else { format!("[{}]", entries.join(", ")) }
}
