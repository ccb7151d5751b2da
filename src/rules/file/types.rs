//! Reads the terms of a typing rule. They are written in the language's own forms of type, so they are parsed by its
//! table, and not by that of values.

use super::reader::Read;
use super::term::{Role, Terms};
use crate::forms::token::Dialect;
use crate::forms::{FormId, Head, Metavariable, PhraseId, Sort};
use crate::rules::Term;
use crate::rules::family::{EMPTY_CONTEXT, EXTENSION, FALSE, JOIN, LOOKUP, RECORD_TYPE, TRUE};
use crate::syntax::{Diagnostic, Span};

impl Terms<'_> {
    /// Parses a type, a context, or else one name or literal.
    pub(super) fn parse_in_typing(&mut self, span: Span) -> Read<PhraseId> {
        let text = self.reader.source.slice(span);
        let is_plain = matches!(Sort::of_word(text), Some(Sort::Name | Sort::Number | Sort::Boolean))
            || matches!(text, "true" | "false")
            || text.parse::<i64>().is_ok();
        if is_plain { self.reader.parse(span, Dialect::Pattern, &[]) } else { self.reader.parse_type(span) }
    }

    /// Reads what a conclusion is about, which is only matched.
    pub(super) fn only_matched(&mut self, id: PhraseId, sort: Sort) -> Read<Term> {
        let term = self.of_sort(id, Role::Matched, sort)?;
        let mut computes = false;
        term.visit(&mut |part| computes |= matches!(part, Term::Join(_) | Term::Lookup(_) | Term::Extend(..)));
        if computes {
            return Err(Diagnostic::error(self.reader.phrases[id].span, "this is matched, so it cannot compute")
                .help("write a metavariable here, and say the rest in a premise with `=`"));
        }
        Ok(term)
    }

    pub(super) fn term_in_typing(&mut self, id: PhraseId, role: Role) -> Read<(Term, Sort)> {
        let phrase = self.reader.phrases[id].clone();
        let form = match &phrase.head {
            Head::Number(number) => return Ok((Term::Number(number.clone()), Sort::Number)),
            Head::Word(word) | Head::Fresh(word, _) => return self.word_in_typing(word, phrase.span, role),
            Head::Form(form) => *form,
        };
        if form == RECORD_TYPE && role == Role::Matched && !phrase.parts.is_empty() {
            return Err(Diagnostic::error(phrase.span, "records have no patterns")
                .help("they keep their built-in rules; declare a type of your own with `type`"));
        }
        let role = if matches!(form, JOIN | LOOKUP | EXTENSION) { Role::Computed } else { role };
        let holes = self.reader.grammar.form(form).sorts_for(phrase.parts.len()).zip(&phrase.parts);
        let parts = holes.map(|(sort, &part)| self.of_sort(part, role, sort)).collect::<Read<_>>()?;
        Ok(built(form, parts))
    }

    fn word_in_typing(&mut self, word: &str, span: Span, role: Role) -> Read<(Term, Sort)> {
        match Metavariable::read(word) {
            Some(metavariable) => self.metavariable(metavariable, span, role),
            None if word == "_" && role == Role::Matched => Ok((Term::Any, Sort::Type)),
            None => Err(Diagnostic::error(span, format!("`{word}` is no metavariable that is known"))
                .help("write `τ` for a type, `Γ` for a context, or `x` for a name")),
        }
    }
}

/// The term that a form makes of its parts, and its sort.
fn built(form: FormId, parts: Vec<Term>) -> (Term, Sort) {
    match (form, &parts[..]) {
        (TRUE | FALSE, _) => (Term::Truth(form == TRUE), Sort::Boolean),
        (EMPTY_CONTEXT, _) => (Term::EmptyEnv, Sort::TypeEnv),
        (EXTENSION, [outer, entries @ ..]) => {
            let entries = entries.chunks(2).map(|entry| (entry[0].clone(), entry[1].clone()));
            (Term::Extend(outer.clone().into(), entries.collect()), Sort::TypeEnv)
        }
        (LOOKUP, [context, name]) => (Term::Lookup([context.clone(), name.clone()].into()), Sort::Type),
        (JOIN, [left, right]) => (Term::Join([left.clone(), right.clone()].into()), Sort::Type),
        _ => (Term::Type(form, parts), Sort::Type),
    }
}
