//! Turns a pest failure into a sentence.
//!
//! pest reports the rules that it tried, not the text that it wanted. So the grammars follow each piece of
//! required punctuation with an alternative `want_…` that never matches, and those names are translated here.

use crate::syntax::token::{Class, Token, open_bracket};
use crate::syntax::{Diagnostic, Severity, Span, listed};
use pest::error::{Error, ErrorVariant, InputLocation};
use pest::iterators::Pairs;
use pest::{Parser, RuleType};

/// A sign that people bring from another language, and what this one may have for it.
const MISTAKEN_SIGNS: [(&str, &str); 5] = [("=", "=="), ("==", "="), ("=", ":="), (":=", "="), ("->", "=>")];

/// Parses `marked`, which is `code` with some letters changed, and complains about `code`.
pub fn parse<'i, P: Parser<R>, R: RuleType>(
    rule: R,
    marked: &'i str,
    code: &str,
    tokens: &[Token],
) -> Result<Pairs<'i, R>, Diagnostic> {
    P::parse(rule, marked).map_err(|error| {
        let (diagnostic, at) = (explain(&error, code, tokens), place(&error));
        let Some(found) = tokens.iter().find(|token| token.span.end as usize > at) else { return diagnostic };
        let (before, after) = (&marked[..found.span.start as usize], &marked[found.span.end as usize..]);
        // A cure is offered only if the parser then gets past the word after the sign.
        let is_cure = |sign: &str| match P::parse(rule, &format!("{before}{sign}{after}")) {
            Ok(_) => true,
            Err(later) => place(&later) > marked.len() - after.trim_start().len() + sign.len(),
        };
        match MISTAKEN_SIGNS.iter().find(|(wrong, right)| *wrong == &code[found.span.range()] && is_cure(right)) {
            Some((wrong, right)) => diagnostic.help(format!("write `{right}` in place of `{wrong}`")),
            None => diagnostic,
        }
    })
}

fn place<R>(error: &Error<R>) -> usize {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    at
}

fn explain<R: RuleType>(error: &Error<R>, code: &str, tokens: &[Token]) -> Diagnostic {
    let at = place(error);
    let mut words = tokens.iter().filter(|token| token.class != Class::Comment);
    let before = words.clone().rfind(|token| token.span.end as usize <= at).map(|token| token.span);
    let ends_line = code[at..].starts_with('\n');
    let found = if ends_line { None } else { words.find(|token| token.span.end as usize > at).map(|token| token.span) };
    let here = found.or(before.map(|last| Span { start: last.end, ..last })).unwrap_or_default();
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        let too_deep = Diagnostic::new(Severity::Limit, "the program is nested too deeply");
        return too_deep.mark(here, "").help("give an inner part a name, and use the name here");
    };
    let rules: Vec<String> = positives.iter().map(|rule| format!("{rule:?}")).collect();
    let mut wanted: Vec<String> = rules.iter().filter_map(|rule| describe(rule)).collect();
    wanted.sort();
    wanted.dedup();
    let seen = match found {
        Some(span) => format!("`{}`", code[span.range()].chars().take(24).collect::<String>()),
        None if ends_line && !code[at..].trim().is_empty() => "the end of the line".to_owned(),
        None => "the end of the program".to_owned(),
    };
    let open = open_bracket(tokens, here.start);
    let wants = |what: &str| wanted.iter().any(|it| it == what);
    let last = before.map(|span| &code[span.range()]);
    if wants("an expression") && !wants("`)`") {
        let cure = last.map_or("a program starts with one".to_owned(), |last| format!("`{last}` needs one after it"));
        return Diagnostic::error(here, format!("expected an expression, found {seen}")).help(cure);
    }
    if wanted.is_empty() {
        let stray = found.is_some_and(|span| matches!(&code[span.range()], ")" | "}" | "]")) && open.is_none();
        let cure = if stray {
            "no bracket is open here; remove it"
        } else {
            "an operator or a separator may be missing before it"
        };
        return Diagnostic::error(here, format!("unexpected {seen}")).help(cure);
    }
    let error = Diagnostic::error(here, format!("expected {}, found {seen}", listed(&wanted, "or")));
    match (open, last) {
        (Some(open), _) if wants("`)`") || wants("`}`") || wants("`]`") => {
            error.mark(open, "opened here").help("close the bracket, or add the operator that is missing")
        }
        (_, Some(last)) => error.help(format!("put {} after `{last}`", listed(&wanted, "or"))),
        (_, None) => error,
    }
}

fn describe(rule: &str) -> Option<String> {
    let text = match rule {
        "expr" | "sequence" | "condition" | "term" | "formula" | "want_expression" => "an expression",
        "binder" | "binding" | "param" | "want_name" => "a name",
        "statement" | "body" | "want_statement" => "a statement",
        "want_open" => "`(`",
        "want_close" => "`)`",
        "want_open_brace" => "`{`",
        "want_close_brace" => "`}`",
        "want_close_square" => "`]`",
        "want_semicolon" => "`;`",
        "want_equals" => "`=`",
        "want_becomes" => "`:=`",
        "want_arrow" => "`=>`",
        "want_long_arrow" => "`==>`",
        "want_dot" => "`.`",
        "want_comma" => "`,`",
        "want_unit" => "a unit such as `meter`",
        "want_separator" => "`;` or a new line",
        _ => return rule.strip_prefix("want_").map(|keyword| format!("`{keyword}`")),
    };
    Some(text.to_owned())
}
