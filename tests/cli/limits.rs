//! Programs that are too deep, too long or endless. Each runs under a cap on memory and processor time that is far
//! above its need, so that only a crash or runaway growth fails.

use crate::sandbox::{BINARY, Reply, Sandbox, words};

const CHAIN: usize = 100_000;

fn capped(line: &str, extension: &str, program: &str) -> Reply {
    let name = format!("p.{extension}");
    let sandbox = Sandbox::with(&[(&name, program)]);
    let script = "ulimit -v 3000000 && ulimit -t 120 && exec \"$@\"";
    Reply::of(sandbox.command("sh").args(["-c", script, "sh", BINARY]).args(words(line)).arg(name), "")
}

#[test]
fn a_thousand_levels_parse_when_closed_and_fail_when_not() {
    let nests = [
        ("face", "(", ")"),
        ("face", "f(", ")"),
        ("face", "val a = ", "; a"),
        ("face", "if (true) ", " else 2"),
        ("bmfae", "λ(a=", ").a"),
        ("b", "(", ")"),
        ("b", "f(", ")"),
        ("b", "{a := ", "}"),
        ("b", "let a := ", " in a"),
        ("b", "if true then ", " else 2"),
        ("fun", "(", ")"),
        ("fun", "f(", ")"),
        ("fun", "let (a = ", ") in a"),
        ("fun", "if true then ", " else 2"),
        ("fun", "while f(", ") 1"),
        ("imp", "(", ")"),
        ("imp", "zero?(", ")"),
        ("bc", "f(", ")"),
        ("bc", "if (1) {", "}"),
        ("lambda", "f (", ")"),
        ("lambda", "(fn a => ", ")"),
    ];
    for (extension, open, close) in nests {
        let opened = open.repeat(1000) + "1";
        assert_eq!(capped("bindings", extension, &(opened.clone() + &close.repeat(1000))).code, Some(0), "{open}");
        capped("bindings", extension, &opened).fails(2, "expected");
    }
}

#[test]
fn deeper_nesting_is_a_limit() {
    for extension in ["face", "b", "fun", "imp", "bc", "lambda"] {
        capped("run", extension, &"(".repeat(1001)).fails(3, "more than 1,000 deep");
    }
    capped("run", "fun", &"if ".repeat(CHAIN)).fails(3, "nested too deeply");
}

#[test]
fn a_chain_of_operators_is_not_nesting() {
    for extension in ["ae", "b", "fun", "imp", "bc"] {
        let reply = capped("run", extension, &("1+".repeat(CHAIN - 1) + "1"));
        assert_eq!(reply.ok().lines().next(), Some("100000"), "{extension}");
    }
}

#[test]
fn nor_is_a_chain_of_bindings_statements_or_applications() {
    for (extension, first, link, last) in
        [("face", "", "val a=7;", "a"), ("b", "", "1;", "7"), ("lambda", "(fn i => ", "i ", "7) (fn a => a)")]
    {
        let program = [first, &link.repeat(CHAIN), last].concat();
        assert_eq!(capped("run", extension, &program).ok(), "7\n", "{extension}");
    }
}

fn numbered(count: usize, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect()
}

#[test]
fn many_threads_take_one_lock() {
    let program = "let c = 0, i = 0 in { acquire lock(1) ; \
        while i < 900 { spawn { acquire lock(1) ; set c = c + 1 ; release lock(1) } ; set i = i + 1 } ; \
        release lock(1) ; while c < 900 0 ; c }";
    assert_eq!(capped("run", "fun", program).ok(), "900\n");
    assert_eq!(capped("run --seed 3", "fun", program).ok(), "900\n");
    assert_eq!(capped("derive --json", "fun", program).ok().matches("\"rule\":\"Acquire\"").count(), 901);
}

