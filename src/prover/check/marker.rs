//! A definition, ready to mark any number of works.

use crate::forms::sorted::SortId;
use crate::prover::ask::Prover;
use crate::prover::places::Places;
use crate::prover::search::Calculus;
use crate::prover::term::Term;
use crate::rules::definition::Phrases;
use crate::syntax::{Diagnostic, signs};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::rc::Rc;

/// Gives the expression that a name of the work's stands for.
pub type Abbreviations<'a> = &'a dyn Fn(&str) -> Option<Term>;

/// A built-in language's own parser.
pub trait Expressions {
    fn sort(&self) -> SortId;

    /// The term of a text, and where its parts are. `is_test` says that it is to give a truth, and `abbreviations` has the
    /// expressions that names stand for. An error's places count from the start of the text.
    fn read(
        &self,
        text: &str,
        is_test: bool,
        calculus: &Calculus,
        abbreviations: Abbreviations,
    ) -> Result<(Term, Places), Diagnostic>;

    /// Whether a rules file may rewrite what is read.
    fn has_rewrites(&self) -> bool;

    /// The texts of those parts of a program that sugar or a rewrite has made, and that would be rewritten if they were read.
    /// Each has the term that it stands for, unless the program also has that text as it is written.
    fn implied(&self, places: &Places) -> Vec<(String, Option<Term>)>;

    /// What else the text of a term without parts may mean, where an inference has premises for it.
    fn other_reading(&self, term: &Term, calculus: &Calculus) -> Option<Term>;
}

pub struct Marker {
    pub prover: Rc<Prover>,
    pub(super) expressions: Option<Box<dyn Expressions>>,
    /// For the definition's own signs, and for their ASCII.
    phrases: [OnceCell<Phrases>; 2],
    /// The names of the rules that each spelling may mean.
    rules_called: FxHashMap<String, Vec<&'static str>>,
}

/// Capitals, dashes and brackets make no difference to a rule's name, nor does writing it in ASCII.
fn plain(name: &str) -> String {
    signs::ascii(name).to_lowercase().replace(['-', '_', ' ', '(', ')', '[', ']'], "")
}

/// `If` will do for `If_T`, both `Leq` and `9` for `Leq(9)`, and `App` for `τ-App`.
fn short_names(name: &str) -> impl Iterator<Item = &str> {
    let stem = name.split_once(['_', '(']).map(|(stem, _)| stem);
    let number = name.split_once('(').map(|(_, number)| number);
    [stem, number, name.strip_prefix("τ-")].into_iter().flatten()
}

impl Marker {
    pub fn new(prover: Rc<Prover>, expressions: Option<Box<dyn Expressions>>) -> Marker {
        let rules = &prover.calculus.definition.rules;
        let names = || rules.iter().map(|rule| rule.name).filter(|name| !name.is_empty());
        let mut rules_called: FxHashMap<String, Vec<&'static str>> = FxHashMap::default();
        names().for_each(|name| rules_called.entry(plain(name)).or_default().push(name));
        let mut by_short_name: FxHashMap<String, Vec<&'static str>> = FxHashMap::default();
        // A definition's names are its author's, who may mean anything by their parts.
        for name in names().take(if expressions.is_some() { usize::MAX } else { 0 }) {
            short_names(name).for_each(|short| by_short_name.entry(plain(short)).or_default().push(name));
        }
        by_short_name.extend(rules_called);
        Marker { prover, expressions, phrases: Default::default(), rules_called: by_short_name }
    }

    pub fn calculus(&self) -> &Calculus {
        &self.prover.calculus
    }

    pub(super) fn phrases(&self, is_in_ascii: bool) -> &Phrases {
        let expressions = self.expressions.as_ref().map(|it| it.sort());
        let new = || Phrases::new(&self.calculus().definition.grammar, expressions, is_in_ascii);
        self.phrases[usize::from(is_in_ascii)].get_or_init(new)
    }

    /// The names of the rules that a person may mean by a word.
    pub fn rules_called(&self, word: &str) -> &[&'static str] {
        self.rules_called.get(&plain(word)).map_or(&[], Vec::as_slice)
    }
}
