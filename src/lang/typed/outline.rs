//! Shows a typed program's expressions and annotations to its typing rules, each as a form with parts.

use crate::forms::{FormId, Literal};
use crate::lang::Facts;
use crate::lang::extras::{Outline, Outlining};
use crate::lang::shape::{form_of, operands, type_form};
use crate::syntax::{Annotation, Arm, BinderId, Constructor, Kind, Mention, Operand, Span};

pub fn outline(outlining: &Outlining, operand: Operand) -> Outline {
    let tree = outlining.tree;
    let form = |form: FormId, parts: Vec<Operand>| {
        Outline::Form(outlining.typing.skeleton(form).to_owned(), parts.into_iter().map(Outline::Inner).collect())
    };
    let (code, name) =
        (|node| Outline::Inner(Operand::Code(node)), |it: Mention| Outline::Name(it.name, Some(it.span)));
    let bound = |binder: BinderId| Outline::Name(tree[binder].name, Some(tree[binder].span));
    let listed = |parts: Vec<Outline>| Outline::Form("(_)".to_owned(), parts);
    let node = match operand {
        Operand::Name(symbol, binder) => return binder.map_or(Outline::Name(symbol, None), bound),
        Operand::Type(annotation) => {
            let (own, parts) = type_form(tree, annotation);
            return if let Annotation::Named(it) = tree[annotation] { name(it) } else { form(own, parts) };
        }
        Operand::Code(node) => node,
    };
    match &tree[node] {
        &Kind::Name(symbol) => Outline::Name(symbol, None),
        // The tree has no place for the variable, so it gets that of all before the body.
        &Kind::TypeFunction { variable, body } => {
            let (whole, inner) = (tree.span(node), tree.span(body));
            let head = (whole.start < inner.start).then_some(Span { end: inner.start, ..whole });
            Outline::Form("∀_._".to_owned(), vec![Outline::Name(variable, head), code(body)])
        }
        Kind::Enum(it) => {
            let variant = |Constructor { binder, fields }: &Constructor| {
                [bound(*binder), listed(fields.iter().map(|&field| Outline::Inner(Operand::Type(field))).collect())]
            };
            let parts =
                [name(it.name)].into_iter().chain(it.constructors.iter().flat_map(variant)).chain([code(it.body)]);
            Outline::Form("enum_{case__};_".to_owned(), parts.collect())
        }
        Kind::Match(it) => {
            let case = |arm: &Arm| {
                [name(arm.constructor), listed(arm.binders.iter().copied().map(bound).collect()), code(arm.body)]
            };
            Outline::Form(
                "_match{case__=>_}".to_owned(),
                [code(it.subject)].into_iter().chain(it.arms.iter().flat_map(case)).collect(),
            )
        }
        kind => match (Literal::of_kind(kind), form_of(tree, &Facts::FUNCTIONAL, node)) {
            (Some(number), _) => Outline::Number(number),
            (None, Some(own)) => form(own, operands(tree, node).collect()),
            (None, None) => Outline::Form(String::new(), vec![]),
        },
    }
}
