//! The commands for rules files: rules and desugar.

use crate::cli::args::{self, Input, RulesFormat};
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Failure};
use crate::debugger::Setup;
use crate::export;
use crate::lang::extend::{listing_of_base, listing_of_sheet};
use crate::lang::{Engine, Language, MAX_SOURCE_BYTES, desugared};
use crate::rules::{Listing, family};
use crate::syntax::{Diagnostic, Semantics, Severity, listed};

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
    let semantics: Semantics = context.semantics_in(base);
    base.admit(semantics)?;
    if !family::BASES.contains(&base.name) {
        return Ok(listing_of_sheet(base, semantics));
    }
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
