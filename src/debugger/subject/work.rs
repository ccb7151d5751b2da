//! A person's work, marked. Each fault is a note, so the keys for notes go from one to the next.

use super::{Hint, Subject, Title};
use crate::debugger::lane::LaneOf;
use crate::debugger::{Document, Note, Session, SessionError};
use crate::machine::Log;
use crate::timeline::Budget;
use crate::view::text;
use crate::view::work::{MarkedWork, Review};
use std::rc::Rc;

pub struct WorkReview {
    document: Rc<Document>,
    work: Rc<MarkedWork>,
}

impl WorkReview {
    /// There is none unless the document is a work.
    pub fn session(document: &Rc<Document>, budget: &Budget) -> Option<Session<WorkReview>> {
        let work = document.work.as_ref()?.marked.clone();
        let lane = LaneOf::new(Review { work: work.clone(), position: 0 }, &Log::default(), budget);
        let mut session =
            Session::new(WorkReview { document: document.clone(), work: work.clone() }, vec![Box::new(lane)], budget);
        for (step, finding) in work.findings() {
            let cure = finding.help.as_ref().map_or(String::new(), |cure| format!(" {}.", text::capitalised(cure)));
            session.add_note(Note::new(
                0,
                step,
                &format!("{}.{cure}", text::capitalised(&finding.message)).replace('`', ""),
            ));
        }
        Some(session)
    }
}

impl Subject for WorkReview {
    fn title(&self, _: usize) -> Title {
        let details = [self.work.report.grade.name(), self.work.examined.title];
        Title { name: self.document.name.clone(), details: details.map(str::to_owned).into() }
    }

    fn document(&self, _: usize) -> Option<&Rc<Document>> {
        Some(&self.document)
    }

    fn pairs_its_panes(&self) -> bool {
        true
    }

    fn hints(&self) -> &'static [Hint] {
        if self.work.report.faults.is_empty() {
            &[("edit", "edit")]
        } else {
            &[("previous-note next-note", "fault"), ("edit", "edit")]
        }
    }

    fn reloaded(before: &Session<Self>, _: &Rc<Document>, new: &Rc<Document>) -> Result<Session<Self>, SessionError> {
        let Some(mut session) = WorkReview::session(new, &before.budget) else {
            unreachable!("a work is read again as one")
        };
        session.go_to(before.position());
        let report = &session.subject.work.report;
        session.say(format!("It is now {}: {}.", report.grade.name(), report.summary));
        Ok(session)
    }

    fn without_derivation(&self) -> Option<&'static str> {
        Some("this is your own work; `stepscope check --fill` prints it with its blanks filled")
    }
}
