//! The words for an assertion that a run has checked.

use crate::machine::Machine;
use crate::syntax::formula::{Evaluator, Formula, Formulas, Signs};
use crate::syntax::{Assertion, AssertionRole, Kind, NodeId, listed};
use crate::view::text;

/// More names than this are not given with their values.
const NAMES: usize = 8;

fn assertion_of(machine: &Machine, node: NodeId) -> &Assertion {
    let Kind::Asserted(checked) = &machine.tree()[node] else { unreachable!("only an assertion is checked") };
    &checked.assertion
}

/// ` where i is 3 and top is 3`, or nothing for a formula without names.
fn values(formulas: &Formulas, formula: Formula, evaluator: &Evaluator) -> String {
    let said =
        |variable| format!("{} is {}", formulas.name(variable), text::clip(&evaluator.get(variable).to_string(), 24));
    let names: Vec<String> = formulas.free_variables(formula).into_iter().take(NAMES).map(said).collect();
    if names.is_empty() { String::new() } else { format!(" where {}", listed(names, "and")) }
}

fn quoted(formulas: &Formulas, formula: Formula, width: usize) -> String {
    format!("`{}`", text::balanced(&formulas.text(formula, Signs::Words, width), width))
}

pub(super) fn sentence(machine: &Machine, node: NodeId, is_certain: bool, width: usize) -> String {
    let (assertion, formulas) = (assertion_of(machine, node), &machine.tree().formulas);
    let state = machine.evaluator(assertion).map_or(String::new(), |it| values(formulas, assertion.formula, &it));
    let verdict = if is_certain { "holds" } else { "cannot be decided" };
    format!("the {} {} {verdict}{state}", assertion.role.noun(), quoted(formulas, assertion.formula, width))
}

/// The kind, the message and the cure.
pub(super) fn failure(machine: &Machine, node: NodeId) -> (&'static str, String, String) {
    let (assertion, formulas) = (assertion_of(machine, node), &machine.tree().formulas);
    if let Some(missorted) = assertion.missorted {
        let (message, cure) = missorted.words();
        return ("type-mismatch", message.to_owned(), cure.to_owned());
    }
    let reason = machine.evaluator(assertion).map_or(String::new(), |mut evaluator| {
        let failing = evaluator.failing_conjunct(assertion.formula);
        format!(": {} is false{}", quoted(formulas, failing, 60), values(formulas, failing, &evaluator))
    });
    let cure = match assertion.role {
        AssertionRole::Precondition => {
            "start from a state that meets it, as in --given 'n = 3'; a name that is not given is 0"
        }
        AssertionRole::Invariant => "it is checked before every test, the last one too; correct it, or the loop",
        AssertionRole::Postcondition | AssertionRole::Between => "correct it, or the code before it",
    };
    ("assertion", format!("the {} fails{reason}", assertion.role.noun()), cure.to_owned())
}
