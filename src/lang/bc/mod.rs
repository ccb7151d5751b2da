//! Defines bc as CS322's project does, with exact rationals, static scope, declared variables and nested functions.

mod course;
mod expression;
mod statement;

pub(super) use course::prints_or_reads;

use super::{
    Advice, Case, Course, Facts, FunctionStyle, JudgmentForm, Language, Notation, Rule as Inference, Yield, Yields,
};
use crate::syntax::token::Lexicon;
use crate::syntax::{Binary, Exit, Kind, Unary};

#[derive(pest_derive::Parser)]
#[grammar = "lang/common.pest"]
#[grammar = "lang/bc/grammar.pest"]
#[grammar = "lang/bc/course.pest"]
struct Grammar;

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

const LEXICON: Lexicon = Lexicon {
    keywords: "var auto define if else while for break continue return halt read",
    line_comments: &["#"],
    block_comments: &[("/*", "*/")],
    comments_nest: false,
};

static COURSE_LEXICON: Lexicon = Lexicon { line_comments: &["---", "***", "#"], ..LEXICON };

const ADVICE: Advice = Advice {
    declaring: Some("this bc has no undeclared variables; write `var NAME` first"),
    instead: &[("quit", "halt")],
    ..Advice::USUAL
};

const EVALUATION: &str = include_str!("evaluation.rules");

pub static BC: Language = GNU;

/// The syntax of the project's own grammar and test programs.
pub static BC322: Language = Language {
    name: "bc322",
    title: "bc322",
    about: "bc in the course's syntax: everything is an expression, and only print prints",
    facts: Facts { yields: Yields { loops: Yield::Number(0), print: Yield::Number(0), ..Yields::USUAL }, ..GNU.facts },
    advice: &ADVICE,
    lexicon: &COURSE_LEXICON,
    card: include_str!("course-card.txt"),
    lower: course::lower,
    sheets: &[include_str!("course.rules"), EVALUATION],
    ..GNU
};

const GNU: Language = Language {
    name: "bc",
    title: "bc",
    about: "a calculator with exact fractions, nested functions and read()",
    course: Course::Illinois,
    facts: Facts { cells: true, procedures: true, exact_division: true, numeric_truth: true, ..Facts::FUNCTIONAL },
    notation: Notation::new(JudgmentForm::EnvAndStore, FunctionStyle::Triple),
    advice: &Advice {
        elsewhere: &[("print", "here an expression prints itself; the course's syntax has `print` (--lang bc322)")],
        ..ADVICE
    },
    card: include_str!("card.txt"),
    sheets: &[EVALUATION],
    rule,
    ..Language::plain(&LEXICON, statement::lower)
};

fn rule(case: &Case) -> Inference {
    Inference::named(match case.kind() {
        Kind::Int(_) | Kind::Number(_) => "Num",
        Kind::Unit => "Skip",
        Kind::Name(_) => return case.variable(["Var", "Var_name", "Var_need"]),
        Kind::Binary(Binary::Add, ..) => "Add",
        Kind::Binary(Binary::Sub, ..) => "Sub",
        Kind::Binary(Binary::Mul, ..) => "Mul",
        Kind::Binary(Binary::Div, ..) => "Div",
        Kind::Binary(Binary::Mod, ..) => "Mod",
        Kind::Binary(Binary::Pow, ..) => "Pow",
        Kind::Binary(..) => "Compare",
        Kind::Unary(Unary::Negate, _) => "Neg",
        Kind::Unary(Unary::Not, _) => "Not",
        Kind::Unary(Unary::Print, _) => "Print",
        Kind::Unary(..) => "Return",
        Kind::Assign { .. } => "Assign",
        Kind::If { .. } => return case.by_verdict(["If", "If_T", "If_F"]),
        Kind::While { .. } => return case.by_verdict(["While", "While_T", "While_F"]),
        Kind::Seq(_) => "Seq",
        Kind::Declare { .. } => "Declare",
        Kind::Hoist(_) | Kind::Fail(_) => "Define",
        Kind::Call(_) => "Call",
        Kind::Jump(Exit::Break) => "Break",
        Kind::Jump(Exit::Continue) => "Continue",
        Kind::Jump(Exit::Halt) => "Halt",
        Kind::Read => "Read",
        _ => return Inference::NONE,
    })
}
