//! The typed languages of Korea University's COSE212. They are read by the table of forms that rules files extend
//! (`rules/syntax/`), since their optional `;` and their two spellings are simplest to say there.

mod evaluation;
pub mod typing;

use super::Feature::{self, *};
use super::builder::{Builder, Lowered};
use super::rules::Rules;
use super::{Advice, Facts, JudgmentForm, Language, Typing, fae, fun};
use crate::syntax::token::Lexicon;
use std::cell::RefCell;
use std::rc::Rc;

pub static MEMBERS: [&Language; 6] = [&TFAE, &TRFAE, &ATFAE, &PTFAE, &STFAE, &TIFAE];

/// The most parameters or arguments that a rule's pattern can have. Built-in rules are written out up to here.
pub const MOST_PARAMETERS: usize = 4;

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
        lower,
        rule: evaluation::rule,
        typing: Some(Typing::Premises),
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

/// The languages in which a text is tried when it is to be typed, in order.
pub fn candidates() -> Vec<&'static Language> {
    [&fun::FUN, &fae::FACE, &fae::RFAE].into_iter().chain(MEMBERS).collect()
}

thread_local! {
    static TABLES: RefCell<Vec<(&'static str, bool, Rc<Rules>)>> = RefCell::default();
}

/// A language's forms and sugar, which are made once. A breakpoint's condition has to compare, so for a fragment
/// they have all the operators.
pub(super) fn tables(language: &'static Language, is_fragment: bool) -> Rc<Rules> {
    TABLES.with_borrow_mut(|tables| {
        if let Some((.., known)) = tables.iter().find(|it| (it.0, it.1) == (language.name, is_fragment)) {
            return known.clone();
        }
        let mut base = language;
        if is_fragment {
            let features = [language.features, &[Operators]].concat().leak();
            base = Box::leak(Box::new(Language { features, ..*language }));
        }
        let made = Rc::new(Rules::unchanged(base));
        tables.push((language.name, is_fragment, made.clone()));
        made
    })
}

fn lower(builder: &mut Builder, code: &str) -> Lowered {
    tables(builder.language, builder.is_fragment()).lower_as_it_is(builder, code)
}
