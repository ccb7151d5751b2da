//! Parses the judgments, configurations and terms of a person's work, by a definition's grammar.
//!
//! They are as in a program, but a map may be updated, and a name that `where` defines stands for its term. In a built-in
//! language, the expressions are read by that language's own parser. Each stretch of words that may be one is offered to it.

use super::grammar::{Grammar, HOLE_SORT, JudgmentId, Piece, SortKind};
use super::label::Label;
use super::lowering::Lowering;
use super::metavariable::{Metavariable, read_index};
use super::parser::Parser;
use super::productions::Helper;
use super::rule::{Expr, Question, Slot};
use crate::forms::sorted::{self, Class, Leaves, SortId, Stretch, TerminalId, Tree, Word, spellings};
use crate::syntax::{Diagnostic, Source, Span, signs};
use std::cell::RefCell;
use std::rc::Rc;

type Read<T> = Result<T, Diagnostic>;

/// No expression of a built-in language has one of these signs, so the search for its end stops there.
const BEYOND_EXPRESSIONS: [&str; 12] = ["⊢", "|-", "↦", "|->", "⟨", "⟩", "<|", "|>", "‖", "∅", "==>", "⇓"];

/// What a work's text means beyond its grammar. A term is given by its slot.
pub trait Glossary {
    fn source(&self) -> &Source;
    /// What a word stands for where a term of a sort is wanted, if the work defines it.
    fn named(&self, word: &Word, sort: SortId) -> Option<Slot>;
    /// `is_test` says that the judgment ends in a truth.
    fn expression(&self, span: Span, sort: SortId, is_test: bool) -> Read<Slot>;
    fn has_blank(&self, span: Span) -> bool;
}

pub struct Phrases {
    grammar: Rc<Grammar>,
    parser: Parser,
    /// The sort that a built-in language's own parser reads.
    expressions: Option<SortId>,
    /// Whether each sign is spelled as `--ascii` prints it, so that `⟨` is `<`.
    is_in_ascii: bool,
}

impl Phrases {
    pub fn new(grammar: &Rc<Grammar>, expressions: Option<SortId>, is_in_ascii: bool) -> Phrases {
        let parser = Parser::for_work(grammar, expressions, is_in_ascii);
        Phrases { grammar: grammar.clone(), parser, expressions, is_in_ascii }
    }

    fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub fn words(&self, source: &Source, span: Span) -> Vec<Word> {
        self.parser.words(source, span)
    }

    /// A part that has a blank in it is missing.
    pub fn judgment(&self, span: Span, glossary: &dyn Glossary) -> Read<(JudgmentId, Vec<Option<Expr>>)> {
        let sort = self.parser.sorts[if glossary.has_blank(span) { 2 } else { 0 }];
        match Lowering::new(self.grammar()).question(&self.parse(sort, span, glossary)?) {
            Question::Judgment(judgment, parts) => Ok((judgment, parts)),
            _ => unreachable!("only judgments are of these sorts"),
        }
    }

    pub fn configuration(&self, span: Span, glossary: &dyn Glossary) -> Read<Vec<Expr>> {
        match Lowering::new(self.grammar()).question(&self.parse(self.parser.sorts[1], span, glossary)?) {
            Question::Steps(parts, _) => Ok(parts),
            _ => unreachable!("only configurations are of this sort"),
        }
    }

    pub fn term(&self, sort: SortId, span: Span, glossary: &dyn Glossary) -> Read<Expr> {
        if self.expressions.is_some_and(|it| self.grammar().holds_expressions(sort, it)) {
            return glossary.expression(span, sort, false).map(Expr::variable);
        }
        let tree = self.parse(sort, span, glossary)?;
        Ok(Lowering::new(self.grammar()).expr(&tree, tree.root))
    }

