//! Makes terms of the lines of a work, with each name that it defines put in.

use crate::forms::sorted::{Class, SortId};
use crate::prover::ask::Prover;
use crate::prover::query::Configuration;
use crate::prover::search::{Calculus, Ending, Inference};
use crate::prover::term::{Term, Terms};
use crate::rules::definition::{Defined, Expr, Phrases, Rule};
use crate::rules::work::{Line, Naming, Signs};
use crate::syntax::{Diagnostic, Source, Span, signs};
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;
use std::rc::Rc;

type Read<T> = Result<T, Diagnostic>;

/// What a line of a derivation is.
pub enum Entry {
    /// With its place and that of its rule's name.
    Judgment(Rc<Inference>, Span, Option<Span>),
    /// If it has a judgment's sign too, this says why it is no judgment.
    Condition(Option<Diagnostic>),
    /// It is a blank, or has one.
    Blank,
}

pub struct Reader<'a> {
    pub prover: &'a Prover,
    pub calculus: &'a Calculus,
    pub source: &'a Source,
    phrases: &'a Phrases<'a>,
    signs: &'a Signs<'a>,
    defined: Defined,
    /// The term of each name, by slot.
    meanings: Vec<Option<Term>>,
}

/// Capitals, dashes and brackets make no difference to a rule's name, nor does writing it in ASCII.
pub fn is_called(rule: &Rule, name: &str) -> bool {
    let plain = |name: &str| signs::ascii(name).to_lowercase().replace(['-', '_', ' ', '(', ')', '[', ']'], "");
    !rule.name.is_empty() && (rule.name == name || plain(rule.name) == plain(name))
}

impl<'a> Reader<'a> {
    pub fn new(prover: &'a Prover, phrases: &'a Phrases, source: &'a Source, signs: &'a Signs) -> Reader<'a> {
        Reader {
            prover,
            calculus: &prover.calculus,
            source,
            phrases,
            signs,
            defined: Defined::default(),
            meanings: vec![],
        }
    }

    /// Each name is read after those that it mentions.
    pub fn define(&mut self, names: &[Naming]) -> Read<()> {
        let mut indices = FxHashMap::default();
        for (index, Naming { name, .. }) in names.iter().enumerate() {
            if let Some(first) = indices.insert(signs::ascii(self.source.slice(*name)), index) {
                let twice = Diagnostic::error(*name, "this name is defined twice").mark(names[first].name, "the first");
                return Err(twice.help("give one of them another number"));
            }
        }
        let mut needs = DiGraph::<(), (), usize>::default();
        names.iter().for_each(|_| _ = needs.add_node(()));
        for (index, Naming { meaning, .. }) in names.iter().enumerate() {
            let words = self.phrases.words(self.source, *meaning).into_iter().filter(|it| it.class == Class::Word);
            needs.extend_with_edges(words.filter_map(|word| Some((*indices.get(&signs::ascii(&word.text))?, index))));
        }
        let order = petgraph::algo::toposort(&needs, None).map_err(|cycle| {
            Diagnostic::error(names[cycle.node_id().index()].name, "this name is defined in terms of itself")
                .help("give the new map another name than the one that it updates")
        })?;
        order.into_iter().try_for_each(|index| self.define_one(&names[index.index()]))
    }

    fn define_one(&mut self, &Naming { name, meaning }: &Naming) -> Read<()> {
        let Some(word) = self.phrases.words(self.source, name).into_iter().next() else { return Ok(()) };
        let mut readings = self.phrases.sorts_for(&word).into_iter().map(|sort| self.term(sort, meaning));
        let Some(first) = readings.next() else { return Ok(()) };
        let term = first.or_else(|error| readings.find_map(Result::ok).ok_or(error))?;
        self.defined.insert(signs::ascii(self.source.slice(name)), (self.meanings.len(), term.sorts()));
        self.meanings.push(Some(term));
        Ok(())
    }

    fn values(&self, exprs: &[Expr], span: Span) -> Read<Terms> {
        self.calculus.evaluate_all(exprs, &self.meanings).map_err(|_| {
            Diagnostic::error(span, "the grammar has no such term")
                .help("check that each name stands for the right sort")
        })
    }

    pub fn term(&self, sort: SortId, span: Span) -> Read<Term> {
        Ok(self.values(&[self.phrases.term(sort, self.source, span, &self.defined)?], span)?.remove(0))
    }

    pub fn configuration(&self, span: Span) -> Read<Configuration> {
        Ok(self.values(&self.phrases.configuration(self.source, span, &self.defined)?, span)?[..].into())
    }

    fn judgment(&self, span: Span) -> Read<Rc<Inference>> {
        let (id, exprs) = self.phrases.judgment(self.source, span, &self.defined)?;
        let (parts, judgment) = (self.values(&exprs, span)?, self.calculus.judgment(id));
        let those = |is_output| judgment.parts_where(is_output).map(|part| parts[part].clone());
        Ok(Rc::new(Inference::new(id, those(false).collect(), Ending::Derived(those(true).collect()), None, vec![])))
    }

    /// The blanks are `___`, `?` unless the language has that, and a capital in brackets that is no call's argument.
    pub fn has_blank(&self, span: Span) -> bool {
        let text = self.source.slice(span);
        let is_lettered = |(at, _): (usize, &str)| {
            let follows_operand = text[..at].ends_with(|c: char| c.is_alphanumeric() || c == ')');
            !follows_operand && matches!(text.as_bytes()[at..], [_, b'A'..=b'Z', b')', ..])
        };
        let has_question_mark = || self.calculus.grammar().terminals.texts().any(|sign| sign.contains('?'));
        text.contains("___")
            || (text.contains('?') && (text == "?" || !has_question_mark()))
            || text.match_indices('(').any(is_lettered)
    }

    pub fn entry(&self, line: &Line) -> Read<Entry> {
        let text = self.source.slice(line.text);
        if self.has_blank(line.text) {
            return Ok(Entry::Blank);
        }
        let whole = || self.judgment(line.text).map(|judgment| Entry::Judgment(judgment, line.text, line.rule));
        let read = match text.split_once(' ').filter(|(_, rest)| line.rule.is_none() && self.signs.are_in(rest)) {
            Some((first, rest)) => {
                let name = Span { end: line.text.start + first.len() as u32, ..line.text };
                let rest = Span { start: line.text.end - rest.trim_start().len() as u32, ..line.text };
                let named = || self.judgment(rest).map(|judgment| Entry::Judgment(judgment, rest, Some(name)));
                let is_set_apart = rest.start > name.end + 1;
                match (self.signs.is_rule)(first) {
                    true if is_set_apart => named().or_else(|error| whole().map_err(|_| error)),
                    true => whole().or_else(|_| named()),
                    false if is_set_apart => whole().or_else(|error| named().map_err(|_| error)),
                    false => whole(),
                }
            }
            None => whole(),
        };
        let may_be_condition = line.premises.is_empty() && line.rule.is_none() && Signs::has_test(text);
        match read {
            Err(error) if may_be_condition => Ok(Entry::Condition(self.signs.are_in(text).then_some(error))),
            read => read,
        }
    }
}
