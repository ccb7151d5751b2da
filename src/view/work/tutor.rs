//! Says what is wrong in a person's work: what the rule wants, against what is written.

use crate::analysis::marking::Examined;
use crate::prover::{Calculus, Fault, Inference, Shape, Slip, Term};
use crate::syntax::{Diagnostic, Source, Span, nearest, plural};
use crate::view::definition::{Spellings, Writer};
use crate::view::text;

/// Of each term in a message.
pub const SHOWN: usize = 60;

pub struct Tutor<'a> {
    pub writer: Writer<'a>,
    pub calculus: &'a Calculus,
    pub spellings: &'a Spellings,
    source: &'a Source,
    language: &'static str,
}

/// The smallest written part in which two terms differ, and that difference in words.
pub struct Difference {
    pub written: Term,
    pub words: String,
}

impl<'a> Tutor<'a> {
    pub fn new(examined: &'a Examined, spellings: &'a Spellings, source: &'a Source) -> Tutor<'a> {
        let calculus = examined.marker.calculus();
        Tutor {
            writer: Writer::new(calculus).spelling(spellings),
            calculus,
            spellings,
            source,
            language: examined.title,
        }
    }

    pub fn quoted(&self, term: &Term) -> String {
        format!("`{}`", self.writer.term(term, SHOWN))
    }

    pub fn about(&self, &Fault { place, ref slip, .. }: &Fault) -> Diagnostic {
        let error = |message: String| Diagnostic::error(place, message);
        match slip {
            Slip::OtherQuestion(set, written) => {
                let detail = self.difference(set, written).map_or(String::new(), |it| format!(": {}", it.words));
                error(format!("this is not what the question starts from{detail}"))
            }
            Slip::UnknownRule(name) => self.unknown_rule(place, *name),
            Slip::OtherRule(named, right) => error(format!("this is by {right}, and not by {named}")),
            Slip::NotFor(rule, conclusion) => error(format!("{rule} is for `{conclusion}`, and this has another form")),
            Slip::NoRule(conclusion) => {
                error(format!("no rule is for `{}`", self.writer.judgment(&conclusion.open(), SHOWN)))
            }
            Slip::NotFirst(used, first) => {
                error(format!("{used} is only for where no earlier rule applies, and {first} does"))
            }
            Slip::Failed(failed) => {
                error(format!("{} {}", self.calculus.rule(failed.rule).name, self.writer.reason(failed, SHOWN)))
            }
            Slip::Missing(lack) => self.missing(place, lack),
            Slip::NotDerivedBefore(rule) => {
                error(format!("{rule} reuses a result, and no other line derives this one"))
                    .help("derive it where it is first needed")
            }
            Slip::Spare(rule, premise) => {
                error(format!("{rule} has no use for the premise {}", self.on_line(*premise)))
                    .mark(*premise, "this one")
            }
            Slip::Condition(rule, condition) => {
                let text = text::clip(self.source.slice(*condition), SHOWN);
                error(format!("`{text}` is no condition of {rule} here")).mark(*condition, "this one")
            }
            Slip::Result(given, written) => self.wrong_result(place, given, written),
            Slip::Resolution(wanted) => error(format!("that resolves to {}", self.quoted(wanted))),
            Slip::NoStep(true) => error("the configuration before this is final, so the run ends there".to_owned()),
            Slip::NoStep(false) => error("no rule applies to the configuration before this, so it is stuck".to_owned()),
            Slip::Distance(0, _) => error("this is the same as the configuration before it".to_owned()),
            Slip::Distance(steps, 1) => error(format!("that is {steps} steps at once"))
                .help("write each on a line, or put a star after the arrow"),
            Slip::Distance(steps, lines) => error(format!(
                "this is {} on from the last that is written, and not {lines}",
                plural(*steps as u64, "step")
            )),
            Slip::Unreachable => error("no steps lead here from the configuration before".to_owned()),
            Slip::NotInStep(name, step) => {
                let message = format!(
                    "this step is by {}, and has no {}",
                    self.calculus.axiom_of(step),
                    self.source.slice(*name)
                );
                error(message).mark(*name, "")
            }
        }
    }

    pub fn on_line(&self, place: Span) -> String {
        format!("on line {}", self.source.line_of(place.start))
    }

    fn unknown_rule(&self, place: Span, name: Span) -> Diagnostic {
        let (definition, word) = (&self.calculus.definition, self.source.slice(name));
        let cure = match nearest(word, definition.rules.iter().map(|rule| rule.name).filter(|it| !it.is_empty())) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "`stepscope rules` prints them; a name may also be left out".to_owned(),
        };
        let message = format!("{} has no rule `{}`", self.language, text::clip(word, SHOWN));
        Diagnostic::error(place, message).mark(name, "").help(cure)
    }

