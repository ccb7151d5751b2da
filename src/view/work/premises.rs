//! Says why the premises that are written are not those which a rule needs.
//!
//! Most such slips are in a premise's environment or memory. The rule itself says where that should have come from.

use super::tutor::{SHOWN, Tutor};
use crate::prover::{Application, Inference, Lack, Origin, Term};
use crate::rules::definition::{Asked, Expr, Slot};
use crate::syntax::{Diagnostic, Span, listed};

/// Where a rule gets the map that it gives to a premise.
enum Provenance<'a> {
    Conclusion,
    /// It is what this earlier premise leaves.
    Premise(&'a Inference),
    /// It was saved in a closure or a thunk.
    Value,
}

impl Tutor<'_> {
    pub fn missing(&self, place: Span, lack: &Lack) -> Diagnostic {
        let needs = format!("{} needs the premise `{}`", lack.rule, self.writer.judgment(&lack.wanted, SHOWN));
        let meant = lack.meant.map(|at| &lack.written[at]);
        let found = meant.and_then(|(line, it)| Some((*line, it, self.difference(&lack.wanted.inputs, &it.inputs)?)));
        let Some((line, meant, difference)) = found else {
            return Diagnostic::error(place, format!("{needs}, which is missing"));
        };
        let message = match self.other_order(lack, meant) {
            Some(words) => words,
            None => format!(
                "{}; {}, {}",
                self.wanted_map(lack, meant).unwrap_or(needs),
                self.on_line(line),
                difference.words
            ),
        };
        match self.pointing(Diagnostic::error(place, message), line, &difference) {
            error if error.marks.len() == 1 => error.mark(line, "this differs"),
            error => error,
        }
    }

    fn subject(&self, judgment: &Inference) -> String {
        judgment.inputs.get(self.calculus.subject(judgment.judgment)).map_or(String::new(), |it| self.quoted(it))
    }

    /// The only input in which the premise that is written differs, if that is a map.
    fn differing_map(&self, wanted: &Inference, meant: &Inference) -> Option<usize> {
        let mut differing =
            (0..wanted.inputs.len()).filter(|&at| !self.calculus.are_alike(&wanted.inputs[at], &meant.inputs[at]));
        differing.next().filter(|&at| wanted.inputs[at].map().is_some() && differing.next().is_none())
    }

    /// Says so if the premise starts from what a later one leaves, and that one from where this should.
    fn other_order(&self, lack: &Lack, meant: &Inference) -> Option<String> {
        let at = self.differing_map(&lack.wanted, meant)?;
        let goes_before = |other: &Inference| {
            other.inputs.get(at) == Some(&lack.wanted.inputs[at])
                && other.outputs().unwrap_or_default().contains(&meant.inputs[at])
        };
        let is_used = |other: &Inference| {
            lack.used.iter().flat_map(|it| &it.premises).any(|(_, used)| std::ptr::eq(&**used, other))
        };
        let (_, other) = lack.written.iter().find(|(_, other)| goes_before(other) && !is_used(other))?;
        let (first, second, map) = (self.subject(meant), self.subject(other), self.noun_for(&meant.inputs[at]));
        Some(format!(
            "{} takes {first} before {second}, and here {first} starts from the {map} that {second} leaves",
            lack.rule
        ))
    }

    /// The map that the rule gives to the premise, with where that comes from.
    fn wanted_map(&self, lack: &Lack, meant: &Inference) -> Option<String> {
        let (used, at) = (lack.used.as_ref()?, self.differing_map(&lack.wanted, meant)?);
        let Origin::Premise(index) = used.failure.as_ref()?.origin else { return None };
        let part = self.calculus.judgment(lack.wanted.judgment).parts_where(false).nth(at)?;
        let wanted = &lack.wanted.inputs[at];
        let sort = |term: &Term| term.map().map(|map| map.sort);
        let with_map = |slot: Slot| Some((slot, used.slots.get(slot)?.as_ref().filter(|it| sort(it) == sort(wanted))?));
        let (slot, base) = self.calculus.rule(used.rule).premises[index].parts.get(part)?.slots().find_map(with_map)?;
        let added =
            listed(wanted.map()?.entries_not_in(base.map()).into_iter().map(|(key, _)| self.quoted(key)), "and");
        let (subject, shown, noun) = (self.subject(meant), self.quoted(base), self.noun_for(base));
        let origin = match self.provenance(slot, used) {
            Provenance::Conclusion => format!("the conclusion's {shown}"),
            Provenance::Premise(earlier) => format!("the {noun} that {} leaves, {shown},", self.subject(earlier)),
            Provenance::Value if added.is_empty() => format!("the {shown} that was saved with it"),
            Provenance::Value => format!("the closure's {shown}"),
        };
        let origin = if added.is_empty() {
            origin.trim_end_matches(',').to_owned()
        } else {
            format!("{origin} extended with {added}, which is {}", self.quoted(wanted))
        };
        Some(format!("{} wants {subject} in {origin}", lack.rule))
    }

    fn provenance<'a>(&self, slot: Slot, used: &'a Application) -> Provenance<'a> {
        let rule = self.calculus.rule(used.rule);
        let is_it = |part: &Expr| part.slots().eq([slot]);
        if self.calculus.judgment(rule.judgment).parts_where(false).any(|part| is_it(&rule.parts[part])) {
            return Provenance::Conclusion;
        }
        let leaves_it = |origin: Origin| {
            let Origin::Premise(index) = origin else { return false };
            let premise = &rule.premises[index];
            let Asked::Judgment(judgment) = premise.asks else { return false };
            self.calculus.judgment(judgment).parts_where(true).any(|part| is_it(&premise.parts[part]))
        };
        used.premises
            .iter()
            .find(|(origin, _)| leaves_it(*origin))
            .map_or(Provenance::Value, |(_, it)| Provenance::Premise(it))
    }
}
