//! Judgments, configurations and slides, pasted whole.

use super::{check, run};
use crate::sandbox::Sandbox;
use serde_json::{Value, json};

#[test]
fn the_expression_of_a_judgment_runs_in_its_environment() {
    check(
        "",
        &[
            ("∅ ⊢ (λa.a)(7) ⇒ 7", "7"),
            ("[a 7→ 7, b |-> 2] ⊢ a * b", "14"),
            ("[f ↦ ⟨λn.n + k, [k ↦ 4]⟩, k ↦ 100] ⊢ f(1) ⇒ ?", "5"),
            ("[yes -> true] ⊢ if (yes) 1 else 2", "1"),
            ("∅, ∅ ⊢ Box(1).get ⇒ 1, [a₀ ↦ 1]", "1"),
            ("σ0 ⊢ 1 + 2", "3"),
            ("σ ⊢ x + 1 ⇒ 4 where σ = [x ↦ 3]", "4"),
            ("σ₂ ⊢ f(x)\nwhere σ₁ = [x ↦ 3]\n      σ₂ = σ₁[f ↦ ⟨λy.x * y, σ₁⟩, x ↦ 5]", "15"),
            ("s1 |- x + y where s0 = [x -> 1], and s1 = s0[y -> 2].", "3"),
            ("∅ ⊢ val where = 2; where", "2"),
            ("∅ ⊢ a => a ⇒", "⟨λa.a, ∅⟩"),
            ("⟨(∅ ⊢ 1 + { vcc k; k(2) }) :: □ || ■⟩ →* ⟨□ || 3 :: ■⟩", "3"),
            ("⟨(∅ ⊢ 2) :: (+) :: □ || 1 :: ■⟩", "!syntax"),
            ("∅, [a₀ ↦ 1] ⊢ 1", "!syntax"),
        ],
    );
    check("--given 'a = 1'", &[("[a ↦ 7] ⊢ a", "1")]);
}

#[test]
fn a_claim_is_checked() {
    let rows = [
        ("∅ ⊢ 1 + 2 ⇒ 3", "value", json!(true)),
        ("∅ ⊢ 1 + 2 ⇒ 4", "error", json!(false)),
        ("∅ ⊢ 1 + 2 ⇒ FAIL", "error", json!(false)),
        ("∅ ⊢ nowhere ⇒ FAIL", "error", json!(true)),
        ("∅ ⊢ (λa.λb.a)(1) ⇒ ⟨λb.a, [a ↦ 1]⟩", "value", json!(true)),
        ("∅ ⊢ (λa.λb.a)(1) ⇒ ⟨λb.a, [a ↦ 2]⟩", "error", json!(false)),
        ("∅ ⊢ (λw.w(w))(λw.w(w)) ⇒ 1", "limit", Value::Null),
    ];
    for (text, status, holds) in rows {
        let json = run("p", "", text);
        assert!(
            json["status"] == status && json["claim"].is_object() && json["claim"]["holds"] == holds,
            "{text}: {json}"
        );
    }
    assert_eq!(run("p", "", "∅ ⊢ 1 ⇒ ?")["claim"], Value::Null);
}

#[test]
fn a_typing_judgment_is_checked_by_types() {
    let rows = [
        ("[n : num] ⊢ n + 1 : num", "Number", true),
        ("∅ ⊢ λ(n: num).n : num", "Number => Number", false),
        ("[f : num → num] ⊢ f : num → num", "Number => Number", true),
        ("/* TIFAE */ ∅ ⊢ λn.n : β → β", "[T1] { T1 => T1 }", true),
    ];
    for (text, found, holds) in rows {
        let json = Sandbox::with(&[("p", text)]).run("types p --json").json();
        assert!(json["type"] == found && json["claim"]["holds"] == holds, "{text}: {json}");
    }
}

#[test]
fn what_a_slide_adds_is_taken_away_with_a_warning() {
    let rows = [
        ("val a = 2; *\nval b = 3;\na * b", "6"),
        ("val a = 2; // 0\n1\n2\na + a", "4"),
        ("val a = 2;\na + 1\nResult: ______", "3"),
    ];
    for (text, expected) in rows {
        let json = run("p", "", text);
        assert!(
            json["value"] == expected && json["warnings"].as_array().is_some_and(|it| it.len() == 1),
            "{text}: {json}"
        );
    }
    check("", &[("2 *\n3", "6")]);
}

#[test]
fn a_header_can_add_conditionals() {
    check(
        "",
        &[
            ("/* MFAE + conditionals */ var a = 1; if (a < 2) a = 5 else 0; a", "5"),
            ("/* F1VAE + conditionals */ def f(n) = if (n < 1) 0 else n + f(n + -1); f(3)", "6"),
            ("/* KFAE + conditionals */ 1 + { vcc k; if (true) k(2) else 3 }", "3"),
            ("/* BFAE + conditionals */ if (Box(1).get < 0) 1 else 2", "2"),
            ("/* FAE + pairs */ (1, 2)", "!syntax"),
        ],
    );
}
