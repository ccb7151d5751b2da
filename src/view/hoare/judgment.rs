//! Triples and their `⊨` premises as judgments, with long assertions named in the legend.

use super::{code, findings};
use crate::analysis::hoare::{Conclusion, Decision, HoareRule, Move, Proving, Validity};
use crate::lang::Rule;
use crate::machine::ThreadId;
use crate::syntax::formula::{Formula, Signs};
use crate::timeline::{Halt, Work};
use crate::view::derivation::{Answer, Claim, Condition, Definition, Extent, Judged, Standing};
use crate::view::text;
use std::cell::RefCell;
use std::collections::BTreeMap;

/// The most that is written of one assertion.
const LONGEST: usize = 4000;

pub struct Names {
    /// What has been derived by then is shown in every judgment.
    now: Proving,
    used: RefCell<BTreeMap<u32, Formula>>,
}

impl Names {
    /// With names for its long parts, and for the whole unless that is being defined.
    fn write(&self, formula: Formula, is_definition: bool, width: usize) -> String {
        let name = |part: Formula| {
            let label =
                self.now.label(part).filter(|&label| !is_definition || Some(label) != self.now.label(formula))?;
            self.used.borrow_mut().insert(label, part);
            Some(text::indexed("A", label))
        };
        text::balanced(&self.now.proof.triple.formulas.abbreviated(formula, Signs::Logic, width, &name), width)
    }
}

pub(super) fn rule(state: &Proving, inference: usize) -> Rule {
    let rule = match state.proof.inferences[inference].conclusion {
        Conclusion::Triple { rule, .. } => rule,
        Conclusion::Valid { condition, .. } => {
            let name = condition.map_or("branch", |index| state.proof.conditions[index].0.kind.name());
            return Rule::named(name).stated_as("Valid");
        }
    };
    match rule {
        HoareRule::Skip => Rule::named("Skip"),
        HoareRule::Assign => Rule::named("Assign"),
        HoareRule::Seq => Rule::named("Seq"),
        HoareRule::If => Rule::named("If"),
        HoareRule::While => Rule::named("While"),
        HoareRule::Consequence => Rule::named("Consequence"),
        HoareRule::Lacking => Rule::named("No rule").stated_as("Lacking"),
    }
}

impl Judged for Proving {
    /// The index of an inference.
    type Phrase = usize;
    type Names = Names;

    const GOES_BACKWARD: bool = true;

    fn names(&self) -> Names {
        Names { now: self.clone(), used: RefCell::default() }
    }

    fn conditions(&self, _: &Proving, _: &Move, _: usize, _: &Names) -> Vec<Condition> {
        vec![]
    }

    fn claim(&self, width: usize, names: &Names) -> Claim<usize> {
        let phrase = self.latest().inference;
        let expr = match self.proof.inferences[phrase].conclusion {
            _ if width <= 1 => String::new(),
            Conclusion::Valid { hypothesis, goal, .. } => {
                let goal = names.write(goal, false, (width / 2).max(12));
                format!(
                    "⊨ {} ⇒ {goal}",
                    names.write(hypothesis, false, width.saturating_sub(text::width(&goal) + 5).max(12))
                )
            }
            Conclusion::Triple { before, statement, after, .. } => {
                let side = |formula| names.write(formula, false, (width * 2 / 5).max(12));
                let before = if names.now.knows_precondition(phrase) { side(before) } else { "?".to_owned() };
                let after = side(after);
                let room = width.saturating_sub(text::width(&before) + text::width(&after) + 6).max(10);
                format!("{{{before}}} {} {{{after}}}", code::brief(&self.proof, statement, room))
            }
        };
        Claim { phrase, before: String::new(), expr, after: String::new(), sugar: None, about: phrase as u32 }
    }

    fn answer(&self, inference: usize, width: usize, _: &Names) -> Answer {
        let proof = &self.proof;
        let value = match proof.inferences[inference].conclusion {
            Conclusion::Triple { .. } => String::new(),
            Conclusion::Valid { condition: None, .. } => "  by construction".to_owned(),
            Conclusion::Valid { condition: Some(index), .. } => match &proof.conditions[index].1 {
                Decision::Refuted(state, _) => format!("  refuted at {}", findings::state(proof, state, width.max(20))),
                decision => format!("  {}", decision.validity().name()),
            },
        };
        let standing = match proof.standings[inference] {
            Validity::Proved => Standing::Proved,
            Validity::Unknown => Standing::Unknown,
            Validity::Refuted => Standing::Refuted,
        };
        Answer { value, rest: String::new(), standing, likeness: 0 }
    }

    fn rule_for(&self, inference: usize, _: Option<bool>, _: Option<bool>) -> Rule {
        rule(self, inference)
    }

    fn waiting(&self) -> usize {
        self.latest().depth as usize
    }

    fn locus(&self, event: &Move) -> (ThreadId, u32) {
        (ThreadId::MAIN, event.depth)
    }

    fn is_stuck(&self) -> bool {
        false
    }

    fn legend(&self, names: Names, extent: Extent, work: &mut Work) -> Result<Vec<Definition>, Halt> {
        let mut defined = BTreeMap::new();
        while defined.len() < extent.names {
            work.tick()?;
            let Some((label, formula)) = names.used.borrow_mut().pop_last() else { break };
            defined.entry(label).or_insert_with(|| names.write(formula, true, LONGEST));
        }
        let definition = |(label, meaning)| Definition::of_text(format!("{} ≡ {meaning}", text::indexed("A", label)));
        Ok(defined.into_iter().map(definition).collect())
    }
}
