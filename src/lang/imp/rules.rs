//! Chooses the rule of `evaluation.rules` that a judgment of imp cites, and shows a statement or an expression to those rules.

use crate::lang::{Case, Outline, Outlining, Rule};
use crate::syntax::{Binary, Kind, Operand, Unary};

pub fn rule(case: &Case) -> Rule {
    let by_verdict = |names| case.by_verdict(names);
    Rule::named(match case.kind() {
        Kind::Name(_) => "Var(1)",
        Kind::Int(_) | Kind::Number(_) => "Int(2)",
        Kind::Binary(Binary::Add, ..) => "Add(3)",
        Kind::Binary(Binary::Sub, ..) => "Sub(4)",
        Kind::Binary(Binary::Mul, ..) => "Mul(5)",
        Kind::Binary(Binary::Div, ..) => "Div(6)",
        Kind::Binary(Binary::Mod, ..) => "Mod",
        Kind::Bool(true) => "True(7)",
        Kind::Bool(false) => "False(8)",
        Kind::Binary(Binary::LessEq, ..) => return by_verdict(["Leq", "Leq(9)", "Leq(10)"]),
        Kind::Binary(Binary::GreaterEq, ..) => return by_verdict(["Geq", "Geq(11)", "Geq(12)"]),
        Kind::Binary(Binary::Equal, ..) => return by_verdict(["Eq", "Eq(13)", "Eq(14)"]),
        Kind::Binary(Binary::And, ..) => return by_verdict(["And", "And(15)", "And(16)"]),
        Kind::Binary(Binary::Or, ..) => return by_verdict(["Or", "Or(18)", "Or(17)"]),
        Kind::Binary(Binary::AndThen, ..) => return by_verdict(["And", "And_T", "And_F"]),
        Kind::Binary(Binary::OrElse, ..) => return by_verdict(["Or", "Or_T", "Or_F"]),
        Kind::Unary(Unary::Not, _) => return by_verdict(["Not", "Not(19)", "Not(20)"]),
        Kind::Binary(Binary::Less, ..) => "Lt",
        Kind::Binary(Binary::Greater, ..) => "Gt",
        Kind::Unary(Unary::IsZero, _) => "Zero",
        Kind::Unary(Unary::IsEven, _) => "Even",
        Kind::Unit => "Skip(21)",
        Kind::Assign { .. } => "Assign(22)",
        Kind::Seq(items) if items.len() == 1 => "Block(24)",
        Kind::Seq(_) if case.node == case.tree.root && !case.tree.ends_in_state => "Pgm(29)",
        Kind::Seq(_) => "Seq(23)",
        Kind::If { .. } => return by_verdict(["If", "If(25)", "If(26)"]),
        Kind::While { .. } => return by_verdict(["While", "While(28)", "While(27)"]),
        Kind::Repeat { .. } => return by_verdict(["Do", "Do_T", "Do_F"]),
        Kind::Unary(Unary::Print, _) => "Print",
        Kind::Read => "Read",
        Kind::Asserted(_) => "Assert",
        _ => return Rule::NONE,
    })
}

/// An assertion adds nothing to a derivation, so it is passed over.
pub fn outline(&Outlining { tree, .. }: &Outlining, operand: Operand) -> Outline {
    let Operand::Code(node) = operand else {
        unreachable!("imp has no types, and its names are outlined with their forms")
    };
    match &tree[tree.unchecked(node)] {
        &Kind::Name(name) => Outline::Name(name, None),
        Kind::Bool(truth) => Outline::form(&truth.to_string(), []),
        Kind::Unit => Outline::form("skip", []),
        Kind::Read => Outline::form("read()", []),
        &Kind::Unary(operator, operand) => Outline::over(unary(operator), [operand]),
        &Kind::Binary(operator, left, right) => Outline::over(&format!("_{}_", binary(operator)), [left, right]),
        &Kind::Assign { target, value } => Outline::form("_=_", [Outline::mention(target), Outline::code(value)]),
        Kind::Seq(items) => Outline::over(if items.len() == 1 { "{_}" } else { "_;_" }, items.iter().copied()),
        &Kind::If { test, then, otherwise } => Outline::over("if_then_else_", [test, then, otherwise]),
        &Kind::While { test, body, .. } => Outline::over("while__", [test, body]),
        &Kind::Repeat { body, test } => Outline::over("do_until_", [body, test]),
        kind => Outline::number(kind),
    }
}

fn unary(operator: Unary) -> &'static str {
    match operator {
        Unary::IsZero => "zero?(_)",
        Unary::IsEven => "even?(_)",
        Unary::Print => "print_",
        _ => "not_",
    }
}

fn binary(operator: Binary) -> &'static str {
    match operator {
        Binary::Mod => "mod",
        Binary::Equal => "equals",
        Binary::And => "and",
        Binary::Or => "or",
        Binary::AndThen => "&&",
        Binary::OrElse => "||",
        other => other.sign(),
    }
}
