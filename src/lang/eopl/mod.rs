//! Defines eopl, which joins the languages of Friedman and Wand's Essentials of Programming Languages, third edition.

mod lower;
mod primitives;
mod sugar;
mod words;

use super::{Advice, Case, Course, Facts, FunctionStyle, JudgmentForm, Language, Modes, Notation};
use super::{Rule, Yield, Yields, fun};
use crate::syntax::token::Lexicon;
use crate::syntax::{Binary, Kind};

static LEXICON: Lexicon = Lexicon {
    keywords: "let letrec in proc if then else set setleft setright try catch raise begin end class extends field method \
               new send super self emptylist",
    line_comments: &["%"],
    block_comments: &[],
    comments_nest: false,
};

pub static EOPL: Language = Language {
    name: "eopl",
    title: "eopl",
    about: "LET to THREADS, and CLASSES",
    course: Course::Eopl,
    built_in_words: "let letrec in proc if then else set setleft setright try catch raise begin end class extends field method \
               new send super self emptylist",
    modes: Modes { has_classes: true, ..Modes::USUAL },
    facts: Facts {
        cells: true,
        yields: Yields {
            assignment: Yield::Number(27),
            print: Yield::Number(1),
            box_write: Yield::Number(23),
            field_writes: [Yield::Number(82), Yield::Number(83)],
            spawn: Yield::Number(73),
            acquire: Yield::Number(52),
            release: Yield::Number(53),
            ..Yields::USUAL
        },
        prints_any_value: true,
        delayed_names_share_cells: true,
        receiver_comes_last: true,
        locks_have_holders: false,
        threads_outlive_main: true,
        ..Facts::FUNCTIONAL
    },
    notation: Notation { has_pairs: true, ..Notation::new(JudgmentForm::EnvAndStore, FunctionStyle::Proc) },
    advice: &Advice {
        box_noun: "reference",
        record_noun: "pair",
        boxes: "`newref(e)` makes one",
        records: "`newpair(a, b)` makes one",
        lists: "`list(…)` and `emptylist` make one",
        locks: "`mutex()` makes one",
        booleans: "numbers are truth values only in the book's second edition; test with `zero?(e)`",
        classes: "declare it before the program's expression",
        unboxing: "`deref(e)` reads what the reference holds",
        uncaught: "put it inside `try … catch (x) …`",
        calling: "in eopl brackets always call, and never group",
        instead: &[("true", "zero?(0)"), ("false", "zero?(1)"), ("iszero", "zero?(e)"), ("nil", "emptylist")],
        ..Advice::USUAL
    },
    card: include_str!("card.txt"),
    sheets: &[include_str!("evaluation.rules"), fun::EVALUATION],
    rule,
    ..Language::plain(&LEXICON, lower::lower)
};

/// There is one for each primitive. The rest are named as fun's, and `evaluation.rules` restates some in this syntax.
fn rule(case: &Case) -> Rule {
    let own = primitives::rule(case.tree, case.kind()).or(match case.kind() {
        Kind::Fail(failure) if failure.kind == "bad-match" => Some("Fail"),
        Kind::Binary(Binary::SetField(side), ..) if &case.tree[*side] == "left" => Some("Setleft"),
        Kind::Binary(..) => Some("Setright"),
        _ => None,
    });
    own.map_or_else(|| (fun::FUN.rule)(case), Rule::named)
}
