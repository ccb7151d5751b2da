//! Works out what goes in a work's blanks, and mends its first fault.
//!
//! The value of a slip may have been carried on. What was right with that value is mended too, or the work would seem to have
//! a new fault.

use super::conditions::is_of_rule;
use super::entry::{Content, Entry};
use super::marking::{Marking, Slip, Standing};
use super::reader::Reader;
use super::steps::{MOST_SKIPPED, next_step, stray_name};
use super::trees::Trees;
use crate::prover::ask::Wanted;
use crate::prover::explore::Exploration;
use crate::prover::query::Configuration;
use crate::prover::search::{Inference, Outlined};
use crate::rules::work::{Layout, Line, Step};
use crate::syntax::Span;
use std::rc::Rc;

pub struct Filled {
    pub body: Mending,
    /// The marking of the work as it was written.
    pub marking: Marking,
    /// Each name of its `where`, with its meaning.
    pub legend: Vec<Span>,
}

pub enum Mending {
    /// With the indices of the conclusions.
    Trees { lines: Vec<Revision>, roots: Vec<usize>, layout: Layout },
    /// Each line, and whether its arrow has a star.
    Sequence(Vec<(Stepped, bool)>),
}

pub enum Stepped {
    /// With the names of its rules.
    Written(Span),
    Made(Rc<Inference>),
}

/// A line of a derivation.
pub struct Revision {
    pub place: Span,
    pub name: Option<Span>,
    pub is_condition: bool,
    /// What takes the place of its judgment, and of its rule's name.
    pub judgment: Option<Rc<Inference>>,
    pub rule: Option<&'static str>,
    pub above: Vec<Above>,
}

pub enum Above {
    Line(usize),
    /// A whole derivation that the work does not have.
    Made(Rc<Inference>),
}

/// A fault that is about the question, or about a remark, cannot be mended.
fn first_fault(marking: &Marking) -> Option<usize> {
    marking.faults.iter().find(|it| !matches!(it.slip, Slip::OtherQuestion(..) | Slip::Resolution(_))).map(|it| it.line)
}

pub fn trees(mut trees: Trees, marking: &Marking, layout: Layout) -> Mending {
    let revision = |(entry, line): (&Entry, &Line)| Revision {
        place: entry.place,
        name: entry.rule,
        is_condition: matches!(entry.content, Content::Condition(_)),
        judgment: None,
        rule: None,
        above: line.premises.iter().copied().map(Above::Line).collect(),
    };
    let mut lines: Vec<Revision> = trees.entries.iter().zip(trees.lines).map(revision).collect();
    let (first, calculus, prover) = (first_fault(marking), trees.reader.calculus, &trees.reader.marker.prover);
    for index in trees.upward_last() {
        let is_new = |&above: &usize| lines[above].judgment.is_some() || trees.entries[above].has_blank();
        let is_touched = trees.entries[index].has_blank() || trees.lines[index].premises.iter().any(is_new);
        let keeps_fault = marking.lines[index].standing == Standing::Wrong && first != Some(index);
        let Some(judging) = trees.judging(index) else { continue };
        let needs_mending = first == Some(index) || (is_touched && !keeps_fault) || !judging.blanks.is_empty();
        if !needs_mending {
            continue;
        }
        let Some(mended) = judging.mended(&|it| trees.derived_like(it)) else { continue };
        let Some(used) = &mended.used else { continue };
        let written = || judging.premises.iter().map(|it| it.0).zip(&judging.written.premises);
        let mut unused: Vec<(usize, &Rc<Inference>)> = written().collect();
        let mut above: Vec<Above> = Vec::new();
        for (_, premise) in &used.premises {
            let is_it = |own: &Inference| Outlined::of(own).admits(premise, calculus);
            match unused.iter().position(|(_, own)| is_it(own)) {
                Some(at) => above.push(Above::Line(unused.remove(at).0)),
                // One that another line has derived is not written again.
                None if premise.used.is_none() && premise.inputs == mended.inputs => {}
                // A rule may need one premise twice. The line that is written may only cite it, so it is derived anew.
                None if premise.used.is_none() => {
                    let anew = prover
                        .derive(premise.judgment, premise.inputs.clone(), Wanted::UpTo(1), true, |_| false)
                        .found
                        .pop();
                    let again = written().find(|(_, own)| is_it(own)).map(|it| Above::Line(it.0));
                    above.extend(anew.filter(|it| is_it(it)).map(Above::Made).or(again));
                }
                None => above.push(Above::Made(premise.clone())),
            }
        }
        let holding = judging.conditions.iter().filter(|(_, place)| is_of_rule(*place, used, trees.reader));
        above.extend(holding.map(|&(line, _)| Above::Line(line)));
        let is_as_written = !trees.entries[index].has_blank() && judging.written.conclusion.admits(&mended, calculus);
        lines[index].above = above;
        if !keeps_fault {
            lines[index].rule = Some(calculus.rule(used.rule).name);
        }
        if let (false, Some(whole)) = (keeps_fault || is_as_written, Outlined::of(&mended).whole()) {
            lines[index].judgment = Some(whole.clone());
            trees.entries[index].content = Content::Judgment(whole);
        }
    }
    Mending::Trees { lines, roots: trees.roots(), layout }
}

