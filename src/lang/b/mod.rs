//! B, the imperative language of Korea University's COSE212, in concrete syntax and as OCaml terms; and Seoul National
//! University's K- and K--, from which it comes.

mod lists;
mod lower;
mod rules;
mod terms;

use super::Program;
use super::detection::{Mark, Naming, Recognition, Sign, Suspicion};
use super::{
    Advice, Course, Engine, Equality, Facts, FunctionStyle, JudgmentForm, Language, Modes, Notation, Widening,
};
use crate::syntax::Span;
use crate::syntax::token::{Class, Lexicon};

const LEXICON: Lexicon = Lexicon {
    keywords: "let proc in if then else while do write not true false unit",
    line_comments: &[],
    block_comments: &[("(*", "*)")],
    comments_nest: true,
};

static K_LEXICON: Lexicon =
    Lexicon { keywords: "let proc in if then else while do write not true false unit read for to", ..LEXICON };

pub static B: Language = Language {
    recognition: Recognition {
        extensions: &["k-", "ml"],
        first_round: Some(9),
        second_round: Some(3),
        sign: Some(misreads_input),
        gives_way_to: Some(&K),
        marks: &[Mark::Term, Mark::Let],
        ..Recognition::BY_NAME
    },
    ..BASE
};

pub static K: Language = Language {
    name: "k--",
    title: "K--",
    about: "B with lists of declarations",
    course: Course::Seoul,
    recognition: Recognition {
        naming: Naming::Narrows,
        has_header: false,
        second_round: Some(4),
        sign: Some(|_, own| Sign::when(lists::has_telling_item(own))),
        suspicion: Some(Suspicion { of: &B, doubt: lists::doubt, needs_other_result: false }),
        marks: &[Mark::Let],
        ..Recognition::BY_NAME
    },
    widening: Widening::None,
    lexicon: &K_LEXICON,
    constructors: None,
    lower: lower::lower_with_lists,
    ..BASE
};

/// Whether a reading has `read` as a free name, before a name.
fn misreads_input(first: &Program, _: &Program) -> Sign {
    let is_before_name = |span: Span| {
        let next = first.tokens.get(first.tokens.partition_point(|token| token.span.start < span.end));
        next.is_some_and(|token| token.class == Class::Name)
    };
    Sign::when(first.free_names().any(|(name, span)| name == "read" && is_before_name(span)))
}

const BASE: Language = Language {
    name: "b",
    title: "B",
    about: "imperative, with procedures and records; also read as OCaml terms",
    course: Course::Oh,
    recognition: Recognition::BY_NAME,
    widening: Widening::Forms(&K_LEXICON),
    engine: Engine::Cesk,
    features: &[],
    modes: Modes::USUAL,
    facts: Facts { cells: true, procedures: true, equality: Equality::Total, ..Facts::FUNCTIONAL },
    notation: Notation::new(JudgmentForm::EnvAndStore, FunctionStyle::Triple),
    with_cells: None,
    advice: &Advice::USUAL,
    lexicon: &LEXICON,
    card: include_str!("card.txt"),
    constructors: Some(&terms::CONSTRUCTORS),
    lower: lower::lower,
    rule: rules::rule,
    typing: None,
    cps: None,
};
