//! A core node seen as a form with operands, which is how rules and the printer see it.

use super::Facts;
use crate::forms::{FormId, Literal, Sort};
use crate::rules::family::*;
use crate::rules::{Slot, Template};
use crate::syntax::{Annotation, Binary, BinderId, Callee, Function, Kind, NodeId, Operand, Tree, TypeId, Unary};

/// The forms that are one operator of the core.
pub(super) const BINARY: [(FormId, Binary); 7] = [
    (ADD, Binary::Add),
    (MUL, Binary::Mul),
    (LESS, Binary::Less),
    (EQUAL, Binary::Equal),
    (DIV, Binary::Div),
    (MOD, Binary::Mod),
    (SET_BOX, Binary::SetBox),
];

fn is_annotated(tree: &Tree, function: &Function) -> bool {
    function.params.first().is_none_or(|&param| tree[param].annotation.is_some())
}

/// There is none for what the family does not have.
#[inline]
pub fn form_of(tree: &Tree, facts: &Facts, node: NodeId) -> Option<FormId> {
    Some(match &tree[node] {
        Kind::Int(_) | Kind::Number(_) => NUM,
        Kind::Bool(true) => TRUE,
        Kind::Bool(false) => FALSE,
        Kind::Name(_) => ID,
        Kind::Binary(operator, ..) => BINARY.iter().find(|(_, it)| it == operator)?.0,
        Kind::Unary(Unary::NewBox, _) => NEW_BOX,
        Kind::Unary(Unary::GetBox, _) => GET_BOX,
        Kind::If { .. } => IF,
        Kind::Seq(_) => SEQ,
        Kind::Let { .. } if facts.cells => VAR,
        Kind::Let { bindings, .. } if tree[bindings[0].0].annotation.is_some() => TYPED_VAL,
        Kind::Let { .. } => VAL,
        Kind::Define { binder, .. } if tree[*binder].annotation.is_some() => TYPED_REC,
        Kind::Define { .. } => REC,
        Kind::Function(function) if function.default.is_some() => DEFAULTED,
        Kind::Function(function) if is_annotated(tree, function) => TYPED_FUN,
        Kind::Function(_) => FUN,
        Kind::Call(call) if !matches!(call.callee, Callee::Expr(_)) => return None,
        Kind::Call(call) if call.args.len() == 1 => APP,
        Kind::Call(_) if facts.cells => BARE_CALL,
        Kind::Call(_) => CALL,
        Kind::Enum(_) => ENUM,
        Kind::Match(_) => MATCH,
        Kind::TypeFunction { .. } => TYPE_ABSTRACTION,
        Kind::Unary(Unary::Instantiate(_), _) => TYPE_APPLICATION,
        Kind::Record(_) => RECORD,
        Kind::Unary(Unary::Field(_), _) => ACCESS,
        Kind::Abort => EXIT,
        Kind::Assign { .. } => ASSIGN,
        Kind::Capture { .. } => VCC,
        Kind::Ruled(ruled) => FormId(ruled.form),
        Kind::Unit | Kind::Nil | Kind::Unary(..) | Kind::While { .. } | Kind::LetRec { .. } => return None,
        Kind::List(_) | Kind::Try { .. } | Kind::Spawn(_) | Kind::Hoist(_) => return None,
        Kind::Group(_) | Kind::For(_) | Kind::Effect(_) | Kind::Repeat { .. } | Kind::Asserted(_) => return None,
        Kind::Declare { .. } | Kind::Jump(_) | Kind::Read | Kind::Fail(_) => return None,
    })
}

