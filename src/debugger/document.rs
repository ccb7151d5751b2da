//! A program as the user gave it.

use super::error::{Feature, Lacking, SessionError};
use crate::lang::{Language, Program, Rejection};
use crate::syntax::{Diagnostic, Severity, clean};
use std::path::PathBuf;
use std::rc::Rc;

#[derive(Clone)]
pub struct Document {
    /// For titles and messages; safe to print.
    pub name: String,
    /// The file that it was read from and can be written to, if any.
    pub path: Option<PathBuf>,
    pub text: String,
    pub givens: Vec<String>,
    pub program: Rc<Program>,
    /// The language that was asked for, where it was not guessed.
    pub chosen: Option<&'static Language>,
    /// Whether it is another program's transformation into continuation-passing style.
    pub is_cps: bool,
}

impl Document {
    pub fn parse(
        name: &str,
        text: String,
        chosen: Option<&'static Language>,
        givens: Vec<String>,
    ) -> Result<Document, Box<Rejection>> {
        let mut program = Program::parse(&text, chosen)?;
        for given in &givens {
            if let Err(why) = program.add_given(given) {
                let diagnostic =
                    Diagnostic::new(Severity::Error, format!("in --given '{}': {why}", clean::printable(given)));
                return Err(Box::new(Rejection {
                    source: program.source,
                    diagnostic,
                    language: Some(program.language),
                }));
            }
        }
        Ok(Document {
            name: clean::printable(name),
            path: None,
            text,
            givens,
            program: Rc::new(program),
            chosen,
            is_cps: false,
        })
    }

    /// The same document with another text or language.
    pub fn revised(&self, text: String, chosen: Option<&'static Language>) -> Result<Document, Box<Rejection>> {
        Ok(Document { path: self.path.clone(), ..Document::parse(&self.name, text, chosen, self.givens.clone())? })
    }

    /// The refusal of something that its language does not have.
    pub fn lacks(&self, feature: Feature) -> SessionError {
        let fitting = feature.languages().find(|&language| Program::parse(&self.text, Some(language)).is_ok());
        SessionError::Lacking(Lacking { feature, language: self.language(), fitting })
    }

    pub fn language(&self) -> &'static Language {
        self.program.language
    }
}
