//! Reads a form as it is declared: a row of terminals, metavariables and sequences.

use super::grammar::{Grammar, HOLE_SORT, Part, Piece, SortKind, Stretch, parts_in, unspaced};
use super::metavariable::Metavariable;
use crate::forms::sorted::{Class, ELLIPSIS, HOLE, SortId, Word};
use crate::syntax::{Diagnostic, Severity, Span};
use std::ops::Range;

/// Of one form or premise. It bounds every recursion over them.
const MOST_WORDS: usize = 300;
/// How many forms or rules one may stand for, through its sorts of signs.
const MOST_EXPANSIONS: usize = 400;

pub struct Shape {
    pub pieces: Vec<Piece>,
    pub parts: Vec<Part>,
    /// For each part, the metavariable that stands there. In a sequence it is the last.
    pub names: Vec<Option<Metavariable>>,
}

/// Where a sequence is among the words of a form.
struct Sequence {
    /// From its first word to its last.
    whole: Range<usize>,
    /// Its last unit, and the separator before that.
    unit: Range<usize>,
    separator: Range<usize>,
}

pub fn check_length(words: &[Word]) -> Result<(), Diagnostic> {
    let Some(word) = words.get(MOST_WORDS) else { return Ok(()) };
    let error = Diagnostic::new(Severity::Limit, "this has more than the limit of 300 words and signs");
    Err(error.mark(word.span, "").help("divide it, with a premise `A = B` or with another sort"))
}

pub fn span_of(words: &[Word], otherwise: Span) -> Span {
    words.first().zip(words.last()).map_or(otherwise, |(first, last)| first.span.to(last.span))
}

/// Each way to choose a sign for the metavariables of sorts of signs in some rows of words.
pub fn expansions(rows: Vec<Vec<Word>>, grammar: &Grammar) -> Vec<Vec<Vec<Word>>> {
    let signs_of = |word: &Word| {
        let metavariable = Metavariable::read(word, grammar)?;
        if let SortKind::Signs(signs) = &grammar.sorts[metavariable.sort].kind {
            Some((metavariable, signs))
        } else {
            None
        }
    };
    let Some((chosen, signs)) = rows.iter().flatten().find_map(signs_of) else { return vec![rows] };
    let with_sign = |sign: &String| {
        let replaced = |word: &Word| match Metavariable::read(word, grammar) {
            Some(it) if it == chosen => Word {
                class: Class::Quoted,
                text: sign.clone(),
                terminal: grammar.terminals.find(sign),
                ..word.clone()
            },
            _ => word.clone(),
        };
        expansions(rows.iter().map(|row| row.iter().map(replaced).collect()).collect(), grammar)
    };
    signs.iter().flat_map(with_sign).take(MOST_EXPANSIONS).collect()
}

impl Shape {
    /// Its terminals are declared, unless the form is only `mentioned`; then a twin of one will do.
    pub fn read(words: &[Word], grammar: &mut Grammar, is_mentioned: bool) -> Result<Shape, Diagnostic> {
        check_length(words)?;
        let sequences = sequences(words, grammar)?;
        let mut shape = Shape { pieces: vec![], parts: vec![], names: vec![] };
        let mut at = 0;
        while at < words.len() {
            shape.pieces.extend((at > 0 && words[at].is_spaced).then_some(Piece::Space));
            match sequences.iter().find(|sequence| sequence.whole.start == at) {
                Some(sequence) => {
                    shape.add_sequence(words, sequence, grammar, is_mentioned);
                    at = sequence.whole.end;
                }
                None => {
                    shape.add_word(&words[at], grammar, is_mentioned);
                    at += 1;
                }
            }
        }
        Ok(shape)
    }

    fn add_word(&mut self, word: &Word, grammar: &mut Grammar, is_mentioned: bool) {
        let metavariable = Metavariable::read(word, grammar);
        let sort = if word.text == HOLE { Some(HOLE_SORT) } else { metavariable.as_ref().map(|it| it.sort) };
        self.pieces.push(match sort {
            Some(_) => Piece::Hole,
            None if is_mentioned => Piece::Terminal(grammar.terminals.share(&word.text)),
            None => Piece::Terminal(grammar.terminals.declare(&word.text)),
        });
        if let Some(sort) = sort {
            self.parts.push(Part::One(sort));
            self.names.push(metavariable);
        }
    }

    fn add_sequence(&mut self, words: &[Word], sequence: &Sequence, grammar: &mut Grammar, is_mentioned: bool) {
        let mut read = |range: &Range<usize>| {
            let mut shape = Shape { pieces: vec![], parts: vec![], names: vec![] };
            for at in range.clone() {
                shape.pieces.extend((at > range.start && words[at].is_spaced).then_some(Piece::Space));
                shape.add_word(&words[at], grammar, is_mentioned);
            }
            shape
        };
        let (unit, mut separator) = (read(&sequence.unit), read(&sequence.separator).pieces);
        if !separator.is_empty() && words[sequence.separator.start].is_spaced {
            separator.insert(0, Piece::Space);
        }
        separator.extend((separator.is_empty() || words[sequence.unit.start].is_spaced).then_some(Piece::Space));
        self.pieces.push(Piece::Sequence { unit: unit.pieces, separator });
        let list = |part: &Part| Part::List(vec![Stretch { sort: part.sorts()[0], repeats: true }]);
        self.parts.extend(unit.parts.iter().map(list));
        self.names.extend(unit.names);
    }

