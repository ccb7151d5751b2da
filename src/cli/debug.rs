//! The commands that open the debugger when there is a terminal: FILE itself, compare, replay, gc and types.

use super::args::{Cli, Compare, Gc, Input, Replay, Start, Types};
use super::context::{Context, Runs};
use super::{Answer, Exit, Failure};
use crate::analysis::collect::{Collector, Picture};
use crate::debugger::Session;
use crate::debugger::compare::Matrix;
use crate::debugger::trace::Verification;
use crate::export::{collection, comparison, json};
use crate::storage::{Loaded, recent};
use crate::syntax::{Diagnostic, Severity, nearest, plural};
use crate::timeline::Budget;
use crate::tui::{self, App, Workspace};
use crate::view::Outcome;
use clap::CommandFactory;
use std::path::PathBuf;
use std::rc::Rc;

pub fn start(context: &mut Context, app: impl FnOnce(tui::Preferences, Budget) -> App) -> Answer {
    let app = app(context.take_preferences()?, context.budget.clone());
    context
        .progress
        .aside(|| tui::run(app))
        .map_err(|error| Failure::saying("terminal", format!("cannot use the terminal: {error}")))?;
    Ok(Exit::Value)
}

fn debug(context: &mut Context, runs: &Runs, from: &Start) -> Answer<Workspace> {
    let mut session = context.session(runs, from)?;
    if !context.is_interactive() {
        let instead = if runs.trace.is_some() {
            "`stepscope replay --verify`, `steps`, `show` or `derive`"
        } else {
            "`stepscope run`, `steps`, `show` or `derive`"
        };
        return Err(format!("the debugger needs a terminal; to print, use {instead}").into());
    }
    session.predicts = from.predict && session.lanes.len() == 1;
    let trace = runs.trace.as_ref().and_then(|(_, path)| path.clone());
    runs.setups
        .iter()
        .filter_map(|setup| setup.document.path.as_ref())
        .chain(&trace)
        .for_each(|path| recent::remember(path));
    Ok(match &runs.trace {
        Some((trace, path)) => Workspace::of_trace(session, trace, path.clone()),
        None => Workspace::new(session),
    })
}

fn show(context: &mut Context, workspace: Workspace) -> Answer {
    start(context, |preferences, budget| App::new(preferences, budget, Some(workspace)))
}

pub fn open(context: &mut Context, files: &[PathBuf], from: &Start) -> Answer {
    let command = Cli::command();
    let word = files.first().filter(|file| !file.exists()).and_then(|file| file.to_str());
    if let Some((word, near)) =
        word.and_then(|word| Some((word, nearest(word, command.get_subcommands().map(|it| it.get_name()))?)))
    {
        return Err(format!("there is no command or file `{word}`; did you mean `stepscope {near}`?").into());
    }
    match (files.len() + context.options.texts.len(), context.options.json) {
        (0, _) if context.is_interactive() => {
            return start(context, |preferences, budget| App::new(preferences, budget, None));
        }
        (0, _) => {
            return Err(
                "the picker needs a terminal; `stepscope samples` lists the samples, and `stepscope run FILE` runs one"
                    .into(),
            );
        }
        (2, _) if word.is_some() => {
            return Err(format!(
                "there is no command or file `{}`; `stepscope --help` lists the commands",
                word.unwrap_or("")
            )
            .into());
        }
        (2.., _) => return Err("the debugger opens one program; `stepscope compare` takes several".into()),
        (_, true) => return super::run::run(context, files),
        _ => {}
    }
    let loaded = context.load(files, 1)?;
    if loaded[0].is_picture() {
        return collect(
            context,
            &loaded[0],
            &Gc { input: Input { file: None }, at: None, collectors: vec![], report: false },
        );
    }
    let workspace = debug(context, &context.runs_of(&loaded)?, from)?;
    show(context, workspace)
}

pub fn compare(context: &mut Context, args: &Compare) -> Answer {
    if args.lanes.cps {
        context.assumed = Some("fun");
    } else if args.lanes.vary.as_deref() == Some("machine") {
        context.assumed = Some("lambda");
    }
    let (runs, is_printed) = (context.runs(&args.files, 4)?, args.report || !context.is_interactive());
    if args.matrix {
        return matrix(context, runs, args, is_printed);
    }
    let runs = runs.spread(&args.lanes, true, &context.budget)?;
    if !is_printed {
        let workspace = debug(context, &runs, &args.start)?;
        return show(context, workspace);
    }
    let mut session = context.session(&runs, &Start::default())?;
    runs.setups.iter().for_each(|setup| context.preface(setup));
    context.complete(&mut session)?;
    if context.options.json {
        context.json(comparison::json(&session))
    } else {
        context.print(&comparison::text(&session, context.page))
    }?;
    std::mem::forget(session);
    Ok(Exit::Value)
}

fn matrix(context: &mut Context, mut runs: Runs, args: &Compare, is_printed: bool) -> Answer {
    if runs.setups.len() > 1 && runs.trace.is_none() {
        return Err("--matrix takes one program".into());
    }
    let setup = runs.setups[0].clone();
    let reads = setup
        .document
        .program
        .tree
        .nodes()
        .any(|node| matches!(setup.document.program.tree[node], crate::syntax::Kind::Read));
    while let Some(word) = (reads && is_printed && runs.trace.is_none() && runs.log.inputs.len() < 100_000)
        .then(|| context.input())
        .flatten()
    {
        runs.log.push_input(&word)?;
    }
    let mut matrix = Matrix::new(&setup, &runs.log, &context.budget)?;
    if !is_printed {
        let workspace = debug(context, &runs, &args.start)?;
        return start(context, |preferences, budget| {
            App::new(preferences, budget, Some(workspace)).with_matrix(matrix)
        });
    }
    context.preface(&setup);
    while matrix.work(if context.options.json { None } else { Some(60) }) {}
    if context.options.json {
        context.json(comparison::matrix_json(&matrix))
    } else {
        context.print(&comparison::matrix_text(&matrix, context.page))
    }?;
    Ok(Exit::Value)
}

