//! The value that a test says a term has.

use super::scan::{self, Class, Token};
use crate::lang::{Claim, Expectation};

/// Lists in a claim nest no deeper than this.
const LEVELS: usize = 50;

/// If the tokens start with a value: the claim, and how many of them it takes.
pub fn read(tokens: &[Token]) -> Option<(Claim, usize)> {
    let first = tokens.iter().position(|token| token.text != "(")?;
    if tokens[first].text == "raise" {
        return Some((Claim { expected: "FAIL".to_owned(), expects: Expectation::Failure, span: None }, 0));
    }
    let mut rest = tokens;
    let expected = value(&mut rest, 0)?;
    Some((Claim { expected, expects: Expectation::Text, span: None }, tokens.len() - rest.len()))
}

fn take<'t>(tokens: &mut &[Token<'t>]) -> Option<Token<'t>> {
    tokens.split_off_first().copied()
}

/// What is inside any number of parentheses.
fn bracketed(tokens: &mut &[Token], inside: impl FnOnce(&mut &[Token]) -> Option<String>) -> Option<String> {
    let depth = tokens.iter().take_while(|token| token.text == "(").count();
    *tokens = &tokens[depth..];
    let text = inside(tokens)?;
    (0..depth).all(|_| take(tokens).is_some_and(|token| token.text == ")")).then_some(text)
}

/// As a result is printed.
fn value(tokens: &mut &[Token], level: usize) -> Option<String> {
    bracketed(tokens, |tokens| match take(tokens)?.text {
        "Unit" => Some("unit".to_owned()),
        "Num" | "Int" => bracketed(tokens, |tokens| {
            let digits = take(tokens).filter(|token| token.class == Class::Integer)?;
            scan::integer(digits.text)
        }),
        "Bool" => bracketed(tokens, |tokens| {
            take(tokens).map(|it| it.text.to_owned()).filter(|it| it == "true" || it == "false")
        }),
        "List" if level < LEVELS => bracketed(tokens, |tokens| list(tokens, level)),
        _ => None,
    })
}

fn list(tokens: &mut &[Token], level: usize) -> Option<String> {
    take(tokens).filter(|token| token.text == "[")?;
    let mut items = Vec::new();
    while tokens.first()?.text != "]" {
        items.push(value(tokens, level + 1)?.replace("unit", "·"));
        if tokens.first()?.text == ";" {
            take(tokens);
        }
    }
    take(tokens);
    Some(format!("[{}]", items.join(", ")))
}
