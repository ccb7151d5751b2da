//! The Maude commands that CS322's notes write round their programs.

use super::builder::{Builder, Lowered};
use crate::syntax::token::{Class, Token};
use crate::syntax::{Diagnostic, Severity, Span};

const COMMANDS: [&str; 6] = ["red", "reduce", "rew", "rewrite", "parse", "search"];
const OPERATIONS: [&str; 4] = ["eval", "evalCps", "type", "preType"];

/// The code with any command round the program blanked.
pub fn unwrapped(builder: &mut Builder, code: &str) -> Lowered<String> {
    let is_code = |token: &&Token| token.class != Class::Comment;
    let starts_a_command =
        builder.tokens.iter().find(is_code).is_some_and(|it| COMMANDS.contains(&&code[it.span.range()]));
    if builder.is_fragment() || !starts_a_command {
        return Ok(code.to_owned());
    }
    let tokens: Vec<Token> = builder.tokens.iter().filter(is_code).copied().collect();
    let words: Vec<&str> = tokens.iter().map(|token| &code[token.span.range()]).collect();
    let Some((opening, closing)) = program_in(&words, &tokens) else { return Ok(code.to_owned()) };
    let end = (closing..words.len()).find(|&at| words[at] == ".").unwrap_or(words.len());
    if let Some(next) = tokens.get(end + 1) {
        return Err(Diagnostic::error(next.span, "a second command starts here")
            .help("one command is taken at a time; give each its own file"));
    }
    if words[0] == "search" {
        let notice = Diagnostic::new(Severity::Note, "`search` is read as its program, which runs once");
        builder.warnings.push(notice.help("`stepscope explore --find VALUE` looks for a schedule with that result"));
    }
    let kept = Span { start: tokens[opening].span.end, end: tokens[closing].span.start };
    let blank = |part: &str| part.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect::<String>();
    Ok(blank(&code[..kept.start as usize]) + &code[kept.range()] + &blank(&code[kept.end as usize..]))
}

/// The indices of the words on each side of the program, if the text has the form of a command.
fn program_in(words: &[&str], tokens: &[Token]) -> Option<(usize, usize)> {
    let opening = match words {
        ["parse", ..] => return Some((0, words.iter().position(|&word| word == ".")?)),
        ["search", "[", _, "]", operation, "(", ..] if OPERATIONS.contains(operation) => 5,
        [_, operation, "(", ..] if OPERATIONS.contains(operation) => 2,
        _ => return None,
    };
    let mut depth = 0;
    let closing = (opening..tokens.len()).find(|&at| {
        depth += i32::from(tokens[at].class == Class::Open) - i32::from(tokens[at].class == Class::Close);
        depth == 0
    })?;
    let ends_rightly = match (words[0], &words[closing + 1..]) {
        ("search", rest) => rest.first() == Some(&"=>"),
        (_, rest) => rest.first().is_none_or(|&word| word == "."),
    };
    (words[closing] == ")" && ends_rightly).then_some((opening, closing))
}
