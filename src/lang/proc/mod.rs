//! Defines proc, which joins the functional languages of Hakjoo Oh's COSE212, in concrete syntax and as OCaml terms.
//!
//! The course adds a memory only when it needs one, so there are three forms of it, and a program has the plainest
//! that will do.

mod lower;
mod outline;
mod rules;
mod terms;

use super::notation::Letters;
use super::{Advice, Course, Equality, Facts, FunctionStyle, JudgmentForm, Language, Notation, Typing, Yield, Yields};
use crate::syntax::token::Lexicon;

const LEXICON: Lexicon = Lexicon {
    keywords: "let letrec and in proc if then else set iszero zero? not head tail isnil print ref true false nil read \
               begin end",
    line_comments: &[],
    block_comments: &[("(*", "*)")],
    comments_nest: true,
};

const NOTATION: Notation = Notation {
    letters: Letters { env: "ρ", memory: "σ", address: "l" },
    ..Notation::new(JudgmentForm::EnvAndStore, FunctionStyle::Tuple)
};

pub static PROC: Language = Language {
    notation: Notation { judgment: JudgmentForm::Env, ..NOTATION },
    with_references: Some(&WITH_REFERENCES),
    with_cells: Some(&WITH_CELLS),
    ..BASE
};
static WITH_REFERENCES: Language = Language { with_cells: Some(&WITH_CELLS), ..BASE };
static WITH_CELLS: Language = Language { facts: Facts { cells: true, ..BASE.facts }, ..BASE };

const BASE: Language = Language {
    name: "proc",
    title: "proc",
    about: "LET, PROC, LETREC, references and ML-minus; also read as OCaml terms",
    course: Course::Oh,
    typing: Some(Typing::Rules),
    built_in_words: "iszero head tail isnil print ref nil read begin end",
    facts: Facts {
        yields: Yields { print: Yield::Unit, ..Yields::USUAL },
        equality: Equality::NumbersOrBooleans,
        prints_any_value: true,
        ..Facts::FUNCTIONAL
    },
    notation: NOTATION,
    advice: &Advice {
        box_noun: "location",
        boxes: "`ref e` makes one; to assign to a variable in a program with references, write `set x = e`",
        lists: "`nil` and `::` make one",
        unboxing: "`!` reads what the location holds",
        empty_list: "test with `isnil` first",
        instead: &[
            ("hd", "head"),
            ("tl", "tail"),
            ("cons", "e :: l"),
            ("car", "head"),
            ("cdr", "tail"),
            ("unit", "()"),
        ],
        ..Advice::USUAL
    },
    card: include_str!("card.txt"),
    constructors: Some(&terms::CONSTRUCTORS),
    sheets: &[include_str!("evaluation.rules")],
    rule: rules::rule,
    outline: Some(outline::outline),
    ..Language::plain(&LEXICON, lower::lower)
};
