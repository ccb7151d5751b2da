//! One plain type for everything that is said about a place in a program, and the wording shared by messages.

use super::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    /// A size limit, which is reported with its own exit code.
    Limit,
    Warning,
    Note,
}

/// What is wrong, where, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The place itself comes first; the others are its context. Each has a label, which may be empty.
    pub marks: Vec<(Span, String)>,
    pub help: Option<String>,
    /// The name of another language that the help points to.
    pub other_language: Option<Box<str>>,
    /// Lines that follow the help, to show what it asks for.
    pub example: Option<&'static Example>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Example {
    pub lines: &'static [&'static str],
}

/// Where a message is read, which decides how its cure is spelled.
#[derive(Clone, Copy)]
pub enum Interface {
    CommandLine,
    Debugger,
}

impl Interface {
    /// What the user types to choose a language.
    pub fn choosing(self, language: &str) -> String {
        match self {
            Interface::CommandLine => format!("--lang {language}"),
            Interface::Debugger => format!(":lang {language}"),
        }
    }
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity,
            message: message.into(),
            marks: Vec::new(),
            help: None,
            other_language: None,
            example: None,
        }
    }

    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Error, message).mark(span, "")
    }

    pub fn mark(mut self, span: Span, label: impl Into<String>) -> Diagnostic {
        self.marks.push((span, label.into()));
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }

    /// Puts more help after any that it has.
    pub fn add_help(&mut self, more: &str) {
        self.help = Some(self.help.as_ref().map_or(more.to_owned(), |help| format!("{help}; {more}")));
    }

    pub fn pointing_to(mut self, language: &str) -> Diagnostic {
        self.other_language = Some(language.into());
        self
    }

    /// The help, with the way to choose the language that it points to.
    pub fn cure(&self, interface: Interface) -> Option<String> {
        let help = self.help.as_ref()?;
        Some(match &self.other_language {
            Some(language) => format!("{help} ({})", interface.choosing(language)),
            None => help.clone(),
        })
    }

    /// As the debugger shows it.
    pub fn in_debugger(&self) -> Diagnostic {
        Diagnostic { help: self.cure(Interface::Debugger), other_language: None, ..self.clone() }
    }

    /// Of two errors about one text, the one that starts later is that of the reading which got further.
    pub fn start(&self) -> Option<u32> {
        self.span().map(|span| span.start)
    }

    pub fn span(&self) -> Option<Span> {
        self.marks.first().map(|&(span, _)| span)
    }

    /// The message and its cure, for where there is room for one line only.
    pub fn brief(&self) -> String {
        match self.cure(Interface::CommandLine) {
            Some(help) => format!("{}; {help}", self.message),
            None => self.message.clone(),
        }
    }
}

/// A word that is none of the names it could be.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no {kind} `{word}`; {cure}")]
pub struct UnknownName {
    kind: &'static str,
    word: String,
    cure: String,
}

impl UnknownName {
    pub fn new(kind: &'static str, word: &str, cure: impl Into<String>) -> UnknownName {
        UnknownName { kind, word: word.to_owned(), cure: cure.into() }
    }

    /// Its cure is to choose among the names.
    pub fn among<'a>(kind: &'static str, word: &str, names: impl IntoIterator<Item = &'a str>) -> UnknownName {
        UnknownName::new(kind, word, format!("choose {}", listed(names, "or")))
    }

    /// Suggests the name that the word is a slip for, if it is one, in place of the cure.
    pub fn or_slip_for<'a>(self, names: impl IntoIterator<Item = &'a str>) -> UnknownName {
        match nearest(&self.word, names) {
            Some(name) => self.suggesting(name),
            None => self,
        }
    }

    pub fn suggesting(self, name: &str) -> UnknownName {
        UnknownName { cure: format!("did you mean `{name}`?"), ..self }
    }
}

/// The candidate that `word` is most likely a slip for.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let allowed = if word.len() < 2 { 0 } else { (word.len() / 3).clamp(1, 3) };
    let close_in_length = candidates.into_iter().filter(|it| it.len() < 64 && it.len().abs_diff(word.len()) <= allowed);
    let scored = close_in_length.map(|it| (strsim::osa_distance(&word, &it.to_lowercase()), it));
    scored.filter(|&(distance, _)| distance <= allowed).min_by_key(|&(distance, _)| distance).map(|(_, it)| it)
}

/// `a`, `a or b`, `a, b or c`.
pub fn listed<T: AsRef<str>>(items: impl IntoIterator<Item = T>, conjunction: &str) -> String {
    let items: Vec<T> = items.into_iter().collect();
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} {conjunction} {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `1 step`, `2,000 steps`.
pub fn plural(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}
