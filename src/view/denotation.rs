//! How the approximants of a loop are shown: a row for each state, and a column a step.

use super::derivation::General;
use super::{Listing, Notation, Outcome, Pane, PaneOptions, Role, Row, Scene, Shown, Size, Spotlight, Target, Wording};
use super::{expression, text};
use crate::analysis::denotation::{Approximation, SampledState, Table, TableRow, Why};
use crate::lang::Program;
use crate::machine::{Machine, Stepper};
use crate::syntax::{NodeId, Semantics, grouped, plural};
use crate::timeline::{Judgment, Moment};
use std::ops::RangeInclusive;
use std::rc::Rc;

/// The widths of the columns are those of so many rows.
const MEASURED_ROWS: usize = 200;
const WIDEST_ENTRY: usize = 48;
/// What the explanation of a row is given, where there is room.
const EXPLANATION: usize = 38;

/// Each name with its value in full.
pub fn values(program: &Rc<Program>, state: &SampledState) -> Vec<(String, String)> {
    let printer = Machine::blank(program.clone(), Semantics::default());
    state.0.iter().map(|(name, value)| (name.clone(), Notation::new(&printer).printed(value, None))).collect()
}

/// `w ↦ 1, t ↦ 0`
pub fn state_text(program: &Rc<Program>, state: &SampledState, width: usize) -> String {
    let printer = Machine::blank(program.clone(), Semantics::default());
    let entry = |(name, value): &(String, _)| format!("{name} ↦ {}", Notation::new(&printer).value(value, width));
    let entries: Vec<String> = state.0.iter().take(width).map(entry).collect();
    if entries.is_empty() { "∅".to_owned() } else { text::clip(&entries.join(", "), width) }
}

/// Why a state has no final one.
pub fn why_text(why: Why) -> &'static str {
    match why {
        Why::DivisionByZero => "it divides by zero",
        Why::Cycle => "a state comes round again",
        Why::More => "it needs more tests, if it ends",
        Why::Limit => "it is past 1,000,000 steps",
    }
}

fn w(k: u32) -> String {
    text::indexed("W", k)
}

fn entry_text(table: &Table, row: &TableRow, k: u32, width: usize) -> String {
    match (row.at(k), &row.end) {
        (Some(state), _) => state_text(&table.program, state, width),
        (None, Err(Why::Limit)) if k > row.tests => "?".to_owned(),
        (None, _) => "⊥".to_owned(),
    }
}

/// What a row's entry in one column comes from.
fn explanation(table: &Table, row: &TableRow, k: u32) -> String {
    match (&row.end, &row.next) {
        _ if k == 0 => "W₀ = ⊥".to_owned(),
        (Err(why), _) if row.tests <= k && (*why != Why::More || k == table.upto) => why_text(*why).to_owned(),
        (_, Some(next)) => format!("b is true: = {}({})", w(k - 1), state_text(&table.program, next, 60)),
        (_, None) => "b is false: = σ".to_owned(),
    }
}

/// The table with some of its columns.
pub struct Sheet<'a> {
    table: &'a Table,
    /// Each with its width.
    columns: Vec<(u32, usize)>,
    first_width: usize,
    width: usize,
    /// In the debugger, the last column is the step's, and each row explains its entry there.
    is_stepped: bool,
}

