//! The gc command.

use crate::analysis::collect::{Collector, pasted_table};
use crate::cli::args::Gc;
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Exit, Failure};
use crate::debugger::subject::Collections;
use crate::export::{collection, json};
use crate::storage::{Loaded, Opened};
use crate::view::Outcome;
use std::rc::Rc;

pub fn gc(context: &mut Context, args: &Gc) -> Answer {
    let loaded = context.load(args.input.file.as_slice(), 1)?;
    collect(context, &loaded[0], args)
}

pub fn collect(context: &mut Context, loaded: &Loaded, args: &Gc) -> Answer {
    let mut cut_short = None;
    let (picture, name) = if loaded.is_picture() || pasted_table(&loaded.text).is_some() {
        if args.at.is_some() {
            return Err(Failure::usage("--at chooses a step of a program; a memory picture has none"));
        }
        (loaded.picture().map_err(|rejection| Failure::rejected(*rejection, &loaded.name))?, loaded.name.clone())
    } else {
        let plan = context.plan_of(std::slice::from_ref(loaded))?;
        let session = context.at(&plan, args.at)?;
        let machine = session.machine().ok_or_else(|| super::inspect::no_heap(session.lane()))?;
        if let Some(limit) = session.lane().cursor().status().limit()
            && session.position() == session.lane().cursor().len()
        {
            cut_short = Some(Outcome::of_limit(limit));
            context.conclude(cut_short.as_ref(), &plan.setups[0], false);
        }
        let picture = crate::view::collection::picture_of(machine, &context.budget)?;
        (picture, format!("{} at step {}", loaded.name, session.position()))
    };
    let (picture, is_printed) = (Rc::new(picture), args.report || !context.is_interactive());
    let collectors: Vec<Collector> = if !args.collectors.is_empty() {
        Collector::ALL.into_iter().filter(|it| args.collectors.contains(it)).collect()
    } else if is_printed {
        Collector::ALL.to_vec()
    } else {
        vec![Collector::usual_for(&picture)]
    };
    if !is_printed {
        let session = Collections { name, picture, collectors }.session(&context.budget).into();
        return context.debug(Opened { session, trace: None });
    }
    if context.options.json {
        let mut report = collection::json(&picture, &context.budget)?;
        if let Some(Outcome::Limit { kind, diagnostic, .. }) = &cut_short {
            report = report.with("limit", json::problem(kind, diagnostic, None));
        }
        context.json(report)
    } else {
        context.print(&collection::text(&picture, &collectors, context.page, &context.budget)?)
    }?;
    Ok(Exit::Value)
}
