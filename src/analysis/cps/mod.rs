//! Transforms a program to continuation-passing style, as CS322's lectures 20 and 21 do.
//!
//! An expression is *simple* if it makes no call outside a `proc`. The lectures' four cases are: a simple
//! expression is passed to the continuation; a call takes the continuation as its last argument; an operand that is
//! not simple is evaluated first, into a fresh name; and `if` and `let` hand the continuation to their tails.

mod layout;
mod tail;

pub use tail::calls_outside_tail_position;

use crate::lang::{Cps, Program};
use crate::syntax::*;
use rustc_hash::FxHashMap;

type ExprId = usize;

enum Expr {
    Atom(String),
    /// A built-in that is written like a call.
    Primitive(&'static str, Vec<ExprId>),
    Not(ExprId),
    Infix(Binary, ExprId, ExprId),
    Call(ExprId, Vec<ExprId>),
    Proc(Vec<String>, ExprId),
    If(ExprId, ExprId, ExprId),
    Let(&'static str, Vec<(String, ExprId)>, ExprId),
}

/// The text of the transformed program, applied to the identity.
pub fn transform(program: &Program, syntax: &Cps, pass: Pass) -> Result<String, Diagnostic> {
    let tree = &program.tree;
    let mut is_simple = vec![true; tree.nodes().len()];
    // Children come before their parents in the arena.
    for node in tree.nodes() {
        is_simple[node.0 as usize] = match &tree[node] {
            Kind::Call(_) => false,
            Kind::Function(_) => true,
            other => other.children().iter().all(|child| is_simple[child.0 as usize]),
        };
    }
    let classes = tree.classes.get(1).map(|class| (class.name.span, "classes"));
    let unsupported =
        tree.nodes().filter_map(|node| refused(tree, syntax, node, pass, &is_simple)).chain(classes).min();
    if let Some((span, construct)) = unsupported {
        let refusal = Diagnostic::error(span, format!("the CPS transformation does not cover {construct}"));
        return Err(refusal.help(format!("it takes {}", syntax.covers)));
    }
    let mut binders = FxHashMap::default();
    tree.binders().for_each(|(_, binder)| *binders.entry(binder.name).or_insert(0) += 1);
    let free = crate::syntax::bindings::Bindings::of(tree)
        .occurrences
        .into_iter()
        .filter(|it| it.role == crate::syntax::bindings::Role::Free);
    free.for_each(|it| *binders.entry(it.name).or_insert(0) += 1);
    let mut it = Transformer { tree, syntax, is_simple, binders, exprs: Vec::new(), counters: [0, 0] };
    let whole = it.function(vec![], tree.root);
    let x = it.add(Expr::Atom("x".into()));
    let identity = it.add(Expr::Proc(vec!["x".into()], x));
    let root = it.add(Expr::Call(whole, vec![identity]));
    Ok(layout::write(&it.exprs, root, program.language.lexicon))
}

/// The place and the name of a construct that is not covered.
fn refused(tree: &Tree, syntax: &Cps, node: NodeId, pass: Pass, is_simple: &[bool]) -> Option<(Span, &'static str)> {
    let construct = match &tree[node] {
        Kind::Assign { .. } => "`set`",
        Kind::Seq(_) => "blocks",
        Kind::While { .. } => "`while` loops",
        Kind::Try { .. } => "exceptions (`try`)",
        Kind::Unary(Unary::Throw, _) => "exceptions (`throw`)",
        Kind::Spawn(_) => "threads (`spawn`)",
        Kind::Unary(Unary::Lock | Unary::Acquire | Unary::Release, _) => "threads and their locks",
        Kind::Unary(Unary::Cast(_) | Unary::InstanceOf(_), _) => "objects",
        Kind::Unary(operator, _) if *operator == Unary::Not || primitive(syntax, *operator).is_some() => return None,
        Kind::Unary(..) | Kind::Binary(Binary::SetBox | Binary::SetField(_), ..) => "this operation",
        Kind::Binary(..) => return None,
        Kind::Unit | Kind::Define { .. } | Kind::Record(_) | Kind::Capture { .. } => "this construct",
        Kind::Hoist(_) | Kind::Declare { .. } | Kind::Jump(_) | Kind::Read | Kind::Ruled(_) => "this construct",
        Kind::Enum(_) | Kind::Match(_) | Kind::TypeFunction { .. } | Kind::Abort => "this construct",
        Kind::Group(_) | Kind::For(_) | Kind::Effect(_) | Kind::Repeat { .. } | Kind::Asserted(_) => "this construct",
        Kind::Call(call) if !matches!(call.callee, Callee::Expr(_)) => "objects",
        Kind::Function(function) => {
            let lazy = function
                .params
                .iter()
                .map(|&it| (tree[it].span, tree[it].mode.unwrap_or(pass)))
                .find(|(_, mode)| mode.delays())?;
            return Some((lazy.0, if lazy.1 == Pass::Name { "`name` parameters" } else { "`need` parameters" }));
        }
        Kind::LetRec { bindings, .. } => {
            let (_, value) = bindings.iter().find(|(_, value)| !is_simple[value.0 as usize])?;
            return Some((tree.span(*value), "a `letrec` whose right side makes a call outside a `proc`"));
        }
        Kind::Int(_) | Kind::Number(_) | Kind::Bool(_) | Kind::Nil | Kind::Name(_) | Kind::If { .. } => return None,
        Kind::Let { .. } | Kind::Call(_) | Kind::List(_) | Kind::Fail(_) => return None,
    };
    Some((tree.span(node), construct))
}

fn primitive(syntax: &Cps, operator: Unary) -> Option<&'static str> {
    syntax.primitives.iter().find(|(it, _)| *it == operator).map(|(_, name)| *name)
}

struct Transformer<'a> {
    tree: &'a Tree,
    syntax: &'a Cps,
    is_simple: Vec<bool>,
    /// How many different variables have each name.
    binders: FxHashMap<Symbol, usize>,
    exprs: Vec<Expr>,
    /// For `'k` and `'v`.
    counters: [usize; 2],
}