impl<'a> Sheet<'a> {
    /// With as many of the last columns as fit, and one at least.
    pub fn new(table: &'a Table, columns: RangeInclusive<u32>, is_stepped: bool, width: usize) -> Sheet<'a> {
        let widest = (width / 3).clamp(12, WIDEST_ENTRY);
        let measure = |cell: &dyn Fn(&TableRow) -> String| {
            table.rows.iter().take(MEASURED_ROWS).map(|row| text::width(&cell(row))).max()
        };
        let first_width = measure(&|row| state_text(&table.program, &row.start, widest)).unwrap_or(0) + 3;
        let mut room = width.saturating_sub(first_width + if is_stepped { EXPLANATION } else { 0 });
        let mut fitting = Vec::new();
        for k in columns.rev() {
            let own = measure(&|row| entry_text(table, row, k, widest)).unwrap_or(0).max(text::width(&w(k))) + 3;
            if own > room && !fitting.is_empty() {
                break;
            }
            room = room.saturating_sub(own);
            fitting.insert(0, (k, own));
        }
        Sheet { table, columns: fitting, first_width, width, is_stepped }
    }

    /// The first that it has room for.
    pub fn first_column(&self) -> u32 {
        self.columns[0].0
    }

    pub fn heading(&self) -> Row {
        let head = Row::of(Role::Title, text::pad("σ", self.first_width));
        let head = self.columns.iter().fold(head, |row, &(k, width)| row.with(Role::Title, text::pad(&w(k), width)));
        let last = self.columns[self.columns.len() - 1].0;
        if self.is_stepped { head.with(Role::Dim, format!("why {}(σ) is so", w(last))) } else { head }
    }

    pub fn row(&self, index: usize) -> Row {
        let (table, entry, last) = (self.table, &self.table.rows[index], self.columns[self.columns.len() - 1].0);
        let mut row = Row::of(
            Role::Name,
            text::pad(&state_text(&table.program, &entry.start, self.first_width - 2), self.first_width),
        );
        for &(k, width) in &self.columns {
            let is_new = self.is_stepped && k == last && entry.first() == Some(k);
            let role = if entry.at(k).is_some() { Role::Plain } else { Role::Dim };
            row = row.with(Role::Changed, if is_new { "›" } else { "" });
            row = row.with(
                if is_new { Role::Changed } else { role },
                text::pad(&entry_text(table, entry, k, width - 2), width - usize::from(is_new)),
            );
        }
        let remark = match &entry.end {
            _ if self.is_stepped => explanation(table, entry, last),
            Err(why) if last == table.upto => why.name().to_owned(),
            Ok(_) | Err(_) => String::new(),
        };
        let room = if self.is_stepped { self.width.saturating_sub(row.width()).max(2) } else { remark.len() };
        row.with(Role::Dim, text::clip(&remark, room)).aimed(Target::Example(index))
    }
}

/// What the last column shows, and what it does not.
pub fn summary(table: &Table) -> String {
    let (defined, rows) = (table.defined(table.upto), table.rows.len());
    let count = |why| table.rows.iter().filter(|row| row.end.as_ref().err() == Some(&why)).count();
    let (never, open) = (count(Why::Cycle) + count(Why::DivisionByZero), count(Why::More));
    let mut said =
        format!("{} is defined on {} of {}.", w(table.upto), grouped(defined as u64), plural(rows as u64, "state"));
    if never > 0 {
        said += &format!(" On {}, fix(F) is undefined too.", grouped(never as u64));
    }
    if open > 0 {
        said += &format!(" For {}, a larger --upto may tell.", grouped(open as u64));
    }
    said
}

impl Shown for Approximation {
    fn program(&self) -> Option<&Rc<Program>> {
        Some(&self.table.program)
    }

    fn panes(&self) -> Vec<Pane> {
        vec![Pane::Code, Pane::Approximants]
    }

    fn listing<'a>(scene: Scene<'a, Self>, _: Pane, _: &'a PaneOptions, size: Size) -> Listing<'a> {
        let Approximation { table, column } = &scene.moment.state;
        let (sheet, newest) = (
            Sheet::new(table, 0..=*column, true, size.width),
            table.rows.iter().position(|it| it.first() == Some(*column)),
        );
        let row = move |index: usize| index.checked_sub(1).map_or_else(|| sheet.heading(), |index| sheet.row(index));
        let title = format!("Approximants, where b is {}", expression(&table.program, table.test, 30));
        Listing::new(title, table.rows.len() + 1, row).anchored(newest.map(|index| index + 1))
    }

    fn sentence(moment: &Moment<Self>, _: Wording) -> String {
        let Approximation { table, column: k } = &moment.state;
        let Some(before) = k.checked_sub(1) else {
            return "Start: W₀ = ⊥ is defined nowhere. Each step applies F once; Enter on a row runs it.".to_owned();
        };
        let new = match table.defined(*k) - table.defined(before) {
            0 => "no state here is new".to_owned(),
            new => format!("that is {} more", grouped(new as u64)),
        };
        let ending = if moment.state.is_halted() { format!(" {}", summary(table)) } else { String::new() };
        format!(
            "F: {} = F({}) is defined where the loop ends within {}; {new}.{ending}",
            w(*k),
            w(before),
            plural((*k).into(), "test")
        )
    }

    fn rule(&self, (): &()) -> &'static str {
        "F"
    }

    fn node(&self, (): &()) -> Option<NodeId> {
        Some(self.table.node)
    }

    fn spotlight(moment: &Moment<Self>) -> Spotlight {
        let table = &moment.state.table;
        Spotlight { control: Some(table.program.tree.span(table.node)), ..Spotlight::default() }
    }

    fn outcome(&self, _: Option<usize>) -> Option<Outcome> {
        self.is_halted().then(|| Outcome::Value { kind: "unit", text: summary(&self.table) })
    }

    fn general_rule(_: Scene<Self>, _: Option<Judgment>) -> Option<General> {
        let cases = [
            "F(α)(σ) = σ, where b is false in σ",
            "F(α)(σ) = α(⟦s⟧σ), where b is true in σ",
            "W₀ = ⊥, and the next is F of the last",
        ];
        Some(General::new(
            "F",
            cases.map(str::to_owned).into(),
            "⟦while b s⟧ = fix(F), their least upper bound".to_owned(),
        ))
    }
}
