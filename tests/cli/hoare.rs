//! imp's other semantics: assertions in a run, `prove` and `denote`.

use crate::dialects::check;
use crate::sandbox::Sandbox;
use serde_json::{Value, json};

fn ask(line: &str, text: &str) -> Value {
    Sandbox::with(&[("p.imp", text)]).run(&format!("{line} p.imp --json")).json()
}

#[test]
fn assertions_are_checked_in_a_run() {
    check(
        "--lang imp",
        &[
            ("{} n = 2 {n = 2}", "unit"),
            ("{n > 0} skip {}", "!assertion"),
            ("n = 1; {n == 1} {n = 2} {n == 2} n", "2"),
            ("n = 1; (n = 2; {n == 1}) n", "!assertion"),
            ("for (i = 0; i < 2; i = i + 1) invariant {i < 2} print i; 0", "0, 1, !assertion"),
            ("n = 3; {n! == 6 and n!==6 and n != 6 and 7 / 0 == 0 and -7 % 2 == -1 and 2 ^ -1 == 1} n", "3"),
            ("{-2 ^ 2 == -4 and 2 ^ 3 ^ 2 == 512 and gcd(-4, 6) == 2 and (false => false => false)} 1", "1"),
            ("n = 9; {(∃d) 1 < d and d < n and n % d == 0} {not (∀d) d < n} n", "9"),
            ("n = 0; if n < 0 then {n < 0} n = 5; n", "0"),
            ("n = 3; while n > 0 {n > 0} n = n - 1; n", "0"),
            ("n = 0; do {n < 2} n = n + 1 until n > 1; n", "2"),
            ("n = 0; if n < 0 then {n < 0} else skip; n", "!syntax"),
            ("n = 1; {n + 1} n", "!type-mismatch"),
            ("n = 1; {0 < n < 2} n", "!syntax"),
            ("n = 1; {n = 1 => n > 0} n", "!syntax"),
        ],
    );
    let undecided = ask("run", "i = 0; while i < 3 invariant {(∀k) k * k >= 0} i = i + 1; i");
    assert_eq!((&undecided["value"], undecided["warnings"].as_array().map(Vec::len)), (&json!("3"), Some(1)));
}

#[test]
fn an_assertion_adds_no_judgment_to_a_runs_derivation() {
    fn rules(judgment: &Value) -> Value {
        json!([
            judgment["rule"],
            judgment["premises"].as_array().expect("premises").iter().map(rules).collect::<Vec<_>>()
        ])
    }
    let asserted = ask("derive", "{} a = 1; {a > 0} while a < 3 invariant {a <= 3} (a = a + 1 {a > 1}) {a == 3}");
    assert_eq!(rules(&asserted), rules(&ask("derive", "a = 1; while a < 3 (a = a + 1)")));
}

