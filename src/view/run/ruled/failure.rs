//! Why a file's rules do not apply.

use super::Ruled;
use crate::machine::{FailedRule, Meaning, Setback};
use crate::syntax::plural;
use crate::view::derivation::Condition;

/// More candidates than this are only counted.
const LISTED: usize = 8;

impl<'a> Ruled<'a> {
    /// If no rule applies, the first of those that got furthest.
    pub(super) fn furthest_failure(&self) -> Option<&'a FailedRule> {
        if self.turn.is_some() {
            return None;
        }
        self.attempt.failures.iter().rev().max_by_key(|failure| failure.premise)
    }

    /// `Left fails at premise 1, …`, for each rule from one on.
    pub(super) fn failures(&self, first: usize, width: usize) -> impl Iterator<Item = String> {
        self.attempt.failures.iter().skip(first).take(LISTED).map(move |failure| self.failure(failure, width))
    }

    fn failed_line(&self, failure: &FailedRule, width: usize) -> String {
        self.filled(&self.book.inferences[failure.rule], failure.premise, &failure.meanings, width)
    }

    fn failure(&self, failure: &FailedRule, width: usize) -> String {
        let (rule, line) = (&self.book.inferences[failure.rule], self.failed_line(failure, width));
        let premise = rule.premises.get(failure.premise);
        let place =
            if premise.is_some() { format!("premise {}", failure.premise + 1) } else { "its conclusion".to_owned() };
        let why = match &failure.setback {
            Setback::Stuck => "that is stuck".to_owned(),
            Setback::Unmatched(given) if premise.is_some_and(|it| it.is_evaluation()) => {
                format!("the result is {}", self.notation.meaning(given, width))
            }
            Setback::Unmatched(given) => format!("{} does not match", self.notation.meaning(given, width)),
            Setback::Untrue => "that is false".to_owned(),
            Setback::Unbound(name) => {
                format!("`{}` is not bound", self.notation.meaning(&Meaning::Name(*name, None), width))
            }
            Setback::Absent(cell) => format!("{} is not in the memory", self.notation.address(*cell)),
            Setback::NotA(sort, value) => format!("{} is not {}", self.notation.value(value, width), sort.described()),
            Setback::NoFunction => "the program has no function of these parameters and this body".to_owned(),
            Setback::ZeroDivisor => "the divisor is 0".to_owned(),
        };
        format!("{} fails at {place}, `{line}`: {why}", rule.name)
    }

    /// One for each candidate, once none is left.
    pub(super) fn verdicts(&self, width: usize) -> Vec<String> {
        let verdict = |&index: &usize| match self.attempt.failures.iter().find(|failure| failure.rule == index) {
            Some(failure) => self.failure(failure, width),
            None => {
                let rule = &self.book.inferences[index];
                format!("{} is only for `{}`", rule.name, rule.general(rule.premises.len()))
            }
        };
        let mut candidates = self.candidates().to_vec();
        candidates.sort_by_key(|&index| self.attempt.failures.iter().all(|failure| failure.rule != index));
        let more = candidates.len().checked_sub(LISTED).filter(|&more| more > 0);
        let more = more.map(|more| format!("nor does any of {}", plural(more as u64, "other rule")));
        candidates.iter().take(LISTED).map(verdict).chain(more).collect()
    }

    pub(super) fn failed_conditions(&self, width: usize) -> Vec<Condition> {
        let condition = |failure: &FailedRule| {
            let text = format!("{}: {}", self.book.inferences[failure.rule].name, self.failed_line(failure, width));
            Condition { after: usize::MAX, ..Condition::failed(text) }
        };
        self.attempt.failures.iter().take(LISTED).map(condition).collect()
    }

    /// The message and the cure for a judgment that has found no rule.
    pub fn no_rule(&self) -> (String, &'static str) {
        const WIDTH: usize = 32;
        let subject = self.notation.meaning(&self.attempt.subject, 40);
        let subject = if self.node().is_some() { format!("`{subject}`") } else { format!("`{subject} ⇓`") };
        let verdicts = self.verdicts(WIDTH);
        if verdicts.is_empty() {
            let cure = "a rule with a built-in rule's name replaces that rule; rename it, or add one for this form";
            return (format!("no rule is for {subject}"), cure);
        }
        let cure = "change the program, or add a rule for this case";
        (format!("no rule applies to {subject}. {}", verdicts.join(". ")), cure)
    }
}
