//! The compare command.

use crate::cli::args::{Compare, Start};
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Exit, Failure};
use crate::cli::plan::Plan;
use crate::debugger::compare::Matrix;
use crate::debugger::{Feature, MAX_LANES, Runs, Session};
use crate::export::comparison;
use crate::lang::Language;
use crate::syntax::Kind;

/// Of standard input, no more numbers than this are read for a matrix.
const MOST_INPUTS: usize = 100_000;

pub fn compare(context: &mut Context, args: &Compare) -> Answer {
    if args.lanes.cps {
        context.candidates = Feature::Cps.languages().collect();
    } else if args.lanes.vary.as_deref() == Some("machine") {
        context.candidates = vec![Language::named("lambda")?];
    }
    context.expect_lanes(&args.lanes)?;
    let (plan, is_printed) = (context.plan(&args.files, MAX_LANES)?, args.report || !context.is_interactive());
    if args.matrix {
        return matrix(context, plan, args, is_printed);
    }
    let plan = context.spread(plan, &args.lanes, true)?;
    if !is_printed {
        return context.debug(context.opened(&plan, &args.start)?);
    }
    let session = report(context, &plan)?;
    if context.options.json {
        context.json(comparison::json(&session))
    } else {
        context.print(&comparison::text(&session, context.page))
    }?;
    std::mem::forget(session);
    Ok(Exit::Value)
}

/// The lanes, run to their ends and compared.
pub fn report(context: &mut Context, plan: &Plan) -> Answer<Session<Runs>> {
    let mut session = context.session(plan, &Start::default())?;
    plan.setups.iter().for_each(|setup| context.preface(setup));
    context.complete(&mut session)?;
    Ok(session)
}

fn matrix(context: &mut Context, mut plan: Plan, args: &Compare, is_printed: bool) -> Answer {
    if plan.setups.len() > 1 && plan.trace.is_none() {
        return Err(Failure::usage("--matrix takes one program"));
    }
    let setup = plan.setups[0].clone();
    let tree = &setup.document.program.tree;
    // Every mode reads the same numbers, so they are all read first.
    if is_printed && plan.trace.is_none() && tree.nodes().any(|node| matches!(tree[node], Kind::Read)) {
        while plan.log.inputs.len() < MOST_INPUTS
            && let Some(word) = context.input()
        {
            plan.log.push_input(&word)?;
        }
    }
    let mut matrix = Matrix::new(&setup, &plan.log, &context.budget)?;
    if !is_printed {
        let app = context.debugger(Some(context.opened(&plan, &args.start)?))?;
        return context.hand_over(app.with_matrix(matrix));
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
