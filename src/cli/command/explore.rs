//! The explore command.

use crate::analysis::explore::Search;
use crate::cli::args::{Explore, Start};
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Failure};
use crate::export::exploration::{self, Report};
use crate::export::json;
use crate::export::outcomes::Outcomes;
use crate::storage::Opened;
use serde_json::json;
use std::io::Write;

const STATES: u64 = 5_000_000;
/// Those of a definition take longer.
const CONFIGURATIONS: u64 = 500_000;
/// Graphviz takes minutes over much more than this.
const DRAWN_STATES: u64 = 2000;

pub fn explore(context: &mut Context, args: &Explore) -> Answer {
    let plan = context.plan(args.input.file.as_slice(), 1)?;
    let (session, setup) = (context.session(&plan, &Start::default())?, &plan.setups[0]);
    context.options.json |= args.format.as_deref() == Some("json");
    let is_graph = args.format.as_deref() == Some("dot") && !context.options.json;
    let usual = if setup.document.program.defined.is_some() { CONFIGURATIONS } else { STATES };
    let most = args.max_states.unwrap_or(if is_graph { DRAWN_STATES } else { usual }).min(u32::MAX.into());
    if let Some(moment) = session.lane().prover_moment() {
        let mut outcomes = Outcomes::of(&moment.state, most as usize);
        let found = args.find.as_deref().map(|sought| outcomes.keep(sought));
        match () {
            _ if context.options.json => {
                context.json(json::merged(outcomes.json(), found.map_or(json!({}), |it| json!({ "found": it }))))?
            }
            _ if is_graph => context.print(&outcomes.dot(&moment.state))?,
            _ => context.print(&outcomes.text(context.page))?,
        }
        let is_json = context.options.json;
        return Ok(context.conclude(outcomes.limit.as_ref(), setup, is_json));
    }
    let initial = session
        .lane()
        .scene()
        .ok_or_else(|| Failure::usage("lambda has no threads; `stepscope run` gives its one outcome"))?
        .timeline
        .initial()
        .clone();
    context.preface(setup);
    let mut search = Search::new(initial.clone(), &context.budget, most as usize, is_graph);
    let found = run(&mut search, args.find.as_deref());
    let report = Report { search: &search, initial: &initial, sought: args.find.as_deref(), found };
    let limit = report.limit();
    match () {
        _ if context.options.json => context.json(report.json())?,
        _ if is_graph => context.print(&report.dot())?,
        _ => context.print(&report.text(context.page))?,
    }
    let is_json = context.options.json;
    let exit = context.conclude(limit.as_ref(), setup, is_json);
    // The list stays on the terminal under the debugger, for its schedules to be copied.
    if context.is_interactive()
        && !args.report
        && args.format.is_none()
        && !search.endings.is_empty()
        && (found.is_some() || args.find.is_none())
    {
        context.out.flush()?;
        let app = context.debugger(Some(Opened { session: session.into(), trace: None }))?;
        context.hand_over(app.with_outcomes(&report))?;
    }
    std::mem::forget(search);
    Ok(exit)
}

/// Searches to the end, or to the first ending that is sought, whose index it returns.
fn run(search: &mut Search, sought: Option<&str>) -> Option<usize> {
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let (sought, mut checked) = (sought.map(squeezed), 0);
    loop {
        let has_more = search.advance();
        let is_sought = |&index: &usize| {
            sought
                .as_ref()
                .is_some_and(|sought| *sought == squeezed(&exploration::outcome(&search.endings[index].machine)))
        };
        let found = (std::mem::replace(&mut checked, search.endings.len())..checked).find(is_sought);
        if found.is_some() {
            return found;
        }
        if !has_more {
            search.conclude();
            return None;
        }
    }
}
