//! What programs give under rules, as tables. An error is given by its kind.

use super::{file, run};
use crate::sandbox::Sandbox;

#[track_caller]
fn check_with(flags: &str, base: &str, body: &str, cases: &[(&str, &str)]) {
    for (program, wanted) in cases {
        let answer = run(&file(base, body), program, &format!("run --json {flags}")).json();
        let got = answer["value"].as_str().or(answer["error"]["kind"].as_str());
        assert_eq!(got, Some(*wanted), "{program}\n{answer}");
    }
}

#[track_caller]
fn check(base: &str, body: &str, cases: &[(&str, &str)]) {
    check_with("", base, body, cases);
}

const SAME: &str = "syntax e is e like == ;; σ ⊢ e1 ⇒ v   σ ⊢ e2 ⇒ v ;; -- Same ;; σ ⊢ e1 is e2 ⇒ true ;; \
    σ ⊢ e1 ⇒ v1   σ ⊢ e2 ⇒ v2 ;; -- Other ;; σ ⊢ e1 is e2 ⇒ false";

#[test]
fn forms_bind_by_their_shape() {
    let sums = "syntax e e ;; syntax e[e] ;; syntax e[e] = e ;; syntax ~e ;; syntax sum e e ;; syntax if (e) e ;; \
        sugar e1 e2 ~> e1(e2) ;; sugar e1[e2] ~> e1 * 10 + e2 ;; sugar e1[e2] = e3 ~> e1 + e2 + e3 ;; \
        sugar ~e ~> e + 100 ;; sugar sum e1 e2 ~> e1 + e2 ;; sugar if (e1) e2 ~> if (e1) e2 else 0";
    check(
        "face",
        sums,
        &[
            ("val f = a => b => a * b; f 2 3 + 1", "7"),
            ("2 * 3[4]", "68"),
            ("2 * 3[4] = 5 + 1", "26"),
            ("~~1 * 2", "402"),
            ("sum 1 -2 * 3", "-3"),
            ("if (true) if (false) 1 else 2", "2"),
            ("if (false) 1", "0"),
            ("(1 + 2;);", "3"),
            ("val true = 4; true[0]", "40"),
        ],
    );
    check("mfae", "syntax e <- e like = ;; sugar e1 <- e2 ~> e2; e1", &[("var a = 1; a <- a += 1; a * 10", "20")]);
}

#[test]
fn a_base_can_gain_the_forms_of_its_relatives() {
    let booleans = "syntax true ;; syntax false ;; syntax if (e) e else e ;; -- Bool ;; σ ⊢ b ⇒ b ;; \
        σ ⊢ e0 ⇒ true   σ ⊢ e1 ⇒ v ;; -- Yes ;; σ ⊢ if (e0) e1 else e2 ⇒ v ;; \
        σ ⊢ e0 ⇒ false   σ ⊢ e2 ⇒ v ;; -- No ;; σ ⊢ if (e0) e1 else e2 ⇒ v";
    check(
        "fae",
        booleans,
        &[("(t => if (t) 1 else 2)(false)", "2"), ("if (0) 1 else 2", "no-rule"), ("nil", "syntax")],
    );
    let lax = "σ ⊢ e1 ⇒ n1   σ ⊢ e2 ⇒ n2   n1 < n2 ;; -- Floor ;; σ ⊢ e1 - e2 ⇒ 0 ;; \
        σ ⊢ e1 ⇒ n1   σ ⊢ e2 ⇒ n2 ;; -- Sub ;; σ ⊢ e1 - e2 ⇒ n1 - n2";
    check("rfae", lax, &[("(2 - 5) + (9 - 1) + -1", "7")]);
    check("rfae", "sugar e1 || e2 ~> e2", &[("1 <= 2", "false"), ("2 > 2", "false")]);
}

