//! A trace whose text this release cannot read. Its source and its notes can still be looked at.

use super::{Hint, Subject, Title};
use crate::debugger::lane::LaneOf;
use crate::debugger::{Document, Session, SessionError};
use crate::machine::Log;
use crate::timeline::Budget;
use crate::view::unread::Unread;
use std::rc::Rc;

#[derive(Clone)]
pub struct UnreadTrace {
    pub name: String,
    pub contents: Unread,
}

impl UnreadTrace {
    pub fn session(self, budget: &Budget) -> Session<UnreadTrace> {
        let lane = LaneOf::new(self.contents.clone(), &Log::default(), budget);
        Session::new(self, vec![Box::new(lane)], budget)
    }
}

impl Subject for UnreadTrace {
    fn title(&self, _: usize) -> Title {
        Title { name: self.name.clone(), details: vec!["source and notes only".to_owned()] }
    }

    fn document(&self, _: usize) -> Option<&Rc<Document>> {
        None
    }

    fn hints(&self) -> &'static [Hint] {
        &[]
    }

    fn reloaded(session: &Session<Self>, _: &Rc<Document>, _: &Rc<Document>) -> Result<Session<Self>, SessionError> {
        Ok(session.subject.clone().session(&session.budget))
    }

    fn without_derivation(&self) -> Option<&'static str> {
        Some("this trace cannot be run, so it has no derivation")
    }
}
