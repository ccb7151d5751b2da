//! Finds the programs in a file of tests: a Scala `Spec.scala`, or a Racket file for the book's interpreters.
//!
//! Each program is a string that is given to `eval` or `run`, and what the test expects of it is its claim. Nothing here
//! parses the host language.

use crate::lang::term::{self, Excerpt};
use crate::lang::{Claim, Expectation, Program, Rejection, Term};
use crate::syntax::{Diagnostic, Mapping, Severity, Source, Span};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const EXTENSIONS: [&str; 3] = [".scala", ".rkt", ".scm"];
/// A text with one of these is a file of tests, whatever its name.
const SIGNS: [&str; 6] = ["#lang ", "(check-equal? (", "extends SpecBase", "test(eval(", "testExc(eval(", "test(run("];
/// The functions that take a program.
const RUNNERS: [&str; 5] = ["eval", "run", "typeCheck", "Expr", "scan&parse"];
const FAILURE_TESTS: [&str; 2] = ["testExc", "check-exn"];
/// A test starts at most so many words before its runner, as in `check-exn exn:fail? (lambda () (run`.
const LOOK_BACK: usize = 8;

/// A word, a sign, or the inside of a string.
#[derive(Clone, Copy)]
struct Token<'t> {
    text: &'t str,
    span: Span,
    is_string: bool,
}

struct Found<'t> {
    /// Of the `val` or the `define` that holds the string, or of a row in a list of tests.
    name: Option<&'t str>,
    program: Span,
    /// A number, a boolean, or `FAIL`.
    expected: Option<&'t str>,
}

/// One test of a file.
pub struct Test {
    /// Its program, whose places lead back to the file.
    pub source: Source,
    term: Term,
    expected: Option<String>,
}

pub fn is_suite(source: &Source, file: &str) -> bool {
    let has_extension = EXTENSIONS.iter().any(|extension| file.to_lowercase().ends_with(extension));
    source.text().contains('"') && (has_extension || SIGNS.iter().any(|sign| source.text().contains(sign)))
}

/// The test with a number or a name, or else the only one.
pub fn choose(source: &Source, wanted: Option<&str>) -> Result<Test, Box<Rejection>> {
    let found = tests(&tokens(source.text()));
    let entry = |(index, it): (usize, &Found)| Term::new(source, index, it.name, it.program, term::Place::Top);
    let terms: Vec<Term> = found.iter().enumerate().map(entry).collect();
    if terms.is_empty() {
        let none = Diagnostic::new(Severity::Error, "this file of tests has no program");
        return Err(Rejection::whole(none.help("a program is a string that is given to `eval` or `run`")));
    }
    let chosen = match term::choose(&terms, wanted) {
        Ok(chosen) => chosen,
        Err(why) => return Err(Box::new(Rejection { terms, ..*Rejection::new(source.clone(), why, None) })),
    };
    let Found { program, expected, .. } = found[chosen];
    let mapping = Mapping::Shifts(vec![(0, program.start)]);
    let source = Source::derived(without_margin(source.slice(program)), source.clone(), mapping);
    Ok(Test { source, term: terms[chosen].clone(), expected: expected.map(str::to_owned) })
}

impl Test {
    /// Its program, once that has been read, with the test's claim.
    pub fn around(self, mut program: Program) -> Program {
        let code = self.source.text();
        let (text, expects) = match self.expected.as_deref() {
            Some("FAIL") => (format!("testExc(eval(\"\"\"{code}\"\"\"))\n"), Expectation::Failure),
            value => (format!("test(eval(\"\"\"{code}\"\"\"), \"{}\")\n", value.unwrap_or("?")), Expectation::Text),
        };
        program.claim = self.expected.map(|expected| Claim { expected, expects, span: None });
        program.excerpt = Some(Rc::new(Excerpt { text, term: Some(1) }));
        program.term = Some(self.term);
        program
    }
}

/// Blanks Scala's `|` at the start of a line, and escaped line breaks. Every place stays where it is.
fn without_margin(string: &str) -> String {
    let blanked = |line: &str| match line.trim_start().strip_prefix('|') {
        Some(rest) if !rest.starts_with(['|', '-']) => line.replacen('|', " ", 1),
        _ => line.to_owned(),
    };
    string.split_inclusive('\n').map(blanked).collect::<String>().replace("\\n", "  ")
}

