//! A program or a work as the user gave it, and the rules file that it runs under.

use super::error::{Feature, Lacking, SessionError};
use super::rules_file::RulesFile;
use crate::analysis::marking::{Examiner, Paper};
use crate::lang::{Language, Program, Rejection, Request, Term};
use crate::rules::work::source_of_work;
use crate::syntax::{Asked, Diagnostic, Severity, clean};
use crate::timeline::Budget;
use crate::view::type_warning;
use crate::view::work::MarkedWork;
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
    /// The number or the name of the term that was asked for.
    pub term: Option<String>,
    /// Whether its term is only the first of several, which stands in until the user has chosen.
    pub awaits_term: bool,
    /// The languages that read its text differently, of which the first stands in until the user has chosen.
    pub rivals: Vec<&'static Language>,
    pub program: Rc<Program>,
    /// The language that was asked for, if any was.
    pub chosen: Option<&'static Language>,
    pub rules: Option<Rc<RulesFile>>,
    /// The one that the user edits, if this is the same text under other rules.
    pub original: Option<Rc<Document>>,
    /// Whether it is another program's transformation into continuation-passing style.
    pub is_cps: bool,
    /// If its text is a person's work, its program is empty.
    pub work: Option<Work>,
    /// Found when it is first asked for.
    pub type_warning: OnceCell<Option<Diagnostic>>,
    /// The document of its program's excerpt, likewise.
    pub excerpt: OnceCell<Option<Rc<Document>>>,
}

/// A marked work, with what it takes to mark another text in its place.
#[derive(Clone)]
pub struct Work {
    pub marked: Rc<MarkedWork>,
    modes: Asked,
    budget: Budget,
}

/// What has been said about how a text is to be read.
#[derive(Clone, Default)]
pub struct Reading {
    pub language: Option<&'static Language>,
    /// The language is then their base.
    pub rules: Option<Rc<RulesFile>>,
    pub givens: Vec<String>,
    /// The languages that have the command, if not all do.
    pub candidates: Vec<&'static Language>,
    pub term: Option<String>,
}

impl Document {
    pub fn parse(
        name: &str,
        text: String,
        language: Option<&'static Language>,
        givens: Vec<String>,
    ) -> Result<Document, Box<Rejection>> {
        Document::read(name, text, Reading { language, givens, ..Reading::default() })
    }

    pub fn read(name: &str, text: String, reading: Reading) -> Result<Document, Box<Rejection>> {
        let Reading { language, rules, givens, candidates, term } = reading;
        let rules = match (rules, language.or_else(|| Language::of_library_file(name))) {
            (None, Some(language)) => RulesFile::of_library(language)?,
            (rules, _) => rules,
        };
        let request = Request {
            language,
            file: name,
            rules: rules.as_ref().and_then(|it| it.extension()),
            definition: rules.as_ref().and_then(|it| it.definition()),
            term: term.as_deref(),
            candidates: &candidates,
            givens: &givens,
            added: &[],
        };
        let mut program = Program::read(&text, &request)?;
        for given in &givens {
            if let Err(why) = program.add_given(given) {
                let diagnostic =
                    Diagnostic::new(Severity::Error, format!("in --given '{}': {why}", clean::printable(given)));
                return Err(Rejection::new(program.source, diagnostic, Some(program.language)));
            }
        }
        let chosen = (rules.is_some() || language.is_some() || !candidates.is_empty()).then_some(program.language);
        Ok(Document { givens, term, chosen, rules, ..Document::of_program(name, text, program) })
    }

    fn of_program(name: &str, text: String, program: Program) -> Document {
        Document {
            name: clean::printable(name),
            path: None,
            text,
            givens: vec![],
            rivals: vec![],
            term: None,
            awaits_term: false,
            chosen: None,
            program: Rc::new(program),
            rules: None,
            original: None,
            is_cps: false,
            work: None,
            type_warning: OnceCell::new(),
            excerpt: OnceCell::new(),
        }
    }

