//! Shows fun's typing by equations.
//!
//! The panes and the legend for its contexts are here. The rows of a context and of a solution serve the typings by rules too.

mod equations;

use super::text::{self, indexed};
use super::{Listing, Role, Row, Size, Target};
use crate::analysis::types::{Numbering, Type, Typing};
use std::collections::BTreeSet;

/// The most rows of a pane of bindings.
const MOST_ROWS: usize = 500;
/// The most that is kept of a type for the user to inspect.
const INSPECTED: usize = 20_000;

impl Typing {
    /// What a context adds to its parent, oldest first, with each type cut to a width.
    ///
    /// Contexts go by number, of which 0 is the empty one. Their types are as collected, or under some state's solution.
    fn assumptions_of(
        &self,
        scope: usize,
        solved: Option<&Typing>,
        width: usize,
    ) -> impl DoubleEndedIterator<Item = Assumed> {
        self.added(scope).map(move |(binder, of)| Assumed {
            name: self.program.tree.name_of(binder).to_owned(),
            sign: " : ",
            meaning: self.show_in(of, solved, width),
        })
    }

    fn show(&self, of: Type, mut numbering: Numbering, width: usize) -> String {
        text::clip(&self.table.write(of, &self.program.tree, &mut numbering, width), width)
    }

    fn show_in(&self, of: Type, solved: Option<&Typing>, width: usize) -> String {
        match solved {
            Some(solved) => text::balanced(&solved.show(of, Numbering::Solved, width), width),
            None => self.show(of, Numbering::Collected, width),
        }
    }
}

/// `x : τ`, `t = A() + B()` or `α`.
pub struct Assumed {
    pub name: String,
    pub sign: &'static str,
    pub meaning: String,
}

impl Assumed {
    fn text(&self) -> String {
        format!("{}{}{}", self.name, self.sign, self.meaning)
    }

    pub fn row(&self, width: usize) -> Row {
        let shown = text::balanced(&self.meaning, width.saturating_sub(text::width(&self.name) + 3));
        Row::of(Role::Name, &self.name).with(Role::Dim, self.sign).plain(shown).aimed(Target::Text(self.text()))
    }
}

fn gamma(scope: usize) -> String {
    if scope == 0 { "∅".to_owned() } else { indexed("Γ", scope as u64) }
}

/// Every binding that the program has made so far.
fn all_assumptions(typing: &Typing, width: usize) -> impl Iterator<Item = Assumed> {
    (1..typing.scopes.len()).flat_map(move |scope| typing.assumptions_of(scope, Some(typing), width))
}

/// Once the derivation is complete, the pane of the context has every binding of the program.
fn names_pane<'a>(typing: &Typing, size: Size) -> Listing<'a> {
    let mut all: Vec<Assumed> = all_assumptions(typing, 2000).take(MOST_ROWS).collect();
    // Sugar may have one expression typed twice.
    all.dedup_by_key(|it| it.text());
    let rows: Vec<Row> = all.iter().map(|it| it.row(size.width)).collect();
    if rows.is_empty() { Listing::note("Types of names", "no bindings") } else { Listing::of("Types of names", rows) }
}

fn context_pane<'a>(typing: &Typing, size: Size) -> Listing<'a> {
    let scopes = std::iter::successors(Some(typing.scope), |&scope| Some(typing.scopes[scope].parent))
        .take_while(|&scope| scope != 0);
    let mut seen = BTreeSet::new();
    let row = |assumed: Assumed| {
        if seen.insert((assumed.name.clone(), assumed.sign)) {
            assumed.row(size.width)
        } else {
            assumed.row(size.width.saturating_sub(10)).toned(Role::Dim).noted("shadowed", size.width)
        }
    };
    let rows: Vec<Row> = scopes
        .flat_map(|scope| typing.assumptions_of(scope, Some(typing), 2000).rev())
        .take(MOST_ROWS)
        .map(row)
        .collect();
    let title = format!("Context {}", gamma(typing.scope));
    if rows.is_empty() { Listing::note(title, "no bindings") } else { Listing::of(title, rows) }
}

/// `α ↦ τ`. `value` writes the type in a width.
pub fn solution_row(variable: String, value: impl Fn(usize) -> String, is_new: bool, width: usize) -> Row {
    let row = Row::of(Role::Name, variable).with(Role::Dim, " ↦ ");
    let room = width.saturating_sub(row.width() + if is_new { 6 } else { 0 }).max(8);
    let shown = text::balanced(&value(room), room);
    if is_new { row.with(Role::Changed, shown + " ◂ new") } else { row.plain(shown) }
        .aimed(Target::Text(value(INSPECTED)))
}
