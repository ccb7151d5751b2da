//! Judges each step of a sequence, from the configuration that is written before it.

use super::marking::{MarkedLine, Marking, Slip, Standing};
use super::reader::Reader;
use crate::prover::ask::{Stop, Wanted};
use crate::prover::explore::Exploration;
use crate::prover::query::{Configuration, Query};
use crate::prover::search::Inference;
use crate::prover::term::Term;
use crate::rules::definition::Glossary;
use crate::rules::work::Step;
use crate::syntax::{Diagnostic, Span};
use crate::timeline::Halt;
use std::rc::Rc;

/// The configurations that are looked through for the end of a `→*`, and for a step that is several at once.
pub const MOST_SKIPPED: usize = 100_000;
const MOST_AT_ONCE: usize = 200;
const TOO_FAR: Halt = Halt::TooLarge("this was not reached within the limit of 100,000 configurations");

/// The way from one configuration that is written to the next, over any blanks.
struct Stretch<'a> {
    reader: &'a Reader<'a>,
    from: &'a Configuration,
    to: &'a Configuration,
}

/// The configuration of each line that has no blank. With `only`, just those lines and the ones before them are read.
pub fn read(steps: &[Step], only: Option<&[usize]>, reader: &Reader) -> Result<Vec<Option<Configuration>>, Diagnostic> {
    let is_wanted = |index: usize| only.is_none_or(|only| only.contains(&index) || only.contains(&(index + 1)));
    let read = |(index, step): (usize, &Step)| {
        (is_wanted(index) && !reader.has_blank(step.text)).then(|| reader.configuration(step.text)).transpose()
    };
    steps.iter().enumerate().map(read).collect()
}

pub fn mark(steps: &[Step], read: &[Option<Configuration>], reader: &Reader, questions: &[Query]) -> Marking {
    let marked = |(step, read): (&Step, &Option<Configuration>)| {
        let standing = if read.is_some() { Standing::Given } else { Standing::Blank };
        MarkedLine { place: step.text, standing, rule: None, above: vec![] }
    };
    let mut marking =
        Marking { is_sequence: true, lines: steps.iter().zip(read).map(marked).collect(), ..Marking::default() };
    let written: Vec<(usize, &Configuration)> =
        read.iter().enumerate().filter_map(|(at, it)| Some((at, it.as_ref()?))).collect();
    if let Some(slip) = read[0].as_ref().and_then(|first| other_question(first, questions, reader)) {
        marking.note(0, Ok(Some(slip)));
    }
    for (&(before, from), &(index, to)) in written.iter().zip(written.iter().skip(1)) {
        let judged = Stretch { reader, from, to }.judge(&steps[before..=index]);
        let step = judged.as_ref().ok().and_then(|(step, _)| step.as_ref());
        marking.lines[index].rule = step.and_then(|step| Some(reader.calculus.spine(step).last()?.used.as_ref()?.rule));
        marking.note(index, judged.map(|(_, slip)| slip));
    }
    // A question may set the configuration to stop at.
    let is_end = |last: &[Term], it: &Query| matches!(it, Query::Steps(_, Some(end)) if reader.calculus.are_all_alike(end, last));
    if let Some(Some(last)) = read.last()
        && !questions.iter().any(|it| is_end(last, it))
        && next_step(last, reader).is_some()
    {
        marking.goes_on = steps.last().map(|step| step.text);
    }
    marking
}

/// The step that a run takes. In lambda a numeral has a step where it is applied, but by itself it is final.
pub fn next_step(from: &Configuration, reader: &Reader) -> Option<Rc<Inference>> {
    let prover = &reader.marker.prover;
    let is_final = reader.marker.expressions.is_some() && matches!(prover.is_final(from), Ok(true));
    if is_final { None } else { prover.steps(from, Wanted::UpTo(1), false).found.pop() }
}

/// The first of some names that is of no rule in a step.
pub fn stray_name(names: &[Span], step: &Inference, reader: &Reader) -> Option<Span> {
    let rules = || step.all().filter_map(|it| it.used.as_ref()).map(|used| reader.calculus.rule(used.rule).name);
    let is_cited =
        |name: Span| rules().any(|rule| reader.marker.rules_called(reader.source.slice(name)).contains(&rule));
    names.iter().copied().find(|&name| !is_cited(name))
}

