//! One rule, while it is being tried: its instructions are followed, and a failure goes back to the latest choice.

use super::calculus::Calculus;
use super::evaluate::{Found, Obstacle, count, value};
use super::inference::{Application, Cause, Failure, Inference, Premises};
use super::plan::{Action, Length, Loop, Origin, Pattern, RuleId};
use crate::forms::sorted::SortId;
use crate::prover::term::{Map, Splits, Term, Terms};
use crate::rules::definition::{JudgmentId, Slot, SortKind, Variable};
use smallvec::{SmallVec, smallvec};
use std::ops::RangeInclusive;
use std::rc::Rc;

pub type GoalId = usize;

/// What an attempt needs of the search that it is in.
pub trait Goals {
    fn goal(&mut self, judgment: JudgmentId, inputs: Rc<[Term]>) -> GoalId;
    fn reply(&mut self, goal: GoalId, index: usize) -> Reply;
    fn fresh(&mut self, sort: SortId, taken: Option<Map>) -> Term;
    /// In checking, the terms of a sort that a person has written, for a rule that may choose one.
    fn written_terms(&mut self, sort: SortId, offered: Offered) -> Option<Vec<Term>>;
    fn note_guess(&mut self, rule: RuleId, slot: Slot);
    fn explains(&self) -> bool;
}

/// Which of the written terms a rule may choose from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Offered {
    /// Those that the judgment was not given.
    New,
    /// Those, and then the others.
    NewFirst,
    Any,
}

/// What is known of a goal's derivation with some index.
pub enum Reply {
    Found(Rc<Inference>),
    /// With the reasons, if it has no derivation at all and they were kept.
    NoMore(Option<Rc<Inference>>),
    /// The goal is waiting for the one that asks.
    Itself,
    NotYet,
}

/// Where an attempt has got to.
pub enum Progress {
    Concluded(Terms),
    Needs(GoalId),
    Failed,
    /// It has gone back to a choice, and can go on.
    Retrying,
    TooLarge(&'static str),
}

pub struct Attempt {
    pub rule: RuleId,
    pub slots: Vec<Option<Term>>,
    premises: Premises,
    /// The next instruction. There is none while the latest choice is to be made, or made again.
    next: Option<usize>,
    choices: SmallVec<[Choice; 1]>,
    /// The failure that has most to say, so far.
    pub worst: Option<Box<Application>>,
}

struct Choice {
    instruction: usize,
    premises: usize,
    slots: Option<Box<[Option<Term>]>>,
    rest: Alternatives,
}

enum Alternatives {
    /// A goal's derivations from this one on.
    Derivations(GoalId, usize),
    Splits(Box<Splits>),
    Numbers(RangeInclusive<usize>),
    Terms(std::vec::IntoIter<Term>),
}

impl Attempt {
    pub fn new() -> Attempt {
        Attempt { rule: 0, slots: vec![], premises: smallvec![], next: None, choices: smallvec![], worst: None }
    }

    /// Starts afresh on a rule, by matching its conclusion. One attempt serves many rules, to save allocations.
    pub fn start(&mut self, rule: RuleId, inputs: &[Term], calculus: &Calculus) -> Found<()> {
        let plan = &calculus.plans[rule];
        (self.rule, self.next, self.worst) = (rule, Some(0), None);
        self.premises.clear();
        self.choices.clear();
        self.slots.clear();
        self.slots.resize(plan.slots, None);
        calculus.match_all(&plan.inputs, inputs, &mut self.slots)
    }

    /// Whether it could conclude again.
    pub fn has_choices(&self) -> bool {
        !self.choices.is_empty()
    }

    /// The rule, as far as it has got.
    pub fn application(&self, with_slots: bool) -> Application {
        let slots = if with_slots { self.slots.as_slice().into() } else { Box::default() };
        Application { rule: self.rule, premises: self.premises.clone(), slots, failure: None }
    }

    pub fn advance(&mut self, calculus: &Calculus, goals: &mut impl Goals) -> Progress {
        let plan = &calculus.plans[self.rule];
        if self.next.is_none()
            && let Some(progress) = self.choose(calculus, goals)
        {
            return progress;
        }
        while let Some(at) = self.next.take() {
            let Some(instruction) = plan.instructions.get(at) else {
                return Progress::Concluded(plan.outputs.iter().filter_map(|&slot| self.slots[slot].clone()).collect());
            };
            match self.follow(at, &instruction.action, calculus, goals) {
                Ok(next) => self.next = next,
                Err(Obstacle::TooLarge(what)) => return Progress::TooLarge(what),
                Err(obstacle) => self.fail(instruction.origin, Cause::Obstacle(obstacle), goals),
            }
        }
        Progress::Retrying
    }

