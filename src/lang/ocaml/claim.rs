//! The value that a test says a term has.

use super::scan::{Class, Token};
use crate::lang::{Claim, Expectation};
use crate::syntax::parse_integer;

/// Lists in a claim nest no deeper than this.
const LEVELS: usize = 50;

/// If the tokens start with a value.
pub fn read(mut tokens: &[Token]) -> Option<Claim> {
    if tokens.iter().find(|token| token.text != "(")?.text == "raise" {
        return Some(Claim { expected: "FAIL".to_owned(), expects: Expectation::Failure, span: None });
    }
    Some(Claim { expected: value(&mut tokens, 0)?, expects: Expectation::Text, span: None })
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
            Some(parse_integer(digits.text)?.to_string())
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
