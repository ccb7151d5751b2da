//! Defines B, the imperative language of Korea University's COSE212, in concrete syntax and as OCaml terms.
//!
//! It comes from Seoul National University's K-. Their K-- is here too, and differs only in its lists of declarations.

mod lower;
mod rules;
mod terms;

pub(super) use lower::lists::second_declaration;

use super::{Course, Equality, Facts, FunctionStyle, JudgmentForm, Language, Notation};
use crate::syntax::token::Lexicon;

static LEXICON: Lexicon = Lexicon {
    keywords: "let proc in if then else while do write not true false unit read for to",
    line_comments: &[],
    block_comments: &[("(*", "*)")],
    comments_nest: true,
};

/// `read`, `for` and `to` are names wherever they can be.
static RESERVED: Lexicon =
    Lexicon { keywords: "let proc in if then else while do write not true false unit", ..LEXICON };

pub static B: Language = Language { extensions: &["k-"], ..BASE };

pub static K: Language = Language {
    name: "k--",
    title: "K--",
    about: "B with lists of declarations",
    course: Course::Seoul,
    constructors: None,
    lower: lower::lower_with_lists,
    ..BASE
};

const BASE: Language = Language {
    name: "b",
    title: "B",
    about: "imperative, with procedures and records; also read as OCaml terms",
    course: Course::Oh,
    facts: Facts { cells: true, procedures: true, equality: Equality::Total, ..Facts::FUNCTIONAL },
    notation: Notation::new(JudgmentForm::EnvAndStore, FunctionStyle::Triple),
    card: include_str!("card.txt"),
    constructors: Some(&terms::CONSTRUCTORS),
    sheets: &[include_str!("evaluation.rules")],
    rule: rules::rule,
    outline: Some(rules::outline),
    ..Language::plain(&LEXICON, lower::lower)
};
