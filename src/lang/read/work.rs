//! Reads what a person's work says of its language, and each expression in it.

use super::header::Header;
use super::request::Request;
use crate::lang::{Feature, JudgmentForm, Language, Program};
use crate::syntax::{Asked, Diagnostic, Kind, NodeId, Span, clean};

/// What the name and the first comment of a work, or of its question, say.
#[derive(Clone, Default)]
pub struct Heading {
    pub language: Option<&'static Language>,
    pub modes: Asked,
    pub added: Vec<Feature>,
}

impl Heading {
    pub fn of(text: &str, request: &Request) -> Result<Heading, Diagnostic> {
        let header = Header::read(text, true);
        let language = header.named_language(request)?.map(|(language, _)| language);
        Ok(Heading { language, modes: header.modes, added: header.added })
    }
}

impl Program {
    /// A text that is one expression of a language, with its node. An error's places are in that text.
    pub fn of_expression(
        text: &str,
        language: &'static Language,
        request: &Request,
        is_test: bool,
    ) -> Result<(Program, NodeId), Diagnostic> {
        // In imp, `x = 1` compares only where it is a test.
        if is_test
            && language.notation.judgment == JudgmentForm::State
            && let Ok((program, node)) = Program::of_expression(&format!("if ({text}) skip"), language, request, false)
            && let Kind::If { test, .. } = program.tree[node]
        {
            return Ok((program, test));
        }
        // `--ascii` prints a backslash for λ.
        let has_own_use = request.rules.is_some_and(|rules| rules.grammar.has_terminal("\\"));
        let spelled =
            if language.is_of_fae_family() && !has_own_use { text.replace('\\', "λ") } else { text.to_owned() };
        let place = |offset: u32| {
            let characters = spelled.char_indices().take_while(|&(at, _)| at < offset as usize).count();
            text.char_indices().nth(characters).map_or(text.len(), |(at, _)| at)
        };
        let program = Program::blank(clean::clean(&spelled), language, request.rules, request.added)
            .lowered(None)
            .map_err(|mut rejection| {
                for mark in &mut rejection.diagnostic.marks {
                    let written = rejection.source.as_written(mark.0).1;
                    mark.0 = Span::new(place(written.start), place(written.end));
                }
                rejection.diagnostic
            })?;
        if program.tree.question.is_some() {
            return Err(Diagnostic::error(
                Span::new(0, text.len()),
                "expected an expression, and found a question about types",
            ));
        }
        let root = program.tree.root;
        Ok((program, root))
    }
}
