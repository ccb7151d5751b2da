//! What needs itself in an endless run, in the program's words.

use crate::analysis::calls::group;
use crate::machine::{Control, Machine, Slot, Value};
use crate::syntax::{BinderId, Kind, Mention, NodeId, Part, Scope};
use crate::view::{Notation, Spelling};

const WIDTH: usize = 24;

/// The call, the loop or the jump that starts in a state.
pub fn subject(machine: &Machine) -> String {
    let (notation, tree) = (Notation::spelled(machine, Spelling::Plain), machine.tree());
    let Control::Eval(node) = machine.thread().control else {
        return "the jump to a continuation".to_owned();
    };
    match tree.owners().of_node(node) {
        Some(function) if tree.function(function).body == node && !matches!(tree[node], Kind::While { .. }) => {
            let params = tree.function(function).params.iter().take(8).map(|&param| argument(notation, node, param));
            let label = notation.function_label(function, WIDTH);
            let label = if label.contains([' ', '(']) || label.contains('λ') { format!("({label})") } else { label };
            format!("{label}({})", params.collect::<Vec<_>>().join(", "))
        }
        _ if machine.rulebook().is_some() => format!("`{}`", notation.code(node, 2 * WIDTH)),
        _ => format!("the loop `{}`", notation.code(node, 2 * WIDTH)),
    }
}

/// Only what is the same in both calls: no addresses, and nothing of a parameter that the body does not use.
fn argument(notation: Notation, body: NodeId, param: BinderId) -> String {
    let (machine, tree) = (notation.machine, notation.machine.tree());
    // Sugar may use a node many times.
    let (mut nodes, mut seen) = (vec![body], rustc_hash::FxHashSet::default());
    let mut is_used = machine.semantics.scope != Scope::Static;
    while !is_used && let Some(node) = nodes.pop() {
        for part in tree[node].parts() {
            match part {
                Part::Child(child) => nodes.extend(seen.insert(child).then_some(child)),
                Part::Itself(name) | Part::UsesVariable(Mention { name, .. }) => is_used |= name == tree[param].name,
                Part::UsesFunction(_) | Part::Bind(_) | Part::Unbind(_) => {}
            }
        }
    }
    let slot = group(&machine.thread().env).find(|(link, _)| link.binder == param).map(|(link, _)| &link.slot);
    match slot {
        Some(Slot::Value(value)) if is_used => spoken(notation, value),
        Some(Slot::Cell(cell)) if is_used => spoken(notation, &machine.store()[*cell]),
        _ => "_".to_owned(),
    }
}

fn spoken(notation: Notation, value: &Value) -> String {
    let is_plain =
        |value: &Value| matches!(value, Value::Int(_) | Value::Number(_) | Value::Bool(_) | Value::Unit | Value::Nil);
    match (value, value.closure()) {
        (_, Some((function, _))) => notation.function_label(function, WIDTH),
        (Value::Thunk(thunk), _) => notation.code(thunk.node, WIDTH),
        (Value::Cons(_), _) if value.items().take(WIDTH).all(is_plain) => notation.value(value, WIDTH),
        _ if is_plain(value) => notation.value(value, WIDTH),
        _ => format!("the same {}", value.kind()),
    }
}
