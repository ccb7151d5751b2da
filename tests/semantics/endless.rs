//! A run that is called endless never ends, and the endless runs of exams are called so.

use crate::property::{Choices, for_all};
use crate::syntax::Lang;
use crate::{generate, lambda, product};
use proptest::prelude::*;
use stepscope::{Limits, Outcome, Program, Reducer, Semantics};

/// With a limit of its own, a run goes on past its proof, and so can refute it.
const STEPS: u64 = 4_000;

fn check(program: &Program, semantics: Semantics, text: &str) -> Result<&'static str, TestCaseError> {
    let run = product::run(program, semantics, STEPS);
    let is_cut_short = matches!(run.outcome, Outcome::Limit(_));
    prop_assert!(is_cut_short || run.endless.is_none(), "{:?} in {:?}:\n{}", run, semantics, text);
    Ok(if run.endless.is_some() {
        "endless"
    } else if is_cut_short {
        "not shown"
    } else {
        "ends"
    })
}

#[test]
fn no_generated_program_that_ends_is_called_endless() {
    use Lang::*;
    for lang in [Ae, Vae, F1vae, Fvae, Fae, Face, Rfae, Lfae, Bfae, Mfae, Bmfae, Kfae, B, Fun, Imp, Bc] {
        let tally = for_all(60, |choices, tally| {
            let source = generate::any_program(choices, lang);
            let (text, modes) = (source.text(), source.modes());
            let program = product::parse(&lang.name(), &text);
            modes.into_iter().try_for_each(|semantics| check(&program, semantics, &text).map(|it| tally.note(it)))
        });
        tally.at_least(40, "ends");
    }
}

/// Loops whose way out depends on state that is far from the loop. It moves by `STEP`, and may reach `GOAL`.
const LOOPS: [(&str, &str); 14] = [
    ("rfae", "def go(n) = if (n == GOAL) 0 else go((n + STEP) % 7); go(0)"),
    ("rfae", "def go(f) = if (f(0) == GOAL) 0 else { val m = (f(0) + STEP) % 7; go(u => m) }; go(u => 0)"),
    (
        "fun",
        "let n = 0 in let tick = proc() { set n = n + STEP ; if n < 7 then n else { set n = n - 7 ; n } } in letrec go = proc() if tick() == GOAL then 0 else go() in go()",
    ),
    (
        "fun",
        "letrec go = proc(reference a, reference b, k) { set a = k ; if b == GOAL then 0 else go(b, b, STEP) } in let x = 9, y = 9 in go(x, y, STEP)",
    ),
    (
        "fun",
        "let n = 0 in let peek = proc() n in letrec go = proc() if peek() == GOAL then 0 else let n = STEP in go() in go()",
    ),
    ("fun", "letrec go = proc(l) if car(l) == GOAL then 0 else go(list(car(cdr(l)), STEP)) in go(list(8, 9))"),
    ("fun", "letrec go = proc(k) try (if k == GOAL then 0 else throw STEP) catch go in go(9)"),
    (
        "fun",
        "class a extends object field n method initialize() set n = 9 method step() { if n == 9 then set n = 8 else set n = STEP ; n } class b extends a method go() if super step() == GOAL then 0 else send self go() main send new b() go()",
    ),
    (
        "b",
        "let r := {in1 := {n := 0}} in let proc tick(u) = (r.in1.n := r.in1.n + STEP; if 6 < r.in1.n then r.in1.n := r.in1.n - 7 else 0; r.in1.n) in while not (tick(0) = GOAL) do 0",
    ),
    (
        "b",
        "let x := 9 in let y := 8 in let proc go(a, b) = (if b = GOAL then 0 else (b := a; a := STEP; go<a, b>)) in go<x, y>",
    ),
    ("imp", "x = 9; y = 8; while not (x == GOAL) { x = y; y = STEP }; x"),
    ("bc", "var n\ndefine tick() { n = (n + STEP) % 7; return (n) }\nwhile (1) { if (tick() == GOAL) break }"),
    ("bc", "var n, m\nn = 9; m = 8\ndefine go() { if (n == GOAL) return (0); n = m; m = STEP; return (go()) }\ngo()"),
    ("kfae", "val pick = a => b => a; val k = { vcc c; c }; k(FUNCTION)"),
];

fn looping(choices: &mut Choices) -> (&'static str, String) {
    let (lang, text) = choices.pick(&LOOPS);
    let text = text.replace("GOAL", &choices.below(8).to_string()).replace("STEP", &choices.below(5).to_string());
    (
        lang,
        text.replace(
            "FUNCTION",
            choices.pick(&["k", "x => x", "x => k(x)", "x => x(x)", "x => k(k)", "pick", "x => k(y => 1)"]),
        ),
    )
}

#[test]
fn no_loop_with_a_way_out_is_called_endless() {
    let tally = for_all(300, |choices, tally| {
        let (lang, text) = looping(choices);
        let program = product::parse(lang, &text);
        for semantics in Lang::Fun.modes().into_iter().filter(|&it| program.timeline(it, Limits::default()).is_ok()) {
            let verdict = check(&program, semantics, &text)?;
            tally.note(&format!("{lang} {verdict}"));
        }
        Ok(())
    });
    for lang in ["rfae", "fun", "b", "imp", "bc", "kfae"] {
        ["ends", "endless"].iter().for_each(|verdict| tally.at_least(2, &format!("{lang} {verdict}")));
    }
}

#[test]
fn no_term_with_a_normal_form_is_called_endless() {
    let tally = for_all(300, |choices, tally| {
        let text = format!(
            "{} (fn x => x x) {}",
            lambda::term(choices),
            choices.pick(&["(fn x => x x)", "(fn y => y y y)", "(fn z => z)"])
        );
        let program = product::parse("lambda", &text);
        for machine in [Reducer::Substitution, Reducer::Environment, Reducer::EnvironmentUnsafe] {
            let mut semantics = Semantics::default();
            semantics.machine = machine;
            tally.note(check(&program, semantics, &text)?);
        }
        Ok(())
    });
    tally.at_least(100, "ends");
    tally.at_least(10, "endless");
}