    /// Joins a sequence with the units beside it, as in the context `(v₁, …, vₘ, E, e₁, …, eₙ)`, so that this has the form of
    /// the terms that it stands for.
    pub fn join_sequences(&mut self) {
        let pieces = unspaced(&self.pieces);
        let Some(at) = pieces.iter().position(|piece| matches!(piece, Piece::Sequence { .. })) else { return };
        let Piece::Sequence { unit, separator } = &pieces[at] else { return };
        let (before, after) = ([&unit[..], separator].concat(), [&separator[..], unit].concat());
        let again = [&separator[..], &pieces[at..=at]].concat();
        let (mut start, mut end) = (at, at + 1);
        while pieces[..start].ends_with(&before) {
            start -= before.len();
        }
        while let Some(more) = [&after, &again].into_iter().find(|more| pieces[end..].starts_with(more)) {
            end += more.len();
        }
        let (columns, joined) = (parts_in(unit), parts_in(&pieces[..start])..parts_in(&pieces[..end]));
        let stretch = |part: &Part| Stretch { sort: part.sorts()[0], repeats: matches!(part, Part::List(_)) };
        let column =
            |column| Part::List(self.parts[joined.clone()].iter().skip(column).step_by(columns).map(stretch).collect());
        let lists: Vec<Part> = (0..columns).map(column).collect();
        self.parts.splice(joined.clone(), lists);
        self.names.drain(joined.start + columns..joined.end);
        self.pieces = [&pieces[..start], &pieces[at..=at], &pieces[end..]].concat();
    }

    /// The sort of its only word, if that is a metavariable or the hole.
    pub fn lone_sort(&self) -> Option<SortId> {
        if let ([Piece::Hole], [Part::One(sort)]) = (&self.pieces[..], &self.parts[..]) { Some(*sort) } else { None }
    }

    /// The part that a word of `binds` or `finds` names. A sequence is named by any of its family.
    pub fn part_named(&self, word: &Word, grammar: &Grammar) -> Result<usize, Diagnostic> {
        let named = Metavariable::read(word, grammar);
        let parts_where = |test: &dyn Fn(usize, &Metavariable, &Metavariable) -> bool| -> Vec<usize> {
            let is_it = |&part: &usize| {
                self.names[part].as_ref().zip(named.as_ref()).is_some_and(|(own, it)| test(part, own, it))
            };
            (0..self.parts.len()).filter(is_it).collect()
        };
        let mut parts = parts_where(&|_, own, named| own == named);
        if parts.is_empty() {
            parts =
                parts_where(&|part, own, named| matches!(self.parts[part], Part::List(_)) && own.is_of_family(named));
        }
        match parts[..] {
            [only] => Ok(only),
            [] => Err(Diagnostic::error(word.span, format!("this form has no `{}`", word.text))
                .help("name one of its metavariables")),
            _ => Err(Diagnostic::error(word.span, format!("this form has `{}` more than once", word.text))
                .help(format!("tell them apart, as in `{0}₁` and `{0}₂`", word.text))),
        }
    }
}

fn sequences(words: &[Word], grammar: &Grammar) -> Result<Vec<Sequence>, Diagnostic> {
    let is_dots = |&at: &usize| words[at].text == ELLIPSIS && words[at].class == Class::Sign;
    let sequence = |dots: usize| {
        let beside = dots.checked_sub(1).and_then(|before| Some((&words[before], words.get(dots + 1)?)));
        let gap =
            usize::from(beside.is_some_and(|(a, b)| a.text == b.text && Metavariable::read(a, grammar).is_none()));
        let (end, start) = (dots - gap, dots + 1 + gap);
        let is_unit = |&len: &usize| {
            let pairs = || words[end - len..end].iter().zip(&words[start..start + len]);
            let runs = |(first, last): (&Word, &Word)| {
                Metavariable::read(first, grammar)
                    .zip(Metavariable::read(last, grammar))
                    .is_some_and(|(a, b)| a.runs_to(&b))
            };
            pairs().any(runs) && pairs().all(|pair| runs(pair) || pair.0.text == pair.1.text)
        };
        let len = (1..=end.min(words.len() - start)).rfind(is_unit).ok_or_else(|| differing_ends(words[dots].span))?;
        Ok(Sequence { whole: end - len..start + len, unit: start..start + len, separator: dots + 1..start })
    };
    (0..words.len()).filter(is_dots).map(sequence).collect()
}

pub fn differing_ends(dots: Span) -> Diagnostic {
    Diagnostic::error(dots, "the two ends of this `…` differ in more than their index")
        .help("write the same thing twice, first with 1 and then with a letter, as in `l₁ = e₁, …, lₙ = eₙ`")
}