    fn wrong_result(&self, place: Span, given: &Inference, written: &[Term]) -> Diagnostic {
        let outputs = given.outputs().unwrap_or_default();
        let is_step = self.calculus.step == Some(given.judgment) && given.premise(0).is_some();
        let rule = if is_step { self.calculus.axiom_of(given) } else { self.writer.rule_name(given) };
        if let Some(words) = self.out_of_turn(given, written) {
            return Diagnostic::error(place, words);
        }
        let Some(difference) = self.difference(outputs, written) else {
            return Diagnostic::error(place, format!("{rule} gives another result"));
        };
        let is_stale =
            |(wanted, own): (&Term, &Term)| wanted != own && own.map().is_some() && given.inputs.contains(own);
        let is_old =
            |term: &Term| given.inputs.iter().any(|input| input.map().is_some_and(|map| map.get(term).is_some()));
        let is_taken = |(wanted, own): (&Term, &Term)| {
            matches!(wanted.shape(), Shape::Location(..)) && !is_old(wanted) && is_old(own)
        };
        let makes_it = given.premises().all(|it| !it.outputs().unwrap_or_default().contains(&outputs[0]));
        let message = match self.calculation(given, written) {
            Some(words) => format!("{rule} {words}"),
            None if makes_it && outputs.iter().zip(written).take(1).any(is_taken) => {
                format!("{rule} needs a new address, and {} is in use", self.quoted(&written[0]))
            }
            None if outputs.iter().zip(written).any(is_stale) && difference.written.map().is_some() => {
                format!(
                    "{rule} does not end with the {} that it starts with: {}",
                    self.noun_for(&difference.written),
                    difference.words
                )
            }
            None => format!("{rule} gives another result: {}", difference.words),
        };
        self.pointing(Diagnostic::error(place, message), place, &difference)
    }

    /// What a rule makes of two numbers, if that is the result which differs.
    fn calculation(&self, given: &Inference, written: &[Term]) -> Option<String> {
        let used = given.used.as_ref()?;
        let outputs =
            self.calculus.judgment(given.judgment).parts_where(true).zip(given.outputs()?.iter().zip(written));
        let (part, (wanted, own)) = outputs.into_iter().find(|(_, (wanted, own))| wanted != own)?;
        let formula = &self.calculus.rule(used.rule).parts[part];
        let [left, right] = formula.slots().collect::<Vec<_>>()[..] else { return None };
        let number = |slot: usize| used.slots.get(slot)?.as_ref().filter(|it| it.integer().is_some());
        let (first, second) = (self.quoted(number(left)?), self.quoted(number(right)?));
        let mut swapped = used.slots.to_vec();
        swapped.swap(left, right);
        let is_swapped = self.calculus.evaluate(formula, &swapped).is_ok_and(|it| it == *own);
        let why = if is_swapped { ", which has the operands the other way round" } else { "" };
        Some(format!("makes {} of {first} and {second}, and not {}{why}", self.quoted(wanted), self.quoted(own)))
    }

    /// Says so if a step has left alone the part that goes first, and has changed another.
    fn out_of_turn(&self, step: &Inference, written: &[Term]) -> Option<String> {
        let rows = [&step.inputs[..], step.outputs()?, written].map(<[Term]>::to_vec);
        let [mut before, mut wanted, mut own] = rows;
        while self.calculus.step == Some(step.judgment) && before.len() == wanted.len() && before.len() == own.len() {
            let changed_in = |row: &[Term]| (0..row.len()).find(|&at| row[at] != before[at]);
            let (due, taken) = (changed_in(&wanted)?, changed_in(&own)?);
            if due != taken
                && before[taken].map().is_none()
                && before[due] == own[due]
                && before[taken] == wanted[taken]
            {
                let (due, taken) = (self.quoted(&before[due]), self.quoted(&before[taken]));
                return Some(format!(
                    "the next step is in {due}, by {}; {taken} must wait for it",
                    self.writer.rule_name(step)
                ));
            } else if due != taken || before[due].form() != wanted[due].form() || before[due].form() != own[due].form()
            {
                break;
            }
            [before, wanted, own] = [before, wanted, own].map(|row| row[due].parts().to_vec());
        }
        None
    }

    /// What the courses call a map.
    pub fn noun_for(&self, map: &Term) -> String {
        match map.map().map_or("", |map| self.calculus.grammar().sort_name(map.sort)) {
            "M" => "memory".to_owned(),
            root => format!("`{root}`"),
        }
    }

    /// Marks what differs, if a line spells it once as it is printed.
    pub fn pointing(&self, error: Diagnostic, line: Span, difference: &Difference) -> Diagnostic {
        let (text, part) =
            (self.source.slice(line), self.writer.term(&difference.written, text::width(self.source.slice(line))));
        match text.match_indices(&part).collect::<Vec<_>>()[..] {
            [(at, _)] if part.len() < text.len() => {
                let start = line.start as usize + at;
                error.mark(Span::new(start, start + part.len()), "this differs")
            }
            _ => error,
        }
    }
}
