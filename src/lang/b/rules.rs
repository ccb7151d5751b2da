//! Chooses the rule of `evaluation.rules` that a judgment of B cites, and shows an expression to those rules.

use crate::lang::{Case, Outline, Outlining, Rule};
use crate::syntax::{Binary, Callee, Effect, Kind, Operand, Unary};

pub fn rule(case: &Case) -> Rule {
    Rule::named(match case.kind() {
        Kind::Bool(true) => "TRUE",
        Kind::Bool(false) => "FALSE",
        Kind::Int(_) | Kind::Number(_) => "NUM",
        Kind::Unit => "UNIT",
        Kind::Name(_) => return case.variable(["VAR", "VAR_NAME", "VAR_NEED"]),
        Kind::Binary(Binary::Add, ..) => "ADD",
        Kind::Binary(Binary::Sub, ..) => "SUB",
        Kind::Binary(Binary::Mul, ..) => "MUL",
        Kind::Binary(Binary::Div, ..) => "DIV",
        Kind::Binary(Binary::Less, ..) => "LESS",
        Kind::Binary(Binary::Equal, ..) => return case.by_verdict(["EQUAL", "EQUALT", "EQUALF"]),
        Kind::Unary(Unary::Not, _) => "NOT",
        Kind::Seq(_) => "SEQ",
        Kind::If { .. } => return case.by_verdict(["IF", "IFT", "IFF"]),
        Kind::While { .. } => return case.by_verdict(["WHILE", "WHILET", "WHILEF"]),
        Kind::For(_) => return case.by_verdict(["FOR", "FORT", "FORF"]),
        Kind::Assign { .. } => "ASSIGN",
        Kind::Record(fields) if fields.is_empty() => "RECF",
        Kind::Record(_) => "RECT",
        Kind::Unary(Unary::Field(_), _) => "RECLOOKUP",
        Kind::Binary(Binary::SetField(_), ..) => "RECASSIGN",
        Kind::Let { .. } => "LETV",
        Kind::Define { .. } => "LETF",
        Kind::Call(call) if matches!(call.callee, Callee::Procedure { by_reference: true, .. }) => "CALLR",
        Kind::Call(_) => "CALLV",
        Kind::Effect(Effect::ReadInto(_)) => "READ",
        Kind::Unary(Unary::Print, _) => "WRITE",
        _ => return Rule::NONE,
    })
}

pub fn outline(&Outlining { tree, .. }: &Outlining, operand: Operand) -> Outline {
    let Operand::Code(node) = operand else {
        unreachable!("B has no types, and its names are outlined with their forms")
    };
    let (code, bound) = (Outline::code, |binder| Outline::binder(tree, binder));
    match &tree[node] {
        &Kind::Name(name) => Outline::Name(name, None),
        Kind::Bool(truth) => Outline::form(&truth.to_string(), []),
        Kind::Unit => Outline::form("·", []),
        &Kind::Unary(Unary::Field(field), record) => Outline::form("_._", [code(record), Outline::Name(field, None)]),
        &Kind::Unary(Unary::Not, operand) => Outline::over("not_", [operand]),
        &Kind::Unary(_, operand) => Outline::over("write_", [operand]),
        &Kind::Binary(Binary::SetField(field), record, value) => {
            Outline::form("_._:=_", [code(record), Outline::Name(field, None), code(value)])
        }
        &Kind::Binary(Binary::Equal, left, right) => Outline::over("_=_", [left, right]),
        &Kind::Binary(operator, left, right) => Outline::over(&format!("_{}_", operator.sign()), [left, right]),
        Kind::Seq(items) => Outline::over("_;_", items.iter().copied()),
        &Kind::If { test, then, otherwise } => Outline::over("if_then_else_", [test, then, otherwise]),
        &Kind::While { test, body, .. } => Outline::over("while_do_", [test, body]),
        Kind::For(it) => {
            Outline::form("for_:=_to_do_", [Outline::mention(it.counter), code(it.from), code(it.to), code(it.body)])
        }
        &Kind::Assign { target, value } => Outline::form("_:=_", [Outline::mention(target), code(value)]),
        &Kind::Effect(Effect::ReadInto(target)) => Outline::form("read_", [Outline::mention(target)]),
        Kind::Record(fields) => {
            Outline::form("{_:=_}", fields.iter().flat_map(|&(name, value)| [bound(name), code(value)]))
        }
        Kind::Let { bindings, body } => {
            Outline::form("let_:=_in_", [bound(bindings[0].0), code(bindings[0].1), code(*body)])
        }
        &Kind::Define { binder, function, body } => {
            let function = tree.function(function);
            let names = [binder].into_iter().chain(function.params.iter().copied()).map(bound);
            Outline::form("letproc_(_)=_in_", names.chain([code(function.body), code(body)]))
        }
        Kind::Call(call) => {
            let Callee::Procedure { name, by_reference } = call.callee else { unreachable!("B calls only procedures") };
            let parts = [Outline::mention(name)].into_iter().chain(call.args.iter().copied().map(code));
            Outline::form(if by_reference { "_<_>" } else { "_(_)" }, parts)
        }
        kind => Outline::number(kind),
    }
}
