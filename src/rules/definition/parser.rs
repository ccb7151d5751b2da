//! Parses the pieces of a definition, and its programs, by its grammar.

use super::complaint::Complaint;
use super::grammar::{Grammar, INTEGER_SORT, SortKind};
use super::label::Label;
use super::metavariable::{Metavariable, read_index};
use super::productions::{Builder, COMPUTES, Dialect, Helper};
use crate::forms::sorted::{self, Class, Leaves, SortId, Table, Tree, Word, scan};
use crate::syntax::{Diagnostic, Source, Span};

#[derive(Debug)]
pub struct Parser {
    pub table: Table<Label>,
    dialect: Dialect,
    helpers: Vec<Helper>,
    /// By [`Wanted`]. A program's parser has only the first, and that for work has those of judgments, of configurations
    /// and of judgments with blanks.
    pub sorts: Vec<SortId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// A program, or what follows `start`, `types` or `final`.
    Question,
    Conclusion,
    Premise,
    Equation,
}

impl Parser {
    pub fn for_rules(grammar: &Grammar) -> Parser {
        let mut builder = Builder::new(grammar, Dialect::Rule);
        builder.add_computations();
        let conclusion = builder.add_conclusions();
        let sorts =
            vec![builder.add_questions(), conclusion, builder.add_premises(conclusion), builder.add_equations()];
        let (table, helpers) = builder.finish();
        Parser { table, dialect: Dialect::Rule, helpers, sorts }
    }

    /// `terms` are the sorts that a whole program may have.
    pub fn for_programs(grammar: &Grammar, terms: &[SortId]) -> Parser {
        let mut builder = Builder::new(grammar, Dialect::Program);
        let sort = builder.add_questions();
        builder.add_programs(sort, terms);
        let (table, helpers) = builder.finish();
        Parser { table, dialect: Dialect::Program, helpers, sorts: vec![sort] }
    }

    /// With `expressions`, the terms of that sort are left to their language's own parser.
    pub fn for_work(grammar: &Grammar, expressions: Option<SortId>, is_in_ascii: bool) -> Parser {
        let mut builder = Builder::new(grammar, Dialect::Work);
        let sorts = vec![builder.add_conclusions(), builder.helper(Helper::NoWord), builder.add_open_judgments()];
        builder.add_configurations(sorts[1]);
        builder.add_other_entries();
        if is_in_ascii {
            builder.respell_in_ascii();
        }
        expressions.into_iter().for_each(|sort| builder.leave_out(sort));
        let (table, helpers) = builder.finish();
        Parser { table, dialect: Dialect::Work, helpers, sorts }
    }

    /// What a sort is, if the grammar does not have it.
    pub fn helper(&self, grammar: &Grammar, sort: SortId) -> Option<Helper> {
        sort.checked_sub(grammar.sorts.len()).map(|index| self.helpers[index])
    }

    pub fn complaint<'a>(&'a self, grammar: &'a Grammar, words: &'a [Word], whole: Span) -> Complaint<'a> {
        Complaint { grammar, table: &self.table, dialect: self.dialect, words, whole }
    }

    pub fn words(&self, source: &Source, span: Span) -> Vec<Word> {
        scan(source.slice(span), span.start, Some(&self.table.terminals))
    }

    /// `whole` is where the words are, or would be.
    pub fn parse(
        &self,
        grammar: &Grammar,
        wanted: Wanted,
        words: &[Word],
        whole: Span,
    ) -> Result<Tree<Label>, Diagnostic> {
        let complaint = self.complaint(grammar, words, whole);
        complaint.check_numbers()?;
        complaint.check_words()?;
        let leaves = Leaves { of_word: &|word, sort| self.leaf(grammar, word, sort), stretches: &|_, _| vec![] };
        sorted::parse(&self.table, self.sorts[wanted as usize], words, leaves).map_err(|failure| {
            let cure = match wanted {
                Wanted::Question if self.dialect == Dialect::Program => None,
                Wanted::Question => Some(complaint.questions()),
                Wanted::Conclusion => Some(format!("a conclusion is {}", complaint.judgments())),
                Wanted::Premise => Some(format!("a premise is {}, or a test such as `A = B`", complaint.judgments())),
                Wanted::Equation => {
                    Some("an equation is the function with its arguments, `=`, and its result".to_owned())
                }
            };
            complaint.about(failure, cure)
        })
    }

    /// What a word is by itself in a sort, and what that reading costs.
    pub fn leaf(&self, grammar: &Grammar, word: &Word, sort: SortId) -> Option<(Label, u32)> {
        let helper = self.helper(grammar, sort);
        let holds = |own: SortId| match helper {
            None => grammar.is_within(own, sort),
            Some(Helper::NoWord | Helper::Expression(..) | Helper::Blank(_)) => false,
            Some(Helper::Digits) => own == INTEGER_SORT,
            Some(Helper::Lone(lone)) => own == lone,
            Some(Helper::AnyMetavariable) => word.class == Class::Word,
        };
        match (word.class, self.dialect) {
            _ if helper == Some(Helper::NoWord) => None,
            // Where a grammar has the terminal `0` beside the integers, that is meant.
            (Class::Number, _) => {
                holds(INTEGER_SORT).then(|| (Label::Number(word.text.clone()), word.terminal.map_or(0, |_| COMPUTES)))
            }
            (Class::Word, Dialect::Rule) => {
                let metavariable = Metavariable::read(word, grammar)?;
                holds(metavariable.sort).then_some((Label::Metavariable(metavariable), 0))
            }
            (Class::Word, _) if word.terminal.is_none() => name_or_location(grammar, word, holds),
            _ => None,
        }
    }
}

/// A location's root with a number is that location. The root alone is a name, if a name can stand there.
fn name_or_location(grammar: &Grammar, word: &Word, holds: impl Fn(SortId) -> bool) -> Option<(Label, u32)> {
    let name = match grammar.name_sorts_for(&word.text, &holds)[..] {
        [only] => Some((Label::Name(only, word.text.clone()), 0)),
        _ => None,
    };
    let mut unnumbered = None;
    for (sort, own) in grammar.sorts.iter().enumerate().filter(|(_, own)| matches!(own.kind, SortKind::Location)) {
        for index in own.roots.iter().filter_map(|root| read_index(word.text.strip_prefix(root.as_str())?)) {
            if let Ok(number) = index.parse() {
                return holds(sort).then_some((Label::Location(sort, Some(number)), 0));
            } else if index.is_empty() && holds(sort) {
                unnumbered = Some((Label::Location(sort, None), COMPUTES));
            }
        }
    }
    name.or(unnumbered)
}
