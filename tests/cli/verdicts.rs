//! What `compare`, claims, `explore` and `prove` say, as tables.

use crate::sandbox::Sandbox;
use serde_json::{Value, json};

fn compared(language: &str, left: &str, right: &str, flags: &str) -> Value {
    let sandbox = Sandbox::with(&[("a.txt", left), ("b.txt", right)]);
    sandbox.run(&format!("compare a.txt b.txt --lang {language} --json {flags}")).json()
}

#[test]
fn lanes_agree_by_structure() {
    let classes = "class a extends object method initialize() 0 class b extends object method initialize() 0 main";
    let rows = [
        ("face", "1 :: 2 :: nil", "1 :: 3 :: nil", false),
        ("proc", "(1 :: nil) :: nil", "(0 + 1 :: nil) :: nil", true),
        ("fun", "throw 1", "throw 2", false),
        ("fun", "throw list(1)", "throw list(2 - 1)", true),
        ("fun", &format!("{classes} new a()"), &format!("{classes} new b()"), false),
        ("imp", "a := 1; b := 2", "b := 2; a := 1", true),
        ("imp", "a := 1; b := 2", "b := 1; a := 2", false),
        ("b", "{p := 1, q := 2}", "{q := 2, p := 1}", true),
        ("bfae", "Box(0); Box(1)", "Box(1)", true),
        ("bfae", "Box(2)", "Box(1)", false),
        ("face", "val k = 1; x => x + k", "val k = 1; y => y + k", true),
        ("face", "val k = 1; x => x + k", "val k = 2; x => x + k", false),
        ("face", "nope", "1(2)", false),
    ];
    for (language, left, right, agree) in rows {
        assert_eq!(compared(language, left, right, "")["agree"], agree, "{left} and {right}");
    }
}

#[test]
fn a_comparison_says_what_it_cannot_tell() {
    assert_eq!(compared("face", "x => x + x", "x => 2 * x", "")["may_behave_alike"], true);
    let slow = "def f(n) = if (n < 1) 1 else f(n - 1); f(30)";
    assert_eq!(compared("rfae", slow, "1", "--max-steps 50")["agree"], Value::Null);
    assert_eq!(compared("rfae", "def f(n) = f(n); f(0)", "1", "")["agree"], false);
}

#[test]
fn a_claim_that_does_not_hold_is_an_error() {
    let rows = [
        ("p.txt", "∅ ⊢ 2 * 3 ⇒ 6", 0),
        ("p.txt", "∅ ⊢ 2 * 3 ⇒ 5", 1),
        ("p.txt", "∅ ⊢ 2 * 3 : bool", 1),
        ("p.txt", "∅, ∅ ⊢ var p = 1; var q = 2; p = 7 ⇒ 7, [a0 ↦ 7, a1 ↦ 2]", 0),
        ("p.txt", "∅, ∅ ⊢ var p = 1; var q = 2; p = 7 ⇒ 7, [a5 ↦ 2, a3 ↦ 7]", 0),
        ("p.txt", "∅, ∅ ⊢ var p = 1; var q = 2; p = 7 ⇒ 7, [a0 ↦ 1, a1 ↦ 2]", 1),
        ("p.lfae", "∅ ⊢ (y => y)(2 * 3) ⇒ ⟨⟨2 * 3, ∅⟩⟩", 0),
        ("p.lfae", "∅ ⊢ (y => y)(2 * 3) ⇒ ⟨⟨3 * 2, ∅⟩⟩", 1),
        ("p.ml", "runb (ADD (NUM 1, NUM 2)) = Num 4;;", 1),
    ];
    for (name, text, code) in rows {
        let reply = Sandbox::with(&[(name, text)]).run(&format!("run {name}"));
        assert_eq!(reply.code, Some(code), "{text}\n{}", reply.shown());
    }
}

#[test]
fn each_step_of_an_elsa_file_is_checked() {
    let rows = [
        ("\\a -> a =a> \\b -> b", 0),
        ("\\a -> c =a> \\c -> c", 1),
        ("(\\a -> a) ((\\b -> b) c) =b> (\\a -> a) c =b> c", 0),
        ("(\\a -> a) ((\\b -> b) c) =b> c", 1),
        ("same c =d> (\\a -> a) c", 0),
        ("same c =d> c", 1),
        ("same (same c) =*> same c", 0),
        ("same (same c) =~> c", 0),
        ("same (same c) =~> same c", 1),
        ("same c =e> c", 2),
    ];
    for (steps, code) in rows {
        let text = format!("let same = \\a -> a\n\neval steps :\n  {}\n", steps.replace(" =", "\n  ="));
        let reply = Sandbox::with(&[("p.lc", &text)]).run("run p.lc");
        assert_eq!(reply.code, Some(code), "{text}\n{}", reply.shown());
    }
}

#[test]
fn explore_finds_a_schedule_that_never_ends() {
    let rows = [
        ("let go = 0 in { spawn set go = 1; go }", json!([false, null])),
        ("let go = 0 in { spawn set go = 1; while zero?(go) 0; go }", json!([true, false])),
        ("let go = 0 in { spawn set go = 1; if zero?(go) then while true 0 else 5 }", json!([true, true])),
    ];
    for (text, expected) in rows {
        let answer = Sandbox::with(&[("p.fun", text)]).run("explore p.fun --json").json();
        assert_eq!(json!([answer["may_not_end"], answer["loop"]["every_thread_moves"]]), expected, "{text}");
    }
}

#[test]
fn a_stuck_thread_makes_an_eopl_run_stuck() {
    Sandbox::with(&[("p.eopl", "begin spawn(proc (d) /(1, 0)); 5 end")]).run("run p.eopl").fails(1, "zero");
}

#[test]
fn an_assertion_goes_with_the_statement_after_it() {
    let rows = [
        ("{true} if a < 0 then {a < 0} a := 0 {a = 0}", "refuted", 1),
        ("{true} if a < 0 then {a < 0} a := 0 {a >= 0}", "proved", 0),
        ("{n >= 0} while n > 0 do {n >= 0} n := n - 1 {n = 0}", "proved", 0),
    ];
    for (text, verdict, code) in rows {
        let reply = Sandbox::with(&[("p.imp", text)]).run("prove p.imp --json");
        assert_eq!((reply.json()["verdict"].as_str(), reply.code), (Some(verdict), Some(code)), "{text}");
    }
}
