//! Where the evaluation of one function's body goes on to another line.

use crate::lang::Program;
use crate::syntax::{Kind, NodeId};
use rustc_hash::FxHashSet;

pub struct LineStarts {
    /// The expressions that are on another line than what is evaluated before them.
    firsts: FxHashSet<NodeId>,
    /// The loops of several lines, which come back to their first line in each round.
    loops: FxHashSet<NodeId>,
}

impl LineStarts {
    /// No function stands for the top level.
    pub fn of(program: &Program, function: Option<NodeId>) -> LineStarts {
        let tree = &program.tree;
        let firsts = function.map(|function| tree.function(function).body).into_iter().collect();
        let mut starts = LineStarts { firsts, loops: FxHashSet::default() };
        let is_own = |node: &NodeId| tree.owners().of_node(*node) == function && tree.span(*node).len() > 0;
        let is_evaluated = |node: &NodeId| !matches!(&tree[*node], Kind::Function(it) if it.name.is_some());
        for node in tree.nodes().filter(is_own) {
            let mut line = program.line(node);
            let is_loop = matches!(tree[node], Kind::While { .. } | Kind::Repeat { .. });
            if is_loop && program.source.line_of(tree.span(node).end - 1) > line {
                starts.loops.insert(node);
            }
            // Each branch follows the test, and not the branch before it.
            let has_branches = matches!(tree[node], Kind::If { .. } | Kind::Match(_));
            let children = tree[node].children().into_iter().filter(is_own).filter(is_evaluated);
            for (index, child) in children.enumerate() {
                if program.line(child) != line {
                    starts.firsts.insert(child);
                }
                if index == 0 || !has_branches {
                    line = program.line(child);
                }
            }
        }
        starts
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.firsts.iter().chain(&self.loops).copied()
    }

    /// Whether a line starts with a node, given the node whose rule has led there.
    pub fn has(&self, node: NodeId, from: NodeId) -> bool {
        if node == from && self.loops.contains(&node) {
            return true;
        }
        node != from && self.firsts.contains(&node)
    }
}
