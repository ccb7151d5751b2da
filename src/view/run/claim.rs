//! Checks a run against the result that its text claims.

use crate::analysis::equality::{self, Side};
use crate::lang::Expectation;
use crate::machine::Machine;
use crate::view::{Outcome, Shown, Verdict};

/// Of a run that is over, or has been stopped.
pub(super) fn verdict(machine: &Machine) -> Option<Verdict> {
    let claim = machine.program.claim.as_ref()?;
    let outcome = machine.outcome(None);
    let holds = match (&claim.expects, &outcome) {
        (Expectation::Type(..) | Expectation::NoType, _) => return None,
        (_, None | Some(Outcome::Limit { .. })) => None,
        (Expectation::Failure, Some(outcome)) => Some(matches!(outcome, Outcome::Error { .. })),
        (Expectation::Text, Some(outcome)) => {
            Some(matches!(outcome, Outcome::Value { text, .. } if *text == claim.expected))
        }
        (&Expectation::Value(node), _) => {
            let blank = Machine::blank(machine.program.clone(), machine.semantics);
            let claimed = blank.probe(machine.program.clone(), node, Machine::PROBE_STEPS);
            Some(
                claimed
                    .result()
                    .zip(machine.result())
                    .is_some_and(|(a, b)| equality::values([&claimed, machine].map(Side::of), [a, b]).is_equal()),
            )
        }
    };
    Some(Verdict::new(claim, holds, &outcome.map_or(String::new(), |it| it.brief())))
}
