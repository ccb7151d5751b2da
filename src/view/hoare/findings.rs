//! The conditions of a proof and its verdict, in words. The pane and the report share them.

use crate::analysis::hoare::{ConditionKind, Decision, Proof, Validity, Valuation, Witness};
use crate::syntax::formula::{Evaluator, Form, Formula, Signs};
use crate::syntax::{Diagnostic, Severity, listed, plural};
use crate::view::{Outcome, Role, Row, Target, text};

/// The most rows for one formula.
const FORMULA_ROWS: usize = 4;
/// The most characters of a formula or a state in the message of an error.
const MESSAGE_WIDTH: usize = 200;

/// `[i ↦ 0, top ↦ -1]`
pub(super) fn state(proof: &Proof, state: &Valuation, width: usize) -> String {
    let entries = state
        .iter()
        .take(width)
        .map(|(variable, value)| format!("{} ↦ {value}", proof.triple.formulas.name(*variable)));
    if state.is_empty() {
        "any state".to_owned()
    } else {
        text::balanced(&format!("[{}]", entries.collect::<Vec<_>>().join(", ")), width)
    }
}

pub(super) fn quoted(proof: &Proof, formula: Formula, width: usize) -> String {
    format!("`{}`", text::balanced(&proof.triple.formulas.text(formula, Signs::Logic, width), width))
}

/// What a kind of condition asks.
pub(super) fn question(kind: ConditionKind) -> &'static str {
    match kind {
        ConditionKind::Entry => "does the precondition give what the code needs?",
        ConditionKind::Preserve => "does a turn of the loop keep its invariant?",
        ConditionKind::Exit => "does the loop's end give what is needed after it?",
        ConditionKind::Assertion => "does the assertion give what is needed after it?",
    }
}

/// Why a condition is not proved.
pub(super) fn reason(proof: &Proof, index: usize, width: usize) -> Option<String> {
    let (condition, decision) = &proof.conditions[index];
    match decision {
        Decision::Proved => None,
        Decision::Refuted(values, failing) => {
            Some(format!("at {}, {} is false", state(proof, values, width), quoted(proof, *failing, width)))
        }
        Decision::Unknown if proof.triple.formulas[condition.formula] == Form::TooLarge => {
            Some("it has more than 100,000 parts; an assertion in between would split it".to_owned())
        }
        Decision::Unknown => Some("neither a proof nor a counterexample was found".to_owned()),
    }
}

fn witnessed(proof: &Proof, witness: &Witness, width: usize) -> String {
    let mut evaluator = Evaluator::new(&proof.triple.formulas, 10_000_000);
    witness.end.iter().for_each(|(variable, value)| evaluator.set(*variable, value.clone()));
    let failing = quoted(proof, evaluator.failing_conjunct(proof.triple.postcondition), width);
    let end = if witness.end.is_empty() { String::new() } else { format!(" in {}", state(proof, &witness.end, width)) };
    format!(
        "the triple is false. From {} the run ends{end}, where {failing} is false.",
        state(proof, &witness.start, width)
    )
}

pub fn verdict(proof: &Proof, width: usize) -> String {
    let count =
        |validity| proof.conditions.iter().filter(|(_, decision)| decision.validity() == validity).count() as u64;
    let loops = proof.triple.loops_without_invariant();
    let mut lines: Vec<String> =
        loops.iter().take(8).map(|it| proof.program.source.line_of(it.start).to_string()).collect();
    lines.dedup();
    let said = match (proof.validity(), &proof.witness) {
        (_, Some(witness)) => witnessed(proof, witness, width),
        (Validity::Proved, None) if proof.conditions.len() == 1 => "its one condition holds.".to_owned(),
        (Validity::Proved, None) => format!("all {} conditions hold.", proof.conditions.len()),
        (Validity::Refuted, None) => format!(
            "{} of {} {} false, but no run was found that breaks the triple. An invariant or an assertion may be \
             wrong, or too weak.",
            count(Validity::Refuted),
            plural(proof.conditions.len() as u64, "condition"),
            if count(Validity::Refuted) == 1 { "is" } else { "are" },
        ),
        (Validity::Unknown, None) if !loops.is_empty() => format!(
            "{} {} needs an invariant, as in `while b invariant {{A}} s`. No run was found that breaks the triple.",
            if lines.len() == 1 { "the loop on line" } else { "each loop on lines" },
            listed(&lines, "and"),
        ),
        (Validity::Unknown, None) => format!(
            "{} of {} could not be decided, and no run was found that breaks the triple.",
            count(Validity::Unknown),
            plural(proof.conditions.len() as u64, "condition")
        ),
    };
    format!("{}: {said}", text::capitalised(proof.validity().name()))
}

/// The verdict as a command's status: a refuted triple is an error, and an unknown one has met a limit.
pub fn status(proof: &Proof) -> Outcome {
    let (kind, message) = (proof.validity().name(), verdict(proof, MESSAGE_WIDTH));
    match proof.validity() {
        Validity::Proved => Outcome::Value { kind: "verdict", text: kind.to_owned() },
        Validity::Refuted => Outcome::Error { kind, diagnostic: Diagnostic::new(Severity::Error, message) },
        Validity::Unknown => Outcome::stopped(kind, message),
    }
}

/// A condition with its formula. Before it is `reached`, only its place is told.
pub fn condition_rows(proof: &Proof, index: usize, is_reached: bool, width: usize) -> Vec<Row> {
    let (condition, decision) = &proof.conditions[index];
    let place =
        format!("{} line {}", text::pad(condition.kind.name(), 9), proof.program.source.line_of(condition.span.start));
    if !is_reached {
        return vec![Row::of(Role::Dim, format!("○ {place}"))];
    }
    let (sign, role) = match decision.validity() {
        Validity::Proved => ("✓", Role::Success),
        Validity::Unknown => ("?", Role::Error),
        Validity::Refuted => ("✗", Role::Error),
    };
    let room = width.saturating_sub(2).max(10);
    let formula = |room| proof.triple.formulas.text(condition.formula, Signs::Logic, room);
    let mut rows =
        vec![Row::of(role, format!("{sign} ")).plain(text::pad(&place, 19)).with(role, decision.validity().name())];
    let lines = text::wrap(&text::balanced(&formula(FORMULA_ROWS * room), FORMULA_ROWS * (room - 4)), room);
    rows.extend(lines.into_iter().map(|line| Row::of(Role::Dim, format!("  {line}"))));
    let reasons = reason(proof, index, 2 * room).map_or(vec![], |reason| Row::sentence(&reason, role, room));
    rows.extend(reasons.into_iter().map(|row| Row::of(role, "  ").join(row)));
    let target =
        if let Decision::Refuted(..) = decision { Target::Example(index) } else { Target::Text(formula(20_000)) };
    rows.into_iter().map(|row| row.aimed(target.clone())).collect()
}
