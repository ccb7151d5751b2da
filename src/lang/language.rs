//! What a language is made of.

use super::builder::{Builder, Lowered, Memory};
use super::constructors::Constructors;
use super::notation::{FunctionStyle, JudgmentForm, Notation};
use super::{Advice, Case, Cps, Facts, Feature, ModeError, Modes, Outline, Outlining, Rule, Typing};
use crate::rules::Base;
use crate::syntax::token::Lexicon;
use crate::syntax::{Closures, Conversion, Dispatch, Mode, NodeId, Operand, Pass, Reducer, Scope, Semantics, Tree};

pub struct Language {
    /// For `--lang`, and the usual extension.
    pub name: &'static str,
    pub title: &'static str,
    pub about: &'static str,
    pub course: Course,
    /// The extensions of its files, beside its name.
    pub(super) extensions: &'static [&'static str],
    /// The words of its constructs that are no keywords, and that other languages take for names. Spaces part them.
    pub(super) built_in_words: &'static str,
    pub engine: Engine,
    /// Of the FAE family's; none for a language of another.
    pub features: &'static [Feature],
    pub modes: Modes,
    pub facts: Facts,
    pub notation: Notation,
    /// What it becomes, if it has no cells, where parameters are not passed by value.
    pub(super) with_cells: Option<&'static Language>,
    /// What it becomes, if it has no memory, for a program that has references.
    pub(super) with_references: Option<&'static Language>,
    pub advice: &'static Advice,
    pub lexicon: &'static Lexicon,
    /// Its syntax card: an example on each line, with its meaning.
    pub(super) card: &'static str,
    /// Its definition, if it is of the library.
    pub(super) rules_text: &'static str,
    /// If its programs can be OCaml values.
    pub(super) constructors: Option<&'static Constructors>,
    pub(super) lower: fn(&mut Builder, &str) -> Lowered,
    /// The files that state its rules for running. Of two rules with one name, the first is cited.
    pub(super) sheets: &'static [&'static str],
    pub rule: fn(&Case) -> Rule,
    /// Gives the outermost form of an expression or a type, if the prover can follow its rules.
    pub outline: Option<fn(&Outlining, Operand) -> Outline>,
    pub typing: Option<Typing>,
    pub cps: Option<&'static Cps>,
}

/// Where a language is defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Course {
    /// COSE212, as it is taught in Scala.
    Park,
    Illinois,
    Cambridge,
    /// COSE212, as it is taught in OCaml.
    Oh,
    Seoul,
    /// Friedman and Wand's book.
    Eopl,
    /// The library's definitions from other books and papers.
    Books,
}

impl Course {
    /// In the order in which they are listed.
    pub const ALL: [Course; 7] =
        [Course::Park, Course::Oh, Course::Seoul, Course::Illinois, Course::Eopl, Course::Cambridge, Course::Books];

    pub fn title(self) -> &'static str {
        match self {
            Course::Park => "Korea University, COSE212 (Jihyeok Park)",
            Course::Oh => "Korea University, COSE212 (Hakjoo Oh)",
            Course::Seoul => "Seoul National University, Programming Languages",
            Course::Illinois => "University of Illinois, CS322",
            Course::Eopl => "Friedman and Wand, Essentials of Programming Languages",
            Course::Cambridge => "University of Cambridge, Computer Science Tripos",
            Course::Books => "Textbooks and papers",
        }
    }
}

/// The machine that runs a language's programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Cesk,
    /// The lambda machines, which rewrite terms.
    Rewriting,
    /// The search for derivations, which runs definitions.
    Prover,
}

impl PartialEq for Language {
    fn eq(&self, other: &Language) -> bool {
        self.name == other.name
    }
}

impl std::fmt::Debug for Language {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(self.name)
    }
}

