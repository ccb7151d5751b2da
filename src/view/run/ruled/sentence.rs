//! The sentence for a step by a file's rules: the premise, with its actual values.

use super::Ruled;
use crate::machine::{Machine, Turn, Value};
use crate::rules::{Premise, Term};
use crate::syntax::listed;
use crate::view::Wording;

impl Ruled<'_> {
    /// What follows the rule's name.
    pub fn sentence(&self, before: &Machine, wording: Wording) -> String {
        let (attempt, width) = (self.attempt, wording.other);
        let failures: Vec<String> = self.failures(attempt.step.failures, width).collect();
        let past = match &attempt.step.received {
            _ if !failures.is_empty() => format!("{}. In {}, ", failures.join(". "), self.inference().name),
            Some(value) => format!("that gave {}; ", self.notation.spoken(value, width)),
            None => String::new(),
        };
        let (number, line) = (attempt.premise + 1, self.own_line(attempt.premise, wording.subject.min(2 * width)));
        let present = match self.turn {
            Some(Turn::Starts | Turn::Enters) => format!("premise {number} is `{line}`{}", self.new_env(before)),
            Some(Turn::Checks) => format!("premise {number} holds: `{line}`{}", self.learned(width)),
            Some(Turn::Concludes) | None => format!("it concludes `{line}`{}", self.computed(wording.subject)),
        };
        past + &present + &self.writes(before, width)
    }

    fn new_env(&self, before: &Machine) -> String {
        let env = &self.notation.machine.thread().env;
        if env.id() > before.newest_env() { format!(", making {}", self.notation.env_name(env)) } else { String::new() }
    }

    /// The metavariables that a premise has made known.
    fn learned(&self, width: usize) -> String {
        let rule = self.inference();
        if !matches!(rule.premises[self.attempt.premise], Premise::Match { .. }) {
            return String::new();
        }
        let known = rule.metavariables.iter().zip(&self.attempt.meanings).skip(self.attempt.step.known);
        let told: Vec<String> =
            known.map(|(it, meaning)| format!("{} is {}", it.name, self.notation.meaning(meaning, width))).collect();
        if told.is_empty() { String::new() } else { format!(", so {}", listed(told, "and")) }
    }

    /// The result, where the conclusion does not show it.
    fn computed(&self, width: usize) -> String {
        let mut is_computed = false;
        self.inference().result.visit(&mut |term| {
            is_computed |=
                matches!(term, Term::Operation(..) | Term::Not(_) | Term::Lookup(_) | Term::Read(_) | Term::Extend(..));
        });
        match self.notation.machine.thread().value() {
            Some(value) if is_computed => format!(", which is {}", self.notation.spoken(value, width)),
            _ => String::new(),
        }
    }

    fn writes(&self, before: &Machine, width: usize) -> String {
        let (show, store) = (|value| self.notation.spoken(value, width), self.notation.machine.store());
        let mut cells = self.attempt.step.written.clone();
        cells.dedup();
        let write = |&cell| match (before.store().get(cell).filter(|it| it.is_content()), &store[cell]) {
            (_, Value::Freed) => format!("{} is freed", self.notation.address(cell)),
            (_, Value::Unset) => format!("{} is taken back", self.notation.address(cell)),
            (Some(old), new) => format!("{} changes from {} to {}", self.notation.address(cell), show(old), show(new)),
            (None, new) => format!("{} holds {}", self.notation.address(cell), show(new)),
        };
        if cells.is_empty() { String::new() } else { format!("; {}", listed(cells.iter().map(write), "and")) }
    }
}
