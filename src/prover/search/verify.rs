//! Holds one inference that a person has written against one rule.
//!
//! The rule is followed as in a search, but each of its premises is looked for among those that are written. Only functions
//! and blanks are worked out.

use super::attempt::{Attempt, GoalId, Goals, Progress, Reply};
use super::calculus::Calculus;
use super::goals::Search;
use super::inference::{Application, Ending, Inference};
use super::plan::RuleId;
use crate::forms::sorted::SortId;
use crate::prover::term::{Term, Terms};
use crate::rules::definition::{JudgmentId, Slot};
use crate::timeline::{Budget, Halt};
use std::rc::Rc;

const MOST_RETRIES: usize = 200_000;
const TOO_MANY_WAYS: Halt = Halt::TooLarge("matching one inference has met the limit of 200,000 tries");

/// An inference as it is written. Each of its judgments has its outputs, and nothing above it.
pub struct Written<'a> {
    pub conclusion: &'a Inference,
    pub premises: Vec<Rc<Inference>>,
    pub blanks: usize,
}

/// How near a rule comes to an inference. The later are the nearer.
pub enum Fit {
    /// It is for another conclusion.
    None,
    Failed(Box<Application>),
    /// It uses a premise more often than that is written.
    Short(Rc<Inference>),
    /// It has no use for the premise with this index.
    Spare(usize),
    OtherOutputs(Terms),
    /// It would give the inference, if the condition with this index were not written.
    OtherCondition(usize),
    /// What goes in a blank could not be worked out.
    Open,
    Exact,
}

impl Fit {
    pub fn nearness(&self) -> (u8, usize) {
        match self {
            Fit::None => (0, 0),
            Fit::Failed(application) => (1 + u8::from(application.has_matched()), application.premises.len()),
            Fit::Short(_) => (3, 0),
            Fit::Spare(_) => (4, 0),
            Fit::OtherOutputs(_) => (5, 0),
            Fit::OtherCondition(_) => (6, 0),
            Fit::Open => (7, 0),
            Fit::Exact => (8, 0),
        }
    }
}

enum Premise {
    /// Those that are written with its inputs, or else the judgment that is missing.
    Written(Vec<Rc<Inference>>, Rc<Inference>),
    Searched(GoalId),
}

struct Verifier<'a> {
    calculus: &'a Calculus,
    written: &'a Written<'a>,
    search: Search<'a>,
    asked: Vec<Premise>,
    has_guessed: bool,
    halt: Option<Halt>,
}

impl Calculus {
    pub fn are_all_alike(&self, ones: &[Term], others: &[Term]) -> bool {
        ones.len() == others.len() && ones.iter().zip(others).all(|(one, other)| self.are_alike(one, other))
    }

    fn is_same_judgment(&self, one: &Inference, other: &Inference) -> bool {
        one.judgment == other.judgment
            && self.are_all_alike(&one.inputs, &other.inputs)
            && self.are_all_alike(one.outputs().unwrap_or_default(), other.outputs().unwrap_or_default())
    }

    /// Whether a judgment stands for a term, as `τ ∨ τ′` does. Such a premise may be left out, like a side condition.
    fn is_optional(&self, judgment: JudgmentId) -> bool {
        self.grammar().as_call(self.judgment(judgment)).is_some()
    }

    /// The rules that may give a judgment, in order.
    pub fn rules_for(&self, conclusion: &Inference) -> Vec<RuleId> {
        let resolved = self.resolved_inputs(conclusion.judgment, &conclusion.inputs);
        self.candidates(conclusion.judgment, resolved.as_deref().unwrap_or(&conclusion.inputs)).to_vec()
    }

    /// `stray_condition` gives the first written condition that a use of the rule does not have.
    pub fn verify(
        &self,
        rule: RuleId,
        written: &Written,
        stray_condition: &dyn Fn(&Application) -> Option<usize>,
        budget: &Budget,
    ) -> Result<Fit, Halt> {
        let (conclusion, mut attempt) = (written.conclusion, Attempt::new());
        let resolved = self.resolved_inputs(conclusion.judgment, &conclusion.inputs);
        if attempt.start(rule, resolved.as_deref().unwrap_or(&conclusion.inputs), self).is_err() {
            return Ok(Fit::None);
        }
        let mut search = Search::new(self, budget, false);
        let judgments = written.premises.iter().map(Rc::as_ref).chain([conclusion]);
        search.written = judgments.flat_map(|it| [&it.inputs[..], it.outputs().unwrap_or_default()].concat()).collect();
        search.given = conclusion.inputs.to_vec();
        let mut verifier = Verifier { calculus: self, written, search, asked: vec![], has_guessed: false, halt: None };
        let mut best = Fit::None;
        for _ in 0..MOST_RETRIES {
            let fit = match attempt.advance(self, &mut verifier) {
                Progress::Concluded(outputs) => verifier.fit(&attempt.application(true), outputs, stray_condition),
                Progress::Retrying | Progress::Needs(_) => continue,
                Progress::TooLarge(what) => return Err(Halt::TooLarge(what)),
                Progress::Failed => return verifier.last_word(best, attempt.worst.take()),
            };
            best = std::cmp::max_by_key(fit, best, Fit::nearness);
            if matches!(best, Fit::Exact) {
                return Ok(best);
            }
        }
        Err(TOO_MANY_WAYS)
    }
}

