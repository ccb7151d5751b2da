//! What a search finds: a derivation, or the reasons why there is none.

use super::evaluate::Obstacle;
use super::plan::{Origin, RuleId};
use crate::prover::term::{Term, Terms};
use crate::rules::definition::JudgmentId;
use crate::syntax::nested;
use std::rc::Rc;

/// A judgment, with all that is above it.
pub struct Inference {
    pub judgment: JudgmentId,
    pub inputs: Rc<[Term]>,
    pub ending: Ending,
    /// The rule that derives it. If none does, the one that got deepest, or that was being tried when the search stopped.
    pub used: Option<Application>,
    /// The other rules that were tried first. Only a search that explains keeps them.
    pub failed: Vec<Application>,
    /// How many steps it takes to go through it, from its start to its end.
    pub steps: u64,
}

pub enum Ending {
    Derived(Terms),
    /// With the number of levels that a reason lies above it, itself among them. That is 0 if there is nothing to say, as
    /// for a value that has no step.
    Underived(u32),
    Unfinished,
}

/// Derivations, each with the premise of a rule that it is for.
pub type Premises = smallvec::SmallVec<[(Origin, Rc<Inference>); 1]>;

/// A rule, as far as it has been applied.
pub struct Application {
    pub rule: RuleId,
    pub premises: Premises,
    /// The values of its metavariables. Only a search that explains keeps them.
    pub slots: Box<[Option<Term>]>,
    pub failure: Option<Box<Failure>>,
}

pub struct Failure {
    pub origin: Origin,
    pub cause: Cause,
}

pub enum Cause {
    Obstacle(Obstacle),
    /// The premise has no derivation, or has one with other outputs.
    Premise(Rc<Inference>),
    /// The premise is a judgment that is itself waiting for this one.
    Itself,
}

/// A rule that failed takes so many steps to show: it opens, its reason opens, and both close.
pub const STEPS_A_FAILURE: u64 = 3;

impl Inference {
    pub fn new(
        judgment: JudgmentId,
        inputs: Rc<[Term]>,
        ending: Ending,
        used: Option<Application>,
        failed: Vec<Application>,
    ) -> Inference {
        let mut inference = Inference { judgment, inputs, ending, used, failed, steps: 0 };
        let own = 1 + STEPS_A_FAILURE * inference.failed.len() as u64;
        inference.steps = inference.premises().fold(own, |steps, it| steps.saturating_add(it.steps).saturating_add(1));
        inference
    }

    /// The same judgment, with nothing found yet.
    pub fn open(&self) -> Inference {
        Inference::new(self.judgment, self.inputs.clone(), Ending::Unfinished, None, vec![])
    }

    pub fn is_open(&self) -> bool {
        matches!(self.ending, Ending::Unfinished)
    }

    pub fn outputs(&self) -> Option<&[Term]> {
        if let Ending::Derived(outputs) = &self.ending { Some(outputs) } else { None }
    }

    /// The last may have no derivation, and is then the reason why this has none.
    pub fn premises(&self) -> impl Iterator<Item = &Rc<Inference>> {
        self.used
            .iter()
            .flat_map(|used| used.premises.iter().map(|(_, premise)| premise).chain(used.underived_premise()))
    }

    pub fn premise(&self, index: usize) -> Option<&Rc<Inference>> {
        let used = self.used.as_ref()?;
        match used.premises.get(index) {
            Some((_, premise)) => Some(premise),
            None if index == used.premises.len() => used.underived_premise(),
            None => None,
        }
    }

    /// The deepest judgment above it that has no derivation for a reason of its own.
    pub fn culprit(&self) -> &Inference {
        self.underived().last().unwrap_or(self)
    }

    /// Itself, and each premise that is the reason why the one before has no derivation.
    pub fn underived(&self) -> impl Iterator<Item = &Inference> {
        std::iter::successors(Some(self), |it| it.used.as_ref()?.underived_premise().map(Rc::as_ref))
    }

    /// Itself, and each inference above it before its premises.
    pub fn all(&self) -> impl Iterator<Item = &Inference> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let (next, start) = (pending.pop()?, pending.len());
            pending.extend(next.premises().map(Rc::as_ref));
            pending[start..].reverse();
            Some(next)
        })
    }
}

impl Application {
    /// The premise at which it failed, if that has a reason of its own.
    pub fn underived_premise(&self) -> Option<&Rc<Inference>> {
        match &self.failure.as_ref()?.cause {
            Cause::Premise(premise) if matches!(premise.ending, Ending::Underived(1..)) => Some(premise),
            _ => None,
        }
    }

    /// Whether it failed only after its conclusion had matched. A key that a map in the conclusion lacks counts as later.
    pub fn has_matched(&self) -> bool {
        self.failure.as_ref().is_some_and(|failure| {
            failure.origin != Origin::Inputs || matches!(failure.cause, Cause::Obstacle(Obstacle::MissingKey { .. }))
        })
    }

    /// The more of this a failed rule has, the more it has to say: how deep its reason lies, how particular that reason is,
    /// and how far it got.
    pub fn weight(&self) -> (u32, u8, usize) {
        let own_reason = (0, 1 + u8::from(self.has_matched()));
        let (depth, particular) = match self.failure.as_ref().map(|failure| &failure.cause) {
            Some(Cause::Premise(premise)) => match premise.ending {
                Ending::Underived(depth) => (depth, 0),
                _ => own_reason,
            },
            Some(Cause::Itself) => (0, 0),
            _ => own_reason,
        };
        (depth, particular, self.premises.len())
    }
}

/// A derivation may be too deep for the usual recursion.
impl Drop for Inference {
    fn drop(&mut self) {
        if self.steps > 32 || !self.failed.is_empty() || self.outputs().is_none() {
            nested(|| (self.used, self.failed) = (None, vec![]));
        }
    }
}