pub fn replay(context: &mut Context, args: &Replay) -> Answer {
    let runs = context.trace_of(&context.open(&args.file)?)?;
    let Some((trace, _)) = runs.trace.as_ref().filter(|_| args.verify || context.options.json) else {
        let workspace = debug(context, &runs, &args.start)?;
        return show(context, workspace);
    };
    let (outcome, events) = match trace.verify(&context.budget).map_err(|why| Failure::saying("trace", why))? {
        Verification::Agrees { events } => (None, events),
        Verification::Departs(place) => {
            let diagnostic = Diagnostic::new(Severity::Error, place)
                .help("the trace was edited, or made by a release that computed this run differently");
            (Some(Outcome::Error { kind: "departure", diagnostic }), 0)
        }
        Verification::CutShort(limit) => (Some(limit), 0),
    };
    let is_json = context.options.json;
    if is_json {
        let status = outcome
            .as_ref()
            .map_or(serde_json::json!({ "status": "value", "events": events }), |it| json::outcome(it, None));
        context.json(json::merged(status, serde_json::json!({ "verified": outcome.is_none() })))?;
    } else if outcome.is_none() {
        context.print(&format!(
            "The run agrees with the recording, in its outcome and its {}.\n",
            plural(events, "observable event")
        ))?;
    }
    Ok(context.conclude(outcome.as_ref(), &runs.setups[0], is_json))
}

pub fn gc(context: &mut Context, args: &Gc) -> Answer {
    let loaded = context.load(args.input.file.as_slice(), 1)?;
    collect(context, &loaded[0], args)
}

fn collect(context: &mut Context, loaded: &Loaded, args: &Gc) -> Answer {
    let mut cut_short = None;
    let (picture, name) = if loaded.is_picture() {
        let source = crate::syntax::clean::clean(&loaded.text);
        if args.at.is_some() {
            return Err("--at chooses a step of a program; a memory picture has none".into());
        }
        let reject = |diagnostic| Failure::syntax(diagnostic, source.clone(), &loaded.name);
        (Picture::parse(source.text()).map_err(reject)?, loaded.name.clone())
    } else {
        let runs = context.runs_of(std::slice::from_ref(loaded))?;
        let session = context.at(&runs, args.at)?;
        let machine = session.machine().ok_or("lambda terms are rewritten, and have no heap")?;
        if let Some(limit) =
            session.lane().cursor().status().limit().filter(|_| session.position() == session.lane().cursor().len())
        {
            cut_short = Some(Outcome::of_limit(limit));
            context.conclude(cut_short.as_ref(), &runs.setups[0], false);
        }
        let picture = crate::view::collection::picture_of(machine, &context.budget)?;
        (picture, format!("{} at step {}", loaded.name, session.position()))
    };
    let (picture, is_printed) = (Rc::new(picture), args.report || !context.is_interactive());
    let usual = &Collector::ALL[..if is_printed { 3 } else { 1 }];
    let collectors: Vec<Collector> = if args.collectors.is_empty() {
        usual.to_vec()
    } else {
        Collector::ALL.into_iter().filter(|it| args.collectors.contains(it)).collect()
    };
    if !is_printed {
        return show(context, Workspace::of_collection(&name, picture, collectors, &context.budget));
    }
    if context.options.json {
        let mut report = collection::json(&picture, &context.budget)?;
        if let Some(Outcome::Limit { kind, diagnostic }) = &cut_short {
            report = report.with("limit", json::problem(kind, diagnostic, None));
        }
        context.json(report)
    } else {
        context.print(&collection::text(&picture, &collectors, context.page, &context.budget)?)
    }?;
    Ok(Exit::Value)
}

pub fn fun_runs(context: &mut Context, input: &Input) -> Answer<Runs> {
    context.assumed = Some("fun");
    context.runs(input.file.as_slice(), 1)
}

pub fn types(context: &mut Context, args: &Types) -> Answer {
    let setup = fun_runs(context, &args.input)?.setups.remove(0);
    if args.step && context.is_interactive() {
        return show(context, Workspace::of_typing(setup, &context.budget)?);
    }
    let (mut session, is_json) = (Session::of_typing(&setup, &context.budget)?, context.options.json);
    context.preface(&setup);
    if args.step && !is_json {
        let outcome = super::run::list(context, &mut session, 0, u64::MAX, Some(crate::debugger::Grain::Rule))?;
        return Ok(context.conclude(outcome.as_ref(), &setup, false));
    }
    session.complete();
    let ended = session.lane().ended(None).ok_or("the typing did not end")?;
    match &ended.outcome {
        Outcome::Value { text, .. } if is_json => {
            context.json(serde_json::json!({ "status": "value", "type": text, "steps": ended.steps, "lang": "fun" }))?
        }
        Outcome::Value { text, .. } => context.print(&format!("{text}\n"))?,
        other if is_json => {
            let facts = serde_json::json!({ "steps": ended.steps, "lang": "fun" });
            context.json(json::merged(json::outcome(other, Some(&setup.document.program.source)), facts))?;
        }
        _ => {}
    }
    Ok(context.conclude(Some(&ended.outcome), &setup, is_json))
}