/// What stands in a hole of a node's form. The cases of an enum and of a match are no operands.
#[inline]
pub fn operand(tree: &Tree, node: NodeId, hole: usize) -> Option<Operand> {
    let binder = |binder: BinderId| Operand::Name(tree[binder].name, Some(binder));
    Some(match (&tree[node], hole) {
        (Kind::Ruled(ruled), _) => *ruled.operands.get(hole)?,
        (Kind::Let { bindings, body }, 1..) if tree[bindings[0].0].annotation.is_some() => {
            *[Operand::Type(tree[bindings[0].0].annotation?), Operand::Code(bindings[0].1), Operand::Code(*body)]
                .get(hole - 1)?
        }
        (Kind::Define { binder: name, function, body }, 1..) if tree[*name].annotation.is_some() => {
            let own = tree.function(*function);
            match (hole - 1).checked_sub(2 * own.params.len()) {
                None => operand(tree, *function, hole - 1)?,
                Some(at) => {
                    *[Operand::Type(tree[*name].annotation?), Operand::Code(own.body), Operand::Code(*body)].get(at)?
                }
            }
        }
        (Kind::Function(function), _) if is_annotated(tree, function) => match function.params.get(hole / 2) {
            Some(&param) if hole.is_multiple_of(2) => binder(param),
            Some(&param) => Operand::Type(tree[param].annotation?),
            None if hole == 2 * function.params.len() => Operand::Code(function.body),
            None => return None,
        },
        (Kind::Record(fields), _) => {
            let &(field, value) = fields.get(hole / 2)?;
            if hole.is_multiple_of(2) { binder(field) } else { Operand::Code(value) }
        }
        (Kind::Unary(Unary::Field(name), _), 1) | (Kind::TypeFunction { variable: name, .. }, 0) => {
            Operand::Name(*name, None)
        }
        (Kind::Unary(Unary::Instantiate(argument), _), 1) => Operand::Type(*argument),
        (Kind::Unary(_, code) | Kind::Binary(_, code, _) | Kind::If { test: code, .. }, 0)
        | (Kind::Binary(_, _, code) | Kind::If { then: code, .. } | Kind::Assign { value: code, .. }, 1)
        | (Kind::Capture { body: code, .. } | Kind::TypeFunction { body: code, .. }, 1)
        | (Kind::If { otherwise: code, .. } | Kind::Let { body: code, .. }, 2)
        | (Kind::Define { body: code, .. }, 3) => Operand::Code(*code),
        (Kind::Call(call), 0) => Operand::Code(call.callee.operand()?),
        (Kind::Call(call), _) => Operand::Code(*call.args.get(hole - 1)?),
        (Kind::Seq(items), _) => Operand::Code(*items.get(hole)?),
        (Kind::Let { bindings, .. }, 0) => binder(bindings[0].0),
        (Kind::Let { bindings, .. }, 1) => Operand::Code(bindings[0].1),
        (Kind::Define { binder: name, .. } | Kind::Capture { binder: name, .. }, 0) => binder(*name),
        (Kind::Define { function, .. }, 1 | 2) => operand(tree, *function, hole - 1)?,
        (Kind::Assign { target, .. }, 0) => Operand::Name(target.name, tree.stand_in(target.name)),
        (Kind::Function(function), 0) => binder(*function.params.first()?),
        (Kind::Function(function), _) => {
            Operand::Code(function.default.into_iter().chain([function.body]).nth(hole - 1)?)
        }
        _ => return None,
    })
}

/// A node's number of parameters or arguments, if it is a function or a call.
pub fn arity_of(tree: &Tree, node: NodeId) -> Option<usize> {
    match &tree[node] {
        Kind::Function(function) => Some(function.params.len()),
        Kind::Define { function, .. } => arity_of(tree, *function),
        Kind::Call(call) => Some(call.args.len()),
        _ => None,
    }
}

/// An annotation as a form with operands. That of a name is [`ID`].
pub fn type_form(tree: &Tree, annotation: TypeId) -> (FormId, Vec<Operand>) {
    let types = |types: &[TypeId]| types.iter().copied().map(Operand::Type).collect::<Vec<_>>();
    match &tree[annotation] {
        Annotation::Named(name) => (ID, vec![Operand::Name(name.name, None)]),
        Annotation::Function(params, result) => {
            (if params.len() == 1 { ARROW_TYPE } else { FUNCTION_TYPE }, types(&[&params[..], &[*result]].concat()))
        }
        Annotation::Declared(form, parts) => (FormId(*form), parts.clone()),
        Annotation::List(_) => unreachable!("the family has no lists of a type"),
    }
}

/// Whether a piece of program has a pattern's shape. `hole` says whether a metavariable can stand for a part.
pub fn fits(
    tree: &Tree,
    facts: &Facts,
    pattern: &Template,
    given: Operand,
    hole: &mut impl FnMut(Slot, Sort, Operand) -> bool,
) -> bool {
    match (pattern, given) {
        (Template::Any, _) => true,
        (&Template::Hole(slot, sort), _) => hole(slot, sort, given),
        (Template::Number(wanted), Operand::Code(node)) => Literal::of_kind(&tree[node]).as_ref() == Some(wanted),
        (Template::Form(form, parts), Operand::Code(node)) => {
            form_of(tree, facts, node) == Some(*form)
                && (!is_variadic(*form) || operands(tree, node).count() == parts.len())
                && parts.iter().zip(operands(tree, node)).all(|(part, given)| fits(tree, facts, part, given, hole))
        }
        (Template::Form(form, parts), Operand::Type(annotation)) => {
            let (own, operands) = type_form(tree, annotation);
            (own, operands.len()) == (*form, parts.len())
                && parts.iter().zip(operands).all(|(part, given)| fits(tree, facts, part, given, hole))
        }
        (Template::Fresh(_) | Template::Number(_) | Template::Form(..), _) => false,
    }
}

pub fn operands(tree: &Tree, node: NodeId) -> impl Iterator<Item = Operand> {
    (0..).map_while(move |hole| operand(tree, node, hole))
}
