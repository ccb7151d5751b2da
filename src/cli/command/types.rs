//! The types command.

use super::run::list;
use crate::cli::args::Types;
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Failure};
use crate::debugger::subject::ProgramTyping;
use crate::debugger::{Feature, Grain};
use crate::export::json;
use crate::machine::Log;
use crate::storage::Opened;
use crate::view::Outcome;

pub fn types(context: &mut Context, args: &Types) -> Answer {
    let setup = context.plan_with(Feature::Typing, &args.input.file)?.setups.remove(0);
    let (mut session, is_json) = (ProgramTyping::session(&setup, &context.budget)?, context.options.json);
    if args.step && context.is_interactive() {
        return context.debug(Opened { session: session.into(), trace: None });
    }
    let language = setup.document.language().name;
    context.preface(&setup);
    if args.step && !is_json {
        let outcome = list(context, session.lanes[0].as_mut(), &mut Log::default(), 0, u64::MAX, Some(Grain::Rule))?;
        return Ok(context.conclude(outcome.as_ref(), &setup, false));
    }
    session.complete();
    let ended = session.lane().ended(None).ok_or_else(|| Failure::usage("the typing did not end"))?;
    match &ended.outcome {
        Outcome::Value { text, .. } if is_json => context
            .json(serde_json::json!({ "status": "value", "type": text, "steps": ended.steps, "lang": language }))?,
        Outcome::Value { text, .. } => context.print(&format!("{text}\n"))?,
        other if is_json => {
            let facts = serde_json::json!({ "steps": ended.steps, "lang": language });
            context.json(json::merged(json::outcome(other, Some(&setup.document.program.source)), facts))?;
        }
        _ => {}
    }
    Ok(context.conclude(Some(&ended.outcome), &setup, is_json))
}
