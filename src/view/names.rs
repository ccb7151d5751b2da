//! The state of several lanes of one program as one table: a row is a name, and a column a lane.

use super::{Listing, Notation, Role, Row, Scene, Size, Spelling, Target, text};
use crate::analysis::heap::{Content, Thing};
use crate::machine::{Addr, Binding, Machine, Slot, Value};
use crate::syntax::{BinderId, BinderRole, Symbol};
use rustc_hash::FxHashMap;

/// Of an environment, only the newest bindings are looked at. Only a small store is searched for more.
const MOST_BINDINGS: usize = 300;
const MOST_CELLS: usize = 500;
/// Of a record or an object, so many fields are compared.
const MOST_FIELDS: usize = 20;

pub struct Column<'a> {
    pub label: String,
    pub scene: Scene<'a, Machine>,
}

/// What one lane has under a name.
struct Entry {
    binder: BinderId,
    /// The variable whose cell it shares.
    alias: Option<BinderId>,
    value: Value,
    target: Target,
    is_changed: bool,
}

struct Line {
    label: String,
    /// By lane.
    entries: Vec<Option<Entry>>,
    differs: bool,
    /// Whether it differs between lanes that both have it, which says more than that one lacks it.
    conflicts: bool,
}

/// `focus` is the lane whose rows are inspected and followed.
pub fn listing<'a>(columns: &[Column], focus: usize, spelling: Spelling, size: Size) -> Listing<'a> {
    let mut lines = visible(columns);
    lines.extend(out_of_scope(columns).into_iter().filter(|line| line.differs));
    lines.sort_by_key(|line| (!line.conflicts, !line.differs));
    // The columns stay where they are, whichever names are in scope.
    let tree = columns[0].scene.moment.state.tree();
    let longest = tree.binders().take(MOST_BINDINGS).map(|(binder, _)| text::width(tree.name_of(binder))).max();
    let margin = (longest.unwrap_or(0) + 4).clamp(11, (size.width / 4).max(11));
    let width = (size.width.saturating_sub(margin) / columns.len()).clamp(4, 44);
    let mut title = format!("Names {}", "─".repeat(margin - 10));
    for (lane, column) in columns.iter().enumerate() {
        let label = text::clip(&column.label, width - 2);
        let rule = "─".repeat(if lane + 1 < columns.len() { width.saturating_sub(text::width(&label) + 2) } else { 0 });
        title += &format!("{}{label} {rule}", if lane == focus { "▶" } else { " " });
    }
    let table = Table { columns, spelling, margin, width };
    let mut rows: Vec<Row> = table.output().into_iter().collect();
    let changed = lines.iter().position(|line| line.entries.iter().flatten().any(|entry| entry.is_changed));
    let changed = changed.map(|at| at + rows.len());
    rows.extend(lines.iter().map(|line| table.row(line, focus)));
    if rows.is_empty() {
        rows.push(Row::of(Role::Dim, "  no bindings"));
    }
    let listing = Listing::of(title.trim_end(), rows).anchored(changed.or(Some(0)));
    Listing { pinned: changed.into_iter().collect(), is_touched: false, ..listing }
}

impl Entry {
    fn of_cell(scene: Scene<Machine>, binder: BinderId, cell: Addr, target: Target) -> Entry {
        let (state, event) = (&scene.moment.state, scene.moment.event());
        let is_changed = event.is_some_and(|event| event.written(state).any(|written| written == cell));
        let alias = state.store().owner(cell).filter(|&owner| owner != binder);
        Entry { binder, alias, value: state.store()[cell].clone(), target, is_changed }
    }

    /// What a program could find out about it without going far.
    fn likeness(&self, machine: &Machine) -> (BinderId, Option<BinderId>, Vec<u64>) {
        let held: Vec<Addr> = match Content::of(&self.value).target() {
            Some(Thing::Cell(cell)) => vec![*cell],
            Some(thing) if self.value.closure().is_none() => {
                thing.fields(machine, MOST_FIELDS).iter().filter_map(|it| it.cell).collect()
            }
            Some(_) | None => vec![],
        };
        let values = std::iter::once(&self.value).chain(held.into_iter().map(|cell| &machine.store()[cell]));
        (self.binder, self.alias, values.map(Value::likeness).collect())
    }
}

