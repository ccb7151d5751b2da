//! The record command.

use super::run::finish;
use crate::cli::args::{self, Record, Start};
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Exit, Failure, check_step};
use crate::debugger::trace::Trace;
use crate::debugger::{Ended, MAX_LANES, Note, Runs, Session, Slide};
use crate::export::json;
use crate::storage;
use crate::syntax::{Severity, grouped, listed, plural};
use crate::view::{Outcome, text};

fn parse_note(text: &str, is_question: bool) -> Answer<Note> {
    let misspelled = || Failure::usage("write a note as in '12:the lookup', '12@heap:the list' or 'end:the result'");
    let (place, note) = text.split_once(':').ok_or_else(misspelled)?;
    let (step, slide) = match place.split_once('@') {
        Some((step, view)) => (step, Slide::parse(view)?),
        None => (place, Slide::default()),
    };
    Ok(Note { slide, is_question, ..Note::new(0, args::step(step.trim()).map_err(|_| misspelled())?, note.trim()) })
}

/// The pane that a note names must be one that the run has.
fn check_pane(note: &Note, session: &Session<Runs>) -> Answer<()> {
    let Some(pane) = note.slide.focus else { return Ok(()) };
    if session.lanes.iter().flat_map(|lane| lane.demands()).any(|it| it.pane == pane) {
        return Ok(());
    }
    let names = listed(session.lane().demands().iter().map(|it| it.pane.name()), "or");
    Err(Failure::usage(format!("this run has no {} pane; choose {names}", pane.name())))
}

pub fn record(context: &mut Context, args: &Record) -> Answer {
    context.expect_lanes(&args.lanes)?;
    let named = context.plan(&args.files, MAX_LANES)?;
    let had_notes = named.trace.as_ref().is_some_and(|(trace, _)| trace.has_notes());
    let mut plan = context.spread(named, &args.lanes, false)?;
    if had_notes && plan.trace.is_none() {
        let why = "other lanes would lose this trace's notes; open it, change the lanes with `:compare` or `:semantics`, and :save";
        return Err(Failure::usage(context.preferences.with_keys(why)));
    }
    let is_piped = args.output.as_os_str() == "-";
    if args.output.extension().is_some_and(|it| it.eq_ignore_ascii_case("html") || it.eq_ignore_ascii_case("htm")) {
        let cure = "record to NAME.trace, and then run `stepscope replay NAME.trace --html PAGE.html`";
        return Err(Failure::usage(format!("record writes a trace, not a web page; {cure}")));
    }
    if !is_piped {
        storage::traces::check_path(&args.output)?;
    }
    let questions = args.questions.iter().map(|note| parse_note(note, true));
    let notes = args.notes.iter().map(|note| parse_note(note, false)).chain(questions).collect::<Answer<Vec<_>>>()?;
    let has_notes = !notes.is_empty();
    // A step that is named must be in the recording, even if the run is proved endless before it.
    if notes.iter().map(|note| note.step).chain(args.start.at).any(|step| step < u64::MAX) {
        context.budget = context.budget.stopping_at_proof(false);
    }
    // A mistake in the options is reported before the run, not after it.
    let unrun = context.session(&plan, &args.start)?;
    notes.iter().try_for_each(|note| check_pane(note, &unrun))?;
    drop(unrun);
    let (mut finished, mut event_digests) = (Vec::new(), Vec::new());
    for setup in &plan.setups {
        context.preface(setup);
        let (ended, runner) = finish(context, setup, &mut plan.log, false)?;
        finished.push(ended);
        event_digests.push(runner.event_digest().cloned());
    }
    let recorded: Vec<_> = finished
        .iter()
        .zip(&event_digests)
        .map(|(ended, event_digest)| (Some(ended.clone()), ended.steps, event_digest.as_ref()))
        .collect();
    let (last, mut trace) = (finished[0].steps, Trace::of_runs(&plan.setups, &plan.log, &recorded));
    if plan.trace.is_some() || has_notes || args.start.at.is_some() || !args.start.breakpoints.is_empty() {
        let start = Start {
            at: args.start.at.map(|at| at.min(last)),
            breakpoints: args.start.breakpoints.clone(),
            predict: false,
        };
        let mut session = context.session(&plan, &start)?;
        for note in notes {
            check_step(note.step, last)?;
            let note = Note { step: note.step.min(last), ..note };
            if note.is_question {
                let at = grouped(note.step);
                let asked = session.question_of(&note).map_err(|why| Failure::usage(format!("at step {at}, {why}")))?;
                context.note(
                    Severity::Note,
                    format!("step {at} asks “{}” The answer is {}", asked.prompt, asked.answer.text),
                );
            }
            session.add_note(note);
        }
        context.settle(&mut session)?;
        let did_so = plan.trace.as_ref().is_some_and(|(old, _)| old.opens_at_first_note());
        let opens_at_first_note = args.start.at.is_none() && (did_so || has_notes);
        trace = session.annotate(trace)?.opening_at_first_note(opens_at_first_note);
    }
    let mut aside = None;
    if !is_piped {
        aside = storage::traces::set_aside(&args.output, &trace)?.map(|path| storage::name_of(&path));
        if let Some(aside) = &aside {
            let name = storage::name_of(&args.output);
            context
                .note(Severity::Note, format!("{name} had notes that the new trace lacks, so it is kept as {aside}"));
        }
        storage::traces::save(&args.output, &trace)?;
    }
    let (ended, name) = (&finished[0], storage::name_of(&args.output));
    if is_piped {
        context.print(&trace.to_json())?;
    } else if context.options.json {
        let result = json::result(ended, &plan.setups[0]).with("trace", serde_json::json!(name));
        context.json(match aside {
            Some(aside) => result.with("old_trace", serde_json::json!(aside)),
            None => result,
        })?;
    } else {
        let said = |ended: &Ended| {
            let lead = if matches!(ended.outcome, Outcome::Value { .. }) { "result " } else { "" };
            format!("{}, {lead}{}", plural(ended.steps, "step"), text::clip(&ended.outcome.brief(), 40))
        };
        context.print(
            &context
                .page
                .text(&format!("Recorded {name}: {}.\n", finished.iter().map(said).collect::<Vec<_>>().join("; "))),
        )?;
    }
    let is_json = context.options.json;
    Ok(if finished.len() > 1 { Exit::Value } else { context.conclude(Some(&ended.status()), &plan.setups[0], is_json) })
}
