//! What a language is made of.

use super::builder::{Builder, Lowered};
use super::{Case, LANGUAGES, Rule};
use crate::syntax::token::Lexicon;
use crate::syntax::{Diagnostic, Dispatch, Mode, Pass, Reducer, Scope, Semantics, Source, nearest};
use std::path::Path;

/// Gives a program in a second notation as text in the first, or `None` if it is in the first already.
type Translate = fn(&Source) -> Option<Result<Source, Diagnostic>>;

#[derive(Debug)]
pub struct Language {
    /// For `--lang`, and the usual extension.
    pub name: &'static str,
    pub title: &'static str,
    pub about: &'static str,
    pub other_extensions: &'static [&'static str],
    /// Its turn when a text's language has to be guessed. One without a turn is covered by another.
    pub guess_order: Option<u8>,
    pub facts: Facts,
    pub notation: Notation,
    pub lexicon: &'static Lexicon,
    pub(super) translate: Option<Translate>,
    pub(super) lower: fn(&mut Builder, &str) -> Lowered,
    pub rule: fn(&Case) -> Rule,
}

/// Everything in which languages differ at run time. The machine consults these, never a language's name.
#[derive(Clone, Copy, Debug)]
pub struct Facts {
    /// Variables live in cells of the store; otherwise the environment holds their values.
    pub cells: bool,
    pub functions: bool,
    /// Named functions are procedures: they can be called, but are not values.
    pub procedures: bool,
    pub classes: bool,
    /// Has a type system and a CPS transformation.
    pub typed: bool,
    /// Runs by rewriting terms, not on the CESK machine.
    pub rewrites: bool,
    pub default_pass: Pass,
    pub by_value_only: bool,
    pub assignment_yields: Yield,
    /// What loops and thread operations give.
    pub statement_yields: Yield,
    /// The callee is checked after the argument has run.
    pub checks_callee_last: bool,
    pub zero_divisor_throws: bool,
    pub exact_division: bool,
    /// Comparisons give 1 or 0, and any number but 0 is true.
    pub numeric_truth: bool,
    /// Any two values can be tested for equality.
    pub total_equality: bool,
    pub unset_reads_zero: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yield {
    Operand,
    One,
    Unit,
}

impl Facts {
    pub const FUNCTIONAL: Facts = Facts {
        cells: false,
        functions: true,
        procedures: false,
        classes: false,
        typed: false,
        rewrites: false,
        default_pass: Pass::Value,
        by_value_only: false,
        assignment_yields: Yield::Operand,
        statement_yields: Yield::Unit,
        checks_callee_last: false,
        zero_divisor_throws: false,
        exact_division: false,
        numeric_truth: false,
        total_equality: false,
        unset_reads_zero: false,
    };
}

#[derive(Clone, Copy, Debug)]
pub struct Notation {
    pub judgment: JudgmentForm,
    pub function: FunctionStyle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JudgmentForm {
    /// `⊢ e ⇒ n`
    Bare,
    /// `σ ⊢ e ⇒ v`
    Env,
    /// `σ, Λ ⊢ e ⇒ n`
    EnvAndFunctions,
    /// `σ, M ⊢ e ⇒ v, M`
    EnvAndStore,
    /// `⟨a, σ⟩ → i` and `⟨s, σ⟩ → σ′`
    State,
    /// `⟨κ ‖ s⟩ → ⟨κ ‖ s⟩`
    Reductions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionStyle {
    /// `⟨λx.e, σ⟩`
    Lambda,
    /// `⟨proc(x) e, σ⟩`
    Proc,
    /// `⟨(x, y), e, σ⟩`
    Triple,
}

impl PartialEq for Language {
    fn eq(&self, other: &Language) -> bool {
        self.name == other.name
    }
}

impl Language {
    pub fn named(name: &str) -> Result<&'static Language, String> {
        let found = LANGUAGES.iter().copied().find(|language| language.name.eq_ignore_ascii_case(name));
        found.ok_or_else(|| match nearest(name, LANGUAGES.iter().map(|language| language.name)) {
            Some(near) => format!("there is no language `{name}`; did you mean `{near}`?"),
            None => format!("there is no language `{name}`; `stepscope languages` lists them"),
        })
    }

    /// The language that a file's extension names.
    pub fn of_file(name: &str) -> Option<&'static Language> {
        let extension = Path::new(name).extension()?.to_str()?.to_lowercase();
        LANGUAGES.iter().copied().find(|it| it.name == extension || it.other_extensions.contains(&extension.as_str()))
    }

    pub fn semantics(&self) -> Semantics {
        Semantics { pass: self.facts.default_pass, ..Semantics::default() }
    }

    /// The axes along which a run in this language can vary.
    pub fn axes(&self) -> Vec<&'static str> {
        let Facts { functions, rewrites, by_value_only, classes, .. } = self.facts;
        let axes = [
            (Scope::AXIS, functions && !rewrites),
            (Pass::AXIS, functions && !by_value_only),
            (Dispatch::AXIS, classes),
            (Reducer::AXIS, rewrites),
        ];
        axes.into_iter().filter_map(|(axis, varies)| varies.then_some(axis)).collect()
    }

    /// Refuses a mode that the language cannot have, and gives a notice for each that makes no difference in it.
    pub fn admit(&self, semantics: Semantics) -> Result<Vec<String>, String> {
        let Language { title, facts, .. } = self;
        let asked = |axis| semantics.get(axis) != self.semantics().get(axis);
        if asked(Reducer::AXIS) && !facts.rewrites {
            return Err(format!("{title} has one machine; --machine chooses among those of --lang lambda"));
        }
        if asked(Pass::AXIS) && facts.by_value_only {
            return Err(format!("{title} passes by value only: its rules evaluate every argument before the call"));
        }
        if asked(Scope::AXIS) && facts.rewrites {
            return Err(format!(
                "{title} has static scope only; --machine environment-unsafe shows names being captured"
            ));
        }
        let idle = |axis, why: &str| format!("{} makes no difference in {title}, {why}", semantics.describe(axis));
        let mut notices = Vec::new();
        for axis in [Scope::AXIS, Pass::AXIS].into_iter().filter(|&axis| asked(axis) && !facts.functions) {
            notices.push(idle(axis, "which has no functions"));
        }
        if facts.functions && !facts.cells && matches!(semantics.pass, Pass::Reference | Pass::ValueResult) {
            let pass = semantics.describe(Pass::AXIS);
            notices.push(format!("variables have no cells in {title}, so {pass} is the same as call by value"));
        }
        if asked(Dispatch::AXIS) && !facts.classes {
            notices.push(idle(Dispatch::AXIS, "which has no objects"));
        }
        Ok(notices)
    }
}
