//! Makes terms of the texts in a work, with each name that it defines put in.
//!
//! A name is read when it is first wanted, and as the sort that is wanted there. So the names may come in any order, and in
//! ASCII `s1` may stand both for `σ₁` and for the stack `s₁`.

use super::endless;
use super::marker::Marker;
use crate::forms::sorted::{SortId, Word};
use crate::prover::places::Places;
use crate::prover::query::Configuration;
use crate::prover::search::{Calculus, Outlined};
use crate::prover::term::{Shape, Term};
use crate::rules::definition::{Expr, Glossary, Phrases, Slot};
use crate::rules::work::{Naming, Signs};
use crate::syntax::{Diagnostic, Source, Span, nested, signs};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};

type Read<T> = Result<T, Diagnostic>;

pub struct Reader<'a> {
    pub marker: &'a Marker,
    pub calculus: &'a Calculus,
    pub source: &'a Source,
    namings: &'a [Naming],
    /// By the ASCII of a name: its places among the namings, each with the sorts that it may be for.
    names: FxHashMap<String, Vec<(usize, Vec<SortId>)>>,
    /// The terms of the names of expressions that lead back to themselves.
    endless: FxHashMap<String, Term>,
    /// The terms of the texts that sugar or a rewrite has made, without their spaces. They are not rewritten again.
    implied: RefCell<FxHashMap<String, Option<Term>>>,
    /// What each naming has been found to mean as a sort.
    meanings: RefCell<FxHashMap<(usize, SortId), Read<Slot>>>,
    /// The namings that are being read, the innermost last, and those that have turned out to need themselves.
    open: RefCell<Vec<(usize, SortId)>>,
    circular: RefCell<Vec<usize>>,
    expressions: RefCell<FxHashMap<(String, bool), Read<Slot>>>,
    /// By slot, the terms of names and of expressions.
    terms: RefCell<Vec<Option<Term>>>,
    pub places: RefCell<Vec<Places>>,
    /// Whether the last text that could be read was in ASCII.
    is_in_ascii: Cell<bool>,
}

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}

