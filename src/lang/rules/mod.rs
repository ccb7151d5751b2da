//! Rules files: a language of the FAE family, changed as an exam paper would change it.
//!
//! `file/` reads one into [`Rules`]. A program is then parsed by a table of forms (`syntax/`), rewritten, and lowered
//! to the core tree with its sugar expanded. The machine takes the inference rules from a [`Rulebook`], as data.

mod base;
mod book;
mod code;
mod equation;
pub mod family;
mod file;
mod inference;
mod listing;
mod lower;
mod lower_typed;
mod metavariable;
mod notation;
mod overlap;
mod question;
mod rewrite;
mod scoping;
mod shape;
pub mod syntax;
mod typing;

pub use book::{Candidates, Rulebook};
pub use code::desugared;
pub use equation::Equation;
pub use inference::{Code, Inference, Premise, Slot, Subject, Template, Term, Update};
pub use listing::{Listing, Paragraph};
pub use lower::Change;
pub use metavariable::{Metavariable, Sort};
pub use notation::ValueForm;
pub use shape::{arity_of, fits, form_of, operand, operands, type_form};
pub use typing::{Conclusion, Condition, TypingRule};

use super::Language;
use crate::lang::Feature;
use crate::syntax::token::Lexicon;
use crate::syntax::{Mode, Pass, Scope, Semantics, listed};
use notation::Notation;
use scoping::Scoping;
use std::cell::OnceCell;
use std::rc::Rc;
use syntax::{Category, FormId, Grammar};

#[derive(Debug)]
pub struct Rules {
    /// The name of the language that they make.
    pub title: &'static str,
    pub base: &'static Language,
    /// Whether they come from a file, and are not just a base's own.
    has_file: bool,
    pub grammar: Grammar,
    notation: Notation,
    /// By form, built in or the file's.
    sugars: Vec<Option<Rc<Equation>>>,
    pub rewrites: Vec<Equation>,
    pub inferences: Vec<Inference>,
    pub typing: Vec<TypingRule>,
    scoping: Scoping,
    /// By form: whether it lowers just as it does in the base.
    is_as_in_base: Vec<bool>,
    /// The declarations of its forms, values and sugar, as they are printed.
    declarations: Vec<String>,
    pub(super) lexicon: Lexicon,
    /// By scope and passing mode.
    books: [[OnceCell<Rulebook>; 5]; 2],
}

impl Rules {
    /// What the machine runs in a mode; nothing if it runs the base's own rules.
    #[inline]
    pub fn book(&self, semantics: Semantics) -> Option<&Rulebook> {
        let book = &self.books[semantics.scope as usize][semantics.pass as usize];
        (!self.inferences.is_empty()).then(|| book.get_or_init(|| Rulebook::new(self, semantics)))
    }

    pub fn sugar(&self, form: FormId) -> Option<&Equation> {
        self.sugars[form.0 as usize].as_deref()
    }

    /// Whether each form that it adds has sugar or a typing rule.
    pub fn types_all_forms(&self) -> bool {
        let is_typed = |form| self.typing.iter().filter_map(TypingRule::pattern).any(|it| it.may_match(form));
        let is_added =
            |&form: &FormId| self.grammar.is_new(form) && self.grammar.form(form).category == Category::Expression;
        self.grammar.active().filter(is_added).all(|form| self.sugar(form).is_some() || is_typed(form))
    }

    /// Whether it gives a form another meaning than its base does.
    pub fn changes(&self, form: FormId) -> bool {
        let is_retyped = self.typing.iter().filter_map(TypingRule::pattern).any(|it| it.may_match(form));
        is_retyped
            || !self.is_as_in_base[form.0 as usize]
            || self.inferences.iter().any(|it| it.is_changed && it.is_for(form))
    }

    /// The patterns that a program must have for a rewrite, or a rule for a nested form, to matter.
    pub fn special_cases(&self) -> impl Iterator<Item = &Template> {
        let conclusions = self.inferences.iter().filter_map(|inference| match &inference.subject {
            Subject::Expression { pattern: pattern @ Template::Form(form, parts), .. } => {
                let mut holes = self.grammar.form(*form).sorts_for(parts.len()).zip(parts);
                let is_general = holes.all(|(sort, part)| matches!(part, Template::Hole(_, own) if *own == sort));
                (!is_general).then_some(pattern)
            }
            Subject::Expression { .. } | Subject::Value(_) => None,
        });
        self.rewrites.iter().map(|rewrite| &rewrite.left).chain(conclusions)
    }

    /// Each hole of a form for a name, with a hole that it is bound in. Of the file's sugar that is a guess.
    pub fn bindings(&self, form: FormId, holes: usize) -> Vec<(usize, usize)> {
        let sorts: Vec<Sort> = self.grammar.form(form).sorts_for(holes).collect();
        let names = (0..holes).filter(|&hole| sorts[hole] == Sort::Name);
        match (form, self.scoping.of_form(form)) {
            (_, Some(scope)) => scope.bindings.clone(),
            (family::REC | family::TYPED_REC, _) => {
                names.map(|name| (name, holes - 2)).chain([(0, holes - 1)]).collect()
            }
            (family::ASSIGN | family::ADD_TO | family::MUL_BY, _) => vec![],
            _ => {
                let last = sorts.iter().rposition(|&sort| sort == Sort::Expression);
                names.filter_map(|name| Some((name, last.filter(|&last| last > name)?))).collect()
            }
        }
    }

    /// What the file leaves undone that its author may expect.
    pub fn notices(&self, semantics: Semantics) -> Vec<String> {
        [self.idle_modes(semantics), self.uncovered_arities()].concat()
    }

    /// One for each built-in rule that the file replaces for some numbers of parameters only.
    fn uncovered_arities(&self) -> Vec<String> {
        let evaluation = self.inferences.iter().filter(|it| it.is_changed).map(|it| (it.name, it.pattern()));
        let rules = evaluation.chain(self.typing.iter().map(|it| (it.name, it.pattern())));
        let mut covered: Vec<(&str, Vec<usize>)> = Vec::new();
        for (name, arity) in rules.filter_map(|(name, pattern)| Some((name, pattern?.arity()?))) {
            match covered.iter_mut().find(|it| it.0 == name) {
                Some((_, arities)) => arities.push(arity),
                None => covered.push((name, vec![arity])),
            }
        }
        let notice = |(name, arities): &(&str, Vec<usize>)| {
            let noun = if arities[..] == [1] { "parameter" } else { "parameters" };
            let arities = listed(arities.iter().map(usize::to_string), "or");
            format!("{name} is for functions of {arities} {noun}; any other number keeps the built-in rule")
        };
        if self.base.has(Feature::Variadic) { covered.iter().map(notice).collect() } else { vec![] }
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
        let has_own_rule = self.base.facts.cells && matches!(semantics.pass, Pass::Reference | Pass::ValueResult);
        let follows_pass = has_own_rule || (semantics.pass.delays() && makes_thunks);
        let is_asked = |axis: &str| semantics.get(axis) != self.base.semantics().get(axis);
        let is_idle = |&axis: &&str| is_asked(axis) && (axis != Pass::AXIS || !follows_pass);
        let notice = |axis| {
            let (mode, title) = (semantics.describe(axis), self.title);
            format!("{mode} changes the built-in rule App, and {title} has replaced that with its own")
        };
        [Scope::AXIS, Pass::AXIS].into_iter().filter(is_idle).map(notice).collect()
    }
}
