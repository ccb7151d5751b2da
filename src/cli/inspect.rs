//! The commands that print one view of a program: show, derive, heap, bindings and cps.

use super::args::{Derive, Heap, Input, Show};
use super::context::{Context, check_step};
use super::{Answer, Exit, Failure};
use crate::analysis::bindings::Bindings;
use crate::analysis::heap::Reach;
use crate::debugger::{Session, Setup};
use crate::export::{self, Json, derivation, heap, json, panes};
use crate::syntax::{Diagnostic, Severity, grouped, listed};
use crate::timeline::Halt;
use crate::view::Outcome;
use crate::view::derivation::{Extent, MAX_JUDGMENTS};

/// How the run ended, if the position is its end.
fn outcome_here(session: &Session) -> Option<Outcome> {
    let (lane, cursor) = (session.lane(), session.lane().cursor());
    let limit = if cursor.position() == cursor.len() { cursor.status().limit() } else { None };
    lane.outcome_here().or(limit.map(Outcome::of_limit))
}

/// The fields that every JSON result starts with. A run that goes on has nothing wrong with it yet.
fn status(outcome: Option<&Outcome>, setup: &Setup) -> serde_json::Value {
    let source = &setup.document.program.source;
    outcome.map_or(serde_json::json!({ "status": "value" }), |outcome| json::outcome(outcome, Some(source)))
}

/// A construct that a transformation does not cover.
pub fn refusal(diagnostic: Diagnostic, setup: &Setup) -> Failure {
    Failure::new("unsupported", diagnostic, Some((setup.document.program.source.clone(), setup.document.name.clone())))
}

pub fn show(context: &mut Context, args: &Show) -> Answer {
    let runs = context.runs(args.input.file.as_slice(), 1)?;
    let session = context.at(&runs, args.at)?;
    let (lane, setup, outcome) = (session.lane(), &runs.setups[session.focus], outcome_here(&session));
    let is_possible =
        |pane| lane.panes().contains(pane) || (lane.machine_moment().is_some() && *pane <= crate::view::Pane::Threads);
    if let Some(missing) = args.panes.iter().find(|pane| !is_possible(pane)) {
        return Err(format!(
            "this run has no {} pane; choose {}",
            missing.name(),
            listed(lane.panes().iter().map(|pane| pane.name()), "or")
        )
        .into());
    }
    if context.options.json {
        let status = status(outcome.as_ref(), setup);
        let panes = serde_json::json!({ "panes": panes::json(lane, &args.panes, context.page), "lang": setup.document.language().name });
        context.json(json::merged(json::merged(status, json::step(lane)), panes))?;
    } else {
        let title = [vec![setup.document.name.clone(), setup.document.language().title.to_owned()], setup.describe()]
            .concat()
            .join(" · ");
        let heading = format!("{title} · step {}\n", grouped(session.position()));
        let (heading, sentence) = if args.panes.is_empty() {
            (heading, format!("\n{}", context.page.paragraph(&lane.step().sentence)))
        } else {
            Default::default()
        };
        context.print(&(context.page.text(&heading) + &panes::text(lane, &args.panes, context.page) + &sentence))?;
    }
    let is_json = context.options.json;
    Ok(context.conclude(outcome.as_ref(), setup, is_json))
}

pub fn derive(context: &mut Context, args: &Derive) -> Answer {
    let runs = if args.types {
        super::debug::fun_runs(context, &args.input)?
    } else {
        context.runs(args.input.file.as_slice(), 1)?
    };
    let format = if context.options.json { derivation::Format::Json } else { args.format };
    if args.standalone && format != derivation::Format::Latex {
        return Err("--standalone makes a LaTeX document; add --format latex".into());
    }
    let refused = |halt: Halt| match halt {
        Halt::TooLarge(why) => {
            let refusal = Diagnostic::new(Severity::Limit, why);
            Failure::new("size", refusal.help("--depth N bounds it, and --at N takes the judgment at one step"), None)
        }
        Halt::Limit(_) | Halt::Cancelled => halt.into(),
    };
    let mut session = if args.types {
        Session::of_typing(&runs.setups[0], &context.budget)?
    } else {
        context.at(&runs, Some(args.at.unwrap_or(0)))?
    };
    session.go_to(args.at.unwrap_or(0));
    context.settle(&mut session)?;
    if args.types {
        check_step(args.at.unwrap_or(0), session.position())?;
    }
    let root = args.at.and(session.lane().judgment());
    // Each judgment takes a few steps at most, so an endless run is found too large long before its limit.
    session.go_to(if args.depth.is_none() { session.position() + 20 * MAX_JUDGMENTS as u64 } else { u64::MAX });
    context.settle(&mut session)?;
    let tree = session
        .lane()
        .derivation(Extent { root, ..Extent::whole(args.depth, format.text_width(context.page)) })
        .map_err(refused)?;
    context.print(&derivation::write(&tree, format, args.standalone, context.page, &context.budget)?)?;
    Ok(context.conclude(outcome_here(&session).as_ref().filter(|_| root.is_none()), &runs.setups[session.focus], false))
}

pub fn heap(context: &mut Context, args: &Heap) -> Answer {
    let runs = context.runs(args.input.file.as_slice(), 1)?;
    let session = context.at(&runs, args.at)?;
    let moment = session.lane().machine_moment().ok_or("lambda terms are rewritten, and have no heap")?;
    let (setup, mut outcome) = (&runs.setups[session.focus], outcome_here(&session));
    let mut reach = Reach::new(&moment.state);
    if let Err(halt) = reach.finish(&context.budget)
        && !matches!(outcome, Some(Outcome::Limit { .. }))
    {
        outcome = Some(Outcome::of_halt(&halt));
    }
    let is_json = context.options.json || args.format == heap::Format::Json;
    match is_json {
        true => context.json(Json::from(status(outcome.as_ref(), setup)).and(heap::json(moment, &reach)))?,
        false => context.print(&heap::write(moment, &reach, args.format, context.page))?,
    }
    Ok(context.conclude(outcome.as_ref(), setup, is_json))
}

pub fn bindings(context: &mut Context, input: &Input) -> Answer {
    let setup = context.runs(input.file.as_slice(), 1)?.setups.remove(0);
    let (program, bindings) = (&setup.document.program, Bindings::of(&setup.document.program.tree));
    context.preface(&setup);
    match context.options.json {
        true => context.json(export::bindings::json(program, &bindings))?,
        false => context.print(&export::bindings::text(program, &bindings, context.page))?,
    }
    Ok(Exit::Value)
}

pub fn cps(context: &mut Context, input: &Input) -> Answer {
    let setup = super::debug::fun_runs(context, input)?.setups.remove(0);
    setup.document.needs_fun("the CPS transformation")?;
    context.preface(&setup);
    let syntax = setup.document.language().cps.ok_or("")?;
    let text = crate::analysis::cps::transform(&setup.document.program, syntax, setup.semantics.pass)
        .map_err(|it| refusal(it, &setup))?;
    context.document("program", &text)
}
