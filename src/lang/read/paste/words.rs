//! The tokens of a paste that are no comments, and the ways to part them.

use crate::syntax::token::{Class, Token};
use crate::syntax::{Source, Span};

#[derive(Clone, Copy)]
pub(super) struct Word<'t> {
    pub text: &'t str,
    pub span: Span,
    pub class: Class,
}

pub(super) type Phrase<'a, 't> = &'a [Word<'t>];

/// Each sign in one spelling, and as one word.
pub(super) fn words<'t>(source: &'t Source, tokens: &[Token]) -> Vec<Word<'t>> {
    let mut words: Vec<Word> = Vec::new();
    for &Token { span, class } in tokens.iter().filter(|token| token.class != Class::Comment) {
        let text = match source.slice(span) {
            "‖" => "||",
            // These letters are taken for `∅` only here, since elsewhere they may be names.
            "Ø" | "ϕ" | "φ" => "∅",
            other => other,
        };
        let touched = words.last_mut().filter(|last| last.span.end == span.start);
        let joined = touched.as_ref().and_then(|last| match (last.text, text) {
            // A PDF draws `↦` as a bar and an arrow, and the bar's code is that of `7`.
            ("|" | "7", "->") => Some("↦"),
            ("|", "-") => Some("⊢"),
            ("==", ">") => Some("=>"),
            ("->", "*") => Some("->*"),
            ("[", "]") | ("{", "}") => Some("∅"),
            _ => None,
        });
        match touched.zip(joined) {
            Some((last, text)) => *last = Word { text, span: last.span.to(span), class: Class::Symbol },
            None => words.push(Word { text, span, class }),
        }
    }
    words
}

pub(super) fn span_of(phrase: Phrase) -> Option<Span> {
    Some(phrase.first()?.span.to(phrase.last()?.span))
}

fn change_of_depth(word: &Word) -> isize {
    match (word.class, word.text) {
        (Class::Open, _) | (_, "⟨") => 1,
        (Class::Close, _) | (_, "⟩") => -1,
        _ => 0,
    }
}

/// Where a sign stands outside all brackets.
pub(super) fn outermost<'a>(phrase: Phrase<'a, '_>, sign: &'a str) -> impl Iterator<Item = usize> + 'a {
    let mut depth = 0;
    phrase.iter().enumerate().filter_map(move |(at, word)| {
        depth += change_of_depth(word);
        (depth == 0 && word.text == sign).then_some(at)
    })
}

/// What is before the first such sign, and what is after it.
pub(super) fn split<'a, 't>(phrase: Phrase<'a, 't>, sign: &str) -> (Phrase<'a, 't>, Option<Phrase<'a, 't>>) {
    match outermost(phrase, sign).next() {
        Some(at) => (&phrase[..at], Some(&phrase[at + 1..])),
        None => (phrase, None),
    }
}

/// What stands between the commas.
pub(super) fn items<'a, 't>(phrase: Phrase<'a, 't>) -> Vec<Phrase<'a, 't>> {
    let (mut start, ends) = (0, outermost(phrase, ",").chain([phrase.len()]));
    ends.map(|end| &phrase[std::mem::replace(&mut start, end + 1)..end]).collect()
}

/// For a phrase that starts with this bracket: what is inside, and what follows its partner.
pub(super) fn bracketed<'a, 't>(phrase: Phrase<'a, 't>, open: &str) -> Option<(Phrase<'a, 't>, Phrase<'a, 't>)> {
    phrase.first().filter(|first| first.text == open)?;
    let mut depth = 0;
    let close = phrase.iter().position(|word| {
        depth += change_of_depth(word);
        depth == 0
    })?;
    Some((&phrase[1..close], &phrase[close + 1..]))
}

/// What follows some signs, if the phrase starts with them.
pub(super) fn after<'a, 't>(phrase: Phrase<'a, 't>, signs: &[&str]) -> Option<Phrase<'a, 't>> {
    let (head, rest) = phrase.split_at_checked(signs.len())?;
    head.iter().map(|word| word.text).eq(signs.iter().copied()).then_some(rest)
}

/// What may follow a letter in a name such as `σ₀` or `σ'`.
pub(super) fn is_index(word: &Word) -> bool {
    word.text.chars().all(|c| c.is_numeric() || matches!(c, '\'' | '_'))
}
