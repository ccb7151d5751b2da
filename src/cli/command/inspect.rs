//! The commands that print one view of a program: show, heap, bindings and cps.

use crate::analysis::cps;
use crate::analysis::heap::Reach;
use crate::cli::args::{Heap, Input, Occurrences, Show};
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Exit, Failure};
use crate::debugger::{Feature, Lane, Setup};
use crate::export::{self, Json, heap, json, panes};
use crate::syntax::bindings::Bindings;
use crate::syntax::{grouped, listed};
use crate::timeline::Limit;
use crate::view::{Outcome, Size};

/// How the run ended, if the position is its end.
pub fn outcome_here(lane: &dyn Lane, asked: Option<u64>) -> Option<Outcome> {
    let cursor = lane.cursor();
    let is_at_limit = match cursor.status().limit() {
        // A step that was asked for by its number is no end.
        Some(Limit::Endless(repeat)) => cursor.position() == repeat.again && asked != Some(repeat.again),
        Some(_) => cursor.position() == cursor.len(),
        None => false,
    };
    if is_at_limit { lane.ended(Some(200)).map(|ended| ended.status()) } else { lane.outcome_here() }
}

/// The fields that every JSON result starts with. A run that goes on has nothing wrong with it yet.
fn status(outcome: Option<&Outcome>, setup: &Setup) -> serde_json::Value {
    let source = &setup.document.program.source;
    outcome.map_or(serde_json::json!({ "status": "value" }), |outcome| json::outcome(outcome, Some(source)))
}

pub fn show(context: &mut Context, args: &Show) -> Answer {
    let loaded = context.load(args.input.file.as_slice(), 1)?;
    if let Some(unread) = loaded[0].unread_trace() {
        return super::debug::show_unread(context, unread, false);
    }
    let plan = context.plan_of(&loaded)?;
    context.warn_of_trace(&plan);
    let session = context.at(&plan, args.at)?;
    let (lane, setup, outcome) = (session.lane(), &plan.setups[session.focus], outcome_here(session.lane(), args.at));
    let is_possible =
        |pane| lane.panes().contains(pane) || (lane.machine_moment().is_some() && *pane <= crate::view::Pane::Threads);
    if let Some(missing) = args.panes.iter().find(|pane| !is_possible(pane)) {
        return Err(Failure::usage(format!(
            "this run has no {} pane; choose {}",
            missing.name(),
            listed(lane.panes().iter().map(|pane| pane.name()), "or")
        )));
    }
    if context.options.json {
        let status = status(outcome.as_ref(), setup);
        let panes = serde_json::json!({ "panes": panes::json(lane, &args.panes, context.page), "lang": setup.document.language().name });
        context.json(json::merged(json::merged(status, json::step(lane)), panes))?;
    } else {
        let title = [vec![setup.document.name.clone(), setup.document.program.title().to_owned()], setup.describe()]
            .concat()
            .join(" · ");
        let heading = format!("{title} · step {}\n", grouped(session.position()));
        let (heading, sentence) = if args.panes.is_empty() {
            (
                heading,
                format!(
                    "\n{}",
                    context.page.paragraph(&lane.sentence_in(Size { width: context.page.width, height: 3 }))
                ),
            )
        } else {
            Default::default()
        };
        context.print(&(context.page.text(&heading) + &panes::text(lane, &args.panes, context.page) + &sentence))?;
    }
    let is_json = context.options.json;
    Ok(context.conclude(outcome.as_ref(), setup, is_json))
}

/// Why a run that is not the CESK machine's has no heap to print or to collect.
pub fn no_heap(lane: &dyn Lane) -> Failure {
    Failure::usage(match lane.prover_moment() {
        Some(_) => "a definition has only its own maps, and no heap; `stepscope show` prints its locations",
        None => "lambda terms are rewritten, and have no heap",
    })
}

pub fn heap(context: &mut Context, args: &Heap) -> Answer {
    let plan = context.plan(args.input.file.as_slice(), 1)?;
    let session = context.at(&plan, args.at)?;
    let scene = session.lane().scene().ok_or_else(|| no_heap(session.lane()))?;
    let (setup, mut outcome) = (&plan.setups[session.focus], outcome_here(session.lane(), args.at));
    let (moment, mut reach) = (scene.moment, Reach::new(&scene.moment.state));
    if let Err(halt) = reach.finish(&context.budget)
        && !matches!(outcome, Some(Outcome::Limit { .. }))
    {
        outcome = Some(Outcome::of_halt(&halt));
    }
    let is_json = context.options.json || args.format == heap::Format::Json;
    match is_json {
        true => context.json(Json::from(status(outcome.as_ref(), setup)).and(heap::json(moment, &reach)))?,
        false => context.print(&heap::write(scene, &reach, args.format, context.page))?,
    }
    Ok(context.conclude(outcome.as_ref(), setup, is_json))
}

pub fn bindings(context: &mut Context, args: &Occurrences) -> Answer {
    let setup = context.plan(args.input.file.as_slice(), 1)?.setups.remove(0);
    if setup.document.program.defined.is_some() {
        return Err(Failure::usage("`bindings` is for the built-in languages, and this is a definition's program"));
    }
    let (program, bindings) = (&setup.document.program, Bindings::of(&setup.document.program.tree));
    let first = args.from.or_else(|| program.first_index()).unwrap_or(0).into();
    context.preface(&setup);
    match context.options.json {
        true => context.json(export::bindings::json(program, &bindings, first))?,
        false => context.print(&export::bindings::text(program, &bindings, first, context.page))?,
    }
    Ok(Exit::Value)
}

pub fn cps(context: &mut Context, input: &Input) -> Answer {
    let setup = context.plan_with(Feature::Cps, &input.file)?.setups.remove(0);
    if setup.document.language().cps.is_none() {
        return Err(setup.document.lacks(Feature::Cps).into());
    }
    context.preface(&setup);
    let text = setup.cps_text().map_err(|error| Failure::unsupported(error, &setup.document))?;
    if !context.options.json {
        return context.document("program", &text);
    }
    let program = &setup.document.program;
    let calls = cps::calls_outside_tail_position(&program.tree);
    let places: Vec<_> = calls.into_iter().map(|span| json::place(&program.source, span)).collect();
    context.json(
        serde_json::json!({ "status": "value", "program": text, "tail_form": places.is_empty(), "non_tail": places }),
    )?;
    Ok(Exit::Value)
}
