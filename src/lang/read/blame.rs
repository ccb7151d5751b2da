//! Chooses whose error is shown for a text that no language reads.
//!
//! Some words belong to only a few languages. Among those, the error is that of a language whose grammar takes the text, or else of the one that got furthest.

use crate::lang::{Language, Rejection, b, bc, eopl, fun, lambda, proc};
use crate::syntax::token::{Class, Lexicon};
use crate::syntax::{Diagnostic, Severity, Source, Span};

/// With the comments of every language.
static ANY: Lexicon = Lexicon {
    keywords: "",
    line_comments: &["//", "---", "***", "# ", "% ", "-- "],
    block_comments: &[("/*", "*/"), ("(*", "*)"), ("{-", "-}")],
    comments_nest: false,
};

/// What a word tells of a text. If a text has several, the first of these counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Clue {
    Family,
    Calculus,
    Function,
    Calculator,
    Let,
}

impl Clue {
    fn at_start_of(words: &[&str]) -> Option<Clue> {
        match words {
            ["⊢" | "val" | "vcc" | "Box", ..] | ["def", _, "(", ..] | ["λ", "(", ..] => Some(Clue::Family),
            ["\\", next, ..] if *next != "/" => Some(Clue::Calculus),
            ["fn" | "lambda", ..] => Some(Clue::Calculus),
            ["λ" | "=>", ..] | ["var", _, "=", ..] => Some(Clue::Function),
            ["define" | "auto", ..] => Some(Clue::Calculator),
            ["let" | "letrec" | "proc" | "class", ..] => Some(Clue::Let),
            _ => None,
        }
    }

    fn points_to(self, language: &Language) -> bool {
        match self {
            Clue::Family => language.is_of_fae_family(),
            Clue::Calculus => language == &lambda::LAMBDA,
            Clue::Function => language.is_of_fae_family() || language == &lambda::LAMBDA,
            Clue::Calculator => [&bc::BC, &bc::BC322].contains(&language),
            Clue::Let => [&fun::FUN, &b::B, &b::K, &eopl::EOPL, &proc::PROC].contains(&language),
        }
    }
}

/// The words and signs of a text in any language, without its comments, and their places.
pub fn words(source: &Source) -> (Vec<&str>, Vec<Span>) {
    let tokens = ANY.scan(source.text()).into_iter().filter(|token| token.class != Class::Comment);
    tokens.map(|token| (source.slice(token.span), token.span)).unzip()
}

/// `rejections` are in the order of their languages.
pub fn likeliest(source: &Source, mut rejections: Vec<Rejection>) -> Box<Rejection> {
    let (words, _) = words(source);
    // The backslash of `/\` is no lambda.
    let places = (0..words.len()).filter(|&at| at == 0 || words[at - 1] != "/");
    let clue = places.filter_map(|at| Clue::at_start_of(&words[at..])).min();
    let has_function = matches!(clue, Some(Clue::Calculus | Clue::Function));
    let fits = |rejection: &Rejection| match (clue, rejection.language) {
        // Almost any row of words is a term to lambda.
        (_, Some(language)) if language == &lambda::LAMBDA => has_function,
        (Some(clue), Some(language)) => clue.points_to(language),
        _ => true,
    };
    if rejections.iter().any(fits) {
        rejections.retain(fits);
    }
    // GNU's syntax for bc is the better known, so it wins a tie with the course's.
    let rank = |it: &Rejection| (it.is_grammatical, it.reach(), it.language != Some(&bc::BC322));
    let furthest = rejections.into_iter().rev().max_by_key(rank).map(Box::new);
    furthest.unwrap_or_else(|| Rejection::whole(Diagnostic::new(Severity::Error, "no language fits")))
}

/// Adds a cure if most lines start with a number, though not regularly enough for the numbers to be removed.
pub fn about_line_numbers(mut rejection: Box<Rejection>) -> Box<Rejection> {
    let lines: Vec<&str> = rejection.source.text().lines().filter(|line| !line.trim().is_empty()).take(50).collect();
    let numbers: Vec<u32> = lines.iter().filter_map(|line| line.split_whitespace().next()?.parse().ok()).collect();
    let is_numbered = numbers.len() >= 3 && numbers.len() * 2 > lines.len() && numbers.is_sorted_by(|a, b| a < b);
    if is_numbered && rejection.terms.is_empty() {
        rejection.diagnostic.help = Some("the lines seem to start with line numbers; remove them".into());
    }
    rejection
}
