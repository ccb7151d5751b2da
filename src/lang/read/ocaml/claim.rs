//! What a test says of a term: its value, its type, or that it has none.

use super::scan::{self, Class, Token};
use crate::lang::{Claim, Expectation};
use crate::syntax::{Annotation, Mention, Span, Tree, TypeId};
use std::rc::Rc;

/// Lists and types in a claim nest no deeper than this.
const LEVELS: usize = 50;

/// If the tokens start with a claim: it, and how many of them it takes. `runner` is the word before the term.
pub fn read(tokens: &[Token], runner: &str) -> Option<(Claim, usize)> {
    let first = tokens.iter().position(|token| token.text != "(")?;
    if tokens[first].text == "raise" {
        let (expected, expects) =
            if runner == "typeof" { ("a type error", Expectation::NoType) } else { ("FAIL", Expectation::Failure) };
        return Some((Claim { expected: expected.to_owned(), expects, span: None }, 0));
    }
    let (mut tree, mut rest) = (Tree::default(), tokens);
    let (expected, expects) = if tokens[first].text.starts_with("Ty") {
        let of = claimed_type(&mut rest, &mut tree, 0)?;
        (of.text, Expectation::Type(Rc::new(tree), of.id))
    } else {
        (value(&mut rest, 0)?, Expectation::Text)
    };
    Some((Claim { expected, expects, span: None }, tokens.len() - rest.len()))
}

fn take<'t>(tokens: &mut &[Token<'t>]) -> Option<Token<'t>> {
    tokens.split_off_first().copied()
}

/// What is inside any number of parentheses.
fn bracketed<T>(tokens: &mut &[Token], inside: impl FnOnce(&mut &[Token]) -> Option<T>) -> Option<T> {
    let depth = tokens.iter().take_while(|token| token.text == "(").count();
    *tokens = &tokens[depth..];
    let found = inside(tokens)?;
    (0..depth).all(|_| take(tokens).is_some_and(|token| token.text == ")")).then_some(found)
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

/// A type in the claim's tree, and as it is shown.
struct ClaimedType {
    id: TypeId,
    text: String,
    is_function: bool,
}

fn claimed_type(tokens: &mut &[Token], tree: &mut Tree, level: usize) -> Option<ClaimedType> {
    bracketed(tokens, |tokens| match take(tokens)?.text {
        "TyInt" => Some(named("int", tree)),
        "TyBool" => Some(named("bool", tree)),
        "TyUnit" => Some(named("unit", tree)),
        "TyVar" => {
            let name = take(tokens).filter(|token| token.class == Class::Text)?;
            Some(named(&format!("'{}", name.text.trim_matches(['"', '\''])), tree))
        }
        "TyList" if level < LEVELS => {
            let item = claimed_type(tokens, tree, level + 1)?;
            Some(ClaimedType::new(Annotation::List(item.id), format!("{} list", item.as_operand()), tree))
        }
        "TyFun" if level < LEVELS => function(tokens, tree, level + 1),
        _ => None,
    })
}

fn function(tokens: &mut &[Token], tree: &mut Tree, level: usize) -> Option<ClaimedType> {
    let sign = |tokens: &mut &[Token], sign: &str| take(tokens).filter(|token| token.text == sign).map(drop);
    sign(tokens, "(")?;
    let parameter = claimed_type(tokens, tree, level)?;
    sign(tokens, ",")?;
    let result = claimed_type(tokens, tree, level)?;
    sign(tokens, ")")?;
    let text = format!("{} -> {}", parameter.as_operand(), result.text);
    Some(ClaimedType::new(Annotation::Function(vec![parameter.id], result.id), text, tree))
}

fn named(word: &str, tree: &mut Tree) -> ClaimedType {
    let name = Mention { name: tree.intern(word), span: Span::default() };
    ClaimedType::new(Annotation::Named(name), word.to_owned(), tree)
}

impl ClaimedType {
    fn new(annotation: Annotation, text: String, tree: &mut Tree) -> ClaimedType {
        let is_function = matches!(annotation, Annotation::Function(..));
        ClaimedType { id: tree.add_annotation(annotation, Span::default()), text, is_function }
    }

    fn as_operand(&self) -> String {
        if self.is_function { format!("({})", self.text) } else { self.text.clone() }
    }
}
