//! Puts a rules file over a built-in language.
//!
//! [`Rules`] joins what the file says to the language that it extends. The base's own rules are written out and read back
//! as data (`base.rs`), so that the machine can try them after the file's. A [`Rulebook`] has them all in that order, for
//! one choice of scope and parameter passing.

mod base;
mod book;
mod checked;

pub use base::{listing_of_base, listing_of_sheet};
pub use book::{Candidates, Rulebook};
pub use checked::listing_for_checking;

use super::Language;
use super::registry::LANGUAGES;
use crate::rules::{RuleSet, Term, family};
use crate::syntax::token::Lexicon;
use crate::syntax::{Diagnostic, Mode, Pass, Scope, Semantics, Source, intern};
use std::cell::OnceCell;
use std::ops::Deref;

#[derive(Debug)]
pub struct Rules {
    set: RuleSet,
    /// The language that they extend.
    pub language: &'static Language,
    pub(super) lexicon: Lexicon,
    /// By scope and passing mode.
    books: [[OnceCell<Rulebook>; 5]; 2],
}

impl Deref for Rules {
    type Target = RuleSet;

    fn deref(&self) -> &RuleSet {
        &self.set
    }
}

impl Rules {
    /// An error comes with the text that it points into.
    pub fn load(text: &str) -> Result<Rules, Box<(Source, Diagnostic)>> {
        let mut set = RuleSet::load(text, &LANGUAGES.map(Language::base))?;
        let Ok(language) = Language::named(set.base.name) else { unreachable!("a base is a language") };
        if !set.inferences.is_empty() {
            let usual = base::inferences(language, language.semantics());
            for own in &mut set.inferences {
                own.is_changed = !usual.iter().any(|it| it.name == own.name && it.is_like(own));
            }
        }
        Ok(Rules::over(language, set))
    }

    /// A member of the family with nothing changed.
    pub fn unchanged(language: &'static Language) -> Rules {
        Rules::over(language, RuleSet::unchanged(&language.base()))
    }

    fn over(language: &'static Language, set: RuleSet) -> Rules {
        let keywords = intern(&format!("{} {}", language.lexicon.keywords, set.grammar.keywords.join(" ")));
        Rules { set, language, lexicon: Lexicon { keywords, ..*language.lexicon }, books: Default::default() }
    }

    /// What the machine runs in a mode; nothing if it runs the base's own rules.
    #[inline]
    pub fn book(&self, semantics: Semantics) -> Option<&Rulebook> {
        let book = &self.books[semantics.scope as usize][semantics.pass as usize];
        (!self.inferences.is_empty()).then(|| book.get_or_init(|| Rulebook::new(self, self.language, semantics)))
    }

    /// What the file leaves undone that its author may expect.
    pub fn notices(&self, semantics: Semantics) -> Vec<String> {
        [self.idle_modes(semantics), self.uncovered_arities()].concat()
    }

    /// One for each mode that was asked for, and that the file's own App does not follow.
    pub fn idle_modes(&self, semantics: Semantics) -> Vec<String> {
        let own_calls = || self.inferences.iter().filter(|it| it.name == "App");
        let Some(book) = self.book(semantics).filter(|book| own_calls().any(|own| !book.has_built_in_like(own))) else {
            return vec![];
        };
        let mut makes_thunks = false;
        let calls = book.inferences.iter().filter(|it| it.is_for(family::APP));
        calls.for_each(|rule| rule.visit(&mut |term| makes_thunks |= matches!(term, Term::Thunk(_))));
        // These two modes have a rule of their own, for an argument that is a variable.
        let has_own_rule = self.base.has_cells && matches!(semantics.pass, Pass::Reference | Pass::ValueResult);
        let follows_pass = has_own_rule || (semantics.pass.delays() && makes_thunks);
        let is_asked = |axis: &str| semantics.get(axis) != self.language.semantics().get(axis);
        let is_idle = |&axis: &&str| is_asked(axis) && (axis != Pass::AXIS || !follows_pass);
        let notice = |axis| {
            let (mode, title) = (semantics.describe(axis), self.title);
            format!("{mode} changes the built-in rule App, and {title} has replaced that with its own")
        };
        [Scope::AXIS, Pass::AXIS].into_iter().filter(is_idle).map(notice).collect()
    }
}
