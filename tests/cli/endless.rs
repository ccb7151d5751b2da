//! Runs that are proved endless, and the causes of several results.

use crate::sandbox::Sandbox;
use serde_json::json;

const SPIN: &str = "val spin = n => spin(n); spin(0)";

#[test]
fn an_endless_run_is_said_to_be_so_in_the_programs_words() {
    let cases = [
        ("fae", "(x => x(x))(x => x(x))", "", "(λx.x(x))(λx.x(x)) at step"),
        ("fae", "(x => x(x))(x => x(x))", "--pass name", "(λx.x(x))(x) at step"),
        ("fae", "(x => x(x))(x => x(x))", "--pass need", "(λx.x(x))(x) at step"),
        ("rfae", "def f(n) = 1 + f(n); f(0)", "", "f(0) at step"),
        ("rfae", "def f(n) = f((n + 1) % 5); f(0)", "", "needs f(0) again"),
        ("rfae", "def f(n) = f(5); f(0)", "", "needs f(_) again"),
        ("mfae", "var f = 0; f = n => f(n); f(0)", "", "(0) again"),
        ("b", "let x := 0 in while true do x := 1 - x", "", "the loop `while true do x := 1 - x` at step"),
        ("fae", SPIN, "--scope dynamic", "needs spin(0) again"),
        ("f1vae", "def f(n) = f(n); f(1)", "", "needs f(1) again"),
        ("kfae", "val k = { vcc c; c }; k(k)", "", "the jump to a continuation"),
        ("lambda", "(fn x => x x) (fn x => x x)", "", "the redex `(fn x => x x) (fn x => x x)` at step 0"),
        ("lambda", "(fn x => x x x) (fn x => x x x)", "--machine environment", "the redex"),
        ("fun", "let i = 0 in { while i < 30000 set i = i + 1 ; while true 0 }", "", "the loop `while true 0`"),
    ];
    for (language, program, options, words) in cases {
        let line = format!("run --lang {language} -e '{program}' {options}");
        let (sandbox, reply) = (Sandbox::new(), Sandbox::new().run(&format!("{line} --json")).json());
        sandbox.run(&line).fails(3, words);
        assert_eq!((&reply["status"], &reply["error"]["kind"]), (&json!("limit"), &json!("steps")), "{program}");
        assert!(reply["endless"]["first"].as_u64() < reply["endless"]["again"].as_u64(), "{reply}");
        assert_eq!(reply["steps"], reply["endless"]["again"]);
    }
}

#[test]
fn the_proof_ends_a_run_before_its_limit_but_a_step_that_is_named_is_made() {
    let reply = Sandbox::new().run("run -e 'def f(n) = f(n); f(0)' --max-steps 5000 --json").json();
    assert_eq!((&reply["steps"], &reply["endless"]["again"]), (&json!(11), &json!(11)));
    let shown = Sandbox::new().run("show -e 'def f(n) = f(n); f(0)' --at 5000 --json").json();
    assert_eq!((&shown["step"], &shown["status"]), (&json!(5000), &json!("value")));
}

#[test]
fn a_loop_that_prints_goes_on_to_the_limit_in_a_run_and_stops_in_a_comparison() {
    let sandbox = Sandbox::with(&[("echo.b", "while true do write 7")]);
    sandbox.write("config/stepscope/config.toml", "[limits]\nsteps = 600\n");
    let reply = sandbox.run("run echo.b --json").json();
    assert_eq!((&reply["steps"], reply["output"].as_array().map(Vec::len)), (&json!(600), Some(85)));
    assert!(sandbox.run("compare echo.b --matrix").ok().contains("[A] never ends"));
}

#[test]
fn input_and_other_threads_leave_the_question_open() {
    let sandbox = Sandbox::with(&[
        ("wait.bc", "var x\nwhile (read() == 0) x = 1\n5"),
        (
            "flag.fun",
            "let on = 0 in { spawn { 1 ; 2 ; set on = 0 ; set on = 0 ; set on = 0 ; set on = 1 } ; while zero?(on) 0 ; 5 }",
        ),
    ]);
    assert_eq!(sandbox.feed("run wait.bc --json", "0 0 0 0 0 0 1").json()["status"], "value");
    assert_eq!(sandbox.run("run flag.fun --json").json()["value"], "5");
    sandbox.write("then.bc", "var x, y\nx = read()\nwhile (x) y = 1");
    assert!(sandbox.feed("run then.bc --json", "1").json()["endless"]["again"].as_u64() < Some(100));
}

#[test]
fn a_recording_that_goes_past_the_proof_verifies_and_opens_at_its_note() {
    let sandbox = Sandbox::new();
    sandbox.run("record -e 'def f(n) = f(n); f(0)' --max-steps 50000 --at 40000 --note 40000:far -o far.trace");
    assert_eq!(sandbox.run("replay far.trace --verify --json").json()["verified"], true);
    assert_eq!(sandbox.run("show far.trace --json").json()["step"], 40000);
    sandbox.run("record -e 'def f(n) = f(n); f(0)' -o near.trace");
    assert_eq!(sandbox.run("replay near.trace --verify --json").json()["verified"], true);
}

#[test]
fn reports() {
    let lazy = "def loop(n) = loop(n); val first = a => b => a; first(1)(loop(0))";
    let modes = "let i = 0 in let f = proc(a, b) { set a = a + 1 ; set i = i + 10 ; b + b + i } in f(i, i + 1)";
    let sandbox = Sandbox::with(&[("spin.fae", SPIN), ("lazy.rfae", lazy), ("modes.fun", modes)]);
    let lines = [
        "compare spin.fae",
        "compare lazy.rfae --vary pass",
        "compare lazy.rfae --matrix",
        "compare modes.fun --vary pass",
    ];
    insta::assert_snapshot!("reports", sandbox.transcript(&lines), "");
    let reply = sandbox.run("compare modes.fun --vary pass --json").json();
    let (lanes, causes) = (reply["lanes"].as_array().expect("lanes"), reply["causes"].as_array().expect("causes"));
    let distinct = (1..lanes.len()).filter(|&lane| lanes[..lane].iter().all(|it| it["value"] != lanes[lane]["value"]));
    assert!(
        causes.len() >= 2 && causes.iter().map(|it| it["lane"].as_u64()).eq(distinct.map(|it| Some(it as u64))),
        "{reply}"
    );
    assert_eq!(causes[0]["explanation"], reply["divergence"]["explanation"]);
}
