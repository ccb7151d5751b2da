//! Every command on programs that never end: each keeps to its limits, and says how it ended in valid JSON.

use crate::sandbox::{BINARY, Sandbox, words};
use serde::Deserialize;
use std::fs::File;
use std::time::Duration;

const MEMORY: u64 = 20 << 20;
/// Two lanes may each take the limit. The rest is for the binary itself, and for what the allocator holds back.
const ALLOWED: u64 = 2 * MEMORY + 50_000_000;

/// What grows, and in which language.
const RECURSION: (&str, &str) = ("rfae", "def f(n) = 1 + f(n + 1); f(0)");
const ALLOCATION: (&str, &str) = ("bmfae", "var f = 0; f = b => f(Box(b)); f(0)");
const OUTPUT: (&str, &str) = ("b", "let proc f(a) = a in while true do write f(1)");
const SPAWNING: (&str, &str) = ("fun", "while true spawn (while true 1)");
const LISTS: (&str, &str) = ("fun", "letrec f = proc(l) cons(1, f(cons(1, l))) in f(list())");
const REDUCTION: (&str, &str) = ("kfae", "(f => f(f))(f => 1 + f(f))");

/// Each command, with the codes that it may exit with. A comparison reports its lanes' limits and succeeds, and so
/// does a collection that has the room.
const COMMANDS: [(&str, &[i32]); 19] = [
    ("run", &[3]),
    ("steps --from 199999999", &[3]),
    ("steps --max-steps 3000", &[3]),
    ("show", &[3]),
    ("derive", &[3]),
    ("derive --depth 3", &[3]),
    ("heap", &[3]),
    ("gc", &[0, 3]),
    ("explore", &[3]),
    ("bindings", &[0]),
    ("record -o t.trace", &[3]),
    ("record --note end:last --at end -o t.trace", &[3]),
    ("replay --verify", &[0, 3]),
    ("replay --html t.html --to 60", &[0, 3]),
    ("record --vary scope -o t.trace", &[0]),
    ("compare --report", &[0]),
    ("compare --lane scope=static --lane scope=dynamic --lane scope=static --lane scope=dynamic", &[0]),
    ("compare --matrix", &[0]),
    ("compare -e 1", &[0]),
];

#[derive(Deserialize)]
struct Document {
    status: Option<String>,
}

