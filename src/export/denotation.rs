//! The table of a loop's approximants, and the comparison of two programs' denotations.

use super::Page;
use crate::analysis::denotation::{Equivalence, SampledState, Table, Why};
use crate::lang::Program;
use crate::syntax::{grouped, plural};
use crate::view::denotation::{Sheet, state_text, summary, values, why_text};
use crate::view::{expression, text};
use serde_json::{Map, Value, json};
use std::rc::Rc;

/// What does not fit in the page's width goes in further tables.
pub fn text(table: &Table, page: Page) -> String {
    let (mut sheets, mut last) = (Vec::new(), Some(table.upto));
    while let Some(until) = last {
        let sheet = Sheet::new(table, 0..=until, false, page.width);
        last = sheet.first_column().checked_sub(1);
        sheets
            .push(page.rows([sheet.heading()].into_iter().chain((0..table.rows.len()).map(|index| sheet.row(index)))));
    }
    sheets.reverse();
    let [test, body] = [table.test, table.body].map(|node| expression(&table.program, node, page.width));
    let title = page.text(&text::balanced(&format!("while {test} do {body}"), page.width));
    format!("{title}\n\n{}\n{}", sheets.join("\n"), page.paragraph(&summary(table)))
}

fn state_json(program: &Rc<Program>, state: &SampledState) -> Map<String, Value> {
    values(program, state).into_iter().map(|(name, value)| (name, value.into())).collect()
}

pub fn json(table: &Table) -> Value {
    let (rows, state) = (&table.rows, |state| state_json(&table.program, state));
    json!({
        "status": "value",
        "states": rows.iter().map(|row| state(&row.start)).collect::<Vec<_>>(),
        "first": rows.iter().map(|row| row.first()).collect::<Vec<_>>(),
        "results": rows.iter().map(|row| row.end.as_ref().ok().map(state)).collect::<Vec<_>>(),
        "why": rows.iter().map(|row| row.end.as_ref().err().map(|why| why.name())).collect::<Vec<_>>(),
        "defined": (0..=table.upto).map(|k| table.defined(k)).collect::<Vec<_>>(),
    })
}

pub fn equivalence_text(found: &Equivalence, program: &Rc<Program>, names: [&str; 2], page: Page) -> String {
    let Some((state, ends)) = &found.difference else {
        let undecided = match found.undecided {
            0 => String::new(),
            rows => format!(" On {} of them, a run was past 1,000,000 steps.", grouped(rows as u64)),
        };
        let rows = plural(found.rows as u64, "state");
        return page.paragraph(&format!(
            "Unknown: none of {rows} tells them apart, which proves nothing about other states.{undecided}"
        ));
    };
    let margin = names.map(text::width).into_iter().max().unwrap_or(0) + 2;
    let line = |(name, end): (&str, &Result<SampledState, Why>)| {
        let end =
            end.as_ref().map_or_else(|why| format!("⊥, since {}", why_text(*why)), |it| state_text(program, it, 1000));
        page.text(&format!("  {}{end}\n", text::pad(name, margin)))
    };
    page.paragraph(&format!("Different, from {}:", state_text(program, state, 1000)))
        + &names.into_iter().zip(ends).map(line).collect::<String>()
}

pub fn equivalence_json(found: &Equivalence, program: &Rc<Program>) -> Value {
    let Some((state, ends)) = &found.difference else {
        return json!({ "status": "value", "verdict": "unknown", "state": null, "rows": found.rows, "undecided": found.undecided });
    };
    json!({
        "status": "value",
        "verdict": "different",
        "state": state_json(program, state),
        "results": ends.iter().map(|end| end.as_ref().ok().map(|it| state_json(program, it))).collect::<Vec<_>>(),
        "why": ends.iter().map(|end| end.as_ref().err().map(|why| why.name())).collect::<Vec<_>>(),
    })
}
