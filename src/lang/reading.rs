//! From a text to a [`Program`] of one language.

use super::builder::{Builder, Choice};
use super::detection::{self, Trial};
use super::rules::Rules;
use super::{Language, MAX_SOURCE_BYTES, Program, Rejection, Term, Widening, ocaml, paste};
use crate::syntax::token::{Class, Lexicon, Token};
use crate::syntax::{Diagnostic, NodeId, Severity, Source, Span};
use std::borrow::Cow;
use std::rc::Rc;

pub(super) type Read = Result<Program, Box<Rejection>>;

type Runner<'a> = &'a dyn Fn(&Rc<Program>) -> Trial;

/// How a text is to be read.
#[derive(Clone, Copy, Default)]
pub struct Request<'a> {
    pub language: Option<&'static Language>,
    /// Its extension may name the language.
    pub file: &'a str,
    /// The language is then their base.
    pub rules: Option<&'a Rc<Rules>>,
    /// The number or the name of one of a file's terms.
    pub term: Option<&'a str>,
    /// Runs a reading for a while. Without it, no reading is taken for stuck.
    pub trial: Option<Runner<'a>>,
}

/// Which of a language's forms are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Breadth {
    /// Those of the first release. A text that has only these must keep its meaning, and its language.
    Released,
    Widened,
}

impl Program {
    /// Parses in the given language; else in the one that a first comment names; else in the first that fits.
    pub fn parse(text: &str, language: Option<&'static Language>) -> Read {
        Program::read(text, &Request { language, ..Request::default() })
    }

    pub fn read(text: &str, request: &Request) -> Read {
        if text.len() > MAX_SOURCE_BYTES {
            return Err(Rejection::whole(Diagnostic::new(Severity::Limit, "the program is larger than 16 MiB")));
        }
        let language = request.rules.map(|rules| rules.base).or(request.language);
        detection::read(text, &Request { language, ..*request })
    }

    pub(super) fn in_language(
        source: &Source,
        language: &'static Language,
        breadth: Breadth,
        request: &Request,
    ) -> Read {
        let plain = |source: Source| Program::blank(source, language, breadth, request.rules).lowered(request.term);
        if matches!(language.widening, Widening::Pastes) {
            return paste::read(Program::blank(source.clone(), language, breadth, request.rules), breadth);
        }
        if language.constructors.is_none() {
            return plain(source.clone());
        }
        if breadth == Breadth::Released {
            let Some(term) = ocaml::whole(source, language) else { return plain(source.clone()) };
            let program = plain(term.map_err(|it| Rejection::new(source.clone(), it, Some(language)))?)?;
            return Ok(ocaml::misgiving(source, language).into_iter().fold(program, Program::warned));
        }
        let is_ml = request.language.is_none() && request.file.to_lowercase().ends_with(ocaml::EXTENSION);
        let as_terms = || Program::of_terms(source, (!is_ml).then_some(language), request);
        if request.term.is_some() {
            return as_terms();
        }
        match plain(source.clone()) {
            Ok(program) if !program.has_free_constructor() => Ok(program),
            _ if ocaml::has_terms(source) => as_terms(),
            Err(_) if ocaml::is_marked(source.text()) || (is_ml && !ocaml::looks_concrete(source.text())) => as_terms(),
            concrete => concrete,
        }
    }

    /// Without a language, the term's constructors choose it.
    pub(super) fn of_terms(source: &Source, language: Option<&'static Language>, request: &Request) -> Read {
        let ocaml::Translation { language, source, term, claim, excerpt } =
            ocaml::read(source, language, request.term)?;
        let mut program = Program::blank(source, language, Breadth::Widened, None).lowered(None)?;
        program.term = Some(term);
        program.claim = claim;
        program.excerpt = Some(Rc::new(excerpt));
        Ok(program)
    }

    /// All the terms of a text in this program's language, or in another that is written alike.
    pub fn terms_in(&self, text: &str) -> Vec<Term> {
        // No term has an empty name, so the answer is the list.
        let request = Request { language: Some(self.language), term: Some(""), ..Request::default() };
        Program::read(text, &request).err().map_or(vec![], |rejection| rejection.terms)
    }

    pub(super) fn lowered(self, term: Option<&str>) -> Read {
        let tokens = self.lexicon().scan(self.source.text());
        self.lowered_without(&[], tokens, term)
    }

    /// The parser does not see the `hidden` parts of the text.
    pub(super) fn lowered_without(mut self, hidden: &[Span], tokens: Vec<Token>, term: Option<&str>) -> Read {
        match self.lower_tokens(Span::new(0, self.source.text().len()), &tokens, hidden, term) {
            Ok(root) => {
                (self.tree.root, self.tokens) = (root, tokens);
                Ok(self)
            }
            Err((diagnostic, terms)) => Err(Box::new(Rejection { terms: terms.into(), ..*self.rejected(diagnostic) })),
        }
    }

