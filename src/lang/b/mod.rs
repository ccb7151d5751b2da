//! B, the imperative language of Korea University's COSE212, in concrete syntax and as OCaml terms.

mod lower;
mod rules;
mod terms;

use super::{Engine, Facts, FunctionStyle, JudgmentForm, Language, Modes, Notation};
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
    other_extensions: &["k-", "ml"],
    guess_order: Some(9),
    engine: Engine::Cesk,
    features: &[],
    modes: Modes::USUAL,
    facts: Facts { cells: true, procedures: true, total_equality: true, ..Facts::FUNCTIONAL },
    notation: Notation { judgment: JudgmentForm::EnvAndStore, function: FunctionStyle::Triple },
    lexicon: &LEXICON,
    card: include_str!("card.txt"),
    translate: Some(terms::translate),
    lower: lower::lower,
    rule: rules::rule,
    typing: None,
    cps: None,
};
