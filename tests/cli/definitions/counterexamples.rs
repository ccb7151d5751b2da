//! Programs that are made from a definition's grammar.

use super::sandbox;
use crate::sandbox::Sandbox;

/// Each is a change to a language of the library, and the fault that it brings.
const UNSOUND: [(&str, &str); 6] = [
    ("STLC\nT-App: Γ ⊢ t₁ t₂ : T′   if Γ ⊢ t₁ : T → T′   and Γ ⊢ t₂ : T₂", "type-changes"),
    ("L1\nt-if: Γ ⊢ if e₁ then e₂ else e₃ : T   if Γ ⊢ e₁ : bool   and Γ ⊢ e₂ : T   and Γ ⊢ e₃ : T′", "type-changes"),
    ("L1\nt-seq: Γ ⊢ e₁; e₂ : T   if Γ ⊢ e₁ : T′   and Γ ⊢ e₂ : T", "stuck"),
    ("L1\nseq1: ⟨skip; e₂, s⟩ → ⟨skip, s⟩", "type-changes"),
    ("L2\nfn: ⟨(fn x : T => e) v, s⟩ → ⟨e, s⟩", "stuck"),
    ("L2\nt-fn: Γ ⊢ fn x : T => e : T -> T′   if Γ, x : int ⊢ e : T′", "type-changes"),
];

#[test]
fn an_unsound_rule_is_found_out() {
    for (change, fault) in &UNSOUND {
        let sandbox = Sandbox::with(&[("d.rules", &format!("language Mine extends {change}"))]);
        let found = sandbox.run("counterexample --unsound --rules d.rules --json").json();
        assert_eq!(found["fault"], *fault, "{change}\n{found}");
        sandbox.write("p.txt", found["program"].as_str().expect("a program"));
        assert_eq!(sandbox.run("types p.txt --rules d.rules --json").json()["type"], found["type"]);
        assert!(*fault != "stuck" || sandbox.run("run p.txt --rules d.rules").code == Some(1), "{found}");
    }
}

#[test]
fn no_typed_language_of_the_library_is_found_unsound() {
    let sandbox = sandbox();
    for language in ["l1", "l2", "l3", "arith", "stlc", "pcf.rules", "system-f.rules"] {
        let found = sandbox.run(&format!("counterexample --unsound --rules {language} --tries 8000 --json")).json();
        assert!(found["program"].is_null() && found["tried"] == 8000, "{language}: {found}");
    }
}

#[test]
fn definitions_that_mean_the_same_have_no_counterexample() {
    let sandbox = sandbox();
    // The same rules, with their choices in another order.
    sandbox.write(
        "inner.rules",
        "language Inner extends Beta\nbeta: λx. M → λx. M′   if M → M′\nxi: (λx. M) N → M[x := N]",
    );
    for lanes in
        ["--lane rules=while --lane rules=while-big", "--rules inner.rules", "--lang lambda --lane machine=environment"]
    {
        let found = sandbox.run(&format!("counterexample {lanes} --tries 3000 --json")).json();
        assert!(found["program"].is_null() && found["tried"] == 3000, "{lanes}: {found}");
    }
}

#[test]
fn reports() {
    let sandbox = sandbox();
    sandbox.write(
        "by-name.rules",
        "language Name extends L2\nfn: ⟨(fn x : T => e) e₂, s⟩ → ⟨{e₂/x}e, s⟩\napp2: ⟨v e, s⟩ → ⟨v e, s⟩   if 1 = 0",
    );
    sandbox.write("lax.rules", format!("language Lax extends {}", UNSOUND[0].0));
    sandbox.write("loose.rules", format!("language Loose extends {}", UNSOUND[2].0));
    let lines = [
        "counterexample --rules leftward.rules",
        "counterexample --rules either.rules",
        "counterexample --rules by-name.rules --values",
        "counterexample --lang lambda --lane machine=environment --lane machine=environment-unsafe --values",
        "counterexample --unsound --rules lax.rules",
        "counterexample --unsound --rules loose.rules",
        "counterexample --unsound --lang beta",
        "counterexample --lane rules=krivine --lane rules=beta",
    ];
    insta::assert_snapshot!(sandbox.transcript(&lines));
}
