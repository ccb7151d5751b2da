//! The commands for rules files: rules, desugar and counterexample.

use super::compare::report;
use crate::analysis::counterexample::Wish;
use crate::cli::args::{self, Input, RulesFormat, Start};
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Exit, Failure};
use crate::debugger::subject::Unsoundness;
use crate::debugger::{Counterexample, Setup};
use crate::export::{self, Json, comparison, derivation, diagnostic};
use crate::lang::extend::listing_of_base;
use crate::lang::{Engine, Language, MAX_SOURCE_BYTES, desugared};
use crate::rules::{Listing, family};
use crate::storage::{Loaded, Opened};
use crate::syntax::{Diagnostic, Semantics, Severity, listed, plural};
use serde_json::json;

pub fn rules(context: &mut Context, args: &args::Rules) -> Answer {
    let named = args.name.as_ref().or(context.options.rules.as_ref());
    let built_in = named.filter(|name| !name.is_file()).and_then(|name| Language::named(name.to_str()?).ok());
    let listing = match (built_in, named.cloned(), context.options.lang) {
        (None, None, Some(language)) if language.engine == Engine::Prover => {
            context.rules_at(language.name.as_ref())?.listing()
        }
        (Some(base), ..) | (None, None, Some(base)) => of_base(context, base)?,
        (None, Some(path), _) => context.rules_at(&path)?.listing(),
        (None, None, None) => {
            return Err(Failure::usage(format!("name a rules file, or one of {}", listed(family::BASES, "and"))));
        }
    };
    let text = match args.format {
        RulesFormat::Latex => {
            let latex = export::rules::latex(&listing, args.standalone);
            context.warn_of_latex(&latex);
            latex
        }
        RulesFormat::Text if args.standalone => {
            return Err(Failure::usage("--standalone makes a LaTeX document; add --format latex"));
        }
        RulesFormat::Text if context.page.ascii => listing.ascii(context.page.width),
        RulesFormat::Text => listing.text(context.page.width),
    };
    context.document("rules", &text)
}

fn of_base(context: &Context, base: &'static Language) -> Answer<Listing> {
    if !family::BASES.contains(&base.name) {
        let bases = listed(family::BASES, "or");
        return Err(Failure::usage(format!("a rules file cannot extend {}; choose {bases}", base.title)));
    }
    let semantics: Semantics = context.semantics_in(base);
    base.admit(semantics)?;
    listing_of_base(base, semantics).ok_or_else(|| {
        let (title, pass) = (base.title, semantics.describe("pass"));
        Failure::usage(format!(
            "under {pass} the rules of {title} need `⇓`, which no file with a memory can have; try mfae"
        ))
    })
}

pub fn desugar(context: &mut Context, input: &Input) -> Answer {
    let plan = context.plan(input.file.as_slice(), 1)?;
    let Setup { document, .. } = &plan.setups[0];
    context.preface(&plan.setups[0]);
    if !document.language().is_of_fae_family() || document.language().has(crate::lang::Feature::Definitions) {
        let title = document.language().title;
        return Err(Failure::usage(format!(
            "only the FAE family has sugar to expand, and this program is read as {title}"
        )));
    }
    let too_large = Diagnostic::new(Severity::Limit, "the expanded program is larger than the limit of 16 MiB")
        .help("sugar that uses an expression twice doubles it at each level; the program can still be run");
    let text = desugared(&document.program, MAX_SOURCE_BYTES).ok_or_else(|| Failure::new("size", too_large, None))?;
    let text = if context.options.json { text } else { text + "\n" };
    context.document("program", &text)
}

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
    let Counterexample { setups, tried } = Counterexample::of_soundness(language, args.tries, &context.budget)?;
    let Some(setup) = setups.and_then(|mut it| it.pop()) else {
        return none_found(context, " that has a type and gets stuck", tried);
    };
    let session = Unsoundness(setup.clone()).session(&context.budget)?;
    let (program, [typing, run]) = (&setup.document.text, [0, 1].map(|lane| session.lanes[lane].ended(None)));
    let (typing, run) =
        typing.zip(run).ok_or_else(|| Failure::usage("the counterexample did not end within the limits"))?;
    let of = typing.outcome.brief();
    if context.options.json {
        let found = Json::from(json!({ "status": "value", "program": program, "tried": tried, "type": of }));
        context.json(found.with("run", export::json::result(&run, &setup)))?;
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
    let report =
        format!("{}It has the type {of}:\n\n{tree}\nand its run gets stuck:\n\n{stuck}\n", heading(program, tried));
    context.print(&page.text(&report))?;
    if args.report || !context.is_interactive() {
        return Ok(Exit::Value);
    }
    std::io::Write::flush(&mut context.out)?;
    context.debug(Opened { session: Unsoundness(setup).opened(&context.budget)?, trace: None })
}

pub fn counterexample(context: &mut Context, args: &args::Counterexample) -> Answer {
    if args.lanes.cps || !context.options.texts.is_empty() || !context.options.given.is_empty() {
        return Err(Failure::usage(
            "counterexample writes the program itself; give it lanes, as in --lang face --vary scope",
        ));
    }
    context.expect_lanes(&args.lanes)?;
    if context.options.lang.is_none() && context.candidates.is_empty() && context.rules()?.is_none() {
        return Err(Failure::usage("name the language, as in --lang face --vary scope; or give --rules FILE"));
    }
    let placeholder = context.plan_of(&[Loaded::typed("counterexample", "0".to_owned())])?;
    if args.unsound {
        return unsound(context, args, &placeholder.setups[0]);
    }
    let mut plan = context.spread(placeholder, &args.lanes, true)?;
    let wish = Wish { tries: args.tries, values: args.values };
    let Counterexample { setups, tried } = Counterexample::find(&plan.setups, wish, &context.budget)?;
    let Some(setups) = setups else {
        plan.setups.iter().for_each(|setup| context.preface(setup));
        return none_found(context, if args.values { " with two different numbers" } else { "" }, tried);
    };
    let program = setups[0].document.text.clone();
    plan.setups = setups;
    let session = report(context, &plan)?;
    if context.options.json {
        context.json(Json::from(json!({ "program": program, "tried": tried })).and(comparison::json(&session)))?;
        return Ok(Exit::Value);
    }
    context.print(&(context.page.text(&heading(&program, tried)) + &comparison::text(&session, context.page)))?;
    if args.report || !context.is_interactive() {
        return Ok(Exit::Value);
    }
    std::io::Write::flush(&mut context.out)?;
    context.debug(context.opened(&plan, &Start::default())?)
}
