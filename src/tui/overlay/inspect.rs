//! A value in full, with what it leads to.

use crate::analysis::heap::{Content, Thing};
use crate::debugger::Lane;
use crate::machine::{Addr, Machine, Value};
use crate::view::run::{cell_row, describe_frame, environment_rows};
use crate::view::{Notation, Role, Row, Spelling, Target, heap, text};

const MAX_TEXT: usize = 16 << 20;
const MAX_FIELDS: usize = 2000;

pub fn wrapped(text: &str, width: usize) -> Vec<Row> {
    text.lines().flat_map(|line| text::wrap(line, width)).map(|line| Row::of(Role::Plain, line)).collect()
}

/// A title and rows of this width.
pub fn inspect(lane: &dyn Lane, target: &Target, width: usize) -> (String, Vec<Row>) {
    let moment = match (target, lane.machine_moment(), lane.program()) {
        (Target::Text(text), ..) => return ("In full".to_owned(), wrapped(text, width)),
        (Target::Code(span), _, Some(program)) => {
            return ("Code".to_owned(), wrapped(program.source.slice(*span), width));
        }
        (_, Some(moment), _) => moment,
        _ => return Default::default(),
    };
    let (machine, notation) = (&moment.state, Notation::spelled(&moment.state, Spelling::Plain));
    match target {
        Target::Binding { binding, cell, value } => {
            let name = machine.tree().name_of(binding.binder);
            (
                cell.map_or(name.to_owned(), |cell| format!("{name}, at {}", Notation::new(machine).address(cell))),
                value_rows(machine, value, width),
            )
        }
        Target::Cell(cell) | Target::Thing(Thing::Cell(cell)) => (
            format!("The cell {}", Notation::new(machine).address(*cell)),
            value_rows(machine, &machine.store()[*cell], width),
        ),
        Target::Value(value) | Target::Thing(Thing::Value(value)) => {
            (text::capitalised(value.kind()), value_rows(machine, value, width))
        }
        Target::Printed(line) => {
            (format!("Line {} of the output", line + 1), value_rows(machine, &machine.output()[*line], width))
        }
        Target::Env(env) | Target::Thing(Thing::Env(env)) => {
            (format!("Environment {}", notation.env_name(env)), environment_rows(notation, env, width.min(70)))
        }
        Target::Memory(store) => {
            let row = |cell: Addr| {
                let head = Row::of(Role::Address, Notation::new(machine).address(cell)).with(Role::Dim, " ↦ ");
                let value = Notation::new(machine).value(&store[cell], width.saturating_sub(head.width()));
                head.plain(value).aimed(Target::Value(store[cell].clone()))
            };
            let more = if store.len() > MAX_FIELDS { ", its first 2,000 cells" } else { "" };
            (
                format!("{}{more}", notation.store_name(store)),
                (0..store.next().0).take(MAX_FIELDS).map(Addr).map(row).collect(),
            )
        }
        Target::Cells(first, count) => {
            let cells = (0..*count as usize)
                .take(MAX_FIELDS)
                .map(|at| cell_row(moment, Spelling::Plain, first.offset(at), true, width.min(70)));
            (
                format!("Unreachable cells{}", if *count as usize > MAX_FIELDS { ", the first 2,000" } else { "" }),
                cells.collect(),
            )
        }
        Target::Frame(height) => {
            let frame = &machine.thread().continuation[*height];
            let env = Row::of(Role::Dim, "in ")
                .with(Role::Address, notation.env_name(&frame.env))
                .aimed(Target::Env(frame.env.clone()));
            (
                "Frame".to_owned(),
                [wrapped(&describe_frame(notation, frame, 4000), width), vec![Row::default(), env]].concat(),
            )
        }
        _ => ("Roots".to_owned(), field_rows(machine, &Thing::Roots, width)),
    }
}

/// The whole value, and then what it leads to.
fn value_rows(machine: &Machine, value: &Value, width: usize) -> Vec<Row> {
    let notation = Notation::spelled(machine, Spelling::Plain);
    let whole =
        notation.whole(value, MAX_TEXT).unwrap_or_else(|| notation.value(value, 10_000) + " (larger than 16 MiB)");
    let parts = match Content::of(value).target() {
        Some(Thing::Cell(cell)) => {
            vec![field_row(machine, "holds", Some(*cell), &Content::of(&machine.store()[*cell]), width)]
        }
        Some(_) if matches!(value, Value::Cons(_)) => {
            let pointers = value.items().map(Content::of).enumerate().filter(|(_, item)| item.target().is_some());
            pointers
                .take(MAX_FIELDS)
                .map(|(index, item)| field_row(machine, &format!("item {}", index + 1), None, &item, width))
                .collect()
        }
        Some(thing) => field_rows(machine, thing, width),
        None => vec![],
    };
    [wrapped(&whole, width), vec![Row::default(); usize::from(!parts.is_empty())], parts].concat()
}

fn field_rows(machine: &Machine, thing: &Thing, width: usize) -> Vec<Row> {
    thing
        .fields(machine, MAX_FIELDS)
        .iter()
        .map(|field| field_row(machine, &heap::label(machine, field.label), field.cell, &field.content, width))
        .collect()
}

fn field_row(machine: &Machine, label: &str, cell: Option<Addr>, content: &Content, width: usize) -> Row {
    let (notation, room) = (Notation::spelled(machine, Spelling::Plain), width.saturating_sub(label.len() + 14));
    let (shown, target) = match content {
        Content::Scalar(value) | Content::Pointer(Thing::Value(value)) => {
            (notation.value(value, room), Some(Target::Value(value.clone())))
        }
        Content::Pointer(Thing::Env(env)) => (
            format!("{} = {}", notation.env_name(env), notation.bindings(&env.visible(), room)),
            Some(Target::Env(env.clone())),
        ),
        Content::Pointer(thing) => (heap::name(notation, thing), Some(Target::Thing(thing.clone()))),
        Content::EmptyEnv => ("∅".to_owned(), None),
    };
    let address = cell.map_or(String::new(), |cell| format!("{} = ", Notation::new(machine).address(cell)));
    Row {
        target: cell.map(Target::Cell).or(target),
        ..Row::of(Role::Name, format!("{label}  ")).with(Role::Address, address).plain(shown)
    }
}
