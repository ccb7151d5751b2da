//! The commands that run a program from start to end without keeping its history: run, steps and record.

use super::args::{self, Record, Start, Steps};
use super::context::{Context, check_step};
use super::{Answer, Exit};
use crate::debugger::trace::Trace;
use crate::debugger::{Bookmark, Ended, Grain, Runner, Session, Setup};
use crate::export::json;
use crate::machine::Log;
use crate::storage;
use crate::syntax::{Severity, clean, plural};
use crate::timeline::Status;
use crate::view::{Notation, Outcome, text};
use std::io::Write;
use std::path::PathBuf;

/// Runs to the end, reading standard input as the program asks for it. With `prints`, its output is printed.
fn finish(context: &mut Context, setup: &Setup, log: &mut Log, prints: bool) -> Answer<(Ended, Box<dyn Runner>)> {
    let (mut runner, mut printed) = (<dyn Runner>::start(setup, &context.budget)?, 0);
    loop {
        let status = runner.advance(log)?;
        if let Some(machine) = runner.machine().filter(|machine| prints && machine.output().len() > printed) {
            for line in std::mem::replace(&mut printed, machine.output().len())..printed {
                writeln!(context.out, "{}", Notation::printed(&machine.output()[line], None))?;
            }
            context.out.flush()?;
        }
        if let Some(ended) = runner.ended(None) {
            return Ok((ended, runner));
        }
        if status == Status::Waiting {
            context.answer_read(|word| Ok(log.supply(word)?))?;
        }
    }
}

fn warn_about(context: &mut Context, ended: &Ended, setup: &Setup) {
    for warning in &ended.warnings {
        context.warn(warning, Some(&setup.document.program.source), &setup.document.name);
    }
}

pub fn run(context: &mut Context, files: &[PathBuf]) -> Answer {
    let mut runs = context.runs(files, 1)?;
    let (setup, is_json) = (&runs.setups[0], context.options.json);
    context.preface(setup);
    let (ended, runner) = finish(context, setup, &mut runs.log, !is_json)?;
    if is_json {
        context.json(json::result(&ended, setup))?;
    } else {
        warn_about(context, &ended, setup);
        if let Outcome::Value { text, .. } = &ended.outcome {
            context.print(&(context.page.text(text) + "\n"))?;
        }
    }
    let exit = context.conclude(Some(&ended.outcome), setup, is_json);
    // Freeing a large heap would only delay the exit.
    std::mem::forget((ended, runner));
    Ok(exit)
}

pub fn steps(context: &mut Context, args: &Steps) -> Answer {
    let runs = context.runs(args.input.file.as_slice(), 1)?;
    if args.to.is_some_and(|to| to < args.from) {
        return Err("--to is before --from".into());
    }
    context.preface(&runs.setups[0]);
    let mut session = Session::new(runs.setups[..1].to_vec(), runs.log, &context.budget)?;
    let outcome = list(context, &mut session, args.from, args.to.unwrap_or(u64::MAX), args.grain)?;
    if matches!(outcome, Some(Outcome::Value { .. })) {
        check_step(args.from, session.position())?;
    }
    Ok(context.conclude(outcome.as_ref(), &runs.setups[0], false))
}

