//! Holds one inference that a person has written against one rule.
//!
//! The rule is followed as in a search, but each of its premises is looked for among those that are written. Only functions
//! and blanks are worked out.

use super::attempt::{Attempt, GoalId, Goals, Offered, Progress, Reply};
use super::calculus::Calculus;
use super::goals::Search;
use super::inference::{Application, Ending, Inference};
use super::offer::Offer;
use super::plan::RuleId;
use crate::forms::sorted::SortId;
use crate::prover::term::{Map, Term, Terms};
use crate::rules::definition::{JudgmentId, Slot};
use crate::timeline::{Budget, Halt};
use std::rc::Rc;

const MOST_RETRIES: usize = 200_000;
const TOO_MANY_WAYS: Halt = Halt::TooLarge("matching one inference has met the limit of 200,000 tries");

/// The effort that may go into working out the blanks of one inference.
const EFFORT_FOR_BLANKS: u64 = 5_000_000;

/// An inference as it is written.
#[derive(Clone)]
pub struct Written {
    pub conclusion: Outlined,
    /// Each has its outputs, and nothing above it.
    pub premises: Vec<Rc<Inference>>,
    /// The premises that have blanks in them, and as `None` those that are nothing else.
    pub blanks: Vec<Option<Outlined>>,
    pub leniency: Leniency,
}

/// A judgment of which some parts may be blank.
#[derive(Clone)]
pub struct Outlined {
    pub judgment: JudgmentId,
    pub inputs: Vec<Option<Term>>,
    pub outputs: Vec<Option<Term>>,
}

/// What is forgiven. The later forgive what the earlier do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Leniency {
    Nothing,
    MissingPremises,
    SparePremises,
}

/// How near a rule comes to an inference. The later are the nearer.
pub enum Fit {
    /// It is for another conclusion.
    None,
    Failed(Box<Application>),
    /// It needs a premise that is not written, or not so often.
    Short(Rc<Inference>),
    /// It has no use for the premise with this index. The blanks are counted after the others.
    Spare(usize),
    OtherOutputs(Rc<Inference>),
    /// It would give the inference, if the condition with this index were not written.
    OtherCondition(usize),
    /// What goes in a blank could not be worked out.
    Open,
    /// With what goes in each blank premise, unless that is for a side condition.
    Exact(Rc<Inference>, Vec<Option<Rc<Inference>>>),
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
            Fit::Exact(..) => (8, 0),
        }
    }
}

impl Outlined {
    pub fn of(inference: &Inference) -> Outlined {
        let known = |terms: &[Term]| terms.iter().cloned().map(Some).collect();
        Outlined {
            judgment: inference.judgment,
            inputs: known(&inference.inputs),
            outputs: known(inference.outputs().unwrap_or_default()),
        }
    }

    pub fn known_inputs(&self) -> Option<Rc<[Term]>> {
        self.inputs.iter().cloned().collect()
    }

    /// The judgment, if it has no blank.
    pub fn whole(&self) -> Option<Rc<Inference>> {
        let outputs = Ending::Derived(self.outputs.iter().cloned().collect::<Option<_>>()?);
        Some(Rc::new(Inference::new(self.judgment, self.known_inputs()?, outputs, None, vec![])))
    }

    /// Whether a judgment has each part that this one has.
    pub fn admits(&self, inference: &Inference, calculus: &Calculus) -> bool {
        let own = self.inputs.iter().chain(&self.outputs);
        let mut pairs = own.zip(inference.inputs.iter().chain(inference.outputs().unwrap_or_default()));
        self.judgment == inference.judgment
            && pairs.all(|(own, its)| own.as_ref().is_none_or(|own| calculus.are_alike(own, its)))
    }
}

impl Written {
    fn may_lack_premises(&self) -> bool {
        !self.blanks.is_empty() || self.leniency >= Leniency::MissingPremises
    }
}

enum Premise {
    /// Those that are written with its inputs, or else the judgment that is missing.
    Written(Vec<Rc<Inference>>, Rc<Inference>),
    Searched(GoalId),
}

