//! A parsed program, and why a text is none.

use super::builder::Builder;
use super::extend::{Rulebook, Rules};
use super::term::Excerpt;
use super::{Case, Change, Claim, Expectation, Facts, Feature, Language, ModeError, PaperNames, Term, Use, fae};
use crate::forms::{PhraseId, Phrases};
use crate::rules::Sheet;
use crate::rules::definition::{Definition, Question};
use crate::syntax::bindings::Bindings;
use crate::syntax::token::{Lexicon, Token};
use crate::syntax::{Asked, Closures, Conversion, Diagnostic, Mode, NodeId, Semantics, Source, Span, Tree, Units};
use std::cell::OnceCell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

pub const MAX_SOURCE_BYTES: usize = 16 << 20;

pub type Read = Result<Program, Box<Rejection>>;

/// Why a program is in its language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Basis {
    #[default]
    Asked,
    Extension,
    Header,
    Guess,
}

/// A parsed program.
#[derive(Clone, Debug)]
pub struct Program {
    pub language: &'static Language,
    pub basis: Basis,
    /// What its first comment adds to its language.
    pub added: Vec<Feature>,
    pub source: Source,
    pub tree: Tree,
    pub tokens: Vec<Token>,
    /// Where the course's notation differs from the text (`x =>` is `λx.`; a comment is nothing), in order.
    pub respellings: Vec<(Span, String)>,
    pub warnings: Vec<Diagnostic>,
    /// Which it is, of the terms that were found in its file.
    pub term: Option<Term>,
    /// The part of its file that it needs, if the file has more.
    pub excerpt: Option<Rc<Excerpt>>,
    pub claim: Option<Claim>,
    pub names: PaperNames,
    /// The modes that its text asks for: in its first comment, or by its form, as an Elsa file does for the normal machine.
    pub(super) modes: Asked,
    /// What changes `language`, which is then their base.
    pub rules: Option<Rc<Rules>>,
    /// What it asks, if it is a definition's. Its tree then says nothing.
    pub defined: Option<Rc<Defined>>,
    /// Where they first make another tree of the text than the base would.
    pub change: Option<Change>,
    /// A digest of the places of all nodes and binders, made when it is first asked for.
    outline: OnceCell<u64>,
}

/// Why a text is not a program, with the text that the diagnostic points into.
#[derive(Clone, Debug)]
pub struct Rejection {
    pub source: Source,
    pub diagnostic: Diagnostic,
    pub language: Option<&'static Language>,
    /// The name of the rules file, if that is the text.
    pub rules_file: Option<String>,
    /// The text's terms, if all that is wrong is that none of them has been chosen.
    pub terms: Vec<Term>,
    /// The languages to choose from, if all that is wrong is that they read the text differently.
    pub rivals: Vec<&'static Language>,
    /// Whether the language's grammar takes the text, and the mistake is of another kind.
    pub is_grammatical: bool,
}

impl Rejection {
    pub fn new(source: Source, diagnostic: Diagnostic, language: Option<&'static Language>) -> Box<Rejection> {
        Box::new(Rejection {
            source,
            diagnostic,
            language,
            rules_file: None,
            terms: vec![],
            rivals: vec![],
            is_grammatical: false,
        })
    }

    /// One that points at no place.
    pub fn whole(diagnostic: Diagnostic) -> Box<Rejection> {
        Rejection::new(Source::new(String::new()), diagnostic, None)
    }

    /// How far into the text its language got.
    pub(super) fn reach(&self) -> u32 {
        self.diagnostic.span().map_or(0, |span| self.source.as_written(span).1.start)
    }
}

/// A program of a definition.
#[derive(Debug)]
pub struct Defined {
    pub definition: Rc<Definition>,
    pub question: Question,
}

impl Defined {
    /// Whether it is run by small steps, and is no judgment to derive.
    pub fn is_by_steps(&self) -> bool {
        match self.question {
            Question::Term(_) => self.definition.starts_by_steps(),
            Question::Steps(..) => true,
            Question::Judgment(..) => false,
        }
    }
}

impl Program {
    /// A program that has no text, from phrases in which the rewrites have been made.
    pub fn of_phrases(phrases: &Phrases, root: PhraseId, rules: &Rc<Rules>) -> Option<Program> {
        let mut program = Program::blank(Source::new(String::new()), rules.language, Some(rules), &[]);
        let mut builder = Builder::new(rules.base.clone(), &mut program.tree, &[], 0);
        program.tree.root = fae::lower_phrases(rules, &mut builder, phrases, root).ok()?;
        Some(program)
    }

    pub(super) fn blank(
        source: Source,
        language: &'static Language,
        rules: Option<&Rc<Rules>>,
        added: &[Feature],
    ) -> Program {
        Program {
            language,
            basis: Basis::Asked,
            added: added.to_vec(),
            source,
            tree: Tree::default(),
            tokens: vec![],
            respellings: vec![],
            warnings: vec![],
            term: None,
            excerpt: None,
            claim: None,
            names: PaperNames::default(),
            modes: Asked::default(),
            rules: rules.cloned(),
            defined: None,
            change: None,
            outline: OnceCell::new(),
        }
    }

