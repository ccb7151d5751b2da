//! Marks a derivation or a sequence of steps that a person has written.
//!
//! `reader.rs` makes terms of its lines. Each inference (`judging.rs`) and each step (`steps.rs`) is then judged by itself, so one
//! slip is one fault however far its value is carried.

mod conditions;
mod endless;
mod entry;
mod fill;
mod judging;
mod marker;
mod marking;
mod reader;
mod steps;
mod trees;

pub use fill::{Above, Filled, Mending, Revision, Stepped};
pub use marker::{Abbreviations, Expressions, Marker};
pub use marking::{Fault, Lack, MarkedLine, Marking, Slip, Standing};

use super::query::Query;
use crate::rules::work::{self, Body, Signs, Work};
use crate::syntax::{Diagnostic, Source, Span};
use reader::Reader;
use trees::Trees;

type Read<T> = Result<T, Diagnostic>;

/// Each error of these is about a text that cannot be read.
impl Marker {
    /// The work must answer one of the `questions`, if there are any.
    pub fn mark(&self, source: &Source, questions: &[Query]) -> Read<Marking> {
        self.with_signs(|signs| self.mark_work(&work::read(source, signs)?, source, signs, None, questions))
    }

    /// The same for a sequence that has only its first configuration.
    pub fn mark_unstarted(&self, source: &Source, questions: &[Query]) -> Option<Marking> {
        self.calculus().step?;
        let work = work::read_one_configuration(source).ok()?;
        let marking = self.with_signs(|signs| self.mark_work(&work, source, signs, None, questions)).ok()?;
        // A few words may be both a term and a title. As a term they are indented, or are what a question starts from.
        (source.text().starts_with(' ') || (!questions.is_empty() && marking.faults.is_empty())).then_some(marking)
    }

    /// Those of some lines that are right by these rules. The rest of the work is not looked at.
    pub fn right_among(&self, source: &Source, lines: &[usize]) -> Vec<usize> {
        let marking =
            self.with_signs(|signs| self.mark_work(&work::read(source, signs)?, source, signs, Some(lines), &[]));
        let is_right = |&line: &usize| {
            marking.as_ref().is_ok_and(|it| it.lines.get(line).is_some_and(|it| it.standing == Standing::Right))
        };
        lines.iter().copied().filter(is_right).collect()
    }

    /// What a text asks for that is a judgment with blanks, a configuration, or `c →* c′`.
    pub fn question(&self, source: &Source) -> Read<Query> {
        let work =
            self.with_signs(|signs| work::read(source, signs)).or_else(|_| work::read_one_configuration(source))?;
        let reader = Reader::new(self, source, &work.names);
        let text = match &work.body {
            Body::Trees(lines, _) => lines[0].text,
            Body::Sequence(steps) => steps[0].text.to(steps[steps.len() - 1].text),
        };
        let star = ["→*", "->*"].iter().find_map(|arrow| Some((source.slice(text).find(arrow)?, arrow.len())));
        let first = Span { end: star.map_or(text.end, |(at, _)| text.start + at as u32), ..text };
        if let Some(from) = self.calculus().step.and_then(|_| reader.configuration(first).ok()) {
            let last = star.map(|(at, length)| Span { start: text.start + (at + length) as u32, ..text });
            return Ok(Query::Steps(from, last.and_then(|last| reader.configuration(last).ok())));
        }
        let judgment = reader.judgment(text)?;
        let inputs = judgment
            .known_inputs()
            .ok_or_else(|| Diagnostic::error(text, "only a result can be blank in a question"))?;
        Ok(Query::Judgment(judgment.judgment, inputs, judgment.outputs))
    }

    /// The work with its blanks filled and its first fault mended.
    pub fn fill(&self, source: &Source) -> Read<Filled> {
        let mut marking = self.mark(source, &[])?;
        self.with_signs(|signs| {
            let work = work::read(source, signs)?;
            let reader = Reader::new(self, source, &work.names);
            let body = match &work.body {
                Body::Trees(lines, layout) => fill::trees(Trees::read(lines, None, &reader, signs)?, &marking, *layout),
                Body::Sequence(written) => {
                    fill::sequence(written, &steps::read(written, None, &reader)?, &marking, &reader)
                }
            };
            marking.places.extend(reader.places.take());
            Ok(Filled { body, marking, legend: work.names.iter().map(|it| it.name.to(it.meaning)).collect() })
        })
    }

    fn with_signs<T>(&self, read: impl FnOnce(&Signs) -> T) -> T {
        let (grammar, is_rule) =
            (self.calculus().grammar(), |word: &str| !self.rules_called(word).is_empty() || self.is_only_cited(word));
        read(&Signs { of_judgments: grammar.signs_of_judgments(), arrows: grammar.arrows(), is_rule: &is_rule })
    }

    /// A step that writes a name out is no rule's.
    fn is_only_cited(&self, word: &str) -> bool {
        word == "DEF" && self.expressions.is_some()
    }

    fn mark_work(
        &self,
        work: &Work,
        source: &Source,
        signs: &Signs,
        only: Option<&[usize]>,
        questions: &[Query],
    ) -> Read<Marking> {
        let reader = Reader::new(self, source, &work.names);
        let mut marking = match &work.body {
            Body::Trees(lines, _) => {
                Trees::read(lines, only, &reader, signs).and_then(|mut trees| trees.mark(only, questions))
            }
            Body::Sequence(written) => {
                steps::read(written, only, &reader).map(|read| steps::mark(written, &read, &reader, questions))
            }
        }
        // A line may stop at a name only because that name's own meaning cannot be read.
        .map_err(|error| match error.span() {
            Some(place) if reader.defines(source.slice(place)) => reader.all_names().err().unwrap_or(error),
            Some(place) => reader.undefined_map(place).unwrap_or(error),
            None => error,
        })?;
        if only.is_some() {
            return Ok(marking);
        }
        marking.names = reader.all_names()?;
        for &place in &work.resolutions {
            let slip = conditions::wrong_resolution(place, &reader).map(Slip::Resolution);
            marking.faults.extend(slip.map(|slip| Fault { line: marking.lines.len(), place, slip }));
        }
        marking.faults.sort_by_key(|fault| fault.place.start);
        marking.places = reader.places.take();
        Ok(marking)
    }
}