impl Transformer<'_> {
    fn add(&mut self, expr: Expr) -> ExprId {
        self.exprs.push(expr);
        self.exprs.len() - 1
    }

    /// A name that the program does not use, and an expression for it.
    fn fresh(&mut self, letter: char) -> (String, ExprId) {
        let counter = &mut self.counters[usize::from(letter == 'v')];
        let name = loop {
            *counter += 1;
            let name = format!("'{letter}{}", *counter - 1);
            if self.tree.symbol(&name).is_none() {
                break name;
            }
        };
        (name.clone(), self.add(Expr::Atom(name)))
    }

    fn function(&mut self, mut params: Vec<String>, body: NodeId) -> ExprId {
        let (name, k) = self.fresh('k');
        params.push(name);
        let body = self.pass_to(body, k);
        self.add(Expr::Proc(params, body))
    }

    /// `[E]`.
    fn simple(&mut self, node: NodeId) -> ExprId {
        let tree = self.tree;
        if let Kind::Function(function) = &tree[node] {
            return nested(|| {
                self.function(function.params.iter().map(|&it| tree.name_of(it).to_owned()).collect(), function.body)
            });
        }
        let parts = tree[node].children().into_iter().map(|child| nested(|| self.simple(child))).collect();
        self.rebuild(node, parts)
    }

    /// `[E -> K]`.
    fn pass_to(&mut self, node: NodeId, k: ExprId) -> ExprId {
        if self.is_simple[node.0 as usize] {
            let value = self.simple(node);
            return self.add(Expr::Call(k, vec![value]));
        }
        let (kind, children) = (&self.tree[node], self.tree[node].children());
        let (tails, needs_name) = match kind {
            // Copying the continuation into both branches would make the output exponential.
            Kind::If { .. } => (2, true),
            Kind::Let { bindings, .. } | Kind::LetRec { bindings, .. } => {
                (1, bindings.iter().any(|&(it, _)| self.binders[&self.tree[it].name] > 1))
            }
            _ => (0, false),
        };
        let (operands, tails) = children.split_at(children.len() - tails);
        let (mut parts, mut first) = (Vec::new(), Vec::new());
        for &operand in operands {
            if self.is_simple[operand.0 as usize] {
                parts.push(self.simple(operand));
            } else {
                let (name, variable) = self.fresh('v');
                parts.push(variable);
                first.push((operand, name));
            }
        }
        let named = (needs_name && !matches!(self.exprs[k], Expr::Atom(_))).then(|| self.fresh('k'));
        let inner = named.as_ref().map_or(k, |(_, variable)| *variable);
        parts.extend(tails.iter().map(|&tail| nested(|| self.pass_to(tail, inner))));
        parts.extend(matches!(kind, Kind::Call(_)).then_some(k));
        let mut result = self.rebuild(node, parts);
        if tails.is_empty() && !matches!(kind, Kind::Call(_)) {
            result = self.add(Expr::Call(k, vec![result]));
        }
        if let Some((name, _)) = named {
            result = self.add(Expr::Let("let", vec![(name, k)], result));
        }
        first.into_iter().rev().fold(result, |rest, (operand, name)| {
            let k = self.add(Expr::Proc(vec![name], rest));
            nested(|| self.pass_to(operand, k))
        })
    }

    /// The node's own construct, around new parts.
    fn rebuild(&mut self, node: NodeId, parts: Vec<ExprId>) -> ExprId {
        let tree = self.tree;
        let bind = |word, bindings: &[(BinderId, NodeId)]| {
            Expr::Let(
                word,
                bindings.iter().map(|&(it, _)| tree.name_of(it).to_owned()).zip(parts.iter().copied()).collect(),
                parts[bindings.len()],
            )
        };
        let refused = || unreachable!("a function is made by `simple`, and the rest has been refused");
        let expr = match &tree[node] {
            // A mistake in the declarations is not part of the expression.
            Kind::Nil | Kind::Fail(_) => Expr::Atom(self.syntax.empty_list.into()),
            Kind::Int(n) => Expr::Atom(n.to_string()),
            Kind::Number(number) if matches!(**number, Number::Quantity(..)) => Expr::Atom(format!("({number})")),
            Kind::Number(number) => Expr::Atom(number.to_string()),
            Kind::Bool(truth) => Expr::Atom(truth.to_string()),
            Kind::Name(name) => Expr::Atom(tree[*name].to_owned()),
            Kind::Unary(operator, _) => match primitive(self.syntax, *operator) {
                Some(name) => Expr::Primitive(name, parts),
                None => Expr::Not(parts[0]),
            },
            Kind::Binary(Binary::Cons, ..) => Expr::Primitive("cons", parts),
            Kind::Binary(operator, ..) => Expr::Infix(*operator, parts[0], parts[1]),
            Kind::List(_) => Expr::Primitive("list", parts),
            Kind::If { .. } => Expr::If(parts[0], parts[1], parts[2]),
            Kind::Let { bindings, .. } => bind("let", bindings),
            Kind::LetRec { bindings, .. } => bind("letrec", bindings),
            Kind::Call(_) => Expr::Call(parts[0], parts[1..].to_vec()),
            Kind::Unit | Kind::While { .. } | Kind::Seq(_) | Kind::Define { .. } | Kind::Function(_) => refused(),
            Kind::Assign { .. } | Kind::Record(_) | Kind::Try { .. } | Kind::Capture { .. } => refused(),
            Kind::Spawn(_) | Kind::Hoist(_) | Kind::Declare { .. } | Kind::Jump(_) | Kind::Read => refused(),
            Kind::Ruled(_) => refused(),
            Kind::Enum(_) | Kind::Match(_) | Kind::TypeFunction { .. } | Kind::Abort => refused(),
            Kind::Group(_) | Kind::For(_) | Kind::Effect(_) | Kind::Repeat { .. } | Kind::Asserted(_) => refused(),
        };
        self.add(expr)
    }
}
