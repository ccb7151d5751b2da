//! Tells whether a side condition that is written is one of a rule's, with the values that the rule has there.
//!
//! The rule's own words are laid over the text, and what stands in the place of each metavariable is read as a term. A side
//! of an equation may also be written as the one term that it comes to.

use super::reader::Reader;
use crate::forms::sorted::{SortId, spellings};
use crate::prover::search::Application;
use crate::prover::term::Term;
use crate::rules::definition::{Asked, Expr, Fragment, Head, INTEGER_SORT, Premise, Slot, Test};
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
    let text = reader.source.slice(condition);
    let is_range = ["…", "..."].iter().any(|dots| text.starts_with(dots));
    let tests = || reader.calculus.rule(used.rule).premises.iter().filter(|it| matches!(it.asks, Asked::Test(_)));
    let mut overlay = Overlay { reader, used, tries: 0 };
    // A machine that does without a condition shows where that would have failed.
    text.starts_with('✗')
        || (reader.calculus.rule(used.rule).name == "DEF" && reader.says_is_defined(text))
        || (is_range && tests().any(|it| it.for_each.is_some()))
        || tests().any(|premise| overlay.is_premise(premise, condition))
        || overlay.lists_new_ones(&tests().collect::<Vec<_>>(), condition)
}

/// Whether a line is `resolve(τ, ψ) = τ′`. If it is and is wrong, this gives the type that it should have.
pub fn wrong_resolution(line: Span, reader: &Reader) -> Option<Term> {
    let (calculus, text) = (reader.calculus, reader.source.slice(line));
    let (call, comma) = text.rfind(") =").and_then(|end| Some((end, text[..end].rfind(',')?)))?;
    let part = |start: usize, end: usize| Span::new(line.start as usize + start, line.start as usize + end);
    let grammar = calculus.grammar();
    let (solutions, types) = (0..grammar.sorts.len()).find_map(|sort| Some((sort, grammar.solved_sort(sort)?)))?;
    let solution = reader.term(solutions, part(comma + 1, call)).ok()?;
    let resolved = calculus.resolved(&reader.term(types, part("resolve(".len(), comma)).ok()?, solution.map()?);
    let written = reader.term(types, part(call + ") =".len(), text.len()));
    (!written.is_ok_and(|it| calculus.are_alike(&it, &resolved))).then_some(resolved)
}

impl Overlay<'_> {
    fn is_premise(&mut self, premise: &Premise, span: Span) -> bool {
        let words: Vec<&Fragment> = premise.words.iter().collect();
        if self.fits(&words, span) {
            return true;
        }
        let sign = words.iter().position(|it| it.text == "=");
        let (Some(sign), Asked::Test(Test::Equal)) = (sign, premise.asks) else { return false };
        let value = premise.parts.iter().find_map(|part| self.value_of(part));
        let text = self.reader.source.slice(span);
        text.match_indices(" = ").any(|(at, equals)| {
            let left = Span { end: span.start + at as u32, ..span };
            let right = Span { start: left.end + equals.len() as u32, ..span };
            let mut is_side = |words: &[&Fragment], span| {
                self.fits(words, span) || value.as_ref().is_some_and(|it| self.is_term(it, span))
            };
            // The two sides may change places.
            [(left, right), (right, left)]
                .into_iter()
                .any(|(one, other)| is_side(&words[..sign], one) && is_side(&words[sign + 1..], other))
        })
    }

    /// A function's result is not kept, so a term that calls one has no value here.
    fn value_of(&self, expr: &Expr) -> Option<Term> {
        let has_call = expr.all().iter().any(|it| matches!(it.head, Head::Call(_)));
        if has_call { None } else { self.reader.calculus.evaluate(expr, &self.used.slots).ok() }
    }

    /// `a₁, a₂ ∉ Dom(M)` stands for a condition on each.
    fn lists_new_ones(&mut self, tests: &[&Premise], span: Span) -> bool {
        let text = self.reader.source.slice(span);
        let Some(sign) = spellings("∉").iter().find_map(|sign| text.find(&format!(" {sign} "))) else { return false };
        let tests: Vec<&Premise> =
            tests.iter().copied().filter(|it| it.asks == Asked::Test(Test::InDomain(false))).collect();
        let rest = Span { start: span.start + sign as u32, ..span };
        let mut start = span.start;
        let mut is_new = |item: &str| {
            let place = Span { start, end: start + item.len() as u32 };
            start = place.end + 1;
            let is_dots = spellings("…").iter().any(|dots| dots == item.trim());
            is_dots || tests.iter().filter_map(|it| it.parts[0].slot()).any(|slot| self.is_value(slot, place))
        };
        text[..sign].split(',').all(&mut is_new)
            && tests.iter().any(|it| self.fits(&it.words.iter().skip(1).collect::<Vec<_>>(), rest))
    }

    fn fits(&mut self, words: &[&Fragment], span: Span) -> bool {
        let text = self.reader.source.slice(span).trim_start();
        let from = |length: usize| Span { start: span.end - (text.len() - length) as u32, ..span };
        let Some((word, rest)) = words.split_first() else { return text.is_empty() };
        self.tries += 1;
        let own =
            if DOMAIN.contains(&&*word.text) { DOMAIN.map(str::to_owned).to_vec() } else { spellings(&word.text) };
        // A name such as `x` or `σ₁` is the work's own, and says nothing of the metavariable that is spelled like it.
        let is_general =
            |slot: Slot| !self.reader.defines(&word.text) && !self.values_of(slot).iter().any(|it| it.name().is_some());
        let may_be_literal = word.slot.is_none_or(is_general);
        if may_be_literal && own.iter().any(|own| text.starts_with(own.as_str()) && self.fits(rest, from(own.len()))) {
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

    /// An item of a range has a value for each premise of that range.
    fn values_of(&self, slot: Slot) -> Vec<Term> {
        let variables = &self.reader.calculus.rule(self.used.rule).variables;
        let sequence = variables.iter().position(|it| it.sequence.is_some_and(|sequence| sequence.item == slot));
        match sequence {
            Some(sequence) => self.value_of(&Expr::variable(sequence)).map_or(vec![], |list| list.parts().to_vec()),
            None => self.value_of(&Expr::variable(slot)).into_iter().collect(),
        }
    }

    fn is_value(&mut self, slot: Slot, span: Span) -> bool {
        let sort = self.reader.calculus.rule(self.used.rule).variables[slot].sort.unwrap_or(INTEGER_SORT);
        let values = self.values_of(slot);
        self.reads_as(sort, &values, span)
    }

    fn is_term(&mut self, term: &Term, span: Span) -> bool {
        let grammar = self.reader.calculus.grammar();
        let narrowest = (0..grammar.sorts.len())
            .filter(|&sort| term.is_of(sort))
            .max_by_key(|&sort| grammar.sorts[sort].supersorts.count_ones());
        narrowest.is_some_and(|sort| self.reads_as(sort, std::slice::from_ref(term), span))
    }

    fn reads_as(&mut self, sort: SortId, values: &[Term], span: Span) -> bool {
        self.tries += span.len() as usize / 16;
        self.reader
            .term(sort, span)
            .is_ok_and(|term| values.iter().any(|value| self.reader.calculus.are_alike(&term, value)))
    }
}