    fn fail(&mut self, origin: Origin, cause: Cause, goals: &mut impl Goals) {
        if let Cause::Obstacle(Obstacle::Guess(slot)) = cause {
            goals.note_guess(self.rule, slot);
        }
        if goals.explains() {
            let failed = Application { failure: Some(Box::new(Failure { origin, cause })), ..self.application(true) };
            // Of two splits of a term, the later lies deeper in it.
            if self.worst.as_ref().is_none_or(|worst| worst.weight() <= failed.weight()) {
                self.worst = Some(Box::new(failed));
            }
        }
    }

    /// Takes the next alternative of the latest choice. Returns what keeps it from that, if anything does.
    fn choose(&mut self, calculus: &Calculus, goals: &mut impl Goals) -> Option<Progress> {
        let Some(choice) = self.choices.last_mut() else { return Some(Progress::Failed) };
        let (at, instruction) = (choice.instruction, &calculus.plans[self.rule].instructions[choice.instruction]);
        self.premises.truncate(choice.premises);
        choice.slots.iter().for_each(|slots| self.slots.clone_from_slice(slots));
        let mut cause = None;
        match (&mut choice.rest, &instruction.action) {
            (Alternatives::Derivations(goal, index), Action::Derive { outputs, .. }) => {
                match goals.reply(*goal, *index) {
                    Reply::NotYet => return Some(Progress::Needs(*goal)),
                    Reply::Found(premise) => {
                        *index += 1;
                        let is_derived = calculus.judgment(premise.judgment).is_derived();
                        self.premises.extend(is_derived.then(|| (instruction.origin, premise.clone())));
                        if calculus.match_all(outputs, premise.outputs().unwrap_or_default(), &mut self.slots).is_err()
                        {
                            self.fail(instruction.origin, Cause::Premise(premise), goals);
                            return Some(Progress::Retrying);
                        }
                        self.next = Some(at + 1);
                    }
                    Reply::NoMore(reasons) => cause = reasons.map(Cause::Premise),
                    Reply::Itself => cause = (*index == 0).then_some(Cause::Itself),
                }
            }
            (Alternatives::Splits(splits), &Action::Split { context, filler, .. }) => {
                if let Some((outer, inner)) = splits.next(calculus) {
                    (self.slots[context], self.slots[filler], self.next) = (Some(outer), Some(inner), Some(at + 1));
                }
            }
            (Alternatives::Numbers(numbers), &Action::Count { slot, .. }) => {
                if let Some(number) = numbers.next() {
                    (self.slots[slot], self.next) = (Some(calculus.integer(number as i64)), Some(at + 1));
                }
            }
            (Alternatives::Terms(terms), &(Action::Fresh { slot, .. } | Action::Guess(slot))) => {
                if let Some(term) = terms.next() {
                    (self.slots[slot], self.next) = (Some(term), Some(at + 1));
                }
            }
            _ => unreachable!("a choice has the alternatives of its instruction"),
        }
        if self.next.is_some() {
            return None;
        }
        self.choices.pop();
        cause.into_iter().for_each(|cause| self.fail(instruction.origin, cause, goals));
        Some(Progress::Retrying)
    }

