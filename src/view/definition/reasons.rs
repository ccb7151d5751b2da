//! Says why a rule does not apply, why a judgment has no derivation, and why a search cannot tell.

use super::writer::Writer;
use crate::prover::{Application, Cause, Doubt, Ending, Inference, Obstacle, Origin, Shape, Stop};
use crate::rules::definition::{Asked, Premise, Rule, SortKind};
use crate::syntax::{Diagnostic, Severity, listed, plural};
use crate::view::Outcome;

/// Of the rules that failed for one judgment, and of those that were waiting for it.
const MOST_LISTED: usize = 4;

impl<'a> Writer<'a> {
    fn premise_of(self, application: &Application) -> Option<&'a Premise> {
        let Origin::Premise(index) = application.failure.as_ref()?.origin else { return None };
        self.calculus.rule(application.rule).premises.get(index)
    }

    fn member_of_sort(self, rule: &Rule, slot: usize) -> Option<String> {
        let (grammar, sort) = (self.calculus.grammar(), rule.variables.get(slot)?.sort?);
        Some(match grammar.sorts[sort].kind {
            SortKind::Integer => "an integer".to_owned(),
            SortKind::Name => "a name".to_owned(),
            SortKind::Location => "a location".to_owned(),
            _ => format!("a term of `{}`", grammar.sort_name(sort)),
        })
    }

    /// Why a rule failed, without its name: "needs `n₁ < n₂`, and `3 < 2` is false".
    pub fn reason(self, application: &Application, width: usize) -> String {
        let (rule, premise) = (self.calculus.rule(application.rule), self.premise_of(application));
        let Some(failure) = &application.failure else { return "was being tried".to_owned() };
        let term = |term| format!("`{}`", self.term(term, width));
        let needs = match (premise, failure.origin) {
            (Some(premise), _) => format!("needs `{}`", Writer::written(premise)),
            (None, Origin::Outputs) => format!("would conclude `{}`", rule.written),
            (None, _) => format!("is for `{}`", rule.written),
        };
        let filled = || premise.map_or("that".to_owned(), |it| format!("`{}`", self.filled(it, application, width)));
        let but = match &failure.cause {
            Cause::Obstacle(Obstacle::Mismatch(found, slot)) => {
                match slot.and_then(|slot| self.member_of_sort(rule, slot)) {
                    Some(wanted) => format!("{} is not {wanted}", term(found)),
                    None if matches!(found.shape(), Shape::List(_)) => {
                        let length = plural(found.parts().len() as u64, "item");
                        format!("the sequence {}, of {length}, does not fit", term(found))
                    }
                    None if premise.is_some_and(|it| matches!(it.asks, Asked::Test(_))) => {
                        format!("{} does not fit in {}", term(found), filled())
                    }
                    None => format!("{} does not fit", term(found)),
                }
            }
            Cause::Obstacle(Obstacle::False) if premise.is_none() => "this does not fit".to_owned(),
            Cause::Obstacle(Obstacle::False) => format!("{} is false", filled()),
            Cause::Obstacle(Obstacle::MissingKey { map, key }) => format!("{} is not in {}", term(key), term(map)),
            Cause::Obstacle(Obstacle::NoItem(index)) => format!("the sequence has no item {}", term(index)),
            Cause::Obstacle(Obstacle::NoInteger(found)) => format!("{} is not an integer", term(found)),
            Cause::Obstacle(Obstacle::DivisionByZero) => "that divides by zero".to_owned(),
            Cause::Obstacle(Obstacle::NoSort(built)) => format!("the grammar has no term {}", term(built)),
            Cause::Obstacle(Obstacle::Guess(slot)) => format!("`{}` would have to be guessed", variable(rule, *slot)),
            Cause::Obstacle(Obstacle::TooLarge(what)) => (*what).to_owned(),
            Cause::Itself => format!("{} is itself waiting for this", filled()),
            Cause::Premise(found) => self.unfit_premise(found, application, width),
        };
        format!("{needs}, but {but}")
    }

    fn unfit_premise(self, found: &Inference, application: &Application, width: usize) -> String {
        let (judgment, written) = (self.calculus.judgment(found.judgment), self.judgment(found, width));
        if found.outputs().is_none() && Some(found.judgment) == self.calculus.step {
            return format!("`{}` has no step", self.configuration(&found.inputs, width));
        } else if found.outputs().is_none() {
            let means = if judgment.result().is_some() { "no equation gives" } else { "no rule derives" };
            return format!("{means} `{written}`");
        }
        let premise = self.premise_of(application).filter(|it| it.asks == Asked::Judgment(found.judgment));
        let mut slots: Vec<usize> =
            premise.iter().flat_map(|it| judgment.parts_where(true).flat_map(|part| it.parts[part].slots())).collect();
        slots.dedup();
        let value = |&slot: &usize| {
            let value = application.slots.get(slot)?.as_ref()?;
            let word = premise?.words.iter().find(|word| word.slot == Some(slot))?;
            Some(format!("`{}` is `{}`", word.text, self.term(value, width)))
        };
        match listed(slots.iter().filter_map(value).take(MOST_LISTED), "and") {
            values if values.is_empty() => format!("what holds is `{written}`"),
            values => format!("{values}, and what holds is `{written}`"),
        }
    }

    pub fn named_reason(self, application: &Application, width: usize) -> String {
        match self.calculus.rule(application.rule).name {
            "" => format!("an equation {}", self.reason(application, width)),
            name => format!("rule {name} {}", self.reason(application, width)),
        }
    }

    /// Why each rule for a judgment failed, the most telling first.
    pub fn reasons(self, inference: &Inference, width: usize) -> Vec<String> {
        let mut failed: Vec<&Application> =
            inference.used.iter().filter(|it| it.failure.is_some()).chain(&inference.failed).collect();
        failed.sort_by_key(|it| std::cmp::Reverse(it.weight()));
        let mut reasons: Vec<String> = failed.into_iter().map(|it| self.named_reason(it, width)).collect();
        reasons.dedup();
        reasons
    }

    /// The deepest judgment that has no derivation, and the first of its reasons.
    pub fn blame(self, root: &Inference, width: usize) -> String {
        let culprit = root.culprit();
        let what = match Some(culprit.judgment) == self.calculus.step {
            true => format!("no rule applies to `{}`", self.configuration(&culprit.inputs, width)),
            false => format!("no rule derives `{}`", self.judgment(culprit, width)),
        };
        match self.reasons(culprit, width).first() {
            Some(reason) => format!("{what}: {reason}"),
            None => format!("{what}: none is for `{}`", self.subject_of(culprit, width)),
        }
    }

    fn subject_of(self, inference: &Inference, width: usize) -> String {
        inference.inputs.get(self.calculus.subject(inference.judgment)).map_or(String::new(), |it| self.term(it, width))
    }

    pub fn no_rule(self, root: &Inference, width: usize) -> Outcome {
        let mut diagnostic = Diagnostic::new(Severity::Error, self.blame(root, width));
        let others = self.reasons(root.culprit(), width).into_iter().skip(1).take(MOST_LISTED - 1);
        others.for_each(|reason| diagnostic.add_help(&reason));
        let mut waiting: Vec<&str> =
            root.underived().filter_map(|it| Some(self.calculus.rule(it.used.as_ref()?.rule).name)).collect();
        waiting.pop();
        waiting.dedup();
        if !waiting.is_empty() {
            let nearest: Vec<&str> = waiting.iter().rev().take(MOST_LISTED).copied().collect();
            let more = if waiting.len() > MOST_LISTED { ", and so on" } else { "" };
            diagnostic.add_help(&format!("it is a premise of {}{more}", nearest.join(", for ")));
        }
        if Some(root.judgment) == self.calculus.step
            && matches!(root.ending, Ending::Underived(_))
            && !self.calculus.has_finals()
        {
            diagnostic.add_help("if a run may end here, say so with a line such as `final v`");
        }
        Outcome::Error { kind: "no-rule", diagnostic }
    }

    pub fn stop(self, stop: &Stop, width: usize) -> Outcome {
        let (kind, message, help) = match stop {
            Stop::Halt(halt) => return Outcome::of_halt(halt),
            Stop::Doubt(Doubt::Guess(rule, slot)) => {
                let rule = self.calculus.rule(*rule);
                let name = if rule.name.is_empty() {
                    format!("`{}`", rule.written)
                } else {
                    format!("the rule {}", rule.name)
                };
                let message = format!("cannot tell: {name} would have to guess `{}`", variable(rule, *slot));
                ("guess", message, "nothing was found without it; to run it, let an input or a premise give that")
            }
            Stop::Doubt(Doubt::Cycle(judgment, inputs)) => {
                let goal = Inference::new(*judgment, inputs.clone(), Ending::Unfinished, None, vec![]);
                let message = format!("no derivation was found: `{}` needs itself", self.judgment(&goal, width));
                ("steps", message, "that branch was cut, and no other gave one; the program may never end")
            }
        };
        Outcome::Limit { kind, diagnostic: Diagnostic::new(Severity::Limit, message).help(help), endless: None }
    }
}

fn variable(rule: &Rule, slot: usize) -> &str {
    rule.variables.get(slot).map_or("a term", |variable| &variable.name)
}
