//! Shows a Hoare proof: the assertion so far in the code, the conditions, and the derivation.

mod code;
mod findings;
mod judgment;

pub use code::remainder;
pub use findings::{condition_rows, status, verdict};

use super::derivation::{self, Derivation, Extent, General};
use super::text;
use super::{
    Demand, Insert, Listing, Outcome, Pane, PaneOptions, Role, Row, Scene, Shown, Size, Spotlight, Target, Wording,
};
use crate::analysis::hoare::{Conclusion, HoareRule, Move, Proving, StatementShape, Validity};
use crate::lang::Program;
use crate::machine::Stepper;
use crate::rules::Sheet;
use crate::syntax::formula::Signs;
use crate::timeline::{Halt, Judgment, Moment, Timeline};
use std::rc::Rc;

/// The most conditions that the pane lists.
const MOST_CONDITIONS: usize = 500;

fn conditions(state: &Proving, size: Size) -> Listing<'static> {
    let (proof, mut rows, mut anchor) = (&state.proof, Vec::new(), None);
    let first = state.condition().unwrap_or(0).saturating_sub(MOST_CONDITIONS / 2);
    for index in (first..proof.conditions.len()).take(MOST_CONDITIONS) {
        rows.extend(condition_rows(proof, index, state.has_reached(index), size.width));
        if state.condition() == Some(index) {
            anchor = Some(rows.len() - 1);
        }
    }
    if state.is_halted() || rows.is_empty() {
        let role = if proof.validity() == Validity::Proved { Role::Success } else { Role::Error };
        let told = Row::sentence(&verdict(proof, 2 * size.width), role, size.width);
        let target = if proof.witness.is_some() { Some(Target::Example(proof.conditions.len())) } else { None };
        anchor = rows.iter().position(|row| matches!(row.target, Some(Target::Example(_)))).or(Some(0));
        rows.extend(told.into_iter().map(|row| Row { target: target.clone(), ..row }));
    }
    Listing::of("Conditions", rows).anchored(anchor)
}

/// What a move that concludes an inference has found.
fn conclusion(state: &Proving, wording: Wording) -> String {
    let proof = &state.proof;
    let quoted = |formula| findings::quoted(proof, formula, wording.subject);
    let (rule, before, statement) = match proof.inferences[state.latest().inference].conclusion {
        Conclusion::Triple { rule, before, statement, .. } => (rule, before, statement),
        Conclusion::Valid { condition: None, .. } => {
            return "this holds by construction: it is one half of the `if`'s precondition".into();
        }
        Conclusion::Valid { condition: Some(index), .. } => {
            let (condition, decision) = &proof.conditions[index];
            let reason = findings::reason(proof, index, wording.other).map_or(String::new(), |it| format!(": {it}"));
            return format!(
                "{} {}{reason}",
                findings::question(condition.kind),
                text::capitalised(decision.validity().name())
            );
        }
    };
    match (rule, proof.triple[statement].shape) {
        (HoareRule::Assign, StatementShape::Assign(variable, code)) => {
            let (name, value) =
                (proof.triple.formulas.name(variable), findings::quoted(proof, code.value, wording.other));
            format!("with {value} in the place of `{name}`, what must hold before is {}", quoted(before))
        }
        (HoareRule::Skip | HoareRule::Assign, _) => {
            format!("nothing changes, so {} must hold before too", quoted(before))
        }
        (HoareRule::Seq, _) => format!("the two parts meet, so the sequence needs {}", quoted(before)),
        (HoareRule::If, _) => format!("each branch needs its own, so the `if` needs {}", quoted(before)),
        (HoareRule::While, _) => {
            format!("the loop needs only its invariant, {}, and ends with its test false", quoted(before))
        }
        (HoareRule::Consequence, _) => format!("the implication joins the two, so this starts from {}", quoted(before)),
        (HoareRule::Lacking, _) => "While needs an invariant".to_owned(),
    }
}

impl Shown for Proving {
    fn program(&self) -> Option<&Rc<Program>> {
        Some(&self.proof.program)
    }

