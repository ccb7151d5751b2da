//! Whether two expressions are built alike, in one tree or in two.

use super::{Bound, Kind, NodeId, Part, Tree};
use rustc_hash::FxHashSet;
use std::mem::discriminant;

impl Tree {
    /// The first part of an expression that is not as in another. Brackets and spelling do not count; names do.
    pub fn difference(&self, node: NodeId, other: &Tree, twin: NodeId) -> Option<NodeId> {
        // Sugar may use a node twice.
        let (mut pending, mut seen) = (vec![(node, twin)], FxHashSet::default());
        while let Some((node, twin)) = pending.pop() {
            let (own_parts, its_parts) = (self[node].parts(), other[twin].parts());
            let has_same_names =
                own_parts.iter().map(|&it| self.name_in(it)).eq(its_parts.iter().map(|&it| other.name_in(it)));
            if !has_same_names || !has_same_head(&self[node], &other[twin]) {
                return Some(node);
            }
            if seen.insert((node, twin)) {
                pending.extend(self[node].children().into_iter().zip(other[twin].children()).rev());
            }
        }
        None
    }

    fn name_in(&self, part: Part) -> Option<&str> {
        match part {
            Part::Itself(name) => Some(&self[name]),
            Part::UsesVariable(mention) | Part::UsesFunction(mention) => Some(&self[mention.name]),
            Part::Bind(Bound::Variable(binder)) => Some(self.name_of(binder)),
            Part::Child(_) | Part::Bind(Bound::Function(_)) | Part::Unbind(_) => None,
        }
    }
}

fn has_same_head(own: &Kind, other: &Kind) -> bool {
    match (own, other) {
        (Kind::Int(a), Kind::Int(b)) => a == b,
        (Kind::Number(a), Kind::Number(b)) => a == b,
        (Kind::Bool(a), Kind::Bool(b)) => a == b,
        (Kind::Unary(a, _), Kind::Unary(b, _)) => a == b,
        (Kind::Binary(a, ..), Kind::Binary(b, ..)) => a == b,
        (Kind::Ruled(a), Kind::Ruled(b)) => a.form == b.form,
        _ => discriminant(own) == discriminant(other),
    }
}