#[test]
fn a_function_under_many_variables_sees_the_nearest_of_each_name() {
    let functions =
        numbered(10_000, |n| format!("var v{n}, w\nv{n} = {n}; w = 1\ndefine f{n}() {{ return v{n} + w }}\n"));
    let nested = "define outer() { define inner() { v300 = 7 }\nx = inner() }\n";
    let program = format!("var x\n{functions}{nested}w = 2\nf9998()\nf9999()\nx = outer()\nf300()");
    assert_eq!(capped("run", "bc", &program).ok(), "9999\n10001\n8\nunit\n");
}

#[test]
fn a_long_chain_of_subclasses_is_typed() {
    let class = |n: usize| {
        format!("class c{} extends c{n} field integer v{n} method integer m{n}() send self m() + v{n} + v0\n", n + 1)
    };
    let classes =
        format!("class c0 extends object method integer m() 1\n{}class d extends c700\n", numbered(2000, class));
    assert_eq!(capped("types", "fun", &format!("{classes}main if true then new c2000() else new d()")).ok(), "c700\n");
    capped("types", "fun", &format!("{classes}main send new d() m700()")).fails(1, "no method `m700`");
}

#[test]
fn the_steps_of_a_wide_let_are_listed() {
    let program = format!("let {}z = 7 in a19999 + z", numbered(20_000, |n| format!("a{n} = {n}, ")));
    assert!(capped("steps", "fun", &program).ok().contains("The result is 20006.\n"));
}

#[test]
fn a_huge_file_is_refused() {
    capped("run", "face", &" ".repeat((16 << 20) + 1)).fails(3, "16 MiB");
}

#[test]
fn what_grows_without_end_meets_a_limit() {
    let doubled_type: String = (0..40).map(|n| format!("let a{} = proc(f) f(a{n}, a{n}) in ", n + 1)).collect();
    let doubled_term = format!("(fn d => {}fn z => z{}) (fn a => fn f => f a a)", "d (".repeat(40), ")".repeat(40));
    let cases = [
        ("run", "rfae", "def f(n) = f(n * n); f(2)", "2^24 bits"),
        ("run", "bc", "9 ^ 9 ^ 9 ^ 9", "2^24 bits"),
        ("run --max-steps 100000", "rfae", "def f(n) = f(n + 1); f(2)", "--max-steps"),
        ("run --max-memory 20M", "rfae", "def f(n) = 1 + f(n + 1); f(2)", "--max-memory"),
        ("run --max-steps 100000", "b", "while true do write 1", "100,000 steps"),
        ("types", "fun", &format!("proc(a0) {doubled_type} a40"), "the type is larger"),
        ("types --step", "fun", &format!("proc(a0) {doubled_type} a40"), "the type is larger"),
        ("derive --types", "fun", &format!("proc(a0) {doubled_type} a40"), "the type is larger"),
        ("run", "lambda", &doubled_term, "the term is larger"),
        ("show", "lambda", &doubled_term, "the term is larger"),
    ];
    for (line, extension, program, reason) in cases {
        capped(line, extension, program).fails(3, reason);
    }
}

#[test]
fn the_search_for_a_position_that_a_trace_invents_keeps_to_the_memory_limit() {
    let recorded = Sandbox::new().run("record -e 'def f(n) = 1 + f(n + 1); f(2)' --max-steps 9 --at 5 -o -");
    let mut trace = recorded.json();
    trace["numbering"] = 0.into();
    (trace["position"]["step"], trace["position"]["occurrence"]) = (u64::MAX.into(), u64::MAX.into());
    capped("show --max-memory 10M --pane code", "trace", &trace.to_string()).fails(3, "--max-memory");
}

#[test]
fn a_value_that_is_exponential_in_print_is_refused_whole_and_shown_in_part() {
    let program = "letrec f = proc(n, l) if zero?(n) then l else f(n - 1, list(l, l)) in f(60, 1000000000000000000)";
    for command in ["run", "steps", "show", "derive", "heap"] {
        let reply = capped(command, "fun", program);
        reply.fails(3, "printed form");
        assert!(command == "run" || (100..1_000_000).contains(&reply.out.len()), "{command}");
    }
}
