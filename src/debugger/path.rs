//! Finds what a name or a path such as `head.next.val` stands for, in any language.

use super::{QueryError, parse_address};
use crate::analysis::heap::{Content, Thing};
use crate::machine::{Addr, Binding, Machine, Slot, Value};
use crate::view::{Target, heap};

/// Whether a text is names with dots between them.
pub fn is_path(text: &str) -> bool {
    let is_name = |part: &str| part.starts_with(char::is_alphabetic) && !part.contains([' ', '(']);
    text.contains('.') && text.split('.').all(is_name)
}

/// Of the cells that were made for one name, the newest so many are offered.
const CANDIDATES: usize = 200;

/// What a name, a cell such as `a3`, or a path such as `head.next` may stand for. It is never empty.
pub fn targets_of_path(machine: &Machine, path: &str) -> Result<Vec<Target>, QueryError> {
    let mut names = path.split('.').map(str::trim);
    let mut targets = starts(machine, names.next().unwrap_or(path))?;
    for name in names {
        let found: Vec<Target> = targets.iter().filter_map(|target| field(machine, target, name)).collect();
        if found.is_empty() {
            let fields = fields(machine, &targets[0]).into_iter().map(|(label, _)| label).collect();
            return Err(QueryError::NoField { path: path.to_owned(), field: name.to_owned(), fields });
        }
        targets = found;
    }
    Ok(targets)
}

/// The variable in scope, or else the cells that were made for a variable of this name.
fn starts(machine: &Machine, name: &str) -> Result<Vec<Target>, QueryError> {
    let (tree, store) = (machine.tree(), machine.store());
    if let Some((link, headed)) = tree.symbol(name).and_then(|symbol| machine.thread().env.lookup(symbol)) {
        let cell = if let Slot::Cell(cell) = link.slot { Some(cell) } else { None };
        let value = cell.map_or_else(|| link.value(headed), |cell| store[cell].clone());
        return Ok(vec![Target::Binding { binding: Binding { binder: link.binder, env: link.id }, cell, value }]);
    }
    if let Some(cell) = parse_address(name).filter(|&cell| cell < store.next()) {
        return Ok(vec![Target::Cell(cell)]);
    }
    let is_its = |&cell: &Addr| store.owner(cell).is_some_and(|owner| tree.name_of(owner) == name);
    let mut cells: Vec<Target> =
        (0..store.next().0).rev().map(Addr).filter(is_its).take(CANDIDATES).map(Target::Cell).collect();
    cells.reverse();
    if cells.is_empty() { Err(QueryError::NotInScope(name.to_owned())) } else { Ok(cells) }
}

/// The parts of what a target holds, by name. Those of a closure are the variables that it sees.
fn fields(machine: &Machine, target: &Target) -> Vec<(String, Target)> {
    let value = match target {
        Target::Binding { value, .. } | Target::Value(value) => value,
        Target::Cell(cell) => &machine.store()[*cell],
        _ => return vec![],
    };
    if let Value::Box(cell) = value {
        return vec![("get".to_owned(), Target::Cell(*cell))];
    }
    if let Some((_, env)) = value.closure() {
        let variable = |(link, headed): (&crate::machine::Link, _)| match link.slot {
            Slot::Cell(cell) => (machine.tree()[link.name].to_owned(), Target::Cell(cell)),
            _ => (machine.tree()[link.name].to_owned(), Target::Value(link.value(headed))),
        };
        return env.visible().into_iter().map(variable).collect();
    }
    let parts = Content::of(value).target().map(|thing| thing.fields(machine, 1000)).unwrap_or_default();
    let named = parts.into_iter().filter_map(|part| {
        let target = match (part.cell, part.content) {
            (Some(cell), _) => Target::Cell(cell),
            (None, Content::Scalar(value) | Content::Pointer(Thing::Value(value))) => Target::Value(value),
            (None, Content::Pointer(_) | Content::EmptyEnv) => return None,
        };
        Some((heap::label(machine, part.label), target))
    });
    named.collect()
}

fn field(machine: &Machine, target: &Target, name: &str) -> Option<Target> {
    fields(machine, target).into_iter().rfind(|(label, _)| label == name).map(|(_, target)| target)
}
