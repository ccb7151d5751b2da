//! Tail form, as CS322's lecture 20 has it: every call is the last thing that its procedure does.

use crate::syntax::{Kind, Span, Tree};

/// In the order of the text. Primitives are no calls.
pub fn calls_outside_tail_position(tree: &Tree) -> Vec<Span> {
    let (mut calls, mut pending) = (Vec::new(), vec![(tree.root, true)]);
    while let Some((node, is_tail)) = pending.pop() {
        let is_tail_there = |child| match &tree[node] {
            Kind::Function(function) => child == function.body,
            Kind::If { test, .. } => is_tail && child != *test,
            Kind::Let { body, .. } | Kind::LetRec { body, .. } => is_tail && child == *body,
            _ => false,
        };
        pending.extend(tree[node].children().into_iter().map(|child| (child, is_tail_there(child))));
        if matches!(tree[node], Kind::Call(_)) && !is_tail {
            calls.push(tree.span(node));
        }
    }
    calls.sort();
    calls
}
