//! `--html`, which writes a trace or a typing as a web page.

use crate::cli::args::Replay;
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Exit, Failure, check_step};
use crate::cli::plan::Plan;
use crate::debugger::trace::Trace;
use crate::debugger::{AnySession, SessionError};
use crate::export::lesson::{Lesson, Request};
use crate::storage;
use crate::syntax::{Severity, grouped, plural};
use std::path::Path;

pub fn of_trace(context: &mut Context, plan: &Plan, trace: &Trace, path: &Path, args: &Replay) -> Answer {
    let (from, to) = (args.from.unwrap_or(0), args.to.unwrap_or(u64::MAX));
    if from > to {
        return Err(Failure::usage("--from is after --to; swap them"));
    }
    context.warn_of_trace(plan);
    let opens_at_first_note = trace.opens_at_first_note() && args.start.at.is_none();
    let request = Request { steps: from..=to, opens_at_first_note, ..Request::default() };
    let session = context.session(plan, &args.start)?;
    write(context, session.into(), &request, path)
}

pub fn write(context: &mut Context, mut session: AnySession, request: &Request, path: &Path) -> Answer {
    let is_piped = path.as_os_str() == "-";
    if !is_piped {
        storage::check_page(path)?;
    }
    let lesson = Lesson::of(&mut session, request).map_err(|why| match why {
        SessionError::Halt(halt) => Failure::from(halt),
        why => why.into(),
    })?;
    check_step(*request.steps.start(), lesson.last_step())?;
    let html = lesson.to_html();
    if is_piped {
        context.print(&html)?;
    } else {
        storage::write(path, &html)?;
    }
    let (name, steps, notes) = (storage::name_of(path), lesson.step_count(), lesson.note_count());
    if context.options.json && !is_piped {
        context.json(serde_json::json!({
            "status": "value", "page": name, "steps": steps, "bookmarks": notes, "omissions": lesson.omissions(),
        }))?;
        return Ok(Exit::Value);
    }
    if !is_piped {
        let (steps, notes) = (plural(steps as u64, "step"), plural(notes as u64, "note"));
        let size = grouped(html.len().div_ceil(1000) as u64);
        context.print(&format!("Wrote {name}: {steps} and {notes} in {size} KB.\n"))?;
    }
    lesson.omissions().into_iter().for_each(|omission| context.note(Severity::Note, omission));
    Ok(Exit::Value)
}
