//! The words for a typing that fails: what is wrong, the places that disagree, and what to do.
//!
//! The rule at which it fails may have a `blame`, and so may the rules and judgments about types alone that are above that.
//! The first with a kind of its own, such as `occurs-check`, is the error. One of the kind `type-mismatch` that is about types
//! alone only adds a detail to the words of the rule below it.

use super::mismatch::Words;
use super::telling::{Telling, also, tried};
use crate::prover::{Application, Inference, Origin, Run, Term};
use crate::rules::definition::{Blame, Said};
use crate::syntax::{Diagnostic, Severity, Span, nearest, plural};
use crate::view::Outcome;

const MISMATCH: &str = "type-mismatch";
/// What other languages call the type of numbers.
const FOREIGN_NUMBERS: [&str; 6] = ["int", "integer", "nat", "float", "double", "real"];

/// A `blame` whose conditions hold, with the values of its metavariables.
struct Complaint<'a> {
    blame: &'a Blame,
    slots: Box<[Option<Term>]>,
    /// The index of its judgment among those that have failed.
    level: usize,
}

pub fn outcome(run: &Run, root: &Inference) -> Outcome {
    let Some(places) = &run.calculus().places else { unreachable!("a typing has places") };
    let (kind, diagnostic) = Telling::new(run, places, root).words();
    Outcome::Error { kind, diagnostic }
}

impl<'a> Telling<'a> {
    fn words(&self) -> Words {
        let (first, last) = (self.last_typing.unwrap_or(0), self.failed.len() - 1);
        let complaints: Vec<Complaint> = (first..=last).filter_map(|level| self.of_rules(level)).collect();
        let is_main = |it: &&Complaint| it.blame.says.is_some() && Some(it.level) == self.last_typing;
        let particular = complaints.iter().find(|it| it.blame.kind != MISMATCH && it.blame.says.is_some());
        if let Some(complaint) = particular {
            return self.worded(complaint);
        }
        let (kind, mut diagnostic) = match (complaints.iter().find(is_main), self.last_typing) {
            (Some(complaint), _) => self.worded(complaint),
            (None, Some(level)) => self.usual_words(self.failed[level]),
            (None, None) => self.unanswered(),
        };
        // The innermost judgment is the detail, unless it is the very one that the message is about.
        let innermost = first + usize::from(self.last_typing.is_some());
        let of_rule =
            complaints.last().filter(|it| it.level == last && it.level >= innermost && it.blame.says.is_some());
        let is_repeated = self.failed[last].inputs.first_chunk().is_some_and(|[one, other]| {
            let is_said = |found, wanted| diagnostic.message.contains(&self.mismatch_message(found, wanted));
            is_said(one, other) || is_said(other, one)
        });
        let of_judgment = if last > innermost && !is_repeated { self.of_judgment(last) } else { None };
        if let Some(detail) = of_rule.or(of_judgment.as_ref()).and_then(|it| self.said(it.blame.says.as_ref()?, it)) {
            diagnostic.message += &format!(" ({detail})");
        }
        let by_file = || {
            let level = (innermost..=last).rfind(|&level| tried(self.failed[level]).any(|it| self.is_by_file(it)))?;
            Some(tried(self.failed[level]).map(|it| self.verdict(it)).collect::<Vec<_>>().join(". "))
        };
        let cure = by_file().or_else(|| complaints.iter().rev().find_map(|it| self.cure(it))).or_else(|| self.sugar());
        diagnostic.help = diagnostic.help.or(cure).or(Some("change one of the two, so that they agree".to_owned()));
        (kind, diagnostic)
    }

