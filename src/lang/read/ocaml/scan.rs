//! OCaml's tokens, as far as finding terms needs them. The inside of a comment is scanned too.

use crate::syntax::{Span, parse_integer};
use num_bigint::BigInt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// A name whose last part starts with a capital.
    Constructor,
    Name,
    Integer,
    Text,
    Open,
    Close,
    /// `,` or `;`
    Separator,
    Other,
}

#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub class: Class,
    /// Without a module's name before it.
    pub text: &'t str,
    /// The innermost module that it is written with.
    pub module: Option<&'t str>,
    pub span: Span,
    pub starts_line: bool,
}

/// The tokens outside comments, and then each comment's own.
pub fn streams(text: &str) -> Vec<Vec<Token<'_>>> {
    let (mut streams, mut open) = (vec![Vec::new()], vec![0]);
    let (mut at, mut starts_line) = (0, true);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        if first.is_whitespace() {
            (at, starts_line) = (at + first.len_utf8(), starts_line || first == '\n');
        } else if rest.starts_with("(*") {
            open.push(streams.len());
            streams.push(Vec::new());
            at += 2;
        } else if rest.starts_with("*)") && open.len() > 1 {
            open.pop();
            at += 2;
        } else {
            let (class, len) = token(rest, first, open.len() > 1);
            let is_word = matches!(class, Class::Constructor | Class::Name);
            let word = if is_word { rest[..len].rsplit('.').next().unwrap_or("") } else { &rest[..len] };
            let module = if is_word { rest[..len].rsplit('.').nth(1) } else { None };
            let token = Token { class, text: word, module, span: Span::new(at, at + len), starts_line };
            streams[open[open.len() - 1]].push(token);
            (at, starts_line) = (at + len, false);
        }
    }
    streams
}

/// In decimal digits, the value of an integer such as `1_000`, `0x10` or `-0b11`.
pub fn integer(literal: &str) -> Option<String> {
    let plain = literal.replace('_', "").to_lowercase();
    let (sign, digits) = plain.split_at(usize::from(plain.starts_with('-')));
    let radix = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find(|(prefix, _)| digits.starts_with(prefix));
    let value = match radix {
        Some((prefix, radix)) => BigInt::parse_bytes(format!("{sign}{}", &digits[prefix.len()..]).as_bytes(), radix),
        None if digits.bytes().all(|byte| byte.is_ascii_digit()) => parse_integer(&plain),
        None => None,
    };
    value.map(|value| value.to_string())
}

fn token(rest: &str, first: char, is_in_comment: bool) -> (Class, usize) {
    let bytes = rest.as_bytes();
    // A float is taken whole, so that it is refused and not cut short.
    let is_in_number = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_.".contains(byte);
    let number_from = |start: usize| start + bytes[start..].iter().take_while(is_in_number).count();
    match first {
        'a'..='z' | 'A'..='Z' | '_' => word(bytes),
        '0'..='9' => (Class::Integer, number_from(0)),
        '-' if bytes.get(1).is_some_and(u8::is_ascii_digit) => (Class::Integer, number_from(1)),
        '"' => string(bytes, is_in_comment).map_or((Class::Other, 1), |len| (Class::Text, len)),
        '{' if rest.starts_with("{|") => (Class::Other, rest.find("|}").map_or(2, |end| end + 2)),
        '\'' => match bytes {
            [_, b'\\', b'\\' | b'"' | b'\'', b'\'', ..] => (Class::Other, 4),
            [_, b'"' | b'(' | b')' | b'*' | b'[' | b']' | b';', b'\'', ..] => (Class::Other, 3),
            _ => (Class::Other, 1),
        },
        '(' | '[' => (Class::Open, 1),
        ')' | ']' => (Class::Close, 1),
        ';' if rest.starts_with(";;") => (Class::Other, 2),
        ',' | ';' => (Class::Separator, 1),
        _ => {
            let is_sign = |at: &usize| b"=<>@^|&+-*/$%!?~:".contains(&bytes[*at]) && !bytes[*at..].starts_with(b"*)");
            (Class::Other, (0..bytes.len()).take_while(is_sign).count().max(first.len_utf8()))
        }
    }
}

/// A name, with the modules that it is in.
fn word(bytes: &[u8]) -> (Class, usize) {
    let mut start = 0;
    loop {
        let len = bytes[start..].iter().take_while(|it| it.is_ascii_alphanumeric() || b"_'".contains(it)).count();
        let (end, is_capital) = (start + len, bytes[start].is_ascii_uppercase());
        match bytes[end..] {
            [b'.', next, ..] if is_capital && next.is_ascii_alphabetic() => start = end + 1,
            _ => return (if is_capital { Class::Constructor } else { Class::Name }, end),
        }
    }
}

/// The length of a string. In a comment it must close on its line, since prose may have a lone quotation mark.
fn string(bytes: &[u8], is_in_comment: bool) -> Option<usize> {
    let mut at = 1;
    loop {
        match bytes.get(at..)? {
            [] => return None,
            [b'\n', ..] | [b'\\', b'\n', ..] if is_in_comment => return None,
            [b'"', ..] => return Some(at + 1),
            [b'\\', ..] => at += 2,
            _ => at += 1,
        }
    }
}