    fn panes(&self) -> Vec<Pane> {
        vec![Pane::Code, Pane::Derivation, Pane::Conditions]
    }

    fn demands(timeline: &Timeline<Self>) -> Vec<Demand> {
        let rows = 3 * timeline.initial().proof.conditions.len() + 4;
        vec![Demand::usual(Pane::Code), Demand::usual(Pane::Derivation), Demand { pane: Pane::Conditions, rows }]
    }

    fn listing<'a>(scene: Scene<'a, Self>, pane: Pane, options: &'a PaneOptions, size: Size) -> Listing<'a> {
        if pane == Pane::Conditions {
            conditions(&scene.moment.state, size)
        } else {
            derivation::listing(scene, options, size)
        }
    }

    fn sentence(moment: &Moment<Self>, wording: Wording) -> String {
        let (state, proof) = (&moment.state, &moment.state.proof);
        let latest = state.latest();
        let said = match proof.inferences[latest.inference].conclusion {
            _ if state.is_halted() => return verdict(proof, wording.subject),
            _ if latest.concludes => conclusion(state, wording),
            Conclusion::Triple { after, .. } if moment.event().is_none() => {
                return format!(
                    "Start: the proof goes backward from the postcondition {}.",
                    findings::quoted(proof, after, wording.subject)
                );
            }
            Conclusion::Triple { statement, after, .. } => {
                let code = code::brief(proof, statement, wording.other);
                format!("`{code}` must end in {}", findings::quoted(proof, after, wording.subject))
            }
            Conclusion::Valid { hypothesis, goal, .. } => {
                let [hypothesis, goal] = [hypothesis, goal].map(|it| findings::quoted(proof, it, wording.other));
                format!("{hypothesis} must imply {goal}")
            }
        };
        format!("{}: {said}.", state.rule(&latest))
    }

    fn rule(&self, event: &Move) -> &'static str {
        judgment::rule(self, event.inference).name
    }

    fn is_rule_step(&self, event: &Move) -> bool {
        event.concludes
    }

    fn spotlight(moment: &Moment<Self>) -> Spotlight {
        let (state, proof, latest) = (&moment.state, &moment.state.proof, moment.state.latest());
        let (formula, statement, is_below) = match proof.inferences[latest.inference].conclusion {
            Conclusion::Triple { before, statement, .. } if latest.concludes => (before, statement, false),
            Conclusion::Triple { after, statement, .. } => (after, statement, true),
            Conclusion::Valid { goal, statement, condition, .. } => {
                (goal, statement, condition.is_some_and(|it| proof.is_exit(it)))
            }
        };
        let (span, condition) = (proof.triple[statement].span, state.condition().map(|index| &proof.conditions[index]));
        let text = format!("{{{}}}", proof.triple.formulas.text(formula, Signs::Logic, 400));
        Spotlight {
            control: Some(condition.map_or(span, |(condition, _)| condition.span)),
            is_stuck: latest.concludes
                && condition.is_some_and(|(_, decision)| decision.validity() == Validity::Refuted),
            insert: Some(Insert {
                text,
                offset: if is_below { span.end.saturating_sub(1) } else { span.start },
                is_below,
            }),
            ..Spotlight::default()
        }
    }

    fn outcome(&self, _: Option<usize>) -> Option<Outcome> {
        self.is_halted().then(|| Outcome::Value { kind: "verdict", text: self.proof.validity().name().to_owned() })
    }

    fn judgment(scene: Scene<Self>) -> Option<Judgment> {
        derivation::current(scene)
    }

    fn derivation(timeline: &Timeline<Self>, extent: Extent) -> Result<Derivation, Halt> {
        derivation::build(timeline, extent)
    }

    fn general_rule(scene: Scene<Self>, judgment: Option<Judgment>) -> Option<General> {
        let (rule, _) = derivation::rule_and_sugar(scene, judgment.or_else(|| derivation::current(scene))?);
        General::of(rule, &Sheet::new(&[include_str!("logic.rules")], &|_| false))
    }
}