/// Runs a command to its end, and gives its exit code, its output and the peak of its memory.
fn watched(sandbox: &Sandbox, line: &str) -> (i32, String, u64) {
    let script = "ulimit -v 1000000 && ulimit -t 300 && exec \"$@\"";
    let mut command = sandbox.command("sh");
    command.args(["-c", script, "sh", BINARY]).args(words(line));
    command.stdin(std::process::Stdio::null()).stderr(std::process::Stdio::null());
    let mut child = command.stdout(File::create(sandbox.path("out")).expect("a file")).spawn().expect("it starts");
    let mut peak = 0;
    let status = loop {
        let report = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kilobytes =
            report.lines().find_map(|it| it.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
        peak = kilobytes.map_or(peak, |kilobytes: u64| kilobytes << 10);
        match child.try_wait().expect("it can be waited for") {
            Some(status) => break status,
            None => std::thread::sleep(Duration::from_millis(2)),
        }
    };
    (status.code().unwrap_or_else(|| panic!("`{line}` was killed")), sandbox.read("out"), peak)
}

fn cross((extension, program): (&str, &str), commands: &[(&str, &[i32])]) {
    let name = format!("p.{extension}");
    let sandbox = Sandbox::with(&[(&name, program)]);
    for (command, codes) in commands {
        let file = if command.starts_with("replay") { "t.trace" } else { &name };
        let steps = if command.contains("--max-steps") { "" } else { "--max-steps 10000000" };
        let line = format!("{command} {file} --max-memory {MEMORY} {steps} --json");
        let (code, out, peak) = watched(&sandbox, &line);
        assert!(codes.contains(&code), "`{line}` exits with {code}: {}", &out[..out.len().min(300)]);
        assert!(peak <= ALLOWED, "`{line}` takes {} MB", peak >> 20);
        assert!(command.starts_with("steps") || out.lines().count() == 1, "`{line}` prints one document");
        for document in out.lines() {
            let Document { status } = serde_json::from_str(document).unwrap_or_else(|why| panic!("`{line}`: {why}"));
            // The documents of steps and judgments have no status of the run.
            // That of a recorded comparison has its first lane's.
            if !["steps", "derive", "record --vary"].iter().any(|it| command.starts_with(it)) {
                assert_eq!(status.as_deref(), Some(if code == 3 { "limit" } else { "value" }), "`{line}`");
            }
        }
    }
}

#[test]
fn endless_recursion() {
    cross(RECURSION, &COMMANDS);
}

#[test]
fn endless_allocation() {
    cross(ALLOCATION, &COMMANDS);
}

#[test]
fn endless_output() {
    cross(OUTPUT, &COMMANDS);
}

#[test]
fn endless_spawning() {
    cross(SPAWNING, &COMMANDS);
}

#[test]
fn endless_reduction() {
    cross(REDUCTION, &COMMANDS[..8]);
}

#[test]
fn endless_programs_are_typed_and_transformed() {
    cross(LISTS, &[("types", &[0]), ("types --step", &[0]), ("cps", &[0]), ("compare --cps", &[0]), ("gc", &[0, 3])]);
}

#[test]
fn a_lane_that_ends_is_not_stopped_by_a_greedy_one() {
    let long = "def f(n) = if (n < 1) 7 else f(n + -1); f(900000)";
    for line in [format!("-e '{}' -e '{long}'", RECURSION.1), format!("-e '{long}' -e '{}'", RECURSION.1)] {
        let report = Sandbox::new().run(&format!("compare {line} --max-memory 10M")).ok();
        assert!(report.contains("  7  (") && report.contains("memory limit of 10 MiB"), "{report}");
    }
}

#[test]
fn a_matrix_lists_all_the_output_of_its_endless_runs() {
    let sandbox = Sandbox::with(&[("p.b", "let n := 0 in let proc f(a) = a in while true do write (n := f(n) + 1)")]);
    let matrix = sandbox.run("compare p.b --matrix --max-steps 30000 --json").json();
    let alone = sandbox.run("run p.b --max-steps 30000 --json").json();
    assert!(alone["output"].as_array().unwrap().len() > 1000);
    assert_eq!(matrix["lanes"][0]["output"], alone["output"]);
}

#[test]
fn costly_steps_count_against_the_limit_that_was_set() {
    let sandbox = Sandbox::with(&[("p.bc", "var n; n = 5; while (n > 0) n /= 10")]);
    sandbox.run("run p.bc --max-steps 1000000").fails(3, "the limit of 1,000,000 steps");
    assert_eq!(sandbox.run("run -e '2 ^ 5000 > 1' --lang bc --max-steps 20").code, Some(0));
}

#[test]
fn a_run_stops_at_the_same_step_each_time_and_beside_any_other_lane() {
    let steps_beside = |other: &str| {
        let line = format!("compare -e '{}' -e '{other}' --lang rfae --max-memory 5M --json", RECURSION.1);
        Sandbox::new().run(&line).json()["lanes"][0]["steps"].as_u64().unwrap()
    };
    let first = steps_beside("1");
    assert_eq!([steps_beside("1"), steps_beside("def g(n) = g(n + 1) + 2; g(0)")], [first; 2]);
}

#[test]
fn the_default_limit_fits_what_the_system_allows() {
    let sandbox = Sandbox::with(&[("p.rfae", RECURSION.1)]);
    let (code, out, _) = watched(&sandbox, "run p.rfae --json");
    assert!(code == 3 && out.contains("what the system allows"), "{out}");
}
