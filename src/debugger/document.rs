//! A program as the user gave it, and the rules file that it runs under.

use super::error::{Feature, Lacking, SessionError};
use crate::lang::rules::Rules;
use crate::lang::{Language, Program, Rejection};
use crate::syntax::{Diagnostic, Severity, clean};
use crate::view::type_warning;
use std::cell::OnceCell;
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
    pub rules: Option<Rc<RulesFile>>,
    /// The one that the user edits, if this is the same text under other rules.
    pub original: Option<Rc<Document>>,
    /// Whether it is another program's transformation into continuation-passing style.
    pub is_cps: bool,
    /// Found when it is first asked for.
    pub type_warning: OnceCell<Option<Diagnostic>>,
}

pub struct RulesFile {
    /// For messages; safe to print.
    pub name: String,
    pub path: Option<PathBuf>,
    pub text: String,
    pub rules: Rc<Rules>,
}

impl RulesFile {
    pub fn load(name: &str, path: Option<PathBuf>, text: String) -> Result<RulesFile, Box<Rejection>> {
        let name = clean::printable(name);
        match Rules::load(&text) {
            Ok(rules) => Ok(RulesFile { name, path, text, rules: Rc::new(rules) }),
            Err(rejection) => Err(Box::new(Rejection { rules_file: Some(name), ..*rejection })),
        }
    }
}

impl Document {
    pub fn parse(
        name: &str,
        text: String,
        chosen: Option<&'static Language>,
        givens: Vec<String>,
    ) -> Result<Document, Box<Rejection>> {
        Document::parse_under(name, text, chosen, None, givens)
    }

    /// With rules, the language is their base.
    pub fn parse_under(
        name: &str,
        text: String,
        chosen: Option<&'static Language>,
        rules: Option<Rc<RulesFile>>,
        givens: Vec<String>,
    ) -> Result<Document, Box<Rejection>> {
        let (mut program, chosen) = match &rules {
            Some(file) => (Program::parse_under(&text, &file.rules)?, Some(file.rules.base)),
            None => (Program::parse(&text, chosen)?, chosen),
        };
        for given in &givens {
            if let Err(why) = program.add_given(given) {
                let diagnostic =
                    Diagnostic::new(Severity::Error, format!("in --given '{}': {why}", clean::printable(given)));
                return Err(Rejection::new(program.source, diagnostic, Some(program.language)));
            }
        }
        let (name, program) = (clean::printable(name), Rc::new(program));
        Ok(Document {
            name,
            path: None,
            text,
            givens,
            program,
            chosen,
            rules,
            original: None,
            is_cps: false,
            type_warning: OnceCell::new(),
        })
    }

    /// The same document with another text or language. Its rules stay, unless the language is not their base.
    pub fn revised(&self, text: String, chosen: Option<&'static Language>) -> Result<Document, Box<Rejection>> {
        let rules = self.rules.clone().filter(|file| chosen.is_none_or(|chosen| chosen == file.rules.base));
        self.reread(text, chosen, rules)
    }

    /// The same document under other rules or, with none, in its base.
    pub fn under(&self, rules: Option<Rc<RulesFile>>) -> Result<Document, Box<Rejection>> {
        self.reread(self.text.clone(), Some(self.language()), rules)
    }

    pub(super) fn reread(
        &self,
        text: String,
        chosen: Option<&'static Language>,
        rules: Option<Rc<RulesFile>>,
    ) -> Result<Document, Box<Rejection>> {
        let parsed = Document::parse_under(&self.name, text, chosen, rules, self.givens.clone())?;
        Ok(Document { path: self.path.clone(), ..parsed })
    }

    /// What there is to say before it is run. A program without a type is run all the same.
    pub fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.program.warnings.iter().chain(self.type_warning.get_or_init(|| type_warning(&self.program)))
    }

    pub fn has_rules(&self, rules: Option<&Rc<RulesFile>>) -> bool {
        self.rules.as_ref().map(Rc::as_ptr) == rules.map(Rc::as_ptr)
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
