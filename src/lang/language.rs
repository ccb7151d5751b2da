//! What a language is made of.

use super::builder::{Builder, Lowered};
use super::{Case, Cps, Facts, Feature, LANGUAGES, ModeError, Modes, Rule, Typing};
use crate::syntax::token::Lexicon;
use crate::syntax::{Diagnostic, Dispatch, Mode, Pass, Reducer, Scope, Semantics, Source, UnknownName};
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
    pub engine: Engine,
    /// Of the FAE family's; none for a language of another.
    pub features: &'static [Feature],
    pub modes: Modes,
    pub facts: Facts,
    pub notation: Notation,
    pub lexicon: &'static Lexicon,
    /// Its syntax card: an example on each line, with its meaning.
    pub(super) card: &'static str,
    pub(super) translate: Option<Translate>,
    pub(super) lower: fn(&mut Builder, &str) -> Lowered,
    pub rule: fn(&Case) -> Rule,
    pub typing: Option<Typing>,
    pub cps: Option<&'static Cps>,
}

/// The machine that runs a language's programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Cesk,
    /// The lambda machines, which rewrite terms.
    Rewriting,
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

impl FunctionStyle {
    /// What the course that writes functions this way calls a map's domain.
    pub fn domain(self) -> &'static str {
        match self {
            FunctionStyle::Lambda | FunctionStyle::Proc => "Domain",
            FunctionStyle::Triple => "Dom",
        }
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Language) -> bool {
        self.name == other.name
    }
}

impl Language {
    pub fn named(name: &str) -> Result<&'static Language, UnknownName> {
        let found = LANGUAGES.iter().copied().find(|language| language.name.eq_ignore_ascii_case(name));
        let names = LANGUAGES.iter().map(|language| language.name);
        found.ok_or_else(|| UnknownName::new("language", name, "`stepscope languages` lists them").or_slip_for(names))
    }

    /// The language that a file's extension names.
    pub fn of_file(name: &str) -> Option<&'static Language> {
        let extension = Path::new(name).extension()?.to_str()?.to_lowercase();
        LANGUAGES.iter().copied().find(|it| it.name == extension || it.other_extensions.contains(&extension.as_str()))
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    pub fn semantics(&self) -> Semantics {
        Semantics { pass: self.modes.default_pass, ..Semantics::default() }
    }

    /// The axes along which a run in this language can vary.
    pub fn axes(&self) -> Vec<&'static str> {
        let Modes { has_functions, has_classes, by_value_only, .. } = self.modes;
        let rewrites = self.engine == Engine::Rewriting;
        let axes = [
            (Scope::AXIS, has_functions && !rewrites),
            (Pass::AXIS, has_functions && !by_value_only),
            (Dispatch::AXIS, has_classes),
            (Reducer::AXIS, rewrites),
        ];
        axes.into_iter().filter_map(|(axis, varies)| varies.then_some(axis)).collect()
    }

    /// Refuses a mode that the language cannot have, and gives a notice for each that makes no difference in it.
    pub fn admit(&self, semantics: Semantics) -> Result<Vec<String>, ModeError> {
        let Language { title, modes, facts, .. } = self;
        let asked = |axis| semantics.get(axis) != self.semantics().get(axis);
        if asked(Reducer::AXIS) && self.engine != Engine::Rewriting {
            return Err(ModeError::OneMachine(title));
        }
        if asked(Pass::AXIS) && modes.by_value_only {
            return Err(ModeError::ByValueOnly(title));
        }
        if asked(Scope::AXIS) && self.engine == Engine::Rewriting {
            return Err(ModeError::StaticScopeOnly(title));
        }
        let idle = |axis, why: &str| format!("{} makes no difference in {title}, {why}", semantics.describe(axis));
        let mut notices = Vec::new();
        for axis in [Scope::AXIS, Pass::AXIS].into_iter().filter(|&axis| asked(axis) && !modes.has_functions) {
            notices.push(idle(axis, "which has no functions"));
        }
        if modes.has_functions && !facts.cells && matches!(semantics.pass, Pass::Reference | Pass::ValueResult) {
            let pass = semantics.describe(Pass::AXIS);
            notices.push(format!("variables have no cells in {title}, so {pass} is the same as call by value"));
        }
        if asked(Dispatch::AXIS) && !modes.has_classes {
            notices.push(idle(Dispatch::AXIS, "which has no objects"));
        }
        Ok(notices)
    }
}
