//! Loads the text that a name stands for, be it a file, standard input or a sample, and tells what kind of text it is.

use super::samples::Sample;
use super::{FileError, name_of};
use crate::analysis::collect::pasted_table;
use crate::debugger::trace::Trace;
use crate::debugger::{Document, Reading};
use crate::lang::{Engine, Feature, Language, Program, Rejection, Term, typed};
use crate::syntax::encoding::Decoded;
use crate::syntax::token::Class;
use crate::syntax::{Diagnostic, Severity, UnknownName};
use std::path::{Path, PathBuf};

/// A text that has been read, and not yet understood.
pub struct Loaded {
    pub name: String,
    pub path: Option<PathBuf>,
    pub text: String,
    /// The encoding that it was read in, if that is only a guess.
    assumed_encoding: Option<&'static str>,
}

impl Loaded {
    pub fn open(path: &Path) -> Result<Loaded, FileError> {
        if let Some(name) = path.to_str().and_then(|name| name.strip_prefix("sample:"))
            && !path.exists()
        {
            let unreadable = |why: UnknownName| FileError::Unreadable { name: name_of(path), why: why.to_string() };
            return Sample::named(name).map(Loaded::of_sample).map_err(unreadable);
        }
        if path == Path::new("-") {
            let bytes = super::read_from(std::io::stdin().lock(), "standard input")?;
            return Ok(Loaded::decoded("stdin", super::decode(&bytes, "standard input")?));
        }
        let name = name_of(path);
        let decoded = super::decode(&super::read_bytes(path)?, &name)?;
        Ok(Loaded { path: Some(path.to_owned()), ..Loaded::decoded(&name, decoded) })
    }

    fn decoded(name: &str, decoded: Decoded) -> Loaded {
        Loaded { assumed_encoding: decoded.assumed_encoding(), ..Loaded::typed(name, decoded.text) }
    }

    /// Adds the encoding to a mistake in this text, since a wrong guess may be all that is wrong.
    pub(super) fn naming_encoding(&self, mut rejection: Box<Rejection>) -> Box<Rejection> {
        if let Some(encoding) = self.assumed_encoding {
            let hint =
                format!("{} is not UTF-8, and was read as {encoding}: if that is wrong, save it as UTF-8", self.name);
            rejection.diagnostic.add_help(&hint);
        }
        rejection
    }

    pub fn of_sample(sample: &Sample) -> Loaded {
        Loaded::typed(sample.file, sample.text.to_owned())
    }

    pub fn typed(name: &str, text: String) -> Loaded {
        Loaded { name: name.to_owned(), path: None, text, assumed_encoding: None }
    }

    pub(super) fn has_extension(&self, extension: &str) -> bool {
        Path::new(&self.name).extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
    }

    pub fn is_trace(&self) -> bool {
        self.has_extension("trace") || Trace::is_meant(&self.text)
    }

    /// Whether it is a `.heap` file: a picture of memory for the collectors.
    pub fn is_picture(&self) -> bool {
        let sets = |key: &str| {
            self.text.lines().any(|line| {
                line.trim_start()
                    .strip_prefix(key)
                    .and_then(|rest| rest.trim_start().strip_prefix('='))
                    .is_some_and(|rest| rest.trim_start().starts_with(['[', '{']))
            })
        };
        self.has_extension("heap") || (sets("from_space") && (sets("roots") || sets("layout")))
    }

    /// The language is the one that is asked for or that the rules make; else that of the rules which its first
    /// comment names; else the extension's; else a guess.
    pub fn document(&self, mut reading: Reading) -> Result<Document, Box<Rejection>> {
        if self.is_rules() {
            let misplaced = Diagnostic::new(Severity::Error, "this is a rules file, not a program");
            let cure = "give it with --rules beside a program; `stepscope rules FILE` checks it";
            return Err(Rejection::whole(misplaced.help(cure)));
        }
        if reading.rules.is_none() && reading.language.is_none() {
            reading.rules = self.rules_it_names()?;
        }
        let language = reading.language.or(Language::of_library_file(&self.name));
        let has_rules = reading.rules.is_some() || language.is_some_and(|it| it.engine == Engine::Prover);
        let document = Document::read(&self.name, self.text.clone(), reading);
        let document = document.map_err(|rejection| if has_rules { rejection } else { self.redirected(rejection) });
        if document.is_err() && self.has_extension("work") {
            let misplaced =
                Diagnostic::new(Severity::Error, "this is a derivation or a sequence of steps, not a program");
            return Err(Rejection::whole(misplaced.help("`stepscope check` marks it")));
        }
        let document = document.map_err(|rejection| self.naming_encoding(rejection))?;
        Ok(Document { path: self.path.clone(), ..document })
    }

    /// Opens a text that was refused for having several terms or readings. The first stands in until the user chooses.
    pub fn until_chosen(&self, reading: Reading, rejection: Box<Rejection>) -> Result<Document, Box<Rejection>> {
        const TRIED: usize = 20;
        if let Some(&first) = rejection.rivals.first() {
            let document = self.document(Reading { language: Some(first), ..reading })?;
            return Ok(Document { rivals: rejection.rivals, ..document });
        }
        let (inside, outside): (Vec<&Term>, Vec<&Term>) = rejection.terms.iter().partition(|term| term.is_in_comment());
        let read = |term: &Term| self.document(Reading { term: Some(term.index.to_string()), ..reading.clone() }).ok();
        let tried = if reading.term.is_none() { TRIED } else { 0 };
        let first = outside.into_iter().chain(inside).take(tried).find_map(read);
        first.map(|document| Document { awaits_term: true, ..document }).ok_or(rejection)
    }

    /// Points to another language, where the text is a program of it and uses a keyword that this one lacks.
    fn redirected(&self, mut rejection: Box<Rejection>) -> Box<Rejection> {
        if let Some(table) = pasted_table(&self.text) {
            return Box::new(Rejection { diagnostic: table, ..*rejection });
        }
        let diagnostic = &mut rejection.diagnostic;
        let is_open = !diagnostic.marks.is_empty() && diagnostic.other_language.is_none();
        let has_suggestion = diagnostic.help.as_ref().is_some_and(|help| help.starts_with("did you mean"));
        if is_open
            && !has_suggestion
            && rejection.language.is_some_and(|tried| tried.has(Feature::Types))
            && let Some(other) = typed::MEMBERS.into_iter().find(|&it| Program::parse(&self.text, Some(it)).is_ok())
        {
            diagnostic.add_help(&format!("this is a program of {}", other.title));
            diagnostic.other_language = Some(other.name.into());
        } else if let Some(tried) = rejection.language
            && !(has_suggestion && tried.has(Feature::Types))
            && is_open
            && let Ok(other) = Program::parse(&self.text, None)
        {
            let keywords = other.tokens.iter().filter(|token| token.class == Class::Keyword);
            let mut words = keywords.map(|token| other.source.slice(token.span));
            if let Some(word) = words.find(|word| !tried.lexicon.is_keyword(word)) {
                let Language { title, name, .. } = other.language;
                diagnostic.help = Some(format!("{} has no `{word}`; this is a program of {title}", tried.title));
                diagnostic.other_language = Some((*name).into());
            } else if other.language != tried && other.language.features.is_empty() && other.is_closed() {
                diagnostic.add_help(&format!("as it stands, this is a program of {}", other.language.title));
                diagnostic.other_language = Some(other.language.name.into());
            }
        }
        rejection
    }
}
