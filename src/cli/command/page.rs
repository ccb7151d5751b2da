//! `replay --html`, which writes a trace as a web page.

use crate::cli::args::Replay;
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Exit, Failure, check_step};
use crate::cli::plan::Plan;
use crate::debugger::Slide;
use crate::debugger::trace::Trace;
use crate::storage;
use crate::syntax::{Severity, grouped, plural};
use crate::tui::Filming;
use std::path::Path;

pub fn write(context: &mut Context, plan: &Plan, trace: &Trace, path: &Path, args: &Replay) -> Answer {
    let (from, to, is_piped) = (args.from.unwrap_or(0), args.to.unwrap_or(u64::MAX), path.as_os_str() == "-");
    if from > to {
        return Err(Failure::usage("--from is after --to; swap them"));
    }
    if !is_piped {
        storage::check_page(path)?;
    }
    context.warn_of_trace(plan);
    let session = context.session(plan, &args.start)?;
    let filming = Filming { steps: from..=to, slide: Slide::default(), ascii: context.preferences.ascii };
    let lesson = filming.film(session, trace.opens_at_first_note() && args.start.at.is_none())?;
    check_step(from, lesson.steps.last().map_or(0, |step| step.at[0]))?;
    let html = lesson.to_html();
    if is_piped {
        context.print(&html)?;
    } else {
        storage::write(path, &html)?;
    }
    let (name, notes) = (storage::name_of(path), lesson.steps.iter().filter(|step| step.note.is_some()).count());
    if context.options.json && !is_piped {
        let (steps, omissions) = (lesson.steps.len(), &lesson.omissions);
        context.json(serde_json::json!({
            "status": "value", "page": name, "steps": steps, "bookmarks": notes, "omissions": omissions,
        }))?;
        return Ok(Exit::Value);
    }
    if !is_piped {
        let (steps, notes) = (plural(lesson.steps.len() as u64, "screen"), plural(notes as u64, "note"));
        context.print(&format!(
            "Wrote {name}: {steps} and {notes} in {} KB.\n",
            grouped(html.len().div_ceil(1000) as u64)
        ))?;
    }
    lesson.omissions.into_iter().for_each(|omission| context.note(Severity::Note, omission));
    Ok(Exit::Value)
}
