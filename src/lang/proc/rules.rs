//! Chooses the rule of `evaluation.rules` that a judgment of proc cites.

use crate::lang::{Case, Rule};
use crate::syntax::{Binary, Call, Kind, Pass, Unary};

pub fn rule(case: &Case) -> Rule {
    Rule::named(match case.kind() {
        Kind::Int(_) | Kind::Number(_) => "CONST",
        Kind::Bool(true) => "TRUE",
        Kind::Bool(false) => "FALSE",
        Kind::Unit => "UNIT",
        Kind::Nil => "NIL",
        Kind::Read => "READ",
        Kind::Name(_) if case.has_cells => return case.variable(["VAR", "VAR_NAME", "VAR_NEED"]),
        Kind::Name(_) => "VAR",
        Kind::Unary(Unary::IsZero, _) => return case.by_verdict(["ISZERO", "ISZERO_T", "ISZERO_F"]),
        Kind::Unary(Unary::Not, _) => return case.by_verdict(["NOT", "NOT_T", "NOT_F"]),
        Kind::Unary(Unary::IsNull, _) => return case.by_verdict(["ISNIL", "ISNIL_T", "ISNIL_F"]),
        Kind::Unary(Unary::Car, _) => "HEAD",
        Kind::Unary(Unary::Cdr, _) => "TAIL",
        Kind::Unary(Unary::Print, _) => "PRINT",
        Kind::Unary(Unary::NewBox, _) => "NEWREF",
        Kind::Unary(Unary::GetBox, _) => "DEREF",
        Kind::Binary(Binary::Add, ..) => "ADD",
        Kind::Binary(Binary::Sub, ..) => "SUB",
        Kind::Binary(Binary::Mul, ..) => "MUL",
        Kind::Binary(Binary::Div, ..) => "DIV",
        Kind::Binary(Binary::Less, ..) => return case.by_verdict(["LESS", "LESS_T", "LESS_F"]),
        Kind::Binary(Binary::Equal, ..) => return case.by_verdict(["EQUAL", "EQUAL_T", "EQUAL_F"]),
        Kind::Binary(Binary::Cons, ..) => "CONS",
        Kind::Binary(Binary::Append, ..) => "APPEND",
        Kind::Binary(Binary::SetBox, ..) => "SETREF",
        Kind::If { .. } => return case.by_verdict(["IF", "IF_T", "IF_F"]),
        Kind::Seq(items) if items.len() == 1 => "BEGIN",
        Kind::Seq(_) => "SEQ",
        Kind::Let { .. } => "LET",
        Kind::Group(group) if group.functions.len() == 1 => "LETREC",
        Kind::Group(_) => "LETMREC",
        Kind::Function(function) if function.group.is_none() => "PROC",
        Kind::Call(call) if call.shares => "CALLREF",
        Kind::Call(call) => return application(case, call),
        Kind::Assign { .. } => "SET",
        _ => return Rule::NONE,
    })
}

/// The verdict is whether the closure is a recursive one.
fn application(case: &Case, call: &Call) -> Rule {
    let rule = Rule::named(if case.verdict == Some(true) { "CALL_REC" } else { "CALL" });
    let is_name = matches!(case.tree[call.args[0]], Kind::Name(_));
    match case.semantics.pass {
        Pass::Reference | Pass::ValueResult if is_name => rule.marked("e₁ y"),
        _ => rule.marked("e₁ e₂"),
    }
}
