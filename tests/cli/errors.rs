//! Every kind of message, with the program above it.

use crate::programs::{ALL, PICTURE};
use crate::sandbox::Sandbox;

/// Each case is a file's extension and its text.
fn check(name: &str, command: &str, code: i32, cases: &[(&str, &str)]) {
    let sandbox = Sandbox::new();
    let case = |&(extension, text): &(&str, &str)| {
        sandbox.write(&format!("p.{extension}"), text);
        let reply = sandbox.run(&format!("{command} p.{extension}"));
        assert_eq!(reply.code, Some(code), "{text}\n{}", reply.err);
        format!("----- {extension}\n{}\n-----\n{}\n", text.trim_end(), reply.err)
    };
    insta::assert_snapshot!(name, cases.iter().map(case).collect::<String>(), "");
}

#[test]
fn syntax() {
    check(
        "syntax",
        "run",
        2,
        &[
            ("face", "val a = 1\nval b = 2;\na"),
            ("face", "val a = (1 +\n  2 *\n  3;\na"),
            ("face", "1 + 2)"),
            ("face", "1.5 + 2"),
            ("face", "n => n +"),
            ("face", "if (true) 3"),
            ("face", "2 /* never closed"),
            ("face", "Box(1).get"),
            ("face", "let a = 1 in a"),
            ("ae", "val a = 1; a"),
            ("b", "let a := 1 a"),
            ("b", "a :="),
            ("ml", "ADD (NUM 1)"),
            ("fun", "if true 1 else 2"),
            ("fun", "3 : furlong"),
            ("imp", "a = ;"),
            ("bc", "define f(a {\n  return a\n}"),
            ("lambda", "fn a a"),
            ("txt", "let a := 1 in\nwrite (a"),
        ],
    );
}

#[test]
fn stuck_runs() {
    check(
        "stuck_runs",
        "run",
        1,
        &[
            ("face", "val width = 4;\nwidht"),
            ("face", "{ val a = 1; a } + a"),
            ("face", "3(4)"),
            ("face", "1 + (n => n)"),
            ("face", "if (1) 2 else 3"),
            ("b", "7 / (2 - 2)"),
            ("b", "{left := 1}.lefty"),
            ("b", "let proc f(a, b) = a in\nf(1)"),
            ("fun", "car(emptyList)"),
            ("fun", "1 + throw 5"),
            ("fun", "letrec a = b, b = 1 in a"),
            ("fun", "(1 : meter) + (1 : second)"),
            ("fun", "class c extends object\n  method initialize() 0\n  method size() 1\nmain send new c() sise()"),
            ("bc", "read()"),
            ("lambda", "1 2"),
        ],
    );
}

#[test]
fn ill_typed() {
    check(
        "ill_typed",
        "types",
        1,
        &[
            ("fun", "let half = proc(n) n / 2\nin half(false)"),
            ("fun", "if true then 1 else false"),
            ("fun", "proc(g) g(g)"),
            ("fun", "let bool b = 1 in b"),
            ("fun", "missing + 1"),
        ],
    );
}

#[test]
fn memory_pictures() {
    let edits = [
        ("22, 5,", "22, 4,"),
        ("roots = [3]", "roots = [40]"),
        ("[1, 3, 5]", "[1, 2, 5]"),
        ("[1, 3, 5]", "[1, 3, 6]"),
        ("objects", "object"),
        ("roots = [3]\n", ""),
        ("\"pointer\"", "\"ptr\""),
        (", \"pointer\"", ""),
        ("[1, 3, 5]", "[1 3 5]"),
        ("[3]", "3"),
    ];
    let texts = edits.map(|(from, to)| PICTURE.1.replace(from, to));
    check("memory_pictures", "gc", 2, &texts.each_ref().map(|text| ("heap", text.as_str())));
}

#[test]
fn usage() {
    let lines = [
        "",
        "tax.face",
        "rnu tax.face",
        "run",
        "run absent.face",
        "run sample:countr",
        "run pairs.heap",
        "run tax.face --lang fcae",
        "run tax.face --given 3",
        "run first.lambda --scope dynamic",
        "steps tax.face --from 900",
        "show tax.face --at 900",
        "show first.lambda --pane store",
        "derive tax.face --standalone",
        "derive apply.fun --types --at 900",
        "heap first.lambda",
        "gc pairs.heap --at 2",
        "types down.b",
        "record tax.face -o t.trace --note hello",
        "record tax.face -o t.trace --note 900:late",
        "run down.b --max-steps 5",
    ];
    insta::assert_snapshot!("usage", Sandbox::with(&ALL).transcript(&lines), "");
}

#[test]
fn a_long_line_is_cut_around_the_mistake_and_keeps_its_column() {
    let program = format!("/* é */ {}oops{}", "1 + ".repeat(500), " + 1".repeat(500));
    let reply = Sandbox::with(&[("p.face", &program)]).run("run p.face");
    reply.fails(1, "p.face:1:2009");
    assert!(reply.err.contains("1 + oops + 1") && reply.err.len() < 600, "{}", reply.err);
}

#[test]
fn colour_adds_nothing_but_colour() {
    let sandbox = Sandbox::with(&ALL);
    let coloured = sandbox.run("run typo.face --color always").err;
    let pieces = coloured.split("\u{1b}[").skip(1).map(|piece| piece.split_once('m').unwrap().1);
    assert_eq!(pieces.collect::<String>(), sandbox.run("run typo.face").err);
}
