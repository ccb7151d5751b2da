//! The ways in which a person may type a value as an answer.
//!
//! They are listed, and not parsed, so that a web page can judge an answer without a parser of its own.

use super::Notation;
use crate::machine::{Machine, Value};
use crate::syntax::Number;

/// Nobody would type a longer value, in bytes.
const LONGEST: usize = 60;
const EMPTY_LISTS: [&str; 4] = ["nil", "emptyList", "[]", "list()"];

/// A value that is asked for.
#[derive(Clone, Default)]
pub struct Expected {
    /// As the screen has it.
    pub text: String,
    /// Each way to type it, [squeezed].
    pub spellings: Vec<String>,
}

/// How a language writes a list.
#[derive(Clone, Copy)]
enum ListStyle {
    /// What opens it, what parts its items, and what closes it.
    Enclosed(&'static str, &'static str, &'static str),
    /// `cons(1, nil)`, with its word for the empty list.
    Cons(&'static str),
    /// `1 :: nil`, likewise.
    Infix(&'static str),
}

/// Spaces, capitals and the kind of minus make no difference. The page's script does the same to a guess.
fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<String>().to_lowercase().replace('−', "-")
}

impl Expected {
    /// There is none for a value that cannot be typed, such as a function.
    pub fn of(value: &Value, machine: &Machine) -> Option<Expected> {
        let notation = Notation::new(machine);
        let text = match value {
            Value::Unit => "unit".to_owned(),
            Value::Int(_) | Value::Number(_) | Value::Bool(_) | Value::Nil | Value::Cons(_) => {
                notation.whole(value, LONGEST)?
            }
            _ => return None,
        };
        let enclosed = [("[", ",", "]"), ("[", ";", "]"), ("list(", ",", ")")];
        let styles = enclosed.map(|(open, between, close)| ListStyle::Enclosed(open, between, close)).into_iter();
        let styles = styles.chain(EMPTY_LISTS.map(ListStyle::Cons)).chain(EMPTY_LISTS.map(ListStyle::Infix));
        let mut spellings: Vec<String> = styles.map(|style| spelled(value, style, notation)).collect();
        spellings.push(text.clone());
        if let Value::Number(number) = value
            && let Number::Quantity(amount, units) = &**number
        {
            spellings.push(format!("{amount} {units}"));
        }
        let mut spellings: Vec<String> =
            spellings.iter().flat_map(|it| [squeezed(it), squeezed(&format!("({it})"))]).collect();
        spellings.sort();
        spellings.dedup();
        Some(Expected { text, spellings })
    }

    pub fn accepts(&self, guess: &str) -> bool {
        self.spellings.contains(&squeezed(guess))
    }
}

/// The value is short, so this does not recurse far.
fn spelled(value: &Value, style: ListStyle, notation: Notation) -> String {
    if !matches!(value, Value::Nil | Value::Cons(_)) {
        return notation.spoken(value, LONGEST);
    }
    let item = |item: &Value| match (spelled(item, style, notation), style, item) {
        (inner, ListStyle::Infix(_), Value::Cons(_)) => format!("({inner})"),
        (text, ..) => text,
    };
    let items: Vec<String> = value.items().map(item).collect();
    match style {
        ListStyle::Enclosed(open, between, close) => format!("{open}{}{close}", items.join(between)),
        ListStyle::Cons(empty) => items.iter().rfold(empty.to_owned(), |tail, head| format!("cons({head},{tail})")),
        ListStyle::Infix(empty) => items.iter().rfold(empty.to_owned(), |tail, head| format!("{head}::{tail}")),
    }
}
