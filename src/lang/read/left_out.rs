//! Names the constructs of other courses and books that no language here has.
//!
//! A grammar fails on such a text at some token that is right, and its error would mislead.

use super::blame;
use super::request::Request;
use crate::lang::{Feature, Language, Rejection};
use crate::syntax::{Diagnostic, Span};

/// The words with which the exercises and the later chapters of Essentials of Programming Languages start a form.
const EOPL_EXTENSIONS: [&str; 9] =
    ["letcc", "letmutable", "letproc", "letref", "setdynamic", "traceproc", "unpair", "module", "letrectype"];
const PLAI_FORMS: [&str; 12] =
    ["with", "fun", "rec", "if0", "seqn", "newbox", "setbox", "openbox", "withcc", "deffun", "+", "*"];

pub fn explained(mut rejection: Box<Rejection>, request: &Request) -> Box<Rejection> {
    let is_syntax_error = rejection.terms.is_empty() && rejection.rivals.is_empty();
    let (Some(language), None, true) = (rejection.language, request.rules, is_syntax_error) else { return rejection };
    let (words, spans) = blame::words(&rejection.source);
    let failed_at = rejection.diagnostic.span().map_or(u32::MAX, |span| span.start);
    let left_out = (0..words.len()).find_map(|at| construct(&words[at..], spans[at], language));
    let found = rejection.diagnostic.span().map(|span| rejection.source.slice(span));
    // An error on an earlier line is about something else.
    let is_in_time = |it: &Diagnostic| {
        it.span().is_some_and(|span| rejection.source.line_of(span.start) <= rejection.source.line_of(failed_at))
    };
    if let Some(left_out) = left_out.filter(is_in_time) {
        rejection.diagnostic = left_out;
    } else if found == Some("->") && !language.has(Feature::Types) {
        let cure = "a function is `x => e` in the FAE family, `proc(x) e` in fun, and `fn x => e` in lambda";
        rejection.diagnostic.help = Some(cure.into());
    }
    rejection
}

/// The error for a construct that starts with the first of some words, at a place.
fn construct(words: &[&str], span: Span, language: &Language) -> Option<Diagnostic> {
    let is_name = |word: &str| word.starts_with(|c: char| c.is_ascii_alphabetic());
    let (message, cure) = match *words {
        ["{", form, next, ..] if PLAI_FORMS.contains(&form) && (next == "{" || !is_name(form) || form == "if0") => (
            "PLAI's syntax in braces is not read".to_owned(),
            "write it as in the FAE family: `val x = 1; x + x` for `{with {x 1} {+ x x}}`, and `x => e` for a function",
        ),
        ["(", first, ",", ..] if is_name(first) && !language.has(Feature::Variadic) && starts_function(words) => (
            "an untyped function has exactly one parameter".to_owned(),
            "write `p => q => e`, and call it as `f(a)(b)`; or give each parameter a type",
        ),
        ["proc", "(", _, ":", ..] | ["letrec", _, _, "(", _, ":", ..] => (
            "the types of the book's CHECKED and INFERRED are not read".to_owned(),
            "take the annotations away to run the program in eopl; fun has types, as in `proc(integer x) x`",
        ),
        [word, next, ..] if EOPL_EXTENSIONS.contains(&word) && (is_name(next) || next == "(") => (
            format!("eopl leaves out the book's `{word}`"),
            "it has the languages of chapters 3 to 5 and CLASSES, with `let*`, `cond`, `unpack` and arrays",
        ),
        _ => return None,
    };
    Some(Diagnostic::error(span, message).help(cure))
}

/// Whether a list of names in brackets, and then `=>`, starts here.
fn starts_function(words: &[&str]) -> bool {
    let is_inside = |word: &&&str| **word == "," || word.starts_with(|c: char| c.is_ascii_alphabetic());
    let inside = words[1..].iter().take_while(is_inside).count();
    words[1 + inside..].starts_with(&[")", "=>"])
}
