//! Defines imp, the while language of CS322, with the judgments and the rule numbers of its lecture 22.
//!
//! Its one grammar also has the textbooks' spellings, and assertions.

mod assertion;
mod grammar;
mod indentation;
mod lower;
mod marks;

use super::{
    Case, Course, Facts, FunctionStyle, JudgmentForm, Language, Modes, Notation, Premises, Rule, Yield, Yields,
};
use crate::syntax::token::Lexicon;
use crate::syntax::{Binary, Kind, Unary};

static LEXICON: Lexicon = Lexicon {
    keywords: "skip if then else while do until repeat fi od mod for int print invariant implies forall exists or and not equals true false zero? even?",
    line_comments: &["---", "***", "//"],
    block_comments: &[("/*", "*/")],
    comments_nest: false,
};

pub static IMP: Language = Language {
    name: "imp",
    title: "imp",
    about: "global variables, assignments and loops",
    course: Course::Illinois,
    modes: Modes::WITHOUT_FUNCTIONS,
    facts: Facts {
        cells: true,
        yields: Yields { assignment: Yield::Unit, print: Yield::Unit, ..Yields::USUAL },
        unset_reads_zero: true,
        ..Facts::FUNCTIONAL
    },
    notation: Notation::new(JudgmentForm::State, FunctionStyle::Proc),
    card: include_str!("card.txt"),
    rule,
    ..Language::plain(&LEXICON, lower::lower)
};