#[test]
fn triples_get_their_verdicts() {
    let rows = [
        ("{a <= b} d = b - a {d >= 0}", "proved"),
        ("{} h = n / 3; r = n - 3 * h {-3 < r and r < 3}", "proved"),
        ("{} m = n * (n + 1) {even?(m)}", "proved"),
        ("{n > 100000000000000000000000000} m = n - 1 {m >= 100000000000000000000000000}", "proved"),
        ("{a > 0 and b > 0} p = a * b {p >= a}", "proved"),
        (
            "{n >= 0} f = 1; k = n; while not zero?(k) invariant {k >= 0 and f * k! == n!} (f = f * k; k = k - 1) {f == n!}",
            "proved",
        ),
        (
            "{m >= 0} p = 1; x = a; y = m;
             while y > 0 invariant {y >= 0 and p * x ^ y == a ^ m}
               (while even?(y) invariant {y > 0 and p * x ^ y == a ^ m} (y = y / 2; x = x * x); y = y - 1; p = p * x)
             {p == a ^ m}",
            "proved",
        ),
        ("{(∀k) k > n => k > m} skip {m <= n}", "proved"),
        ("{} m = k {(∃k) k == m + 1}", "unknown"),
        ("{n >= 0} skip {2 ^ n > n}", "unknown"),
        ("{n >= 0} while n > 0 n = n - 1 {n == 0}", "unknown"),
        ("{} while n > 0 n = n - 1 {n == 0}", "refuted"),
        ("{n > 4321} m = n {m != 4322}", "refuted"),
        ("{} a = 1; {a > 1} skip {true}", "refuted"),
        // An assertion goes with the statement after it, and next to `do` it is the invariant.
        ("{true} if a < 0 then {a < 0} a := 0 {a = 0}", "refuted"),
        ("{true} if a < 0 then a := 0 else {a >= 0} {a > -1} a := 1 {a = 1}", "refuted"),
        ("{true} if a < b then {a < b} m := b else {a >= b} m := a {m >= a and m >= b}", "proved"),
        ("{k >= 0} while k > 0 do {k >= 0} k := k - 1 {k = 0}", "proved"),
        ("{k >= 0} while k > 0 {k >= 0} do k := k - 1 {k = 0}", "proved"),
        ("{k >= 0} while k > 0 invariant {k >= 0} do {k > 0} k := k - 1 {k = 0}", "proved"),
        ("{k >= 0} while k > 0 invariant {k >= 0} do {k >= 0} k := k - 1 {k = 0}", "refuted"),
        // The division is skipped where d is 0, so that run has a final state.
        ("{} if d != 0 && 6 / d > 1 then skip else skip {d != 0}", "refuted"),
        ("{} if d != 0 and 6 / d > 1 then skip else skip {d != 0}", "proved"),
    ];
    let wrong: Vec<_> = rows.iter().filter(|(text, verdict)| ask("prove", text)["verdict"] != *verdict).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn conditions_come_in_order_with_their_lines_and_states() {
    let proof = ask("prove", "{n > 0}\nwhile n > 1 invariant {n > 0}\n  ({n > 1} n = n - 2)\n{(∀n) n == n}");
    let brief = |it: &Value| json!([it["kind"], it["line"], it["verdict"], it["counterexample"]]);
    let conditions: Vec<Value> = proof["conditions"].as_array().expect("conditions").iter().map(brief).collect();
    let expected = json!([
        ["entry", 1, "proved", null],
        ["preserve", 2, "proved", null],
        ["exit", 2, "proved", null],
        ["assertion", 3, "refuted", { "n": "2" }]
    ]);
    assert_eq!((json!(conditions), &proof["witness"]), (expected, &Value::Null));
    assert_eq!(ask("prove", "{} w = k {(∀k) w <= k}")["conditions"][0]["formula"], "true => ((forall k') k <= k')");
    assert_eq!(ask("prove", "{}\nwhile a < 1 skip {true}")["needs_invariant"], json!([2]));
}

#[test]
fn a_condition_that_is_too_large_is_unknown() {
    let reply = Sandbox::new()
        .run(&format!("prove -e '{{}} {} {{a * a >= 0}}'", "if a < 1 then a = a + 1 else skip; ".repeat(40)));
    assert!(reply.code == Some(3) && reply.out.contains("an assertion in between"), "{reply:?}");
}

#[test]
fn substitutions_in_a_long_assertion_are_carried_out_together() {
    let long = "x = x + 1; y = x; ".repeat(2000);
    let always = vec!["z == z"; 40].join(" and ");
    let rows = [
        (format!("{{x == 0}} {long} {{y == 2000}}"), "proved"),
        (format!("{{x == 0}} {long} {{y == 2001}}"), "refuted"),
        (format!("{{a == 1 and b == 2}} t = a; a = b; b = t {{a == 2 and b == 1 and {always}}}"), "proved"),
        (format!("{{}} if a < 0 then a = -a; b = a {{b >= 0 and {always}}}"), "proved"),
        (format!("{{}} w = k; v = w {{((∀k) v <= k => k >= v) and ((∃k) v != k) and {always}}}"), "proved"),
    ];
    for (text, verdict) in rows {
        assert_eq!(ask("prove", &text)["verdict"], verdict, "{}", &text[..60]);
    }
}

#[test]
fn a_proof_keeps_to_the_memory_limit() {
    let chain: String = (0..30_000).map(|n| format!("x{} = x{n} + 1;\n", n + 1)).collect();
    let reply = ask("prove --max-memory 1M", &format!("{{x0 == 0}} {chain} {{x30000 > 0}}"));
    assert_eq!((&reply["status"], &reply["error"]["kind"]), (&json!("limit"), &json!("memory")));
}

#[test]
fn a_table_says_why_a_row_is_undefined() {
    let text = "while w != 0 { if w == 1 then t = 1 / 0; if w == 2 then while true skip; if w == 3 then while true t = t + 1; if w > 4 then w = w - 1 }";
    let table = ask("denote --over 'w = 0..5' --upto 1", text);
    assert_eq!(table["why"], json!([null, "division-by-zero", "cycle", "limit", "cycle", "more"]));
    let given = ask("denote --given 'by = 2' --loop 2 --upto 3", "while a < 1 skip;\nwhile b > 0 (b = b - by; c = 1)");
    assert_eq!(
        (&given["defined"], &given["results"][1]),
        (&json!([0, 1, 3, 5]), &json!({ "b": "-1", "by": "2", "c": "1" }))
    );
}

#[test]
fn two_programs_differ_or_are_not_known_to() {
    let compare = |left: &str, right: &str| {
        Sandbox::new().run(&format!("denote -e '{left}' -e '{right}' --over 'a = -1..2' --json")).json()
    };
    assert_eq!(compare("while a > 0 a = a - 1", "a = 0")["state"], json!({ "a": "-1" }));
    assert_eq!(compare("b = a / a * 0", "skip")["why"], json!(["division-by-zero", null]));
    assert_eq!(compare("b = 0; a = a + a; 1", "a = 2 * a")["verdict"], "unknown");
    assert_eq!(compare("while true skip", "a = 1 / 0")["verdict"], "unknown");
}

#[test]
fn reports() {
    insta::assert_snapshot!(Sandbox::new().transcript(&[
        "prove sample:weak-invariant",
        "prove -e '{n > 0} while n > 1 n = n - 2 {n == 1}'",
        "prove -e '{} a = b / c {a ^ 2 >= 0!}' --format smtlib",
        "prove sample:triple --step",
        "derive --hoare sample:weak-invariant --format outline",
        "derive --hoare -e '{a > 0} if a > 1 then skip else a = 2 {a > 1}' --format latex",
        "denote sample:countdown --over 'w = -1..2' --upto 3",
        "denote -e 'a = a + a' -e 'a = a * a'",
        "run sample:weak-invariant --given 'n = -1'",
    ]));
}

#[test]
fn refusals() {
    insta::assert_snapshot!(Sandbox::new().transcript(&[
        "prove sample:gcd",
        "prove -e '{} a = 1 < 2 {}'",
        "prove -e '{} do a = 1 until true {}'",
        "prove -e '{} a = read() {}'",
        "run --lang imp -e 'a = 1; {a = 1 => a > 0} a'",
        "run --lang imp -e '{a = 1; b = 2}'",
        "denote -e 'a = 1; a'",
        "denote -e 'while a > 0 print a'",
        "denote sample:countdown --loop 1",
        "denote sample:countdown --over 'w = 0..10000'",
        "denote sample:scope",
    ]));
}
