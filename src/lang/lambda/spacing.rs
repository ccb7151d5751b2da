//! Warnings for names that have run together: on a blackboard `λxy.yx` has four names, and here it has two.

use crate::lang::builder::Builder;
use crate::syntax::bindings::{Bindings, Occurrence, Role};
use crate::syntax::{BinderRole, Kind, Span, Tree};
use rustc_hash::FxHashSet;

const MOST_WARNINGS: usize = 3;
/// Of the free names in one function, so many are looked at.
const LOOKED_AT: usize = 200;

pub fn warn(builder: &mut Builder, code: &str) {
    let tree = &*builder.tree;
    let bindings = Bindings::of(tree);
    let free: Vec<&Occurrence> = bindings.free().collect();
    if free.is_empty() {
        return;
    }
    let mut suspects: Vec<Span> = unused_parameters(tree, &bindings, &free).take(MOST_WARNINGS).collect();
    let is_several = |it: &&&Occurrence| is_letters(&tree[it.name]);
    let joined = free.iter().filter(is_several).take(LOOKED_AT).filter(|it| are_in_scope(tree, it));
    suspects.extend(joined.take(MOST_WARNINGS).map(|it| it.span));
    suspects.sort();
    for span in suspects.into_iter().take(MOST_WARNINGS) {
        let name = &code[span.range()];
        let spaced = name.chars().map(String::from).collect::<Vec<_>>().join(" ");
        builder.warn(
            span,
            format!("`{name}` is one name"),
            &format!("if it is meant as several, write `{}`", respaced(code, span, &spaced)),
        );
    }
}

fn is_letters(name: &str) -> bool {
    name.len() > 1 && name.chars().all(|c| c.is_ascii_alphabetic())
}

/// Those of several letters whose body has a free name that is made only of those.
fn unused_parameters(tree: &Tree, bindings: &Bindings, free: &[&Occurrence]) -> impl Iterator<Item = Span> {
    let binder_of = |it: &Occurrence| {
        if let Role::Bound(binder) = it.role { Some(bindings.occurrences[binder].span) } else { None }
    };
    let used: FxHashSet<Span> = bindings.occurrences.iter().filter_map(binder_of).collect();
    tree.binders().filter_map(move |(_, binder)| {
        let (name, body) = (&tree[binder.name], tree.span(tree.function(binder.function?).body));
        let inside = free[free.partition_point(|it| it.span.start < body.start)..].iter().take(LOOKED_AT);
        let mut inside = inside.take_while(|it| it.span.end <= body.end);
        let is_suspect = is_letters(name) && !used.contains(&binder.span);
        (is_suspect && inside.any(|it| tree[it.name].chars().all(|c| name.contains(c)))).then_some(binder.span)
    })
}

/// Whether each letter of a free name is a name that is in scope there.
fn are_in_scope(tree: &Tree, joined: &Occurrence) -> bool {
    let letters: FxHashSet<char> = tree[joined.name].chars().collect();
    letters.into_iter().all(|letter| {
        let Some(symbol) = tree.symbol(letter.encode_utf8(&mut [0; 4])) else { return false };
        tree.binders().filter(|(_, it)| it.name == symbol).any(|(_, it)| {
            match it.function.map(|function| &tree[function]) {
                Some(Kind::Function(function)) => tree.span(function.body).covers(joined.span),
                _ => it.role == BinderRole::Function,
            }
        })
    })
}

/// Some of the line around a name, with the name as it was probably meant.
fn respaced(code: &str, span: Span, spaced: &str) -> String {
    const AROUND: usize = 12;
    let before: Vec<char> =
        code[..span.start as usize].chars().rev().take_while(|&c| c != '\n').take(AROUND + 1).collect();
    let after: Vec<char> = code[span.end as usize..].chars().take_while(|&c| c != '\n').take(AROUND + 1).collect();
    let dots = |side: &[char]| if side.len() > AROUND { "…" } else { "" };
    let (left, right): (String, String) =
        (before.iter().take(AROUND).rev().collect(), after.iter().take(AROUND).collect());
    // As an argument it needs no brackets: `f xy` is meant as `f x y`.
    format!("{}{}{spaced}{}{}", dots(&before), left.trim_start(), right.trim_end(), dots(&after))
}
