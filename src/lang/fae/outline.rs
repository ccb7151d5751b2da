//! Shows a program's expressions and annotations to its rules, each as a form with parts.

use crate::forms::{FormId, Literal};
use crate::lang::extras::{Outline, Outlining};
use crate::lang::shape::{form_of, operands, type_form};
use crate::syntax::{Annotation, Arm, Call, Callee, Constructor, Kind, Operand, Span};

pub fn outline(outlining: &Outlining, operand: Operand) -> Outline {
    let tree = outlining.tree;
    let form = |form: FormId, parts: Vec<Operand>| {
        Outline::form(&outlining.skeletons[form.0 as usize], parts.into_iter().map(Outline::Inner))
    };
    let bound = |binder| Outline::binder(tree, binder);
    let node = match operand {
        Operand::Name(symbol, binder) => return binder.map_or(Outline::Name(symbol, None), bound),
        Operand::Type(annotation) => {
            let (own, parts) = type_form(tree, annotation);
            return if let Annotation::Named(it) = tree[annotation] { Outline::mention(it) } else { form(own, parts) };
        }
        Operand::Code(node) => node,
    };
    match &tree[node] {
        &Kind::Name(symbol) => Outline::Name(symbol, None),
        // The tree has no place for the variable, so it gets that of all before the body.
        &Kind::TypeFunction { variable, body } => {
            let (whole, inner) = (tree.span(node), tree.span(body));
            let head = (whole.start < inner.start).then_some(Span { end: inner.start, ..whole });
            Outline::form("∀_._", [Outline::Name(variable, head), Outline::code(body)])
        }
        Kind::Enum(it) => {
            let variant = |Constructor { binder, fields }: &Constructor| {
                [bound(*binder), Outline::form("(_)", fields.iter().map(|&field| Outline::Inner(Operand::Type(field))))]
            };
            let variants = it.constructors.iter().flat_map(variant);
            let parts = [Outline::mention(it.name)].into_iter().chain(variants).chain([Outline::code(it.body)]);
            Outline::form("enum_{case__};_", parts)
        }
        Kind::Match(it) => {
            let case = |arm: &Arm| {
                let variables = Outline::form("(_)", arm.binders.iter().copied().map(bound));
                [Outline::mention(arm.constructor), variables, Outline::code(arm.body)]
            };
            Outline::form(
                "_match{case__=>_}",
                [Outline::code(it.subject)].into_iter().chain(it.arms.iter().flat_map(case)),
            )
        }
        Kind::Call(call) if matches!(call.callee, Callee::Known { .. }) => first_order(call),
        kind => match form_of(tree, outlining.facts, node) {
            Some(own) if Literal::of_kind(kind).is_none() => form(own, operands(tree, node).collect()),
            _ => Outline::number(kind),
        },
    }
}

fn first_order(call: &Call) -> Outline {
    let name = if let Callee::Known { name, .. } = call.callee { Some(Outline::mention(name)) } else { None };
    Outline::form("_(_)", name.into_iter().chain(call.args.iter().copied().map(Outline::code)))
}
