//! The approximants W₀, W₁, … of a loop. Wₖ is defined where the loop ends within k tests, so one run fills a row.

use super::states::{Range, SampledState, product};
use super::{MAX_STEPS, Undenotable, Why, refusal, run, start};
use crate::lang::Program;
use crate::machine::{Log, Machine, Stepper, Value};
use crate::syntax::{Diagnostic, Kind, NodeId, listed};
use crate::timeline::{Budget, Task};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub const USUAL_COLUMNS: u32 = 8;

pub struct Table {
    pub program: Rc<Program>,
    /// The loop, and its parts.
    pub node: NodeId,
    pub test: NodeId,
    pub body: NodeId,
    pub rows: Vec<TableRow>,
    /// The index of the last approximant.
    pub upto: u32,
}

/// One row.
pub struct TableRow {
    pub start: SampledState,
    /// The state after one turn, if there is one.
    pub next: Option<SampledState>,
    /// The tests that it took to end the loop, or to find why it has no end.
    pub tests: u32,
    pub end: Result<SampledState, Why>,
}

/// A table, as far as some column.
#[derive(Clone)]
pub struct Approximation {
    pub table: Rc<Table>,
    pub column: u32,
}

impl TableRow {
    /// The least k for which Wₖ is defined.
    pub fn first(&self) -> Option<u32> {
        self.end.is_ok().then_some(self.tests)
    }

    /// Wₖ of its state.
    pub fn at(&self, k: u32) -> Option<&SampledState> {
        if self.tests <= k { self.end.as_ref().ok() } else { None }
    }
}

/// The first loop in the text, or on a line: itself, its test and its body.
fn choose(program: &Program, line: Option<usize>) -> Result<[NodeId; 3], Undenotable> {
    let tree = &program.tree;
    let parts = |node| {
        if let Kind::While { test, body, .. } = tree[node] { Some([node, tree.unchecked(test), body]) } else { None }
    };
    let mut loops: Vec<[NodeId; 3]> = tree.nodes().filter_map(parts).collect();
    loops.sort_by_key(|it| tree.span(it[0]).start);
    if loops.is_empty() {
        return Err(refusal(
            "the program has no `while` or `for` to tabulate",
            "to compare two statements, give two programs",
        ));
    }
    loops.iter().copied().find(|it| line.is_none_or(|line| program.line(it[0]) == line)).ok_or_else(|| {
        let mut lines: Vec<String> = loops.iter().take(12).map(|it| program.line(it[0]).to_string()).collect();
        lines.dedup();
        refusal(format!("no loop starts on line {}", line.unwrap_or(0)), format!("choose line {}", listed(lines, "or")))
    })
}

impl Table {
    pub fn new(
        program: Rc<Program>,
        ranges: &[Range],
        upto: u32,
        line: Option<usize>,
        budget: &Budget,
    ) -> Result<Table, Undenotable> {
        let [node, test, body] = choose(&program, line)?;
        let (machine, usual) = (start(&program, node, 0)?, Range::usual(&[(&program.tree, test)]));
        let states = product(if ranges.is_empty() { &usual } else { ranges })?;
        let mut table = Table { program, node, test, body, rows: vec![], upto };
        let mut work = budget.start(Task::new("Tabulating", "row"));
        for state in states {
            work.reach(table.rows.len() as u64)?;
            table.rows.push(table.row(state.put_into(&machine), &state)?);
        }
        Ok(table)
    }

    fn row(&self, mut machine: Machine, chosen: &SampledState) -> Result<TableRow, Undenotable> {
        let mut entry =
            TableRow { start: SampledState::of(&machine, chosen), next: None, tests: 0, end: Err(Why::More) };
        let (mut allowance, mut seen) = (MAX_STEPS, FxHashMap::<u64, Vec<SampledState>>::default());
        let mut state = entry.start.clone();
        while entry.tests < self.upto {
            entry.tests += 1;
            let turned = match run(&machine, self.test, &mut allowance, 0)?.map(|it| it.result().cloned()) {
                Ok(Some(Value::Bool(true))) => run(&machine, self.body, &mut allowance, 0)?,
                Ok(Some(Value::Bool(false))) => return Ok(TableRow { end: Ok(state), ..entry }),
                Ok(_) => {
                    let misfit = Diagnostic::error(self.program.tree.span(self.test), "the loop's test is no boolean");
                    return Err(Undenotable::Refused(0, Box::new(misfit.help("compare it with something"))));
                }
                Err(why) => Err(why),
            };
            machine = match turned {
                Ok(machine) => machine,
                Err(why) => return Ok(TableRow { end: Err(why), ..entry }),
            };
            let before = std::mem::replace(&mut state, SampledState::of(&machine, chosen));
            entry.next.get_or_insert_with(|| state.clone());
            seen.entry(before.digest()).or_default().push(before);
            if seen.get(&state.digest()).is_some_and(|earlier| earlier.iter().any(|it| it.is_like(&state))) {
                return Ok(TableRow { end: Err(Why::Cycle), ..entry });
            }
        }
        Ok(entry)
    }

    /// How many rows Wₖ is defined in.
    pub fn defined(&self, k: u32) -> usize {
        self.rows.iter().filter(|row| row.at(k).is_some()).count()
    }
}

impl Stepper for Approximation {
    type Event = ();

    fn step(&mut self, _: &Log) -> Option<()> {
        (!self.is_halted()).then(|| self.column += 1)
    }

    fn is_halted(&self) -> bool {
        self.column == self.table.upto
    }
}
