//! From text to a [`Program`]: choosing the language, parsing, and adding expressions later.

use super::builder::Builder;
use super::rules::syntax::{PhraseId, Phrases};
use super::rules::{Change, Rulebook, Rules};
use super::{Engine, Feature, LANGUAGES, Language, ModeError};
use crate::syntax::token::{Class, Token};
use crate::syntax::{BinderRole, Diagnostic, NodeId, Semantics, Severity, Source, Span, Tree, clean, encoding};
use std::cell::OnceCell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

pub const MAX_SOURCE_BYTES: usize = 16 << 20;

/// A parsed program.
#[derive(Clone, Debug)]
pub struct Program {
    pub language: &'static Language,
    pub source: Source,
    pub tree: Tree,
    pub tokens: Vec<Token>,
    /// Where the course's notation differs from the text (`x =>` is `λx.`; a comment is nothing), in order.
    pub respellings: Vec<(Span, String)>,
    pub warnings: Vec<Diagnostic>,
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
        Box::new(Rejection { source, diagnostic, language, rules_file: None })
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
    /// Parses in the given language; else in the one that a first comment names; else in the first that fits.
    pub fn parse(text: &str, language: Option<&'static Language>) -> Result<Program, Box<Rejection>> {
        Program::read(text, language, None)
    }

    pub fn parse_under(text: &str, rules: &Rc<Rules>) -> Result<Program, Box<Rejection>> {
        Program::read(text, Some(rules.base), Some(rules))
    }

    /// A program that has no text, from phrases in which the rewrites have been made.
    pub fn of_phrases(phrases: &Phrases, root: PhraseId, rules: &Rc<Rules>) -> Option<Program> {
        let mut program = Program::blank(Source::new(String::new()), rules.base, Some(rules));
        program.tree.root =
            rules.lower_phrases(&mut Builder::new(rules.base, &mut program.tree, &[], 0), phrases, root).ok()?;
        rules.add_stand_ins(&mut program.tree);
        Some(program)
    }

    fn blank(source: Source, language: &'static Language, rules: Option<&Rc<Rules>>) -> Program {
        let (tree, tokens, respellings, warnings, change, outline) = Default::default();
        Program { language, source, tree, tokens, respellings, warnings, rules: rules.cloned(), change, outline }
    }

    fn read(
        text: &str,
        language: Option<&'static Language>,
        rules: Option<&Rc<Rules>>,
    ) -> Result<Program, Box<Rejection>> {
        if text.len() > MAX_SOURCE_BYTES {
            return Err(Rejection::whole(Diagnostic::new(Severity::Limit, "the program is larger than 16 MiB")));
        }
        let mut program = Program::fitted(text, language, rules, true)?;
        let named = named_in_comment(program.source.text()).filter(|named| named.has(Feature::Types));
        if let (Some(named), None) = (named.filter(|&named| named != program.language), rules) {
            let note = format!("the first comment names {}, and this is read as {}", named.title, program.title());
            program.warnings.push(Diagnostic::new(Severity::Note, note));
        }
        Ok(program)
    }

