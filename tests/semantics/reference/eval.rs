//! One case a construct.

use super::value::{Closure, Env, Value, newest};
use super::{Answer, Interpreter, MISMATCH, NOT_A_FUNCTION, Stop};
use crate::syntax::{Expr, Function, Lang, Name, Node};
use num_traits::Zero;
use std::rc::Rc;
use stepscope::Pass;

impl Interpreter<'_> {
    pub(super) fn conclude(&mut self, node: &Node, env: &Env) -> Answer {
        match &**node {
            Expr::Num(n) => Ok(Value::from(*n)),
            Expr::Bool(truth) => Ok(Value::Bool(*truth)),
            Expr::Unit => Ok(Value::Unit),
            Expr::Var(name) => self.variable(name, env),
            Expr::Op(sign, operands) => self.operation(sign, operands, env),
            Expr::If(test, then, otherwise) => {
                let branch = if self.test("if", test, env)? { then } else { otherwise };
                self.eval(branch, env)
            }
            Expr::While(test, body, step) => self.repeat(node, test, body, step, env),
            Expr::Seq(items) => items.iter().try_fold(Value::Unit, |_, item| self.eval(item, env)),
            Expr::Let(pairs, body) => {
                let mut inner = env.clone();
                for (name, value) in self.eval_named(pairs, env)? {
                    self.bind(&mut inner, name, value);
                }
                self.eval(body, &inner)
            }
            Expr::LetRec(pairs, body) => {
                let mut inner = env.clone();
                let cells: Vec<_> = pairs.iter().map(|(name, _)| self.bind(&mut inner, name, Value::Unset)).collect();
                for (cell, (_, value)) in cells.into_iter().zip(self.eval_named(pairs, &inner)?) {
                    self.store[cell] = value;
                }
                self.eval(body, &inner)
            }
            Expr::Define(function, body) => {
                let mut inner = env.clone();
                let cell = self.bind(&mut inner, function.name, Value::Unset);
                self.store[cell] = self.close(function, &inner)?;
                self.eval(body, &inner)
            }
            Expr::Lambda(function) => self.close(function, env),
            Expr::Assign(name, value) => {
                let value = self.eval(value, env)?;
                let cell = self.cell(env, name)?;
                if self.lang == Lang::Bc && matches!(self.store[cell], Value::Unset) {
                    return Err(Stop::Error("uninitialized"));
                }
                self.store[cell] = value.clone();
                Ok(if matches!(self.lang, Lang::Fun | Lang::Imp) { self.done() } else { value })
            }
            Expr::Record(fields) if fields.is_empty() => Ok(Value::Unit),
            Expr::Record(fields) => {
                let fields = self.eval_named(fields, env)?;
                Ok(Value::Record(fields.into_iter().map(|(name, value)| (name, self.allocate(value))).collect()))
            }
            Expr::Field(record, name) => {
                let cell = field(&self.eval(record, env)?, name)?;
                Ok(self.store[cell].clone())
            }
            Expr::SetField(record, name, value) => {
                let record @ Value::Record(_) = self.eval(record, env)? else { return Err(MISMATCH) };
                let value = self.eval(value, env)?;
                self.store[field(&record, name)?] = value.clone();
                Ok(value)
            }
            Expr::Try(body, handler) => self.attempt(body, handler, env),
            Expr::Hoist(variables, functions, body) => self.hoist(variables, functions, body, env),
            Expr::Declare(names, first, body) => self.declare(names, *first, body, env),
            other => self.invocation(other, env),
        }
    }

    /// What a statement yields.
    fn done(&self) -> Value {
        if self.lang == Lang::Fun { Value::from(1) } else { Value::Unit }
    }

    fn eval_named(&mut self, pairs: &[(Name, Node)], env: &Env) -> Answer<Vec<(Name, Value)>> {
        pairs.iter().map(|(name, node)| Ok((*name, self.eval(node, env)?))).collect()
    }

    fn close(&mut self, function: &Rc<Function>, env: &Env) -> Answer {
        let default = function.default.as_ref().map(|node| self.eval(node, env)).transpose()?;
        Ok(Value::Closure(Closure { function: function.clone(), default, env: env.clone() }.into()))
    }

    fn variable(&mut self, name: Name, env: &Env) -> Answer {
        let cell = self.cell(env, name)?;
        match self.store[cell].clone() {
            Value::Unset => Err(Stop::Error("uninitialized")),
            Value::Thunk(thunk) if self.lang.has_cells() => {
                self.choose(if thunk.pass == Pass::Need { "var.need" } else { "var.name" });
                let value = self.eval(&thunk.node, &thunk.env)?;
                if thunk.pass == Pass::Need {
                    self.store[cell] = value.clone();
                }
                Ok(value)
            }
            value => Ok(value),
        }
    }

    /// Evaluates an expression whose value is needed. Where thunks are values, that is a second judgment.
    pub(super) fn demand(&mut self, node: &Node, env: &Env) -> Answer {
        let value = self.eval(node, env)?;
        if self.lang.has_cells() || !matches!(self.semantics.pass, Pass::Name | Pass::Need) {
            return Ok(value);
        }
        let key = match &value {
            Value::Thunk(thunk) if thunk.memo.get().is_some() => "strict.memo",
            Value::Thunk(_) => "strict.thunk",
            Value::Closure(_) => "strict.function",
            Value::Bool(_) => "strict.bool",
            Value::Box { .. } => "strict.box",
            _ => "strict.number",
        };
        self.judge(key, |it| {
            let Value::Thunk(thunk) = &value else { return Ok(value) };
            if let Some(known) = thunk.memo.get() {
                return Ok(known.clone());
            }
            let forced = it.demand(&thunk.node, &thunk.env)?;
            if thunk.pass == Pass::Need {
                thunk.memo.get_or_init(|| forced.clone());
            }
            Ok(forced)
        })
    }

    fn test(&mut self, key: &str, test: &Node, env: &Env) -> Answer<bool> {
        let value = self.demand(test, env)?;
        let truth = if self.lang == Lang::Bc { !value.number()?.is_zero() } else { value.boolean()? };
        self.choose(&format!("{key}.{truth}"));
        Ok(truth)
    }

    fn repeat(&mut self, whole: &Node, test: &Node, body: &Node, step: &Option<Node>, env: &Env) -> Answer {
        if !self.test("while", test, env)? {
            return Ok(self.done());
        }
        match self.eval(body, env) {
            Ok(_) | Err(Stop::Continue) => {}
            Err(Stop::Break) => return Ok(self.done()),
            Err(other) => return Err(other),
        }
        self.eval_all(step.as_slice(), env)?;
        self.eval(whole, env)
    }

    fn attempt(&mut self, body: &Node, handler: &Node, env: &Env) -> Answer {
        let Value::Closure(handler) = self.eval(handler, env)? else { return Err(NOT_A_FUNCTION) };
        let [(param, _)] = handler.function.params[..] else { return Err(Stop::Error("arity")) };
        match self.eval(body, env) {
            Err(Stop::Throw(thrown, _)) => {
                let mut inner = self.start(&handler, env);
                self.bind(&mut inner, param, thrown);
                self.eval(&handler.function.body, &inner)
            }
            answer => answer,
        }
    }
}

fn field(record: &Value, name: Name) -> Answer<usize> {
    let Value::Record(fields) = record else { return Err(MISMATCH) };
    newest(fields, name).ok_or(Stop::Error("no-field"))
}