impl Language {
    /// A nameless functional language with no rules to cite. Each real one says how it differs from this.
    pub(super) const fn plain(lexicon: &'static Lexicon, lower: fn(&mut Builder, &str) -> Lowered) -> Language {
        Language {
            name: "",
            title: "",
            about: "",
            course: Course::Park,
            extensions: &[],
            built_in_words: "",
            engine: Engine::Cesk,
            features: &[],
            modes: Modes::USUAL,
            facts: Facts::FUNCTIONAL,
            with_cells: None,
            with_references: None,
            advice: &Advice::USUAL,
            constructors: None,
            typing: None,
            cps: None,
            notation: Notation::new(JudgmentForm::Env, FunctionStyle::Lambda),
            lexicon,
            card: "",
            rules_text: "",
            lower,
            sheets: &[],
            rule: |_| Rule::NONE,
            outline: None,
        }
    }

    /// Whether a word is part of one of its constructs.
    pub(super) fn has_word(&self, word: &str) -> bool {
        self.lexicon.is_keyword(word) || self.built_in_words.split(' ').any(|own| own == word)
    }

    pub fn is_of_fae_family(&self) -> bool {
        self.course == Course::Park
    }

    /// Whether a file of it can hold several programs.
    pub fn has_terms(&self) -> bool {
        self.constructors.is_some() || self.engine == Engine::Rewriting
    }

    /// What a reader needs to know of it.
    pub fn base(&self) -> Base {
        let has_memory = self.notation.judgment == JudgmentForm::EnvAndStore;
        Base {
            name: self.name,
            title: self.title,
            features: self.features.to_vec(),
            has_memory,
            has_cells: self.facts.cells,
        }
    }

    /// The case of a node about which nothing has been found out yet.
    pub fn case<'a>(&'a self, tree: &'a Tree, node: NodeId, semantics: Semantics) -> Case<'a> {
        let (features, judgment) = (self.features, self.notation.judgment);
        let has_cells = self.under(semantics).facts.cells;
        Case { tree, features, judgment, has_cells, semantics, node, verdict: None, delayed: None }
    }

    /// The form that it takes for a program that needs so much of a memory.
    pub(super) fn with_memory(&'static self, memory: Memory) -> &'static Language {
        match memory {
            Memory::Unneeded => None,
            Memory::References => self.with_references,
            Memory::Variables => self.with_cells,
        }
        .unwrap_or(self)
    }

    /// Itself, and the forms that it takes for a program that needs more of a memory.
    pub fn variants(&'static self) -> impl Iterator<Item = &'static Language> {
        [Some(self), self.with_references, self.with_cells].into_iter().flatten()
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// The form that it takes in some modes.
    #[inline]
    pub fn under(&self, semantics: Semantics) -> &Language {
        match self.with_cells {
            Some(with_cells) if semantics.pass != Pass::Value => with_cells,
            Some(_) | None => self,
        }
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
        let Language { title, modes, facts, .. } = self.under(semantics);
        let asked = |axis| semantics.get(axis) != self.semantics().get(axis);
        if self.engine == Engine::Prover && semantics != self.semantics() {
            return Err(ModeError::OnlyRules);
        }
        if asked(Reducer::AXIS) && self.engine != Engine::Rewriting {
            return Err(ModeError::OneMachine(title));
        }
        if asked(Pass::AXIS) && modes.by_value_only {
            return Err(ModeError::ByValueOnly(title));
        }
        if asked(Scope::AXIS) && self.engine == Engine::Rewriting {
            return Err(ModeError::StaticScopeOnly(title));
        }
        if asked(Closures::AXIS) && !modes.has_homework_modes {
            return Err(ModeError::WholeClosuresOnly(title));
        }
        if asked(Closures::AXIS) && semantics.scope == Scope::Dynamic {
            return Err(ModeError::MinimalAndDynamic);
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
        if asked(Conversion::AXIS) && !modes.has_homework_modes {
            notices.push(format!("--units makes no difference in {title}, which has no units"));
        }
        if asked(Dispatch::AXIS) && !modes.has_classes {
            notices.push(idle(Dispatch::AXIS, "which has no objects"));
        }
        Ok(notices)
    }
}
