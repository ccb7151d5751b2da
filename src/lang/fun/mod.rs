//! Defines fun, the functional language of Illinois's CS322.
//!
//! It joins all the versions of the lectures: modes, lists, exceptions, threads, units, objects and type annotations.

mod lower;
mod rules;
mod sugar;
mod typing;
mod words;

use super::{Advice, Course, Cps, Facts, FunctionStyle, JudgmentForm, Language, Modes, Notation, Yield, Yields};
use crate::syntax::token::Lexicon;
use crate::syntax::{Binary, Unary};

#[derive(pest_derive::Parser)]
#[grammar = "lang/common.pest"]
#[grammar = "lang/fun/grammar.pest"]
struct Grammar;

/// The words of the homework, such as `for`, are left out: they are names wherever they can be.
const RESERVED: Lexicon = Lexicon {
    keywords: "let letrec in proc if then else set while try catch throw spawn acquire release or and not equals true \
               false emptyList emptylist zero? even? null? number? list car cdr cons lock class extends abstract \
               abstractmethod field method main new send super self cast instanceof",
    line_comments: &["---", "***"],
    block_comments: &[],
    comments_nest: false,
};

static LEXICON: Lexicon = Lexicon {
    keywords: "let letrec in proc if then else set while try catch throw spawn acquire release or and not equals true \
               false emptyList emptylist zero? even? null? number? list car cdr cons lock class extends abstract \
               abstractmethod field method main new send super self cast instanceof for to do private interface implements",
    ..RESERVED
};

const ONE: Yield = Yield::Number(1);

pub(super) const EVALUATION: &str = include_str!("evaluation.rules");

pub static FUN: Language = Language {
    name: "fun",
    title: "fun",
    about: "parameter modes, lists, exceptions, objects, units, threads and types",
    course: Course::Illinois,
    modes: Modes { has_classes: true, has_homework_modes: true, ..Modes::USUAL },
    facts: Facts {
        cells: true,
        yields: Yields { assignment: ONE, loops: ONE, spawn: ONE, acquire: ONE, release: ONE, ..Yields::USUAL },
        zero_divisor_throws: true,
        ..Facts::FUNCTIONAL
    },
    notation: Notation::new(JudgmentForm::EnvAndStore, FunctionStyle::Proc),
    advice: &Advice {
        instead: &[
            ("iszero", "zero?(e)"),
            ("add1", "e + 1"),
            ("sub1", "e - 1"),
            ("minus", "0 - e"),
            ("raise", "throw"),
            ("head", "car(l)"),
            ("tail", "cdr(l)"),
            ("isnil", "null?(l)"),
            ("nil", "emptyList"),
            ("begin", "{ e; e }"),
        ],
        ..Advice::USUAL
    },
    card: include_str!("card.txt"),
    sheets: &[EVALUATION],
    rule: rules::rule,
    typing: Some(super::Typing::Equations(&typing::TYPE_SYSTEM)),
    cps: Some(&CPS),
    ..Language::plain(&LEXICON, lower::lower)
};

static CPS: Cps = Cps {
    primitives: &[
        (Unary::IsZero, "zero?"),
        (Unary::IsEven, "even?"),
        (Unary::IsNull, "null?"),
        (Unary::IsNumber, "number?"),
        (Unary::Car, "car"),
        (Unary::Cdr, "cdr"),
    ],
    empty_list: "emptyList",
    covers: "numbers, lists, `if`, `let`, `letrec`, `proc` and calls by value",
};

/// The infix operators, which imp shares, each with its precedence. `not` sits at [`NOT`].
pub(super) fn operator(sign: &str) -> (Binary, u8) {
    match sign {
        "or" => (Binary::Or, 1),
        "and" => (Binary::And, 2),
        "equals" | "==" => (Binary::Equal, 4),
        "<=" => (Binary::LessEq, 4),
        ">=" => (Binary::GreaterEq, 4),
        "<" => (Binary::Less, 4),
        ">" => (Binary::Greater, 4),
        "+" => (Binary::Add, 5),
        "-" => (Binary::Sub, 5),
        "*" => (Binary::Mul, 6),
        _ => (Binary::Div, 6),
    }
}

pub(super) const NOT: u8 = 3;

pub(super) use lower::operation;