fn other_question(first: &[Term], questions: &[Query], reader: &Reader) -> Option<Slip> {
    let set = questions.iter().find_map(|it| if let Query::Steps(from, _) = it { Some(&from[..]) } else { None });
    let is_it = questions.is_empty() || set.is_some_and(|set| reader.calculus.are_all_alike(set, first));
    (!is_it).then(|| Slip::OtherQuestion(set.unwrap_or_default().to_vec(), first.to_vec()))
}

/// The step that is written or seems to be meant, if there is just one, and what is wrong.
type Judged = Result<(Option<Rc<Inference>>, Option<Slip>), Stop>;

impl Stretch<'_> {
    /// `lines` are those of its two ends, and the blanks between them.
    fn judge(&self, lines: &[Step]) -> Judged {
        let (Reader { marker, source, .. }, steps) = (self.reader, &lines[1..]);
        let is_known =
            |word: &str| !marker.rules_called(word).is_empty() || (steps.len() > 1 && marker.is_only_cited(word));
        let is_unknown = |name: &&Span| !is_known(source.slice(**name));
        match (steps.iter().flat_map(|step| &step.rules).find(is_unknown), steps) {
            _ if self.writes_out_name(lines) => Ok((None, None)),
            (Some(name), _) => Ok((None, Some(Slip::UnknownRule(*name)))),
            (None, [only]) if !only.skips => self.of_one_step(&only.rules),
            (None, _) => Ok((None, self.of_several(steps)?)),
        }
    }

    /// A line may only write out what a name of the line before stands for, as lambda's DEF does.
    fn writes_out_name(&self, lines: &[Step]) -> bool {
        let (Reader { calculus, source, marker, .. }, [before, after]) = (self.reader, lines) else { return false };
        let words = |line: &Step| marker.phrases(false).words(source, line.text).into_iter().map(|word| word.text);
        let names = |line: &Step| words(line).filter(|word| self.reader.defines(word)).collect::<Vec<_>>();
        calculus.are_all_alike(self.from, self.to) && !names(before).is_empty() && names(before) != names(after)
    }

    fn of_several(&self, steps: &[Step]) -> Result<Option<Slip>, Stop> {
        let explored = Exploration::new(&self.reader.marker.prover, self.from, Some(self.to), MOST_SKIPPED);
        let Some(path) = explored.found.map(|found| explored.path(found)) else {
            let stop = explored.stop.or(explored.is_full.then_some(Stop::Halt(TOO_FAR)));
            return stop.map_or(Ok(Some(Slip::Unreachable)), Err);
        };
        // Where there is a choice, a longer way than the shortest may have just the right length.
        // Nor can it be told how many of the lines only write out a name.
        let may_write_out = self.reader.names_expressions();
        let is_too_near = path.len() < steps.len() && path.iter().all(Option::is_none) && !may_write_out;
        let is_off = !steps.iter().any(|step| step.skips) && (path.len() > steps.len() || is_too_near);
        Ok(is_off.then_some(Slip::Distance(path.len(), steps.len())))
    }

    fn of_one_step(&self, names: &[Span]) -> Judged {
        let Reader { marker, calculus, .. } = *self.reader;
        let prover = &marker.prover;
        let leads_there = |step: &Inference| calculus.are_all_alike(step.outputs().unwrap_or_default(), self.to);
        let stray_name = |step: &Inference| stray_name(names, step, self.reader);
        let steps = prover.steps_towards(self.from, self.to, |step| leads_there(step) && stray_name(step).is_none());
        if let Some(step) = steps.found.iter().rfind(|step| leads_there(step)) {
            return Ok((Some(step.clone()), stray_name(step).map(|name| Slip::NotInStep(name, step.clone()))));
        } else if let Some(stop) = steps.stop {
            return Err(stop);
        }
        let explored = Exploration::new(prover, self.from, Some(self.to), MOST_AT_ONCE);
        let likeness = |step: &Inference| {
            let shared = shared_start(step.outputs().unwrap_or_default(), self.to);
            (stray_name(step).is_none(), shared)
        };
        let nearest = steps.found.iter().rev().max_by_key(|step| likeness(step));
        let slip = match (explored.found, nearest) {
            (_, None) => Some(Slip::NoStep(prover.is_final(self.from).map_err(Stop::Halt)?)),
            (Some(found), _) => {
                Some(explored.path(found).len()).filter(|&steps| steps != 1).map(|it| Slip::Distance(it, 1))
            }
            (None, Some(step)) => Some(Slip::Result(step.clone(), self.to.to_vec())),
        };
        Ok((nearest.cloned(), slip))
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
