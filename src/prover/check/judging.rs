//! Judges one inference, from its conclusion and the premises that are written above it.

use super::conditions::is_of_rule;
use super::entry::{Content, Entry};
use super::marking::{Lack, Slip};
use super::reader::Reader;
use crate::prover::search::{Application, Cause, Ending, Fit, Inference, Leniency, Outlined, Written};
use crate::prover::term::Term;
use crate::rules::definition::{Asked, Rule};
use crate::rules::work::Signs;
use crate::syntax::Span;
use crate::timeline::Halt;
use std::rc::Rc;

/// One inference. Each thing above it has the index of its line, and its place.
pub struct Judging<'a> {
    reader: &'a Reader<'a>,
    inputs: Rc<[Term]>,
    pub written: Written,
    name: Option<Span>,
    pub premises: Vec<(usize, Span)>,
    pub blanks: Vec<(usize, Span)>,
    pub conditions: Vec<(usize, Span)>,
}

/// The rule that an inference is by or seems to be meant by, and how it fares.
pub struct Judged {
    pub rule: Option<usize>,
    pub slip: Option<Slip>,
    /// If it is right, the whole inference, and what goes in each of its blank premises.
    pub found: Option<(Rc<Inference>, Fillings)>,
}

pub type Fillings = Vec<Option<Rc<Inference>>>;

/// Gives the judgments elsewhere in a work that are about what this one is about.
pub type Elsewhere<'a> = &'a dyn Fn(&Outlined) -> Vec<Rc<Inference>>;

/// Whether a rule's only premise is its own conclusion. It then cites a judgment that has been derived before.
fn repeats(rule: &Rule) -> bool {
    rule.written_premises == std::slice::from_ref(&rule.written)
}

impl<'a> Judging<'a> {
    /// There is nothing to judge unless the line is a judgment whose inputs are all written.
    pub fn new(
        entry: &Entry,
        above: impl Iterator<Item = (usize, &'a Entry)>,
        reader: &'a Reader,
    ) -> Option<Judging<'a>> {
        let (mut conclusion, mut above) = (entry.outlined()?, above.peekable());
        if let (Some(expressions), Some(_)) = (&reader.marker.expressions, above.peek()) {
            for input in conclusion.inputs.iter_mut().flatten() {
                *input = expressions.other_reading(input, reader.calculus).unwrap_or(input.clone());
            }
        }
        let leniency = if entry.has_blank() { Leniency::MissingPremises } else { Leniency::Nothing };
        let (inputs, (premises, blanks, conditions)) = (conclusion.known_inputs()?, Default::default());
        let written = Written { conclusion, premises: vec![], blanks: vec![], leniency };
        let mut judging = Judging { reader, inputs, written, name: entry.rule, premises, blanks, conditions };
        for (line, entry) in above {
            match &entry.content {
                Content::Judgment(premise) => {
                    judging.written.premises.push(premise.clone());
                    judging.premises.push((line, entry.place));
                }
                Content::Outlined(_) | Content::Blank => {
                    judging.written.blanks.push(entry.outlined());
                    judging.blanks.push((line, entry.place));
                }
                Content::Condition(_) => judging.conditions.push((line, entry.place)),
            }
        }
        Some(judging)
    }

