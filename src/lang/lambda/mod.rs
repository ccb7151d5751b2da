//! Defines the lambda calculus of a Cambridge Tripos question on abstract machines.
//!
//! Its terms are lowered to the core tree like any program, but are run by the machines in `machine/lambda/`.

mod grammar;
mod layout;
mod letters;
mod lower;

pub use lower::NUMERAL_NAMES;

use super::{Course, Engine, FunctionStyle, JudgmentForm, Language, Modes, Notation, Outline, Outlining};
use crate::syntax::token::Lexicon;
use crate::syntax::{Kind, Operand};

static LEXICON: Lexicon = Lexicon {
    keywords: "fn fun lambda let rec def in eval conf defn",
    line_comments: &["//", "--", "# ", "##", "#\n"],
    block_comments: &[("(*", "*)"), ("{-", "-}")],
    comments_nest: true,
};

pub static LAMBDA: Language = Language {
    name: "lambda",
    title: "lambda",
    about: "the lambda calculus, by substitution, on an environment machine or in normal order",
    course: Course::Cambridge,
    engine: Engine::Rewriting,
    modes: Modes { by_value_only: true, ..Modes::USUAL },
    notation: Notation::new(JudgmentForm::Reductions, FunctionStyle::Lambda),
    card: include_str!("card.txt"),
    sheets: &[include_str!("reductions.rules")],
    outline: Some(outline),
    ..Language::plain(&LEXICON, lower::lower)
};

fn outline(&Outlining { tree, .. }: &Outlining, operand: Operand) -> Outline {
    let Operand::Code(node) = operand else {
        unreachable!("a term has no types, and its binders are outlined with it")
    };
    match &tree[node] {
        &Kind::Name(name) => Outline::Name(name, None),
        Kind::Function(it) => Outline::form("fn_=>_", [Outline::binder(tree, it.params[0]), Outline::code(it.body)]),
        Kind::Call(call) => Outline::over("__", call.callee.operand().into_iter().chain([call.args[0]])),
        kind => Outline::number(kind),
    }
}
