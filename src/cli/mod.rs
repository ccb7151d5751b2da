//! Commands, files and exit codes.

mod args;
mod context;
mod debug;
mod explore;
pub mod fuzzing;
mod inspect;
mod listing;
mod progress;
mod run;

use crate::export::json;
use crate::lang::Rejection;
use crate::storage::FileError;
use crate::syntax::clean::printable;
use crate::syntax::{Diagnostic, Severity, Source};
use crate::timeline::Halt;
use crate::view::Outcome;
use args::{Cli, Command};
use clap::Parser;
use context::Context;
use std::io::{self, Write};
use std::process::ExitCode;

/// How a command ended. The numbers are its exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Value = 0,
    Error = 1,
    Rejected = 2,
    Limit = 3,
}

/// Why a command gave no result.
enum Failure {
    Refused(Box<Refusal>),
    Output(io::Error),
}

struct Refusal {
    kind: &'static str,
    diagnostic: Diagnostic,
    /// The text that the diagnostic points into, and its name.
    source: Option<(Source, String)>,
    language: Option<&'static str>,
}

type Answer<T = Exit> = Result<T, Failure>;

impl Failure {
    fn new(kind: &'static str, diagnostic: Diagnostic, source: Option<(Source, String)>) -> Failure {
        let kind =
            if diagnostic.severity == Severity::Limit && !matches!(kind, "steps" | "memory") { "size" } else { kind };
        Failure::Refused(Box::new(Refusal { kind, diagnostic, source, language: None }))
    }

    fn saying(kind: &'static str, message: impl Into<String>) -> Failure {
        Failure::new(kind, Diagnostic::new(Severity::Error, message), None)
    }

    /// A mistake in a text. Where it has no place, the message names the file.
    fn syntax(mut diagnostic: Diagnostic, source: Source, name: &str) -> Failure {
        if diagnostic.marks.is_empty() {
            diagnostic.message = format!("{name}: {}", diagnostic.message);
        }
        Failure::new("syntax", diagnostic, Some((source, name.to_owned())))
    }

    fn rejected(rejection: Rejection, name: &str) -> Failure {
        let Rejection { source, diagnostic, language } = rejection;
        let mut failure = Failure::syntax(diagnostic, source, name);
        if let Failure::Refused(refusal) = &mut failure {
            refusal.language = language.map(|language| language.name);
        }
        failure
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Failure {
        Failure::saying("usage", message)
    }
}

impl From<&str> for Failure {
    fn from(message: &str) -> Failure {
        Failure::saying("usage", message)
    }
}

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

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let exit = match Cli::try_parse() {
        Ok(Cli { command, files, start, options }) => {
            let mut context = Context::new(options);
            let answer = match command {
                Some(command) if files.is_empty() => dispatch(&mut context, command),
                Some(_) => Err("the command comes before its FILE".into()),
                None => debug::open(&mut context, &files, &start),
            };
            let flushed = answer.and_then(|exit| Ok(context.out.flush().map(|()| exit)?));
            let exit = flushed.unwrap_or_else(|failure| report(&mut context, failure));
            context.progress.aside(|| exit)
        }
        Err(error) => report_usage(&error),
    };
    ExitCode::from(exit as u8)
}

fn dispatch(context: &mut Context, command: Command) -> Answer {
    match command {
        Command::Run(input) => run::run(context, input.file.as_slice()),
        Command::Steps(args) => run::steps(context, &args),
        Command::Record(args) => run::record(context, &args),
        Command::Show(args) => inspect::show(context, &args),
        Command::Derive(args) => inspect::derive(context, &args),
        Command::Heap(args) => inspect::heap(context, &args),
        Command::Bindings(input) => inspect::bindings(context, &input),
        Command::Cps(input) => inspect::cps(context, &input),
        Command::Compare(args) => debug::compare(context, &args),
        Command::Replay(args) => debug::replay(context, &args),
        Command::Gc(args) => debug::gc(context, &args),
        Command::Types(args) => debug::types(context, &args),
        Command::Explore(args) => explore::explore(context, &args),
        Command::Samples { name } => listing::samples(context, name.as_deref()),
        Command::Themes { name } => listing::themes(context, name.as_deref()),
        Command::Languages => listing::languages(context),
        Command::Keys => context.document("keys", &crate::tui::key_reference()),
        Command::Completions { shell } => listing::completions(context, shell),
        Command::Man => listing::man(context),
    }
}

fn report(context: &mut Context, failure: Failure) -> Exit {
    let Refusal { kind, diagnostic, source, language } = match failure {
        Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return Exit::Value,
        Failure::Output(error) => {
            context.warn(&Diagnostic::new(Severity::Error, format!("cannot use the output: {error}")), None, "");
            return Exit::Rejected;
        }
        Failure::Refused(refusal) => *refusal,
    };
    let (status, exit) =
        if diagnostic.severity == Severity::Limit { ("limit", Exit::Limit) } else { ("rejected", Exit::Rejected) };
    let (source, name) = source.unzip();
    if context.options.json {
        let refusal = serde_json::json!({ "status": status, "error": json::problem(kind, &diagnostic, source.as_ref()), "output": [], "steps": 0, "lang": language });
        let _ = context.json(refusal).and_then(|()| context.out.flush());
    } else {
        context.warn(&diagnostic, source.as_ref(), &name.unwrap_or_default());
    }
    exit
}

fn report_usage(error: &clap::Error) -> Exit {
    if !error.use_stderr() {
        let _ = error.print();
        return Exit::Value;
    }
    // The message quotes the arguments, which may hold anything.
    let lines: Vec<String> = error.to_string().lines().map(printable).collect();
    let _ = match std::env::args_os().any(|argument| argument == "--json") {
        true => {
            let message =
                lines.iter().take_while(|line| !line.is_empty()).map(|line| line.trim()).collect::<Vec<_>>().join(" ");
            let problem = serde_json::json!({ "kind": "usage", "message": message.trim_start_matches("error: ") });
            writeln!(
                io::stdout(),
                "{}",
                serde_json::json!({ "status": "rejected", "error": problem, "output": [], "steps": 0 })
            )
        }
        false => writeln!(io::stderr(), "{}", lines.join("\n")),
    };
    Exit::Rejected
}

macro_rules! usage_errors {
    ($($error:ty),+) => { $(impl From<$error> for Failure {
        fn from(error: $error) -> Failure {
            Failure::saying("usage", error.to_string())
        }
    })+ };
}

usage_errors!(
    crate::syntax::UnknownName,
    crate::syntax::SettingError,
    crate::lang::ModeError,
    crate::machine::InputError,
    crate::machine::ScheduleError
);
