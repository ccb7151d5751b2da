//! The typing rules of the built-in languages, as definitions.
//!
//! Each language's rules are a file in `files/`, and the prover runs them. A program is still parsed by its language's own
//! parser. The two know a form by the same *skeleton*, which is its terminals with `_` for each hole: `val_=_;_`.
//!
//! A rules file over a typed language is divided in two (`divide.rs`). Its forms, sugar and rules for running are read as on any
//! base. The rest is a definition that extends the base's, and `bridge.rs` gives each side the forms that the other declares.

mod bridge;
mod divide;

pub use bridge::quoted;
pub use divide::divide;

use super::definition::{self, Definition, File, Head, Mistake, Rule};
use super::family::{self, Base};
use crate::forms::{Form, FormId, Grammar};
use crate::syntax::{Diagnostic, Severity};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

macro_rules! files {
    ($($name:literal)+) => { [$(($name, include_str!(concat!("files/", $name, ".rules")))),+] };
}

const FILES: [(&str, &str); 10] =
    files!["core" "unary" "inference" "tfae" "trfae" "atfae" "ptfae" "stfae" "tifae" "proc"];

thread_local! {
    static BUILT_IN: RefCell<FxHashMap<&'static str, Rc<Typing>>> = RefCell::default();
}

#[derive(Debug)]
pub struct Typing {
    pub definition: Rc<Definition>,
    /// For each of the parser's forms.
    pub skeletons: Vec<String>,
}

fn built_in_file(name: &str) -> Result<File, Diagnostic> {
    let found = FILES.iter().find(|(own, _)| own.eq_ignore_ascii_case(name));
    let file = found.map(|(name, text)| File { name: format!("{name}.rules"), text: (*text).to_owned() });
    file.ok_or_else(|| Diagnostic::new(Severity::Error, format!("{name} has no typing rules")))
}

fn skeleton_of(form: &Form) -> String {
    form.gaps.join("_").replace(' ', "")
}

/// By form of the parser's.
pub fn skeletons_of(grammar: &Grammar) -> Vec<String> {
    (0..grammar.len() as u32).map(|id| skeleton_of(grammar.on_paper(FormId(id)))).collect()
}

impl Typing {
    /// A language's own rules, which are read once.
    pub fn built_in(base: &Base) -> Rc<Typing> {
        let read = || {
            let definition =
                built_in_file(base.name).ok().and_then(|file| Definition::load(file, &mut built_in_file).ok());
            let definition = definition.unwrap_or_else(|| unreachable!("the typing rules of {} load", base.title));
            Rc::new(Typing { definition: Rc::new(definition), skeletons: skeletons_of(&family::grammar(base)) })
        };
        BUILT_IN.with_borrow_mut(|known| known.entry(base.name).or_insert_with(read).clone())
    }

    /// Reads a file's typing. `grammar` has the forms of its `syntax` and `type`, and gets those of its `::=`.
    pub(super) fn of_file(text: &str, base: &Base, grammar: &mut Grammar) -> Result<Typing, Box<Mistake>> {
        let own = File { name: String::new(), text: text.to_owned() };
        let mut bridge = Some(File { name: "its forms".to_owned(), text: bridge::declarations(base, grammar) });
        let loaded = Definition::load(own, &mut |name| bridge.take().map_or_else(|| built_in_file(name), Ok));
        let definition = loaded.map_err(|mut mistake| {
            if !mistake.file.is_empty() {
                let message = &mut mistake.diagnostic.message;
                *message = format!("what this file declares clashes with the built-in {}: {message}", mistake.file);
            }
            mistake
        })?;
        let mut skeletons = skeletons_of(grammar);
        bridge::add_forms(&definition, &Typing::built_in(base).definition, grammar, &mut skeletons).map_err(
            |diagnostic| Box::new(Mistake { file: String::new(), source: definition::source_of(text), diagnostic }),
        )?;
        Ok(Typing { definition: Rc::new(definition), skeletons })
    }

    /// Whether a form of the parser's and one of the definition's are the same.
    pub fn is_same(&self, parsed: FormId, defined: definition::FormId) -> bool {
        let grammar = &self.definition.grammar;
        grammar.skeleton(&grammar.forms[defined].pieces) == self.skeletons[parsed.0 as usize]
    }

    /// The rules of a rules file, and not of its base.
    pub fn own_rules(&self) -> impl Iterator<Item = &Rule> {
        self.definition.rules.iter().filter(|rule| rule.is_own && !rule.name.is_empty())
    }

    /// Whether a rule's conclusion is about a form of expression.
    pub fn is_about(&self, rule: &Rule, form: FormId) -> bool {
        let mut inputs = rule.inputs(&self.definition.grammar);
        inputs.any(|input| matches!(input.head, Head::Form(own) if self.is_same(form, own)))
    }

    /// Each rule that replaces a built-in one for only one number of parameters, with that number.
    pub fn arities(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let is_kept = |own: &&Rule| self.definition.rules.iter().any(|rule| !rule.is_own && rule.name == own.name);
        self.own_rules().filter(is_kept).filter_map(|rule| {
            let mut parts = rule.inputs(&self.definition.grammar).flat_map(|input| &input.parts);
            Some((rule.name, parts.find(|part| matches!(part.head, Head::List))?.parts.len()))
        })
    }
}
