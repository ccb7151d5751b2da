//! Shows a program's expressions, and the type that it claims, to the typing rules, each as a form with parts.

use crate::forms::Literal;
use crate::lang::extras::{Outline, Outlining};
use crate::syntax::{Annotation, Binary, BinderId, Kind, NodeId, Operand, Tree, TypeId, Unary};

fn form(skeleton: &str, parts: impl IntoIterator<Item = Outline>) -> Outline {
    Outline::Form(skeleton.to_owned(), parts.into_iter().collect())
}

fn code(node: NodeId) -> Outline {
    Outline::Inner(Operand::Code(node))
}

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
        Annotation::Named(word) if matches!(&tree[word.name], "int" | "bool" | "unit") => form(&tree[word.name], []),
        Annotation::Named(variable) => Outline::Name(variable.name, None),
        Annotation::List(item) => form("_list", [inner(*item)]),
        Annotation::Function(params, result) => form("_→_", params.iter().copied().chain([*result]).map(inner)),
        _ => form("", []),
    }
}

fn expression(Outlining { tree, assigned, .. }: &Outlining, node: NodeId) -> Outline {
    let bound = |binder: BinderId| Outline::Name(tree[binder].name, Some(tree[binder].span));
    match &tree[node] {
        &Kind::Name(name) => Outline::Name(name, None),
        Kind::Bool(truth) => form(&truth.to_string(), []),
        Kind::Unit => form("()", []),
        Kind::Nil => form("nil", []),
        Kind::Read => form("read", []),
        &Kind::Unary(operator, operand) => form(unary(operator), [code(operand)]),
        &Kind::Binary(operator, left, right) => form(binary(operator), [left, right].map(code)),
        &Kind::If { test, then, otherwise } => form("if_then_else_", [test, then, otherwise].map(code)),
        Kind::Seq(items) => form(if items.len() == 1 { "begin_end" } else { "_;_" }, items.iter().copied().map(code)),
        Kind::Assign { target, value } => form("set_=_", [Outline::Name(target.name, Some(target.span)), code(*value)]),
        Kind::Function(function) => form("proc(_)_", [bound(function.params[0]), code(function.body)]),
        Kind::Call(call) => form(
            if call.shares { "_<_>" } else { "__" },
            call.callee.operand().iter().chain(&call.args[..]).copied().map(code),
        ),
        Kind::Let { bindings, body } => {
            let (binder, value) = bindings[0];
            let skeleton = if assigned.contains(&tree[binder].name) { "letvar_=_in_" } else { "let_=_in_" };
            form(skeleton, [bound(binder), code(value), code(*body)])
        }
        Kind::Group(group) => {
            let function = |&(name, node): &(BinderId, NodeId)| {
                [bound(name), bound(tree.function(node).params[0]), code(tree.function(node).body)]
            };
            form("letrec_in_", [form("_(_)=_", group.functions.iter().flat_map(function)), code(group.body)])
        }
        kind => Literal::of_kind(kind).map_or(form("", []), Outline::Number),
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
