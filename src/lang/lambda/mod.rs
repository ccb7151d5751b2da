//! Defines the lambda calculus of a Cambridge Tripos question on abstract machines.
//!
//! Its terms are lowered to the core tree like any program, but are run by the machines in `machine/lambda/`.

mod grammar;
mod layout;
mod letters;
mod lower;

pub use lower::NUMERAL_NAMES;

use super::{Advice, Course, Engine, Facts, FunctionStyle, JudgmentForm, Language, Modes, Notation};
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
    extensions: &[],
    built_in_words: "",
    engine: Engine::Rewriting,
    features: &[],
    modes: Modes { by_value_only: true, ..Modes::USUAL },
    facts: Facts::FUNCTIONAL,
    notation: Notation::new(JudgmentForm::Reductions, FunctionStyle::Lambda),
    with_cells: None,
    with_references: None,
    advice: &Advice::USUAL,
    lexicon: &LEXICON,
    card: include_str!("card.txt"),
    constructors: None,
    lower: lower::lower,
    // Rules belong to the steps of its own machines, not to nodes.
    rule: |_| super::Rule::NONE,
    typing: None,
    cps: None,
};
