//! The command that looks for a program on which lanes differ, or that shows a type system unsound.

use super::compare::report;
use crate::analysis::counterexample::Wish;
use crate::cli::args::{self, Start};
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Exit, Failure};
use crate::debugger::subject::Unsoundness;
use crate::debugger::{Counterexample, RulesFile, Setup};
use crate::export::{self, Json, comparison, derivation, diagnostic};
use crate::storage::{Loaded, Opened};
use crate::syntax::plural;
use serde_json::json;

fn none_found(context: &mut Context, what: &str, tried: u64) -> Answer {
    if context.options.json {
        context.json(json!({ "status": "value", "program": null, "tried": tried }))?;
    } else {
        let none = Counterexample::none_among(tried);
        context.print(&format!("No counterexample{what}: {none}. That is no proof; --tries N looks further.\n"))?;
    }
    Ok(Exit::Value)
}

fn heading(program: &str, tried: u64) -> String {
    format!("A counterexample, after {}:\n\n    {program}\n\n", plural(tried, "program"))
}

fn unsound(context: &mut Context, args: &args::Counterexample, language: &Setup) -> Answer {
    context.preface(language);
    let Counterexample { setups, tried, remark } = Counterexample::of_soundness(language, args.tries, &context.budget)?;
    let Some(setup) = setups.and_then(|mut it| it.pop()) else {
        return none_found(context, " that has a type and gets stuck", tried);
    };
    let session = Unsoundness(setup.clone()).session(&context.budget)?;
    let (program, [typing, run]) = (&setup.document.text, [0, 1].map(|lane| session.lanes[lane].ended(None)));
    let (typing, run) =
        typing.zip(run).ok_or_else(|| Failure::usage("the counterexample did not end within the limits"))?;
    let of = typing.outcome.brief();
    if context.options.json {
        let fault = if remark.is_some() { "type-changes" } else { "stuck" };
        let found = json!({ "status": "value", "program": program, "tried": tried, "type": of, "fault": fault, "remark": remark });
        context.json(Json::from(found).with("run", export::json::result(&run, &setup)))?;
        return Ok(Exit::Value);
    }
    let (format, page) = (derivation::Format::Tree, context.page);
    let tree = derivation::write(
        &session.lanes[0].derivation(format.extent(None, page))?,
        format,
        false,
        page,
        &context.budget,
    )?;
    let source = Some(&setup.document.program.source);
    let stuck = run
        .outcome
        .diagnostic()
        .map_or(String::new(), |it| diagnostic::render(it, source, &setup.document.name, false));
    let fault = remark.clone().unwrap_or(format!("and its run gets stuck:\n\n{stuck}"));
    let report = format!("{}It has the type {of}:\n\n{tree}\n{fault}\n", heading(program, tried));
    context.print(&page.text(&report))?;
    if args.report || !context.is_interactive() {
        return Ok(Exit::Value);
    }
    std::io::Write::flush(&mut context.out)?;
    context.debug(Opened { session: Unsoundness(setup).opened(remark, &context.budget)?, trace: None })
}

pub fn counterexample(context: &mut Context, args: &args::Counterexample) -> Answer {
    if args.lanes.cps || !context.options.texts.is_empty() || !context.options.given.is_empty() {
        return Err(Failure::usage(
            "counterexample writes the program itself; give it lanes, as in --lang face --vary scope",
        ));
    }
    context.expect_lanes(&args.lanes)?;
    if context.options.lang.is_none() && context.lane_rules.is_none() && context.rules()?.is_none() {
        return Err(Failure::usage("name the language, as in --lang face --vary scope; or give --rules FILE"));
    }
    let library = context.options.lang.map(RulesFile::of_library).transpose();
    let library = library.map_err(|rejection| Failure::rejected(*rejection, ""))?.flatten();
    let rules = context.rules()?.or(library).or(context.lane_rules.clone());
    let placeholder =
        context.plan_of(&[Loaded::typed("counterexample", Counterexample::placeholder(rules.as_ref())?)])?;
    if args.unsound {
        return unsound(context, args, &placeholder.setups[0]);
    }
    let mut plan = context.spread(placeholder, &args.lanes, true)?;
    let wish = Wish { tries: args.tries, values: args.values };
    let Counterexample { setups, tried, remark } = Counterexample::find(&plan.setups, wish, &context.budget)?;
    let Some(setups) = setups else {
        plan.setups.iter().for_each(|setup| context.preface(setup));
        return none_found(context, if args.values { " with two different numbers" } else { "" }, tried);
    };
    let program = setups[0].document.text.clone();
    plan.setups = setups;
    let session = report(context, &plan)?;
    if context.options.json {
        context.json(
            Json::from(json!({ "program": program, "tried": tried, "remark": remark })).and(comparison::json(&session)),
        )?;
        return Ok(Exit::Value);
    }
    let heading = heading(&program, tried) + &remark.map_or(String::new(), |remark| remark + "\n\n");
    context.print(&(context.page.text(&heading) + &comparison::text(&session, context.page)))?;
    if args.report || !context.is_interactive() {
        return Ok(Exit::Value);
    }
    std::io::Write::flush(&mut context.out)?;
    context.debug(context.opened(&plan, &Start::default())?)
}
