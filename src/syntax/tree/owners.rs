//! Which function's body each node and binder is in.

use super::{BinderId, Bound, Kind, NodeId, Part, Symbol, Tree};
use rustc_hash::{FxHashMap, FxHashSet};

/// No function stands for the top level. The function that a `val` is sugar for counts as none of its own.
#[derive(Clone, Debug, Default)]
pub struct Owners {
    nodes: Vec<Option<NodeId>>,
    /// With the depth in the tree of the construct that binds it.
    binders: Vec<(Option<NodeId>, u32)>,
    assigned: FxHashSet<Symbol>,
    /// For each function, the nearest in the text, before and after it, that have the same name or also none.
    namesakes: FxHashMap<NodeId, Vec<NodeId>>,
}

impl Owners {
    pub(super) fn of(tree: &Tree) -> Owners {
        let mut owners = Owners {
            nodes: vec![None; tree.nodes().len()],
            binders: vec![(None, 0); tree.binders().count()],
            ..Owners::default()
        };
        let (mut is_seen, mut functions) = (vec![false; tree.nodes().len()], Vec::new());
        let roots = tree.roots().into_iter().chain(tree.givens.iter().map(|&(_, value)| value));
        let mut pending: Vec<_> = roots.map(|root| (root, None, 1, false)).collect();
        while let Some((node, owner, depth, is_sugar)) = pending.pop() {
            if std::mem::replace(&mut is_seen[node.0 as usize], true) {
                continue;
            }
            owners.nodes[node.0 as usize] = owner;
            let (kind, mut inner) = (&tree[node], owner);
            if matches!(kind, Kind::Function(_)) && !is_sugar {
                inner = Some(node);
                functions.push((tree.function_name(node), tree.span(node).start, node));
            } else if let Kind::Hoist(hoist) = kind {
                owners.binders[hoist.marker.0 as usize] = (owner, depth);
            } else if let Some(target) = kind.assigned() {
                owners.assigned.insert(target.name);
            }
            for part in kind.parts() {
                if let Part::Child(child) = part {
                    pending.push((child, inner, depth + 1, tree.function_of_val(node) == Some(child)));
                } else if let Part::Bind(Bound::Variable(binder)) = part {
                    owners.binders[binder.0 as usize] = (inner, depth);
                }
            }
        }
        functions.sort_unstable();
        for pair in functions.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            owners.namesakes.entry(pair[0].2).or_default().push(pair[1].2);
            owners.namesakes.entry(pair[1].2).or_default().push(pair[0].2);
        }
        owners
    }

    pub fn of_node(&self, node: NodeId) -> Option<NodeId> {
        self.nodes[node.0 as usize]
    }

    pub fn of_binder(&self, binder: BinderId) -> Option<NodeId> {
        self.binders[binder.0 as usize].0
    }

    /// Of two binders of one body that are in scope together, the inner is the deeper.
    pub fn depth(&self, binder: BinderId) -> u32 {
        self.binders[binder.0 as usize].1
    }

    /// Whether the program assigns to any variable of this name.
    pub fn is_assigned(&self, name: Symbol) -> bool {
        self.assigned.contains(&name)
    }

    pub fn namesakes(&self, function: NodeId) -> &[NodeId] {
        self.namesakes.get(&function).map_or(&[], Vec::as_slice)
    }
}
