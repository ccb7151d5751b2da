//! Chooses the rule of `evaluation.rules` that a judgment of fun cites.

use crate::lang::{Case, Rule};
use crate::syntax::{Binary, Callee, Kind, Unary};

pub fn rule(case: &Case) -> Rule {
    Rule::named(match case.kind() {
        Kind::Int(_) | Kind::Number(_) => "Num",
        Kind::Bool(_) => "Bool",
        Kind::Nil => "Empty",
        Kind::Name(name) if case.tree.is_receiver(*name) => "Self",
        Kind::Name(_) => return case.variable(["Var", "Var_name", "Var_need"]),
        Kind::Unary(operator, _) => unary(*operator),
        Kind::Binary(operator, ..) => binary(*operator),
        Kind::If { .. } => return case.by_verdict(["If", "If_T", "If_F"]),
        Kind::While { .. } => return case.by_verdict(["While", "While_T", "While_F"]),
        Kind::Seq(_) => "Block",
        Kind::Let { .. } => "Let",
        Kind::LetRec { .. } => "Letrec",
        Kind::Function(_) => "Proc",
        Kind::Call(call) => invocation(call.callee),
        Kind::Assign { .. } => "Set",
        Kind::List(_) => "List",
        Kind::Try { .. } => "Try",
        Kind::Spawn(_) => "Spawn",
        Kind::Fail(_) => "Class",
        _ => return Rule::NONE,
    })
}

fn invocation(callee: Callee) -> &'static str {
    match callee {
        Callee::Send { .. } => "Send",
        Callee::Super { .. } => "Super",
        Callee::New { .. } => "New",
        _ => "App",
    }
}

fn unary(operator: Unary) -> &'static str {
    match operator {
        Unary::Not => "Not",
        Unary::IsZero => "Zero",
        Unary::IsEven => "Even",
        Unary::IsNull => "Null",
        Unary::IsNumber => "IsNumber",
        Unary::Car => "Car",
        Unary::Cdr => "Cdr",
        Unary::Throw => "Throw",
        Unary::Lock => "Lock",
        Unary::Acquire => "Acquire",
        Unary::Release => "Release",
        Unary::Cast(_) => "Cast",
        Unary::InstanceOf(_) => "InstanceOf",
        _ => Rule::NONE.name,
    }
}

fn binary(operator: Binary) -> &'static str {
    match operator {
        Binary::Add => "Add",
        Binary::Sub => "Sub",
        Binary::Mul => "Mul",
        Binary::Div => "Div",
        Binary::Equal => "Eq",
        Binary::Less => "Lt",
        Binary::LessEq => "Leq",
        Binary::Greater => "Gt",
        Binary::GreaterEq => "Geq",
        Binary::And => "And",
        Binary::Or => "Or",
        Binary::Cons => "Cons",
        _ => Rule::NONE.name,
    }
}
