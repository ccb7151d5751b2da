//! The store pane: cells in the order of their addresses, with long runs of garbage folded.

use crate::machine::{Action, Addr, Machine};
use crate::syntax::{BinderRole, grouped};
use crate::timeline::Moment;
use crate::view::{Listing, Notation, Role, Row, Scene, Size, Spelling, Target, text};
use std::rc::Rc;

/// Fewer dead cells in a row than this stay in view.
const FOLDED_FROM: u32 = 4;
/// In a larger store, rows are not matched up between lanes.
const COMPARED: usize = 500;

/// From row `row` on: the cells from `first`, one to a row, or else all `folded` of them in one.
struct Stretch {
    row: usize,
    first: u32,
    folded: Option<u32>,
}

pub fn listing(scene: Scene<'_, Machine>, spelling: Spelling, size: Size) -> Listing<'_> {
    let (moment, store) = (scene.moment, scene.moment.state.store());
    let pending = if scene.reach.is_some_and(|reach| !reach.is_done()) { " (finding garbage…)" } else { "" };
    let title = format!("Store {}{pending}", Notation::new(&moment.state).store_name(store));
    if store.len() == 0 {
        return Listing::note(title, "no cells yet");
    }
    let touched = touched(moment);
    let is_dead =
        move |cell: u32| Some(Addr(cell)) != touched && scene.reach.is_some_and(|reach| reach.is_dead(Addr(cell)));
    let (mut stretches, mut rows, mut next) = (vec![Stretch { row: 0, first: 0, folded: None }], 0, 0);
    let end = if pending.is_empty() { store.len() as u32 } else { 0 };
    while next < end {
        let dead = (next..end).take_while(|&cell| is_dead(cell)).count() as u32;
        if dead >= FOLDED_FROM {
            stretches.extend([
                Stretch { row: rows, first: next, folded: Some(dead) },
                Stretch { row: rows + 1, first: next + dead, folded: None },
            ]);
        }
        (rows, next) = (rows + if dead >= FOLDED_FROM { 1 } else { dead.max(1) as usize }, next + dead.max(1));
    }
    let rows = if end == 0 { store.len() } else { rows };
    let row_of =
        |cell: Addr| stretches.iter().rfind(|it| it.first <= cell.0).map(|it| it.row + (cell.0 - it.first) as usize);
    let anchor = touched.and_then(row_of).or(Some(rows - 1));
    let cell_in = Rc::new(move |index: usize| {
        let stretch = &stretches[stretches.partition_point(|stretch| stretch.row <= index) - 1];
        (Addr(stretch.first + (index - stretch.row) as u32), stretch.folded)
    });
    let first_cell = cell_in.clone();
    let row = move |index: usize| {
        let (cell, folded) = cell_in(index);
        match folded {
            Some(count) => {
                let notation = Notation::new(&moment.state);
                let (first, last) = (notation.address(cell), notation.address(cell.offset(count as usize - 1)));
                let what = if size.width < 28 { "dead" } else { "unreachable" };
                Row::of(Role::Dim, format!("{first}…{last} † {} {what}", grouped(count.into())))
                    .aimed(Target::Cells(cell, count))
            }
            None => row(moment, spelling, cell, is_dead(cell.0), size.width),
        }
    };
    Listing {
        is_touched: touched.is_some(),
        key: Some(Box::new(move |index| first_cell(index).0.0.into())),
        ..Listing::new(title, rows, row).anchored(anchor)
    }
}

/// The cell that the last step used.
fn touched(moment: &Moment<Machine>) -> Option<Addr> {
    let (before, event) = moment.last.as_ref()?;
    match event.action {
        Action::Read(cell) | Action::Demand { cell, .. } => Some(cell),
        Action::Lookup { cell, .. } => cell,
        Action::Rule(..)
            if event.written(&moment.state).next().is_none() && before.store().len() == moment.state.store().len() =>
        {
            moment.state.attempt()?.step.read
        }
        _ => event
            .written(&moment.state)
            .next()
            .or((before.store().next().0..moment.state.store().next().0).next_back().map(Addr)),
    }
}

pub fn row(moment: &Moment<Machine>, spelling: Spelling, cell: Addr, is_dead: bool, width: usize) -> Row {
    let (machine, store) = (&moment.state, moment.state.store());
    let (notation, tree) = (Notation::spelled(machine, spelling), machine.tree());
    let mark = moment.last.as_ref().and_then(|(before, event)| match event.action {
        _ if cell.0 as usize >= before.store().len() => Some("new".to_owned()),
        Action::Lookup { .. } | Action::Read(_) => (touched(moment) == Some(cell)).then(|| "read".to_owned()),
        Action::Demand { .. } => (touched(moment) == Some(cell)).then(|| "forcing".to_owned()),
        Action::Rule(..) if !event.written(machine).any(|written| written == cell) => {
            (machine.attempt()?.step.read == Some(cell)).then(|| "read".to_owned())
        }
        Action::Rule(..) if !before.store()[cell].is_content() => Some("new".to_owned()),
        _ if event.written(machine).any(|written| written == cell) => {
            Some(format!("was {}", notation.value(&before.store()[cell], width / 3)))
        }
        _ => None,
    });
    let owner = match store.owner(cell) {
        Some(field) if tree[field].role == BinderRole::Field => format!(".{}", tree.name_of(field)),
        Some(variable) => tree.name_of(variable).to_owned(),
        None => machine.program.language.advice.box_noun.to_owned(),
    };
    let owner = format!("{}{}", if is_dead { "† " } else { "" }, text::clip(&owner, (width / 3).max(4)));
    let address = text::pad(&notation.address(cell), store.len().to_string().len() + 2);
    let (role, mark) = mark.map_or((Role::Plain, String::new()), |mark| (Role::Changed, format!(" ◂ {mark}")));
    let room = width.saturating_sub(text::width(&address) + text::width(&mark) + text::width(&owner) + 2).max(6);
    let row = Row::of(Role::Address, address)
        .with(role, notation.value(&store[cell], room))
        .with(role, mark)
        .noted(&owner, width);
    let row = if is_dead { row.toned(Role::Dim) } else { row }.aimed(Target::Cell(cell));
    if store.len() > COMPARED {
        return row;
    }
    let earlier = (0..cell.0).filter(|&it| store.owner(Addr(it)) == store.owner(cell)).count();
    row.compared((store.owner(cell), earlier), store[cell].likeness())
}
