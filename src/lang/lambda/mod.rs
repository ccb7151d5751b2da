//! Defines the lambda calculus of a Cambridge Tripos question on abstract machines.
//!
//! Its terms are lowered to the core tree like any program, but are run by the machines in `machine/lambda/`.

mod grammar;
mod layout;
mod letters;
mod lower;

pub use lower::NUMERAL_NAMES;

use super::{Course, Engine, FunctionStyle, JudgmentForm, Language, Modes, Notation};
use crate::syntax::token::Lexicon;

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
    ..Language::plain(&LEXICON, lower::lower)
};