    /// Of a text that is not too large.
    pub(super) fn fitted(
        text: &str,
        language: Option<&'static Language>,
        rules: Option<&Rc<Rules>>,
        heeds_comment: bool,
    ) -> Result<Program, Box<Rejection>> {
        let text = encoding::unix_lines(text);
        let source = clean::clean(&text);
        if source.text().trim().is_empty() {
            return Err(Rejection::whole(Diagnostic::new(Severity::Error, "the program is empty")));
        }
        let unnumbered = clean::without_line_numbers(&text);
        let named = || named_in_comment(unnumbered.as_ref().unwrap_or(&source).text());
        let language = language.or_else(|| named().filter(|named| heeds_comment && named.keeps(&text)));
        // Several numbered lines may parse as they stand, as calls of numbers, but are never meant that way.
        let is_listing = |it: &Source| it.line_count() > 1 && !it.text().trim_start().starts_with('-');
        let fit = |source: &Source| match rules {
            Some(rules) => Program::blank(source.clone(), rules.base, Some(rules)).lowered(),
            None => Program::first_fit(source, language),
        };
        match (fit(&source), unnumbered) {
            (Ok(as_written), Some(unnumbered)) if is_listing(&unnumbered) && !unnumbered.text().trim().is_empty() => {
                Ok(fit(&unnumbered).map_or(as_written, Program::unnumbered))
            }
            (Err(_), Some(unnumbered)) if !unnumbered.text().trim().is_empty() => {
                fit(&unnumbered).map(Program::unnumbered)
            }
            (Err(mut rejection), None) if mostly_numbered(source.text()) => {
                rejection.diagnostic.help = Some("the lines seem to start with line numbers; remove them".into());
                Err(rejection)
            }
            (Err(mut rejection), _)
                if rules.is_none()
                    && rejection.language.is_none_or(|it| !it.has(Feature::Types))
                    && rejection.diagnostic.span().is_some_and(|it| rejection.source.slice(it) == "->") =>
            {
                rejection.diagnostic.help = Some(
                    "a function is `x => e` in the FAE family, `proc(x) e` in fun, and `fn x => e` in lambda".into(),
                );
                Err(rejection)
            }
            (parsed, _) => parsed,
        }
    }

    fn unnumbered(mut self) -> Program {
        self.warnings.push(Diagnostic::new(Severity::Note, "the line numbers down the left edge were removed"));
        self
    }

    /// Whether it uses, and never binds, a name that is a keyword of another language: fun takes B's `write 1` for
    /// a call.
    fn misreads(&self, other: &Language) -> bool {
        let is_bound = |word: &str| self.tree.binders().any(|(binder, _)| self.tree.name_of(binder) == word);
        other.lexicon.keywords.split_whitespace().any(|word| self.tree.symbol(word).is_some() && !is_bound(word))
    }

    fn first_fit(source: &Source, language: Option<&'static Language>) -> Result<Program, Box<Rejection>> {
        let mut candidates: Vec<_> = LANGUAGES.into_iter().filter(|it| it.guess_order.is_some()).collect();
        candidates.sort_by_key(|it| it.guess_order);
        let mut furthest: Option<Box<Rejection>> = None;
        let mut candidates = language.map_or(candidates, |language| vec![language]).into_iter();
        while let Some(language) = candidates.next() {
            match Program::in_language(source.clone(), language) {
                Ok(program) => {
                    let mut likelier = candidates.filter(|other| !other.has(Feature::Types) && program.misreads(other));
                    return Ok(likelier
                        .find_map(|it| Program::in_language(source.clone(), it).ok())
                        .unwrap_or(program));
                }
                Err(rejection) if rejection.diagnostic.severity == Severity::Limit => return Err(rejection),
                Err(rejection) if furthest.as_ref().is_some_and(|best| best.reach() >= rejection.reach()) => {}
                Err(rejection) => furthest = Some(rejection),
            }
        }
        Err(furthest.unwrap_or_else(|| Rejection::whole(Diagnostic::new(Severity::Error, "no language fits"))))
    }

    fn in_language(source: Source, language: &'static Language) -> Result<Program, Box<Rejection>> {
        let reject = |source, diagnostic| Rejection::new(source, diagnostic, Some(language));
        let source = match language.translate.and_then(|translate| translate(&source)) {
            Some(translated) => translated.map_err(|diagnostic| reject(source, diagnostic))?,
            None => source,
        };
        Program::blank(source, language, None).lowered()
    }

    fn lowered(mut self) -> Result<Program, Box<Rejection>> {
        match self.lower(Span::new(0, self.source.text().len())) {
            Ok((root, tokens)) => {
                self.tree.root = root;
                Ok(Program { tokens, ..self })
            }
            Err(diagnostic) => Err(Rejection::new(self.source, diagnostic, Some(self.language))),
        }
    }

