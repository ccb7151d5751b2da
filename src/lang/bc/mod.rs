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
    rule: course_rule,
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
    rule,
    ..Language::plain(&LEXICON, statement::lower)
};

fn course_rule(case: &Case) -> Inference {
    match case.kind() {
        Kind::Unary(Unary::Print, _) => Inference::new("Print", &["e ⇒ q", "q is printed"], "print(e) ⇒ 0"),
        Kind::While { .. } => case.by_verdict(
            "While",
            Inference::new("While_T", &["e ⇒ q", "q ≠ 0", "s ⇒ v", "while (e) s ⇒ 0"], "while (e) s ⇒ 0"),
            Inference::new("While_F", &["e ⇒ 0"], "while (e) s ⇒ 0"),
        ),
        _ => rule(case),
    }
}

/// The course gives bc no inference rules, so these restate its definition, one rule a construct.
fn rule(case: &Case) -> Inference {
    let new = Inference::new;
    let numbers = |name, conclusion| new(name, &["e₁ ⇒ q₁", "e₂ ⇒ q₂"], conclusion);
    match case.kind() {
        Kind::Int(_) | Kind::Number(_) => new("Num", &[], "n ⇒ n"),
        Kind::Unit => new("Skip", &[], "{} ⇒ ·"),
        Kind::Name(_) => case.variable(["Var", "Var_name", "Var_need"]),
        Kind::Binary(Binary::Add, ..) => numbers("Add", "e₁ + e₂ ⇒ q₁ + q₂"),
        Kind::Binary(Binary::Sub, ..) => numbers("Sub", "e₁ - e₂ ⇒ q₁ - q₂"),
        Kind::Binary(Binary::Mul, ..) => numbers("Mul", "e₁ * e₂ ⇒ q₁ × q₂"),
        Kind::Binary(Binary::Div, ..) => numbers("Div", "e₁ / e₂ ⇒ q₁ / q₂"),
        Kind::Binary(Binary::Mod, ..) => numbers("Mod", "e₁ % e₂ ⇒ q₁ - trunc(q₁ / q₂) × q₂"),
        Kind::Binary(Binary::Pow, ..) => new("Pow", &["e₁ ⇒ q", "e₂ ⇒ n"], "e₁ ^ e₂ ⇒ qⁿ"),
        Kind::Binary(..) => numbers("Compare", "e₁ op e₂ ⇒ 1 if q₁ op q₂, else 0"),
        Kind::Unary(Unary::Negate, _) => new("Neg", &["e ⇒ q"], "-e ⇒ -q"),
        Kind::Unary(Unary::Not, _) => new("Not", &["e ⇒ q"], "!e ⇒ 1 if q = 0, else 0"),
        Kind::Unary(Unary::Print, _) => new("Print", &["e ⇒ q", "q is printed"], "e ⇒ q"),
        Kind::Unary(..) => new("Return", &["e ⇒ q"], "return e ⇒ returns q"),
        Kind::Assign { .. } => new("Assign", &["e ⇒ q", "x ∈ Domain(σ)"], "x = e ⇒ q@[σ(x) ↦ q]"),
        Kind::If { .. } => case.by_verdict(
            "If",
            new("If_T", &["e ⇒ q", "q ≠ 0", "s₁ ⇒ v"], "if (e) s₁ else s₂ ⇒ v"),
            new("If_F", &["e ⇒ 0", "s₂ ⇒ v"], "if (e) s₁ else s₂ ⇒ v"),
        ),
        Kind::While { .. } => case.by_verdict(
            "While",
            new("While_T", &["e ⇒ q", "q ≠ 0", "s ⇒ v", "while (e) s ⇒ ·"], "while (e) s ⇒ ·"),
            new("While_F", &["e ⇒ 0"], "while (e) s ⇒ ·"),
        ),
        Kind::Seq(_) => new("Seq", &["s₁ ⇒ v₁", "…", "sₙ ⇒ vₙ"], "s₁; …; sₙ ⇒ vₙ"),
        Kind::Declare { .. } => new("Declare", &["σ[xᵢ ↦ aᵢ]@[aᵢ ↦ 0] ⊢ s ⇒ v"], "var x₁, …; s ⇒ v"),
        Kind::Hoist(_) | Kind::Fail(_) => new("Define", &["σ[the block's functions] ⊢ s ⇒ v"], "{ s } ⇒ v"),
        Kind::Call(_) => {
            new("Call", &["f is ⟨(xᵢ), s, σ′⟩", "eᵢ ⇒ qᵢ", "σ°[xᵢ ↦ aᵢ]@[aᵢ ↦ qᵢ] ⊢ s ⇒ q"], "f(e₁, …) ⇒ q")
        }
        Kind::Jump(Exit::Break) => new("Break", &[], "break ⇒ leaves the loop"),
        Kind::Jump(Exit::Continue) => new("Continue", &[], "continue ⇒ leaves the loop's body"),
        Kind::Jump(Exit::Halt) => new("Halt", &[], "halt ⇒ leaves the program"),
        Kind::Read => new("Read", &["q is the next number of the input"], "read() ⇒ q"),
        Kind::Bool(_) | Kind::Nil | Kind::Let { .. } | Kind::LetRec { .. } | Kind::Define { .. } => Inference::NONE,
        Kind::Function(_) | Kind::Record(_) | Kind::List(_) | Kind::Try { .. } => Inference::NONE,
        Kind::Capture { .. } | Kind::Ruled(_) | Kind::Spawn(_) => Inference::NONE,
        Kind::Enum(_) | Kind::Match(_) | Kind::TypeFunction { .. } | Kind::Abort => Inference::NONE,
        Kind::Group(_) | Kind::For(_) | Kind::Effect(_) | Kind::Repeat { .. } | Kind::Asserted(_) => Inference::NONE,
    }
}
