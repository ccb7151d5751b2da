//! An environment as the calls that made it.
//!
//! The machine keeps no record of calls, and one without parameters leaves no binding. They are read off the
//! binders, given the function whose body the environment is used in.

use crate::machine::{Env, Link, Machine, Slot};
use crate::syntax::{BinderRole, NodeId, Scope, Tree};

/// The bindings of one call, or of the top level.
pub struct Call {
    /// None for the top level.
    pub function: Option<NodeId>,
    /// Each heads some bindings that were made together. The newest is first.
    pub groups: Vec<Env>,
    /// Whether the oldest group is the one that the call itself made: its parameters, and any fields.
    pub has_parameters: bool,
    /// What the closure captured or, under dynamic scope, the caller had.
    pub outer: Env,
}

/// The bindings that were made together with the newest one, newest first, each with the environment that it heads.
pub fn group(env: &Env) -> impl Iterator<Item = (&Link, &Env)> {
    env.links().take_while(|(link, _)| link.id == env.id())
}

impl Call {
    /// The newest call in an environment that `function`'s body uses, up to `most` bindings of it.
    pub fn newest(tree: &Tree, env: &Env, function: Option<NodeId>, most: usize) -> Call {
        let (owners, mut rest) = (tree.owners(), env);
        let mut call = Call { function, groups: vec![], has_parameters: false, outer: Env::default() };
        let (mut inner_depth, mut bindings) = (u32::MAX, 0);
        while let Some(head) = rest.head()
            && !call.has_parameters
        {
            let links: Vec<&Link> = group(rest).take(most - bindings).map(|(link, _)| link).collect();
            let Some(oldest) = links.last() else { return call };
            if let Some(function) = function {
                call.has_parameters = links.iter().any(|link| is_bound_by_call(tree, link, function));
                let is_own = owners.of_binder(head.binder) == Some(function) && owners.depth(head.binder) < inner_depth;
                if !call.has_parameters && !is_own {
                    break;
                }
            }
            call.groups.push(rest.clone());
            (rest, inner_depth, bindings) = (&oldest.parent, owners.depth(head.binder), bindings + links.len());
            if bindings == most {
                return call;
            }
        }
        let lacks_parameters = function.is_some_and(|it| !tree.function(it).params.is_empty()) && !call.has_parameters;
        if lacks_parameters && function != likely_function(tree, env) {
            return Call::newest(tree, env, likely_function(tree, env), most);
        }
        Call { outer: rest.clone(), ..call }
    }

    /// The function whose body uses the outer environment.
    pub fn outer_function(&self, machine: &Machine) -> Option<NodeId> {
        /// How far down the continuation a caller is looked for.
        const CALLERS: usize = 200;
        let tree = machine.tree();
        if machine.semantics.scope == Scope::Static {
            return tree.owners().of_node(self.function?);
        }
        let frames = machine.thread().continuation.iter().rev().take(CALLERS);
        let mut callers =
            frames.filter(|frame| frame.env.id() == self.outer.id()).map(|it| tree.owners().of_node(it.node));
        // A call that bound nothing cannot be told from its caller, so it is passed over.
        let is_its = |&function: &Option<NodeId>| {
            function.is_some() && !Call::newest(tree, &self.outer, function, 8).groups.is_empty()
        };
        callers.find(is_its).unwrap_or_else(|| likely_function(tree, &self.outer))
    }
}

/// The function that the newest binding belongs to.
pub fn likely_function(tree: &Tree, env: &Env) -> Option<NodeId> {
    group(env).take(64).find_map(|(link, _)| tree.owners().of_binder(link.binder))
}

fn is_bound_by_call(tree: &Tree, link: &Link, node: NodeId) -> bool {
    let (function, binder) = (tree.function(node), &tree[link.binder]);
    let is_receiver =
        function.class.is_some() && (binder.role == BinderRole::Field || tree.receiver == Some(link.binder));
    // A procedure sees itself.
    let is_itself = matches!(link.slot, Slot::Procedure(own, _) if own == node);
    // A hoisted function binds the variables of its block again.
    let is_hoisted = function.name.is_some()
        && tree.owners().of_binder(link.binder) != Some(node)
        && link
            .parent
            .links()
            .take(300)
            .find(|(below, _)| below.id != link.id)
            .is_some_and(|(below, _)| matches!(below.slot, Slot::Hoisted(block, _) if tree.hoists(block, node)));
    binder.function == Some(node) || is_receiver || is_itself || is_hoisted
}
