//! How a command ends, and why it may give no result.

use crate::debugger::trace::TraceError;
use crate::debugger::{Document, SessionError};
use crate::lang::{ModeError, Rejection, Term};
use crate::machine::{InputError, ScheduleError};
use crate::storage::FileError;
use crate::syntax::{Diagnostic, SettingError, Severity, Source, UnknownName, grouped};
use crate::timeline::Halt;
use crate::tui::SettingsError;
use crate::view::Outcome;
use std::io;

/// How a command ended. The numbers are its exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Value = 0,
    Error = 1,
    Rejected = 2,
    Limit = 3,
}

impl Exit {
    pub fn of(outcome: &Outcome) -> Exit {
        match outcome {
            Outcome::Value { .. } => Exit::Value,
            Outcome::Error { .. } => Exit::Error,
            Outcome::Limit { .. } => Exit::Limit,
        }
    }
}

/// Why a command gave no result.
pub enum Failure {
    Refused(Box<Refusal>),
    Output(io::Error),
}

pub struct Refusal {
    pub kind: &'static str,
    pub diagnostic: Diagnostic,
    /// The text that the diagnostic points into, and its name.
    pub source: Option<(Source, String)>,
    pub language: Option<&'static str>,
    /// The name of the rules file, if that is the text.
    pub rules_file: Option<String>,
    /// To choose from.
    pub terms: Vec<Term>,
}

pub type Answer<T = Exit> = Result<T, Failure>;

impl Failure {
    pub fn new(kind: &'static str, diagnostic: Diagnostic, source: Option<(Source, String)>) -> Failure {
        let kind =
            if diagnostic.severity == Severity::Limit && !matches!(kind, "steps" | "memory") { "size" } else { kind };
        Failure::Refused(Box::new(Refusal {
            kind,
            diagnostic,
            source,
            language: None,
            rules_file: None,
            terms: vec![],
        }))
    }

    pub fn saying(kind: &'static str, message: impl Into<String>) -> Failure {
        Failure::new(kind, Diagnostic::new(Severity::Error, message), None)
    }

    pub fn usage(message: impl Into<String>) -> Failure {
        Failure::saying("usage", message)
    }

    /// A program cannot be transformed.
    pub fn unsupported(error: SessionError, document: &Document) -> Failure {
        let diagnostic = match error {
            SessionError::Untransformable(diagnostic) => diagnostic,
            other => Diagnostic::new(Severity::Error, other.to_string()),
        };
        Failure::new("unsupported", diagnostic, Some((document.program.source.clone(), document.name.clone())))
    }

    /// A mistake in a text. Where it has no place, the message names the file.
    fn syntax(mut diagnostic: Diagnostic, source: Source, name: &str) -> Failure {
        if diagnostic.marks.is_empty() {
            diagnostic.message = format!("{name}: {}", diagnostic.message);
        }
        Failure::new("syntax", diagnostic, Some((source, name.to_owned())))
    }

    /// A trace whose runs cannot be set up. A mistake in a text that it holds is shown in that text.
    pub fn damaged(error: TraceError, name: &str) -> Failure {
        let (TraceError::Unparsable(rejection) | TraceError::Rules(rejection)) = &error else {
            return Failure::saying("trace", format!("{name}: the trace is damaged: {error}"));
        };
        let message = format!("{name} cannot be run: {error}");
        let Rejection { source, diagnostic, .. } = Rejection::clone(rejection);
        let diagnostic = diagnostic.help(format!("`stepscope show {name}` prints its source and its notes"));
        Failure::new("trace", Diagnostic { message, ..diagnostic }, Some((source, format!("the source in {name}"))))
    }

    pub fn rejected(rejection: Rejection, name: &str) -> Failure {
        let Rejection { source, diagnostic, language, rules_file, terms, .. } = rejection;
        let mut failure = Failure::syntax(diagnostic, source, rules_file.as_deref().unwrap_or(name));
        if let Failure::Refused(refusal) = &mut failure {
            (refusal.language, refusal.rules_file) = (language.map(|language| language.name), rules_file);
            if !terms.is_empty() {
                (refusal.kind, refusal.terms) = ("usage", terms);
            }
        }
        failure
    }
}

/// The errors that mean that the command was used wrongly.
macro_rules! usage_errors {
    ($($error:ty),+) => { $(impl From<$error> for Failure {
        fn from(error: $error) -> Failure {
            Failure::usage(error.to_string())
        }
    })+ };
}

usage_errors!(UnknownName, SettingError, ModeError, InputError, ScheduleError, SessionError, SettingsError);

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Output(error)
    }
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Failure {
        let outcome = Outcome::of_halt(&halt);
        let diagnostic = outcome.diagnostic().cloned().unwrap_or_else(|| Diagnostic::new(Severity::Limit, ""));
        Failure::new(outcome.kind(), diagnostic, None)
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Failure {
        let severity = if matches!(error, FileError::TooLarge(_)) { Severity::Limit } else { Severity::Error };
        Failure::new("file", Diagnostic::new(severity, error.to_string()), None)
    }
}

/// Refuses a step after the last one of a run. `end` is no such step.
pub fn check_step(step: u64, last: u64) -> Answer<()> {
    if step != u64::MAX && step > last {
        return Err(Failure::usage(format!(
            "there is no step {}: the run ends at step {}",
            grouped(step),
            grouped(last)
        )));
    }
    Ok(())
}