pub fn sequence(steps: &[Step], read: &[Option<Configuration>], marking: &Marking, reader: &Reader) -> Mending {
    let (first, prover) = (first_fault(marking), &reader.marker.prover);
    let mut lines = vec![(Stepped::Written(steps[0].whole), false)];
    // The last configuration so far, and whether it is another than the work has there.
    let (mut last, mut has_left) = (read[0].clone(), false);
    let mut index = 1;
    while let Some(step) = steps.get(index) {
        let end = (index..steps.len()).find(|&at| read[at].is_some()).unwrap_or(steps.len() - 1);
        let keeps_fault = marking.lines[end].standing == Standing::Wrong && first != Some(end);
        let (Some(from), true) = (&last, read[index].is_none() || first == Some(end) || (has_left && !keeps_fault))
        else {
            lines.push((Stepped::Written(step.whole), step.skips));
            (last, has_left, index) = (read[index].clone(), false, index + 1);
            continue;
        };
        let arrives = |made: &[Rc<Inference>]| {
            let both = made.last().and_then(|it| it.outputs()).zip(read[end].as_ref());
            both.is_some_and(|(reached, written)| reader.calculus.are_all_alike(reached, written))
        };
        // The run's own way is taken, unless only another leads to the line that is written.
        let mut made = steps_from(from, if step.skips { 1 } else { end + 1 - index }, reader);
        if !arrives(&made) {
            let explored = read[end].as_ref().map(|to| Exploration::new(prover, from, Some(to), MOST_SKIPPED));
            match explored.and_then(|it| Some(it.route(it.found?))) {
                Some(route) => made = steps_along(from, &route, reader),
                None if step.skips => made = steps_from(from, MOST_SKIPPED, reader),
                None => {}
            }
        }
        let skips = steps[index..=end].iter().any(|it| it.skips);
        last = made.last().and_then(|it| it.outputs()).map(Configuration::from).or(last);
        has_left = !arrives(&made);
        let shown = if skips && end == index { made.len().saturating_sub(1) } else { 0 };
        // The line after the blanks stays as it is written, unless it names the rules of another step.
        let is_cited = |step: &Rc<Inference>| stray_name(&steps[end].rules, step, reader).is_none();
        let stays = !(has_left || skips || first == Some(end)) && made.pop_if(|step| is_cited(step)).is_some();
        lines.extend(made.into_iter().skip(shown).map(|step| (Stepped::Made(step), shown > 0)));
        lines.extend(stays.then_some((Stepped::Written(steps[end].whole), false)));
        index = end + 1;
    }
    Mending::Sequence(lines)
}

fn steps_from(from: &Configuration, count: usize, reader: &Reader) -> Vec<Rc<Inference>> {
    let next = |step: &Rc<Inference>| next_step(&step.outputs()?.into(), reader);
    std::iter::successors(next_step(from, reader), next).take(count).collect()
}

fn steps_along(from: &Configuration, route: &[Configuration], reader: &Reader) -> Vec<Rc<Inference>> {
    let step = |(from, to): (&Configuration, &Configuration)| {
        let leads_there = |step: &Inference| reader.calculus.are_all_alike(step.outputs().unwrap_or_default(), to);
        reader.marker.prover.steps_towards(from, to, leads_there).found.pop()
    };
    [from].into_iter().chain(route).zip(route).filter_map(step).collect()
}
