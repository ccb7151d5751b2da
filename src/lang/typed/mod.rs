//! Defines the typed languages of Korea University's COSE212.
//!
//! They are members of the FAE family, and are parsed and lowered as the others are. What is here is their lists of
//! features, and the rules that their runs cite. Their typing rules are in `rules/typing/files/`.

mod evaluation;

use super::Feature::{self, *};
use super::{Advice, Facts, JudgmentForm, Language, Typing, fae};
use crate::syntax::token::Lexicon;

pub static MEMBERS: [&Language; 6] = [&TFAE, &TRFAE, &ATFAE, &PTFAE, &STFAE, &TIFAE];

const SHEETS: &[&str] = &[fae::FORMS, fae::EVALUATION, include_str!("evaluation.rules"), fae::FORCING];

const fn member(
    [name, title, about]: [&'static str; 3],
    lexicon: &'static Lexicon,
    features: &'static [Feature],
) -> Language {
    Language {
        facts: Facts { records_are_values: true, ..Facts::FUNCTIONAL },
        advice: &Advice { records: "`{x = e}` makes one", ..Advice::USUAL },
        lexicon,
        card: include_str!("card.txt"),
        sheets: SHEETS,
        rule: evaluation::rule,
        typing: Some(Typing::Rules),
        ..fae::member(name, title, JudgmentForm::Env, about, features)
    }
}

const fn lexicon(keywords: &'static str) -> Lexicon {
    Lexicon { keywords, line_comments: &["//"], block_comments: &[("/*", "*/")], comments_nest: false }
}

pub static TFAE: Language = member(
    ["tfae", "TFAE", "FAE with types"],
    &lexicon("val if else true false Number Boolean"),
    &[Types, Names, Val, ValRule, Calls, Conditionals, Annotations, Variadic],
);
pub static TRFAE: Language = member(
    ["trfae", "TRFAE", "TFAE with recursion and more operators"],
    &lexicon("val def if else true false Number Boolean"),
    &[Types, Names, Val, ValRule, Calls, Conditionals, Annotations, Variadic, Operators, AnnotatedRecursion],
);
pub static ATFAE: Language = member(
    ["atfae", "ATFAE", "TRFAE with algebraic data types"],
    &lexicon("val def if else true false enum case match Number Boolean"),
    &[
        Types,
        Names,
        Val,
        ValRule,
        Calls,
        Conditionals,
        Annotations,
        Variadic,
        Operators,
        AnnotatedRecursion,
        TypeNames,
        Enums,
    ],
);
pub static PTFAE: Language = member(
    ["ptfae", "PTFAE", "TFAE with parametric polymorphism"],
    &lexicon("val if else true false forall Number Boolean"),
    &[Types, Names, Val, ValRule, Calls, Conditionals, Annotations, TypeNames, Polymorphism],
);
pub static STFAE: Language = member(
    ["stfae", "STFAE", "TFAE with records and subtyping"],
    &lexicon("val if else true false exit Number Boolean Top Bot"),
    &[Types, Names, Val, ValRule, Calls, Conditionals, Annotations, Subtyping],
);
pub static TIFAE: Language = member(
    ["tifae", "TIFAE", "TRFAE with its types inferred"],
    &lexicon("val def if else true false"),
    &[Types, Names, Val, ValRule, Calls, Conditionals, Lambda, Operators, Recursion, TypeNames, Inference],
);

/// Whether the programs of an untyped language are typed as TIFAE's.
pub fn is_inferred(language: &Language) -> bool {
    [&fae::FACE, &fae::RFAE].contains(&language)
}