fn tokens(text: &str) -> Vec<Token<'_>> {
    let is_racket = text.trim_start().starts_with(['#', '(', ';']);
    let comments = if is_racket { [(";", "\n"), ("#|", "|#")] } else { [("//", "\n"), ("/*", "*/")] };
    let is_in_word = |c: char| c.is_alphanumeric() || "_-?!#&:".contains(c);
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        if let Some((open, close)) = comments.iter().find(|(open, _)| rest.starts_with(open)) {
            at += rest[open.len()..].find(close).map_or(rest.len(), |len| open.len() + len + close.len());
            continue;
        }
        let quote = ["\"\"\"", "\""].into_iter().find(|quote| rest.starts_with(quote)).unwrap_or("");
        let inside = &rest[quote.len()..];
        let len = match quote {
            "" if is_in_word(first) => inside.find(|c| !is_in_word(c)).unwrap_or(inside.len()),
            "" => first.len_utf8(),
            _ => inside.find(quote).unwrap_or(inside.len()),
        };
        let start = at + quote.len();
        if !first.is_whitespace() {
            tokens.push(Token {
                text: &inside[..len],
                span: Span::new(start, start + len),
                is_string: !quote.is_empty(),
            });
        }
        at = text.len().min(start + len + quote.len());
    }
    tokens
}

fn tests<'t>(tokens: &[Token<'t>]) -> Vec<Found<'t>> {
    let mut strings: FxHashMap<&str, Span> = FxHashMap::default();
    let mut found = Vec::new();
    for at in 0..tokens.len() {
        match tokens[at..] {
            [Token { text: "val", .. }, name, Token { text: "=", .. }, string, ..]
            | [Token { text: "define", .. }, name, string, ..]
                if string.is_string =>
            {
                strings.insert(name.text, string.span);
            }
            [runner, ..] if !runner.is_string && RUNNERS.contains(&runner.text) => {
                let skipped = tokens[at + 1..].iter().take_while(|it| it.text == "(").count();
                let [argument, after @ ..] = &tokens[at + 1 + skipped..] else { continue };
                let (name, program) = match strings.get(argument.text) {
                    _ if argument.is_string => (None, argument.span),
                    Some(&string) => (Some(argument.text), string),
                    None => continue,
                };
                let mut before = tokens[..at].iter().rev().take(LOOK_BACK);
                let test =
                    before.find(|it| !it.is_string && (it.text.starts_with("test") || it.text.starts_with("check")));
                let expected = match test {
                    _ if runner.text == "typeCheck" => None,
                    Some(test) if FAILURE_TESTS.contains(&test.text) => Some("FAIL"),
                    Some(_) => expected_value(after),
                    None => None,
                };
                found.push(Found { name, program, expected });
            }
            // The book's own tests are rows such as `(name "program" 11)`.
            [Token { text: "(", .. }, name, string, value, Token { text: ")", .. }, ..]
                if string.is_string && !value.is_string && !RUNNERS.contains(&name.text) =>
            {
                let expected = if value.text == "error" { Some("FAIL") } else { literal(value.text) };
                found.extend(expected.map(|it| Found {
                    name: Some(name.text),
                    program: string.span,
                    expected: Some(it),
                }));
            }
            _ => {}
        }
    }
    found
}

/// What a test expects, from the tokens after its program: `), "3")`, or `) (num-val 3))`.
fn expected_value<'t>(tokens: &[Token<'t>]) -> Option<&'t str> {
    let is_wrapping = |it: &&Token| {
        !it.is_string
            && ["(", ")", ",", ".", "stripMargin", "Map", "num-val", "bool-val", "NumV", "BoolV"].contains(&it.text)
    };
    literal(tokens.iter().find(|it| !is_wrapping(it))?.text)
}

/// A number or a boolean, as a result is printed. The hosts write other values in ways of their own.
fn literal(text: &str) -> Option<&str> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    match text {
        "true" | "#t" => Some("true"),
        "false" | "#f" => Some("false"),
        _ => (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(text),
    }
}
