//! Shows a program's expressions, and the type that it claims, to its rules, each as a form with parts.

use crate::lang::extras::{Outline, Outlining};
use crate::syntax::{Annotation, Binary, BinderId, Kind, NodeId, Operand, Tree, TypeId, Unary};

pub fn outline(outlining: &Outlining, operand: Operand) -> Outline {
    match operand {
        Operand::Code(node) => expression(outlining, node),
        Operand::Type(annotation) => claimed(outlining.tree, annotation),
        Operand::Name(name, _) => Outline::Name(name, None),
    }
}

fn claimed(tree: &Tree, annotation: TypeId) -> Outline {
    let inner = |it: TypeId| Outline::Inner(Operand::Type(it));
    match &tree[annotation] {
        Annotation::Named(word) if matches!(&tree[word.name], "int" | "bool" | "unit") => {
            Outline::form(&tree[word.name], [])
        }
        Annotation::Named(variable) => Outline::Name(variable.name, None),
        Annotation::List(item) => Outline::form("_list", [inner(*item)]),
        Annotation::Function(params, result) => {
            Outline::form("_→_", params.iter().copied().chain([*result]).map(inner))
        }
        _ => Outline::form("", []),
    }
}

fn expression(Outlining { tree, assigned, .. }: &Outlining, node: NodeId) -> Outline {
    let (code, bound) = (Outline::code, |binder| Outline::binder(tree, binder));
    match &tree[node] {
        &Kind::Name(name) => Outline::Name(name, None),
        Kind::Bool(truth) => Outline::form(&truth.to_string(), []),
        Kind::Unit => Outline::form("()", []),
        Kind::Nil => Outline::form("nil", []),
        Kind::Read => Outline::form("read", []),
        &Kind::Unary(operator, operand) => Outline::form(unary(operator), [code(operand)]),
        &Kind::Binary(operator, left, right) => Outline::form(binary(operator), [left, right].map(code)),
        &Kind::If { test, then, otherwise } => Outline::form("if_then_else_", [test, then, otherwise].map(code)),
        Kind::Seq(items) => {
            Outline::form(if items.len() == 1 { "begin_end" } else { "_;_" }, items.iter().copied().map(code))
        }
        Kind::Assign { target, value } => Outline::form("set_=_", [Outline::mention(*target), code(*value)]),
        Kind::Function(function) => Outline::form("proc(_)_", [bound(function.params[0]), code(function.body)]),
        Kind::Call(call) => Outline::form(
            if call.shares { "_<_>" } else { "__" },
            call.callee.operand().iter().chain(&call.args[..]).copied().map(code),
        ),
        Kind::Let { bindings, body } => {
            let (binder, value) = bindings[0];
            let mut places = assigned.get(&tree[binder].name).into_iter().flatten();
            let skeleton =
                if places.any(|&place| tree.span(node).covers(place)) { "letvar_=_in_" } else { "let_=_in_" };
            Outline::form(skeleton, [bound(binder), code(value), code(*body)])
        }
        Kind::Group(group) => {
            let function = |&(name, node): &(BinderId, NodeId)| {
                [bound(name), bound(tree.function(node).params[0]), code(tree.function(node).body)]
            };
            Outline::form(
                "letrec_in_",
                [Outline::form("_(_)=_", group.functions.iter().flat_map(function)), code(group.body)],
            )
        }
        kind => Outline::number(kind),
    }
}

fn unary(operator: Unary) -> &'static str {
    match operator {
        Unary::IsZero => "iszero_",
        Unary::Not => "not_",
        Unary::Car => "head_",
        Unary::Cdr => "tail_",
        Unary::IsNull => "isnil_",
        Unary::Print => "print_",
        Unary::NewBox => "ref_",
        _ => "!_",
    }
}

fn binary(operator: Binary) -> &'static str {
    match operator {
        Binary::Add => "_+_",
        Binary::Sub => "_-_",
        Binary::Mul => "_*_",
        Binary::Div => "_/_",
        Binary::Less => "_<_",
        Binary::Equal => "_=_",
        Binary::Cons => "_::_",
        Binary::Append => "_@_",
        _ => "_:=_",
    }
}
