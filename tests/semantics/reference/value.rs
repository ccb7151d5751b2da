//! Values and environments.

use super::{Answer, FREE, MISMATCH};
use crate::print::class_name;
use crate::syntax::{Function, Name, Node};
use num_rational::BigRational;
use std::cell::OnceCell;
use std::fmt;
use std::rc::Rc;
use stepscope::Pass;

/// Names with their cells, oldest first.
pub type Cells = Vec<(Name, usize)>;
/// Functions that see each other, each with the variables that it sees.
type Group = Rc<[(Rc<Function>, Cells)]>;

#[derive(Clone)]
pub enum Value {
    Number(BigRational),
    Bool(bool),
    Unit,
    Unset,
    Closure(Rc<Closure>),
    Thunk(Rc<Thunk>),
    Box { cell: usize, address: usize },
    Record(Cells),
    List(Vec<Value>),
    Object(Rc<Object>),
}

pub struct Closure {
    pub function: Rc<Function>,
    pub default: Option<Value>,
    pub env: Env,
}

pub struct Thunk {
    pub node: Node,
    pub env: Env,
    pub pass: Pass,
    pub memo: OnceCell<Value>,
}

pub struct Object {
    pub class: usize,

    /// For each class on its chain, from the root down.
    pub fields: Vec<(usize, Cells)>,
}

#[derive(Clone, Default)]
pub struct Env {
    pub variables: Cells,
    /// The separate namespace of F1VAE and bc, outermost first.
    pub functions: Vec<Group>,
    /// The cells set aside for the variables of the innermost bc block with functions.
    pub reserved: Cells,
}

pub fn newest(cells: &Cells, name: Name) -> Option<usize> {
    cells.iter().rfind(|(it, _)| *it == name).map(|&(_, cell)| cell)
}

impl Env {
    pub fn lookup(&self, name: Name) -> Answer<usize> {
        newest(&self.variables, name).ok_or(FREE)
    }

    pub fn define(&mut self, group: Group) {
        self.functions.push(group);
    }

    pub fn function(&self, name: Name) -> Answer<Closure> {
        let found = self.functions.iter().enumerate().rev().find_map(|(level, group)| {
            let (function, variables) = group.iter().find(|(function, _)| function.name == name)?.clone();
            let env = Env { variables, functions: self.functions[..=level].to_vec(), reserved: vec![] };
            Some(Closure { function, default: None, env })
        });
        found.ok_or(FREE)
    }
}

impl Value {
    pub fn number(&self) -> Answer<&BigRational> {
        if let Value::Number(number) = self { Ok(number) } else { Err(MISMATCH) }
    }

    pub fn boolean(&self) -> Answer<bool> {
        if let Value::Bool(truth) = self { Ok(*truth) } else { Err(MISMATCH) }
    }

    pub fn items(&self) -> Answer<&[Value]> {
        if let Value::List(items) = self { Ok(items) } else { Err(MISMATCH) }
    }

    pub fn object(&self) -> Answer<Rc<Object>> {
        if let Value::Object(object) = self { Ok(object.clone()) } else { Err(MISMATCH) }
    }
}

impl From<i64> for Value {
    fn from(n: i64) -> Value {
        Value::Number(BigRational::from_integer(n.into()))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let subscript = |digit: char| "₀₁₂₃₄₅₆₇₈₉".chars().nth(digit.to_digit(10)? as usize);
        match self {
            Value::Number(number) => write!(out, "{number}"),
            Value::Bool(truth) => write!(out, "{truth}"),
            Value::Unit => write!(out, "unit"),
            Value::Unset => write!(out, "unset"),
            Value::Closure(_) => write!(out, "function"),
            Value::Thunk(_) => write!(out, "thunk"),
            Value::Box { address, .. } => {
                write!(out, "a{}", address.to_string().chars().filter_map(subscript).collect::<String>())
            }
            Value::Record(_) => write!(out, "record"),
            Value::List(items) => {
                write!(out, "[{}]", items.iter().map(Value::to_string).collect::<Vec<_>>().join(", "))
            }
            Value::Object(object) => write!(out, "{}#", class_name(object.class)),
        }
    }
}
