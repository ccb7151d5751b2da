//! The cure for a free identifier.

use crate::machine::Machine;
use crate::syntax::{BinderRole, Callee, Kind, NodeId, Scope, Symbol, nearest};

pub fn cure(machine: &Machine, node: NodeId, name: Symbol) -> String {
    let (tree, program) = (machine.tree(), &machine.program);
    let (word, advice) = (&tree[name], program.language.advice);
    let wants_function = matches!(&tree[node], Kind::Call(call) if matches!(call.callee, Callee::Known { name: it, .. } if it.name == name));
    if tree.is_receiver(name) {
        return "`self` exists only inside a method".to_owned();
    }
    let elsewhere = tree.binders().find(|(_, it)| {
        it.name == name && it.role != BinderRole::Implied && (it.role == BinderRole::Function || !wants_function)
    });
    if let Some(line) = elsewhere.map(|(_, it)| program.source.line_of(it.span.start)) {
        return match machine.semantics.scope {
            Scope::Static => format!("the `{word}` of line {line} is not in scope here"),
            Scope::Dynamic => {
                format!(
                    "the `{word}` of line {line} is not in the caller's environment, which is all that dynamic scope sees"
                )
            }
        };
    }
    if let Some((_, own)) = advice.instead.iter().find(|it| it.0 == word) {
        return format!("{} has no `{word}`; write `{own}`", program.title());
    }
    if let Some((_, cure)) = advice.elsewhere.iter().find(|it| it.0 == word) {
        return (*cure).to_owned();
    }
    let near = if wants_function {
        let functions = tree.binders().filter(|(_, it)| it.role == BinderRole::Function && it.name != name);
        nearest(word, functions.map(|(_, it)| &tree[it.name]))
    } else {
        nearest(word, machine.thread().env.links().take(10_000).map(|(link, _)| &tree[link.name]))
    };
    let is_called =
        || tree.nodes().any(|it| matches!(&tree[it], Kind::Call(call) if call.callee.operand() == Some(node)));
    match (near, program.language.owner_of(word), advice.declaring) {
        (Some(near), ..) => format!("did you mean `{near}`?"),
        (None, Some(owner), _) => {
            format!("`{word}` is built into {}, and not into {}; define it", owner.title, program.title())
        }
        _ if wants_function || matches!(tree[node], Kind::Call(_)) || is_called() => {
            "define a function of that name".to_owned()
        }
        (None, None, Some(declaring)) => declaring.replace("NAME", word),
        (None, None, None) => format!("nothing binds it; define it, or supply it with --given '{word} = 1'"),
    }
}
