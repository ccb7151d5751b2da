//! Marks the places in an imp program whose meaning depends on what comes much later, so that the grammar needs no look
//! ahead. Each mark replaces a character by another, and so leaves every offset as it is.

use crate::lang::builder::Lowered;
use crate::syntax::token::{Class, Token};
use crate::syntax::{Diagnostic, Span};

/// Each closing word, with the words whose statements it can close.
const CLOSING_WORDS: [(&str, &[&str]); 4] =
    [("fi", &["if"]), ("od", &["while"]), ("done", &["while"]), ("end", &["if", "while"])];

/// Software Foundations writes an assertion `{{ A }}`. That becomes `{? A }`.
pub fn with_single_braces(code: &str) -> String {
    let mut marked = code.to_owned();
    for (open, _) in code.match_indices("{{") {
        let rest = &code[open + 2..];
        let len = rest.find(['{', '}', ';', ':']).unwrap_or(rest.len());
        if rest[len..].starts_with("}}") {
            marked.replace_range(open + 1..open + 2, "?");
            marked.replace_range(open + 2 + len..open + 3 + len, " ");
        }
    }
    marked
}

/// Marks each `fi`, `od`, `done` and `end`, and the statement that it closes. One that closes nothing is a name.
pub fn with_closing_words(code: &str, tokens: &[Token]) -> Lowered<String> {
    let text = |token: &Token| code.get(token.span.range()).unwrap_or("");
    let tokens: Vec<&Token> = tokens.iter().filter(|token| token.class != Class::Comment).collect();
    let is_assigned =
        |word: &str| tokens.windows(2).any(|pair| text(pair[0]) == word && matches!(text(pair[1]), ":=" | "="));
    let is_used = |word: &str| code.contains(word) && !is_assigned(word);
    let closing_words: Vec<_> = CLOSING_WORDS.into_iter().filter(|(word, _)| is_used(word)).collect();
    let mut marked = code.to_owned();
    let mut mark =
        |token: &Token, sign| marked.replace_range(token.span.start as usize..=token.span.start as usize, sign);
    // The statements that have started and have not been closed, by the indices of their first words.
    let mut open: Vec<usize> = Vec::new();
    let mut closable: Vec<(&str, &[&str])> = Vec::new();
    let mut passed_over = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        if matches!(text(token), "if" | "while") {
            open.push(at);
        }
        let Some(&closing) = closing_words.iter().find(|(word, _)| *word == text(token)) else { continue };
        let Some(depth) = open.iter().rposition(|&head| closing.1.contains(&text(tokens[head]))) else { continue };
        mark(tokens[open[depth]], "~");
        mark(token, "@");
        passed_over.extend(open.drain(depth..).skip(1));
        if !closable.contains(&closing) {
            closable.push(closing);
        }
    }
    // Where some statements are closed and others are not, a closing word may have gone to the wrong one.
    for at in passed_over.into_iter().chain(open) {
        let (head, is_else_if) = (text(tokens[at]), at > 0 && text(tokens[at - 1]) == "else");
        if let Some((word, _)) = closable.iter().find(|(_, heads)| heads.contains(&head) && !is_else_if) {
            return Err(Diagnostic::error(tokens[at].span, format!("this `{head}` has no `{word}`, and others have"))
                .help(format!("put `{word}` after its last statement")));
        }
    }
    Ok(marked)
}

/// If the text is a triple, returns it with the brace that opens its postcondition made a backtick.
pub fn as_triple(code: &str) -> Lowered<Option<String>> {
    let text = code.trim();
    let (true, Some(last)) = (text.starts_with('{') && text.ends_with('}'), code.rfind('{')) else { return Ok(None) };
    let is_one_group = code.find('{') == Some(last) || code[last..].matches('}').count() > 1;
    if is_one_group {
        let end = code.trim_end().len();
        let message = "a text between braces is a triple, and needs a postcondition";
        return Err(Diagnostic::error(Span::new(end - 1, end), message)
            .help("write `{A} statements {B}`; or, for a program, take the outer braces away"));
    }
    Ok(Some(format!("{}`{}", &code[..last], &code[last + 1..])))
}
