//! The verdict on the steps that an Elsa `eval` claims.

use crate::lang::{Expectation, StepKind};
use crate::machine::lambda::{Misstep, Reduction};
use crate::view::Verdict;

pub(super) fn verdict(reduction: &Reduction) -> Option<Verdict> {
    let claim = reduction.program.claim.as_ref()?;
    let Expectation::Steps(steps) = &claim.expects else { return None };
    Some(match reduction.misstep(steps) {
        None => Verdict::new(claim, Some(true), ""),
        Some(Misstep { step, is_sure: true }) => Verdict::refuted(claim, Some(step.span), why_not(step.kind)),
        Some(Misstep { step, is_sure: false }) => {
            Verdict::undecided(claim, Some(step.span), "this step takes too long to check; write smaller steps")
        }
    })
}

fn why_not(kind: StepKind) -> &'static str {
    match kind {
        StepKind::Renaming => "this term differs from the one before in more than its bound names",
        StepKind::Beta => "no single β-step gives this term; a defined name is unfolded by `=d>`, in a step of its own",
        StepKind::Definitions => "unfolding and folding definitions does not give this term",
        StepKind::Any => "the term before does not reduce to this one",
        StepKind::NormalForm => "this is not the normal form of the term before",
    }
}