#[test]
fn equal_means_in_structure() {
    check(
        "rfae",
        SAME,
        &[
            ("(a => a + 1) is (a => (a) + 1)", "true"),
            ("(a => a) is (b => b)", "false"),
            ("val make = n => u => n; make(1) is make(1)", "true"),
            ("val make = n => u => n; make(1) is make(2)", "false"),
            ("val make = u => def f(n) = f(n); f; make(0) is make(0)", "true"),
            ("99999999999999999999 is 99999999999999999998 + 1", "true"),
        ],
    );
}

#[test]
fn a_closure_may_be_put_together_from_any_parts() {
    let renaming = "syntax rename(e, x) ;; σ ⊢ e ⇒ ⟨λy.e1, σ′⟩ ;; -- Rename ;; σ ⊢ rename(e, x) ⇒ ⟨λx.e1, σ′⟩";
    check(
        "fae",
        renaming,
        &[("val a = 1; rename(a => a + b, b)(20)", "21"), ("rename(a => a, b)", "⟨λb.a, ∅⟩"), ("(a => a)(3)", "3")],
    );
    let shadowing = "σ ⊢ e ⇒ ⟨λy.e1, σ′⟩   σ′[y ↦ 0, x ↦ 7] ⊢ e1 ⇒ v ;; -- Odd ;; σ ⊢ e(x) ⇒ v";
    check("fvae", shadowing, &[("(a => a + b)(b)", "7"), ("(a => a)(2)", "2")]);
}

#[test]
fn an_environment_may_hold_itself() {
    let lazy = "syntax fix x = e in e ;; syntax e : e ;; syntax head e ;; syntax tail(e) ;; value v : v ;; \
        σ′ = σ[x ↦ ⟨⟨e1, σ′⟩⟩]   σ′ ⊢ e2 ⇒ v ;; -- Fix ;; σ ⊢ fix x = e1 in e2 ⇒ v ;; \
        -- Cons ;; σ ⊢ e1 : e2 ⇒ ⟨⟨e1, σ⟩⟩ : ⟨⟨e2, σ⟩⟩ ;; \
        σ ⊢ e ⇒ v   v ⇓ v1 : _   v1 ⇓ v2 ;; -- Head ;; σ ⊢ head e ⇒ v2 ;; \
        σ ⊢ e ⇒ v   v ⇓ _ : v2 ;; -- Tail ;; σ ⊢ tail(e) ⇒ v2";
    let cases = [("fix s = 1 : 2 : s in head tail(tail(tail(s)))", "2"), ("fix s = s in s", "⟨⟨s, [s ↦ ⟨⟨s, σ₀⟩⟩]⟩⟩")];
    check("lfae", lazy, &cases);
    check_with("--pass need", "lfae", lazy, &cases[..1]);
}

#[test]
fn memory_is_read_as_it_was_when_a_rule_catches_up() {
    let watch = "syntax watch x { e } ;; \
        M(σ(x)) = n   σ, M ⊢ e ⇒ _, M1   M1(σ(x)) = n ;; -- Kept ;; σ, M ⊢ watch x { e } ⇒ 0, M1 ;; \
        M(σ(x)) = n1   σ, M ⊢ e ⇒ _, M1   M1(σ(x)) = n2 ;; -- Moved ;; σ, M ⊢ watch x { e } ⇒ n2 - n1, M1";
    check("mfae", watch, &[("var a = 3; watch a { a += 4 }", "4"), ("var a = 3; watch a { a }", "0")]);
    let free = "syntax free x ;; -- Free ;; σ, M ⊢ free x ⇒ 0, M \\ σ(x)";
    check("mfae", free, &[("var a = 1; free a; a", "dangling"), ("var a = 1; free a; a = 2; a", "2")]);
    let delay = "syntax delay(e) ;; -- Delay ;; σ, M ⊢ delay(e) ⇒ ⟨⟨e, σ⟩⟩, M";
    check("mfae", delay, &[("var d = delay(1); d", "⟨⟨1, ∅⟩⟩")]);
}

