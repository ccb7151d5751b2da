//! Tells whether a side condition that is written is one of a rule's, with the values that the rule has there.
//!
//! The rule's own words are laid over the text, and what stands in the place of each metavariable is read as a term.

use super::reader::Reader;
use crate::forms::sorted::spellings;
use crate::prover::search::Application;
use crate::rules::definition::{Asked, Expr, Fragment, INTEGER_SORT, Slot};
use crate::syntax::Span;

/// The ways in which a text is divided among the words of one condition.
const MOST_TRIES: usize = 100_000;
const DOMAIN: [&str; 3] = ["Domain", "dom", "Dom"];

struct Overlay<'a> {
    reader: &'a Reader<'a>,
    used: &'a Application,
    tries: usize,
}

pub fn is_of_rule(condition: Span, used: &Application, reader: &Reader) -> bool {
    let is_range = ["…", "..."].iter().any(|dots| reader.source.slice(condition).starts_with(dots));
    let premises = reader.calculus.rule(used.rule).premises.iter();
    premises.filter(|it| matches!(it.asks, Asked::Test(_))).any(|premise| {
        let words: Vec<&Fragment> = premise.words.iter().collect();
        let mut overlay = Overlay { reader, used, tries: 0 };
        // The two sides of `=` may change places.
        let turned = words
            .iter()
            .position(|it| it.text == "=")
            .map(|at| [&words[at + 1..], &words[at..=at], &words[..at]].concat());
        (is_range && premise.for_each.is_some())
            || overlay.fits(&words, condition)
            || turned.is_some_and(|words| overlay.fits(&words, condition))
    })
}

impl Overlay<'_> {
    fn fits(&mut self, words: &[&Fragment], span: Span) -> bool {
        let text = self.reader.source.slice(span).trim_start();
        let from = |length: usize| Span { start: span.end - (text.len() - length) as u32, ..span };
        let Some((word, rest)) = words.split_first() else { return text.is_empty() };
        self.tries += 1;
        let own =
            if DOMAIN.contains(&&*word.text) { DOMAIN.map(str::to_owned).to_vec() } else { spellings(&word.text) };
        if own.iter().any(|own| text.starts_with(own.as_str()) && self.fits(rest, from(own.len()))) {
            return true;
        }
        let (Some(slot), mut depth) = (word.slot, 0) else { return false };
        for (at, c) in text.char_indices() {
            depth += i32::from("([{⟨⟦".contains(c)) - i32::from(")]}⟩⟧".contains(c));
            let after = from(at + c.len_utf8());
            if depth < 0 || self.tries > MOST_TRIES {
                break;
            } else if depth == 0 && self.fits(rest, after) && self.is_value(slot, Span { end: after.start, ..from(0) })
            {
                return true;
            }
        }
        false
    }

    fn is_value(&mut self, slot: Slot, span: Span) -> bool {
        let calculus = self.reader.calculus;
        // Within a range of premises, an item has no one value.
        let Ok(value) = calculus.evaluate(&Expr::variable(slot), &self.used.slots) else { return true };
        let sort = calculus.rule(self.used.rule).variables[slot].sort.unwrap_or(INTEGER_SORT);
        self.tries += span.len() as usize / 16;
        self.reader.term(sort, span).is_ok_and(|term| calculus.are_alike(&term, &value))
    }
}
