//! What a normal form is, up to renaming, and whether a result is one.

use crate::machine::lambda::{Ending, Reduction, Shape, Term};
use crate::syntax::{Reducer, listed};
use crate::view::Afterword;

/// More definitions than this are not named in the note.
const LISTED: usize = 6;

impl Reduction {
    pub(super) fn remarks(&self) -> Afterword {
        let result = if self.ending == Some(Ending::Value) { self.result() } else { None };
        let Some(result) = result else { return Afterword::default() };
        if self.reducer != Reducer::Normal {
            let note = "the result has a redex under `fn`; --machine normal reduces that too";
            return Afterword {
                assumes: None,
                notes: has_redex(&result).then(|| note.to_owned()).into_iter().collect(),
                recognised: None,
            };
        }
        let encodings = encodings(&result);
        let mut canonical = None;
        let mut is_result = |term: &Term| {
            term.size() == result.size()
                && self.canonical(term) == *canonical.get_or_insert_with(|| self.canonical(&result))
        };
        let tree = &self.program.tree;
        let definitions = tree
            .definitions
            .iter()
            .map(|&(binder, _)| tree[binder].name)
            .filter(|&name| is_result(self.definition(name)));
        let names: Vec<String> = definitions.map(|name| tree[name].to_owned()).collect();
        let in_words = |it: &String| {
            if it.starts_with(char::is_numeric) { format!("the Church numeral {it}") } else { it.clone() }
        };
        let said: Vec<String> =
            encodings.iter().map(in_words).chain(names.iter().take(LISTED).map(|it| format!("`{it}`"))).collect();
        let notes = (!said.is_empty()).then(|| format!("up to renaming, the result is {}", listed(said, "and")));
        let mut recognised = encodings;
        for name in names {
            if !recognised.iter().take(2).any(|known| *known == name) {
                recognised.push(name);
            }
        }
        Afterword { notes: notes.into_iter().collect(), recognised: Some(recognised), assumes: None }
    }
}

/// The number and the truth value that a term encodes.
fn encodings(term: &Term) -> Vec<String> {
    let Shape::Fn(first, inner) = term.shape() else { return vec![] };
    let Shape::Fn(second, body) = inner.shape() else { return vec![] };
    let is_first = |term: &Term| matches!(term.shape(), Shape::Var(name) if name == first && first != second);
    let (mut rest, mut count) = (body, 0u64);
    while let Shape::App(function, argument) = rest.shape()
        && is_first(function)
    {
        (rest, count) = (argument, count + 1);
    }
    match rest.shape() {
        Shape::Var(name) if name == second && count == 0 => vec!["0".to_owned(), "false".to_owned()],
        Shape::Var(name) if name == second => vec![count.to_string()],
        _ if is_first(body) => vec!["true".to_owned()],
        _ => vec![],
    }
}

fn has_redex(term: &Term) -> bool {
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        match term.shape() {
            Shape::Defined(_) => return true,
            Shape::App(left, _) if matches!(left.shape(), Shape::Fn(..)) => return true,
            Shape::App(left, right) => pending.extend([left, right]),
            Shape::Fn(_, body) => pending.push(body),
            Shape::Num | Shape::Var(_) => {}
        }
    }
    false
}