    /// The sorts that a name may be for: those that have its letter, if there are any. Maps come first.
    pub fn sorts_for(&self, name: &Word) -> Vec<SortId> {
        let (grammar, sorts) = (self.grammar(), &self.grammar().sorts);
        let has_letter = |&sort: &SortId| {
            let own = Metavariable::read(name, grammar).is_some_and(|it| it.sort == sort);
            own || self.index_after_root(sort, name).is_some()
        };
        let can_be_named =
            |&sort: &SortId| sort != HOLE_SORT && !matches!(sorts[sort].kind, SortKind::Signs(_) | SortKind::Name);
        let mut all: Vec<SortId> = (0..sorts.len()).filter(can_be_named).collect();
        all.sort_by_key(|&sort| grammar.map(sort).is_none());
        let is_telling = |sort: &SortId| has_letter(sort) && grammar.map(*sort).is_some();
        match all.iter().any(is_telling) {
            true => all.into_iter().filter(has_letter).collect(),
            false => {
                all.iter().copied().filter(has_letter).chain(all.iter().copied().filter(|it| !has_letter(it))).collect()
            }
        }
    }

    /// The index of a word that is one of a sort's roots in ASCII, as `s1` is for `σ`.
    fn index_after_root(&self, sort: SortId, word: &Word) -> Option<String> {
        let roots = &self.grammar().sorts[sort].roots;
        roots.iter().find_map(|root| read_index(word.text.trim_end_matches('′').strip_prefix(&signs::ascii(root))?))
    }

    fn parse(&self, sort: SortId, span: Span, glossary: &dyn Glossary) -> Read<Tree<Label>> {
        let (grammar, words) = (self.grammar(), self.words(glossary.source(), span));
        let complaint = self.parser.complaint(grammar, &words, span);
        complaint.check_numbers()?;
        if self.expressions.is_none() && sort != self.parser.sorts[2] {
            complaint.check_words()?;
        }
        // Those of the language's own parser.
        let errors = RefCell::new(Vec::new());
        let of_word = |word: &Word, sort: SortId| {
            let own =
                (word.class == Class::Word && sort < grammar.sorts.len()).then(|| self.word(word, sort, glossary));
            own.flatten().map(|label| (label, 0)).or_else(|| self.parser.leaf(grammar, word, sort))
        };
        let stretches = |start: usize, sort: SortId| match self.parser.helper(grammar, sort) {
            Some(Helper::Blank(next)) => blanks(&words, start, next, glossary),
            Some(Helper::Expression(sort, next)) => {
                self.expressions(&words, start, (sort, next), glossary, &mut errors.borrow_mut())
            }
            _ => vec![],
        };
        sorted::parse(&self.parser.table, sort, &words, Leaves { of_word: &of_word, stretches: &stretches }).map_err(
            |failure| {
                let cure = (sort == self.parser.sorts[0]).then(|| format!("a judgment is {}", complaint.judgments()));
                let own = complaint.about(failure, cure);
                errors.take().into_iter().fold(own, |best, other| std::cmp::max_by_key(best, other, Diagnostic::start))
            },
        )
    }

    fn word(&self, word: &Word, sort: SortId, glossary: &dyn Glossary) -> Option<Label> {
        let grammar = self.grammar();
        if let Some(slot) = glossary.named(word, sort) {
            return Some(Label::Defined(slot));
        }
        // A built-in language's names are any words, such as `a1` and `empty`.
        if self.expressions.is_some()
            && matches!(grammar.sorts[sort].kind, SortKind::Name)
            && self.is_for_variables(sort)
        {
            return Some(Label::Name(sort, word.text.clone()));
        }
        let is_location = |&own: &SortId| matches!(grammar.sorts[own].kind, SortKind::Location);
        let own = (0..grammar.sorts.len()).filter(is_location).find(|&own| grammar.is_within(own, sort))?;
        let (index, primes) = (self.index_after_root(own, word)?, word.text.matches('′').count() as u64);
        match index.parse() {
            Ok(number) if primes == 0 => self.is_in_ascii.then_some(Label::Location(own, Some(number))),
            // An address such as `a′` or `a_x` gets a number that no text has.
            _ => (self.expressions.is_some() && (primes > 0 || !index.is_empty())).then(|| {
                let number = index.bytes().fold(primes + 1, |number, byte| number.wrapping_mul(131) ^ u64::from(byte));
                Label::Location(own, Some(number % (1 << 40) + (1 << 41)))
            }),
        }
    }

    fn is_for_variables(&self, sort: SortId) -> bool {
        self.expressions.is_some_and(|expressions| self.grammar().is_within(sort, expressions))
    }

