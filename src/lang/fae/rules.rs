//! Chooses the rule of `evaluation.rules` or of `continuations.rules` that a judgment of the family cites.

use crate::lang::{Case, JudgmentForm, Rule};
use crate::syntax::{Binary, Call, Callee, Kind, Pass, Unary};

pub fn rule(case: &Case) -> Rule {
    if case.judgment == JudgmentForm::Reductions {
        return Rule::named(reduction(case));
    }
    Rule::named(match case.kind() {
        Kind::Int(_) | Kind::Number(_) => "Num",
        Kind::Bool(_) => "Bool",
        Kind::Name(_) if case.has_cells => return case.variable(["Id", "Id_name", "Id_need"]),
        Kind::Name(_) => "Id",
        Kind::Binary(Binary::Add, ..) => "Add",
        Kind::Binary(Binary::Mul, ..) => "Mul",
        Kind::Binary(Binary::Div, ..) => "Div",
        Kind::Binary(Binary::Mod, ..) => "Mod",
        Kind::Binary(Binary::Less, ..) => "Lt",
        Kind::Binary(Binary::Equal, ..) => "Eq",
        Kind::If { .. } => return case.by_verdict(["If", "If_T", "If_F"]),
        Kind::Let { .. } if case.has_cells => "Var",
        Kind::Let { .. } => "Val",
        Kind::Define { .. } => "Rec",
        Kind::Function(function) if function.default.is_some() => return Rule::named("Fun").marked("x=e₁"),
        Kind::Function(_) => "Fun",
        Kind::Call(call) => return application(case, call),
        Kind::Unary(Unary::NewBox, _) => "NewBox",
        Kind::Unary(Unary::GetBox, _) => "GetBox",
        Kind::Binary(Binary::SetBox, ..) => "SetBox",
        Kind::Assign { .. } => "Assign",
        Kind::Seq(_) => "Seq",
        Kind::Fail(_) => "Program",
        _ => return Rule::NONE,
    })
}

fn application(case: &Case, call: &Call) -> Rule {
    let app = Rule::named("App");
    let Some(&argument) = call.args.first() else { return app.marked("e₁()") };
    let has_own_cell = case.has_cells && matches!(case.tree[argument], Kind::Name(_));
    match case.semantics.pass {
        Pass::Reference if has_own_cell => Rule::named("App_x"),
        Pass::ValueResult if has_own_cell => app.marked("e₁(x)"),
        Pass::ValueResult if matches!(call.callee, Callee::Expr(_)) => app.marked("e₁(e₂)"),
        _ => app,
    }
}

/// KFAE. An operator has no verdict while it schedules its operands, and one when it consumes them: false if it
/// applies a continuation.
fn reduction(case: &Case) -> &'static str {
    match (case.kind(), case.verdict) {
        (Kind::Int(_) | Kind::Number(_), _) => "Num",
        (Kind::Name(_), _) => "Id",
        (Kind::Function(_), _) => "Fun",
        (Kind::Bool(_), _) => "Bool",
        (Kind::Binary(Binary::Add, ..), None) => "Add₁",
        (Kind::Binary(Binary::Add, ..), _) => "Add₂",
        (Kind::Binary(Binary::Less, ..), None) => "Lt₁",
        (Kind::Binary(Binary::Less, ..), _) => "Lt₂",
        (Kind::Binary(..), None) => "Mul₁",
        (Kind::Binary(..), _) => "Mul₂",
        (Kind::If { .. }, None) => "If₁",
        (Kind::If { .. }, Some(true)) => "If₂,T",
        (Kind::If { .. }, _) => "If₂,F",
        (Kind::Call(_), None) => "App₁",
        (Kind::Call(_), Some(true)) => "App₂,λ",
        (Kind::Call(_), _) => "App₂,κ",
        (Kind::Capture { .. }, _) => "Vcc",
        _ => Rule::NONE.name,
    }
}
