//! Well-typed programs do not go wrong.

use crate::generate::{self, Style};
use crate::product;
use crate::property::for_all;
use crate::syntax::Lang;
use proptest::prelude::*;
use stepscope::Scope;

/// What the checker rules out. Division by zero, empty lists, bad casts and unset cells are left to run time.
const TYPE_ERRORS: [&str; 5] = ["type-mismatch", "not-a-function", "arity", "free-identifier", "no-method"];

#[test]
fn an_accepted_program_never_stops_on_a_type_error() {
    let tally = for_all(150, |choices, tally| {
        let (mistakes, classes) = (choices.one_in(2), choices.one_in(3));
        let source = generate::program(choices, Lang::Fun, Style { mistakes, classes, typed: true, pure: false });
        let text = source.text();
        let answer = product::command(&["types", "--lang", "fun", "-e", &text]);
        let Some(ty) = answer["type"].as_str() else {
            prop_assert_eq!(&answer["status"], "error", "{}\n{}", answer, text);
            // With classes, inference may settle on a subclass and then meet its sibling.
            prop_assert!(mistakes || classes, "a sound program is refused: {answer}\n{text}");
            tally.note("refused");
            return Ok(());
        };
        tally.note(if classes { "accepted with classes" } else { "accepted" });
        let program = product::parse("fun", &text);
        for semantics in source.modes().into_iter().filter(|it| it.scope == Scope::Static) {
            match product::ending(&product::run(&program, semantics, 5000)) {
                Ok(value) => prop_assert!(inhabits(&value, ty), "{value} is no {ty} in {semantics:?}\n{text}"),
                Err(kind) => prop_assert!(!TYPE_ERRORS.contains(&kind.as_str()), "{kind} in {semantics:?}\n{text}"),
            }
        }
        Ok(())
    });
    tally.at_least(45, "accepted");
    tally.at_least(10, "accepted with classes");
    tally.at_least(20, "refused");
}

fn inhabits(value: &str, ty: &str) -> bool {
    match ty {
        "integer" => value.parse::<num_bigint::BigInt>().is_ok(),
        "bool" => value.parse::<bool>().is_ok(),
        _ if ty.starts_with("list(") && ty.ends_with(')') => value.starts_with('['),
        _ if ty.contains("->") => value == "function",
        _ => value.contains('#'),
    }
}

#[test]
fn types_are_inferred_and_printed() {
    let rows = [
        ("proc(a, b) if a then b else 0", Some("bool * integer -> integer")),
        ("proc(f) proc(x) f(f(x))", Some("(t0 -> t0) -> t0 -> t0")),
        ("proc() list(true)", Some("nothing -> list(bool)")),
        ("let n = 1 in set n = 2", Some("nothing")),
        ("try throw 4 catch proc(e) zero?(e)", Some("bool")),
        (
            "class p extends object class q extends p class r extends p main if true then new q() else new r()",
            Some("p"),
        ),
        ("proc(g) g(g)", None),
        ("let same = proc(a) a in {same(1); same(true)}", None),
        ("let bool flag = 3 in flag", None),
        ("if true then 1 else car(2)", None),
        ("class p extends object class q extends object main cast new p() q", None),
    ];
    for (text, expected) in rows {
        let answer = product::command(&["types", "--lang", "fun", "-e", text]);
        let status = if expected.is_some() { "value" } else { "error" };
        assert_eq!((answer["status"].as_str(), answer["type"].as_str()), (Some(status), expected), "{text}");
    }
}
