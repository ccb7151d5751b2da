//! Chooses the rule of `typing.rules` that a judgment of fun's typing cites.

use crate::lang::{Rule, TypeSystem};
use crate::syntax::{Binary, Callee, Kind, Unary};

pub static TYPE_SYSTEM: TypeSystem = TypeSystem { sheet: include_str!("typing.rules"), rule };

fn rule(kind: &Kind) -> Rule {
    use {Binary::*, Unary::*};
    Rule::named(match kind {
        Kind::Int(_) | Kind::Number(_) => "Num",
        Kind::Bool(_) => "Bool",
        Kind::Name(_) => "Var",
        Kind::Nil | Kind::List(_) => "List",
        Kind::Binary(Cons, ..) => "Cons",
        Kind::Unary(Car, _) => "Car",
        Kind::Unary(Cdr, _) => "Cdr",
        Kind::Unary(IsNull, _) => "Null",
        Kind::Unary(IsNumber, _) => "IsNumber",
        Kind::Unary(IsZero | IsEven, _) => "Test",
        Kind::Unary(Not, _) | Kind::Binary(And | Or, ..) => "Logic",
        Kind::Binary(Equal, ..) => "Eq",
        Kind::Binary(Less | LessEq | Greater | GreaterEq | NotEqual, ..) => "Compare",
        Kind::Binary(Add | Sub | Mul | Div | Mod | Pow, ..) => "Arith",
        Kind::If { .. } => "If",
        Kind::While { .. } => "While",
        Kind::Seq(_) => "Block",
        Kind::Let { .. } => "Let",
        Kind::LetRec { .. } => "Letrec",
        Kind::Function(function) if function.class.is_some() => "Method",
        Kind::Function(_) => "Proc",
        Kind::Assign { .. } => "Set",
        Kind::Try { .. } => "Try",
        Kind::Unary(Throw, _) => "Throw",
        Kind::Unary(Lock, _) => "Lock",
        Kind::Unary(Acquire | Release, _) => "Sync",
        Kind::Spawn(_) => "Spawn",
        Kind::Unary(Cast(_), _) => "Cast",
        Kind::Unary(InstanceOf(_), _) => "InstanceOf",
        Kind::Call(call) => match call.callee {
            Callee::Send { .. } => "Send",
            Callee::Super { .. } => "Super",
            Callee::New { .. } => "New",
            Callee::Expr(_) | Callee::Procedure { .. } | Callee::Known { .. } => "App",
        },
        Kind::Fail(_) => "Class",
        _ => return Rule::NONE,
    })
}
