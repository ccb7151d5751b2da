//! eopl's primitives, and their rules. The results that look arbitrary are the book's.

use crate::lang::{Premises, Rule};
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
    rule: Rule,
}

const fn primitive(
    word: &'static str,
    operation: Operation,
    (name, premises, conclusion): (&'static str, Premises, &'static str),
) -> Primitive {
    Primitive { word, operation, rule: Rule::new(name, premises, conclusion) }
}

const NUMBERS: Premises = &["e₁ ⇒ n₁", "e₂ ⇒ n₂"];

use Operation as Op;

static ALL: &[Primitive] = &[
    primitive("-", Op::Binary(Binary::Sub), ("Sub", NUMBERS, "-(e₁, e₂) ⇒ n₁ - n₂")),
    primitive("+", Op::Binary(Binary::Add), ("Add", NUMBERS, "+(e₁, e₂) ⇒ n₁ + n₂")),
    primitive("*", Op::Binary(Binary::Mul), ("Mul", NUMBERS, "*(e₁, e₂) ⇒ n₁ × n₂")),
    primitive("/", Op::Binary(Binary::Div), ("Div", &["e₁ ⇒ n₁", "e₂ ⇒ n₂", "n₂ ≠ 0"], "/(e₁, e₂) ⇒ n₁ / n₂")),
    primitive("equal?", Op::Binary(Binary::Equal), ("Eq", NUMBERS, "equal?(e₁, e₂) ⇒ n₁ = n₂")),
    primitive("less?", Op::Binary(Binary::Less), ("Lt", NUMBERS, "less?(e₁, e₂) ⇒ n₁ < n₂")),
    primitive("greater?", Op::Binary(Binary::Greater), ("Gt", NUMBERS, "greater?(e₁, e₂) ⇒ n₁ > n₂")),
    primitive("zero?", Op::Unary(Unary::IsZero), ("Zero", &["e ⇒ n"], "zero?(e) ⇒ n = 0")),
    primitive("minus", Op::Unary(Unary::Negate), ("Minus", &["e ⇒ n"], "minus(e) ⇒ -n")),
    primitive("add1", Op::Unary(Unary::Increment), ("Add1", &["e ⇒ n"], "add1(e) ⇒ n + 1")),
    primitive("sub1", Op::Unary(Unary::Decrement), ("Sub1", &["e ⇒ n"], "sub1(e) ⇒ n - 1")),
    primitive("list", Op::List, ("List", &["e₁ ⇒ v₁", "…", "eₙ ⇒ vₙ"], "list(e₁, …, eₙ) ⇒ [v₁, …, vₙ]")),
    primitive("cons", Op::Binary(Binary::Cons), ("Cons", &["e₁ ⇒ v", "e₂ ⇒ [v₁, …]"], "cons(e₁, e₂) ⇒ [v, v₁, …]")),
    primitive("car", Op::Unary(Unary::Car), ("Car", &["e ⇒ [v₁, v₂, …]"], "car(e) ⇒ v₁")),
    primitive("cdr", Op::Unary(Unary::Cdr), ("Cdr", &["e ⇒ [v₁, v₂, …]"], "cdr(e) ⇒ [v₂, …]")),
    primitive("null?", Op::Unary(Unary::IsNull), ("Null", &["e ⇒ l"], "null?(e) ⇒ l = []")),
    primitive("newref", Op::Unary(Unary::NewBox), ("Newref", &["e ⇒ v", "a ∉ Domain(M*)"], "newref(e) ⇒ a@[a ↦ v]")),
    primitive("deref", Op::Unary(Unary::GetBox), ("Deref", &["e ⇒ a"], "deref(e) ⇒ M*(a)")),
    primitive("setref", Op::Binary(Binary::SetBox), ("Setref", &["e₁ ⇒ a", "e₂ ⇒ v"], "setref(e₁, e₂) ⇒ 23@[a ↦ v]")),
    primitive(
        "newpair",
        Op::Pair,
        (
            "Newpair",
            &["e₁ ⇒ v₁", "e₂ ⇒ v₂", "a₁, a₂ ∉ Domain(M*)"],
            "newpair(e₁, e₂) ⇒ pair(a₁, a₂)@[a₁ ↦ v₁, a₂ ↦ v₂]",
        ),
    ),
    primitive("left", Op::Side, ("Left", &["e ⇒ pair(a₁, a₂)"], "left(e) ⇒ M*(a₁)")),
    primitive("right", Op::Side, ("Right", &["e ⇒ pair(a₁, a₂)"], "right(e) ⇒ M*(a₂)")),
    primitive("print", Op::Unary(Unary::Print), ("Print", &["e ⇒ v", "v is printed"], "print(e) ⇒ 1")),
    primitive(
        "spawn",
        Op::Unary(Unary::SpawnCall(28)),
        ("Spawn", &["e ⇒ ⟨proc(x) e′, σ′⟩", "a new thread evaluates e′ with x holding 28"], "spawn(e) ⇒ 73"),
    ),
    primitive("yield", Op::Nullary(Effect::GiveWay(99)), ("Yield", &["another thread may move"], "yield() ⇒ 99")),
    primitive("mutex", Op::Nullary(Effect::NewLock), ("Mutex", &["lock(n) is new, and open"], "mutex() ⇒ lock(n)")),
    primitive(
        "wait",
        Op::Unary(Unary::Acquire),
        ("Wait", &["e ⇒ lock(n)", "it is open, and is closed now"], "wait(e) ⇒ 52"),
    ),
    primitive(
        "newarray",
        Op::Binary(Binary::NewArray),
        ("Newarray", &["e₁ ⇒ n", "e₂ ⇒ v", "aᵢ ∉ Domain(M*)"], "newarray(e₁, e₂) ⇒ [a₁, …, aₙ]@[aᵢ ↦ v]"),
    ),
    primitive("arrayref", Op::ArrayRead, ("Arrayref", &[], "")),
    primitive("arrayset", Op::ArrayWrite, ("Arrayset", &[], "")),
    primitive("signal", Op::Unary(Unary::Release), ("Signal", &["e ⇒ lock(n)", "it is open now"], "signal(e) ⇒ 53")),
];

pub fn named(word: &str) -> Option<&'static Primitive> {
    ALL.iter().find(|it| it.word == word)
}

/// Nothing, for a construct that is no primitive.
pub fn rule(tree: &Tree, kind: &Kind) -> Option<Rule> {
    let operation = match *kind {
        Kind::Unary(Unary::Field(side), _) => return named(&tree[side]).map(|it| it.rule),
        Kind::Binary(Binary::Element, ..) => {
            return Some(Rule::new("Element", &["e₁ ⇒ [a₀, …, aₙ]", "e₂ ⇒ i", "0 ≤ i ≤ n"], "element(e₁, e₂) ⇒ aᵢ"));
        }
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