struct Verifier<'a> {
    calculus: &'a Calculus,
    written: &'a Written,
    inputs: Rc<[Term]>,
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
    pub fn rules_for(&self, judgment: JudgmentId, inputs: &[Term]) -> Vec<RuleId> {
        self.candidates(judgment, self.resolved_inputs(judgment, inputs).as_deref().unwrap_or(inputs)).to_vec()
    }

    /// `stray_condition` gives the first written condition that a use of the rule does not have.
    pub fn verify(
        &self,
        rule: RuleId,
        written: &Written,
        stray_condition: &dyn Fn(&Application) -> Option<usize>,
        budget: &Budget,
    ) -> Result<Fit, Halt> {
        let (conclusion, mut attempt) = (&written.conclusion, Attempt::new());
        let Some(inputs) = conclusion.known_inputs() else { return Ok(Fit::Open) };
        let resolved = self.resolved_inputs(conclusion.judgment, &inputs);
        if attempt.start(rule, resolved.as_deref().unwrap_or(&inputs), self).is_err() {
            return Ok(Fit::None);
        }
        let mut search = Search::new(self, budget, false);
        let in_blanks = written.blanks.iter().flatten().flat_map(|it| it.inputs.iter().chain(&it.outputs));
        let found = in_blanks.chain(&conclusion.outputs).flatten().cloned().collect();
        search.offer = Some(Offer { given: inputs.to_vec(), found, premises: written.premises.clone() });
        search.most_effort = EFFORT_FOR_BLANKS;
        let (asked, has_guessed, halt) = Default::default();
        let mut verifier = Verifier { calculus: self, written, inputs, search, asked, has_guessed, halt };
        let mut best = Fit::None;
        for _ in 0..MOST_RETRIES {
            let fit = match attempt.advance(self, &mut verifier) {
                Progress::Concluded(outputs) => verifier.fit(attempt.application(true), outputs, stray_condition),
                Progress::Retrying | Progress::Needs(_) => continue,
                Progress::TooLarge(what) => return Err(Halt::TooLarge(what)),
                Progress::Failed => return verifier.last_word(best, attempt.worst.take()),
            };
            best = std::cmp::max_by_key(fit, best, Fit::nearness);
            if matches!(best, Fit::Exact(..)) {
                return Ok(best);
            }
        }
        Err(TOO_MANY_WAYS)
    }
}

impl Verifier<'_> {
    fn fit(&self, used: Application, outputs: Terms, stray_condition: &dyn Fn(&Application) -> Option<usize>) -> Fit {
        let Verifier { calculus, written, .. } = *self;
        let mut spare: Vec<usize> = (0..written.premises.len()).collect();
        let mut fillings: Vec<Option<Rc<Inference>>> = vec![None; written.blanks.len()];
        for (_, premise) in &used.premises {
            if let Some(place) = spare.iter().position(|&at| calculus.is_same_judgment(&written.premises[at], premise))
            {
                spare.remove(place);
                continue;
            }
            let empty = || (0..fillings.len()).filter(|&at| fillings[at].is_none());
            let outlined =
                empty().find(|&at| written.blanks[at].as_ref().is_some_and(|it| it.admits(premise, calculus)));
            match outlined.or_else(|| empty().find(|&at| written.blanks[at].is_none())) {
                Some(at) => fillings[at] = Some(premise.clone()),
                None if calculus.is_optional(premise.judgment) || written.leniency >= Leniency::MissingPremises => {}
                None => return Fit::Short(premise.clone()),
            }
        }
        let unused = (0..fillings.len()).filter(|&at| fillings[at].is_none() && written.blanks[at].is_some());
        spare.extend(unused.map(|at| written.premises.len() + at));
        let stray = stray_condition(&used);
        let derived = Ending::Derived(outputs);
        let inference =
            Rc::new(Inference::new(written.conclusion.judgment, self.inputs.clone(), derived, Some(used), vec![]));
        match spare.first() {
            Some(&first) if written.leniency < Leniency::SparePremises => Fit::Spare(first),
            _ if !written.conclusion.admits(&inference, calculus) => Fit::OtherOutputs(inference),
            _ => stray.map_or(Fit::Exact(inference, fillings), Fit::OtherCondition),
        }
    }

    /// What is left to say when the rule has no more ways to be used.
    fn last_word(self, best: Fit, worst: Option<Box<Application>>) -> Result<Fit, Halt> {
        let is_unsure = self.has_guessed || self.search.doubt.is_some() || self.halt.is_some();
        match self.halt {
            _ if is_unsure && self.written.may_lack_premises() => Ok(Fit::Open),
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
        self.asked.push(
            if found.is_empty() && (self.written.may_lack_premises() || self.calculus.is_optional(judgment)) {
                Premise::Searched(self.search.ask(judgment, inputs))
            } else {
                Premise::Written(found, Rc::new(Inference::new(judgment, inputs, Ending::Unfinished, None, vec![])))
            },
        );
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

    fn fresh(&mut self, sort: SortId, taken: Option<Map>) -> Term {
        self.search.fresh(sort, taken)
    }

    fn written_terms(&mut self, sort: SortId, offered: Offered) -> Option<Vec<Term>> {
        self.has_guessed |= offered == Offered::Any;
        Some(self.search.offer.as_ref()?.terms(sort, offered))
    }

    fn note_guess(&mut self, _: RuleId, _: Slot) {
        self.has_guessed = true;
    }

    fn explains(&self) -> bool {
        true
    }
}
