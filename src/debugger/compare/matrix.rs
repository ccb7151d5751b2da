//! The outcome of a program in every scope and passing mode.

use crate::debugger::{Ended, Runner, SessionError, Setup};
use crate::machine::Log;
use crate::syntax::{Diagnostic, Semantics, Severity};
use crate::timeline::{Budget, Limits};
use crate::view::Outcome;

/// Unless a limit was asked for, a mode gets this many steps, or four times what the program's own mode needs.
/// Ten endless runs to the usual limit would take a minute.
const LEAST_STEPS: u64 = 5_000_000;

pub struct Matrix {
    /// The axis that changes from row to row, and the one that changes from column to column, if there is one.
    pub axes: (&'static str, Option<&'static str>),
    /// Row by row.
    pub cells: Vec<Cell>,
    pub columns: usize,
    budget: Budget,
    log: Log,
    /// The cell of the program's own mode, which runs first.
    own: usize,
    running: Option<(usize, Box<dyn Runner>)>,
}

pub struct Cell {
    pub setup: Setup,
    pub ended: Option<Ended>,
    /// Equal for cells with equal outcomes, counting from 0.
    pub group: Option<usize>,
}

impl Matrix {
    pub fn new(setup: &Setup, log: &Log, budget: &Budget) -> Result<Matrix, SessionError> {
        let language = setup.document.language();
        let axes = match language.axes()[..] {
            [] => return Err(SessionError::NoModes(language.title)),
            [only] => (only, None),
            [columns, rows, ..] => (rows, Some(columns)),
        };
        let mut cells = Vec::new();
        for row in setup.semantics.along(axes.0) {
            for semantics in axes.1.map_or(vec![row], |axis| row.along(axis)) {
                cells.push(Cell { setup: Setup { semantics, ..setup.clone() }, ended: None, group: None });
            }
        }
        <dyn Runner>::start(setup, budget)?;
        let (own, columns) = (
            cells.iter().position(|it| it.setup.semantics == setup.semantics).unwrap_or(0),
            axes.1.map_or(1, |it| Semantics::choices(it).len()),
        );
        Ok(Matrix {
            axes,
            cells,
            columns,
            budget: budget.clone(),
            log: Log { input_ended: true, ..log.clone() },
            own,
            running: None,
        })
    }

    /// Runs a little more. Returns whether there was anything left to run.
    pub fn work(&mut self, width: Option<usize>) -> bool {
        if self.running.is_none() {
            let next =
                std::iter::once(self.own).chain(0..self.cells.len()).find(|&index| self.cells[index].ended.is_none());
            let Some(index) = next else { return false };
            match <dyn Runner>::for_outcome(&self.cells[index].setup, &self.budget_now()) {
                Ok(runner) => self.running = Some((index, runner)),
                // A given binding may have no value in this mode.
                Err(why) => {
                    let outcome =
                        Outcome::Error { kind: "given", diagnostic: Diagnostic::new(Severity::Error, why.to_string()) };
                    self.keep(index, Ended::at_once(outcome));
                    return true;
                }
            }
        }
        let Some((index, runner)) = &mut self.running else { return false };
        // If it is cancelled, it has made no step, and goes on from here the next time.
        let _ = runner.advance(&self.log);
        if let Some(ended) = runner.ended(width) {
            let index = *index;
            self.running = None;
            self.keep(index, ended);
        }
        true
    }

    /// There are ten runs and memory for one, so of each only what tells it from the others stays.
    fn keep(&mut self, index: usize, mut ended: Ended) {
        if ended.is_undecided() || ended.prints_for_ever {
            ended.abridge();
        } else if let Some(twin) = self.cells.iter().filter_map(|it| it.ended.as_ref()).find(|it| it.is_like(&ended)) {
            ended.share_with(twin);
        }
        self.cells[index].ended = Some(ended);
        self.regroup();
    }

    /// A cell's ending with all of its output, for which an endless run is made again.
    pub fn with_output(&self, cell: &Cell) -> Option<Ended> {
        let mut ended = cell.ended.clone()?;
        if ended.is_abridged() {
            // These very steps have fitted the limits once.
            let again = self.budget.with_limits(Limits { steps: u64::MAX, memory: u64::MAX }).at_most(ended.steps);
            let mut runner = <dyn Runner>::start(&cell.setup, &again).ok()?;
            runner.finish(&self.log, Some(1)).ok()?;
            ended.restore_output(runner.machine()?);
        }
        Some(ended)
    }

    fn budget_now(&self) -> Budget {
        match &self.cells[self.own].ended {
            Some(own) if self.budget.limits().steps == Limits::default().steps => {
                let needed = if own.is_cut_short() { 0 } else { own.steps };
                self.budget.at_most((4 * needed).max(LEAST_STEPS))
            }
            _ => self.budget.clone(),
        }
    }

    fn regroup(&mut self) {
        let mut groups = 0;
        for index in 0..self.cells.len() {
            let Some(ended) = &self.cells[index].ended else { continue };
            let twin = self.cells[..index]
                .iter()
                .find(|it| it.ended.as_ref().is_some_and(|it| it.is_like(ended)))
                .and_then(|it| it.group);
            groups += usize::from(twin.is_none());
            self.cells[index].group = twin.or(Some(groups - 1));
        }
    }
}
