//! The verdict on a Hoare triple, with its conditions.

use super::{Page, json};
use crate::analysis::hoare::{Decision, Proof, Valuation};
use crate::syntax::formula::Signs;
use crate::view::Outcome;
use crate::view::hoare::{condition_rows, status, verdict};
use serde_json::{Map, Value, json};

pub fn text(proof: &Proof, page: Page) -> String {
    let conditions =
        page.rows((0..proof.conditions.len()).flat_map(|index| condition_rows(proof, index, true, page.width)));
    let gap = if conditions.is_empty() { "" } else { "\n" };
    conditions + gap + &page.paragraph(&verdict(proof, 2 * page.width))
}

pub fn json(proof: &Proof) -> Value {
    let (formulas, source) = (&proof.triple.formulas, &proof.program.source);
    let state = |state: &Valuation| -> Map<String, Value> {
        state.iter().map(|(variable, value)| (formulas.name(*variable).to_owned(), value.to_string().into())).collect()
    };
    let conditions = proof.conditions.iter().map(|(condition, decision)| {
        json!({
            "kind": condition.kind.name(),
            "formula": formulas.text(condition.formula, Signs::Words, usize::MAX),
            "line": source.place(condition.span).line,
            "verdict": decision.validity().name(),
            "counterexample": if let Decision::Refuted(values, _) = decision { Some(state(values)) } else { None },
        })
    });
    let mut report = json!({
        "verdict": proof.validity().name(),
        "witness": proof.witness.as_ref().map(|witness| state(&witness.start)),
        "conditions": conditions.collect::<Vec<_>>(),
    });
    let loops = proof.triple.loops_without_invariant();
    if !loops.is_empty() {
        report["needs_invariant"] = loops.into_iter().map(|span| source.place(span).line).collect();
    }
    match status(proof) {
        Outcome::Value { .. } => json::merged(json!({ "status": "value" }), report),
        failure => json::merged(json::outcome(&failure, None), report),
    }
}
