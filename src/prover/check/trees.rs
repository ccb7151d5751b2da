//! Judges each inference of a derivation, from its conclusion and the premises that are written above it.

use super::conditions::is_of_rule;
use super::marking::{Fault, Marking, Slip};
use super::reader::{Entry, Reader, is_called};
use crate::prover::ask::{Stop, Wanted};
use crate::prover::query::Query;
use crate::prover::search::{Application, Cause, Fit, Inference, Written};
use crate::rules::definition::Asked;
use crate::rules::work::Line;
use crate::syntax::{Diagnostic, Span};
use crate::timeline::Halt;
use std::rc::Rc;

/// One inference, with the places of what is above it.
struct Judging<'a> {
    reader: &'a Reader<'a>,
    conclusion: &'a Rc<Inference>,
    written: Written<'a>,
    premises: Vec<Span>,
    conditions: Vec<Span>,
}

pub fn mark(lines: &[Line], reader: &Reader, questions: &[Query]) -> Result<Marking, Diagnostic> {
    let entries: Vec<Entry> = lines.iter().map(|line| reader.entry(line)).collect::<Result<_, _>>()?;
    let (mut marking, mut is_root) = (Marking { noun: "inference", ..Marking::default() }, vec![true; lines.len()]);
    lines.iter().flat_map(|line| &line.premises).for_each(|&above| is_root[above] = false);
    let first_root = is_root.iter().position(|&it| it);
    for (index, (line, entry)) in lines.iter().zip(&entries).enumerate() {
        let (conclusion, place, rule) = match *entry {
            Entry::Judgment(ref conclusion, place, rule) => (conclusion, place, rule),
            Entry::Condition(Some(ref error)) if is_root[index] => return Err(error.clone()),
            Entry::Condition(None) if is_root[index] => {
                let stray = Diagnostic::error(line.text, "this is no judgment, and no inference has it as a condition");
                return Err(stray.help("put it among the premises of its rule"));
            }
            Entry::Condition(_) => continue,
            Entry::Blank => {
                marking.blanks.push(line.text);
                continue;
            }
        };
        if first_root == Some(index) {
            marking.faults.extend(other_question(conclusion, questions, reader).map(|slip| Fault { place, slip }));
        }
        marking.judged += 1;
        let judged = Judging::new(conclusion, line, lines, &entries, reader).slip(rule);
        // A premise that does not parse was taken for a condition, and that has not worked out.
        let error = |&above: &usize| if let Entry::Condition(error) = &entries[above] { error.clone() } else { None };
        if matches!(judged, Ok(Some(Slip::Missing(..) | Slip::Condition(..)))) {
            line.premises.iter().find_map(error).map_or(Ok(()), Err)?;
        }
        match judged {
            Ok(slip) => marking.faults.extend(slip.map(|slip| Fault { place, slip })),
            Err(halt) => marking.untold = marking.untold.or(Some((place, Stop::Halt(halt)))),
        }
    }
    Ok(marking)
}

fn other_question(conclusion: &Inference, questions: &[Query], reader: &Reader) -> Option<Slip> {
    let (calculus, outputs) = (reader.calculus, conclusion.outputs().unwrap_or_default());
    let mut slip = (!questions.is_empty()).then(|| Slip::OtherQuestion(vec![], vec![]));
    for question in questions {
        let (mut set, mut written) = (Vec::new(), conclusion.inputs.to_vec());
        match question {
            Query::Steps(from, _) if calculus.step == Some(conclusion.judgment) => set.extend_from_slice(from),
            Query::Judgment(judgment, inputs, claimed) if *judgment == conclusion.judgment => {
                set.extend(inputs.iter().chain(claimed.iter().flatten()).cloned());
                written.extend(claimed.iter().zip(outputs).filter(|it| it.0.is_some()).map(|it| it.1.clone()));
            }
            _ => continue,
        }
        if calculus.are_all_alike(&set, &written) {
            return None;
        }
        slip = Some(Slip::OtherQuestion(set, written));
    }
    slip
}

