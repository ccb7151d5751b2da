//! The derivation of one small step of a definition, to be gone through a premise at a time.

use super::{AnySession, Hint, Subject, Title};
use crate::debugger::lane::LaneOf;
use crate::debugger::{Document, Session, SessionError};
use crate::machine::Log;
use std::rc::Rc;

pub struct StepTree {
    name: String,
    language: &'static str,
}

impl StepTree {
    /// Of the step in view, if another session shows a run by small steps.
    pub fn of_run(session: &AnySession) -> Option<AnySession> {
        let run = session.lane().prover_moment()?.state.of_step()?;
        let subject =
            StepTree { name: session.subject.title(session.focus).name, language: run.setting.program.title() };
        Some(
            Session::new(subject, vec![Box::new(LaneOf::new(run, &Log::default(), &session.budget))], &session.budget)
                .into(),
        )
    }
}

impl Subject for StepTree {
    fn title(&self, _: usize) -> Title {
        Title { name: self.name.clone(), details: vec!["one step's derivation".to_owned(), self.language.to_owned()] }
    }

    fn document(&self, _: usize) -> Option<&Rc<Document>> {
        None
    }

    fn hints(&self) -> &'static [Hint] {
        &[("cancel", "back to the steps"), ("over", "over"), ("rule", "rule"), ("next-pane", "pane")]
    }

    fn reloaded(_: &Session<Self>, _: &Rc<Document>, _: &Rc<Document>) -> Result<Session<Self>, SessionError> {
        unreachable!("it has no document")
    }
}