    pub(super) fn on(self, basis: Basis) -> Program {
        Program { basis, ..self }
    }

    pub(super) fn warned(mut self, warning: Diagnostic) -> Program {
        self.warnings.push(warning);
        self
    }

    pub(super) fn rejected(self, diagnostic: Diagnostic) -> Box<Rejection> {
        Rejection::new(self.source, diagnostic, Some(self.language))
    }

    pub(super) fn forget_outline(&mut self) {
        self.outline.take();
    }

    /// Whether every name in it is bound, in the text or by its language.
    pub fn is_closed(&self) -> bool {
        Bindings::of(&self.tree).free().next().is_none()
    }

    /// The case of a node about which nothing has been found out yet.
    pub fn case(&self, node: NodeId, semantics: Semantics) -> Case<'_> {
        self.language.case(&self.tree, node, semantics)
    }

    /// Its language's rules for running, as they are shown.
    pub fn sheet(&self, semantics: Semantics) -> Rc<Sheet> {
        let of_file = self.rules.iter().flat_map(|rules| rules.borrowed_features());
        self.language.sheet(&self.added.iter().copied().chain(of_file).collect::<Vec<_>>(), semantics, Use::Shown)
    }

    pub fn lexicon(&self) -> &Lexicon {
        self.rules.as_ref().map_or(self.language.lexicon, |rules| &rules.lexicon)
    }

    /// Whether the text is there to be typed, and not to be run.
    pub fn is_about_types(&self) -> bool {
        let claims_type = |claim: &Claim| matches!(claim.expects, Expectation::Type(..) | Expectation::NoType);
        self.tree.question.is_some() || !self.tree.assumed.is_empty() || self.claim.as_ref().is_some_and(claims_type)
    }

    /// Of its language, or of the one that its rules make.
    pub fn title(&self) -> &'static str {
        let defined = self.defined.as_ref().map(|it| it.definition.title);
        defined.or(self.rules.as_ref().map(|rules| rules.title)).unwrap_or(self.language.title)
    }

    /// The modes that it runs in unless others are asked for.
    pub fn semantics(&self) -> Semantics {
        self.modes.over(self.language.semantics())
    }

    #[inline]
    pub fn facts(&self, semantics: Semantics) -> &'static Facts {
        &self.language.under(semantics).facts
    }

    /// The rules that the machine takes as data, if there are any.
    #[inline]
    pub fn rulebook(&self, semantics: Semantics) -> Option<&Rulebook> {
        self.rules.as_ref()?.book(semantics)
    }

    /// Refuses a mode that it cannot have, and gives a notice for each that may make no difference.
    pub fn admit(&self, semantics: Semantics) -> Result<Vec<String>, ModeError> {
        let mut notices = self.language.admit(semantics)?;
        if semantics.units == Conversion::Strict && self.tree.quantities().any(|(_, units)| *units == Units::failed()) {
            return Err(ModeError::FailWithoutConversion);
        }
        notices.extend(self.rules.iter().flat_map(|rules| rules.notices(semantics)));
        Ok(notices)
    }

    /// Its language's, and those of fun's homework that are in use or would matter.
    pub fn axes(&self, semantics: Semantics) -> Vec<&'static str> {
        let mut axes = self.language.axes();
        if self.language.modes.has_homework_modes {
            axes.extend(self.tree.quantities().next().map(|_| Conversion::AXIS));
            axes.extend((semantics.closures == Closures::Minimal).then_some(Closures::AXIS));
        }
        axes
    }

    /// Whether the two are one text under different rules.
    pub fn is_variant_of(&self, other: &Program) -> bool {
        let rules = |program: &Program| {
            (program.rules.as_ref().map(Rc::as_ptr), program.defined.as_ref().map(|it| Rc::as_ptr(&it.definition)))
        };
        rules(self) != rules(other) && self.source.text() == other.source.text()
    }

    /// Whether each node, binder and name of one is the same thing in the other.
    pub fn has_nodes_of(&self, other: &Program) -> bool {
        let has_rules = self.rules.is_some() || other.rules.is_some();
        std::ptr::eq(self, other) || (has_rules && self.language == other.language && self.outline() == other.outline())
    }

    fn outline(&self) -> u64 {
        *self.outline.get_or_init(|| {
            let (tree, mut hasher) = (&self.tree, std::hash::DefaultHasher::new());
            (self.source.text(), tree.symbol_count()).hash(&mut hasher);
            for node in tree.nodes() {
                let kind = &tree[node];
                (tree.span(node), tree.surface(node).origin, std::mem::discriminant(kind), kind.children())
                    .hash(&mut hasher);
            }
            tree.binders().for_each(|(_, binder)| (binder.name, binder.span).hash(&mut hasher));
            hasher.finish()
        })
    }

    /// Whether it runs on the CESK machine, and has enough lines to be debugged by lines and calls.
    pub fn is_long(&self) -> bool {
        self.language.engine == crate::lang::Engine::Cesk && self.source.line_count() >= 8
    }

    /// The line that a node starts on, in the text that the code pane shows.
    pub fn line(&self, node: NodeId) -> usize {
        self.source.line_of(self.tree.span(node).start)
    }
}