impl<'a> Reader<'a> {
    pub fn new(marker: &'a Marker, source: &'a Source, namings: &'a [Naming]) -> Reader<'a> {
        let (phrases, mut names) = (marker.phrases(false), FxHashMap::<_, Vec<_>>::default());
        for (index, naming) in namings.iter().enumerate() {
            let sorts = phrases.words(source, naming.name).first().map_or(vec![], |word| phrases.sorts_for(word));
            names.entry(signs::ascii(source.slice(naming.name))).or_default().push((index, sorts));
        }
        let (meanings, open, circular, expressions, terms, places, is_in_ascii) = Default::default();
        let calculus = marker.calculus();
        let texts: Vec<_> = namings.iter().map(|it| (source.slice(it.name), source.slice(it.meaning))).collect();
        // Only a language of small steps can write a name out bit by bit.
        let endless =
            marker.expressions.as_deref().zip(calculus.step).map(|(it, _)| endless::terms_of(&texts, it, calculus));
        Reader {
            marker,
            calculus,
            source,
            namings,
            names,
            endless: endless.unwrap_or_default(),
            implied: RefCell::default(),
            meanings,
            open,
            circular,
            expressions,
            terms,
            places,
            is_in_ascii,
        }
    }

    /// Each name with its term. It is an error if one has none, or two.
    pub fn all_names(&self) -> Read<Vec<(Span, Term)>> {
        let mut all: Vec<_> = self.names.values().flatten().collect();
        all.sort_unstable_by_key(|(index, _)| *index);
        let (mut named, mut errors) = (Vec::<(Span, Term)>::new(), Vec::new());
        let mut first_of: FxHashMap<(String, SortId), Span> = FxHashMap::default();
        for (index, sorts) in all {
            let name = self.namings[*index].name;
            let found = sorts.iter().find_map(|&sort| Some((sort, self.meaning(*index, sort).ok()?)));
            let Some((sort, slot)) = found else {
                errors.extend(
                    sorts
                        .iter()
                        .filter_map(|&sort| self.meaning(*index, sort).err())
                        .rev()
                        .max_by_key(Diagnostic::start),
                );
                continue;
            };
            if let Some(first) = first_of.insert((signs::ascii(self.source.slice(name)), sort), name) {
                let twice = Diagnostic::error(name, "this name is defined twice").mark(first, "the first");
                return Err(twice.help("give one of them another number"));
            }
            named.push((name, self.at(slot)));
        }
        if let (Some(&index), false) = (self.circular.borrow().first(), errors.is_empty()) {
            return Err(self.circle(index));
        }
        // An error at another name only follows from that name's own.
        let is_own = |error: &&Diagnostic| error.span().is_none_or(|it| !self.defines(self.source.slice(it)));
        errors.iter().find(is_own).or(errors.first()).cloned().map_or(Ok(named), Err)
    }

    /// Whether it has a name for an expression of a built-in language.
    pub fn names_expressions(&self) -> bool {
        self.marker
            .expressions
            .as_ref()
            .is_some_and(|it| self.names.keys().any(|name| self.slot_of(name, it.sort()).is_some()))
    }

    pub fn defines(&self, name: &str) -> bool {
        !self.names.is_empty() && self.names.contains_key(&signs::ascii(name))
    }

    /// Whether a text is the condition of lambda's DEF, and holds.
    pub fn says_is_defined(&self, text: &str) -> bool {
        text.strip_suffix(" is defined").is_some_and(|name| self.defines(name))
    }

    /// The error for a word that is named as a map is, such as `σ₂`, if it is one.
    pub fn undefined_map(&self, place: Span) -> Option<Diagnostic> {
        let (grammar, name) = (self.calculus.grammar(), self.source.slice(place));
        let root = name.trim_end_matches(|c: char| c.is_numeric() || "_'′″".contains(c));
        let is_of_maps =
            |sort: SortId| grammar.map(sort).is_some() && grammar.sorts[sort].roots.iter().any(|it| it == root);
        let cure = format!("write its entries in its place, or add a line such as `where {name} = ∅` below the work");
        (0..grammar.sorts.len())
            .any(is_of_maps)
            .then(|| Diagnostic::error(place, format!("`{name}` is not defined")).help(cure))
    }

    fn circle(&self, index: usize) -> Diagnostic {
        Diagnostic::error(self.namings[index].name, "this name is defined in terms of itself")
            .help("give a new map another name than the one that it updates; only a map's own closures can hold it")
    }

    fn keep(&self, term: Term) -> Slot {
        let mut terms = self.terms.borrow_mut();
        terms.push(Some(term));
        terms.len() - 1
    }

    fn at(&self, slot: Slot) -> Term {
        self.terms.borrow()[slot].clone().unwrap_or_else(|| unreachable!("each slot is made with its term"))
    }

    fn meaning(&self, index: usize, sort: SortId) -> Read<Slot> {
        if let Some(known) = self.meanings.borrow().get(&(index, sort)) {
            return known.clone();
        }
        if let Some(term) = self.endless.get(self.source.slice(self.namings[index].name)).filter(|it| it.is_of(sort)) {
            return Ok(self.keep(term.clone()));
        }
        let depth = self.open.borrow().iter().rev().position(|&open| open == (index, sort));
        if let Some(depth) = depth {
            self.circular.borrow_mut().push(index);
            let can_hold_itself = depth == 0 && self.calculus.grammar().map(sort).is_some();
            return if can_hold_itself {
                Ok(self.keep(self.calculus.leaf(sort, Shape::Itself)))
            } else {
                Err(self.circle(index))
            };
        }
        self.open.borrow_mut().push((index, sort));
        let term = nested(|| self.term(sort, self.namings[index].meaning));
        self.open.borrow_mut().pop();
        let holds_itself = |term: &Term| term.map().is_some_and(|map| map.is_recursive());
        let mentions_itself = |term: &Term| {
            let own = self.source.slice(self.namings[index].name);
            term.nodes(|summary| summary.names != 0)
                .iter()
                .any(|it| it.name() == Some(own) && self.calculus.is_free(it, term))
        };
        let meaning = match term {
            Ok(term)
                if self.circular.borrow().last() == Some(&index) && !holds_itself(&term) && mentions_itself(&term) =>
            {
                Err(self.circle(index))
            }
            Ok(term) if self.circular.borrow().last() == Some(&index) && holds_itself(&term) => {
                self.circular.borrow_mut().retain(|&it| it != index);
                Ok(self.keep(term))
            }
            Ok(_) if self.circular.borrow().last() == Some(&index) && self.calculus.grammar().map(sort).is_some() => {
                Err(self.circle(index))
            }
            term => term.map(|term| self.keep(term)),
        };
        self.meanings.borrow_mut().insert((index, sort), meaning.clone());
        meaning
    }

    fn slot_of(&self, name: &str, wanted: SortId) -> Option<Slot> {
        if self.names.is_empty() {
            return None;
        }
        let grammar = self.calculus.grammar();
        self.names.get(&signs::ascii(name))?.iter().find_map(|(index, sorts)| {
            let within = sorts.iter().copied().filter(|&sort| grammar.is_within(sort, wanted));
            let own = sorts.contains(&wanted).then_some(wanted);
            own.into_iter()
                .chain(within.take(usize::from(own.is_none())))
                .find_map(|sort| self.meaning(*index, sort).ok())
        })
    }

    /// Reads a text in the spelling of the last one, or else in the other. Of two errors, the later is that of its own.
    fn in_either_spelling<T>(&self, read: impl Fn(&Phrases) -> Read<T>) -> Read<T> {
        let was_in_ascii = self.is_in_ascii.get();
        read(self.marker.phrases(was_in_ascii)).or_else(|first| match read(self.marker.phrases(!was_in_ascii)) {
            Ok(found) => {
                self.is_in_ascii.set(!was_in_ascii);
                Ok(found)
            }
            Err(second) => Err(std::cmp::max_by_key(second, first, Diagnostic::start)),
        })
    }

    fn value(&self, expr: &Expr, span: Span) -> Read<Term> {
        self.calculus.evaluate(expr, &self.terms.borrow()).map_err(|_| {
            Diagnostic::error(span, "the grammar has no such term")
                .help("check that each name stands for the right sort")
        })
    }

    pub fn term(&self, sort: SortId, span: Span) -> Read<Term> {
        self.value(&self.in_either_spelling(|phrases| phrases.term(sort, span, self))?, span)
    }

    pub fn configuration(&self, span: Span) -> Read<Configuration> {
        let parts = self.in_either_spelling(|phrases| phrases.configuration(span, self))?;
        parts.iter().map(|part| self.value(part, span)).collect()
    }

    pub fn judgment(&self, span: Span) -> Read<Outlined> {
        let (judgment, parts) = self.in_either_spelling(|phrases| phrases.judgment(span, self))?;
        let part = |index: usize| parts[index].as_ref().map(|part| self.value(part, span)).transpose();
        let those = |is_output| self.calculus.judgment(judgment).parts_where(is_output).map(part).collect::<Read<_>>();
        Ok(Outlined { judgment, inputs: those(false)?, outputs: those(true)? })
    }

    /// Notes what sugar and rewrites have made in the program of a conclusion, which must be the first line that is read.
    pub fn take_program(&self, conclusion: &Outlined) {
        let Some(expressions) = &self.marker.expressions else { return };
        let is_its_own = |places: &&Places| conclusion.inputs.iter().flatten().any(|it| places.node(it).is_some());
        let implied: Vec<_> =
            self.places.borrow().iter().filter(is_its_own).flat_map(|it| expressions.implied(it)).collect();
        if !implied.is_empty() {
            self.implied.replace(implied.into_iter().map(|(text, term)| (without_spaces(&text), term)).collect());
            self.meanings.take();
            self.expressions.take();
        }
    }

    /// An error's places count from the start of the text.
    fn read_expression(&self, text: &str, is_test: bool) -> Read<Slot> {
        let Some(expressions) = &self.marker.expressions else { unreachable!("the grammar has left them out") };
        match self.implied.borrow().get(&without_spaces(text)) {
            Some(Some(term)) => return Ok(self.keep(term.clone())),
            Some(None) => {
                let message = "this is rewritten where the program has it, but not where sugar makes it";
                let cure = "the two cannot be told apart in a work; change the program so that they differ";
                return Err(Diagnostic::error(Span::new(0, text.len()), message).help(cure));
            }
            None => {}
        }
        let abbreviations = |name: &str| self.slot_of(name, expressions.sort()).map(|slot| self.at(slot));
        let (term, places) = expressions.read(text, is_test, self.calculus, &abbreviations)?;
        self.places.borrow_mut().push(places);
        Ok(self.keep(term))
    }
}

impl Glossary for Reader<'_> {
    fn source(&self) -> &Source {
        self.source
    }

