//! bc's blocks: how they are drawn as nested judgments, and the scope of their variables and functions.

use super::value::{Env, Value};
use super::{Answer, Interpreter};
use crate::syntax::{Expr, Function, Item, Name, Node, num};
use std::rc::Rc;

/// A derivation shows a `return` that is a function's last act as its operand alone. That must not change what the
/// program does, so results are taken from a program without `tail_returns`, where every `return` jumps.
pub fn program(body: &Node, tail_returns: bool) -> Node {
    let Expr::Block(items) = &**body else { unreachable!("a bc program is a block") };
    Nesting { tail_returns }.block(items, Some(&Expr::Unit.into()), false)
}

#[derive(Clone, Copy)]
struct Nesting {
    tail_returns: bool,
}

impl Nesting {
    /// `ending` is the value after the last statement; if `is_tail`, that statement takes it in.
    fn block(self, items: &[Item], ending: Option<&Node>, is_tail: bool) -> Node {
        let (mut variables, mut functions, mut rest) = (Vec::new(), Vec::new(), Vec::new());
        for item in items {
            match item {
                Item::Function(it) => {
                    let body = match self.tail_returns {
                        true => self.statement(&it.body, Some(&num(0))),
                        false => Expr::Seq(vec![self.statement(&it.body, None), num(0)]).into(),
                    };
                    let function = Function { name: it.name, params: it.params.clone(), default: None, body };
                    functions.push((Rc::new(function), variables.len()));
                }
                Item::Variables(names) => {
                    rest.push((item, variables.len()));
                    variables.extend(names);
                }
                Item::Statement(_) => rest.push((item, 0)),
            }
        }
        let takes_ending = is_tail && matches!(rest.last(), Some((Item::Statement(_), _)));
        let mut after: Vec<Node> = ending.filter(|_| !takes_ending).cloned().into_iter().collect();
        for (from_end, (item, first)) in rest.into_iter().rev().enumerate() {
            if let Item::Statement(node) = item {
                after.insert(0, self.statement(node, ending.filter(|_| takes_ending && from_end == 0)));
            } else if let Item::Variables(names) = item {
                let first = (!functions.is_empty()).then_some(first);
                after = vec![Expr::Declare(names.clone(), first, sequence(after)).into()];
            }
        }
        if functions.is_empty() { sequence(after) } else { Expr::Hoist(variables, functions, sequence(after)).into() }
    }

    fn statement(self, node: &Node, ending: Option<&Node>) -> Node {
        let inner = |body| self.statement(body, None);
        let plain = match (&**node, ending) {
            (Expr::Block(items), _) => return self.block(items, ending, ending.is_some()),
            (Expr::If(test, then, otherwise), _) => {
                return Expr::If(test.clone(), self.statement(then, ending), self.statement(otherwise, ending)).into();
            }
            (Expr::Unit, Some(value)) => return value.clone(),
            (Expr::Op("return", operands), Some(_)) => return operands[0].clone(),
            (Expr::While(test, body, _), _) => Expr::While(test.clone(), inner(body), None).into(),
            (Expr::For([start, test, step, body]), _) => {
                Expr::For([start.clone(), test.clone(), step.clone(), inner(body)]).into()
            }
            _ => node.clone(),
        };
        sequence([plain].into_iter().chain(ending.cloned()).collect())
    }
}

fn sequence(mut statements: Vec<Node>) -> Node {
    match statements.len() {
        0 => Expr::Unit.into(),
        1 => statements.remove(0),
        _ => Expr::Seq(statements).into(),
    }
}

impl Interpreter<'_> {
    pub(super) fn hoist(
        &mut self,
        names: &[Name],
        functions: &[(Rc<Function>, usize)],
        body: &Node,
        env: &Env,
    ) -> Answer {
        let reserved: Vec<_> = names.iter().map(|&name| (name, self.allocate(Value::Unset))).collect();
        let seen = |above: usize| [&env.variables, &reserved[..above]].concat();
        let mut inner = Env { reserved: reserved.clone(), ..env.clone() };
        inner.define(functions.iter().map(|(function, above)| (function.clone(), seen(*above))).collect());
        self.eval(body, &inner)
    }

    pub(super) fn declare(&mut self, names: &[Name], first: Option<usize>, body: &Node, env: &Env) -> Answer {
        let mut inner = env.clone();
        for (index, &name) in names.iter().enumerate() {
            let cell = first.map_or_else(|| self.allocate(Value::Unset), |first| env.reserved[first + index].1);
            self.store[cell] = Value::from(0);
            inner.variables.push((name, cell));
        }
        self.eval(body, &inner)
    }
}
