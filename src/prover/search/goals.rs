//! The search itself. Each judgment that is asked for is a goal, which keeps its derivations for whoever asks again.
//!
//! A goal finds one more derivation only when that is wanted. The goals that are waiting for each other stand on a stack of
//! the search's own, so a derivation may be of any depth.

use super::attempt::{Attempt, GoalId, Goals, Offered, Progress, Reply};
use super::calculus::Calculus;
use super::inference::{Application, Cause, Ending, Failure, Inference};
use super::offer::Offer;
use super::plan::{Origin, RuleId};
use crate::forms::sorted::SortId;
use crate::prover::places::Places;
use crate::prover::term::{Map, Shape, Term, Terms};
use crate::rules::definition::{JudgmentId, Slot, SortKind, lowered};
use crate::timeline::{Budget, Halt, Limit, Meter};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// There is room for so many at first.
const USUAL_GOALS: usize = 7;
const MOST_GOALS: usize = 2_000_000;
/// Effort is counted in the time that it takes to make a node of a term. A goal takes some.
const EFFORT_A_GOAL: u64 = 6;
pub const MOST_EFFORT: u64 = 60_000_000;
const MOST_PARTS: u32 = 100_000;
const HUGE_TYPE: &str = "a type has grown past the limit of 100,000 parts";
/// The effort between two looks at the budget.
const EFFORT_A_CHECK: u64 = 20_000;

pub struct Search<'a> {
    calculus: &'a Calculus,
    budget: &'a Budget,
    /// Whether it keeps the values of metavariables, and why rules fail.
    pub explains: bool,
    goals: Vec<Goal>,
    /// Equal expressions in two places of a program are two goals, so the key has the address of such an input.
    known: FxHashMap<(JudgmentId, usize, Rc<[Term]>), GoalId>,
    stack: Vec<GoalId>,
    /// The goals that lost a branch because one below them needed itself.
    doubtful: FxHashSet<GoalId>,
    /// Why a derivation may have been missed.
    pub doubt: Option<Doubt>,
    /// Those that are taken, once one has been wanted, and the next number to try.
    names: Option<(FxHashSet<Term>, u64)>,
    /// The calculus's count of work when the search began.
    start: u64,
    pub most_effort: u64,
    next_check: u64,
    meter: Option<Meter>,
    /// One that is over, and can be started again.
    spare: Option<Box<Attempt>>,
    /// The `blame` that the first goal is tried by, in place of its judgment's rules.
    only_rule: Option<RuleId>,
    /// In checking, what a person has written.
    pub offer: Option<Offer>,
}

#[derive(Clone)]
pub enum Doubt {
    Guess(RuleId, Slot),
    /// This judgment needs itself.
    Cycle(JudgmentId, Rc<[Term]>),
}

struct Goal {
    judgment: JudgmentId,
    inputs: Rc<[Term]>,
    derivations: smallvec::SmallVec<[Rc<Inference>; 1]>,
    /// How many of its rules have been started.
    started: usize,
    attempt: Option<Box<Attempt>>,
    failed: Vec<Application>,
    state: State,
}

enum State {
    Resting,
    OnStack,
    /// With the reasons, if it has no derivation and the search explains.
    Exhausted(Option<Rc<Inference>>),
}