    /// Reads a text as a person's work, and marks it.
    pub fn of_work(
        name: &str,
        text: String,
        reading: Reading,
        modes: Asked,
        budget: &Budget,
    ) -> Result<Document, Box<Rejection>> {
        let Reading { language: chosen, rules, .. } = reading;
        let rules = match (rules, chosen) {
            (None, Some(language)) => RulesFile::of_library(language)?,
            (rules, _) => rules,
        };
        let (examiner, source) =
            (Examiner::new(RulesFile::syllabus(rules.as_deref(), chosen, modes), budget), source_of_work(&text));
        let examined = match examiner.examine(Paper { name, source: &source }, None) {
            Ok(examined) => examined,
            Err(refusal) => return Err(Rejection::new(source, refusal.diagnostic().clone(), None)),
        };
        let program = Program::of_work(source.clone(), examined.language);
        let work = Some(Work { marked: Rc::new(MarkedWork::new(examined, source)), modes, budget: budget.clone() });
        Ok(Document {
            chosen,
            rules,
            work,
            type_warning: OnceCell::from(None),
            ..Document::of_program(name, text, program)
        })
    }

    /// The same document with another text or language. Its rules stay, unless the language is not their base.
    pub fn revised(&self, text: String, chosen: Option<&'static Language>) -> Result<Document, Box<Rejection>> {
        let rules = self.rules.clone().filter(|file| chosen.is_none_or(|chosen| chosen == file.language()));
        self.reread(text, chosen, rules)
    }

    /// The same document under other rules or, with none, in its base.
    pub fn under(&self, rules: Option<Rc<RulesFile>>) -> Result<Document, Box<Rejection>> {
        // A definition has no base to go back to.
        let base = self.program.defined.is_none().then(|| self.language());
        self.reread(self.text.clone(), base, rules)
    }

    pub(super) fn reread(
        &self,
        text: String,
        chosen: Option<&'static Language>,
        rules: Option<Rc<RulesFile>>,
    ) -> Result<Document, Box<Rejection>> {
        let reading = Reading { language: chosen, rules, term: self.term.clone(), ..self.reading() };
        if let Some(Work { modes, budget, .. }) = &self.work {
            // A guess of its language is made again.
            let language = if chosen == Some(self.language()) { self.chosen } else { chosen };
            let marked = Document::of_work(&self.name, text, Reading { language, ..reading }, *modes, budget)?;
            return Ok(Document { path: self.path.clone(), ..marked });
        }
        let parsed = match Document::read(&self.name, text.clone(), reading.clone()) {
            // The edit has added a term to the only one.
            Err(rejection) if self.term.is_none() && !rejection.terms.is_empty() => {
                let own = self.program.term.as_ref().and_then(|term| term.name.clone());
                let first =
                    rejection.terms.iter().find(|term| !term.is_in_comment()).map(|term| term.index.to_string());
                Document::read(&self.name, text, Reading { term: own.or(first), ..reading })?
            }
            parsed => parsed?,
        };
        Ok(Document { path: self.path.clone(), ..parsed })
    }

    fn reading(&self) -> Reading {
        let (language, rules, givens, term) = (self.chosen, self.rules.clone(), self.givens.clone(), self.term.clone());
        Reading { language, rules, givens, term, candidates: vec![] }
    }

    /// Another of its file's terms.
    pub fn with_term(&self, term: &str) -> Result<Document, Box<Rejection>> {
        let parsed =
            Document::read(&self.name, self.text.clone(), Reading { term: Some(term.to_owned()), ..self.reading() })?;
        Ok(Document { path: self.path.clone(), ..parsed })
    }

    /// What a trace of it holds: itself or, if it is one term of a file, a document with only what that term needs.
    pub(super) fn to_hand_out(self: &Rc<Document>) -> Option<Rc<Document>> {
        let Some(excerpt) = &self.program.excerpt else { return Some(self.clone()) };
        let term = excerpt.term.map(|it| it.to_string());
        let reading = Reading { language: Some(self.language()), term, ..self.reading() };
        let read = || Document::read(&self.name, excerpt.text.clone(), reading).ok().map(Rc::new);
        self.excerpt.get_or_init(read).clone()
    }

    pub fn terms(&self) -> Vec<Term> {
        self.program.terms_in(&self.text)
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
