//! Marks a derivation or a sequence of steps that a person has written.
//!
//! `reader.rs` makes terms of its lines. Each inference (`trees.rs`) and each step (`steps.rs`) is then judged by itself, so one
//! slip is one fault however far its value is carried.

mod conditions;
mod marking;
mod reader;
mod steps;
mod trees;

pub use marking::{Fault, Marking, Slip};

use super::ask::Prover;
use super::query::Query;
use crate::rules::definition::Phrases;
use crate::rules::work::{self, Body, Signs, Work};
use crate::syntax::{Diagnostic, Source};
use reader::{Reader, is_called};
use std::cell::OnceCell;

/// A definition, ready to mark any number of works.
pub struct Marker<'a> {
    prover: &'a Prover,
    phrases: Phrases<'a>,
    in_ascii: OnceCell<Phrases<'a>>,
}

impl<'a> Marker<'a> {
    pub fn new(prover: &'a Prover) -> Marker<'a> {
        Marker { prover, phrases: Phrases::new(prover.calculus.grammar(), false), in_ascii: OnceCell::new() }
    }

    /// The work must answer one of the `questions`, if there are any. An error is about a text that cannot be read.
    pub fn mark(&self, source: &Source, questions: &[Query]) -> Result<Marking, Diagnostic> {
        let (definition, grammar) = (&self.prover.calculus.definition, self.prover.calculus.grammar());
        let is_rule = |name: &str| definition.rules.iter().any(|rule| is_called(rule, name));
        let signs = Signs { of_judgments: grammar.signs_of_judgments(), arrows: grammar.arrows(), is_rule: &is_rule };
        let work = work::read(source, &signs)?;
        let mark = |phrases| mark(&work, Reader::new(self.prover, phrases, source, &signs), questions);
        match mark(&self.phrases) {
            // Of two errors, the later is that of the spelling which the text has.
            Err(first) => mark(self.in_ascii.get_or_init(|| Phrases::new(grammar, true)))
                .map_err(|second| std::cmp::max_by_key(second, first, |it| it.span().map(|span| span.start))),
            marked => marked,
        }
    }
}

fn mark(work: &Work, mut reader: Reader, questions: &[Query]) -> Result<Marking, Diagnostic> {
    reader.define(&work.names)?;
    let mut marking = match &work.body {
        Body::Trees(lines) => trees::mark(lines, &reader, questions),
        Body::Sequence(written) => steps::mark(written, &reader, questions),
    }?;
    marking.faults.sort_by_key(|fault| fault.place.start);
    Ok(marking)
}