fn rule(case: &Case) -> Rule {
    const NUMBERS: Premises = &["⟨a₁, σ⟩ → i₁", "⟨a₂, σ⟩ → i₂"];
    const TRUTHS: Premises = &["⟨b₁, σ⟩ → t₁", "⟨b₂, σ⟩ → t₂"];
    let test = |[open, yes, no]: [&'static str; 3], premises: Premises, conclusion| {
        case.by_verdict(open, Rule::new(yes, premises, conclusion), Rule::new(no, premises, conclusion))
    };
    match case.kind() {
        Kind::Name(_) => Rule::new("Var(1)", &[], "⟨x, σ⟩ → σ[x]"),
        Kind::Int(_) | Kind::Number(_) => Rule::new("Int(2)", &[], "⟨i, σ⟩ → i"),
        Kind::Binary(Binary::Add, ..) => Rule::new("Add(3)", NUMBERS, "⟨a₁ + a₂, σ⟩ → i₁ + i₂"),
        Kind::Binary(Binary::Sub, ..) => Rule::new("Sub(4)", NUMBERS, "⟨a₁ - a₂, σ⟩ → i₁ - i₂"),
        Kind::Binary(Binary::Mul, ..) => Rule::new("Mul(5)", NUMBERS, "⟨a₁ * a₂, σ⟩ → i₁ × i₂"),
        Kind::Binary(Binary::Div, ..) => Rule::new("Div(6)", NUMBERS, "⟨a₁ / a₂, σ⟩ → i₁ / i₂"),
        Kind::Binary(Binary::Mod, ..) => Rule::new("Mod", NUMBERS, "⟨a₁ mod a₂, σ⟩ → i₁ mod i₂"),
        Kind::Bool(true) => Rule::new("True(7)", &[], "⟨true, σ⟩ → true"),
        Kind::Bool(false) => Rule::new("False(8)", &[], "⟨false, σ⟩ → false"),
        Kind::Binary(Binary::LessEq, ..) => test(["Leq", "Leq(9)", "Leq(10)"], NUMBERS, "⟨a₁ <= a₂, σ⟩ → i₁ ≤ i₂"),
        Kind::Binary(Binary::GreaterEq, ..) => test(["Geq", "Geq(11)", "Geq(12)"], NUMBERS, "⟨a₁ >= a₂, σ⟩ → i₁ ≥ i₂"),
        Kind::Binary(Binary::Equal, ..) => test(["Eq", "Eq(13)", "Eq(14)"], NUMBERS, "⟨a₁ equals a₂, σ⟩ → i₁ = i₂"),
        Kind::Binary(Binary::And, ..) => test(["And", "And(15)", "And(16)"], TRUTHS, "⟨b₁ and b₂, σ⟩ → t₁ ∧ t₂"),
        Kind::Binary(Binary::Or, ..) => test(["Or", "Or(18)", "Or(17)"], TRUTHS, "⟨b₁ or b₂, σ⟩ → t₁ ∨ t₂"),
        Kind::Binary(Binary::AndThen, ..) => case.by_verdict(
            "And",
            Rule::new("And_T", &["⟨b₁, σ⟩ → true", "⟨b₂, σ⟩ → t"], "⟨b₁ && b₂, σ⟩ → t"),
            Rule::new("And_F", &["⟨b₁, σ⟩ → false"], "⟨b₁ && b₂, σ⟩ → false"),
        ),
        Kind::Binary(Binary::OrElse, ..) => case.by_verdict(
            "Or",
            Rule::new("Or_T", &["⟨b₁, σ⟩ → true"], "⟨b₁ || b₂, σ⟩ → true"),
            Rule::new("Or_F", &["⟨b₁, σ⟩ → false", "⟨b₂, σ⟩ → t"], "⟨b₁ || b₂, σ⟩ → t"),
        ),
        Kind::Unary(Unary::Not, _) => test(["Not", "Not(19)", "Not(20)"], &["⟨b, σ⟩ → t"], "⟨not b, σ⟩ → ¬t"),
        Kind::Binary(Binary::Less, ..) => Rule::new("Lt", NUMBERS, "⟨a₁ < a₂, σ⟩ → i₁ < i₂"),
        Kind::Binary(Binary::Greater, ..) => Rule::new("Gt", NUMBERS, "⟨a₁ > a₂, σ⟩ → i₁ > i₂"),
        Kind::Unary(Unary::IsZero, _) => Rule::new("Zero", &["⟨a, σ⟩ → i"], "⟨zero?(a), σ⟩ → i = 0"),
        Kind::Unary(Unary::IsEven, _) => Rule::new("Even", &["⟨a, σ⟩ → i"], "⟨even?(a), σ⟩ → i is even"),
        Kind::Unit => Rule::new("Skip(21)", &[], "⟨skip, σ⟩ → σ"),
        Kind::Assign { .. } => Rule::new("Assign(22)", &["⟨a, σ⟩ → i"], "⟨x = a, σ⟩ → σ[x ← i]"),
        Kind::Seq(items) if items.len() == 1 => Rule::new("Block(24)", &["⟨s, σ⟩ → σ′"], "⟨{s}, σ⟩ → σ′"),
        Kind::Seq(_) if case.node == case.tree.root && !case.tree.ends_in_state => {
            Rule::new("Pgm(29)", &["⟨s, ∅⟩ → σ", "⟨a, σ⟩ → i"], "⟨s; a⟩ → i")
        }
        Kind::Seq(_) => Rule::new("Seq(23)", &["⟨s₁, σ⟩ → σ″", "⟨s₂, σ″⟩ → σ′"], "⟨s₁; s₂, σ⟩ → σ′"),
        Kind::If { .. } => case.by_verdict(
            "If",
            Rule::new("If(25)", &["⟨b, σ⟩ → true", "⟨s₁, σ⟩ → σ′"], "⟨if b then s₁ else s₂, σ⟩ → σ′"),
            Rule::new("If(26)", &["⟨b, σ⟩ → false", "⟨s₂, σ⟩ → σ′"], "⟨if b then s₁ else s₂, σ⟩ → σ′"),
        ),
        Kind::While { .. } => case.by_verdict(
            "While",
            Rule::new("While(28)", &["⟨b, σ⟩ → true", "⟨s, σ⟩ → σ″", "⟨while b s, σ″⟩ → σ′"], "⟨while b s, σ⟩ → σ′"),
            Rule::new("While(27)", &["⟨b, σ⟩ → false"], "⟨while b s, σ⟩ → σ"),
        ),
        Kind::Repeat { .. } => case.by_verdict(
            "Do",
            Rule::new("Do_T", &["⟨s, σ⟩ → σ′", "⟨b, σ′⟩ → true"], "⟨do s until b, σ⟩ → σ′"),
            Rule::new("Do_F", &["⟨s, σ⟩ → σ″", "⟨b, σ″⟩ → false", "⟨do s until b, σ″⟩ → σ′"], "⟨do s until b, σ⟩ → σ′"),
        ),
        Kind::Unary(Unary::Print, _) => Rule::new("Print", &["⟨a, σ⟩ → i", "i is printed"], "⟨print a, σ⟩ → σ"),
        Kind::Read => Rule::new("Read", &["i is the next input"], "⟨read(), σ⟩ → i"),
        Kind::Asserted(_) => Rule::new("Assert", &["A is true in σ"], "the run goes on"),
        _ => Rule::NONE,
    }
}