    /// The first `blame` that applies, of the rules that were tried for a judgment.
    fn of_rules(&self, level: usize) -> Option<Complaint<'a>> {
        let rules: Vec<&Application> = tried(self.failed[level]).collect();
        // Where a file has added a rule beside a built-in one, the words of either would tell only half.
        if Some(level) == self.last_typing && rules.len() > 1 && rules.iter().any(|it| self.is_by_file(it)) {
            return None;
        }
        rules.into_iter().find_map(|application| {
            let rule = self.calculus.rule(application.rule);
            let premise = match application.failure.as_ref()?.origin {
                Origin::Premise(index) => Some(rule.premises[..index].iter().filter(|it| !it.words.is_empty()).count()),
                Origin::Inputs | Origin::Outputs => None,
            };
            self.complaint(level, |blame| {
                blame.rule == rule.name && (blame.premise.is_none() || blame.premise == premise)
            })
        })
    }

    fn of_judgment(&self, level: usize) -> Option<Complaint<'a>> {
        self.complaint(level, |blame| blame.rule.is_empty())
    }

    fn complaint(&self, level: usize, is_for_it: impl Fn(&Blame) -> bool) -> Option<Complaint<'a>> {
        let (failed, rules) = (self.failed[level], &self.calculus.definition.rules);
        rules.iter().enumerate().filter(|(_, rule)| rule.judgment == failed.judgment).find_map(|(id, rule)| {
            let blame = rule.blame.as_deref().filter(|blame| is_for_it(blame))?;
            Some(Complaint { blame, slots: self.run.setting.prover.blames(id, failed)?, level })
        })
    }

    /// For a question about types, which has no expression to blame.
    fn unanswered(&self) -> Words {
        let says = self.of_judgment(0).and_then(|it| self.said(it.blame.says.as_ref()?, &it));
        let mut diagnostic = Diagnostic::new(Severity::Error, says.unwrap_or("no rule derives this".to_owned()));
        let innermost = self.failed[self.failed.len() - 1];
        for (side, label) in innermost.inputs.iter().zip(["this does not fit", "with this"]) {
            diagnostic = also(diagnostic, self.origin(side), label.to_owned());
        }
        (MISMATCH, diagnostic)
    }

    fn worded(&self, complaint: &Complaint) -> Words {
        let Blame { kind, says, pointers, .. } = complaint.blame;
        let message = says.as_ref().and_then(|says| self.said(says, complaint));
        let mut diagnostic = Diagnostic::new(Severity::Error, message.unwrap_or_default());
        for (index, pointer) in pointers.iter().enumerate() {
            let value = |slot: usize| complaint.slots.get(slot)?.as_ref();
            let term = match pointer.map {
                Some(map) => {
                    value(map).and_then(Term::map).zip(value(pointer.slot)).and_then(|(map, key)| map.key_like(key))
                }
                None => value(pointer.slot),
            };
            // The error's own place comes first. A mark that only says where a type comes from is not that.
            let written = term.and_then(|term| self.places.span(term)).filter(|&span| self.whole().covers(span));
            let label = self.said(&pointer.label, complaint).unwrap_or_default();
            let is_expression = term.is_some_and(|term| self.places.node(term).is_some());
            if index == 0 && !(written.is_some() && (is_expression || label.is_empty())) {
                diagnostic = diagnostic.mark(self.site(complaint), "");
            }
            diagnostic = also(diagnostic, term.and_then(|term| self.origin(self.original(term))), label);
        }
        if diagnostic.marks.is_empty() {
            diagnostic = diagnostic.mark(self.site(complaint), "");
        }
        diagnostic.help = self.cure(complaint);
        (kind, diagnostic)
    }

    /// The place for a complaint that points at none. One about types alone is put down to the expression that has them.
    fn site(&self, complaint: &Complaint) -> Span {
        let rule = self
            .last_typing
            .filter(|&level| level < complaint.level)
            .and_then(|level| self.failed[level].used.as_ref());
        rule.and_then(|rule| self.mismatch(rule)).map_or(self.whole(), |mismatch| mismatch.site)
    }

    fn cure(&self, complaint: &Complaint) -> Option<String> {
        complaint.blame.cures.iter().find_map(|cure| self.said(cure, complaint))
    }

    /// There is no sentence if one of its blanks cannot be filled in.
    fn said(&self, sentence: &[Said], complaint: &Complaint) -> Option<String> {
        let value = |slot: &usize| complaint.slots.get(*slot)?.as_ref();
        let piece = |said: &Said| match said {
            Said::Text(text) => Some(text.clone()),
            Said::Value(slot) => Some(self.written(value(slot)?)),
            Said::Count(slot, noun) => Some(plural(u64::try_from(value(slot)?.integer()?).ok()?, noun)),
            Said::Nearest(name, among) => {
                let (name, among) = (value(name)?, value(among)?);
                let keys = among.map().into_iter().flat_map(|map| map.entries()).map(|(key, _)| key);
                let others = keys.chain(among.parts().iter().flat_map(Term::as_items));
                let others = others.filter(|it| it.sorts() == name.sorts()).filter_map(Term::name);
                let is_a_type = self.calculus.is_type(name);
                let built_in = if is_a_type { &["Number", "Boolean"][..] } else { &[] };
                let is_number = is_a_type && FOREIGN_NUMBERS.contains(&&*name.name()?.to_lowercase());
                nearest(if is_number { "Number" } else { name.name()? }, others.chain(built_in.iter().copied()))
                    .map(str::to_owned)
            }
        };
        sentence.iter().map(piece).collect()
    }
}
