//! The derive command, which prints a derivation, whole or as an exercise.

use super::inspect::outcome_here;
use crate::cli::args::{Derive, Input, Steps};
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Failure, check_step};
use crate::debugger::subject::ProgramTyping;
use crate::debugger::{AnySession, Feature, Setup};
use crate::export::derivation;
use crate::syntax::{Diagnostic, Severity, plural};
use crate::timeline::Halt;
use crate::view::derivation::{Derivation, Extent, MAX_JUDGMENTS, TooManyBlanks};
use crate::view::{Wording, hoare};

pub fn derive(context: &mut Context, args: &Derive) -> Answer {
    print(context, args, false)
}

/// What `steps` does where it needs the whole sequence at once.
pub fn whole_sequence(context: &mut Context, args: &Steps) -> Answer {
    let Steps { blanks, standalone, predict, .. } = *args;
    let (input, is_latex) = (Input { file: args.input.file.clone() }, args.format == "latex");
    let format = if is_latex { derivation::Format::Latex } else { derivation::Format::Outline };
    print(
        context,
        &Derive { input, format, depth: None, at: None, standalone, types: false, hoare: false, blanks, predict },
        true,
    )
}

fn with_blanks(whole: Derivation, count: usize, seed: Option<u64>) -> Answer<Derivation> {
    let part = if whole.is_flat() { "configuration" } else { "premise" };
    whole.with_blanks(count, seed.unwrap_or(0)).map_err(|TooManyBlanks { most }| {
        Failure::usage(format!(
            "--blanks {count} is too many; at most {} can be left out here",
            plural(most as u64, part)
        ))
    })
}

fn print(context: &mut Context, args: &Derive, is_for_steps: bool) -> Answer {
    let format = if context.options.json { derivation::Format::Json } else { args.format };
    if args.standalone && format != derivation::Format::Latex {
        return Err(Failure::usage("--standalone makes a LaTeX document; add --format latex"));
    }
    let refused = |halt: Halt| match halt {
        Halt::TooLarge(why) => {
            let refusal = Diagnostic::new(Severity::Limit, why);
            Failure::new("size", refusal.help("--depth N bounds it, and --at N takes the judgment at one step"), None)
        }
        Halt::Limit(_) | Halt::Cancelled => halt.into(),
    };
    let mut verdict = None;
    let (setup, mut session): (Setup, AnySession) = if args.hoare {
        match super::prove::open(context, &args.input.file)? {
            Ok((setup, session)) => {
                verdict = Some(hoare::status(session.subject.proof()));
                (setup, session.into())
            }
            Err(exit) => return Ok(exit),
        }
    } else if args.types {
        let setup = context.plan_with(Feature::Typing, &args.input.file)?.setups.remove(0);
        (setup.clone(), ProgramTyping::session(&setup, &context.budget)?.into())
    } else {
        let plan = context.plan(args.input.file.as_slice(), 1)?;
        let session = context.at(&plan, Some(args.at.unwrap_or(0)))?;
        (plan.setups[session.focus].clone(), session.into())
    };
    if is_for_steps && session.lane().configuration(Wording::USUAL).is_none() {
        return Err(Failure::usage(
            "this run is a derivation, and no sequence of configurations; `stepscope derive` has that option",
        ));
    } else if args.predict {
        return super::debug::practise(context, session);
    }
    let session = &mut *session;
    session.go_to(args.at.unwrap_or(0));
    context.settle(session)?;
    if args.types || args.hoare {
        check_step(args.at.unwrap_or(0), session.position())?;
    }
    let root = args.at.and(session.lane().judgment());
    // Each judgment takes a few steps at most, so an endless run is found too large long before its limit.
    session.go_to(if args.depth.is_none() { session.position() + 20 * MAX_JUDGMENTS as u64 } else { u64::MAX });
    context.settle(session)?;
    let extent = Extent { root, only_step: args.at, ..format.extent(args.depth, context.page) };
    // An exercise is to be filled in and checked, so nothing in it is cut for room.
    let extent = if args.blanks.is_some() { Extent { width: 100_000, ..extent } } else { extent };
    let mut tree = session.lane().derivation(extent).map_err(refused)?;
    if let Some(count) = args.blanks {
        let is_listed = is_for_steps || (tree.start.is_some() && format == derivation::Format::Outline);
        tree = with_blanks(if is_listed { tree.flattened() } else { tree }, count, context.options.seed)?;
    } else if is_for_steps {
        tree = tree.flattened();
    }
    let written = derivation::write(&tree, format, args.standalone, context.page, &context.budget)?;
    context.print(&written)?;
    if format == derivation::Format::Latex {
        context.warn_of_latex(&written);
    }
    let outcome = if root.is_none() { verdict.or_else(|| outcome_here(session.lane(), None)) } else { None };
    if outcome.is_some()
        && let Some(refutation) = session.lane().ended(Some(40)).and_then(|it| it.claim?.warning_beside(&it.outcome))
    {
        context.warn(&refutation, Some(&setup.document.program.source), &setup.document.name);
    }
    Ok(context.conclude(outcome.as_ref(), &setup, false))
}
