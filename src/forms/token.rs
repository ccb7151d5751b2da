//! Words, numbers and signs. Which runs of signs are one token depends on the forms that are known.

use super::Metavariable;
use crate::syntax::{Span, signs};
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Word,
    Number,
    Sign,
    /// A Greek letter but `λ`, with any digits. It can name a type.
    Greek,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'t> {
    pub class: Class,
    /// In one spelling, where it has several.
    pub text: &'t str,
    pub span: Span,
}

/// What kind of text is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Program,
    /// An expression with metavariables.
    Pattern,
    /// What rules compute with.
    Term,
}

/// The signs of terms that may be typed in ASCII, each as it is typed and as it is meant. The first four may also end a
/// run of signs. A PDF gives `7->` for `↦`.
static ALIASES: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
    let typed = "↦⟨⟩×≤≥≠".chars().filter_map(signs::of).filter_map(|sign| Some((sign.in_rules?, sign.glyph)));
    [("7->", "↦")].into_iter().chain(typed).collect()
});

pub fn is_opener(text: &str) -> bool {
    matches!(text, "(" | "[" | "{" | "⟨")
}

pub fn is_closer(text: &str) -> bool {
    matches!(text, ")" | "]" | "}" | "⟩")
}

/// The tokens that are in no bracket, with their places.
pub fn outermost<'t>(tokens: &[Token<'t>]) -> Vec<(usize, Token<'t>)> {
    let (mut found, mut depth) = (Vec::new(), 0usize);
    for (at, token) in tokens.iter().enumerate() {
        depth -= usize::from(is_closer(token.text) && depth > 0);
        if depth == 0 {
            found.push((at, *token));
        }
        depth += usize::from(is_opener(token.text));
    }
    found
}

pub fn is_letter(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// Whether a character can be part of a sign of several.
fn joins(c: char) -> bool {
    !(c.is_alphanumeric() || c.is_whitespace() || "_()[]{}⟨⟩,;⇒".contains(c))
}

/// `text` starts at `offset` in its source. Of a run of signs the longest that is `known` is read; with no list of
/// them, all of it.
pub fn scan<'t>(text: &'t str, offset: u32, dialect: Dialect, known: Option<&[String]>) -> Vec<Token<'t>> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        if first.is_whitespace() {
            at += first.len_utf8();
            continue;
        }
        let (class, len) = match first {
            '7' if dialect == Dialect::Term && rest.starts_with("7->") => (Class::Sign, 3),
            '0'..='9' => (Class::Number, run(rest, |c| c.is_ascii_digit())),
            'σ' | 'τ' | 'Γ' if dialect != Dialect::Program => (Class::Word, word(rest, dialect)),
            'α'..='κ' | 'μ'..='ω' | 'Α'..='Ω' => {
                (Class::Greek, run(rest, |c| matches!(c, '0'..='9' | '₀'..='₉' | '\'')))
            }
            _ if is_letter(first) => (Class::Word, word(rest, dialect)),
            _ if joins(first) => (Class::Sign, sign(rest, dialect, known)),
            _ => (Class::Sign, first.len_utf8()),
        };
        let alias = ALIASES.iter().find(|(typed, _)| dialect == Dialect::Term && *typed == &rest[..len]);
        let text = if first == '⇒' { "=>" } else { alias.map_or(&rest[..len], |(_, symbol)| symbol) };
        tokens.push(Token { class, text, span: Span::new(offset as usize + at, offset as usize + at + len) });
        at += len;
    }
    tokens
}

/// The length of a text's first character, and of those after it that pass a test.
fn run(text: &str, within: impl Fn(char) -> bool) -> usize {
    text.char_indices().skip(1).find(|&(_, c)| !within(c)).map_or(text.len(), |(at, _)| at)
}

fn word(text: &str, dialect: Dialect) -> usize {
    let plain = run(text, is_letter);
    if dialect == Dialect::Program {
        return text.len() - text[plain..].trim_start_matches('\'').len();
    }
    let is_mark = |c: char| matches!(c, '0'..='9' | '₀'..='₉' | '\'' | '′' | '″');
    let marked = text.len() - text[plain..].trim_start_matches(is_mark).len();
    if Metavariable::read(&text[..marked]).is_some() { marked } else { plain }
}

fn sign(text: &str, dialect: Dialect, known: Option<&[String]>) -> usize {
    let aliases = if dialect == Dialect::Term { &ALIASES[..] } else { &[] };
    let first = run(text, |_| false);
    let Some(known) = known else {
        let whole = run(text, joins);
        let parting = aliases.iter().take(4).filter_map(|(typed, _)| Some((text[..whole].find(typed)?, typed.len())));
        return match parting.min() {
            Some((0, len)) => len,
            Some((start, _)) => start,
            None => whole,
        };
    };
    let signs = known.iter().map(String::as_str).chain(aliases.iter().map(|(typed, _)| *typed));
    signs.filter(|sign| text.starts_with(sign)).map(str::len).max().unwrap_or(first)
}
