//! From a text to a session on whatever it is: a program, a trace, a work or a memory picture.

use super::Loaded;
use crate::analysis::collect::{Collector, Picture};
use crate::debugger::subject::{Collections, ProgramTyping, UnreadTrace, WorkReview};
use crate::debugger::trace::{Trace, TraceError};
use crate::debugger::{AnySession, Document, Note, Reading, RulesFile, Runs, SessionError, Setup};
use crate::lang::Rejection;
use crate::machine::Log;
use crate::syntax::{Asked, clean};
use crate::timeline::Budget;
use std::path::PathBuf;
use std::rc::Rc;

pub struct Opened {
    pub session: AnySession,
    pub trace: Option<TraceFile>,
}

pub struct TraceFile {
    pub path: PathBuf,
    /// The notes that it had when it was last read or written here. Any others are someone else's.
    pub notes: Vec<Note>,
}

#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    #[error("{}", .0.diagnostic.message)]
    Syntax(Box<Rejection>),
    #[error(transparent)]
    Trace(#[from] TraceError),
    #[error(transparent)]
    Session(#[from] SessionError),
}

impl Loaded {
    pub fn picture(&self) -> Result<Picture, Box<Rejection>> {
        let source = clean::clean(&self.text);
        Picture::parse(source.text()).map_err(|diagnostic| Rejection::new(source, diagnostic, None))
    }

    /// What can be shown of it, if it is a trace whose text cannot be read.
    pub fn unread_trace(&self) -> Option<UnreadTrace> {
        let trace = self.is_trace().then(|| Trace::parse(&self.text))?.ok()?;
        Some(UnreadTrace { name: self.name.clone(), contents: trace.unread()? })
    }

    /// Its review, if it is a person's work. Without the extension `.work`, that is a text of several lines that is no program.
    pub fn as_work(
        &self,
        is_program: bool,
        mut reading: Reading,
        modes: Asked,
        budget: &Budget,
    ) -> Option<Result<AnySession, Box<Rejection>>> {
        let is_named_so = self.has_extension("work");
        if !is_named_so && (is_program || self.is_trace() || self.is_rules()) {
            return None;
        }
        let review = || {
            if reading.rules.is_none() && reading.language.is_none() {
                reading.rules = self.rules_of_work()?;
            }
            let document = Document::of_work(&self.name, self.text.clone(), reading, modes, budget)?;
            Ok(Rc::new(Document { path: self.path.clone(), ..document }))
        };
        let has_lines = |document: &Rc<Document>| {
            document.work.as_ref().is_some_and(|it| it.marked.examined.marking.lines.len() > 1)
        };
        match review() {
            Ok(document) if is_named_so || has_lines(&document) => {
                Some(Ok(WorkReview::session(&document, budget)?.into()))
            }
            Err(rejection) if is_named_so => Some(Err(rejection)),
            _ => None,
        }
    }

    /// Opens it with its usual language and semantics, or else under some rules.
    pub fn session(&self, rules: Option<Rc<RulesFile>>, budget: &Budget) -> Result<Opened, OpenError> {
        if let Some(unread) = self.unread_trace() {
            return Ok(Opened { session: unread.session(budget).into(), trace: None });
        }
        if self.is_trace() {
            let trace = Trace::parse(&self.text)?;
            let file = self.path.clone().map(|path| TraceFile { path, notes: trace.notes() });
            let mut session = trace.open(budget)?;
            trace.present(&mut session);
            return Ok(Opened { session: session.into(), trace: file });
        }
        let session = if self.is_picture() {
            let picture = Rc::new(self.picture().map_err(OpenError::Syntax)?);
            Collections { name: self.name.clone(), collectors: vec![Collector::usual_for(&picture)], picture }
                .session(budget)
                .into()
        } else {
            let reading = Reading { rules, ..Reading::default() };
            let document = self.document(reading.clone()).or_else(|why| self.until_chosen(reading.clone(), why));
            if let Some(review) = self.as_work(document.is_ok(), reading, Asked::default(), budget) {
                return Ok(Opened { session: review.map_err(OpenError::Syntax)?, trace: None });
            }
            let document = document.map_err(OpenError::Syntax)?;
            let setup = Setup { semantics: document.program.semantics(), document: Rc::new(document) };
            match ProgramTyping::of_question(&setup, budget) {
                Some(answer) => answer?,
                None => Runs::session(vec![setup], Log::default(), budget)?.into(),
            }
        };
        Ok(Opened { session, trace: None })
    }
}
