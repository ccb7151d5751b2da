//! Typing rules from a file, and the search for a program that shows them unsound.

use super::answer;
use crate::rules::file;
use crate::sandbox::Sandbox;

const FORGETFUL: &str = "Γ ⊢ e1 : τ1   Γ ⊢ e2 : τ2 ;; -- τ-Val ;; Γ ⊢ val x = e1; e2 : τ2";

#[track_caller]
fn check(base: &str, body: &str, cases: &[(&str, &str)]) {
    for (program, wanted) in cases {
        let sandbox = Sandbox::with(&[("r.rules", &file(base, body)), ("p.txt", program)]);
        assert_eq!(answer(&sandbox.run("types p.txt --rules r.rules --json").json()), *wanted, "{program}");
    }
}

#[test]
fn a_rule_replaces_its_namesake_and_no_other() {
    check(
        "tfae",
        FORGETFUL,
        &[("val a = 1; a", "free-identifier"), ("(a: Boolean) => val a = 1; a", "Boolean => Boolean")],
    );
    let unchecked = "G |- e0 : t1 => t2   G |- e1 : t3 ;; -- t-App ;; G |- e0(e1) : t2";
    check(
        "tfae",
        unchecked,
        &[("((n: Number) => n)(true)", "Number"), ("((a: Number, b: Number) => a)(1, true)", "type-mismatch")],
    );
}

#[test]
fn a_later_rule_is_tried_when_a_premise_fails() {
    let both = "Γ ⊢ e1 : bool   Γ ⊢ e2 : bool ;; -- τ-Or ;; Γ ⊢ e1 + e2 : bool";
    check("tfae", both, &[("true + false", "Boolean"), ("1 + 2", "Number"), ("true + 2", "no-rule")]);
    let numeric = "-- Sub-Bool ;; bool <: num";
    check("stfae", numeric, &[("true + 1", "Number"), ("if (1) 2 else 3", "type-mismatch")]);
}

#[test]
fn subtyping_that_goes_round_in_a_circle_ends() {
    let symmetric = "τ2 <: τ1 ;; -- Sub-Flip ;; τ1 <: τ2";
    check("stfae", symmetric, &[("val t: Top = 1; t + 1", "Number"), ("true + 1", "type-mismatch")]);
}

#[test]
fn a_new_type_is_written_and_printed_as_declared() {
    let sandbox = Sandbox::new();
    let typed = |program: &str| sandbox.run(&format!("types -e '{program}' --rules sample:products --json")).json();
    assert_eq!(answer(&typed("(1, (b: Boolean) => b)")), "(Number * (Boolean => Boolean))");
    assert_eq!(answer(&typed("(p: Number * Boolean) => p.second")), "(Number * Boolean) => Boolean");
    assert_eq!(answer(&typed("3.first")), "type-mismatch");
}

#[test]
fn a_lazy_run_forces_values_that_have_no_notation() {
    let sandbox = Sandbox::new();
    sandbox.write("lazy.rules", sandbox.run("rules tfae --pass name").ok());
    assert_eq!(sandbox.run("run -e '(() => 4)()' --rules lazy.rules --pass name").ok(), "4\n");
    sandbox.write("lazy.rules", sandbox.run("rules stfae --pass name").ok());
    assert_eq!(sandbox.run("run -e '{a = 4}.a' --rules lazy.rules --pass name").ok(), "4\n");
}

#[test]
fn an_unsound_rule_gets_a_small_program_that_has_a_type_and_is_stuck() {
    let cases = [
        ("tfae", FORGETFUL),
        ("stfae", "t1 <: t3   t2 <: t4 ;; -- Sub-Fun ;; t1 => t2 <: t3 => t4"),
        ("trfae", "Γ ⊢ e0 : bool   Γ ⊢ e1 : τ1   Γ ⊢ e2 : τ2 ;; -- τ-If ;; Γ ⊢ if (e0) e1 else e2 : τ1"),
        ("stfae", "-- Sub-Any ;; Top <: num"),
    ];
    for (base, body) in cases {
        let sandbox = Sandbox::with(&[("r.rules", &file(base, body))]);
        let found = sandbox.run("counterexample --rules r.rules --unsound --json").json();
        let program = found["program"].as_str().unwrap_or_else(|| panic!("{body}: {found}"));
        assert!(program.len() < 90, "{body}: {program}");
        sandbox.write("p.txt", program);
        sandbox.run("types p.txt --rules r.rules").ok();
        assert_eq!(sandbox.run("run p.txt --rules r.rules").code, Some(1), "{program}");
        assert_eq!(sandbox.run(&format!("types p.txt --lang {base}")).code, Some(1), "{program}");
    }
}

#[test]
fn no_built_in_language_is_found_unsound() {
    let sandbox = Sandbox::new();
    for language in ["tfae", "trfae", "atfae", "ptfae", "stfae", "tifae"] {
        let found = sandbox.run(&format!("counterexample --lang {language} --unsound --tries 8000 --json")).json();
        assert!(found["program"].is_null() && found["tried"] == 8000, "{language}: {found}");
    }
    sandbox.run("counterexample --lang face --unsound").fails(2, "FACE");
}
