//! The messages about a definition, about a program under one, and about a run that no rule takes further.

use super::under;

const SUMS: &str = "language Sums ;; n : integer ;; x : name ;; e ::= n | x | e + e | f(e₁, …, eₙ) ;; \
    σ : map x to n ;; precedence ;;   left e + e ;; step e → e′ ;; final n";

fn check(name: &str, code: i32, cases: &[(&str, &str)]) {
    let case = |&(lines, program): &(&str, &str)| {
        let definition = if lines.starts_with("language") { lines.to_owned() } else { format!("{SUMS} ;; {lines}") };
        let reply = under(&definition, program, "run");
        assert_eq!(reply.code, Some(code), "{lines}\n{}", reply.err);
        format!("-----\n{}\n----- {program}\n{}\n", lines.replace(" ;; ", "\n"), reply.err)
    };
    insta::assert_snapshot!(name, cases.iter().map(case).collect::<String>(), "");
}

#[test]
fn in_the_definition() {
    let cases = [
        "language Two words ;; e ::= a",
        "language A extends L4 ;; e ::= a",
        "language A ;; e ::= a",
        "language A ;; e ::= e + e ;; step e → e′",
        "language A ;; n : number ;; e ::= n ;; step e → e′",
        "language A extends face ;; e ::= … | e ?? e",
        "e ::= … | λx. e   binds y in e",
        "e ::= … | [e₁, …, xₙ]",
        "τ : map x into n",
        "start ⟨e, {}⟩",
        "add: n₁ + n₂ → m   if m = n₁ + n₂",
        "add: n₁ + n₂ ⇓ n",
        "add: n₁ + n₂ → σ",
        "add: n₁ + n₂ → n if n = n₁ + n₂",
        "left: e₁ + e₂ → e₁′ + e₂   if e₁ ⇝ e₁′",
        "one: x → 1 ;; one: x → 2",
        "e ::= … | e * e ;; spread: e₁ * e₂ + e₃ → e₁",
        "e → e′ ;; ------ ;; f(e) → f(e′)",
    ];
    check("in_the_definition", 2, &cases.map(|lines| (lines, "1")));
}

#[test]
fn in_the_program() {
    let cases = [
        ("", "1 +"),
        ("", "1 ^ 2"),
        ("", "f(1, 2"),
        ("", ""),
        ("e ::= … | e * e", "1 * 2 + 3"),
        ("language A extends L1", "whle true do skip"),
        ("language A extends L1", "1 >= 2 >= 3"),
        ("language A extends L1", "⟨!l, {l ↦ true}⟩"),
    ];
    check("in_the_program", 2, &cases);
}

#[test]
fn in_a_run() {
    let cases = [
        ("language A extends L1", "1 + (2 + !k)"),
        ("language A extends L1", "if 1 then 2 else 3"),
        ("language A extends L2", "∅ ⊢ (fn x : int => x) true : ?"),
        ("language A extends L1", "∅ ⊢ 1 + 2 : bool"),
        ("less: n₁ + n₂ → 0   if n₁ < n₂", "3 + 2"),
        ("split: n₁ + n₂ → n₁ / n₂", "3 + 0"),
        ("language A ;; e ::= a ;; step e → e′", "a"),
    ];
    check("in_a_run", 1, &cases);
}