    pub fn lexicon(&self) -> &Lexicon {
        match (&self.rules, self.language.widening, self.breadth) {
            (Some(rules), ..) => &rules.lexicon,
            (None, Widening::Forms(wider), Breadth::Widened) => wider,
            (None, ..) => self.language.lexicon,
        }
    }

    /// Adds a part of the source to the tree, outside the program itself.
    pub(super) fn lower(&mut self, span: Span) -> Result<NodeId, Diagnostic> {
        let tokens = self.lexicon().scan(self.source.slice(span));
        let hidden = match self.language.widening {
            Widening::Pastes if self.rules.is_none() => paste::parameter_brackets(self.source.slice(span), &tokens),
            Widening::Pastes | Widening::Forms(_) | Widening::None => vec![],
        };
        self.lower_tokens(span, &tokens, &hidden, None).map_err(|it| it.0)
    }

    /// The error has the text's terms, if it is that none was chosen.
    fn lower_tokens(
        &mut self,
        span: Span,
        tokens: &[Token],
        hidden: &[Span],
        wanted: Option<&str>,
    ) -> Result<NodeId, (Diagnostic, Box<[Term]>)> {
        let (text, lexicon) = (self.source.slice(span), self.lexicon());
        let (code, tokens, unclosed) = match (lexicon.code(text, tokens), tokens.split_last()) {
            // The parser may not get as far as the comment.
            (Err(error), Some((last, before)))
                if last.class == Class::OpenComment && error.severity == Severity::Error =>
            {
                (lexicon.code(&text[..last.span.start as usize], before), before, Some(error))
            }
            (code, _) => (code, tokens, None),
        };
        let mut code = code.map_err(|error| (error, Box::default()))?;
        let seen = hide(hidden, &mut code, tokens);
        let mut builder = Builder::new(self.language, &mut self.tree, &seen, span.start);
        builder.adds_conditionals = self.adds_conditionals;
        builder.breadth = if span.start > 0 { Breadth::Widened } else { self.breadth };
        builder.is_translation = span.start == 0 && self.source.untranslated(span).is_some();
        builder.terms = Choice { source: Some(&self.source), wanted, ..Choice::default() };
        let root = match &self.rules {
            Some(rules) => rules.lower(&mut builder, &code),
            None => (self.language.lower)(&mut builder, &code),
        };
        let is_earlier =
            |error: &Diagnostic| error.span().is_some_and(|it| (it.start as usize) < code.trim_end().len());
        let root = match (root, unclosed) {
            (Err(error), Some(_)) if is_earlier(&error) => return Err((error, Box::default())),
            (_, Some(unclosed)) => return Err((unclosed, Box::default())),
            (Err(error), None) => return Err((error, builder.terms.open.into())),
            (Ok(root), None) => root,
        };
        let Builder {
            language,
            change,
            claim,
            machine,
            mut respellings,
            warnings,
            terms: Choice { made, excerpt, .. },
            ..
        } = builder;
        self.term = self.term.take().or(made);
        self.excerpt = self.excerpt.take().or(excerpt.map(Rc::new));
        self.claim = self.claim.take().or(claim);
        self.machine = self.machine.or(machine);
        let comments = tokens.iter().filter(|token| token.class == Class::Comment);
        let shift = |inner: Span| Span { start: inner.start + span.start, end: inner.end + span.start };
        respellings.extend(comments.map(|token| (shift(token.span), " ".to_owned())));
        self.add_respellings(span, respellings);
        self.warnings.extend(warnings);
        (self.language, self.change) = (language, self.change.or(change));
        self.forget_outline();
        Ok(root)
    }

    /// Sorts only those within the span, since a pasted environment adds some for each of its many entries.
    fn add_respellings(&mut self, span: Span, mut added: Vec<(Span, String)>) {
        let first = self.respellings.partition_point(|it| it.0.start < span.start);
        let end = self.respellings.partition_point(|it| it.0.start <= span.end);
        added.extend(self.respellings.drain(first..end));
        added.sort();
        added.dedup();
        self.respellings.splice(first..first, added);
    }
}

/// Blanks some parts of the code, and returns the tokens that are left.
fn hide<'t>(hidden: &[Span], code: &mut String, tokens: &'t [Token]) -> Cow<'t, [Token]> {
    if hidden.is_empty() {
        return tokens.into();
    }
    for part in hidden {
        let end = code.len().min(part.end as usize);
        let start = end.min(part.start as usize);
        code.replace_range(start..end, &" ".repeat(end - start));
    }
    let is_left = |token: &&Token| code.get(token.span.range()).is_some_and(|it| !it.trim_start().is_empty());
    tokens.iter().filter(is_left).copied().collect()
}
