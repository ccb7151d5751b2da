//! The prove command.

use super::run::list;
use crate::analysis::hoare::Unfit;
use crate::cli::args::{ProofFormat, Prove};
use crate::cli::context::Context;
use crate::cli::failure::{Answer, Exit, Failure};
use crate::debugger::subject::{TripleProof, Unprovable};
use crate::debugger::{Grain, Session, Setup};
use crate::export::{proof, smtlib};
use crate::lang::Language;
use crate::machine::Log;
use crate::storage::Opened;
use crate::view::{Outcome, hoare};
use std::path::PathBuf;

/// The triple and its proof; or, where the triple is ill-formed, the exit code after that has been said.
pub fn open(context: &mut Context, file: &Option<PathBuf>) -> Answer<Result<(Setup, Session<TripleProof>), Exit>> {
    context.candidates = vec![Language::named("imp")?];
    let setup = context.plan(file.as_slice(), 1)?.setups.remove(0);
    context.preface(&setup);
    match TripleProof::session(&setup, &context.budget) {
        Ok(session) => Ok(Ok((setup, session))),
        Err(Unprovable::NoTriple(diagnostic)) => Err(Failure::new("unsupported", *diagnostic, None)),
        Err(Unprovable::Halt(halt)) => Err(halt.into()),
        Err(Unprovable::Unfit(Unfit(kind, diagnostic))) => {
            context.report(&Outcome::Error { kind, diagnostic: *diagnostic }, &setup).map(Err)
        }
    }
}

pub fn prove(context: &mut Context, args: &Prove) -> Answer {
    let mut session = match open(context, &args.input.file)? {
        Ok((_, session)) => session,
        Err(exit) => return Ok(exit),
    };
    if args.format == ProofFormat::Smtlib {
        return context.document("smtlib", &smtlib::write(session.subject.proof()));
    } else if context.options.json {
        context.json(proof::json(session.subject.proof()))?;
    } else if args.step && context.is_interactive() {
        return context.debug(Opened { session: session.into(), trace: None });
    } else if args.step {
        list(context, session.lanes[0].as_mut(), &mut Log::default(), 0, u64::MAX, Some(Grain::Rule))?;
    } else {
        context.print(&proof::text(session.subject.proof(), context.page))?;
    }
    Ok(Exit::of(&hoare::status(session.subject.proof())))
}
