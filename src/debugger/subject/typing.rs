//! The typing of a program.

use super::{AnySession, Hint, Subject, Title};
use crate::analysis::types::Typing;
use crate::debugger::lane::LaneOf;
use crate::debugger::{Document, Feature, Session, SessionError, Setup};
use crate::machine::Log;
use crate::timeline::Budget;
use std::rc::Rc;

pub struct ProgramTyping(Setup);

impl ProgramTyping {
    pub fn session(setup: &Setup, budget: &Budget) -> Result<Session<ProgramTyping>, SessionError> {
        let Setup { document, semantics } = setup;
        let Some(crate::lang::Typing::Equations(system)) = document.language().typing else {
            return Err(document.lacks(Feature::Typing));
        };
        let lane = LaneOf::new(Typing::new(document.program.clone(), system, semantics.pass), &Log::default(), budget);
        Ok(Session::new(ProgramTyping(setup.clone()), vec![Box::new(lane)], budget))
    }

    /// Of the program that another session runs.
    pub fn of_run(session: &AnySession) -> Result<AnySession, SessionError> {
        let runs = session.runs().ok_or(SessionError::NoTyping)?;
        Ok(ProgramTyping::session(runs.setup(), &runs.budget)?.into())
    }
}

impl Subject for ProgramTyping {
    fn title(&self, _: usize) -> Title {
        Title { name: self.0.document.name.clone(), details: vec!["typing".to_owned()] }
    }

    fn document(&self, _: usize) -> Option<&Rc<Document>> {
        Some(&self.0.document)
    }

    fn hints(&self) -> &'static [Hint] {
        &[("over", "over"), ("last", "end"), ("next-pane", "pane"), ("rule", "rule")]
    }

    fn reloaded(before: &Session<Self>, _: &Rc<Document>, new: &Rc<Document>) -> Result<Session<Self>, SessionError> {
        let mut session = ProgramTyping::session(&Setup { document: new.clone(), ..before.subject.0 }, &before.budget)?;
        session.go_to(before.position());
        Ok(session)
    }
}
