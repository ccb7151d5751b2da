//! A big-step interpreter that follows the languages' definitions as directly as it can, and writes down its
//! derivation as it goes.
//!
//! Every binding is an index into one store. Where the language gives variables no cells, they are never written
//! and take no address.

mod blocks;
mod calls;
mod continuations;
mod eval;
mod operators;
mod rules;
mod sugar;
mod value;

use crate::syntax::{Expr, Lang, Name, Node, Source};
use std::collections::HashMap;
use stepscope::Semantics;
use value::{Env, Value};

/// The most judgments that a run may make before it is given up.
const FUEL: usize = 1500;
const STACK: usize = 64 << 20;

/// A value in the form of [`crate::product::shape`], or the kind of an error.
pub type Ending = Result<String, String>;

pub struct Expected {
    pub ending: Ending,
    pub output: Vec<String>,
    /// In reading order. KFAE has none.
    pub derivation: Vec<Judgment>,
}

#[derive(Debug, PartialEq)]
pub struct Judgment {
    /// From 1.
    pub depth: usize,
    pub rule: String,
    /// None if it is stuck or abandoned.
    pub value: Option<String>,
}

/// Why an expression has no value.
enum Stop {
    Error(&'static str),
    /// With the kind of error that it is if nothing catches it.
    Throw(Value, &'static str),
    Return(Value),
    Break,
    Continue,
    Halt,
    GivenUp,
}

type Answer<T = Value> = Result<T, Stop>;

const MISMATCH: Stop = Stop::Error("type-mismatch");
const FREE: Stop = Stop::Error("free-identifier");
const NOT_A_FUNCTION: Stop = Stop::Error("not-a-function");

struct Interpreter<'a> {
    source: &'a Source,
    lang: Lang,
    semantics: Semantics,
    store: Vec<Value>,
    addresses: usize,

    output: Vec<String>,
    rules: HashMap<&'static str, &'static str>,
    derivation: Vec<Judgment>,
    /// The judgments that are not finished, outermost first.
    open: Vec<usize>,
}

/// None if the run is too long, or its numbers too large.
pub fn run(source: &Source, semantics: Semantics) -> Option<Expected> {
    stacker::grow(STACK, || match source.lang {
        Lang::Kfae => continuations::run(&source.body, semantics.scope),
        Lang::Bc => {
            let plain = Interpreter::new(source, semantics).run(&blocks::program(&source.body, false))?;
            let drawn = Interpreter::new(source, semantics).run(&blocks::program(&source.body, true))?;
            Some(Expected { derivation: drawn.derivation, ..plain })
        }
        _ => Interpreter::new(source, semantics).run(&source.body),
    })
}

/// The names of all the rules that a finished judgment can have.
pub fn rule_names(lang: Lang) -> Vec<&'static str> {
    let rules = rules::of(lang);
    let is_undecided = |key: &str| rules.contains_key(format!("{key}.true").as_str());
    rules.iter().filter(|(key, _)| !is_undecided(key)).map(|(_, &name)| name).collect()
}

impl<'a> Interpreter<'a> {
    fn new(source: &'a Source, semantics: Semantics) -> Self {
        let (lang, store, output, derivation, open) = (source.lang, vec![], vec![], vec![], vec![]);
        let rules = rules::of(lang);
        Interpreter { source, lang, semantics, store, addresses: 0, output, rules, derivation, open }
    }

    fn run(mut self, body: &Node) -> Option<Expected> {
        let mut env = Env::default();
        env.define(self.source.functions.iter().map(|function| (function.clone(), vec![])).collect());
        if self.lang == Lang::Imp {
            for name in crate::generate::GLOBALS {
                self.bind(&mut env, name, Value::from(0));
            }
        }
        let ending = match self.eval(body, &env) {
            Ok(value) => Ok(value.to_string()),
            Err(Stop::Halt) => Ok(Value::Unit.to_string()),
            Err(Stop::Error(kind) | Stop::Throw(_, kind)) => Err(kind.to_owned()),
            Err(Stop::GivenUp) => return None,
            Err(Stop::Return(_) | Stop::Break | Stop::Continue) => unreachable!("jumps are generated in their places"),
        };
        Some(Expected { ending, output: self.output, derivation: self.derivation })
    }

    fn eval(&mut self, node: &Node, env: &Env) -> Answer {
        if let Some(meaning) = sugar::expand(self.lang, node) {
            return self.eval(&meaning, env);
        }
        let is_program = self.lang == Lang::Imp && self.open.is_empty() && matches!(**node, Expr::Seq(_));
        self.judge(if is_program { "program" } else { rules::key(node) }, |it| it.conclude(node, env))
    }

    fn eval_all(&mut self, nodes: &[Node], env: &Env) -> Answer<Vec<Value>> {
        nodes.iter().map(|node| self.eval(node, env)).collect()
    }

    /// Makes one judgment, whose premises are those that `derive` makes.
    fn judge(&mut self, key: &str, derive: impl FnOnce(&mut Self) -> Answer) -> Answer {
        let index = self.derivation.len();
        if index == FUEL {
            return Err(Stop::GivenUp);
        }
        self.open.push(index);
        self.derivation.push(Judgment { depth: self.open.len(), rule: format!("no rule for {key}"), value: None });
        self.choose(key);
        let answer = derive(self);
        if let (Ok(Value::Bool(truth)), false) = (&answer, key == "if") {
            self.choose(&format!("{key}.{truth}"));
        }
        self.open.pop();
        self.derivation[index].value = answer.as_ref().ok().map(Value::to_string);
        answer
    }

    /// Names the rule of the innermost judgment, if the language has one for this key.
    fn choose(&mut self, key: &str) {
        if let (Some(name), Some(&index)) = (self.rules.get(key), self.open.last()) {
            self.derivation[index].rule = name.to_string();
        }
    }

    fn allocate(&mut self, value: Value) -> usize {
        self.addresses += usize::from(self.lang.has_cells());
        self.store.push(value);
        self.store.len() - 1
    }

    fn bind(&mut self, env: &mut Env, name: Name, value: Value) -> usize {
        let cell = self.allocate(value);
        env.variables.push((name, cell));
        cell
    }

    /// The cell of a variable. In B, a procedure is not one.
    fn cell(&self, env: &Env, name: Name) -> Answer<usize> {
        let cell = env.lookup(name)?;
        if self.lang == Lang::B && matches!(self.store[cell], Value::Closure(_)) { Err(MISMATCH) } else { Ok(cell) }
    }
}