    fn named(&self, word: &Word, sort: SortId) -> Option<Slot> {
        self.slot_of(&word.text, sort)
    }

    fn expression(&self, span: Span, sort: SortId, is_test: bool) -> Read<Slot> {
        let key = (self.source.slice(span).to_owned(), is_test);
        let known = self.expressions.borrow().get(&key).cloned();
        let read = known.unwrap_or_else(|| {
            let read = self.read_expression(&key.0, is_test);
            self.expressions.borrow_mut().insert(key, read.clone());
            read
        });
        match read {
            Ok(slot) if self.at(slot).is_of(sort) => Ok(slot),
            Ok(_) => Err(Diagnostic::error(
                span,
                format!("this is no term of `{}`", self.calculus.grammar().sort_name(sort)),
            )),
            Err(error) if error.marks.is_empty() => Err(error.mark(span, "")),
            Err(mut error) => {
                error
                    .marks
                    .iter_mut()
                    .for_each(|mark| mark.0 = Span { start: mark.0.start + span.start, end: mark.0.end + span.start });
                Err(error)
            }
        }
    }

    /// `?` is none where a definition has a use for it, and `(A)` is none where the work defines `A`.
    fn has_blank(&self, span: Span) -> bool {
        let mut text = std::borrow::Cow::from(self.source.slice(span));
        if !Signs::has_blank(&text) {
            return false;
        }
        let has_question_mark = self.calculus.grammar().terminals.texts().any(|sign| sign.contains('?'));
        if has_question_mark && self.marker.expressions.is_none() && text != "?" {
            text = text.replace('?', " ").into();
        }
        let letters = self.names.keys().filter(|name| name.len() == 1);
        Signs::has_blank(&letters.fold(text.into_owned(), |text, name| text.replace(&format!("({name})"), name)))
    }
}