    fn lower(&mut self, span: Span) -> Result<(NodeId, Vec<Token>), Diagnostic> {
        let (language, text) = (self.language, self.source.slice(span));
        let tokens = self.rules.as_ref().map_or(language.lexicon, |rules| &rules.lexicon).scan(text);
        let code = language.lexicon.code(text, &tokens)?;
        let mut builder = Builder::new(language, &mut self.tree, &tokens, span.start);
        let root = match &self.rules {
            Some(rules) => rules.lower(&mut builder, &code)?,
            None => (language.lower)(&mut builder, &code)?,
        };
        (self.change, self.outline) = (self.change.or(builder.change), OnceCell::new());
        let (mut respellings, warnings) = (builder.respellings, builder.warnings);
        let comments = tokens.iter().filter(|token| token.class == Class::Comment);
        let shift = |inner: Span| Span { start: inner.start + span.start, end: inner.end + span.start };
        respellings.extend(comments.map(|token| (shift(token.span), " ".to_owned())));
        respellings.sort();
        self.respellings.extend(respellings);
        self.warnings.extend(warnings);
        Ok((root, tokens))
    }

    /// Adds an expression in the program's language to the tree, outside the program itself.
    pub fn add_expression(&mut self, text: &str) -> Result<NodeId, Diagnostic> {
        let span = self.source.append(clean::clean(text).text());
        self.lower(span).map(|(node, _)| node)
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

    /// Of its language, or of the one that its rules make.
    pub fn title(&self) -> &'static str {
        self.rules.as_ref().map_or(self.language.title, |rules| rules.title)
    }

    /// The rules that the machine takes as data, if there are any.
    #[inline]
    pub fn rulebook(&self, semantics: Semantics) -> Option<&Rulebook> {
        self.rules.as_ref()?.book(semantics)
    }

    /// Refuses a mode that it cannot have, and gives a notice for each that may make no difference.
    pub fn admit(&self, semantics: Semantics) -> Result<Vec<String>, ModeError> {
        let mut notices = self.language.admit(semantics)?;
        notices.extend(self.rules.iter().flat_map(|rules| rules.notices(semantics)));
        Ok(notices)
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

/// The words of a leading comment that may name a language: its first word as a heading, and those in capitals.
pub fn titles_in_comment(text: &str) -> Vec<&str> {
    let first_line = text.trim_start().lines().next().unwrap_or("");
    let comment = ["/*", "//", "(*", "---", "***", "#"].iter().find_map(|opener| first_line.strip_prefix(opener));
    let comment = comment.and_then(|it| it.split("*/").next()?.split("*)").next()).unwrap_or("");
    let words: Vec<&str> = comment.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let titled = |word: &&str| word.len() > 1 && word.chars().all(|c| !c.is_lowercase());
    let is_heading = words.len() == 1 || comment.trim_start().split(' ').next().is_some_and(|it| it.ends_with(':'));
    let alone = if is_heading { words.first() } else { None };
    alone.into_iter().chain(words.iter().filter(|word| titled(word))).copied().collect()
}

pub(super) fn named_in_comment(text: &str) -> Option<&'static Language> {
    let first_line = text.trim_start().lines().next()?;
    let named = titles_in_comment(text).into_iter().find_map(|word| Language::named(word).ok());
    let first_token = |language: &Language| language.lexicon.scan(first_line).first().map(|token| token.class);
    named.filter(|language| matches!(first_token(language), Some(Class::Comment | Class::OpenComment)))
}

fn mostly_numbered(text: &str) -> bool {
    let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).take(50).collect();
    let numbers: Vec<u32> = lines.iter().filter_map(|line| line.split_whitespace().next()?.parse().ok()).collect();
    numbers.len() >= 3 && numbers.len() * 2 > lines.len() && numbers.is_sorted_by(|a, b| a < b)
}