    /// Returns the next instruction, or none if this one has opened a choice.
    fn follow(
        &mut self,
        at: usize,
        action: &Action,
        calculus: &Calculus,
        goals: &mut impl Goals,
    ) -> Found<Option<usize>> {
        let slots = &mut self.slots[..];
        let rest = match action {
            Action::Derive { judgment, inputs, .. } => {
                Alternatives::Derivations(goals.goal(*judgment, calculus.evaluate_all(inputs, slots)?[..].into()), 0)
            }
            Action::Split { whole, sort, .. } => {
                Alternatives::Splits(Box::new(Splits::new(calculus.evaluate(whole, slots)?, *sort)))
            }
            Action::Count { least, list, .. } => Alternatives::Numbers(*least..=value(slots, *list)?.parts().len()),
            &Action::Fresh { slot, sort, ref map, is_tested } => {
                let earlier = made_in_earlier_laps(slot, &calculus.rule(self.rule).variables, slots);
                let mut taken =
                    map.as_ref().map(|map| calculus.evaluate(map, slots)).transpose()?.and_then(|it| it.map().cloned());
                if let Some(taken) = &mut taken {
                    earlier.iter().for_each(|it| taken.insert(it.clone(), it.clone()));
                }
                let new = goals.fresh(sort, taken);
                let is_name = matches!(calculus.grammar().sorts[sort].kind, SortKind::Name);
                let wanted = if is_tested && is_name { Offered::NewFirst } else { Offered::New };
                let Some(mut terms) = goals.written_terms(sort, wanted) else {
                    slots[slot] = Some(new);
                    return Ok(Some(at + 1));
                };
                terms.retain(|term| !earlier.contains(term));
                terms.push(new);
                Alternatives::Terms(terms.into_iter())
            }
            &Action::Guess(slot) => {
                let sort = calculus.rule(self.rule).variables.get(slot).and_then(Variable::sort_to_guess);
                let terms = sort.and_then(|sort| goals.written_terms(sort, Offered::Any));
                Alternatives::Terms(terms.ok_or(Obstacle::Guess(slot))?.into_iter())
            }
            Action::NextLap(own) => {
                return Ok(Some(if next_lap(own, calculus, slots)? { at + 1 } else { at + own.lap + 2 }));
            }
            Action::EndLap(own) => {
                for &(list, item) in &own.made {
                    slots[list] =
                        Some(calculus.list(smallvec![value(slots, item)?.clone(), value(slots, list)?.clone()]));
                }
                own.chains.iter().for_each(|&(chain, item)| slots[chain.latest] = slots[item].clone());
                return Ok(Some(at - own.lap - 1));
            }
            action => return do_plainly(action, calculus, slots).map(|()| Some(at + 1)),
        };
        let slots = calculus.plans[self.rule].has_loops.then(|| self.slots[..].into());
        self.choices.push(Choice { instruction: at, premises: self.premises.len(), slots, rest });
        Ok(None)
    }
}

/// An action that neither chooses nor jumps.
fn do_plainly(action: &Action, calculus: &Calculus, slots: &mut [Option<Term>]) -> Found<()> {
    match action {
        Action::Match(expr, pattern) => calculus.matches(pattern, &calculus.evaluate(expr, slots)?, slots)?,
        Action::Test(test, parts) => calculus.test(*test, parts, slots)?,
        Action::Slice { list, pieces } => slice(&value(slots, *list)?.clone(), pieces, calculus, slots)?,
        Action::StartLoop(own) => {
            slots[own.counter] = Some(calculus.integer(0));
            own.made.iter().for_each(|&(list, _)| slots[list] = Some(calculus.list(Terms::new())));
            own.shared.iter().for_each(|&slot| slots[slot] = None);
            own.chains.iter().for_each(|(chain, _)| slots[chain.latest] = slots[chain.start].clone());
        }
        _ => unreachable!("the others choose or jump"),
    }
    Ok(())
}

/// Returns whether there is a lap. Until the last, a sequence that is being made is its newest item and the rest.
fn next_lap(own: &Loop, calculus: &Calculus, slots: &mut [Option<Term>]) -> Found<bool> {
    let done = count(slots, own.counter)?;
    if done < count(slots, own.length)? {
        for &(list, item) in &own.given {
            slots[item] = value(slots, list)?.parts().get(done).cloned();
        }
        slots[own.counter] = Some(calculus.integer(done as i64 + 1));
        return Ok(true);
    }
    for &(list, _) in &own.made {
        let mut items = linked_items(value(slots, list)?);
        items.reverse();
        slots[list] = Some(calculus.list(items));
    }
    Ok(false)
}

/// The items of a sequence that a loop is making, the newest first.
fn linked_items(newest: &Term) -> Terms {
    let links = std::iter::successors(Some(newest), |link| link.parts().get(1));
    links.filter_map(|link| link.parts().first().cloned()).collect()
}

/// The new names or locations of one range must differ from each other.
fn made_in_earlier_laps(item: Slot, variables: &[Variable], slots: &[Option<Term>]) -> Terms {
    let list = variables.iter().position(|it| it.sequence.is_some_and(|sequence| sequence.item == item));
    list.and_then(|list| slots[list].as_ref()).map(linked_items).unwrap_or_default()
}

fn slice(list: &Term, pieces: &[(Length, Pattern)], calculus: &Calculus, slots: &mut [Option<Term>]) -> Found<()> {
    let mismatch = || Obstacle::Mismatch(list.clone(), None);
    let known = |length: Length, slots: &[Option<Term>]| match length {
        Length::Item => Ok(1),
        Length::Known(slot) => count(slots, slot),
        Length::Rest(_) => Ok(0),
    };
    let taken = pieces.iter().map(|piece| known(piece.0, slots)).sum::<Found<usize>>()?;
    let (mut items, left) = (list.parts(), list.parts().len().checked_sub(taken).ok_or_else(mismatch)?);
    if left > 0 && !pieces.iter().any(|piece| matches!(piece.0, Length::Rest(_))) {
        return Err(mismatch());
    }
    for &(length, ref pattern) in pieces {
        let (own, rest) = items.split_at(if let Length::Rest(_) = length { left } else { known(length, slots)? });
        if let Length::Rest(slot) = length {
            slots[slot] = Some(calculus.integer(left as i64));
        }
        let piece = match length {
            Length::Item => own[0].clone(),
            _ if own.len() == list.parts().len() => list.clone(),
            _ => calculus.list(own.iter().cloned().collect()),
        };
        calculus.matches(pattern, &piece, slots)?;
        items = rest;
    }
    Ok(())
}
