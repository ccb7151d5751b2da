//! B, the imperative language of Korea University's COSE212, in concrete syntax and as OCaml terms.

mod lower;
mod rules;
mod terms;

use super::detection::{Mark, Recognition};
use super::{
    Advice, Course, Engine, Equality, Facts, FunctionStyle, JudgmentForm, Language, Modes, Notation, Widening,
};
use crate::syntax::token::Lexicon;

static LEXICON: Lexicon = Lexicon {
    keywords: "let proc in if then else while do write not true false unit",
    line_comments: &[],
    block_comments: &[("(*", "*)")],
    comments_nest: true,
};

pub static B: Language = Language {
    name: "b",
    title: "B",
    about: "imperative, with procedures and records; also read as OCaml terms",
    course: Course::Oh,
    recognition: Recognition {
        extensions: &["k-", "ml"],
        first_round: Some(9),
        marks: &[Mark::Term, Mark::Let],
        ..Recognition::BY_NAME
    },
    widening: Widening::None,
    engine: Engine::Cesk,
    features: &[],
    modes: Modes::USUAL,
    facts: Facts { cells: true, procedures: true, equality: Equality::Total, ..Facts::FUNCTIONAL },
    notation: Notation::new(JudgmentForm::EnvAndStore, FunctionStyle::Triple),
    with_cells: None,
    advice: &Advice::USUAL,
    lexicon: &LEXICON,
    card: include_str!("card.txt"),
    translate: Some(terms::translate),
    lower: lower::lower,
    rule: rules::rule,
    typing: None,
    cps: None,
};
