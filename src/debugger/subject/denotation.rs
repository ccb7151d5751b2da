//! The approximants of a loop.

use super::{AnySession, Hint, Subject, Title};
use crate::analysis::denotation::{Approximation, Range, Table, USUAL_COLUMNS, Undenotable};
use crate::debugger::lane::LaneOf;
use crate::debugger::{Document, Session, SessionError, Setup};
use crate::lang::JudgmentForm;
use crate::machine::Log;
use crate::syntax::{Diagnostic, Kind, Origin, Severity};
use crate::timeline::Budget;
use crate::view::denotation::values;
use crate::view::{Outcome, Shown, Target};
use std::rc::Rc;

/// Which loop is tabulated, on which states, and how far.
#[derive(Clone)]
pub struct Sampling {
    pub ranges: Vec<Range>,
    pub upto: u32,
    pub line: Option<usize>,
}

pub struct LoopDenotation {
    setup: Setup,
    sampling: Sampling,
    pub table: Rc<Table>,
}

fn refused(message: String) -> SessionError {
    SessionError::Untransformable(Diagnostic::new(Severity::Error, message))
}

impl From<Undenotable> for SessionError {
    fn from(why: Undenotable) -> SessionError {
        match why {
            Undenotable::Refused(_, diagnostic) => refused(diagnostic.brief()),
            Undenotable::Stuck(_, machine) => refused(
                machine
                    .outcome(Some(40))
                    .as_ref()
                    .and_then(Outcome::diagnostic)
                    .map_or(String::new(), Diagnostic::brief),
            ),
            Undenotable::Halt(halt) => halt.into(),
        }
    }
}

impl LoopDenotation {
    pub fn session(setup: &Setup, sampling: Sampling, budget: &Budget) -> Result<Session<LoopDenotation>, Undenotable> {
        let Sampling { ranges, upto, line } = &sampling;
        let table = Rc::new(Table::new(setup.document.program.clone(), ranges, *upto, *line, budget)?);
        let lane = LaneOf::new(Approximation { table: table.clone(), column: 0 }, &Log::default(), budget);
        Ok(Session::new(LoopDenotation { setup: setup.clone(), sampling, table }, vec![Box::new(lane)], budget))
    }

    /// Of the first loop of the program that another session runs. The ranges have commas between them.
    pub fn of_run(session: &AnySession, ranges: &str) -> Result<AnySession, SessionError> {
        let runs =
            session.runs().filter(|runs| runs.setup().document.language().notation.judgment == JudgmentForm::State);
        let runs = runs.ok_or_else(|| refused("only a loop of imp has a table of approximants".to_owned()))?;
        let ranges =
            ranges.split(',').filter(|it| !it.trim().is_empty()).map(str::parse::<Range>).collect::<Result<_, _>>();
        let sampling =
            Sampling { ranges: ranges.map_err(|why| refused(why.to_string()))?, upto: USUAL_COLUMNS, line: None };
        Ok(LoopDenotation::session(runs.setup(), sampling, &runs.budget)?.into())
    }

    /// The loop as a program of its own. A `for` is its `while`.
    fn loop_text(&self) -> String {
        let Table { program, test, body, .. } = &*self.table;
        let written = |node| program.source.slice(program.tree.surface(node).outer);
        match &program.tree[*body] {
            Kind::Seq(parts) if program.tree.surface(*body).origin == Origin::Implied => {
                format!("while {} {{\n  {} ;\n  {}\n}}\n", written(*test), written(parts[0]), written(parts[1]))
            }
            _ => format!("while {} do {}\n", written(*test), written(*body)),
        }
    }
}

impl Subject for LoopDenotation {
    fn title(&self, _: usize) -> Title {
        let line = format!("the loop on line {}", self.table.program.line(self.table.node));
        Title { name: self.setup.document.name.clone(), details: vec!["denotation".to_owned(), line] }
    }

    fn document(&self, _: usize) -> Option<&Rc<Document>> {
        Some(&self.setup.document)
    }

    fn hints(&self) -> &'static [Hint] {
        &[("last", "end"), ("next-pane", "pane"), ("rule", "F"), ("edit", "edit")]
    }

    fn reloaded(before: &Session<Self>, _: &Rc<Document>, new: &Rc<Document>) -> Result<Session<Self>, SessionError> {
        let LoopDenotation { setup, sampling, .. } = &before.subject;
        let mut session =
            LoopDenotation::session(&Setup { document: new.clone(), ..*setup }, sampling.clone(), &before.budget)?;
        session.go_to(before.position());
        Ok(session)
    }

    fn without_derivation(&self) -> Option<&'static str> {
        Some("a table of approximants has no derivation; `stepscope denote` prints it")
    }

    fn example(&self, _: u64, target: Option<&Target>) -> Option<Result<Setup, SessionError>> {
        let Some(&Target::Example(row)) = target else { return None };
        Some(self.setup.example(
            "the loop alone",
            self.loop_text(),
            values(&self.table.program, &self.table.rows[row].start),
        ))
    }
}
