//! The names that evaluating an expression may look up in its environment.

use super::{Bound, Callee, Kind, Mention, NodeId, Part, Symbol, Tree};
use rustc_hash::FxHashMap;
use std::rc::Rc;

impl Tree {
    /// A node's free variables, and the hidden names that some constructs use.
    pub fn needed_names(&self, node: NodeId) -> Rc<[Symbol]> {
        let find = || needed(self, node, &mut { u64::MAX }).unwrap_or_default().into();
        self.needed.borrow_mut().entry(node).or_insert_with(find).clone()
    }

    /// The same, where each part that is looked at costs one of `allowance`. There is no answer if that runs out.
    pub fn needed_names_within(&self, node: NodeId, allowance: &mut u64) -> Option<Vec<Symbol>> {
        needed(self, node, allowance)
    }
}

fn needed(tree: &Tree, node: NodeId, allowance: &mut u64) -> Option<Vec<Symbol>> {
    let (mut names, mut pending) = (Vec::new(), vec![Part::Child(node)]);
    // A call binds a function's whole group, over the environment of the closure.
    if let Kind::Function(function) = &tree[node]
        && let Some(Kind::Group(group)) = function.group.map(|group| &tree[group])
    {
        pending = group.functions.iter().map(|&(_, function)| Part::Child(function)).collect();
    }
    let mut binders: FxHashMap<Symbol, usize> = FxHashMap::default();
    while let Some(part) = pending.pop() {
        *allowance = allowance.checked_sub(1)?;
        match part {
            Part::Child(child) => {
                names.extend(hidden(tree, &tree[child]));
                pending.extend(tree[child].parts().into_iter().rev());
            }
            Part::Itself(name) | Part::UsesVariable(Mention { name, .. }) => {
                if binders.get(&name).is_none_or(|&count| count == 0) {
                    names.push(name);
                }
            }
            Part::Bind(Bound::Variable(binder)) => *binders.entry(tree[binder].name).or_default() += 1,
            Part::Unbind(Bound::Variable(binder)) => *binders.entry(tree[binder].name).or_default() -= 1,
            Part::UsesFunction(_) | Part::Bind(Bound::Function(_)) | Part::Unbind(Bound::Function(_)) => {}
        }
    }
    names.sort_unstable_by_key(|name| name.0);
    names.dedup();
    Some(names)
}

/// The name that a construct looks up without mentioning it.
fn hidden(tree: &Tree, kind: &Kind) -> Option<Symbol> {
    match kind {
        Kind::Call(call) => match call.callee {
            Callee::Known { block, .. } => block,
            Callee::Super { .. } => tree.receiver.map(|receiver| tree[receiver].name),
            Callee::Expr(_) | Callee::Procedure { .. } | Callee::Send { .. } | Callee::New { .. } => None,
        },
        Kind::Declare { reserved, .. } => reserved.map(|(marker, _)| marker),
        Kind::Int(_) | Kind::Number(_) | Kind::Bool(_) | Kind::Unit | Kind::Nil | Kind::Name(_) => None,
        Kind::Unary(..) | Kind::Binary(..) | Kind::If { .. } | Kind::While { .. } | Kind::Seq(_) | Kind::List(_) => {
            None
        }
        Kind::Record(_) | Kind::Assign { .. } | Kind::Let { .. } | Kind::LetRec { .. } | Kind::Define { .. } => None,
        Kind::Function(_) | Kind::Try { .. } | Kind::Capture { .. } | Kind::Spawn(_) | Kind::Hoist(_) => None,
        Kind::Jump(_) | Kind::Read | Kind::Fail(_) => None,
        Kind::Enum(_) | Kind::Match(_) | Kind::TypeFunction { .. } | Kind::Abort => None,
        Kind::Group(_) | Kind::For(_) | Kind::Effect(_) | Kind::Repeat { .. } | Kind::Asserted(_) => None,
        // Under a file's rules every visible binding counts, so nobody asks.
        Kind::Ruled(_) => None,
    }
}
