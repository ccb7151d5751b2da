//! Every kind of message about a rules file, and about a program under one, with the file above it.

use super::{file, run};

fn check(name: &str, code: i32, cases: &[(&str, &str, &str)]) {
    let case = |&(base, body, program): &(&str, &str, &str)| {
        let rules = if base.is_empty() { body.to_owned() } else { file(base, body) };
        let reply = run(&rules, program, "run");
        assert_eq!(reply.code, Some(code), "{rules}\n{}", reply.err);
        format!("-----\n{}\n----- {program}\n{}\n", rules.trim_end(), reply.err)
    };
    insta::assert_snapshot!(name, cases.iter().map(case).collect::<String>(), "");
}

#[test]
fn in_the_file() {
    let cases = [
        ("", "syntax e!"),
        ("", "language MINE"),
        ("", "language MINE extends fase"),
        ("", "language MINE extends fun"),
        ("face", "sytnax e!"),
        ("face", "syntax e!"),
        ("face", "syntax e! ;; syntax e! ;; sugar e! ~> e"),
        ("face", "syntax e + 1"),
        ("face", "syntax some(v)"),
        ("face", "syntax e ^ e like ^"),
        ("face", "syntax not e like &&"),
        ("face", "value v + v"),
        ("face", "type τ * τ"),
        ("face", "syntax e! ;; sugar e! = e"),
        ("face", "syntax e! ;; sugar e1! ~> e2"),
        ("fae", "syntax e! ;; sugar e! ~> true"),
        ("face", "sugar e + 0 ~> e"),
        ("face", "syntax e! ;; sugar e! ~> e ;; sugar e! ~> 0"),
        ("rfae", "sugar if (e0) e1 else e2 ~> e0 && e1"),
        ("face", "rewrite e * zero ~> 0"),
        ("face", "σ ⊢ e ⇒ v"),
        ("face", "σ ⊢ e ⇒ v ;; ----- ;; σ ⊢ x ⇒ v"),
        ("face", "-- Two words ;; σ ⊢ x ⇒ 0"),
        ("face", "-- Id"),
        ("face", "-- Id ;; σ ⊢ x => 0"),
        ("face", "σ ⊢ e1 ⇒ n1  σ ⊢ e2 ⇒ n2 ;; -- Add ;; σ ⊢ e1 + e2 ⇒ n1"),
        ("face", "σ ⊢ e1 ⇒ n1 ;; -- Add ;; σ ⊢ e1 + e2 ⇒ n1 + n2"),
        ("face", "-- Add ;; σ ⊢ e1 + e2 ⇒ e1"),
        ("face", "-- Id ;; σ ⊢ x ⇒ x"),
        ("face", "-- Id ;; σ ⊢ x ⇒ None"),
        ("face", "-- Sub ;; σ ⊢ e1 - e2 ⇒ 0"),
        ("face", "x is bound ;; -- Id ;; σ ⊢ x ⇒ 0"),
        ("face", "σ ⊢ e1 * 2 ⇒ v ;; -- Add ;; σ ⊢ e1 + e2 ⇒ v"),
        ("rfae", "-- Odd ;; σ ⊢ e1 * (e2 - e3) ⇒ 0"),
        ("face", "-- Num ;; σ, M ⊢ n ⇒ n, M"),
        ("mfae", "-- Num ;; σ ⊢ n ⇒ n"),
        ("mfae", "σ, M ⊢ e ⇒ v, M1 ;; -- Assign ;; σ, M ⊢ x = e ⇒ v, M[σ(x) ↦ v]"),
        ("mfae", "σ, M ⊢ e ⇒ v, M ;; -- Assign ;; σ, M ⊢ x = e ⇒ v, M"),
        ("mfae", "M1 = M[σ(x) ↦ 0] ;; -- Id ;; σ, M ⊢ x ⇒ 0, M1"),
        ("mfae", "σ[x ↦ 0], M ⊢ e2 ⇒ v, M1 ;; -- Var ;; σ, M ⊢ var x = e1; e2 ⇒ v, M1"),
        ("mfae", "M(σ(x)) ⇓ v ;; -- Id ;; σ, M ⊢ x ⇒ v, M"),
    ];
    check("in_the_file", 2, &cases.map(|(base, body)| (base, body, "1")));
}

#[test]
fn in_a_program() {
    let forms = "syntax (e, e) ;; syntax let x be e in e ;; sugar (e1, e2) ~> e1 ;; sugar let x be e1 in e2 ~> e2";
    let programs = [
        "(1, 2",
        "(1, 2, 3)",
        "let 1 be 2 in 3",
        "let a = 2 in 3",
        "val be = 1; 2",
        "1 - 2",
        "1 && 2",
        "1 $ 2",
        "1 +",
        "Box(1)",
        "1 2",
    ];
    check("in_a_program", 2, &programs.map(|program| ("face", forms, program)));
}

#[test]
fn when_no_rule_applies() {
    let halves = "syntax half(e) ;; -- Literal ;; σ ⊢ half(0) ⇒ 0 ;; σ ⊢ e ⇒ n   n % 2 = 0 ;; -- Even ;; σ ⊢ half(e) ⇒ n / 2 ;; \
        σ ⊢ e ⇒ n   n < 0 ;; -- Negative ;; σ ⊢ half(e) ⇒ 0";
    let cases = [
        ("face", halves, "val k = 3; half(k + 4)"),
        ("face", halves, "half(true)"),
        ("face", "σ ⊢ e2 ⇒ 0 ;; -- Mul ;; σ ⊢ e1 * e2 ⇒ 0", "2 * 3"),
        ("face", "-- Add ;; σ ⊢ e1 * e2 ⇒ 0", "2 + 3"),
        ("rfae", "σ ⊢ e1 ⇒ v1   σ ⊢ e2 ⇒ v2 ;; -- Div ;; σ ⊢ e1 / e2 ⇒ v1 / v2", "1 / 0"),
        ("lfae", "n > 0 ;; -- StrictNum ;; n ⇓ n", "0 + 1"),
        ("bfae", "syntax free(e) ;; σ, M ⊢ e ⇒ a, M1 ;; -- Free ;; σ, M ⊢ free(e) ⇒ a, M1 \\ a", "free(Box(1)).get"),
    ];
    check("when_no_rule_applies", 1, &cases);
}
