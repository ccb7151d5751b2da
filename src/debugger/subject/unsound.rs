//! A program that has a type and gets stuck: its typing beside its run.

use super::{AnySession, FreeNames, Hint, Subject, Title};
use crate::debugger::engine::{Engine, with_engine};
use crate::debugger::lane::LaneOf;
use crate::debugger::{Document, Lane, Session, SessionError, Setup};
use crate::machine::Log;
use crate::timeline::Budget;
use crate::view::Pane;
use std::rc::Rc;

pub struct Unsoundness(pub Setup);

impl Unsoundness {
    /// Each lane is at its end, and moves alone.
    pub fn session(self, budget: &Budget) -> Result<Session<Unsoundness>, SessionError> {
        let run: Box<dyn Lane> =
            with_engine!(self.0, E => Box::new(LaneOf::new(E::start(&self.0, budget)?, &Log::default(), budget)));
        let lanes = vec![self.0.typing_lane(FreeNames::AreMistakes, budget)?, run];
        let mut session = Session::new(self, lanes, budget);
        session.unlock();
        for lane in [1, 0] {
            session.focus = lane;
            session.go_to(u64::MAX);
            session.complete();
        }
        Ok(session)
    }

    /// A remark says how its type changes, if it does not get stuck.
    pub fn opened(self, remark: Option<String>, budget: &Budget) -> Result<AnySession, SessionError> {
        let mut session = self.session(budget)?;
        let fault = remark.map_or(", and its run gets stuck.".to_owned(), |remark| format!(". {remark}"));
        session.say(format!("This program has a type{fault} `:lane` goes to the other side."));
        Ok(session.into())
    }
}

impl Subject for Unsoundness {
    fn title(&self, _: usize) -> Title {
        let document = &self.0.document;
        let details = [vec![document.program.title().to_owned(), "typing and run".to_owned()], self.0.describe()];
        Title { name: document.name.clone(), details: details.concat() }
    }

    fn lane_label(&self, lane: usize) -> String {
        if lane == 0 { "its typing" } else { "its run" }.to_owned()
    }

    fn document(&self, _: usize) -> Option<&Rc<Document>> {
        Some(&self.0.document)
    }

    fn hints(&self) -> &'static [Hint] {
        &[("lane", "lane"), ("next-pane", "pane"), ("rule", "rule"), ("edit", "edit")]
    }

    fn reloaded(before: &Session<Self>, _: &Rc<Document>, new: &Rc<Document>) -> Result<Session<Self>, SessionError> {
        Unsoundness(Setup { document: new.clone(), ..before.subject.0 }).session(&before.budget)
    }

    fn has_pane(&self, pane: Pane) -> bool {
        matches!(pane, Pane::Code | Pane::Derivation)
    }

    fn telling_pane(&self) -> Option<Pane> {
        Some(Pane::Derivation)
    }
}
