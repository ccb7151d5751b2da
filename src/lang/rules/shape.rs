//! A core node seen as a form with operands, which is how rules and the printer see it.

use super::family::*;
use super::syntax::FormId;
use crate::lang::Facts;
use crate::syntax::{Binary, BinderId, Callee, Kind, NodeId, Operand, Tree, Unary};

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

/// Whether the core has no construct for a form, so that one that is not sugar becomes a [`Kind::Ruled`].
pub(super) fn is_ruled(form: FormId) -> bool {
    form > BARE_CALL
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
        Kind::Let { .. } => VAL,
        Kind::Define { .. } => REC,
        Kind::Function(function) if function.default.is_some() => DEFAULTED,
        Kind::Function(_) => FUN,
        Kind::Call(call) if !matches!(call.callee, Callee::Expr(_)) => return None,
        Kind::Call(call) if call.args.is_empty() => BARE_CALL,
        Kind::Call(_) => APP,
        Kind::Assign { .. } => ASSIGN,
        Kind::Capture { .. } => VCC,
        Kind::Ruled(ruled) => FormId(ruled.form),
        Kind::Unit | Kind::Nil | Kind::Unary(..) | Kind::While { .. } | Kind::LetRec { .. } => return None,
        Kind::Record(_) | Kind::List(_) | Kind::Try { .. } | Kind::Spawn(_) | Kind::Hoist(_) => return None,
        Kind::Declare { .. } | Kind::Jump(_) | Kind::Read | Kind::Fail(_) => return None,
    })
}

/// What stands in a hole of a node's form.
#[inline]
pub fn operand(tree: &Tree, node: NodeId, hole: usize) -> Option<Operand> {
    let binder = |binder: BinderId| Operand::Name(tree[binder].name, Some(binder));
    Some(match (&tree[node], hole) {
        (Kind::Ruled(ruled), _) => *ruled.operands.get(hole)?,
        (Kind::Unary(_, code) | Kind::Binary(_, code, _) | Kind::If { test: code, .. }, 0)
        | (Kind::Binary(_, _, code) | Kind::If { then: code, .. } | Kind::Assign { value: code, .. }, 1)
        | (Kind::Capture { body: code, .. }, 1)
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

pub fn operands(tree: &Tree, node: NodeId) -> impl Iterator<Item = Operand> {
    (0..).map_while(move |hole| operand(tree, node, hole))
}
