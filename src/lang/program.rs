//! A parsed program, and why a text is none.

use super::builder::Builder;
use super::reading::Breadth;
use super::rules::syntax::{PhraseId, Phrases};
use super::rules::{Change, Rulebook, Rules};
use super::term::Excerpt;
use super::{Basis, Claim, Engine, Expectation, Facts, Language, ModeError, Term};
use crate::syntax::bindings::Bindings;
use crate::syntax::token::{Class, Token};
use crate::syntax::{
    BinderRole, Closures, Conversion, Diagnostic, Mode, NodeId, Reducer, Semantics, Source, Span, Tree, Units, clean,
};
use std::cell::OnceCell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

pub const MAX_SOURCE_BYTES: usize = 16 << 20;

/// A parsed program.
#[derive(Clone, Debug)]
pub struct Program {
    pub language: &'static Language,
    pub basis: Basis,
    pub(super) breadth: Breadth,
    /// Whether its first comment gives its language FACE's booleans, `<` and `if`.
    pub(super) adds_conditionals: bool,
    /// If its language was guessed and it is soon stuck: another in which it has a value.
    pub alternative: Option<&'static Language>,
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
    /// The machine that its text is written for, as an Elsa file is for the normal one.
    pub(super) machine: Option<Reducer>,
    /// What changes `language`, which is then their base.
    pub rules: Option<Rc<Rules>>,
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
}

/// Why a binding cannot be added to the initial environment.
#[derive(Debug, thiserror::Error)]
pub enum GivenError {
    #[error("{0} has no initial environment")]
    NoEnvironment(&'static str),
    #[error("write a binding as in `x = 1`")]
    Malformed,
    #[error("{}", .0.brief())]
    Syntax(Diagnostic),
}

impl Rejection {
    pub fn new(source: Source, diagnostic: Diagnostic, language: Option<&'static Language>) -> Box<Rejection> {
        Box::new(Rejection { source, diagnostic, language, rules_file: None, terms: vec![] })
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

impl Program {
    /// A program that has no text, from phrases in which the rewrites have been made.
    pub fn of_phrases(phrases: &Phrases, root: PhraseId, rules: &Rc<Rules>) -> Option<Program> {
        let mut program = Program::blank(Source::new(String::new()), rules.base, Breadth::Released, Some(rules));
        program.tree.root =
            rules.lower_phrases(&mut Builder::new(rules.base, &mut program.tree, &[], 0), phrases, root).ok()?;
        rules.add_stand_ins(&mut program.tree);
        Some(program)
    }

    pub(super) fn blank(
        source: Source,
        language: &'static Language,
        breadth: Breadth,
        rules: Option<&Rc<Rules>>,
    ) -> Program {
        Program {
            language,
            basis: Basis::Asked,
            breadth,
            adds_conditionals: false,
            alternative: None,
            source,
            tree: Tree::default(),
            tokens: vec![],
            respellings: vec![],
            warnings: vec![],
            term: None,
            excerpt: None,
            claim: None,
            machine: None,
            rules: rules.cloned(),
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

    /// With their places, in the order of the text.
    pub(super) fn free_names(&self) -> impl Iterator<Item = (&str, Span)> {
        let free: Vec<_> = Bindings::of(&self.tree).free().copied().collect();
        free.into_iter().map(|it| (&self.tree[it.name], it.span))
    }

    /// Whether every name in it is bound, in the text or by its language.
    pub fn is_closed(&self) -> bool {
        self.free_names().all(|(name, _)| self.tree.givens.iter().any(|&(binder, _)| self.tree.name_of(binder) == name))
    }

    pub(super) fn has_free_constructor(&self) -> bool {
        self.free_names().any(|(name, _)| super::ocaml::is_constructor(name))
    }

    /// Adds an expression in the program's language to the tree, outside the program itself.
    pub fn add_expression(&mut self, text: &str) -> Result<NodeId, Diagnostic> {
        let span = self.source.append(clean::clean(text).text());
        self.lower(span)
    }

    /// Adds a binding `name = expression` to the initial environment.
    pub fn add_given(&mut self, binding: &str) -> Result<(), GivenError> {
        if self.language.engine == Engine::Rewriting {
            return Err(GivenError::NoEnvironment(self.language.title));
        }
        let is_name = |name: &str| matches!(self.language.lexicon.scan(name)[..], [Token { class: Class::Name, .. }]);
        let parts =
            ["↦", ":=", "="].iter().filter_map(|sign| binding.split_once(sign)).min_by_key(|(name, _)| name.len());
        let (name, text) = parts.filter(|(name, _)| is_name(name)).ok_or(GivenError::Malformed)?;
        let value = self.add_expression(text).map_err(GivenError::Syntax)?;
        let (name, span) = (self.tree.intern(name.trim()), self.tree.span(value));
        let binder = Builder::add_binder(&mut self.tree, name, span, BinderRole::Implied);
        self.tree.givens.push((binder, value));
        Ok(())
    }

    /// Whether the text is there to be typed, and not to be run.
    pub fn is_about_types(&self) -> bool {
        let claims_type = |claim: &Claim| matches!(claim.expects, Expectation::Type(..) | Expectation::NoType);
        self.tree.question.is_some() || !self.tree.assumed.is_empty() || self.claim.as_ref().is_some_and(claims_type)
    }

    /// Of its language, or of the one that its rules make.
    pub fn title(&self) -> &'static str {
        self.rules.as_ref().map_or(self.language.title, |rules| rules.title)
    }

    /// The modes that it runs in unless others are asked for.
    pub fn semantics(&self) -> Semantics {
        let usual = self.language.semantics();
        Semantics { machine: self.machine.unwrap_or(usual.machine), ..usual }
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
        let rules = |program: &Program| program.rules.as_ref().map(Rc::as_ptr);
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

    /// The line that a node starts on, in the text that the code pane shows.
    pub fn line(&self, node: NodeId) -> usize {
        self.source.line_of(self.tree.span(node).start)
    }
}