    /// The rules that its name may mean. A blank may mean any.
    fn named(&self) -> Option<&'a [&'static str]> {
        let name = self.name.filter(|&name| !Signs::is_blank(self.reader.source.slice(name)))?;
        Some(self.reader.marker.rules_called(self.reader.source.slice(name)))
    }

    pub fn judge(&self, elsewhere: Elsewhere) -> Result<Judged, Halt> {
        let (calculus, named) = (self.reader.calculus, self.named());
        let is_named = |rule: usize| named.is_none_or(|names| names.contains(&calculus.rule(rule).name));
        let mut fits = Vec::new();
        for rule in calculus.rules_for(self.written.conclusion.judgment, &self.inputs) {
            let (slip, found) = match self.fit(rule, elsewhere)? {
                Fit::None => continue,
                Fit::Exact(whole, fillings) if is_named(rule) => {
                    (self.earlier_rule(rule, &fits)?, Some((whole, fillings)))
                }
                Fit::Open if is_named(rule) => (None, None),
                fit => {
                    fits.push((rule, fit));
                    continue;
                }
            };
            return Ok(Judged { rule: Some(rule), found: if slip.is_none() { found } else { None }, slip });
        }
        let named_rule = (0..calculus.definition.rules.len()).find(|&rule| named.is_some() && is_named(rule));
        let right = fits.iter().find(|(_, fit)| matches!(fit, Fit::Exact(..))).map(|(rule, _)| *rule);
        let nearest = fits.into_iter().rev().filter(|(rule, _)| is_named(*rule)).max_by_key(|(_, fit)| fit.nearness());
        let (rule, slip) = match (self.name, named_rule.map(|it| calculus.rule(it)), right, nearest) {
            (Some(name), None, ..) if named.is_some() => (right, Slip::UnknownRule(name)),
            (_, Some(named), Some(right), _) => (Some(right), Slip::OtherRule(named.name, calculus.rule(right).name)),
            (.., Some((rule, fit))) => (Some(rule), self.slip_of(calculus.rule(rule), fit)),
            (_, Some(named), ..) => (named_rule, Slip::NotFor(named.name, named.written.clone())),
            _ => (None, Slip::NoRule(self.open())),
        };
        Ok(Judged { rule, slip: Some(slip), found: None })
    }

    /// A right inference for the same inputs, with as many of the written premises as it can use.
    pub fn mended(&self, elsewhere: Elsewhere) -> Option<Rc<Inference>> {
        let Reader { calculus, marker, .. } = self.reader;
        let mut rules = calculus.rules_for(self.written.conclusion.judgment, &self.inputs);
        if !calculus.judgment(self.written.conclusion.judgment).is_ordered {
            rules.sort_by_key(|&rule| self.named().is_none_or(|names| !names.contains(&calculus.rule(rule).name)));
        }
        let with = |outputs: Vec<Option<Term>>, premises: &[Rc<Inference>]| {
            let conclusion = Outlined { outputs, ..self.written.conclusion.clone() };
            let written =
                Written { conclusion, premises: premises.to_vec(), blanks: vec![], leniency: Leniency::SparePremises };
            rules.iter().find_map(|&rule| match calculus.verify(rule, &written, &|_| None, &marker.prover.budget) {
                Ok(Fit::Exact(whole, _)) => Some(whole),
                _ => None,
            })
        };
        let (claimed, premises) = (&self.written.conclusion.outputs, &self.written.premises);
        let as_it_is = self.judge(elsewhere).ok().and_then(|judged| Some(judged.found?.0));
        as_it_is
            .or_else(|| with(claimed.clone(), premises))
            .or_else(|| with(vec![None; claimed.len()], premises))
            .or_else(|| with(vec![None; claimed.len()], &[]))
    }

    fn open(&self) -> Rc<Inference> {
        Rc::new(Inference::new(self.written.conclusion.judgment, self.inputs.clone(), Ending::Unfinished, None, vec![]))
    }

    fn fit(&self, rule: usize, elsewhere: Elsewhere) -> Result<Fit, Halt> {
        let Reader { calculus, marker, .. } = self.reader;
        let stray = |used: &Application| self.conditions.iter().position(|&(_, it)| !is_of_rule(it, used, self.reader));
        if !repeats(calculus.rule(rule)) {
            return calculus.verify(rule, &self.written, &stray, &marker.prover.budget);
        }
        if !self.written.premises.is_empty() || !self.written.blanks.is_empty() {
            return Ok(Fit::None);
        }
        let (premises, blanks) = (elsewhere(&self.written.conclusion), vec![]);
        let leniency = if premises.is_empty() { Leniency::Nothing } else { Leniency::SparePremises };
        let written = Written { conclusion: self.written.conclusion.clone(), premises, blanks, leniency };
        calculus.verify(rule, &written, &stray, &marker.prover.budget)
    }

    /// Of the rules for an ordered judgment, only the first that applies counts. What is written is taken on trust here too.
    fn earlier_rule(&self, rule: usize, earlier: &[(usize, Fit)]) -> Result<Option<Slip>, Halt> {
        let (calculus, conclusion) = (self.reader.calculus, &self.written.conclusion);
        if !calculus.judgment(conclusion.judgment).is_ordered
            || conclusion.outputs.is_empty()
            || repeats(calculus.rule(rule))
        {
            return Ok(None);
        }
        let lacks_only_premise = |failed: &Application| matches!(failed.failure.as_ref().map(|it| &it.cause), Some(Cause::Premise(wanted)) if wanted.is_open());
        for (rival, fit) in earlier {
            if matches!(fit, Fit::Failed(failed) if !lacks_only_premise(failed)) {
                continue;
            }
            let conclusion = Outlined { outputs: vec![None; conclusion.outputs.len()], ..conclusion.clone() };
            let written =
                Written { conclusion, blanks: vec![], leniency: Leniency::SparePremises, ..self.written.clone() };
            if let Fit::Exact(..) = calculus.verify(*rival, &written, &|_| None, &self.reader.marker.prover.budget)? {
                let is_same = matches!(fit, Fit::Exact(..)) && calculus.rule(*rival).name == calculus.rule(rule).name;
                return Ok((!is_same).then(|| Slip::NotFirst(calculus.rule(rule).name, calculus.rule(*rival).name)));
            }
        }
        Ok(None)
    }

    fn slip_of(&self, rule: &Rule, fit: Fit) -> Slip {
        let lack = |wanted: Rc<Inference>, used: Option<Box<Application>>| {
            let written: Vec<_> =
                self.premises.iter().map(|it| it.1).zip(self.written.premises.iter().cloned()).collect();
            let meant = used.as_ref().and_then(|used| self.most_like(&wanted, used));
            Slip::Missing(Box::new(Lack { rule: rule.name, wanted, used, written, meant }))
        };
        match fit {
            Fit::Failed(_) if repeats(rule) => Slip::NotDerivedBefore(rule.name),
            Fit::Failed(failed) => match failed.failure.as_ref().map(|it| &it.cause) {
                Some(Cause::Premise(wanted)) if wanted.is_open() => lack(wanted.clone(), Some(failed)),
                _ => Slip::Failed(failed),
            },
            Fit::Short(wanted) => lack(Rc::new(wanted.open()), None),
            Fit::Spare(at) => Slip::Spare(rule.name, [&self.premises[..], &self.blanks].concat()[at].1),
            Fit::OtherCondition(at) => Slip::Condition(rule.name, self.conditions[at].1),
            Fit::OtherOutputs(given) => {
                let pairs = self.written.conclusion.outputs.iter().zip(given.outputs().unwrap_or_default());
                let written = pairs.map(|(written, given)| written.as_ref().unwrap_or(given).clone()).collect();
                Slip::Result(given, written)
            }
            Fit::None | Fit::Open | Fit::Exact(..) => Slip::NoRule(self.open()),
        }
    }

    /// The written premise that was meant for a missing one. It is about the same subject, or else is the only one left over.
    fn most_like(&self, wanted: &Inference, failed: &Application) -> Option<usize> {
        let (calculus, written) = (self.reader.calculus, &self.written.premises);
        let is_used = |premise: &Rc<Inference>| failed.premises.iter().any(|(_, used)| Rc::ptr_eq(used, premise));
        let left: Vec<usize> = (0..written.len())
            .filter(|&at| written[at].judgment == wanted.judgment && !is_used(&written[at]))
            .collect();
        let subject = calculus.subject(wanted.judgment);
        let is_about_it = |premise: &Inference| {
            premise.inputs.get(subject).is_some_and(|own| calculus.are_alike(own, &wanted.inputs[subject]))
        };
        let needed = calculus.rule(failed.rule).premises.iter().filter(|it| matches!(it.asks, Asked::Judgment(_)));
        let is_only_one = left.len() == 1 && needed.count() == written.len();
        left.into_iter().find(|&at| is_only_one || is_about_it(&written[at]))
    }
}
