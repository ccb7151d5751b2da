//! What a name on the command line or in the picker stands for: a file, standard input, or a sample.

use super::samples::Sample;
use super::{FileError, name_of};
use crate::debugger::Document;
use crate::debugger::trace::Trace;
use crate::lang::{Language, Program, Rejection};
use crate::syntax::Diagnostic;
use crate::syntax::token::Class;
use std::path::{Path, PathBuf};

/// A text that has been read, and not yet understood.
pub struct Loaded {
    pub name: String,
    pub path: Option<PathBuf>,
    pub text: String,
}

impl Loaded {
    pub fn open(path: &Path) -> Result<Loaded, FileError> {
        match path.to_str().filter(|_| !path.exists()).and_then(|name| name.strip_prefix("sample:")) {
            Some(name) => Sample::named(name)
                .map(Loaded::of_sample)
                .map_err(|why| FileError::Unreadable { name: name_of(path), why }),
            None if path == Path::new("-") => {
                let bytes = super::read_from(std::io::stdin().lock(), "standard input")?;
                Ok(Loaded::typed("stdin", super::text_of(&bytes, "standard input")?))
            }
            None => Ok(Loaded { name: name_of(path), path: Some(path.to_owned()), text: super::read(path)? }),
        }
    }

    pub fn of_sample(sample: &Sample) -> Loaded {
        Loaded::typed(sample.file, sample.text.to_owned())
    }

    pub fn typed(name: &str, text: String) -> Loaded {
        Loaded { name: name.to_owned(), path: None, text }
    }

    fn has_extension(&self, extension: &str) -> bool {
        Path::new(&self.name).extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
    }

    pub fn is_trace(&self) -> bool {
        self.has_extension("trace") || Trace::is_meant(&self.text)
    }

    pub fn is_picture(&self) -> bool {
        let sets = |key: &str| {
            self.text.lines().any(|line| {
                line.trim_start()
                    .strip_prefix(key)
                    .and_then(|rest| rest.trim_start().strip_prefix('='))
                    .is_some_and(|rest| rest.trim_start().starts_with('['))
            })
        };
        self.has_extension("heap") || (sets("from_space") && sets("roots"))
    }

    /// The language is the one asked for, or else the extension's, or else a guess.
    pub fn document(&self, language: Option<&'static Language>, givens: &[String]) -> Result<Document, Box<Rejection>> {
        let document =
            Document::parse(&self.name, self.text.clone(), language.or(Language::of_file(&self.name)), givens.to_vec());
        Ok(Document { path: self.path.clone(), ..document.map_err(|rejection| self.redirected(rejection))? })
    }

    /// Points to another language, where the text is a program of it and uses a keyword that this one lacks.
    fn redirected(&self, mut rejection: Box<Rejection>) -> Box<Rejection> {
        let Diagnostic { marks, help, .. } = &mut rejection.diagnostic;
        let is_open = !marks.is_empty() && help.as_ref().is_none_or(|help| !help.contains("--lang"));
        if let Some(tried) = rejection.language.filter(|_| is_open)
            && let Ok(other) = Program::parse(&self.text, None)
        {
            let keywords = other.tokens.iter().filter(|token| token.class == Class::Keyword);
            let mut words = keywords.map(|token| other.source.slice(token.span));
            if let Some(word) = words.find(|word| !tried.lexicon.is_keyword(word)) {
                let Language { title, name, .. } = other.language;
                *help = Some(format!("{} has no `{word}`; this is a program of {title} (--lang {name})", tried.title));
            }
        }
        rejection
    }
}
