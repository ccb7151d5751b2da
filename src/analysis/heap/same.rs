//! Whether two runs have made the same value, up to the numbering of addresses and environments.

use super::{Content, Label, Thing};
use crate::machine::{Machine, Value};
use rustc_hash::FxHashSet;

/// Compares the graphs under two values. Across two programs functions cannot be compared, so any two are alike.
pub fn same_value(left: &Machine, a: &Value, right: &Machine, b: &Value) -> bool {
    let one_program = left.program.has_nodes_of(&right.program);
    let name = |machine: &'_ Machine, label| {
        if let Label::Name(binder) = label { machine.tree().name_of(binder).to_owned() } else { String::new() }
    };
    let (mut pending, mut assumed) = (vec![(Content::of(a), Content::of(b))], FxHashSet::default());
    while let Some(pair) = pending.pop() {
        let (a, b) = match pair {
            (Content::Scalar(a), Content::Scalar(b)) if a.resembles(&b) => continue,
            (Content::EmptyEnv, Content::EmptyEnv) => continue,
            (Content::Pointer(a), Content::Pointer(b)) => (a, b),
            _ => return false,
        };
        if !assumed.insert((a.id(), b.id())) {
            continue;
        }
        match (&a, &b) {
            (Thing::Value(a), Thing::Value(b)) if a.kind() != b.kind() || (one_program && !a.resembles(b)) => {
                return false;
            }
            (Thing::Value(Value::Variant(a)), Thing::Value(Value::Variant(b))) if a.tag != b.tag => return false,
            (Thing::Value(a), _) if !one_program && matches!(a.kind(), "function" | "thunk" | "continuation") => {
                continue;
            }
            _ if std::mem::discriminant(&a) != std::mem::discriminant(&b) => return false,
            _ => {}
        }
        let (a, b) = (a.fields(left, usize::MAX), b.fields(right, usize::MAX));
        if a.len() != b.len() || a.iter().zip(&b).any(|(a, b)| name(left, a.label) != name(right, b.label)) {
            return false;
        }
        pending.extend(a.into_iter().zip(b).map(|(a, b)| (a.content, b.content)));
    }
    true
}
