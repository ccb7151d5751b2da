//! Judges each step of a sequence, from the configuration that is written before it.

use super::marking::{Fault, Marking, Slip};
use super::reader::{Reader, is_called};
use crate::prover::ask::{Stop, Wanted};
use crate::prover::explore::Exploration;
use crate::prover::query::{Configuration, Query};
use crate::prover::search::Inference;
use crate::prover::term::Term;
use crate::rules::work::Step;
use crate::syntax::{Diagnostic, Span};
use crate::timeline::Halt;

/// The configurations that are looked through for the end of a `→*`, and for a step that is several at once.
const MOST_SKIPPED: usize = 100_000;
const MOST_AT_ONCE: usize = 200;
const TOO_FAR: Halt = Halt::TooLarge("this was not reached within the limit of 100,000 configurations");

/// The way from one configuration that is written to the next, over any blanks.
struct Stretch<'a> {
    reader: &'a Reader<'a>,
    from: &'a Configuration,
    to: &'a Configuration,
}

pub fn mark(steps: &[Step], reader: &Reader, questions: &[Query]) -> Result<Marking, Diagnostic> {
    let mut marking = Marking { noun: "step", ..Marking::default() };
    let mut last: Option<(usize, Configuration)> = None;
    for (index, step) in steps.iter().enumerate() {
        if reader.has_blank(step.text) {
            marking.blanks.push(step.text);
            continue;
        }
        let (to, place) = (reader.configuration(step.text)?, step.text);
        let slip = match &last {
            None if index == 0 => Ok(other_question(&to, questions, reader)),
            None => Ok(None),
            Some((before, from)) => Stretch { reader, from, to: &to }.slip(&steps[before + 1..=index]),
        };
        marking.judged += usize::from(last.is_some());
        match slip {
            Ok(slip) => marking.faults.extend(slip.map(|slip| Fault { place, slip })),
            Err(stop) => marking.untold = marking.untold.or(Some((place, stop))),
        }
        last = Some((index, to));
    }
    // A question may set the configuration to stop at.
    let is_end = |last: &[Term], it: &Query| matches!(it, Query::Steps(_, Some(end)) if reader.calculus.are_all_alike(end, last));
    if let Some((index, last)) = last.filter(|(_, last)| !questions.iter().any(|it| is_end(last, it))) {
        let has_step = !reader.prover.steps(&last, Wanted::UpTo(1), false).found.is_empty();
        marking.goes_on = (has_step && index + 1 == steps.len()).then_some(steps[index].text);
    }
    Ok(marking)
}

fn other_question(first: &[Term], questions: &[Query], reader: &Reader) -> Option<Slip> {
    let set = questions.iter().find_map(|it| if let Query::Steps(from, _) = it { Some(&from[..]) } else { None });
    let is_it = questions.is_empty() || set.is_some_and(|set| reader.calculus.are_all_alike(set, first));
    (!is_it).then(|| Slip::OtherQuestion(set.unwrap_or_default().to_vec(), first.to_vec()))
}

impl Stretch<'_> {
    fn slip(&self, steps: &[Step]) -> Result<Option<Slip>, Stop> {
        let rules = &self.reader.calculus.definition.rules;
        let is_unknown = |name: &&Span| !rules.iter().any(|rule| is_called(rule, self.reader.source.slice(**name)));
        match (steps.iter().flat_map(|step| &step.rules).find(is_unknown), steps) {
            (Some(name), _) => Ok(Some(Slip::UnknownRule(*name))),
            (None, [only]) if !only.skips => self.of_one_step(&only.rules),
            (None, _) => self.of_several(steps),
        }
    }

    fn of_several(&self, steps: &[Step]) -> Result<Option<Slip>, Stop> {
        let explored = Exploration::new(self.reader.prover, self.from, Some(self.to), MOST_SKIPPED);
        let Some(path) = explored.found.map(|found| explored.path(found)) else {
            let stop = explored.stop.or(explored.is_full.then_some(Stop::Halt(TOO_FAR)));
            return stop.map_or(Ok(Some(Slip::Unreachable)), Err);
        };
        // Where there is a choice, a longer way than the shortest may have just the right length.
        let is_too_near = path.len() < steps.len() && path.iter().all(Option::is_none);
        let is_off = !steps.iter().any(|step| step.skips) && (path.len() > steps.len() || is_too_near);
        Ok(is_off.then_some(Slip::Distance(path.len(), steps.len())))
    }

    fn of_one_step(&self, names: &[Span]) -> Result<Option<Slip>, Stop> {
        let Reader { prover, calculus, source, .. } = *self.reader;
        let leads_there = |step: &Inference| calculus.are_all_alike(step.outputs().unwrap_or_default(), self.to);
        let stray_name = |step: &Inference| {
            let rules = || step.all().filter_map(|it| it.used.as_ref()).map(|used| calculus.rule(used.rule));
            names.iter().copied().find(|&name| !rules().any(|rule| is_called(rule, source.slice(name))))
        };
        let steps = prover.steps_towards(self.from, self.to, |step| leads_there(step) && stray_name(step).is_none());
        if let Some(step) = steps.found.iter().rfind(|step| leads_there(step)) {
            return Ok(stray_name(step).map(|name| Slip::NotInStep(name, step.clone())));
        } else if let Some(stop) = steps.stop {
            return Err(stop);
        }
        let explored = Exploration::new(prover, self.from, Some(self.to), MOST_AT_ONCE);
        let likeness = |step: &Inference| {
            let shared = shared_start(step.outputs().unwrap_or_default(), self.to);
            (stray_name(step).is_none(), shared)
        };
        Ok(Some(match (explored.found, steps.found.iter().rev().max_by_key(|step| likeness(step))) {
            (_, None) => Slip::NoStep(prover.is_final(self.from).map_err(Stop::Halt)?),
            (Some(found), _) if explored.path(found).len() == 1 => return Ok(None),
            (Some(found), _) => Slip::Distance(explored.path(found).len(), 1),
            (None, Some(step)) => {
                Slip::Result(calculus.axiom_of(step), step.outputs().unwrap_or_default().to_vec(), self.to.to_vec())
            }
        }))
    }
}

/// How many nodes two rows of terms have in common, from their roots down to where they part.
fn shared_start(ones: &[Term], others: &[Term]) -> u64 {
    let (mut pending, mut shared): (Vec<_>, u64) = (ones.iter().zip(others).collect(), 0);
    while let Some((one, other)) = pending.pop() {
        if one == other {
            shared += u64::from(one.size());
        } else if one.form() == other.form() {
            shared += 1;
            pending.extend(one.parts().iter().zip(other.parts()));
        }
    }
    shared
}
