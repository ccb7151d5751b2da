//! The types command.

use super::run::list;
use crate::cli::args::Types;
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Failure};
use crate::debugger::subject::{FreeNames, ProgramTyping};
use crate::debugger::{Ended, Feature, Grain};
use crate::export::lesson::Request;
use crate::export::{derivation, json};
use crate::lang::{self, Language};
use crate::machine::Log;
use crate::storage::Opened;
use crate::view::{Outcome, Verdict};

pub fn types(context: &mut Context, args: &Types) -> Answer {
    let (plan, free_names) = if args.open {
        context.candidates = vec![Language::named("fun")?];
        (context.plan(args.input.file.as_slice(), 1), FreeNames::AreAssumed)
    } else {
        (context.plan_with(Feature::Typing, &args.input.file), FreeNames::AreMistakes)
    };
    let mut session = ProgramTyping::session_where(free_names, &plan?.setups[0], &context.budget)?;
    let is_json = context.options.json;
    if let Some(path) = &args.html {
        return super::page::write(context, session.into(), &Request::default(), path);
    }
    if args.predict {
        return super::debug::practise(context, session.into());
    }
    if args.step && context.is_interactive() {
        return context.debug(Opened { session: session.into(), trace: None });
    }
    let setup = session.subject.setup().clone();
    let (program, language) = (&setup.document.program, setup.document.language().name);
    context.preface_with(&setup, &program.warnings);
    if args.step && !is_json {
        let outcome = list(context, session.lanes[0].as_mut(), &mut Log::default(), 0, u64::MAX, Some(Grain::Rule))?;
        return Ok(context.conclude(outcome.as_ref(), &setup, false));
    }
    session.complete();
    let ended = session.lane().ended(None).ok_or_else(|| Failure::usage("the typing did not end"))?;
    if program.tree.question.is_some() && !is_json {
        let format = derivation::Format::Tree;
        let tree = session.lane().derivation(format.extent(None, context.page))?;
        if !tree.roots.is_empty() {
            context.print(&(derivation::write(&tree, format, false, context.page, &context.budget)? + "\n"))?;
        }
    }
    let claim = ended.claim.as_ref().map_or(serde_json::json!({}), json::claim);
    let mut facts = json::merged(serde_json::json!({ "steps": ended.steps, "lang": language }), claim);
    let mut assumed = String::new();
    if let Some(assumes) = &ended.afterword.assumes {
        facts["assumes"] = assumes.iter().cloned().collect();
        assumed = assumes.iter().map(|(name, of)| format!("assuming {name} : {of}\n")).collect();
    }
    if is_json {
        let mut ending = json::ending(&ended, &program.source);
        // A type is given under the name of its kind, and not as a value.
        if let (Outcome::Value { kind, text }, Some(fields)) = (&ended.outcome, ending.as_object_mut()) {
            fields.retain(|name, _| name != "kind" && name != "value");
            fields.insert(if program.defined.is_some() { "type" } else { kind }.to_owned(), text.as_str().into());
        }
        context.json(json::merged(ending, facts))?;
    } else if let Outcome::Value { text, .. } = &ended.outcome {
        // A type that is shown to a person is in the notation in which it was asked for.
        let is_of_fae_family = program.language.has(lang::Feature::Types);
        let shown = if is_of_fae_family { session.lane().ended(Some(4 * text.len() + 40)) } else { None };
        let text = if let Some(Ended { outcome: Outcome::Value { text, .. }, .. }) = &shown { text } else { text };
        context.print(&context.page.text(&format!("{text}\n{assumed}")))?;
    }
    let exit = context.conclude(Some(&ended.status()), &setup, is_json);
    if !is_json {
        for remark in ended.warnings.iter().chain(ended.claim.iter().filter_map(Verdict::confirmation)) {
            context.warn(remark, Some(&program.source), &setup.document.name);
        }
    }
    Ok(exit)
}