#[test]
fn modes_choose_among_the_rules_that_remain() {
    let literal = "-- Never ;; σ ⊢ 0(e) ⇒ 0 ;; σ ⊢ e1 ⇒ n ;; -- Constant ;; σ ⊢ e1(e2) ⇒ n";
    let program = "val a = 1; val f = u => a; val a = 2; f(0) + 7(nope) * 10";
    check("fvae", literal, &[(program, "71")]);
    check_with("--scope dynamic", "fvae", literal, &[(program, "72")]);
    let own = "σ ⊢ e1 ⇒ n ;; -- App ;; σ ⊢ e1(e2) ⇒ n";
    assert!(run(&file("fvae", own), "1(2)", "run --scope dynamic").err.contains("MINE has replaced that"));
}

#[test]
fn values_print_as_their_forms_are_written() {
    let forms = "syntax code(e) ;; syntax tag x e ;; value «e» ;; value #x v ;; value ⟨v, v⟩ ;; syntax nest(e) ;; \
        -- Code ;; σ ⊢ code(e) ⇒ «e» ;; σ ⊢ e ⇒ v ;; -- Tag ;; σ ⊢ tag x e ⇒ #x v ;; \
        σ ⊢ e ⇒ v ;; -- Nest ;; σ ⊢ nest(e) ⇒ ⟨⟨v, 1⟩, 2⟩";
    check("vae", forms, &[("code(1 + 2)", "«1 + 2»"), ("tag ok 1", "(#ok 1)"), ("nest(0)", "⟨⟨0, 1⟩, 2⟩")]);
}

#[test]
fn long_and_deep_programs_run() {
    let pairs = "syntax (e, e) ;; syntax e! ;; value (v, v) ;; sugar e! ~> e + 1 ;; \
        σ ⊢ e1 ⇒ v1   σ ⊢ e2 ⇒ v2 ;; -- Pair ;; σ ⊢ (e1, e2) ⇒ (v1, v2)";
    let nested = format!("{}0!{}", "(".repeat(1000), ")".repeat(1000));
    let chain = format!("val a = 0!; {}a", "val a = a + 1; ".repeat(30_000));
    let list = "def upto(n) = if (n < 1) 0 else (n, upto(n - 1)); upto(100000) is upto(100000)";
    check("rfae", &format!("{pairs} ;; {SAME}"), &[(&nested, "1"), (&chain, "30001"), (list, "true")]);
    let count = "syntax while (e) e ;; σ, M ⊢ e1 ⇒ 0, M1 ;; -- Done ;; σ, M ⊢ while (e1) e2 ⇒ 0, M1 ;; \
        σ, M ⊢ e1 ⇒ n, M1   σ, M1 ⊢ e2 ⇒ _, M2   σ, M2 ⊢ while (e1) e2 ⇒ v, M3 ;; -- Lap ;; σ, M ⊢ while (e1) e2 ⇒ v, M3";
    let reply = run(&file("mfae", count), "var i = 50000; while (i) i += -1", "show --at 400000 --pane continuation");
    assert!(reply.ok().lines().count() < 6, "a loop in tail position does not grow the continuation");
    assert!(run(&file("mfae", count), "while (1) 2", "run --json").json()["endless"].is_object());
}

#[test]
fn sugar_that_doubles_meets_a_limit() {
    let level = |n: usize| format!("syntax s{n}(e) ;; sugar s{n}(e) ~> s{0}(s{0}(e))", n + 1);
    let tower = (0..40).map(level).collect::<Vec<_>>().join(" ;; ") + " ;; syntax s40(e) ;; sugar s40(e) ~> e + 1";
    run(&file("vae", &tower), "s0(0)", "run").fails(3, "limit of 1,000,000 expressions");
    let (twice, program) = (file("vae", "syntax e! ;; sugar e! ~> e + e"), format!("1{}", "!".repeat(60)));
    run(&twice, &program, "desugar").fails(3, "larger than the limit of 16 MiB");
    run(&twice, &program, "steps --max-steps 200").fails(3, "limit of 200 steps");
}

