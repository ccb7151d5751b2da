//! In every mode, a generated program's result and its whole derivation are those of the reference interpreter.

use crate::property::{Tally, Verdict, for_all};
use crate::reference::{self, Expected, Judgment};
use crate::syntax::Lang;
use crate::{generate, product};
use proptest::prelude::*;
use stepscope::{Program, Semantics};

/// More than any run that the reference finishes can take.
const STEPS: u64 = 20_000;

/// Each of `rules` must turn up in some derivation that was compared.
fn check(lang: Lang, cases: u32, rules: &[&str]) {
    let tally = for_all(cases, |choices, tally| {
        // A derivation costs far more than a result, so each program has only two of its own drawn.
        let drawn = [choices.below(20), choices.below(20)];
        let source = generate::any_program(choices, lang);
        let (text, modes) = (source.text(), source.modes());
        let program = product::parse(&lang.name(), &text);
        let drawn = drawn.map(|index| modes[index % modes.len()]);
        let mut results = Vec::new();
        for semantics in modes {
            tally.note("run");
            let Some(expected) = reference::run(&source, semantics) else { continue };
            let run = product::run(&program, semantics, STEPS);
            let result = (product::ending(&run), run.output);
            prop_assert_eq!((&result.0, &result.1), (&expected.ending, &expected.output), "{:?}\n{}", semantics, text);
            tally.note(if expected.ending.is_ok() { "value" } else { "error" });
            expected.ending.as_ref().err().into_iter().for_each(|kind| tally.note(kind));
            if lang != Lang::Kfae && drawn.contains(&semantics) {
                same_derivation(&program, semantics, &expected, &text, tally)?;
            }
            results.push(result);
        }
        if results.iter().any(|result| *result != results[0]) {
            tally.note("the mode matters");
        }
        Ok(())
    });
    tally.at_least(tally.count("run") * 3 / 5, "value");
    tally.at_least(u32::from(lang != Lang::Ae), "error");
    if lang.modes().len() > 1 {
        tally.at_least(cases / 20, "the mode matters");
    }
    if lang != Lang::Kfae {
        lang.modes().iter().for_each(|&it| tally.at_least(cases / 20, &drawn_in(it)));
    }
    rules.iter().for_each(|rule| tally.at_least(1, rule));
}

fn drawn_in(semantics: Semantics) -> String {
    format!("drawn in {:?} {:?}", semantics.scope, semantics.pass)
}

fn same_derivation(program: &Program, semantics: Semantics, expected: &Expected, text: &str, tally: &Tally) -> Verdict {
    let mut timeline = product::timeline(program, semantics, STEPS);
    timeline.seek(u64::MAX);
    let (actual, expected) = (product::derivation(&timeline), &expected.derivation);
    let agreed = actual.iter().zip(expected).take_while(|(a, b)| a == b).count();
    let near = |all: &[Judgment]| -> String {
        all.iter().take(agreed + 3).skip(agreed.saturating_sub(3)).map(|it| format!("  {it:?}\n")).collect()
    };
    prop_assert!(
        actual == *expected,
        "{semantics:?}\n{text}\nstepscope:\n{}reference:\n{}",
        near(&actual),
        near(expected)
    );
    tally.note(&drawn_in(semantics));
    actual.iter().for_each(|judgment| tally.note(&judgment.rule));
    Ok(())
}

#[test]
fn ae() {
    check(Lang::Ae, 30, &["Num", "Add", "Mul"]);
}

#[test]
fn vae() {
    check(Lang::Vae, 60, &["Val", "Id"]);
}

#[test]
fn f1vae() {
    check(Lang::F1vae, 60, &["App", "StrictExpr", "StrictMemo"]);
}

#[test]
fn fvae() {
    check(Lang::Fvae, 60, &["Val", "Fun", "App"]);
}

#[test]
fn fae() {
    check(Lang::Fae, 60, &["Fun", "App"]);
}

#[test]
fn face() {
    check(Lang::Face, 80, &["Bool", "Lt", "If_T", "If_F", "StrictBool"]);
}

#[test]
fn rfae() {
    check(Lang::Rfae, 80, &["Rec", "Div", "Mod", "Eq"]);
}

#[test]
fn lfae() {
    check(Lang::Lfae, 60, &["StrictNum", "StrictClo", "StrictExpr", "StrictMemo"]);
}

#[test]
fn bfae() {
    check(Lang::Bfae, 80, &["NewBox", "GetBox", "SetBox", "Seq", "StrictBox"]);
}

#[test]
fn mfae() {
    check(Lang::Mfae, 80, &["Var", "Assign", "App_x", "Id_name", "Id_need"]);
}

#[test]
fn bmfae() {
    check(Lang::Bmfae, 80, &["Var", "Assign", "App_x", "NewBox", "GetBox", "SetBox"]);
}

#[test]
fn kfae() {
    check(Lang::Kfae, 150, &[]);
}

#[test]
fn b() {
    check(Lang::B, 150, &reference::rule_names(Lang::B));
}

#[test]
fn fun() {
    check(Lang::Fun, 200, &reference::rule_names(Lang::Fun));
}

#[test]
fn imp() {
    check(Lang::Imp, 200, &reference::rule_names(Lang::Imp));
}

#[test]
fn bc() {
    check(Lang::Bc, 100, &reference::rule_names(Lang::Bc));
}

#[test]
fn a_return_under_a_tail_call_abandons_only_its_own_function() {
    let text = "define outer() { if (0) return 1; return inner() }; define inner() { return 2; 3 }; outer()";
    let mut timeline = product::timeline(&product::parse("bc", text), Semantics::default(), STEPS);
    timeline.seek(u64::MAX);
    let abandoned = product::derivation(&timeline).into_iter().filter(|judgment| judgment.value.is_none());
    assert_eq!(abandoned.map(|judgment| judgment.rule).collect::<Vec<_>>(), ["Seq", "Return"]);
}
