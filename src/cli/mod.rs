//! Runs one command line: it reads the arguments and the files, does the job, and gives an exit code.
//!
//! `args.rs` has the options, `plan.rs` turns them into runs, and `command/` has a file for each command. Whatever goes wrong
//! is a `Failure`, which is printed as text or as JSON.

mod args;
mod command;
mod context;
mod failure;
pub mod fuzzing;
mod lanes;
mod plan;
mod progress;
mod system;

use crate::export::json;
use crate::syntax::clean::printable;
use crate::syntax::{Diagnostic, Severity};
use clap::{CommandFactory, Parser};
use command::Cli;
use context::Context;
use failure::{Exit, Failure, Refusal};
use std::io::{self, Write};
use std::process::ExitCode;

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let exit = match Cli::try_parse() {
        Ok(Cli { command, files, start, options }) => {
            let mut context = Context::new(options);
            let answer = match command {
                Some(command) if files.is_empty() => command.run(&mut context),
                Some(_) => Err(Failure::usage("the command comes before its FILE")),
                None => command::open(&mut context, &files, &start, &Cli::command()),
            };
            let flushed = answer.and_then(|exit| Ok(context.out.flush().map(|()| exit)?));
            let exit = flushed.unwrap_or_else(|failure| report(&mut context, failure));
            context.progress.aside(|| exit)
        }
        Err(error) => report_usage(&error),
    };
    ExitCode::from(exit as u8)
}

fn report(context: &mut Context, failure: Failure) -> Exit {
    let Refusal { kind, diagnostic, source, language, rules_file, terms } = match failure {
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
        let mut problem = json::problem(kind, &diagnostic, source.as_ref());
        rules_file.into_iter().for_each(|name| problem["file"] = name.into());
        let mut refusal =
            serde_json::json!({ "status": status, "error": problem, "output": [], "steps": 0, "lang": language });
        if !terms.is_empty() {
            refusal["terms"] = terms.iter().map(json::term).collect();
        }
        let _ = context.json(refusal).and_then(|()| context.out.flush());
    } else {
        context.warn(&diagnostic, source.as_ref(), &name.unwrap_or_default());
        let list = context.page.rows(crate::view::terms::rows(&terms, context.page.width));
        let _ = context.progress.aside(|| write!(io::stderr(), "{list}"));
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
