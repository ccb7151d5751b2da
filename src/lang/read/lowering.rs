//! Runs a language's grammar and lowering on a program's text, and on the expressions that are added to it later.

use crate::lang::builder::{Builder, Choice};
use crate::lang::{Engine, Program, Read, Rejection, Term, fae};
use crate::syntax::token::{Class, Token};
use crate::syntax::{BinderRole, Diagnostic, NodeId, Severity, Span, clean};
use std::borrow::Cow;
use std::rc::Rc;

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

/// The parts of a [`Rejection`] that a lowering knows.
struct Failure {
    diagnostic: Diagnostic,
    terms: Vec<Term>,
    is_grammatical: bool,
}

impl Failure {
    fn of(diagnostic: Diagnostic) -> Box<Failure> {
        Box::new(Failure { diagnostic, terms: vec![], is_grammatical: false })
    }
}

impl Program {
    /// Adds an expression in the program's language to the tree, outside the program itself.
    pub fn add_expression(&mut self, text: &str) -> Result<NodeId, Diagnostic> {
        let span = self.source.append(clean::clean(text).text());
        self.lower(span)
    }

    /// Adds a binding `name = expression` to the initial environment.
    pub fn add_given(&mut self, binding: &str) -> Result<(), GivenError> {
        if self.language.engine != Engine::Cesk {
            return Err(GivenError::NoEnvironment(self.language.title));
        }
        let is_name = |name: &str| matches!(self.language.lexicon.scan(name)[..], [Token { class: Class::Name, .. }]);
        let (name, text) =
            Program::split_given(binding).filter(|(name, _)| is_name(name)).ok_or(GivenError::Malformed)?;
        let value = self.add_expression(text).map_err(GivenError::Syntax)?;
        let (name, span) = (self.tree.intern(name.trim()), self.tree.span(value));
        let binder = Builder::add_binder(&mut self.tree, name, span, BinderRole::Implied);
        self.tree.givens.push((binder, value));
        Ok(())
    }

    /// The name and the expression of a binding.
    pub(super) fn split_given(binding: &str) -> Option<(&str, &str)> {
        ["↦", ":=", "="].iter().filter_map(|sign| binding.split_once(sign)).min_by_key(|(name, _)| name.len())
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
            Err(failure) => {
                let Failure { diagnostic, terms, is_grammatical } = *failure;
                Err(Box::new(Rejection { terms, is_grammatical, ..*self.rejected(diagnostic) }))
            }
        }
    }

    /// Adds a part of the source to the tree, outside the program itself.
    pub(super) fn lower(&mut self, span: Span) -> Result<NodeId, Diagnostic> {
        let tokens = self.lexicon().scan(self.source.slice(span));
        self.lower_tokens(span, &tokens, &[], None).map_err(|it| it.diagnostic)
    }

    fn lower_tokens(
        &mut self,
        span: Span,
        tokens: &[Token],
        hidden: &[Span],
        wanted: Option<&str>,
    ) -> Result<NodeId, Box<Failure>> {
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
        let mut code = code.map_err(Failure::of)?;
        let seen = hide(hidden, &mut code, tokens);
        let mut builder = Builder::new(self.language.base().with(&self.added), &mut self.tree, &seen, span.start);
        builder.is_translation = span.start == 0 && self.source.untranslated(span).is_some();
        builder.terms = Choice { source: Some(&self.source), wanted, ..Choice::default() };
        let root = match &self.rules {
            Some(rules) => fae::lower_under(rules, &mut builder, &code),
            None => (self.language.lower)(&mut builder, &code),
        };
        let is_earlier =
            |error: &Diagnostic| error.span().is_some_and(|it| (it.start as usize) < code.trim_end().len());
        let root = match (root, unclosed) {
            (Err(error), Some(_)) if is_earlier(&error) => return Err(Failure::of(error)),
            (_, Some(unclosed)) => return Err(Failure::of(unclosed)),
            (Err(diagnostic), None) => {
                return Err(Box::new(Failure {
                    diagnostic,
                    terms: builder.terms.open,
                    is_grammatical: builder.has_parsed.get(),
                }));
            }
            (Ok(root), None) => root,
        };
        let Builder {
            memory,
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
        self.modes.machine = self.modes.machine.or(machine);
        let comments = tokens.iter().filter(|token| token.class == Class::Comment);
        let shift = |inner: Span| Span { start: inner.start + span.start, end: inner.end + span.start };
        respellings.extend(comments.map(|token| (shift(token.span), " ".to_owned())));
        self.add_respellings(span, respellings);
        self.warnings.extend(warnings);
        self.language = self.language.with_memory(memory);
        self.change = self.change.or(change);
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