impl<'a> Search<'a> {
    pub fn new(calculus: &'a Calculus, budget: &'a Budget, explains: bool) -> Search<'a> {
        let (goals, stack) = (Vec::with_capacity(USUAL_GOALS), Vec::with_capacity(USUAL_GOALS));
        let known = FxHashMap::with_capacity_and_hasher(USUAL_GOALS, Default::default());
        let (doubt, names, meter, spare, only_rule, doubtful, offer) = Default::default();
        let (start, most_effort, next_check) = (calculus.work_done(), MOST_EFFORT, EFFORT_A_CHECK);
        Search {
            calculus,
            budget,
            explains,
            goals,
            known,
            stack,
            doubt,
            names,
            start,
            most_effort,
            next_check,
            meter,
            spare,
            only_rule,
            doubtful,
            offer,
        }
    }

    pub fn effort(&self) -> u64 {
        self.calculus.work_done() - self.start
    }

    /// A judgment's derivation with some index. Each has other outputs than those before it.
    pub fn derivation(&mut self, goal: GoalId, index: usize) -> Result<Option<Rc<Inference>>, Halt> {
        loop {
            match self.reply(goal, index) {
                Reply::Found(derivation) => return Ok(Some(derivation)),
                Reply::NoMore(_) | Reply::Itself => return Ok(None),
                Reply::NotYet => self.push(goal),
            }
            while let Some(&top) = self.stack.last() {
                self.check_limits()?;
                self.work_on(top)?;
            }
        }
    }

    pub fn ask(&mut self, judgment: JudgmentId, inputs: Rc<[Term]>) -> GoalId {
        self.goal(judgment, inputs)
    }

    /// The values of a `blame`'s metavariables, if its conditions hold of some inputs. The search must be a new one.
    pub fn blames(mut self, rule: RuleId, inputs: &Rc<[Term]>) -> Option<Box<[Option<Term>]>> {
        let goal = self.goal(self.calculus.rule(rule).judgment, inputs.clone());
        self.known.clear();
        self.only_rule = Some(rule);
        Some(self.derivation(goal, 0).ok()??.used.as_ref()?.slots.clone())
    }

    /// A goal that has been found to have no derivation.
    pub fn underived(&self, goal: GoalId) -> Rc<Inference> {
        let Goal { judgment, inputs, .. } = &self.goals[goal];
        Rc::new(Inference::new(*judgment, inputs.clone(), Ending::Underived(0), None, vec![]))
    }

    /// Why a goal has no derivation or, if the search was stopped, how far it had got.
    pub fn reasons(&self, goal: GoalId) -> Rc<Inference> {
        if let State::Exhausted(Some(reasons)) = &self.goals[goal].state {
            return reasons.clone();
        }
        let unfinished = |above: Option<Rc<Inference>>, &goal: &GoalId| {
            let Goal { judgment, inputs, attempt, .. } = &self.goals[goal];
            let mut used = attempt.as_ref().map(|attempt| attempt.application(false));
            let above = above.filter(|it| self.calculus.judgment(it.judgment).is_derived());
            used.iter_mut().zip(above).for_each(|(used, above)| used.premises.push((Origin::Outputs, above)));
            Some(Rc::new(Inference::new(*judgment, inputs.clone(), Ending::Unfinished, used, vec![])))
        };
        let above = self.stack.iter().skip(1).rev().fold(None, unfinished);
        unfinished(above, &goal).unwrap_or_else(|| unreachable!("each goal gives an inference"))
    }

    /// Whether a configuration is one that `final` describes.
    pub fn is_final(calculus: &Calculus, budget: &Budget, configuration: &Rc<[Term]>) -> Result<bool, Halt> {
        let Some(last) = calculus.last else { return Ok(false) };
        let mut search = Search::new(calculus, budget, false);
        let goal = search.goal(last, configuration.clone());
        Ok(search.derivation(goal, 0)?.is_some())
    }

    fn check_limits(&mut self) -> Result<(), Halt> {
        if self.effort() < self.next_check.min(self.most_effort) {
            return Ok(());
        }
        self.next_check = self.effort() + EFFORT_A_CHECK;
        if self.goals.len() > MOST_GOALS {
            return Err(Halt::TooLarge(
                "the search for a derivation has met the limit of 2,000,000 judgments; it may never end",
            ));
        }
        if self.effort() >= self.most_effort {
            return Err(Halt::TooLarge(
                "the search for a derivation has met the limit of 60,000,000 tries; it may never end",
            ));
        }
        let (meter, steps) = (self.meter.get_or_insert_with(|| self.budget.meter()), self.budget.limits().steps);
        match meter.reached(0, 0) {
            _ if self.goals.len() as u64 > steps => Err(Halt::Limit(Limit::Steps(steps))),
            Some(limit @ Limit::Memory(_)) => Err(Halt::Limit(limit)),
            _ => Ok(()),
        }
    }

    fn push(&mut self, goal: GoalId) {
        self.goals[goal].state = State::OnStack;
        self.stack.push(goal);
    }

    /// Takes the goal on top of the stack a little further.
    fn work_on(&mut self, id: GoalId) -> Result<(), Halt> {
        let calculus = self.calculus;
        calculus.charge(1);
        let Some(mut attempt) = self.goals[id].attempt.take().or_else(|| self.next_attempt(id)) else {
            let reasons = self.explain(id)?;
            self.leave(id, State::Exhausted(reasons));
            return Ok(());
        };
        match attempt.advance(calculus, self) {
            Progress::Retrying => {}
            Progress::Needs(premise) => self.push(premise),
            Progress::TooLarge(what) => return Err(Halt::TooLarge(what)),
            Progress::Failed => {
                let worst = attempt.worst.take().filter(|it| it.has_matched() || calculus.is_particular(it.rule));
                self.goals[id].failed.extend(worst.map(|it| *it));
                self.spare = Some(attempt);
                return Ok(());
            }
            Progress::Concluded(outputs) if self.has_huge_type(&outputs) => return Err(Halt::TooLarge(HUGE_TYPE)),
            Progress::Concluded(outputs) => {
                self.conclude(id, &attempt, outputs);
                if !attempt.has_choices() {
                    self.spare = Some(attempt);
                    return Ok(());
                }
            }
        }
        self.goals[id].attempt = Some(attempt);
        Ok(())
    }

    /// A type that uses an earlier one twice doubles at each step.
    fn has_huge_type(&self, outputs: &[Term]) -> bool {
        let is_huge = |places: &Places| outputs.iter().any(|it| it.size() > MOST_PARTS && places.span(it).is_none());
        self.calculus.places.as_ref().is_some_and(is_huge)
    }

    fn leave(&mut self, id: GoalId, state: State) {
        self.goals[id].state = state;
        self.stack.pop();
    }

    /// The next rule whose conclusion matches.
    fn next_attempt(&mut self, id: GoalId) -> Option<Box<Attempt>> {
        let (calculus, goal) = (self.calculus, &mut self.goals[id]);
        let resolved = calculus.resolved_inputs(goal.judgment, &goal.inputs);
        let inputs = resolved.as_deref().unwrap_or(&goal.inputs);
        let rules = match &self.only_rule {
            Some(rule) if id == 0 => std::slice::from_ref(rule),
            _ => calculus.candidates(goal.judgment, inputs),
        };
        for &rule in rules.iter().skip(goal.started) {
            goal.started += 1;
            match self.spare.get_or_insert_with(|| Box::new(Attempt::new())).start(rule, inputs, calculus) {
                Ok(()) => return self.spare.take(),
                Err(obstacle) if self.explains && calculus.is_particular(rule) => {
                    let failure = Some(Box::new(Failure { origin: Origin::Inputs, cause: Cause::Obstacle(obstacle) }));
                    goal.failed.push(Application {
                        rule,
                        premises: Default::default(),
                        slots: Box::default(),
                        failure,
                    });
                }
                Err(_) => {}
            }
        }
        None
    }

    fn conclude(&mut self, id: GoalId, attempt: &Attempt, outputs: Terms) {
        let goal = &mut self.goals[id];
        let judgment = self.calculus.judgment(goal.judgment);
        self.calculus.charge(goal.derivations.len() as u64 / 8);
        if goal.derivations.iter().any(|known| known.outputs() == Some(&outputs)) {
            return;
        }
        // A test has nothing more to find. Of equations and of ordered rules, only the first that applies counts.
        let mut is_last = outputs.is_empty() || !judgment.is_derived() || judgment.is_ordered;
        // In checking, that first rule may still make its new names in any way that the person has.
        if is_last && !outputs.is_empty() && self.offer.is_some() && self.calculus.chooses[goal.judgment] {
            (is_last, goal.started) = (false, usize::MAX);
        }
        let mut failed = std::mem::take(&mut goal.failed);
        failed.retain(Application::has_matched);
        failed.shrink_to_fit();
        let used = Some(attempt.application(self.explains));
        goal.derivations.push(Rc::new(Inference::new(
            goal.judgment,
            goal.inputs.clone(),
            Ending::Derived(outputs),
            used,
            failed,
        )));
        self.leave(id, if is_last { State::Exhausted(None) } else { State::Resting });
    }

    fn explain(&mut self, id: GoalId) -> Result<Option<Rc<Inference>>, Halt> {
        let goal = &mut self.goals[id];
        let mut failed = std::mem::take(&mut goal.failed);
        if !self.explains || !goal.derivations.is_empty() {
            return Ok(None);
        }
        let worst = (0..failed.len()).rev().max_by_key(|&at| failed[at].weight());
        let used = worst.map(|at| failed.remove(at));
        let is_value =
            Some(goal.judgment) == self.calculus.step && Search::is_final(self.calculus, self.budget, &goal.inputs)?;
        let is_shown = self.calculus.judgment(goal.judgment).is_derived() && !is_value;
        let depth = used.as_ref().map_or(0, |used| if is_shown { used.weight().0 + 1 } else { 0 });
        Ok(Some(Rc::new(Inference::new(goal.judgment, goal.inputs.clone(), Ending::Underived(depth), used, failed))))
    }
}

