//! The typing of a program.

use super::{AnySession, Hint, Subject, Title};
use crate::analysis::types::Typing;
use crate::analysis::typing::Typer;
use crate::debugger::lane::LaneOf;
use crate::debugger::{Document, Feature, Lane, Session, SessionError, Setup};
use crate::lang::{self, typed};
use crate::machine::Log;
use crate::prover::{Purpose, Run};
use crate::syntax::Scope;
use crate::timeline::Budget;
use std::rc::Rc;

pub struct ProgramTyping {
    setup: Setup,
    free_names: FreeNames,
}

/// What a typing makes of a name that nothing binds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FreeNames {
    AreMistakes,
    AreAssumed,
}

impl Setup {
    /// Itself; but a program of FACE or RFAE is taken for one of TIFAE, which is those with their types inferred.
    fn for_typing(&self) -> Setup {
        let (document, inferred) = (&self.document, Some(&typed::TIFAE));
        if !typed::is_inferred(document.language()) || document.rules.is_some() {
            return self.clone();
        }
        match document.revised(document.text.clone(), inferred) {
            Ok(typed) => Setup { document: Rc::new(Document { original: Some(document.clone()), ..typed }), ..*self },
            Err(_) => self.clone(),
        }
    }

    pub(super) fn typing_lane(&self, free_names: FreeNames, budget: &Budget) -> Result<Box<dyn Lane>, SessionError> {
        let (program, log) = (self.document.program.clone(), Log::default());
        if program.defined.is_some() {
            return Ok(Box::new(LaneOf::new(Run::new(program, Purpose::Type, budget)?, &log, budget)));
        }
        Ok(match program.language.typing.ok_or_else(|| self.document.lacks(Feature::Typing))? {
            lang::Typing::Equations(_) if self.semantics.scope == Scope::Dynamic => {
                return Err(SessionError::DynamicTyping);
            }
            lang::Typing::Equations(system) => {
                let typing = Typing::new(program, system, self.semantics.pass);
                Box::new(LaneOf::new(
                    if free_names == FreeNames::AreAssumed { typing.open() } else { typing },
                    &log,
                    budget,
                ))
            }
            lang::Typing::Rules if free_names == FreeNames::AreAssumed => return Err(SessionError::NoOpenTerms),
            lang::Typing::Rules => Box::new(LaneOf::new(Typer::new(&program, budget).run(&program), &log, budget)),
        })
    }
}

impl ProgramTyping {
    pub fn session(setup: &Setup, budget: &Budget) -> Result<Session<ProgramTyping>, SessionError> {
        ProgramTyping::session_where(FreeNames::AreMistakes, setup, budget)
    }

    pub fn session_where(
        free_names: FreeNames,
        setup: &Setup,
        budget: &Budget,
    ) -> Result<Session<ProgramTyping>, SessionError> {
        let setup = setup.for_typing();
        let lane = setup.typing_lane(free_names, budget)?;
        Ok(Session::new(ProgramTyping { setup, free_names }, vec![lane], budget))
    }

    /// A question or a judgment about types has no run, so it opens as its typing.
    pub fn of_question(setup: &Setup, budget: &Budget) -> Option<Result<AnySession, SessionError>> {
        setup.document.program.is_about_types().then(|| Ok(ProgramTyping::session(setup, budget)?.into()))
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    /// Of the program that another session runs.
    pub fn of_run(session: &AnySession) -> Result<AnySession, SessionError> {
        let runs = session.runs().ok_or(SessionError::NoTyping)?;
        Ok(ProgramTyping::session(runs.setup(), &runs.budget)?.into())
    }
}

impl Session<ProgramTyping> {
    /// Another session on the same typing, at its start.
    pub fn again(&self) -> Result<Session<ProgramTyping>, SessionError> {
        ProgramTyping::session_where(self.subject.free_names, &self.subject.setup, &self.budget)
    }
}

impl Subject for ProgramTyping {
    fn title(&self, _: usize) -> Title {
        let program = &self.setup.document.program;
        let language =
            (program.language.has(lang::Feature::Types) || program.defined.is_some()).then(|| program.title());
        Title {
            name: self.setup.document.name.clone(),
            details: ["typing"].into_iter().chain(language).map(str::to_owned).collect(),
        }
    }

    fn document(&self, _: usize) -> Option<&Rc<Document>> {
        Some(self.setup.original())
    }

    fn hints(&self) -> &'static [Hint] {
        &[("over", "over"), ("last", "end"), ("next-pane", "pane"), ("rule", "rule")]
    }

    fn reloaded(before: &Session<Self>, _: &Rc<Document>, new: &Rc<Document>) -> Result<Session<Self>, SessionError> {
        let setup = Setup { document: new.clone(), ..before.subject.setup };
        let mut session = ProgramTyping::session_where(before.subject.free_names, &setup, &before.budget)?;
        session.go_to(before.position());
        Ok(session)
    }
}
