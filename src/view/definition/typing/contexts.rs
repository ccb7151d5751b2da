//! The panes of a typing's context Γ and solution ψ.

use super::visits;
use crate::analysis::typing::{context_among, solution_among};
use crate::prover::{Calculus, Map, Places, Run, Term};
use crate::timeline::Moment;
use crate::view::definition::Writer;
use crate::view::typing::{Assumed, solution_row};
use crate::view::{Demand, Listing, Pane, Row, Size, text};

/// The most rows of a pane of bindings.
const MOST_ROWS: usize = 500;

type Finder = fn(&Calculus, &[Term]) -> Option<usize>;

/// The context or the solution of the current judgment, or of the nearest below that has one. Once that is derived, it is
/// the one that it hands on, if any.
fn current(run: &Run, find: Finder) -> Option<&Term> {
    let walk = run.walk()?;
    let outputs = walk.concluded().and_then(|it| it.outputs());
    let inputs = visits(walk).map(|visit| &visit.inference.inputs[..]);
    outputs.into_iter().chain(inputs).find_map(|parts| parts.get(find(run.calculus(), parts)?))
}

pub fn panes(run: &Run) -> Vec<Pane> {
    let optional = [(Pane::Environment, context_among as Finder), (Pane::Solution, solution_among)];
    let optional = optional.into_iter().filter_map(|(pane, find)| current(run, find).and(Some(pane)));
    [Pane::Code, Pane::Derivation].into_iter().chain(optional).collect()
}

pub fn demands(run: &Run, places: &Places) -> Vec<Demand> {
    let maps = || places.maps.get().into_iter().flat_map(|maps| maps.keys());
    let is_solution = |map: &&Term| solution_among(run.calculus(), std::slice::from_ref(map)).is_some();
    let rows = |pane| match pane {
        Pane::Environment => all_bindings(run, places).len(),
        Pane::Solution => maps().filter(is_solution).filter_map(Term::map).map(Map::len).max().unwrap_or(0),
        _ => Demand::usual(pane).rows,
    };
    panes(run).into_iter().map(|pane| Demand { pane, rows: rows(pane).max(1) }).collect()
}

/// What each context adds to the one before it.
fn all_bindings<'a>(run: &Run, places: &'a Places) -> Vec<(&'a Term, &'a Term)> {
    let mut contexts: Vec<_> =
        places.maps.get().into_iter().flatten().filter(|(_, it)| it.number <= MOST_ROWS as u64).collect();
    contexts.retain(|(map, _)| context_among(run.calculus(), std::slice::from_ref(map)).is_some());
    contexts.sort_by_key(|(_, it)| it.number);
    let added = contexts
        .into_iter()
        .filter_map(|(map, it)| Some(map.map()?.entries_not_in(it.older.as_ref().and_then(Term::map))));
    added.flatten().take(MOST_ROWS).collect()
}

pub fn listing<'a>(moment: &'a Moment<Run>, places: &Places, pane: Pane, size: Size) -> Listing<'a> {
    let (run, writer) = (&moment.state, Writer::new(moment.state.calculus()));
    if pane == Pane::Solution {
        return solution(moment, size);
    }
    let solution = current(run, solution_among).and_then(Term::map);
    let row = |(key, value): (&Term, &Term)| {
        let value = solution.map_or(value.clone(), |solution| run.calculus().resolved(value, solution));
        let (name, sign, meaning) = writer.entry(key, &value, 2000);
        Assumed { name, sign, meaning }.row(size.width)
    };
    // Once the derivation is complete, the pane has every binding of the program.
    let context = current(run, context_among);
    let (title, rows): (String, Vec<Row>) =
        match run.walk().is_some_and(|walk| walk.is_over && walk.root.outputs().is_some()) {
            true => ("Types of names".to_owned(), all_bindings(run, places).into_iter().map(row).collect()),
            false => {
                let entries = context.and_then(Term::map).map_or(vec![], Map::entries);
                let name = context.map_or(String::new(), |it| writer.term(it, 12));
                (format!("Context {name}"), entries.into_iter().rev().take(MOST_ROWS).map(row).collect())
            }
        };
    if rows.is_empty() { Listing::note(title, "no bindings") } else { Listing::of(title, rows) }
}

/// Each variable with what it was solved as and, if that has changed since, what it resolves to.
fn solution(moment: &Moment<Run>, size: Size) -> Listing<'_> {
    let (calculus, writer) = (moment.state.calculus(), Writer::new(moment.state.calculus()));
    let term = current(&moment.state, solution_among);
    let title = format!("Solution {}", term.map_or(String::new(), |it| writer.term(it, 12)));
    let Some(now) = term.and_then(Term::map).filter(|it| it.len() > 0) else {
        return Listing::note(title, "no variable so far");
    };
    let before = moment.last.as_ref().and_then(|(before, _)| current(before, solution_among)?.map());
    let is_new = move |(key, value): (&Term, &Term)| before.is_some_and(|before| before.get(key) != Some(value));
    let entries = now.entries();
    let (len, anchor) = (entries.len(), entries.iter().rposition(|&entry| is_new(entry)));
    let row = move |index: usize| {
        let (variable, value) = entries[index];
        let written = |width| match [value, &calculus.resolved(value, now)].map(|it| writer.term(it, width)) {
            [first, now] if first != now && text::width(&first) + text::width(&now) + 6 <= width => {
                format!("{first}, now {now}")
            }
            [_, now] => now,
        };
        solution_row(writer.term(variable, 12), written, is_new(entries[index]), size.width)
    };
    Listing::new(title, len, row).anchored(anchor.or(Some(len - 1)))
}
