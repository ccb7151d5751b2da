//! What each command prints.

use crate::programs::ALL;
use crate::sandbox::{BINARY, Sandbox, words};
use serde_json::{Value, json};
use std::io::Read;

fn check(name: &str, lines: &[&str]) {
    insta::assert_snapshot!(name, Sandbox::with(&ALL).transcript(lines), "");
}

#[test]
fn run() {
    check(
        "run",
        &[
            "run down.b",
            "run down.b --json",
            "run tax.face --scope dynamic",
            "run typo.face --json",
            "run -e 'k * k' --given 'k = 9'",
        ],
    );
}

#[test]
fn steps() {
    check(
        "steps",
        &[
            "steps tally.mfae --to 4",
            "steps tally.mfae --grain rule",
            "steps tally.mfae --from 3 --to 6 --json",
            "steps typo.face --grain rule",
            "steps first.lambda",
            "steps leave.kfae",
        ],
    );
}

#[test]
fn show() {
    check(
        "show",
        &[
            "show tally.mfae --at 14",
            "show down.b --at end --pane store --pane output --ascii",
            "show tax.face --at 3 --pane environment --json",
            "show first.lambda --at 1",
        ],
    );
}

#[test]
fn bindings() {
    check("bindings", &["bindings tax.face", "bindings down.b", "bindings -e 'a => b => a => a(b)(c)' --json"]);
}

#[test]
fn heap() {
    check(
        "heap",
        &[
            "heap share.bfae",
            "heap knot.b",
            "heap knot.b --format dot",
            "heap knot.b --format svg",
            "heap knot.b --json",
        ],
    );
}

#[test]
fn gc() {
    check("gc", &["gc pairs.heap", "gc knot.b --collector counting --report"]);
}

#[test]
fn types_and_cps() {
    check(
        "types_and_cps",
        &["types -e 'proc(f) f(1) + 1'", "types apply.fun --json", "types apply.fun --step", "cps apply.fun"],
    );
}

#[test]
fn compare_and_explore() {
    check("compare_and_explore", &["compare tax.face", "compare tally.mfae --matrix", "explore race.fun"]);
}

#[test]
fn copying_forwards_each_live_object_once() {
    let result = Sandbox::with(&ALL).run("gc pairs.heap --json").json();
    assert_eq!(result["roots"], json!([7]));
    assert_eq!(result["from_space"], json!([0, 11, 1, 99, 7, 99, 9]));
    assert_eq!(result["to_space"], json!([22, 9, 33, 7, 0, 0, 0]));
    assert_eq!(result["counting"]["leaked"], json!([1]));
}

#[test]
fn steps_in_json_are_one_object_for_each_step_of_the_run() {
    let sandbox = Sandbox::with(&ALL);
    for file in ["down.b", "leave.kfae", "race.fun", "sum.imp", "first.lambda"] {
        let listed = sandbox.run(&format!("steps {file} --json")).ok();
        let steps: Vec<Value> = listed.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert_eq!(sandbox.run(&format!("run {file} --json")).json()["steps"], steps.len(), "{file}");
        for (number, step) in (1..).zip(&steps) {
            assert!(step["step"] == number && step["rule"].is_string() && step["changed"].is_object(), "{step}");
        }
    }
}

#[test]
fn the_status_in_json_agrees_with_the_exit_code() {
    let sandbox = Sandbox::with(&ALL);
    let endings = [
        ("tax.face", "value", 0),
        ("typo.face", "error", 1),
        ("absent.face", "rejected", 2),
        ("tax.face --bogus", "rejected", 2),
        ("down.b --max-steps 5", "limit", 3),
    ];
    for command in ["run", "show", "heap", "record -o out.trace"] {
        for (arguments, status, code) in endings {
            let reply = sandbox.run(&format!("{command} {arguments} --json"));
            assert_eq!((&reply.json()["status"], reply.code), (&json!(status), Some(code)), "{command} {arguments}");
        }
    }
}

#[test]
fn ascii_output_has_nothing_else() {
    let sandbox = Sandbox::with(&ALL);
    for command in ["run", "steps", "show", "derive", "bindings", "heap", "gc", "compare"] {
        for file in ["tally.mfae", "knot.b", "leave.kfae", "typo.face"] {
            let shown = sandbox.run(&format!("{command} {file} --ascii")).shown();
            assert!(shown.is_ascii() && !shown.is_empty(), "{command} {file}: {shown}");
        }
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox =
        Sandbox::with(&[("ever.b", "while true do write 1"), ("long.b", "let n := 999 in while 0 < n do n := n - 1")]);
    for line in ["run ever.b", "steps ever.b", "steps ever.b --json", "derive long.b --format outline"] {
        let mut child = sandbox.command(BINARY).args(words(line)).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let ended = child.wait_with_output().unwrap();
        assert_eq!((ended.status.code(), String::from_utf8_lossy(&ended.stderr).as_ref()), (Some(0), ""), "{line}");
    }
}

#[test]
fn typing_follows_the_passing_mode() {
    let sandbox = Sandbox::new();
    let classes = "class shape extends object class square extends shape method side() 1";
    let main = "let square s = new square() in { (proc(shape any) set any = new shape())(s) ; send s side() }";
    sandbox.write("p.fun", format!("{classes} main {main}"));
    assert_eq!(sandbox.run("types p.fun --json").json()["type"], "integer");
    assert_eq!(sandbox.run("types p.fun --json --pass reference").json()["status"], "error");
}

#[test]
fn given_bindings_are_typed_in_order_and_may_fail_in_one_mode() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("types --json -e later --given first=1 --given later=first").json()["type"], "integer");
    let matrix = sandbox.run("compare --matrix --json --lang face -e k --given 'k=(x => y => x)(1)(2)'").json();
    assert_eq!([&matrix["lanes"][0]["value"], &matrix["lanes"][1]["status"]], ["1", "error"]);
    assert_eq!(matrix["lanes"].as_array().unwrap().len(), 10);
}

#[test]
fn a_variable_of_b_may_have_the_name_of_a_constructor() {
    assert_eq!(Sandbox::new().run("run --json --lang b -e 'let NUM := 4 in NUM'").json()["value"], "4");
}

#[test]
fn recording_a_trace_again_keeps_its_notes() {
    let sandbox = Sandbox::new();
    sandbox.run("record sample:scope -o t.trace --note 3:mine").ok();
    sandbox.run("record t.trace --vary scope -o t.trace").fails(2, "notes");
    assert!(sandbox.read("t.trace").contains("mine"));
}
