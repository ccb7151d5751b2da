//! The words of eopl that a program has taken for names. The book grows its language a chapter at a time, so an early
//! program may call a variable `left`, or `self`.

use super::primitives;
use rustc_hash::FxHashSet;

const OF_OBJECTS: [&str; 8] = ["class", "extends", "field", "method", "new", "send", "super", "self"];

/// Each name, each `==>`, and each other character that is no blank, with its offset.
fn tokens(code: &str) -> Vec<(usize, &str)> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = code[at..].chars().next() {
        let rest = &code[at..];
        let word =
            || rest.len() - rest.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "_-?".contains(c)).len();
        let len = match first {
            'a'..='z' | 'A'..='Z' => word(),
            '=' if rest.starts_with("==>") => "==>".len(),
            _ => first.len_utf8(),
        };
        if !first.is_whitespace() {
            tokens.push((at, &rest[..len]));
        }
        at += len;
    }
    tokens
}

pub fn starts_with_class(code: &str) -> bool {
    matches!(tokens(&code.trim_start().chars().take(8).collect::<String>())[..], [(_, "class"), _, ..])
}

/// The code with a capital at the start of each such word. `known` are the names that are declared already.
pub fn marked<'c>(code: &'c str, has_objects: bool, known: impl Iterator<Item = &'c str>) -> String {
    let (tokens, mut marked) = (tokens(code), code.to_owned());
    let mut declared: FxHashSet<&str> = known.collect();
    let text = |at: usize| tokens.get(at).map_or("", |token| token.1);
    // The index after the list of names that opens at one, if it is such a list.
    let after_names = |open: usize| {
        let is_inside = |at: &usize| text(*at) == "," || text(*at).starts_with(|c: char| c.is_ascii_alphabetic());
        let close = (text(open) == "(").then(|| (open + 1..).find(|at| !is_inside(at)))??;
        (text(close) == ")").then_some(close + 1)
    };
    let mut parameters_end = 0;
    for (at, &(offset, word)) in tokens.iter().enumerate() {
        let before = |count: usize| at.checked_sub(count).map_or("", text);
        let is_operand = matches!(before(1), "setleft" | "setright");
        let heads_procedure = !is_operand && after_names(at + 1).is_some_and(|after| text(after) == "=");
        if heads_procedure || matches!(word, "proc" | "catch") || (has_objects && before(1) == "method") {
            parameters_end = after_names(at + 1).unwrap_or(0);
        }
        let is_parameter = at < parameters_end && matches!(before(1), "(" | ",");
        if heads_procedure || is_parameter || text(at + 1) == "=" || (has_objects && before(1) == "field") {
            declared.insert(word);
        }
        let is_primitive = matches!(word, "emptylist" | "cond") || primitives::named(word).is_some();
        if (is_primitive && declared.contains(word)) || (!has_objects && OF_OBJECTS.contains(&word)) {
            marked[offset..=offset].make_ascii_uppercase();
        }
    }
    marked
}