impl Verifier<'_> {
    fn fit(&self, used: &Application, outputs: Terms, stray_condition: &dyn Fn(&Application) -> Option<usize>) -> Fit {
        let mut spare: Vec<usize> = (0..self.written.premises.len()).collect();
        let mut short = Vec::new();
        for (_, premise) in &used.premises {
            match spare.iter().position(|&at| self.calculus.is_same_judgment(&self.written.premises[at], premise)) {
                Some(place) => drop(spare.remove(place)),
                None if self.calculus.is_optional(premise.judgment) => {}
                None => short.push(premise),
            }
        }
        if let Some(&missing) = short.get(self.written.blanks) {
            Fit::Short(missing.clone())
        } else if let Some(&first) = spare.first() {
            Fit::Spare(first)
        } else if !self.calculus.are_all_alike(&outputs, self.written.conclusion.outputs().unwrap_or_default()) {
            Fit::OtherOutputs(outputs)
        } else {
            stray_condition(used).map_or(Fit::Exact, Fit::OtherCondition)
        }
    }

    /// What is left to say when the rule has no more ways to be used.
    fn last_word(self, best: Fit, worst: Option<Box<Application>>) -> Result<Fit, Halt> {
        let is_unsure = self.has_guessed || self.search.doubt.is_some() || self.halt.is_some();
        match self.halt {
            _ if is_unsure && self.written.blanks > 0 => Ok(Fit::Open),
            Some(halt) => Err(halt),
            None => Ok(std::cmp::max_by_key(worst.map_or(Fit::None, Fit::Failed), best, Fit::nearness)),
        }
    }
}

impl Goals for Verifier<'_> {
    fn goal(&mut self, judgment: JudgmentId, inputs: Rc<[Term]>) -> GoalId {
        let mut found: Vec<Rc<Inference>> = Vec::new();
        for premise in self.written.premises.iter().filter(|it| it.judgment == judgment) {
            let is_new = || !found.iter().any(|known| self.calculus.is_same_judgment(known, premise));
            if self.calculus.are_all_alike(&premise.inputs, &inputs) && is_new() {
                found.push(premise.clone());
            }
        }
        self.asked.push(if found.is_empty() && (self.written.blanks > 0 || self.calculus.is_optional(judgment)) {
            Premise::Searched(self.search.ask(judgment, inputs))
        } else {
            Premise::Written(found, Rc::new(Inference::new(judgment, inputs, Ending::Unfinished, None, vec![])))
        });
        self.asked.len() - 1
    }

    fn reply(&mut self, goal: GoalId, index: usize) -> Reply {
        match self.asked[goal] {
            Premise::Written(ref found, ref missing) => match found.get(index) {
                Some(premise) => Reply::Found(premise.clone()),
                None => Reply::NoMore(found.is_empty().then(|| missing.clone())),
            },
            Premise::Searched(_) if self.halt.is_some() => Reply::NoMore(None),
            Premise::Searched(own) => match self.search.derivation(own, index) {
                Ok(Some(derivation)) => Reply::Found(derivation),
                Ok(None) => Reply::NoMore((index == 0).then(|| self.search.underived(own))),
                Err(halt) => {
                    self.halt = Some(halt);
                    Reply::NoMore(None)
                }
            },
        }
    }

    fn fresh(&mut self, sort: SortId, map: Option<Term>) -> Term {
        self.search.fresh(sort, map)
    }

    fn written_terms(&mut self, sort: SortId, is_new: bool) -> Option<Vec<Term>> {
        self.has_guessed |= !is_new;
        Some(self.search.terms_of(sort, is_new))
    }

    fn note_guess(&mut self, _: RuleId, _: Slot) {
        self.has_guessed = true;
    }

    fn explains(&self) -> bool {
        true
    }
}
