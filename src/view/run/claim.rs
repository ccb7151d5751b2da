//! Checks a run against the result that its text claims.

use crate::lang::Expectation;
use crate::machine::{Env, Link, Machine, Slot, Value};
use crate::syntax::nested;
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
            Some(claimed.result().zip(machine.result()).is_some_and(|(a, b)| are_equal((&claimed, a), (machine, b))))
        }
    };
    Some(Verdict::new(claim, holds, &outcome.map_or(String::new(), |it| it.brief())))
}

/// Closures are compared by their trees and their environments. What is claimed is finite, so this ends.
fn are_equal((own, claimed): (&Machine, &Value), (other, found): (&Machine, &Value)) -> bool {
    let (Some((function, env)), Some((its_function, its_env))) = (claimed.closure(), found.closure()) else {
        return claimed.resembles(found);
    };
    let content = |machine: &Machine, (link, headed): (&Link, &Env)| match link.slot {
        Slot::Cell(cell) => machine.store()[cell].clone(),
        _ => link.value(headed),
    };
    let agrees = |binding: &(&Link, &Env)| {
        let its = its_env.lookup(binding.0.name);
        its.is_some_and(|its| nested(|| are_equal((own, &content(own, *binding)), (other, &content(other, its)))))
    };
    let bindings = env.visible();
    own.tree().difference(function, other.tree(), its_function).is_none()
        && bindings.len() == its_env.visible().len()
        && bindings.iter().all(agrees)
}
