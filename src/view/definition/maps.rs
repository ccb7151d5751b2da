//! The panes of a definition's maps: the store, the environment, and what its locations hold.

use super::writer::{INSPECTED, Writer};
use crate::prover::{Calculus, Shape, Term, locations_in};
use crate::rules::definition::Part;
use crate::view::{Listing, Pane, Role, Row, Size, Target, text};
use rustc_hash::FxHashSet;

/// The heap pane has no more rows, nor indents more levels.
const MOST_ROWS: usize = 500;
const MOST_LEVELS: usize = 8;

/// The terms that stand side by side in a judgment, and those that stood there a step before.
pub struct Parts {
    pub now: Vec<Term>,
    pub before: Vec<Term>,
}

/// A map that the judgments hand on is the store, unless terms can hold one, as closures hold environments.
pub fn pane_of(calculus: &Calculus, sort: usize) -> Pane {
    let grammar = calculus.grammar();
    let is_it = |part: &Part| part.sorts() == [sort];
    let derived = || grammar.judgments.iter().filter(|it| it.is_derived());
    let is_handed_on = derived().any(|it| it.parts_where(true).any(|part| is_it(&it.parts[part])));
    let is_in_terms = grammar.sorts.iter().flat_map(|it| &it.alternatives).flat_map(|it| &it.parts).any(is_it);
    if is_handed_on && !is_in_terms { Pane::Store } else { Pane::Environment }
}

fn maps_for<'a>(calculus: &Calculus, terms: &'a [Term], pane: Pane) -> impl Iterator<Item = &'a Term> {
    terms.iter().filter(move |term| term.map().is_some_and(|map| pane_of(calculus, map.sort) == pane))
}

pub fn row_count(calculus: &Calculus, terms: &[Term], pane: Pane) -> Option<usize> {
    if pane == Pane::Locations {
        return Some(locations_in(terms).len()).filter(|&count| count > 0);
    }
    maps_for(calculus, terms, pane).filter_map(Term::map).map(|map| map.len().max(1)).reduce(|all, more| all + more)
}

pub fn listing<'a>(writer: Writer<'a>, parts: &Parts, pane: Pane, size: Size) -> Listing<'a> {
    let (grammar, mut roots, mut entries) = (writer.calculus.grammar(), Vec::new(), Vec::new());
    let mut earlier = maps_for(writer.calculus, &parts.before, pane).filter_map(Term::map);
    for map in maps_for(writer.calculus, &parts.now, pane).filter_map(Term::map) {
        let old = earlier.next();
        roots.push(grammar.sort_name(map.sort));
        entries.extend(
            map.entries()
                .into_iter()
                .map(|(key, value)| (key.clone(), value.clone(), old.map(|old| old.get(key).cloned()))),
        );
    }
    let title = format!("{} {}", text::capitalised(pane.name()), roots.join(", "));
    if entries.is_empty() {
        return Listing::note(title.trim_end(), if roots.is_empty() { "this judgment has none" } else { "empty" });
    }
    let anchor =
        entries.iter().rposition(|(_, value, old)| old.as_ref().is_some_and(|old| old.as_ref() != Some(value)));
    let len = entries.len();
    let row = move |index: usize| {
        let (key, value, old) = &entries[index];
        let remark = match old {
            Some(None) => " ◂ new".to_owned(),
            Some(Some(old)) if old != value => format!(" ◂ was {}", writer.term(old, (size.width / 4).max(4))),
            _ => String::new(),
        };
        let name = writer.term(key, size.width / 2);
        let shown = writer.term(value, size.width.saturating_sub(text::width(&name) + 3 + text::width(&remark)).max(6));
        let role = if remark.is_empty() { Role::Plain } else { Role::Changed };
        let row = Row::of(Role::Name, &name).with(Role::Dim, " ↦ ").with(role, shown).with(Role::Dim, remark);
        row.aimed(Target::Text(writer.term(value, INSPECTED))).compared(name, writer.term(value, 200))
    };
    Listing::new(title, len, row).anchored(anchor)
}

/// The locations in a term, from left to right.
fn pointers(term: &Term) -> Vec<Term> {
    let mut nodes = term.nodes(|summary| summary.has_locations);
    nodes.retain(|node| matches!(node.shape(), Shape::Location(..)));
    nodes
}

/// Each location under the one that first points to it. What the term cannot reach comes last, and is dimmed.
pub fn heap<'a>(writer: Writer, parts: &[Term], size: Size) -> Listing<'a> {
    let is_store = |term: &&Term| term.map().is_some_and(|map| pane_of(writer.calculus, map.sort) == Pane::Store);
    let (stores, others): (Vec<&Term>, Vec<&Term>) = parts.iter().partition(is_store);
    let stores: Vec<_> = stores.into_iter().filter_map(Term::map).collect();
    let (cells, variables): (Vec<_>, Vec<_>) =
        stores.iter().flat_map(|it| it.entries()).partition(|(key, _)| key.summary().has_locations);
    let roots = others.into_iter().chain(variables.into_iter().map(|(_, value)| value)).flat_map(pointers);
    let starts = roots.map(|it| (it, true)).chain(cells.into_iter().map(|(key, _)| (key.clone(), false)));
    let mut pending: Vec<(Term, usize, bool)> = starts.map(|(location, is_alive)| (location, 0, is_alive)).collect();
    pending.reverse();
    let (mut rows, mut seen) = (Vec::new(), FxHashSet::default());
    while rows.len() < MOST_ROWS
        && let Some((location, level, is_alive)) = pending.pop()
    {
        let Some(value) = stores.iter().find_map(|store| store.get(&location)) else { continue };
        if !seen.insert(location.clone()) {
            continue;
        }
        let margin =
            if level == 0 { String::new() } else { format!("{}└▶ ", "   ".repeat(level.min(MOST_LEVELS) - 1)) };
        let row = Row::of(Role::Dim, margin).with(Role::Address, writer.term(&location, 12)).with(Role::Dim, " ↦ ");
        let shown = writer.term(value, size.width.saturating_sub(row.width() + 2).max(6));
        let row = row.plain(shown).aimed(Target::Text(writer.term(value, INSPECTED)));
        rows.push(if is_alive { row } else { row.plain(" †").toned(Role::Dim) });
        pending.extend(pointers(value).into_iter().rev().map(|pointer| (pointer, level + 1, is_alive)));
    }
    if rows.is_empty() { Listing::note("Heap", "no locations") } else { Listing::of("Heap", rows) }
}
