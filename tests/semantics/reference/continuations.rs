//! KFAE, in continuation-passing style: its continuations are the host's closures.

use super::{Ending, Expected, FUEL, sugar};
use crate::syntax::{Expr, Function, Lang, Name, Node};
use num_bigint::BigInt;
use std::rc::Rc;
use stepscope::Scope;

type Env = Vec<(Name, Value)>;
/// Takes a value and the fuel that is left.
type Continuation = Rc<dyn Fn(Value, usize) -> Option<Ending>>;

#[derive(Clone)]
enum Value {
    Number(BigInt),
    Closure(Rc<Function>, Rc<Env>),
    Continuation(Continuation),
}

pub fn run(body: &Node, scope: Scope) -> Option<Expected> {
    let finish = |value, _| match value {
        Value::Number(number) => Some(Ok(number.to_string())),
        _ => Some(Ok("function".to_owned())),
    };
    Some(Expected {
        ending: eval(body, Rc::default(), scope, FUEL, Rc::new(finish))?,
        output: vec![],
        derivation: vec![],
    })
}

fn stuck(kind: &str) -> Option<Ending> {
    Some(Err(kind.to_owned()))
}

fn extend(env: &Env, name: Name, value: Value) -> Rc<Env> {
    Rc::new(env.iter().cloned().chain([(name, value)]).collect())
}

fn eval(node: &Node, env: Rc<Env>, scope: Scope, fuel: usize, k: Continuation) -> Option<Ending> {
    let fuel = fuel.checked_sub(1)?;
    let node = sugar::expand(Lang::Kfae, node).unwrap_or_else(|| node.clone());
    let (sign, left, right) = match &*node {
        Expr::Num(n) => return k(Value::Number((*n).into()), fuel),
        Expr::Var(name) => {
            let found = env.iter().rfind(|(it, _)| it == name);
            return found.map_or(stuck("free-identifier"), |(_, value)| k(value.clone(), fuel));
        }
        Expr::Lambda(function) => return k(Value::Closure(function.clone(), env), fuel),
        Expr::Vcc(name, body) => return eval(body, extend(&env, name, Value::Continuation(k.clone())), scope, fuel, k),
        Expr::Op(sign, operands) => (*sign, &operands[0], operands[1].clone()),
        Expr::Call(callee, args) => ("@", callee, args[0].clone()),
        _ => unreachable!("KFAE has nothing else"),
    };
    let here = env.clone();
    let after_left = move |a: Value, fuel| {
        let (caller, k) = (here.clone(), k.clone());
        let after_right = move |b, fuel| match (sign, &a, b) {
            ("+", Value::Number(a), Value::Number(b)) => k(Value::Number(a + b), fuel),
            ("*", Value::Number(a), Value::Number(b)) if a.bits() + b.bits() > 1000 => None,
            ("*", Value::Number(a), Value::Number(b)) => k(Value::Number(a * b), fuel),
            ("@", Value::Closure(function, saved), b) => {
                let start = if scope == Scope::Dynamic { &caller } else { saved };
                eval(&function.body, extend(start, function.params[0].0, b), scope, fuel, k.clone())
            }
            ("@", Value::Continuation(resume), b) => resume(b, fuel),
            ("@", ..) => stuck("not-a-function"),
            _ => stuck("type-mismatch"),
        };
        eval(&right, here.clone(), scope, fuel, Rc::new(after_right))
    };
    eval(left, env, scope, fuel, Rc::new(after_left))
}