#[test]
fn a_first_comment_finds_its_rules_beside_the_program_or_in_the_config_folder() {
    let rules = |factor: u32| format!("language BANG extends vae\nsyntax e!\nsugar e! ~> e * {factor}");
    let sandbox = Sandbox::with(&[
        ("exam/p.txt", "// BANG: a question\n2!"),
        ("exam/bang.rules", &rules(10)),
        ("q.txt", "/* BANG */ 2!"),
        ("config/stepscope/rules/BANG.rules", &rules(100)),
        ("plain.txt", "// OTHER: nothing has this name\n1 + 1"),
    ]);
    assert_eq!(sandbox.run("run exam/p.txt").ok(), "20\n");
    assert_eq!(sandbox.run("run plain.txt").ok(), "2\n");
    if cfg!(target_os = "linux") {
        assert_eq!(sandbox.run("run q.txt").ok(), "200\n");
    }
    sandbox.run("run exam/p.txt --lang vae").fails(2, "error");
    sandbox.run("run exam/bang.rules").fails(2, "this is a rules file, not a program");
}

const ERRORS: &str = "σ ⊢ e1 ⇒ -1 ;; -- Left ;; σ ⊢ e1 + e2 ⇒ -1 ;; σ ⊢ e2 ⇒ -1 ;; -- Right ;; σ ⊢ e1 + e2 ⇒ -1";

#[test]
fn a_rule_that_fails_is_undone() {
    check("rfae", ERRORS, &[("5 + -1", "-1"), ("5 + 2", "7"), ("nope + -1", "-1"), ("nope + 2", "free-identifier")]);
    let special = "σ ⊢ e1 ⇒ v ;; -- Any ;; σ ⊢ e1(e2) ⇒ 1 ;; -- Name ;; σ ⊢ e1(x) ⇒ 2";
    check("face", special, &[("val k = 0; k(k)", "2"), ("val k = 0; k(0)", "1")]);
}

#[test]
fn rules_that_start_over_take_steps_in_proportion_to_a_sum() {
    let nested = "σ ⊢ e1 ⇒ 0 ;; -- Inner ;; σ ⊢ (e1 + e2) + e3 ⇒ 0";
    for rules in [ERRORS, nested] {
        let answer = run(&file("rfae", rules), &["1"; 1000].join(" + "), "run --json").json();
        assert_eq!(answer["value"], "1000");
        assert!(answer["steps"].as_u64().unwrap() < 30_000, "{answer}");
    }
}

#[test]
fn a_counterexample_shows_what_a_file_changes() {
    let lists = "value Nil ;; value Cons(v, v) ;; -- Nil ;; σ ⊢ nil ⇒ Nil ;; \
        σ ⊢ e1 ⇒ v1   σ ⊢ e2 ⇒ v2 ;; -- Cons ;; σ ⊢ e1 :: e2 ⇒ Cons(v1, v2) ;; \
        σ ⊢ e1 ⇒ v1   σ ⊢ e2 ⇒ v2 ;; -- Append ;; σ ⊢ e1 ++ e2 ⇒ Cons";
    let rows = [
        ("face", format!("{lists}(v1, v2)"), format!("{lists}(v2, v1)"), "++"),
        ("face", String::new(), "sugar e1 ++ e2 ~> x => y => e2(x)(e1(x)(y))".to_owned(), "++"),
        ("rfae", String::new(), "σ[f ↦ ⟨λx.e1, σ⟩] ⊢ e2 ⇒ v ;; -- Rec ;; σ ⊢ def f(x) = e1; e2 ⇒ v".to_owned(), "def"),
    ];
    for (base, right, wrong, form) in rows {
        let sandbox = Sandbox::with(&[("a.rules", &file(base, &right)), ("b.rules", &file(base, &wrong))]);
        let answer = sandbox.run("counterexample --lane rules=a.rules --lane rules=b.rules --json").json();
        assert!(answer["program"].as_str().is_some_and(|it| it.contains(form)), "{wrong}\n{answer}");
    }
}