impl Goals for Search<'_> {
    fn goal(&mut self, judgment: JudgmentId, inputs: Rc<[Term]>) -> GoalId {
        let new = self.goals.len();
        let place = self.calculus.placed_input(judgment, &inputs).map_or(0, Term::address);
        let known = self.known.entry((judgment, place, inputs.clone())).or_insert(new);
        let is_reusable = !self.calculus.makes_names[judgment] && !self.doubtful.contains(known);
        if *known < new && (is_reusable || matches!(self.goals[*known].state, State::OnStack)) {
            return *known;
        }
        *known = new;
        self.calculus.charge(EFFORT_A_GOAL);
        let (derivations, started, attempt, failed) = Default::default();
        self.goals.push(Goal { judgment, inputs, derivations, started, attempt, failed, state: State::Resting });
        new
    }

    fn reply(&mut self, id: GoalId, index: usize) -> Reply {
        let goal = &self.goals[id];
        match (goal.derivations.get(index), &goal.state) {
            (Some(derivation), _) => Reply::Found(derivation.clone()),
            (None, State::Resting) => Reply::NotYet,
            (None, State::Exhausted(reasons)) => Reply::NoMore(reasons.clone()),
            (None, State::OnStack) => {
                // A step that needs itself, as under the empty context, gives nothing that it would not give anyway.
                // Nor does a test of a typing, such as `τ <: τ′`. What failed only for that is tried afresh when asked again.
                let is_test =
                    self.calculus.places.is_some() && !self.calculus.judgment(goal.judgment).is_output.contains(&true);
                if is_test {
                    self.doubtful.extend(self.stack.iter().rev().take_while(|&&above| above != id));
                } else if Some(goal.judgment) != self.calculus.step {
                    self.doubt.get_or_insert_with(|| Doubt::Cycle(goal.judgment, goal.inputs.clone()));
                }
                Reply::Itself
            }
        }
    }

    fn fresh(&mut self, sort: SortId, taken: Option<Map>) -> Term {
        let (calculus, grammar) = (self.calculus, self.calculus.grammar());
        let numbered = |number: u64| match grammar.sorts[sort].kind {
            SortKind::Location => calculus.leaf(sort, Shape::Location(sort, Some(number))),
            _ => calculus.name(sort, &format!("{}{}", grammar.sort_name(sort), lowered(&(number + 1).to_string()))),
        };
        if let Some(map) = taken {
            calculus.charge(map.len() as u64);
            return (0..=map.len() as u64)
                .map(numbered)
                .find(|new| map.get(new).is_none())
                .unwrap_or_else(|| numbered(0));
        }
        let inputs = self
            .goals
            .iter()
            .take(1)
            .flat_map(|first| first.inputs.iter())
            .chain(self.offer.iter().flat_map(|it| &it.given));
        let given = || inputs.flat_map(|input| input.nodes(|it| it.names != 0 || it.has_locations));
        let (taken, next) = self.names.get_or_insert_with(|| (given().collect(), 0));
        while taken.contains(&numbered(*next)) {
            *next += 1;
        }
        *next += 1;
        numbered(*next - 1)
    }

    fn written_terms(&mut self, sort: SortId, offered: Offered) -> Option<Vec<Term>> {
        let offer = self.offer.as_ref()?;
        (offered != Offered::Any).then(|| offer.terms(sort, offered))
    }

    fn note_guess(&mut self, rule: RuleId, slot: Slot) {
        if !matches!(self.doubt, Some(Doubt::Guess(..))) {
            self.doubt = Some(Doubt::Guess(rule, slot));
        }
    }

    fn explains(&self) -> bool {
        self.explains
    }
}
