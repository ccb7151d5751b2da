//! The commands that run a program from start to end without keeping its history: run and steps.

use crate::cli::args::Steps;
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Failure, check_step};
use crate::debugger::{Ended, Grain, Lane, Runner, Runs, Setup};
use crate::export::json;
use crate::machine::Log;
use crate::syntax::Severity;
use crate::timeline::Status;
use crate::view::derivation::{Extent, paper};
use crate::view::{Mentions, Notation, Outcome, Role, Row, Spelling, Verdict, Wording, text};
use std::io::Write;
use std::path::PathBuf;

/// Runs to the end, reading standard input as the program asks for it. With `prints`, its output is printed.
pub fn finish(context: &mut Context, setup: &Setup, log: &mut Log, prints: bool) -> Answer<(Ended, Box<dyn Runner>)> {
    let (mut runner, mut printed) = (<dyn Runner>::start(setup, &context.budget)?, 0);
    loop {
        let status = runner.advance(log)?;
        if let Some(machine) = runner.machine().filter(|machine| prints && machine.output().len() > printed) {
            for line in std::mem::replace(&mut printed, machine.output().len())..printed {
                writeln!(context.out, "{}", Notation::new(machine).printed(&machine.output()[line], None))?;
            }
            context.out.flush()?;
        }
        if let Some(ended) = runner.ended(None) {
            return Ok((ended, runner));
        }
        if status == Status::Waiting {
            context.answer_read(|word| log.supply(word))?;
        }
    }
}

fn warn_about(context: &mut Context, ended: &Ended, setup: &Setup) {
    for warning in &ended.warnings {
        context.warn(warning, Some(&setup.document.program.source), &setup.document.name);
    }
}

pub fn run(context: &mut Context, files: &[PathBuf]) -> Answer {
    let mut plan = context.plan(files, 1)?;
    let (setup, is_json) = (&plan.setups[0], context.options.json);
    context.preface(setup);
    let (ended, runner) = finish(context, setup, &mut plan.log, !is_json)?;
    if is_json {
        context.json(json::result(&ended, setup))?;
    } else {
        warn_about(context, &ended, setup);
        if let Outcome::Value { text, .. } = &ended.outcome {
            context.print(&(context.page.text(text) + "\n"))?;
        }
    }
    let exit = context.conclude(Some(&ended.status()), setup, is_json);
    if !is_json {
        ended.claim.iter().filter_map(Verdict::confirmation).for_each(|note| context.warn(note, None, ""));
        ended.afterword.notes.iter().for_each(|note| context.note(Severity::Note, note));
    }
    // Freeing a large heap would only delay the exit.
    std::mem::forget((ended, runner));
    Ok(exit)
}

pub fn steps(context: &mut Context, args: &Steps) -> Answer {
    let plan = context.plan(args.input.file.as_slice(), 1)?;
    if args.to.is_some_and(|to| to < args.from) {
        return Err(Failure::usage("--to is before --from"));
    }
    context.preface(&plan.setups[0]);
    let mut session = Runs::session(plan.setups[..1].to_vec(), plan.log, &context.budget)?;
    let outcome = list(
        context,
        session.lanes[0].as_mut(),
        &mut session.subject.log,
        args.from,
        args.to.unwrap_or(u64::MAX),
        args.grain,
    )?;
    if matches!(outcome, Some(Outcome::Value { .. })) {
        check_step(args.from, session.position())?;
    }
    Ok(context.conclude(outcome.as_ref(), &plan.setups[0], false))
}

/// Prints the steps of a lane as they are made, and then what the names in them stand for. Returns how the run ended
/// if it got that far.
pub fn list(
    context: &mut Context,
    lane: &mut dyn Lane,
    log: &mut Log,
    from: u64,
    to: u64,
    grain: Option<Grain>,
) -> Answer<Option<Outcome>> {
    let mut legend = Legend::default();
    let outcome = print_steps(context, lane, log, from..=to, grain, &mut legend)?;
    if !context.options.json {
        let extent = Extent { names: 4 * LEGEND_NAMES, ..Extent::whole(None, 60) };
        let definitions = lane.definitions(&legend.mentions, extent)?;
        let note = legend.full_at.map(|step| format!("      … `--from {step}` defines the names that come later"));
        let rows = paper::definitions(&definitions, context.page.width).chain(note.map(|it| Row::of(Role::Dim, it)));
        context.print(&context.page.rows(rows))?;
    }
    Ok(outcome)
}

/// The legend of a list of steps defines about so many names.
const LEGEND_NAMES: usize = 200;

#[derive(Default)]
struct Legend {
    mentions: Mentions,
    /// The first step whose names it has no room for.
    full_at: Option<u64>,
}

fn print_steps(
    context: &mut Context,
    lane: &mut dyn Lane,
    log: &mut Log,
    steps: std::ops::RangeInclusive<u64>,
    grain: Option<Grain>,
    legend: &mut Legend,
) -> Answer<Option<Outcome>> {
    let (from, to) = steps.into_inner();
    let mut meter = context.budget.meter();
    let most = context.budget.most_steps();
    let (is_json, width) = (context.options.json, 4 * context.page.width);
    // Between two configurations there may be steps of the machine that the course does not count.
    let grain = grain.unwrap_or(if lane.configuration(Wording::USUAL).is_some() && !is_json {
        Grain::Rule
    } else {
        Grain::Machine
    });
    loop {
        let position = lane.cursor().position();
        if position >= from && (grain == Grain::Machine || lane.is_at_rule_step()) {
            if legend.full_at.is_none() && position.is_multiple_of(8) && legend.mentions.count() >= LEGEND_NAMES {
                legend.full_at = Some(position);
            }
            let wording = Wording { mentions: legend.full_at.is_none().then_some(&legend.mentions), ..Wording::USUAL };
            let whole = Wording { subject: width, spelling: Spelling::Course, ..wording };
            let configuration = if is_json { None } else { lane.configuration(whole) };
            match configuration {
                Some((_, start)) if position == 0 => context.print(&context.page.text(&format!("       {start}\n")))?,
                Some((rules, next)) => context
                    .print(&context.page.text(&format!("{position:>4} → {}  {rules}\n", text::pad(&next, 50))))?,
                None if position == 0 => {}
                None if is_json => context.json(json::step(lane))?,
                None => context.print(&context.page.text(&format!("{position:>4}  {}\n", lane.sentence(wording))))?,
            }
        }
        let is_due = position.is_multiple_of(64) || position >= most || position + 1 < from;
        let limit = if is_due { meter.reached(position, lane.extra_cost()).map(Outcome::of_limit) } else { None };
        if let Some(outcome) = lane.outcome_here() {
            return Ok(Some(outcome));
        }
        if position >= to {
            return Ok(None);
        }
        if limit.is_some() {
            return Ok(limit);
        }
        let unseen = from.min(most).saturating_sub(position + 1).min(1 << 14);
        if !lane.advance(log, unseen) {
            context.answer_read(|word| log.supply(word))?;
            lane.advance(log, 0);
        }
    }
}
