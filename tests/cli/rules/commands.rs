//! Comparing, counterexamples, exports and traces, with rules.

use super::file;
use crate::sandbox::Sandbox;

fn sandbox() -> Sandbox {
    let caller = "σ ⊢ e1 ⇒ ⟨λx.e, σ′⟩   σ ⊢ e2 ⇒ v2   σ[x ↦ v2] ⊢ e ⇒ v ;; -- App ;; σ ⊢ e1(e2) ⇒ v";
    Sandbox::with(&[
        ("caller.rules", &file("face", caller)),
        ("eager.rules", &file("lfae", "σ ⊢ e1 ⇒ v1   σ[x ↦ v1] ⊢ e2 ⇒ v2 ;; -- Val ;; σ ⊢ val x = e1; e2 ⇒ v2")),
        ("old.rules", &file("mfae", "σ, M ⊢ e ⇒ v, M1 ;; -- Assign ;; σ, M ⊢ x = e ⇒ M1(σ(x)), M1[σ(x) ↦ v]")),
        ("zero.rules", &file("vae", "x ∉ Domain(σ) ;; -- Unbound ;; σ ⊢ x ⇒ 0")),
        ("fresh.rules", &file("bmfae", "rewrite Box(e1).set(e2) ~> e1; e2")),
        ("reread.rules", &file("bmfae", "rewrite e1.set(e2); e1.get ~> e1.set(e2)")),
        ("odd.rules", &file("vae", "syntax e & e ;; σ ⊢ e1 ⇒ n ;; -- $a_#\\input{x} ;; σ ⊢ e1 & e2 ⇒ n % 2")),
    ])
}

#[test]
fn a_difference_names_the_two_rules() {
    insta::assert_snapshot!(sandbox().transcript(&[
        "compare -e 'val k = 1; val f = u => k; val k = 2; f(0) + 1' --rules caller.rules",
        "compare sample:backwards",
        "compare -e 'var a = 1; 10 * (a = 5)' --lane rules=old.rules",
        "compare -e 'val k = 3; k + q' --rules zero.rules",
        "compare -e 'val k = nope; 1' --rules eager.rules",
        "compare -e 'Box(0).set(1); Box(0).get' --rules reread.rules",
        "compare -e '(x => x)(1)' --lane rules=caller.rules --lane rules=none,pass=name",
        "compare sample:pairs --rules sample:pairs",
    ]));
}

#[test]
fn rules_are_printed_stepped_and_exported() {
    insta::assert_snapshot!(sandbox().transcript(&[
        "rules vae",
        "rules caller.rules",
        "rules sample:pairs --ascii",
        "rules odd.rules --format latex",
        "derive -e '5 & 0' --rules odd.rules --format latex",
        "rules kfae",
        "desugar -e 'val y1 = 1; y1 :: nil' --lang face",
        "desugar -e '1 - 2 <= -3' --lang rfae",
        "desugar sample:hasty",
        "steps sample:regions --grain rule",
        "derive -e '(1, 2).left.left' --rules sample:pairs",
        "heap sample:pairs --at 45",
        "show sample:pointers --at 33",
        "bindings sample:regions",
    ]));
}

#[test]
fn counterexamples_are_small_and_real() {
    let sandbox = sandbox();
    let searches = [
        "--lang face --vary scope",
        "--lang mfae --lane pass=value --lane pass=reference",
        "--lang mfae --lane pass=name --lane pass=need",
        "--rules reread.rules",
        "--rules old.rules",
        "--rules caller.rules",
        "--rules sample:hasty",
        "--rules sample:backwards",
    ];
    for lanes in searches {
        let found = sandbox.run(&format!("counterexample {lanes} --values --json")).json();
        let program = found["program"].as_str().unwrap_or_else(|| panic!("{lanes}: {found}"));
        assert!(program.len() < 70, "{lanes}: {program}");
        let again = sandbox.run(&format!("compare -e '{program}' {lanes} --json")).json();
        let [first, second] = [0, 1].map(|lane| again["lanes"][lane].clone());
        assert!(
            first["kind"] == "number" && second["kind"] == "number" && first["value"] != second["value"],
            "{again}"
        );
        assert_eq!(found["lanes"], again["lanes"]);
    }
}

#[test]
fn finding_no_counterexample_is_no_proof() {
    let sandbox = sandbox();
    let none = sandbox.run("counterexample --rules fresh.rules --tries 20000");
    assert!(none.ok().contains("none among 20,000 programs"));
    let none = sandbox.run("counterexample --lang vae --vary scope --tries 50 --json").json();
    assert_eq!(none, serde_json::json!({ "status": "value", "program": null, "tried": 50 }));
    sandbox.run("counterexample").fails(2, "name the language");
    sandbox.run("counterexample --lang fun").fails(2, "FAE family");
}

#[test]
fn a_trace_holds_its_rules() {
    let sandbox = sandbox();
    sandbox.run("record -e 'val k = 1; val f = u => k; val k = 2; f(0)' --lane rules=caller.rules -o both.trace").ok();
    sandbox.run("record -e '1 + 1' -o plain.trace").ok();
    std::fs::remove_file(sandbox.path("caller.rules")).expect("it was there");
    assert!(sandbox.read("both.trace").contains("\"version\": 2"));
    assert!(!sandbox.read("plain.trace").contains("rules"));
    sandbox.run("replay both.trace --verify").ok();
    assert!(
        sandbox.run("compare both.trace --width 400").ok().contains("FACE uses the rule App and MINE its rule App")
    );
    sandbox.run("run both.trace --rules zero.rules").fails(2, "a trace has its own language");
    sandbox.write("damaged.trace", sandbox.read("both.trace").replace("extends face", "extends"));
    sandbox.run("run damaged.trace").fails(2, "its rules do not load");
}

/// Every release must read it: never record it again.
#[test]
fn a_kept_trace_of_format_2_verifies() {
    let sandbox = Sandbox::with(&[("kept.trace", include_str!("../../traces/rules.trace"))]);
    sandbox.run("replay kept.trace --verify").ok();
    assert_eq!(sandbox.run("run kept.trace").ok(), "4\n");
}
