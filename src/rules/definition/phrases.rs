//! Parses the judgments, configurations and terms of a person's work, by a definition's grammar.
//!
//! They are as in a program, but a map may be updated, and a name that `where` defines stands for its term.

use super::grammar::{Grammar, HOLE_SORT, JudgmentId, Piece, SortKind, Sorts};
use super::label::Label;
use super::lowering::Lowering;
use super::metavariable::{Metavariable, read_index};
use super::parser::Parser;
use super::rule::{Asked, Expr, Question, Slot};
use crate::forms::sorted::{Class, SortId, Tree, Word, spellings};
use crate::syntax::{Diagnostic, Source, Span, signs};
use rustc_hash::FxHashMap;

type Read<T> = Result<T, Diagnostic>;

/// By the ASCII of each name that has been defined: the slot of its term, and that term's sorts.
pub type Defined = FxHashMap<String, (Slot, Sorts)>;

pub struct Phrases<'a> {
    grammar: &'a Grammar,
    parser: Parser,
    /// Whether each sign is spelled as `--ascii` prints it, so that `⟨` is `<`.
    is_in_ascii: bool,
}

impl<'a> Phrases<'a> {
    pub fn new(grammar: &'a Grammar, is_in_ascii: bool) -> Phrases<'a> {
        Phrases { grammar, parser: Parser::for_work(grammar, is_in_ascii), is_in_ascii }
    }

    pub fn words(&self, source: &Source, span: Span) -> Vec<Word> {
        self.parser.words(source, span)
    }

    pub fn judgment(&self, source: &Source, span: Span, defined: &Defined) -> Read<(JudgmentId, Vec<Expr>)> {
        let tree = self.parse(self.parser.sorts[0], source, span, defined)?;
        match Lowering::new(self.grammar).demand(&tree, tree.root) {
            (Asked::Judgment(judgment), parts) => Ok((judgment, parts)),
            (Asked::Test(_), _) => unreachable!("only judgments are of this sort"),
        }
    }

    pub fn configuration(&self, source: &Source, span: Span, defined: &Defined) -> Read<Vec<Expr>> {
        match Lowering::new(self.grammar).question(&self.parse(self.parser.sorts[1], source, span, defined)?) {
            Question::Steps(parts, _) => Ok(parts),
            _ => unreachable!("only configurations are of this sort"),
        }
    }

    pub fn term(&self, sort: SortId, source: &Source, span: Span, defined: &Defined) -> Read<Expr> {
        let tree = self.parse(sort, source, span, defined)?;
        Ok(Lowering::new(self.grammar).expr(&tree, tree.root))
    }

    /// The sorts that a name may be for. That of its letter comes first, and then those of maps.
    pub fn sorts_for(&self, name: &Word) -> Vec<SortId> {
        let sorts = &self.grammar.sorts;
        let has_letter = |sort: SortId| {
            let own = Metavariable::read(name, self.grammar).is_some_and(|it| it.sort == sort);
            own || self.index_after_root(sort, name).is_some()
        };
        let is_written = |&sort: &SortId| sort != HOLE_SORT && !matches!(sorts[sort].kind, SortKind::Signs(_));
        let mut all: Vec<SortId> = (0..sorts.len()).filter(is_written).collect();
        all.sort_by_key(|&sort| (!has_letter(sort), self.grammar.map(sort).is_none()));
        all
    }

    /// The index of a word that is one of a sort's roots in ASCII, as `s1` is for `σ`.
    fn index_after_root(&self, sort: SortId, word: &Word) -> Option<String> {
        self.grammar.sorts[sort].roots.iter().find_map(|root| read_index(word.text.strip_prefix(&signs::ascii(root))?))
    }

    fn parse(&self, sort: SortId, source: &Source, span: Span, defined: &Defined) -> Read<Tree<Label>> {
        let location = |word: &Word, sort: SortId| {
            let is_location = |&own: &SortId| matches!(self.grammar.sorts[own].kind, SortKind::Location);
            let mut sorts = (0..self.grammar.sorts.len()).filter(is_location);
            let own = sorts.find(|&own| self.is_in_ascii && self.grammar.is_within(own, sort))?;
            Some(Label::Location(own, Some(self.index_after_root(own, word)?.parse().ok()?)))
        };
        let leaves = |word: &Word, sort: SortId| {
            if word.class != Class::Word || sort >= self.grammar.sorts.len() {
                return None;
            }
            let named = if defined.is_empty() { None } else { defined.get(&signs::ascii(&word.text)) };
            let named = named.filter(|(_, sorts)| sorts >> sort & 1 == 1).map(|&(slot, _)| Label::Defined(slot));
            named.or_else(|| location(word, sort))
        };
        self.parser.parse_as(self.grammar, sort, &self.words(source, span), span, &leaves)
    }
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