impl Line {
    fn new(label: String, entries: Vec<Option<Entry>>, columns: &[Column]) -> Line {
        let likeness =
            |lane: usize| entries[lane].as_ref().map(|entry| entry.likeness(&columns[lane].scene.moment.state));
        let bound: Vec<_> = (0..entries.len()).filter_map(likeness).collect();
        let conflicts = bound.iter().any(|it| *it != bound[0]);
        Line { label, differs: conflicts || bound.len() < entries.len(), conflicts, entries }
    }
}

/// The names in scope in any lane, the one that is bound last in the text first.
fn visible(columns: &[Column]) -> Vec<Line> {
    let tree = columns[0].scene.moment.state.tree();
    let mut by_name: FxHashMap<Symbol, Vec<Option<Entry>>> = FxHashMap::default();
    for (lane, &Column { scene, .. }) in columns.iter().enumerate() {
        let links = scene.moment.state.thread().env.links().take(MOST_BINDINGS);
        for (link, headed) in links.filter(|(link, _)| !matches!(link.slot, Slot::Hoisted(..))) {
            let (binder, binding) = (link.binder, Binding { binder: link.binder, env: link.id });
            let entries = by_name.entry(link.name).or_insert_with(|| columns.iter().map(|_| None).collect());
            entries[lane].get_or_insert_with(|| match link.slot {
                Slot::Cell(cell) => {
                    let value = scene.moment.state.store()[cell].clone();
                    Entry::of_cell(scene, binder, cell, Target::Binding { binding, cell: Some(cell), value })
                }
                _ => {
                    let value = link.value(headed);
                    let target = Target::Binding { binding, cell: None, value: value.clone() };
                    Entry { binder, alias: None, value, target, is_changed: false }
                }
            });
        }
    }
    let mut lines: Vec<Line> =
        by_name.into_iter().map(|(name, entries)| Line::new(tree[name].to_owned(), entries, columns)).collect();
    let place = |line: &Line| line.entries.iter().flatten().next().map(|entry| tree[entry.binder].span.start);
    lines.sort_by_cached_key(|line| (std::cmp::Reverse(place(line)), line.label.clone()));
    lines
}

/// The variables that every lane has made and keeps alive, but cannot name here.
fn out_of_scope(columns: &[Column]) -> Vec<Line> {
    let hidden = |&Column { scene, .. }: &Column| {
        let (machine, mut made) = (&scene.moment.state, FxHashMap::<BinderId, usize>::default());
        let (store, mut cells) = (machine.store(), std::collections::BTreeMap::new());
        for cell in (0..if store.len() <= MOST_CELLS { store.next().0 } else { 0 }).map(Addr) {
            let Some(owner) = store.owner(cell) else { continue };
            let nth = made.entry(owner).or_default();
            *nth += 1;
            let named = machine.thread().env.lookup(machine.tree()[owner].name);
            let is_named = named.is_some_and(|(link, _)| matches!(link.slot, Slot::Cell(it) if it == cell));
            if !is_named && !scene.reach.is_some_and(|reach| reach.is_dead(cell)) {
                cells.insert((owner.0, *nth), (owner, cell));
            }
        }
        cells
    };
    let (cells, tree): (Vec<_>, _) = (columns.iter().map(hidden).collect(), columns[0].scene.moment.state.tree());
    let line = |(key, &(owner, _)): (&(u32, usize), &(BinderId, Addr))| {
        let entry = |lane: usize| {
            let &(_, cell) = cells[lane].get(key)?;
            Some(Some(Entry::of_cell(columns[lane].scene, owner, cell, Target::Cell(cell))))
        };
        let label =
            format!("({}{})", if tree[owner].role == BinderRole::Field { "." } else { "" }, tree.name_of(owner));
        Some(Line::new(label, (0..columns.len()).map(entry).collect::<Option<_>>()?, columns))
    };
    cells[0].iter().filter_map(line).collect()
}