/// Prints the steps of a session's first lane as they are made, and returns how the run ended if it got that far.
pub fn list(
    context: &mut Context,
    session: &mut Session,
    from: u64,
    to: u64,
    grain: Option<Grain>,
) -> Answer<Option<Outcome>> {
    let (lane, log, mut meter) = (&mut session.lanes[0], &mut session.log, context.budget.meter());
    let most = context.budget.most_steps();
    let (is_json, width) = (context.options.json, 4 * context.page.width);
    // Between two configurations there may be steps of the machine that the course does not count.
    let grain = grain.unwrap_or(if lane.configuration(1).is_some() && !is_json { Grain::Rule } else { Grain::Machine });
    loop {
        let position = lane.cursor().position();
        if position >= from && (grain == Grain::Machine || lane.is_at_rule_step()) {
            match lane.configuration(width).filter(|_| !is_json) {
                Some((_, start)) if position == 0 => context.print(&context.page.text(&format!("       {start}\n")))?,
                Some((rules, next)) => context
                    .print(&context.page.text(&format!("{position:>4} → {}  {rules}\n", text::pad(&next, 50))))?,
                None if position == 0 => {}
                None if is_json => context.json(json::step(lane.as_ref()))?,
                None => context.print(&context.page.text(&format!("{position:>4}  {}\n", lane.step().sentence)))?,
            }
        }
        let is_due = position % 64 == 0 || position >= most || position + 1 < from;
        let limit = if is_due { meter.reached(position, lane.extra_cost()).map(Outcome::of_limit) } else { None };
        match lane.outcome_here().or(limit.filter(|_| position < to)) {
            None if position < to => {}
            outcome => return Ok(outcome),
        }
        let unseen = from.min(most).saturating_sub(position + 1).min(1 << 14);
        if !lane.advance(log, unseen) {
            context.answer_read(|word| Ok(log.supply(word)?))?;
            lane.advance(log, 0);
        }
    }
}

fn parse_note(text: &str) -> Answer<(u64, String)> {
    let note = text.split_once(':').and_then(|(step, note)| Some((args::step(step.trim()).ok()?, note.trim())));
    let (step, note) = note.ok_or("write a note as in '12:the lookup' or 'end:the result'")?;
    Ok((step, clean::printable(note)))
}

pub fn record(context: &mut Context, args: &Record) -> Answer {
    let named = context.runs(&args.files, 4)?;
    let had_notes = named.trace.as_ref().is_some_and(|(trace, _)| trace.has_notes());
    let mut runs = named.spread(&args.lanes, false, &context.budget)?;
    if had_notes && runs.trace.is_none() {
        return Err(
            "other lanes would lose this trace's notes; open it, change the lanes with = or v, and :save".into()
        );
    }
    let is_piped = args.output.as_os_str() == "-";
    if !is_piped {
        storage::traces::check_path(&args.output)?;
    }
    let notes = args.notes.iter().map(|note| parse_note(note)).collect::<Answer<Vec<_>>>()?;
    // A mistake in the options is reported before the run, not after it.
    context.session(&runs, &args.start)?;
    let (mut finished, mut ledgers) = (Vec::new(), Vec::new());
    for setup in &runs.setups {
        context.preface(setup);
        let (ended, runner) = finish(context, setup, &mut runs.log, false)?;
        finished.push(ended);
        ledgers.push(runner.ledger().cloned());
    }
    let recorded: Vec<_> = finished
        .iter()
        .zip(&ledgers)
        .map(|(ended, ledger)| (Some(ended.clone()), ended.steps, ledger.as_ref()))
        .collect();
    let (last, mut trace) = (finished[0].steps, Trace::of_runs(&runs.setups, &runs.log, &recorded));
    if runs.trace.is_some() || !args.notes.is_empty() || args.start.at.is_some() || !args.start.breakpoints.is_empty() {
        let start = Start {
            at: args.start.at.map(|at| at.min(last)),
            breakpoints: args.start.breakpoints.clone(),
            predict: false,
        };
        let mut session = context.session(&runs, &start)?;
        for (step, note) in notes {
            check_step(step, last)?;
            session.bookmarks.push(Bookmark { lane: 0, step: step.min(last), note });
        }
        session.bookmarks.sort_by_key(|it| it.step);
        context.settle(&mut session)?;
        trace = session.annotate(trace)?;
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
        let result = json::result(ended, &runs.setups[0]).with("trace", serde_json::json!(name));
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
    Ok(if finished.len() > 1 { Exit::Value } else { context.conclude(Some(&ended.outcome), &runs.setups[0], is_json) })
}