impl<'a> Judging<'a> {
    fn new(
        conclusion: &'a Rc<Inference>,
        line: &Line,
        lines: &[Line],
        entries: &[Entry],
        reader: &'a Reader,
    ) -> Judging<'a> {
        let written = Written { conclusion, premises: vec![], blanks: 0 };
        let mut judging = Judging { reader, conclusion, written, premises: vec![], conditions: vec![] };
        for &above in &line.premises {
            match &entries[above] {
                Entry::Judgment(premise, place, _) => {
                    judging.written.premises.push(premise.clone());
                    judging.premises.push(*place);
                }
                Entry::Condition(_) => judging.conditions.push(lines[above].text),
                Entry::Blank => judging.written.blanks += 1,
            }
        }
        judging
    }

    /// What is wrong with it, if anything is.
    fn slip(&self, name: Option<Span>) -> Result<Option<Slip>, Halt> {
        let (calculus, budget) = (self.reader.calculus, &self.reader.prover.budget);
        let stray = |used: &Application| self.conditions.iter().position(|&it| !is_of_rule(it, used, self.reader));
        let is_named = |rule: usize| name.is_none_or(|it| is_called(calculus.rule(rule), self.reader.source.slice(it)));
        let mut fits = Vec::new();
        for rule in calculus.rules_for(self.conclusion) {
            match calculus.verify(rule, &self.written, &stray, budget)? {
                Fit::None => {}
                Fit::Exact | Fit::Open if is_named(rule) => return Ok(self.earlier_rule(rule, !fits.is_empty())),
                fit => fits.push((rule, fit)),
            }
        }
        let named = name.map(|name| (0..calculus.definition.rules.len()).find(|&it| is_named(it)).ok_or(name));
        let right = fits.iter().find(|(_, fit)| matches!(fit, Fit::Exact)).map(|(rule, _)| calculus.rule(*rule).name);
        let nearest = fits.into_iter().rev().filter(|(rule, _)| is_named(*rule)).max_by_key(|(_, fit)| fit.nearness());
        Ok(Some(match (named.map(|it| it.map(|rule| calculus.rule(rule))), right, nearest) {
            (Some(Err(name)), ..) => Slip::UnknownRule(name),
            (Some(Ok(named)), Some(right), _) => Slip::OtherRule(named.name, right),
            (_, _, Some((rule, fit))) => self.slip_of(calculus.rule(rule).name, fit),
            (Some(Ok(named)), ..) => Slip::NotFor(named.name, named.written.clone()),
            (None, ..) => Slip::NoRule(self.conclusion.clone()),
        }))
    }

    /// Of the rules for an ordered judgment, only the first that applies counts.
    fn earlier_rule(&self, rule: usize, has_rivals: bool) -> Option<Slip> {
        let (calculus, Inference { judgment, inputs, .. }) = (self.reader.calculus, &**self.conclusion);
        if !has_rivals || !calculus.judgment(*judgment).is_ordered || self.conclusion.outputs()?.is_empty() {
            return None;
        }
        let derived = self.reader.prover.derive(*judgment, inputs.clone(), Wanted::UpTo(1), false, |_| false);
        let first = derived.found.first()?.used.as_ref()?.rule;
        (first < rule).then(|| Slip::NotFirst(calculus.rule(rule).name, calculus.rule(first).name))
    }

    fn slip_of(&self, rule: &'static str, fit: Fit) -> Slip {
        match fit {
            Fit::Failed(failed) => match failed.failure.as_ref().map(|it| &it.cause) {
                Some(Cause::Premise(wanted)) if wanted.is_open() => {
                    Slip::Missing(rule, wanted.clone(), self.most_like(wanted, &failed))
                }
                _ => Slip::Failed(failed),
            },
            Fit::Short(wanted) => Slip::Missing(rule, Rc::new(wanted.open()), None),
            Fit::Spare(at) => Slip::Spare(rule, self.premises[at]),
            Fit::OtherCondition(at) => Slip::Condition(rule, self.conditions[at]),
            Fit::OtherOutputs(own) => {
                Slip::Result(rule, own.to_vec(), self.conclusion.outputs().unwrap_or_default().to_vec())
            }
            Fit::None | Fit::Open | Fit::Exact => Slip::NoRule(self.conclusion.clone()),
        }
    }

    /// The written premise that was meant for a missing one. It is about the same subject, or else is the only one left over.
    fn most_like(&self, wanted: &Inference, failed: &Application) -> Option<(Span, Rc<Inference>)> {
        let calculus = self.reader.calculus;
        let is_used = |premise: &Rc<Inference>| failed.premises.iter().any(|(_, used)| Rc::ptr_eq(used, premise));
        let mut left: Vec<_> = self.premises.iter().copied().zip(self.written.premises.iter().cloned()).collect();
        left.retain(|(_, premise)| premise.judgment == wanted.judgment && !is_used(premise));
        let subject = calculus.subject(wanted.judgment);
        let is_about_it = |premise: &Inference| {
            premise.inputs.get(subject).is_some_and(|own| calculus.are_alike(own, &wanted.inputs[subject]))
        };
        let needed = calculus.rule(failed.rule).premises.iter().filter(|it| matches!(it.asks, Asked::Judgment(_)));
        let is_only_one = left.len() == 1 && needed.count() == self.premises.len();
        left.into_iter().find(|(_, premise)| is_only_one || is_about_it(premise))
    }
}
