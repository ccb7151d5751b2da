//! eopl's primitives, each with the name of its rule.

use crate::syntax::{Binary, Effect, Kind, Tree, Unary};

#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    Nullary(Effect),
    Unary(Unary),
    Binary(Binary),
    /// Reads the side of a pair that the primitive is named after.
    Side,
    Pair,
    List,
    /// `arrayref`, which reads the cell of an element.
    ArrayRead,
    ArrayWrite,
}

pub struct Primitive {
    pub word: &'static str,
    pub operation: Operation,
    rule: &'static str,
}

const fn primitive(word: &'static str, operation: Operation, rule: &'static str) -> Primitive {
    Primitive { word, operation, rule }
}

use Operation as Op;

static ALL: &[Primitive] = &[
    primitive("-", Op::Binary(Binary::Sub), "Sub"),
    primitive("+", Op::Binary(Binary::Add), "Add"),
    primitive("*", Op::Binary(Binary::Mul), "Mul"),
    primitive("/", Op::Binary(Binary::Div), "Div"),
    primitive("equal?", Op::Binary(Binary::Equal), "Eq"),
    primitive("less?", Op::Binary(Binary::Less), "Lt"),
    primitive("greater?", Op::Binary(Binary::Greater), "Gt"),
    primitive("zero?", Op::Unary(Unary::IsZero), "Zero"),
    primitive("minus", Op::Unary(Unary::Negate), "Minus"),
    primitive("add1", Op::Unary(Unary::Increment), "Add1"),
    primitive("sub1", Op::Unary(Unary::Decrement), "Sub1"),
    primitive("list", Op::List, "List"),
    primitive("cons", Op::Binary(Binary::Cons), "Cons"),
    primitive("car", Op::Unary(Unary::Car), "Car"),
    primitive("cdr", Op::Unary(Unary::Cdr), "Cdr"),
    primitive("null?", Op::Unary(Unary::IsNull), "Null"),
    primitive("newref", Op::Unary(Unary::NewBox), "Newref"),
    primitive("deref", Op::Unary(Unary::GetBox), "Deref"),
    primitive("setref", Op::Binary(Binary::SetBox), "Setref"),
    primitive("newpair", Op::Pair, "Newpair"),
    primitive("left", Op::Side, "Left"),
    primitive("right", Op::Side, "Right"),
    primitive("print", Op::Unary(Unary::Print), "Print"),
    primitive("spawn", Op::Unary(Unary::SpawnCall(28)), "Spawn"),
    primitive("yield", Op::Nullary(Effect::GiveWay(99)), "Yield"),
    primitive("mutex", Op::Nullary(Effect::NewLock), "Mutex"),
    primitive("wait", Op::Unary(Unary::Acquire), "Wait"),
    primitive("newarray", Op::Binary(Binary::NewArray), "Newarray"),
    primitive("arrayref", Op::ArrayRead, "Arrayref"),
    primitive("arrayset", Op::ArrayWrite, "Arrayset"),
    primitive("signal", Op::Unary(Unary::Release), "Signal"),
];

pub fn named(word: &str) -> Option<&'static Primitive> {
    ALL.iter().find(|it| it.word == word)
}

/// Nothing, for a construct that is no primitive.
pub fn rule(tree: &Tree, kind: &Kind) -> Option<&'static str> {
    let operation = match *kind {
        Kind::Unary(Unary::Field(side), _) => return named(&tree[side]).map(|it| it.rule),
        Kind::Binary(Binary::Element, ..) => return Some("Element"),
        Kind::Unary(operator, _) => Op::Unary(operator),
        Kind::Binary(operator, ..) => Op::Binary(operator),
        Kind::Effect(effect) => Op::Nullary(effect),
        Kind::Record(_) => Op::Pair,
        Kind::List(_) => Op::List,
        _ => return None,
    };
    ALL.iter().find(|it| it.operation == operation).map(|it| it.rule)
}

impl Operation {
    /// How many operands it takes, unless that is any number.
    pub fn arity(self) -> Option<usize> {
        match self {
            Op::Nullary(_) => Some(0),
            Op::Unary(_) | Op::Side => Some(1),
            Op::Binary(_) | Op::Pair | Op::ArrayRead => Some(2),
            Op::ArrayWrite => Some(3),
            Op::List => None,
        }
    }
}
