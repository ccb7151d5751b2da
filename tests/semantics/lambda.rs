//! The substitution machine and the environment machine agree, up to the names of bound variables.

use crate::product;
use crate::property::{Choices, for_all};
use proptest::prelude::*;
use stepscope::{Outcome, Program, Reducer, Semantics};

/// `y'` is what a renamed `y` would like to be called.
const NAMES: [&str; 4] = ["x", "y", "z", "y'"];

/// A function applied to two arguments. Some of its names may be free, which is when capture threatens.
pub fn term(choices: &mut Choices) -> String {
    format!("{} {} {}", function(choices, &[], 4), function(choices, &[], 2), part(choices, &[], 2))
}

fn function(choices: &mut Choices, bound: &[&str], depth: usize) -> String {
    let name = choices.pick(&NAMES);
    format!("(fn {name} => {})", part(choices, &[bound, &[name]].concat(), depth))
}

fn part(choices: &mut Choices, bound: &[&str], depth: usize) -> String {
    match choices.below(if depth == 0 { 4 } else { 14 }) {
        0..3 if !bound.is_empty() => choices.pick(bound).to_owned(),
        0..4 => choices.pick(&["1", "2", "x", "y", "y'"]).to_owned(),
        4..9 => function(choices, bound, depth - 1),
        9..13 => format!("({} {})", function(choices, bound, depth - 1), part(choices, bound, depth - 1)),
        _ => format!("({} {})", part(choices, bound, depth - 1), part(choices, bound, depth - 1)),
    }
}

/// A printed term with each bound variable replaced by the depth of its binder.
fn nameless(term: &str) -> String {
    let spaced = term.replace('(', " ( ").replace(')', " ) ");
    let (mut words, mut bound, mut groups, mut out) = (spaced.split_whitespace(), vec![], vec![], vec![]);
    while let Some(word) = words.next() {
        match word {
            "fn" => bound.extend(words.next()),
            "(" => groups.push(bound.len()),
            ")" => bound.truncate(groups.pop().expect("brackets are balanced")),
            _ => {}
        }
        out.push(bound.iter().rposition(|&name| name == word).map_or(word.to_owned(), |depth| format!("#{depth}")));
    }
    out.join(" ")
}

/// None if it takes more steps than these.
fn result(program: &Program, machine: Reducer, steps: u64) -> Option<Result<String, String>> {
    let mut semantics = Semantics::default();
    semantics.machine = machine;
    match product::run(program, semantics, steps).outcome {
        Outcome::Value(term) => Some(Ok(nameless(&term))),
        Outcome::Stuck(error) => Some(Err(error.kind)),
        _ => None,
    }
}

#[test]
fn the_safe_machines_agree() {
    let tally = for_all(600, |choices, tally| {
        let text = term(choices);
        let program = product::parse("lambda", &text);
        let Some(expected) = result(&program, Reducer::Substitution, 40) else { return Ok(()) };
        prop_assert_eq!(result(&program, Reducer::Environment, 2000), Some(expected.clone()), "{}", text);
        tally.note(if expected.is_ok() { "value" } else { "stuck" });
        if result(&program, Reducer::EnvironmentUnsafe, 200) != Some(expected) {
            tally.note("renaming matters");
        }
        Ok(())
    });
    tally.at_least(300, "value");
    tally.at_least(10, "stuck");
    tally.at_least(10, "renaming matters");
}

#[test]
fn normal_order_finds_the_normal_form_of_what_call_by_value_gives() {
    let tally = for_all(600, |choices, tally| {
        let text = term(choices);
        let mut by_value = Semantics::default();
        by_value.machine = Reducer::Substitution;
        let Outcome::Value(value) = product::run(&product::parse("lambda", &text), by_value, 40).outcome else {
            return Ok(());
        };
        let Some(expected) = result(&product::parse("lambda", &value), Reducer::Normal, 400) else { return Ok(()) };
        prop_assert_eq!(
            result(&product::parse("lambda", &text), Reducer::Normal, 100_000),
            Some(expected.clone()),
            "{}",
            text
        );
        tally.note(if expected == Ok(nameless(&value)) { "normal already" } else { "reduced further" });
        Ok(())
    });
    tally.at_least(100, "normal already");
    tally.at_least(30, "reduced further");
}

#[test]
fn terms_reduce_without_capture() {
    let rows = [
        ("(fn a => fn b => a) 4 5", Ok("4")),
        ("(λa.\\b.b a) 7 (fn c ⇒ c)", Ok("7")),
        ("(fn a => fn b => a) b", Ok("fn other => b")),
        ("fn a => (fn b => b) a", Ok("fn a => (fn b => b) a")),
        ("(fn a => a 1) 2", Err("not-a-function")),
    ];
    for (text, expected) in rows {
        for machine in [Reducer::Substitution, Reducer::Environment] {
            let actual = result(&product::parse("lambda", text), machine, 100);
            assert_eq!(actual, Some(expected.map(nameless).map_err(str::to_owned)), "{text} on {machine:?}");
        }
    }
}
