//! The CPS transformation gives a program in tail form with the same value.

use crate::generate::{self, Style};
use crate::property::for_all;
use crate::syntax::Lang;
use crate::{product, reference};
use proptest::prelude::*;
use stepscope::Semantics;

#[test]
fn the_output_is_in_tail_form_and_has_the_same_value() {
    let tally = for_all(120, |choices, tally| {
        let source = generate::program(choices, Lang::Fun, Style { pure: true, ..Style::default() });
        let text = source.text();
        let answer = product::command(&["cps", "--lang", "fun", "-e", &text]);
        let output = answer["program"].as_str().unwrap_or_else(|| panic!("{answer}\n{text}"));
        let program = product::parse("fun", output);
        prop_assert!(is_in_tail_form(output), "{text}\n{output}");
        let Some(expected) = reference::run(&source, Semantics::default()) else { return Ok(()) };
        let actual = product::ending(&product::run(&program, Semantics::default(), 100_000));
        // Simple operands move past calls, so of two errors the other may come first.
        prop_assert_eq!(actual.as_ref().ok(), expected.ending.as_ref().ok(), "\n{}\n{}", text, output);
        if actual.is_ok() && !is_in_tail_form(&text) {
            tally.note(if text.contains("'k0") { "transformed, with 'k0" } else { "transformed" });
        }
        Ok(())
    });
    tally.at_least(15, "transformed");
    tally.at_least(15, "transformed, with 'k0");
}

#[test]
fn what_it_does_not_cover_is_refused_by_name() {
    let rows = [
        ("let a = 1 in set a = 2", "`set`"),
        ("{1; 2}", "blocks"),
        ("while false 1", "`while`"),
        ("1 + throw 2", "exceptions"),
        ("spawn 1", "threads"),
        ("proc(need a) a", "`need`"),
        ("letrec a = (proc(b) b)(1) in a", "`letrec`"),
    ];
    for (text, construct) in rows {
        let answer = product::command(&["cps", "--lang", "fun", "-e", text]);
        assert!(answer["error"]["message"].as_str().is_some_and(|it| it.contains(construct)), "{text}: {answer}");
    }
}

#[test]
fn the_recogniser_tells_tail_calls_from_others() {
    for text in ["f(1 + 2, proc(a) g(a))", "if zero?(a) then f(a) else let b = 1 in g(b)"] {
        assert!(is_in_tail_form(text), "{text}");
    }
    for text in ["1 + f(2)", "f(g(1))", "f(1)(2)", "if f(1) then 1 else 2", "let a = f(1) in a", "proc(a) car(f(a))"] {
        assert!(!is_in_tail_form(text), "{text}");
    }
}

fn is_in_tail_form(text: &str) -> bool {
    let spaced = text.replace('(', " ( ").replace(')', " ) ").replace(',', " , ");
    let mut words = Words(spaced.split_whitespace().rev().collect());
    words.expression().is_some() && words.0.is_empty()
}

/// What is left to read, last word first. Each method reads one phrase and says whether it makes a call outside a
/// `proc`, or gives none if it has a call that is not in tail position.
struct Words<'a>(Vec<&'a str>);

impl Words<'_> {
    fn eat(&mut self, words: &str) -> bool {
        self.0.pop_if(|next| words.split(' ').any(|word| word == *next)).is_some()
    }

    fn expect(&mut self, word: &str) -> Option<()> {
        self.eat(word).then_some(())
    }

    fn simple(&mut self) -> Option<()> {
        (!self.expression()?).then_some(())
    }

    fn expression(&mut self) -> Option<bool> {
        let calls = self.operand()?;
        if !self.eat("+ - * / < <= > >= == equals and or") {
            return Some(calls);
        }
        self.simple().filter(|_| !calls).map(|_| false)
    }

    fn operand(&mut self) -> Option<bool> {
        let mut calls = match self.0.pop()? {
            "not" => return self.simple().map(|_| false),
            "proc" => {
                while self.0.pop()? != ")" {}
                return self.expression().map(|_| false);
            }
            "if" => {
                self.simple().and_then(|_| self.expect("then"))?;
                let then = self.expression()?;
                return Some(self.expect("else").and_then(|_| self.expression())? | then);
            }
            "let" | "letrec" => {
                while !self.eat("in") {
                    while self.0.pop()? != "=" {}
                    self.simple()?;
                }
                return self.expression();
            }
            "(" => self.expression().filter(|_| self.eat(")"))?,
            "list" | "cons" | "car" | "cdr" | "null?" | "zero?" | "even?" | "number?" => {
                self.expect("(").and_then(|_| self.arguments()).map(|_| false)?
            }
            _ => false,
        };
        while self.eat("(") {
            self.arguments().filter(|_| !calls)?;
            calls = true;
        }
        Some(calls)
    }

    fn arguments(&mut self) -> Option<()> {
        while !self.eat(")") {
            self.simple()?;
            self.eat(",");
        }
        Some(())
    }
}
