//! Calls of functions, procedures and methods, in each scope and each way of passing.

use super::value::{Closure, Env, Object, Thunk, Value};
use super::{Answer, Interpreter, NOT_A_FUNCTION, Stop};
use crate::syntax::{Expr, Function, Lang, Name, Node, var};
use std::rc::Rc;
use stepscope::{Dispatch, Pass, Scope};

enum Argument {
    Fresh(Value),
    Shared(usize),
    /// With the cell that it is copied back to.
    Copied(Value, usize),
}

impl Interpreter<'_> {
    pub(super) fn invocation(&mut self, expr: &Expr, env: &Env) -> Answer {
        match expr {
            Expr::Call(callee, args) => {
                if self.semantics.pass == Pass::Reference && args.iter().any(|it| self.variable_in(it).is_some()) {
                    self.choose("call.shared");
                }
                let Value::Closure(closure) = self.demand(callee, env)? else { return Err(NOT_A_FUNCTION) };
                let args = match &closure.default {
                    Some(default) if args.is_empty() => vec![Argument::Fresh(default.clone())],
                    _ => self.arguments(&closure.function, args, self.semantics.pass, env)?,
                };
                self.enter(&closure.function, args, self.start(&closure, env))
            }
            Expr::Invoke(name, args) if self.lang == Lang::B => self.procedure(name, args, self.semantics.pass, env),
            Expr::InvokeByReference(name, args) => {
                self.procedure(name, &args.iter().map(|&it| var(it)).collect::<Vec<_>>(), Pass::Reference, env)
            }
            Expr::Invoke(name, args) => {
                let closure = env.function(name)?;
                let args = self.arguments(&closure.function, args, self.semantics.pass, env)?;
                self.enter(&closure.function, args, self.start(&closure, env))
            }
            Expr::New(class, args) => {
                let method = self.method(Some(*class), "initialize")?;
                let args = self.arguments(&method.1, args, self.semantics.pass, env)?;
                let object = self.instantiate(*class);
                self.enter_method(&object, method, args, env)?;
                Ok(Value::Object(object))
            }
            Expr::Send(receiver, name, args, within) => {
                let object = self.eval(receiver, env)?.object()?;
                let is_static = self.semantics.dispatch == Dispatch::Static && matches!(**receiver, Expr::Var("self"));
                let method = self.method(if is_static { *within } else { Some(object.class) }, name)?;
                let args = self.arguments(&method.1, args, self.semantics.pass, env)?;
                self.enter_method(&object, method, args, env)
            }
            Expr::Super(name, args, within) => {
                let object = self.store[env.lookup("self")?].object()?;
                let method = self.method(self.source.classes[*within].parent, name)?;
                let args = self.arguments(&method.1, args, self.semantics.pass, env)?;
                self.enter_method(&object, method, args, env)
            }
            Expr::Cast(object, class) | Expr::InstanceOf(object, class) => {
                let object = self.eval(object, env)?.object()?;
                match (expr, self.chain(Some(object.class)).contains(class)) {
                    (Expr::Cast(..), true) => Ok(Value::Object(object)),
                    (Expr::Cast(..), false) => Err(Stop::Error("bad-cast")),
                    (_, holds) => Ok(Value::Bool(holds)),
                }
            }
            _ => unreachable!("every other construct is sugar, or has its own case"),
        }
    }

    /// The environment that a body starts from.
    pub(super) fn start(&self, closure: &Closure, caller: &Env) -> Env {
        let seen = if self.semantics.scope == Scope::Dynamic { caller } else { &closure.env };
        Env { variables: seen.variables.clone(), ..closure.env.clone() }
    }

    fn procedure(&mut self, name: Name, args: &[Node], pass: Pass, env: &Env) -> Answer {
        let Value::Closure(closure) = self.store[env.lookup(name)?].clone() else { return Err(NOT_A_FUNCTION) };
        let args = self.arguments(&closure.function, args, pass, env)?;
        self.enter(&closure.function, args, self.start(&closure, env))
    }

    fn arguments(&mut self, function: &Function, args: &[Node], pass: Pass, env: &Env) -> Answer<Vec<Argument>> {
        if args.len() != function.params.len() {
            return Err(Stop::Error("arity"));
        }
        args.iter()
            .zip(&function.params)
            .map(|(node, (_, own))| self.argument(node, own.unwrap_or(pass), env))
            .collect()
    }

    /// The variable that an argument is, if it has a cell to share.
    fn variable_in(&self, argument: &Node) -> Option<Name> {
        match **argument {
            Expr::Var(name) | Expr::Bracketed(name) if self.lang.has_cells() => Some(name),
            _ => None,
        }
    }

    fn argument(&mut self, node: &Node, pass: Pass, env: &Env) -> Answer<Argument> {
        Ok(match (pass, self.variable_in(node)) {
            (Pass::Name | Pass::Need, _) => {
                let thunk = Thunk { node: node.clone(), env: env.clone(), pass, memo: Default::default() };
                Argument::Fresh(Value::Thunk(thunk.into()))
            }
            (Pass::Reference, Some(name)) => Argument::Shared(self.cell(env, name)?),
            (Pass::ValueResult, Some(name)) => Argument::Copied(self.eval(node, env)?, self.cell(env, name)?),
            _ => Argument::Fresh(self.eval(node, env)?),
        })
    }

    fn enter(&mut self, function: &Function, args: Vec<Argument>, mut env: Env) -> Answer {
        let mut copies = Vec::new();
        for (&(name, _), argument) in function.params.iter().zip(args) {
            match argument {
                Argument::Fresh(value) => _ = self.bind(&mut env, name, value),
                Argument::Shared(cell) => env.variables.push((name, cell)),
                Argument::Copied(value, home) => copies.push((self.bind(&mut env, name, value), home)),
            }
        }
        let value = match self.eval(&function.body, &env) {
            Ok(value) | Err(Stop::Return(value)) => value,
            Err(other) => return Err(other),
        };
        for (cell, home) in copies {
            self.store[home] = self.store[cell].clone();
        }
        Ok(value)
    }

    /// A class and its ancestors, nearest first.
    fn chain(&self, class: Option<usize>) -> Vec<usize> {
        std::iter::successors(class, |&it| self.source.classes[it].parent).collect()
    }

    /// The nearest method of this name, with its class.
    fn method(&self, from: Option<usize>, name: Name) -> Answer<(usize, Rc<Function>)> {
        let own =
            |class: usize| Some((class, self.source.classes[class].methods.iter().find(|it| it.name == name)?.clone()));
        self.chain(from).into_iter().find_map(own).ok_or(Stop::Error("no-method"))
    }

    fn instantiate(&mut self, class: usize) -> Rc<Object> {
        let (source, mut fields) = (self.source, Vec::new());
        for owner in self.chain(Some(class)).into_iter().rev() {
            let cells = source.classes[owner].fields.iter().map(|&name| (name, self.allocate(Value::Unset)));
            fields.push((owner, cells.collect()));
        }
        Object { class, fields }.into()
    }

    fn enter_method(
        &mut self,
        object: &Rc<Object>,
        (class, method): (usize, Rc<Function>),
        args: Vec<Argument>,
        caller: &Env,
    ) -> Answer {
        let mut env = if self.semantics.scope == Scope::Dynamic { caller.clone() } else { Env::default() };
        let visible = self.chain(Some(class));
        let fields = object.fields.iter().filter(|(owner, _)| visible.contains(owner));
        env.variables.extend(fields.flat_map(|(_, cells)| cells));
        self.bind(&mut env, "self", Value::Object(object.clone()));
        self.enter(&method, args, env)
    }
}
