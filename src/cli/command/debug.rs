//! The commands whose job is to open the debugger: FILE itself, and replay.

use super::{gc, page, run};
use crate::cli::args::{Gc, Input, Replay, Start};
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Exit, Failure};
use crate::debugger::subject::{Exercise, ProgramTyping, UnreadTrace};
use crate::debugger::trace::Verification;
use crate::debugger::{AnySession, Reading};
use crate::export::json;
use crate::export::lesson::Request;
use crate::storage::Opened;
use crate::syntax::{Diagnostic, Severity, nearest, plural};
use crate::view::Outcome;
use serde_json::json;
use std::path::PathBuf;

/// A word that is no file may be a slip for one of `command`'s subcommands.
pub fn open(context: &mut Context, files: &[PathBuf], from: &Start, command: &clap::Command) -> Answer {
    let word = files.first().filter(|file| !file.exists()).and_then(|file| file.to_str());
    let word = word.filter(|word| !word.starts_with("sample:"));
    if let Some((word, near)) =
        word.and_then(|word| Some((word, nearest(word, command.get_subcommands().map(|it| it.get_name()))?)))
    {
        return Err(Failure::usage(format!("there is no command or file `{word}`; did you mean `stepscope {near}`?")));
    }
    match (files.len() + context.options.texts.len(), context.options.json) {
        (0, _) if context.is_interactive() => {
            let rules = context.rules()?;
            let picker = context.debugger(None)?.with_rules(rules);
            return context.hand_over(picker);
        }
        (0, _) => {
            return Err(Failure::usage(
                "the picker needs a terminal; `stepscope samples` lists the samples, and `stepscope run FILE` runs one",
            ));
        }
        (2, _) if word.is_some() => {
            return Err(Failure::usage(format!(
                "there is no command or file `{}`; `stepscope --help` lists the commands",
                word.unwrap_or("")
            )));
        }
        (2.., _) => return Err(Failure::usage("the debugger opens one program; `stepscope compare` takes several")),
        (_, true) => return run::run(context, files),
        _ => {}
    }
    let loaded = context.load(files, 1)?;
    if let Some(unread) = loaded[0].unread_trace() {
        return show_unread(context, unread, context.is_interactive());
    }
    if loaded[0].is_picture() {
        return gc::collect(
            context,
            &loaded[0],
            &Gc { input: Input { file: None }, at: None, collectors: vec![], report: false },
        );
    }
    context.can_ask = context.is_interactive();
    let plan = context.plan_of(&loaded);
    let reading = Reading { language: context.options.lang, rules: context.rules()?, ..Reading::default() };
    if let Some(review) = loaded[0].as_work(plan.is_ok(), reading, context.modes(), &context.budget) {
        let session = review.map_err(|rejection| Failure::rejected(*rejection, &loaded[0].name))?;
        return match context.is_interactive() {
            true => context.debug(Opened { session, trace: None }),
            false => {
                Err(Failure::usage("the debugger needs a terminal; `stepscope check` prints the verdict on a work"))
            }
        };
    }
    let plan = plan?;
    if context.is_interactive()
        && let Some(answer) = ProgramTyping::of_question(&plan.setups[0], &context.budget)
    {
        return if from.predict {
            practise(context, answer?)
        } else {
            context.debug(Opened { session: answer?, trace: None })
        };
    }
    let opened = context.opened(&plan, from)?;
    if from.predict && opened.session.machine().is_none() {
        practise(context, opened.session)
    } else {
        context.debug(opened)
    }
}

/// Opens the debugger on questions about the derivation of a run or of a typing.
pub fn practise(context: &mut Context, mut session: AnySession) -> Answer {
    let session = Exercise::of(&mut session)?;
    if !context.is_interactive() {
        return Err(Failure::usage("--predict asks questions, and needs a terminal; --blanks N prints an exercise"));
    }
    context.debug(Opened { session, trace: None })
}

pub fn replay(context: &mut Context, args: &Replay) -> Answer {
    let loaded = context.open(&args.file)?;
    if let Some(unread) = loaded.unread_trace() {
        let Some(path) = &args.html else {
            return show_unread(context, unread, context.is_interactive() && !args.verify);
        };
        let why = format!(
            "the page has only the source and the notes, since {} cannot be run: {}",
            unread.name, unread.contents.why
        );
        context.note(Severity::Warning, why);
        return page::write(context, unread.session(&context.budget).into(), &Request::default(), path);
    }
    let plan = context.trace_of(&loaded)?;
    if let (Some((trace, _)), Some(path)) = (&plan.trace, &args.html) {
        return page::of_trace(context, &plan, trace, path, args);
    }
    let (Some((trace, _)), true) = (&plan.trace, args.verify || context.options.json) else {
        return context.debug(context.opened(&plan, &args.start)?);
    };
    context.warn_of_positions(&plan, &context.budget.clone());
    let verification = trace.verify(&context.budget).map_err(|why| Failure::saying("trace", why.to_string()))?;
    let outcome = match verification {
        Verification::Agrees { events, is_exact } => return agrees(context, events, is_exact),
        Verification::Departs(place) => departure(place),
        Verification::CutShort(limit) => limit,
    };
    let is_json = context.options.json;
    if is_json {
        context.json(json::merged(json::outcome(&outcome, None), json!({ "verified": false })))?;
    }
    Ok(context.conclude(Some(&outcome), &plan.setups[0], is_json))
}

/// Shows the source and the notes of a trace whose text cannot be read, in the debugger or in print.
pub fn show_unread(context: &mut Context, trace: UnreadTrace, opens_debugger: bool) -> Answer {
    if opens_debugger {
        return context.debug(Opened { session: trace.session(&context.budget).into(), trace: None });
    }
    let UnreadTrace { name, contents } = trace;
    let outcome = departure(format!("{name} cannot be run: {}", contents.why));
    if context.options.json {
        let texts: Vec<_> =
            contents.texts.iter().map(|(name, source)| json!({ "name": name, "source": source })).collect();
        let notes: Vec<_> = contents.notes.iter().map(|(step, note)| json!({ "step": step, "note": note })).collect();
        let held = json!({ "verified": false, "texts": texts, "notes": notes });
        context.json(json::merged(json::outcome(&outcome, None), held))?;
        return Ok(Exit::Error);
    }
    context.print(&context.page.rows(contents.source_rows(context.page.width)))?;
    for index in 0..contents.notes.len() {
        context.print(&format!("\n{}", context.page.paragraph(&contents.note(index))))?;
    }
    outcome.diagnostic().into_iter().for_each(|why| context.warn(why, None, ""));
    Ok(Exit::Error)
}

fn departure(place: String) -> Outcome {
    let cause = "the trace was edited, or made by a release that read or ran it differently";
    Outcome::Error { kind: "departure", diagnostic: Diagnostic::new(Severity::Error, place).help(cause) }
}

fn agrees(context: &mut Context, events: u64, is_exact: bool) -> Answer {
    if context.options.json {
        let unchecked: &[&str] = if is_exact { &[] } else { &["output", "result"] };
        context.json(json!({ "status": "value", "events": events, "verified": true, "unchecked": unchecked }))?;
        return Ok(Exit::Value);
    }
    let events = plural(events, "observable event");
    context.print(&format!("The run agrees with the recording, in its outcome and its {events}.\n"))?;
    if !is_exact {
        context.print(&context.page.paragraph(
            "The trace has no digest of its exact output and result, so these were not checked: printed fractions, \
             lists and pairs, and any result but a number, a boolean or a list. Recording it again adds the digest.",
        ))?;
    }
    Ok(Exit::Value)
}
