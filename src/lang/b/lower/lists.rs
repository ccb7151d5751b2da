//! K--'s lists of declarations: `let d₁; d₂ in e` is `let d₁ in let d₂ in e`. B reads the same text as one definition.

use super::{Pair, Rule};
use crate::lang::builder::{Builder, Parts};
use crate::syntax::{BinderId, Kind, NodeId, Span, Tree};

pub struct Declaration<'i> {
    pub name: Pair<'i>,
    /// For a procedure.
    pub params: Option<Pair<'i>>,
    /// A flat expression.
    pub value: Vec<Pair<'i>>,
    pub span: Span,
}

/// The items between a `let` and its `in`. They are a list only if each after the first has the form of a declaration.
pub fn declarations<'i>(builder: &mut Builder, head: Pair<'i>, has_lists: bool) -> Vec<Declaration<'i>> {
    let (span, mut parts) = (builder.span(&head), head.into_inner());
    let (name, params) = (parts.part(), parts.optional(Rule::params));
    let mut first = Declaration { name, params, value: parts.part().into_inner().collect(), span };
    // An inner `let` has all that follows it.
    let inner = first.value.iter().position(|it| matches!(it.as_rule(), Rule::let_var | Rule::let_proc));
    let cuts: Vec<usize> = (0..inner.unwrap_or(first.value.len()))
        .filter(|&at| has_lists && first.value[at].as_rule() == Rule::then)
        .collect();
    let ends = cuts.iter().skip(1).copied().chain([first.value.len()]);
    let later = cuts.iter().zip(ends).map(|(&cut, end)| declaration(builder, &first.value[cut + 1..end]));
    let (Some(&first_cut), Some(later)) = (cuts.first(), later.collect::<Option<Vec<_>>>()) else { return vec![first] };
    for (&cut, item) in cuts.iter().zip(&later) {
        builder.respellings.push((builder.span(&first.value[cut]), " in ".to_owned()));
        builder.respellings.push((Span { end: item.span.start, ..item.span }, "let ".to_owned()));
    }
    first.value.truncate(first_cut);
    std::iter::once(first).chain(later).collect()
}

fn declaration<'i>(builder: &Builder, item: &[Pair<'i>]) -> Option<Declaration<'i>> {
    let span = builder.span(item.first()?).to(builder.span(item.last()?));
    match item {
        [name, sign, value @ ..] if (name.as_rule(), sign.as_rule()) == (Rule::name, Rule::assign) => {
            Some(Declaration { name: name.clone(), params: None, value: value.to_vec(), span })
        }
        [head, value @ ..] if head.as_rule() == Rule::listed_proc => {
            let mut parts = head.clone().into_inner();
            Some(Declaration { name: parts.part(), params: Some(parts.part()), value: value.to_vec(), span })
        }
        _ => None,
    }
}

/// What a node declares and the body that sees it, if it is a declaration.
fn declared(tree: &Tree, node: NodeId) -> Option<(BinderId, NodeId)> {
    match &tree[node] {
        Kind::Let { bindings, body } => Some((bindings[0].0, *body)),
        Kind::Define { binder, body, .. } => Some((*binder, *body)),
        _ => None,
    }
}

/// Whether a node is a declaration that has no `let` of its own.
fn is_later_item(tree: &Tree, text: &str, node: NodeId) -> bool {
    declared(tree, node).is_some_and(|(binder, _)| {
        let before_name = text.get(tree.span(node).start as usize..tree[binder].span.start as usize);
        before_name.is_some_and(|it| !it.starts_with("let"))
    })
}

/// The place of the first name that follows a variable in a list of declarations. B takes that item for an assignment.
/// A list that starts with a procedure does not count, since that is the usual way to write a body in B.
pub fn second_declaration(tree: &Tree, text: &str) -> Option<Span> {
    let heads = tree.nodes().filter(|&node| matches!(tree[node], Kind::Let { .. }) && !is_later_item(tree, text, node));
    let seconds = heads.filter_map(|head| declared(tree, head)).filter(|&(_, next)| is_later_item(tree, text, next));
    seconds.filter_map(|(_, next)| Some(tree[declared(tree, next)?.0].span)).min()
}
