//! Reads what a person's work says of its language, and each expression in it.

use super::header::Header;
use super::request::Request;
use crate::lang::{Feature, JudgmentForm, Language, Program};
use crate::syntax::{Asked, Diagnostic, Kind, NodeId, Source, Span, clean};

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

/// What the rest of a work says of how one expression in it is read.
#[derive(Clone, Copy, Default)]
pub struct Surroundings {
    /// Whether the expression is to give a truth.
    pub is_test: bool,
    /// In proc, `:=` then stores through a reference.
    pub has_references: bool,
}

/// `--ascii` prints a backslash for λ and `forall ` for ∀. The result has as many characters as the text.
fn from_ascii(text: &str) -> String {
    let mut spelled = text.replace('\\', "λ");
    for (at, _) in spelled.clone().rmatch_indices("forall ") {
        let after = spelled[at + "forall ".len()..].trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        if after.starts_with('.') {
            spelled.replace_range(at..at + "forall ".len(), "      ∀");
        }
    }
    spelled
}

/// The same for the signs of logic that a program in imp may have.
fn logic_from_ascii(text: &str) -> String {
    text.replace('~', "¬").replace(" & ", " ∧ ").replace(" | ", " ∨ ")
}

impl Program {
    /// What stands in for a program where a text is a person's work.
    pub fn of_work(source: Source, language: &'static Language) -> Program {
        Program::blank(source, language, None, &[])
    }

    /// A text that is one expression of a language, with its node. An error's places are in that text.
    pub fn of_expression(
        text: &str,
        language: &'static Language,
        request: &Request,
        surroundings: Surroundings,
    ) -> Result<(Program, NodeId), Diagnostic> {
        let within = |frame: String| Program::of_expression(&frame, language, request, Surroundings::default()).ok();
        let is_imp = language.notation.judgment == JudgmentForm::State;
        // In imp, `x = 1` compares only where it is a test, and a brace opens a block only after a statement.
        let framed = match surroundings {
            Surroundings { is_test: true, .. } if is_imp => within(format!("if ({text}) skip")),
            _ if is_imp && text.starts_with('{') => within(format!("skip; {text}")),
            Surroundings { has_references: true, .. } if text.contains(":=") => within(format!("ref 0; {text}")),
            _ => None,
        };
        if let Some((program, frame)) = framed {
            match program.tree[frame] {
                Kind::If { test, .. } => return Ok((program, test)),
                Kind::Seq(ref items) if items.len() == 2 => {
                    let own = items[1];
                    return Ok((program, own));
                }
                _ => {}
            }
        }
        let has_own_use = request.rules.is_some_and(|rules| rules.grammar.has_terminal("\\"));
        let spelled = if is_imp {
            logic_from_ascii(text)
        } else if language.is_of_fae_family() && !has_own_use {
            from_ascii(text)
        } else {
            text.to_owned()
        };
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
