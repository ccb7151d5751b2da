//! Defines imp, the while language of CS322, with the judgments and the rule numbers of its lecture 22.
//!
//! Its one grammar also has the textbooks' spellings, and assertions.

mod assertion;
mod grammar;
mod indentation;
mod lower;
mod marks;
mod rules;

use super::{Course, Facts, FunctionStyle, JudgmentForm, Language, Modes, Notation, Yield, Yields};
use crate::syntax::token::Lexicon;

static LEXICON: Lexicon = Lexicon {
    keywords: "skip if then else while do until repeat fi od mod for int print invariant implies forall exists or and not equals true false zero? even?",
    line_comments: &["---", "***", "//"],
    block_comments: &[("/*", "*/")],
    comments_nest: false,
};

pub static IMP: Language = Language {
    name: "imp",
    title: "imp",
    about: "global variables, assignments and loops",
    course: Course::Illinois,
    modes: Modes::WITHOUT_FUNCTIONS,
    facts: Facts {
        cells: true,
        yields: Yields { assignment: Yield::Unit, print: Yield::Unit, ..Yields::USUAL },
        unset_reads_zero: true,
        ..Facts::FUNCTIONAL
    },
    notation: Notation::new(JudgmentForm::State, FunctionStyle::Proc),
    card: include_str!("card.txt"),
    sheets: &[include_str!("evaluation.rules")],
    rule: rules::rule,
    outline: Some(rules::outline),
    ..Language::plain(&LEXICON, lower::lower)
};