struct Table<'a> {
    columns: &'a [Column<'a>],
    spelling: Spelling,
    margin: usize,
    width: usize,
}

impl Table<'_> {
    fn head(&self, label: &str, role: Role, differs: bool) -> Row {
        let label = text::pad(&text::clip(label, self.margin - 3), self.margin - 2);
        Row::of(Role::Differs, if differs { "≠ " } else { "  " }).with(role, label)
    }

    /// A lane that has the same as the first in a row without a difference shows `=`.
    fn cells(&self, head: Row, differs: bool, cell: impl Fn(usize) -> (Role, String)) -> Row {
        (0..self.columns.len()).fold(head, |row, lane| {
            let (role, shown) = if differs || lane == 0 { cell(lane) } else { (Role::Dim, "=".to_owned()) };
            let is_last = lane + 1 == self.columns.len();
            let shown = text::balanced(&shown, self.width - 1);
            let gap = if is_last { 0 } else { self.width.saturating_sub(text::width(&shown)) };
            row.with(role, shown).plain(" ".repeat(gap))
        })
    }

    fn output(&self) -> Option<Row> {
        let last_lines = |column: &Column| {
            let (notation, lines) = (Notation::new(&column.scene.moment.state), column.scene.moment.state.output());
            let printed = (lines.len().saturating_sub(self.width)..lines.len())
                .map(|at| notation.printed(&lines[at], Some(self.width)));
            (lines.len(), printed.collect::<Vec<_>>().join(" "))
        };
        let outputs: Vec<(usize, String)> = self.columns.iter().map(last_lines).collect();
        if outputs.iter().all(|(lines, _)| *lines == 0) {
            return None;
        }
        let differs = outputs.iter().any(|output| *output != outputs[0]);
        let cell = |lane: usize| (Role::Plain, text::clip_start(&outputs[lane].1, self.width - 1));
        Some(self.cells(self.head("output", Role::Keyword, differs), differs, cell))
    }

    fn row(&self, line: &Line, focus: usize) -> Row {
        let binders = || line.entries.iter().flatten().map(|entry| entry.binder);
        let has_other_binders = binders().any(|binder| Some(binder) != binders().next());
        let cell = |lane: usize| {
            let machine = &self.columns[lane].scene.moment.state;
            let Some(entry) = &line.entries[lane] else { return (Role::Dim, "unbound".to_owned()) };
            let (tree, notation) = (machine.tree(), Notation::spelled(machine, self.spelling));
            let note = match entry.alias {
                Some(owner) => format!(", is {}", tree.name_of(owner)),
                None if has_other_binders => {
                    format!(", line {}", machine.program.source.line_of(tree[entry.binder].span.start))
                }
                None => String::new(),
            };
            let room = (self.width - 1).saturating_sub(text::width(&note)).max(3);
            let value = match &entry.value {
                Value::Thunk(thunk) if self.spelling == Spelling::Plain => match machine.remembered(thunk) {
                    Some(kept) => format!("⇓ {}", notation.value(kept, room)),
                    None => format!("⟨⟨{}⟩⟩", notation.code(thunk.node, room.saturating_sub(4).max(1))),
                },
                Value::Box(cell) => {
                    format!("{} = {}", notation.address(*cell), notation.value(&machine.store()[*cell], room))
                }
                value => notation.value(value, room),
            };
            (if entry.is_changed { Role::Changed } else { Role::Plain }, value + &note)
        };
        let row = self.cells(self.head(&line.label, Role::Name, line.differs), line.differs, cell);
        let unbound =
            || Target::Text(format!("{} is not bound here in the lane {}.", line.label, self.columns[focus].label));
        row.aimed(line.entries[focus].as_ref().map_or_else(unbound, |entry| entry.target.clone()))
    }
}
