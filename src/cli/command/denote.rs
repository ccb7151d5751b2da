//! The denote command.

use crate::analysis::denotation::{Equivalence, Range, Undenotable};
use crate::cli::args::Denote;
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Exit, Failure};
use crate::debugger::Setup;
use crate::debugger::subject::{LoopDenotation, Sampling};
use crate::export::denotation;
use crate::lang::Language;
use crate::storage::Opened;
use crate::syntax::Severity;
use crate::view::Shown;

pub fn denote(context: &mut Context, args: &Denote) -> Answer {
    let imp = Language::named("imp")?;
    context.candidates = vec![imp];
    let setups = context.plan(&args.files, 2)?.setups;
    for setup in &setups {
        if setup.document.language() != imp {
            return Err(Failure::usage(format!(
                "denote takes imp, and {} is {}",
                setup.document.name,
                setup.document.language().title
            )));
        }
        context.preface(setup);
    }
    for Range { name, .. } in &args.ranges {
        if setups.iter().all(|setup| setup.document.program.tree.symbol(name).is_none()) {
            context.note(Severity::Note, format!("`{name}` is not in the program, so its values make no difference"));
        }
    }
    if let [left, right] = &setups[..] {
        return compare(context, [left, right], args);
    }
    let sampling = Sampling { ranges: args.ranges.clone(), upto: args.upto, line: args.line };
    let session = match LoopDenotation::session(&setups[0], sampling, &context.budget) {
        Ok(session) => session,
        Err(why) => return refuse(context, why, &[&setups[0]]),
    };
    if args.step && context.is_interactive() {
        return context.debug(Opened { session: session.into(), trace: None });
    } else if context.options.json {
        context.json(denotation::json(&session.subject.table))?;
    } else {
        context.print(&denotation::text(&session.subject.table, context.page))?;
    }
    Ok(Exit::Value)
}

fn compare(context: &mut Context, setups: [&Setup; 2], args: &Denote) -> Answer {
    if args.step || args.line.is_some() {
        return Err(Failure::usage(
            "--step and --loop are for the loop of one program; two programs are compared whole",
        ));
    }
    let found = match Equivalence::of(setups.map(|it| &*it.document.program), &args.ranges, &context.budget) {
        Ok(found) => found,
        Err(why) => return refuse(context, why, &setups),
    };
    let (program, names) = (&setups[0].document.program, setups.map(|it| it.document.name.as_str()));
    if context.options.json {
        context.json(denotation::equivalence_json(&found, program))?;
    } else {
        context.print(&denotation::equivalence_text(&found, program, names, context.page))?;
    }
    Ok(Exit::Value)
}

fn refuse(context: &mut Context, why: Undenotable, setups: &[&Setup]) -> Answer {
    match why {
        Undenotable::Refused(index, diagnostic) => {
            let document = &setups[index].document;
            Err(Failure::new(
                "unsupported",
                *diagnostic,
                Some((document.program.source.clone(), document.name.clone())),
            ))
        }
        Undenotable::Stuck(index, machine) => match machine.outcome(Some(200)) {
            Some(outcome) => context.report(&outcome, setups[index]),
            None => Err(Failure::usage("a --given binding has no value")),
        },
        Undenotable::Halt(halt) => Err(halt.into()),
    }
}
