//! What is said about programs that are misspelled, or spelled for another language.

use crate::sandbox::Sandbox;

#[test]
fn a_help_line_points_the_right_way() {
    insta::assert_snapshot!(Sandbox::new().transcript(&[
        "run --lang fun -e 'iszero 0'",
        "run --lang fun -e 'add1(1)'",
        "run --lang fun -e 'let a = 1 in -(a, 1)'",
        "run --lang b -e 'let a := 1; proc f(n) = n in f(a)'",
        "run --lang bc -e 'quit'",
        "run --lang bc -e 'total + 1'",
        "run --lang bc -e '7 / 2; 1 / 3'",
        "run --lang bc -e '1.5'",
        "run --lang eopl -e 'if 1 then 2 else 3'",
        "run --lang eopl -e '1 + 2'",
        "run --lang eopl -e '(1)'",
        "run --lang proc -e 'hd (1 :: nil)'",
        "run --lang proc -e '1 := 2'",
        "run -e 'n -> n + 1'",
        "run -e '(\\a. a) (f 1)'",
        "run -e '/* FAE with pairs */ (1, 2)'",
    ]));
}

#[test]
fn a_comment_that_never_ends_is_refused_in_every_language() {
    let sandbox = Sandbox::new();
    for language in sandbox.run("languages --json").json()["languages"].as_array().expect("a list") {
        for text in ["(* a", "/* a", "{- a", "1 + (* a", "let /* a"] {
            let reply = sandbox.run(&format!("run --lang {} -e '{text}'", language["name"].as_str().expect("a name")));
            assert_eq!(reply.code, Some(2), "{language} {text}: {}", reply.err);
        }
    }
}

#[test]
fn doubts_and_claims_are_told() {
    insta::assert_snapshot!(Sandbox::new().transcript(&[
        "run -e '(λpq.p) m'",
        "run -e 'let answer = proc () 42 in (answer)'",
        "run -e '/* FVAE (dynamic scoping) */ 1'",
        "run -e 'add1(1)'",
        "run -e '∅ ⊢ (λa.a)(7) ⇒ 7'",
        "run -e 'σ0 ⊢ 1 + 2 ⇒ 4'",
        "run -e '⟨(∅ ⊢ 2) :: (+) :: □ || 1 :: ■⟩'",
        "run sample:homework --term none",
        "run sample:numerals --machine normal",
    ]));
}

#[test]
fn each_language_derives_in_its_own_notation() {
    insta::assert_snapshot!(Sandbox::new().transcript(&[
        "derive --format outline --lang proc -e 'letrec f(n) = if iszero n then nil else n :: f (n - 1) in f 1'",
        "derive --format outline --lang proc -e 'let r = ref 1 in r := !r'",
        "derive --format outline --lang eopl -e 'let p = newpair(1, 2) in -(left(p), 1)'",
        "derive --format outline --lang b -e 'let i := 0 in for i := 1 to 1 do i'",
        "derive --format outline --lang imp -e 'a := 1; if false && true then a := 2'",
        "steps --machine normal -e 'same = \\a. a; \\b. b (same b)'",
    ]));
}

#[test]
fn a_newcomers_slips_get_their_cures() {
    let rules =
        "language R extends face\nenv |- e1 ==> v1   env[x -> v1] |- e2 ==> v2\n--- Val\nenv |- val x = e1; e2 ==> v2";
    insta::assert_snapshot!(Sandbox::with(&[("r.rules", rules)]).transcript(&[
        "derive -e '[x ↦ 3] ⊢ x ⇒ 5'",
        "run -e 'σ ⊢ f where σ = [f ↦ ⟨λx.x, σ⟩]'",
        "types -e '(x: Int) => x'",
        "rules r.rules",
        "record sample:scope -o lesson.html",
    ]));
}
