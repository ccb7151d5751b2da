//! What is read of a work's layout.

use crate::syntax::Span;

pub struct Work {
    pub body: Body,
    /// What follows `where`.
    pub names: Vec<Naming>,
    /// The lines there that are no definitions, but say what a type comes to: `resolve(α, ψ) = num`.
    pub resolutions: Vec<Span>,
}

/// How a derivation is laid out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Outline,
    Paper,
    Braces,
}

pub enum Body {
    /// The lines of one or more derivations. None is above itself.
    Trees(Vec<Line>, Layout),
    Sequence(Vec<Step>),
}

/// A judgment, a side condition or a blank.
pub struct Line {
    /// In an outline it may still start with the name of its rule.
    pub text: Span,
    pub rule: Option<Span>,
    /// The indices of the lines directly above it.
    pub premises: Vec<usize>,
}

/// A configuration, with what is said of the step that leads to it.
pub struct Step {
    pub text: Span,
    /// With the names of its rules.
    pub whole: Span,
    pub rules: Vec<Span>,
    /// Whether its arrow has a star.
    pub skips: bool,
}

pub struct Naming {
    pub name: Span,
    pub meaning: Span,
}

/// What the layout needs to know of a language.
pub struct Signs<'a> {
    /// Each spelling of the signs and words by which its judgments are told from other text.
    pub of_judgments: Vec<String>,
    /// Each spelling of the arrow between two configurations, the longest first.
    pub arrows: Vec<String>,
    pub is_rule: &'a dyn Fn(&str) -> bool,
}

impl Signs<'_> {
    pub fn are_in(&self, text: &str) -> bool {
        let has = |sign: &String| match sign.starts_with(char::is_alphabetic) {
            true => text.split(|c: char| !c.is_alphanumeric()).any(|word| word == sign),
            false => text.contains(sign),
        };
        self.of_judgments.iter().any(has)
    }

    /// Whether a text is nothing but a blank.
    pub fn is_blank(text: &str) -> bool {
        matches!(text.as_bytes(), [b'(', b'A'..=b'Z', b')'] | [b'?'] | [b'_', b'_', b'_', ..])
    }

    /// Whether a text has a blank in it. `?` after a letter and `(A)` after a callee are none.
    pub fn has_blank(text: &str) -> bool {
        let is_one = |(at, sign): (usize, &str)| {
            let follows_operand = text[..at].ends_with(|c: char| c.is_alphanumeric() || c == ')');
            !follows_operand && text.get(at..at + if sign == "(" { 3 } else { 1 }).is_some_and(Signs::is_blank)
        };
        text.contains("___") || text.match_indices(['(', '?']).any(is_one)
    }

    /// Whether a text has the look of a side condition.
    pub fn has_test(text: &str) -> bool {
        let is_test = |word: &str| matches!(word, "in" | "notin" | "fresh");
        text.contains(['=', '≠', '<', '>', '≤', '≥', '∈', '∉']) || text.split(' ').any(is_test)
    }
}

impl Line {
    pub fn new(text: Span, rule: Option<Span>) -> Line {
        Line { text, rule, premises: vec![] }
    }
}