    fn expressions(
        &self,
        words: &[Word],
        start: usize,
        (sort, next): (SortId, Option<TerminalId>),
        glossary: &dyn Glossary,
        errors: &mut Vec<Diagnostic>,
    ) -> Vec<Stretch<Label>> {
        let is_test = words.last().is_some_and(|last| matches!(&*last.text, "true" | "false"));
        let limit =
            (start..words.len()).find(|&at| BEYOND_EXPRESSIONS.contains(&&*words[at].text)).unwrap_or(words.len());
        let ends: Vec<usize> = ends(words, start, next).take_while(|&end| end <= limit).collect();
        if let (Some(next), Some(last), true) = (next, words[start..limit].last(), ends.is_empty()) {
            let message = format!("expected `{}` after this expression", self.parser.table.terminals.text(next));
            errors.push(Diagnostic::error(words[start].span.to(last.span), message).help("check its brackets too"));
        }
        let read = |end: usize| match glossary.expression(words[start].span.to(words[end - 1].span), sort, is_test) {
            Ok(slot) => Some(Stretch { label: Label::Defined(slot), end, cost: 0 }),
            Err(error) => {
                errors.push(error);
                None
            }
        };
        ends.into_iter().filter_map(read).collect()
    }
}

/// Where a phrase can end that has whole brackets and is followed by a terminal: by `next`, or else by any or by nothing.
fn ends(words: &[Word], start: usize, next: Option<TerminalId>) -> impl Iterator<Item = usize> {
    let change = |word: &Word| {
        i32::from(["(", "[", "{"].contains(&&*word.text)) - i32::from([")", "]", "}"].contains(&&*word.text))
    };
    let depths = (start..words.len()).scan(0, move |depth, at| {
        *depth += change(&words[at]);
        (*depth >= 0).then_some((at + 1, *depth))
    });
    let may_follow = move |word: Option<&Word>| match next {
        Some(_) => word.is_some_and(|word| word.terminal == next),
        None => word.is_none_or(|word| word.terminal.is_some() && change(word) <= 0),
    };
    depths.filter(move |&(end, depth)| depth == 0 && may_follow(words.get(end))).map(|(end, _)| end)
}

/// Each costs its number of words, so a blank hides as little of its line as it can.
fn blanks(words: &[Word], start: usize, next: Option<TerminalId>, glossary: &dyn Glossary) -> Vec<Stretch<Label>> {
    let has_blank = |&end: &usize| glossary.has_blank(words[start].span.to(words[end - 1].span));
    let blank = |end: usize| Stretch { label: Label::Unknown, end, cost: 4 * (end - start) as u32 };
    ends(words, start, next).filter(has_blank).map(blank).collect()
}

impl Grammar {
    /// Each spelling of the terminals that tell a judgment from a side condition. Punctuation only does so where a judgment has
    /// nothing else.
    pub fn signs_of_judgments(&self) -> Vec<String> {
        let mut signs = Vec::new();
        for judgment in self.judgments.iter().filter(|it| it.is_derived()) {
            let mut own = self.terminals_among(&judgment.pieces);
            let is_telling = |sign: &&str| !"()[]{}⟨⟩,;:=".contains(*sign);
            if own.iter().any(is_telling) {
                own.retain(is_telling);
            }
            signs.extend(own.into_iter().flat_map(spellings));
        }
        signs
    }

    /// Each spelling of the arrow between two configurations, the longest first.
    pub fn arrows(&self) -> Vec<String> {
        let Some(step) = self.step().map(|step| &self.judgments[step]) else { return vec![] };
        let side = step.configuration().map_or(0, <[Piece]>::len);
        let own = self.terminals_among(&step.pieces[side..step.pieces.len() - side]).concat();
        let mut arrows: Vec<String> = [own.as_str(), "→"].into_iter().flat_map(spellings).collect();
        arrows.sort_by_key(|arrow| std::cmp::Reverse(arrow.len()));
        arrows
    }

    fn terminals_among(&self, pieces: &[Piece]) -> Vec<&str> {
        let text = |piece: &Piece| if let Piece::Terminal(it) = piece { Some(self.terminals.text(*it)) } else { None };
        pieces.iter().filter_map(text).collect()
    }
}
