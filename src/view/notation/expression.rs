//! An expression on one line: as it was written, but in the course's spelling and without comments.

use crate::lang::{FunctionStyle, JudgmentForm, Program};
use crate::syntax::{Callee, Kind, NodeId, Origin, Span, Unary};
use crate::view::text;

pub fn expression(program: &Program, node: NodeId, width: usize) -> String {
    let surface = program.tree.surface(node);
    let whole = match surface.origin {
        Origin::Implied if program.change.is_some() || program.has_rewrites() => {
            program.by_forms(node, width, &|_| None)
        }
        Origin::Implied => spelled_out(program, node, width, &|child| operand(program, child, width)),
        _ => program.as_written(surface.span, width),
    };
    text::clip(whole.trim(), width)
}

/// An expression with `□` for one sub-expression, and values for some that come before it.
pub fn with_hole(program: &Program, node: NodeId, values: &[(NodeId, String)], hole: NodeId, width: usize) -> String {
    let tree = &program.tree;
    if tree.surface(node).origin != Origin::Written || tree.surface(hole).origin == Origin::Implied {
        let given = |child| match values.iter().find(|(done, _)| *done == child) {
            _ if child == hole => Some("□".to_owned()),
            done => done.map(|(_, value)| value.clone()),
        };
        if program.change.is_some() || program.has_rewrites() {
            return text::clip(&program.by_forms(node, width, &given), width);
        }
        let part = |child| given(child).unwrap_or_else(|| operand(program, child, width / 2));
        return text::clip(&spelled_out(program, node, width, &part), width);
    }
    let (span, hole) = (tree.span(node), tree.surface(hole).outer);
    let (mut before, mut at) = (String::new(), span.start);
    let gap = |start: u32, end: u32| match end.saturating_sub(start) {
        0..400 => program.as_written(Span { start: start.min(end), end }, 400),
        _ => "… ".to_owned(),
    };
    for (done, value) in values {
        let done = tree.surface(*done).outer;
        before = before + &gap(at, done.start) + value;
        at = done.end;
    }
    let after = program.as_written(Span { start: hole.end.min(span.end), ..span }, width);
    let room = width.saturating_sub(text::width(&after) + 1).max(width / 2);
    before = text::clip_start(&(before + &gap(at, hole.start)), room);
    text::clip(format!("{before}□{after}").trim(), width)
}

fn needs_brackets(kind: &Kind) -> bool {
    matches!(kind, Kind::Binary(..) | Kind::If { .. } | Kind::Function(_) | Kind::Assign { .. } | Kind::Let { .. })
        || matches!(kind, Kind::Define { .. } | Kind::LetRec { .. } | Kind::Group(_) | Kind::Capture { .. })
        || matches!(kind, Kind::Enum(_) | Kind::Match(_) | Kind::TypeFunction { .. })
}

fn operand(program: &Program, node: NodeId, width: usize) -> String {
    let text = expression(program, node, width);
    if matches!(program.tree[node], Kind::Seq(_)) && program.language.is_of_fae_family() {
        return format!("{{{text}}}");
    }
    let is_made_call =
        matches!(program.tree[node], Kind::Call(_)) && program.tree.surface(node).origin != Origin::Written;
    let is_open = needs_brackets(&program.tree[node]) || (is_made_call && text.contains(' ') && !text.ends_with(')'));
    if is_open { format!("({text})") } else { text }
}

/// What built-in sugar stands for, in plain syntax. Sugar is a few nodes deep, so `part` soon reaches written text.
fn spelled_out(program: &Program, node: NodeId, width: usize, part: &dyn Fn(NodeId) -> String) -> String {
    let tree = &program.tree;
    let bare = |child| match part(child) {
        text if text.starts_with('(') && text.ends_with(')') && needs_brackets(&tree[child]) => {
            text[1..text.len() - 1].to_owned()
        }
        text => text,
    };
    let all =
        |items: &[NodeId], separator| items.iter().take(40).map(|&item| bare(item)).collect::<Vec<_>>().join(separator);
    let is_as_fun = program.language.notation.function == FunctionStyle::Proc
        && program.language.notation.judgment != JudgmentForm::State;
    match &tree[node] {
        Kind::Let { bindings, body } if is_as_fun => {
            format!("let {} = {} in {}", tree.name_of(bindings[0].0), bare(bindings[0].1), bare(*body))
        }
        Kind::Seq(items) if is_as_fun => format!("{{ {} }}", all(items, " ; ")),
        Kind::Assign { target, value } if is_as_fun => format!("set {} = {}", &tree[target.name], bare(*value)),
        Kind::Int(n) => n.to_string(),
        Kind::Bool(truth) => truth.to_string(),
        Kind::Name(name) => tree[*name].to_owned(),
        Kind::Binary(operator, left, right) => format!("{} {} {}", part(*left), operator.sign(), part(*right)),
        Kind::If { test, then, otherwise } => format!("if ({}) {} else {}", bare(*test), bare(*then), bare(*otherwise)),
        Kind::While { test, body, step: None } if matches!(tree[*body], Kind::Seq(_)) => {
            format!("while {} do {} od", bare(*test), bare(*body))
        }
        Kind::While { test, body, step: None } => format!("while ({}) {}", bare(*test), bare(*body)),
        Kind::While { test, body, step: Some(step) } => {
            format!("for (; {}; {}) {}", bare(*test), bare(*step), bare(*body))
        }
        Kind::Seq(items) => all(items, "; "),
        Kind::Assign { target, value } => format!("{} = {}", &tree[target.name], bare(*value)),
        Kind::Function(function) if program.language.notation.function == FunctionStyle::Lambda => {
            let params: Vec<&str> = function.params.iter().take(40).map(|&param| tree.name_of(param)).collect();
            let body = bare(function.body);
            match params[..] {
                [only] => format!("λ{only}.{body}"),
                _ => format!("λ({}).{body}", params.join(", ")),
            }
        }
        Kind::Call(call) if matches!(call.callee, Callee::Expr(_)) => {
            format!("{}({})", call.callee.operand().map_or(String::new(), part), all(&call.args, ", "))
        }
        Kind::Unary(Unary::Not, operand) if tree.surface(node).origin != Origin::Written => {
            format!("not {}", part(*operand))
        }
        Kind::Unit if program.language.notation.judgment == JudgmentForm::State => "skip".to_owned(),
        Kind::Unit => "{}".to_owned(),
        _ => program.as_written(tree.span(node), width),
    }
}
