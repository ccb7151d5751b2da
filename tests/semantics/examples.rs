//! Short programs with their results, for what the generators do not write: precedence, notation and corner cases.
//!
//! A result is the printed lines and then the value, with commas between; `!kind` stands for an error.

use crate::product;
use crate::syntax::mode;
use stepscope::{Dispatch, Pass, Program, Scope, Semantics};

fn result(lang: &str, text: &str, semantics: Option<Semantics>) -> String {
    let Ok(program) = Program::parse(text, Some(lang)) else { return "!syntax".into() };
    let mut run = product::run(&program, semantics.unwrap_or(program.semantics()), 10_000);
    run.output.push(product::ending(&run).unwrap_or_else(|kind| format!("!{kind}")));
    run.output.join(", ")
}

#[track_caller]
fn check(lang: &str, rows: &[(&str, &str)]) {
    let results = rows.iter().map(|&(text, expected)| (text, expected, result(lang, text, None)));
    let wrong: Vec<_> = results.filter(|(_, expected, actual)| expected != actual).collect();
    assert!(wrong.is_empty(), "in {lang}, as (program, expected, actual): {wrong:#?}");
}

#[test]
fn arithmetic_and_names() {
    check(
        "ae",
        &[
            ("2 + 3 * -4", "-10"),
            ("4294967296 * 4294967296", "18446744073709551616"),
            ("5 - 2", "!syntax"),
            ("n", "!syntax"),
        ],
    );
    check(
        "vae",
        &[
            ("3 * val n = 2; n + 5", "21"),
            ("{ val n = 2; n } + n", "!free-identifier"),
            ("val value = 4; /* four */ value; // done", "4"),
        ],
    );
    check(
        "f1vae",
        &[
            ("def a(n) = b(n) + 1; def b(n) = n * n; a(6)", "37"),
            ("def n(n) = n + n; n(4)", "8"),
            ("def a(n) = 1; def a(n) = 2; 0", "!duplicate-definition"),
            ("missing(1)", "!free-identifier"),
        ],
    );
}

#[test]
fn functions() {
    check(
        "fvae",
        &[("val add = a => b => a + b; add(30)(4)", "34"), ("(λa.a * a)(9)", "81"), ("7(unbound)", "!not-a-function")],
    );
    check(
        "fae",
        &[
            ("(a ⇒ a)(b => b)", "function"),
            ("(a => a) + unbound", "!free-identifier"),
            ("(a => a) + 1", "!type-mismatch"),
            ("if (1) 2 else 3", "!syntax"),
        ],
    );
    check("lfae", &[("(a => 6)(1(1))", "6"), ("(a => a)(2 + 2)", "thunk"), ("val a = unbound; 3", "3")]);
    check(
        "kfae",
        &[
            ("2 * { vcc out; 100 + out(8) }", "16"),
            ("val again = { vcc k; k }; again(a => 9)", "9"),
            ("vcc out; 7(out(5))", "5"),
            ("7(unbound)", "!free-identifier"),
        ],
    );
}

#[test]
fn conditionals_and_recursion() {
    check(
        "face",
        &[
            ("if (1 + 1 < 3) 10 else 20 + 1", "10"),
            ("if (0) 1 else 2", "!type-mismatch"),
            ("foldr (7 :: 8 :: nil ++ 9 :: nil) 0 (a => rest => a + 10 * rest)", "987"),
            ("val x = 5; val y = 6; foldr (x :: y :: nil) 1 (a => b => a * b)", "30"),
        ],
    );
    check(
        "rfae",
        &[
            ("def power(n) = if (n == 0) 1 else 2 * power(n - 1); power(70)", "1180591620717411303424"),
            ("9 -2 - 3", "4"),
            ("-7 / 2 * 10 + -7 % 2", "-31"),
            ("-9223372036854775808 / -1", "9223372036854775808"),
            ("true || false && false", "true"),
            ("false || 8", "8"),
            ("true == true", "!type-mismatch"),
            ("3 % 0", "!division-by-zero"),
        ],
    );
}

#[test]
fn boxes_and_variables() {
    check(
        "bfae",
        &[
            ("val a = Box(2); val b = a; b.set(9); a.get", "9"),
            ("val a = Box(2); a.get * a.set(5) + a.get", "15"),
            ("Box(Box(0))", "a₁"),
            ("4.get", "!type-mismatch"),
        ],
    );
    check(
        "mfae",
        &[
            ("var a = 1; var b = 2; a = b = 7; a * b", "49"),
            ("var a = 3; a *= { a = 10; 2 }; a", "6"),
            ("a => a = 5; 8", "8"),
            ("a = 1(1)", "!not-a-function"),
            ("val a = 1; a", "!syntax"),
        ],
    );
    check(
        "bmfae",
        &[
            ("var n = 0; var f = (a = n += 1) => a; f() + f() + f(10) + n", "13"),
            ("var f = (a = Box(0)) => a.set(a.get + 1); f(); f()", "2"),
            ("(a => a)()", "!arity"),
        ],
    );
}

#[test]
fn b() {
    check(
        "b",
        &[
            ("write 1 + 2; write 0 - 7 / 2;", "3, -3, -3"),
            ("not 1 < 2", "!type-mismatch"),
            ("let r := {a := 1} in r = r", "false"),
            ("{} = ()", "true"),
            ("let r := {a := 1, a := 2} in r.a", "2"),
            ("{a := 1}.b", "!no-field"),
            ("let n := 0 in while n < 3 { write n; n := n + 1 }", "0, 1, 2, unit"),
            ("let proc p(a, a) = a in p(1, 2)", "2"),
            ("let proc p(p) = p in p(1)", "!type-mismatch"),
            ("let proc p(a, b) = (a := 5; b) in let n := 0 in p<n, n>", "5"),
            ("let proc p() = 1 in p(1)", "!arity"),
            ("(* a (* nested *) comment *) write true", "!type-mismatch"),
            ("let ex = LETV (\"n\", NUM (-3), WRITE (MUL (VAR \"n\", VAR \"n\")));; runb ex;;", "9, 9"),
        ],
    );
}

#[test]
fn fun() {
    check(
        "fun",
        &[
            ("let a = 1 in let a = 2, b = a in list(a, list(b), emptylist)", "[2, [1], []]"),
            ("let a = 1, 'a = 2 in a - 'a --- two names", "-1"),
            ("not 1 > 2 and false or true", "true"),
            ("false and zero?(1 / 0)", "!division-by-zero"),
            ("letrec a = 1, b = a in b", "!uninitialized"),
            ("let twice = proc(a) a * 2 in (twice 21)", "42"),
            ("let a = 1 in { (proc(reference b) set b = 9)({a}); a }", "1"),
            ("let a = 1 in { (proc(name b) set b = 9)(a); a }", "1"),
            ("let a = 1 in try (proc(value-result b) { set b = 9; throw 0 })(a) catch proc(e) a", "1"),
            ("try throw 3 + 4 catch proc(e) e * 10", "30"),
            ("try (try 5 / 0 catch proc(e) throw (e - 1)) catch proc(e) e", "-2"),
            ("throw 1", "!uncaught-exception"),
            ("cdr(list())", "!empty-list"),
            ("red eval(set nowhere = 1) .", "!free-identifier"),
        ],
    );
}

#[test]
fn units() {
    check(
        "fun",
        &[
            ("(6 : second) * (7 : meter) * (1 : second)", "42 : meter second^2"),
            ("(8 : mile) / (2 : mile)", "4"),
            ("(9 : newton) / (3 : kilogram)", "3 : meter second^-2"),
            ("(1 : newton) + (2 : second ^ -2 meter kilogram)", "3 : kilogram meter second^-2"),
            ("(2 : noUnit) + 3", "5"),
            ("zero?(0 : gram) and even?(4 : hour)", "true"),
            ("(1 : yard) + (3 : foot)", "!unit-mismatch"),
            ("(1 : yard) <= 1", "!unit-mismatch"),
        ],
    );
}

const SHAPES: &str = "
    class square extends shape
      field size
      method initialize(n) { super initialize(1); set size = n }
      method sides() 4
      method own() size
    abstract class shape extends object
      field size
      field colour
      method initialize(n) set size = n
      abstract method sides()
      method base() size
      method colour() colour
      method later() proc() send self sides()
      method nosy() local
    class blank extends object
    main ";

#[test]
fn objects() {
    let rows = [
        ("let s = new square(7) in list(send s own(), send s base())", "[7, 1]"),
        ("(send new square(7) later())()", "4"),
        ("list(instanceof new square(1) shape, instanceof new blank() shape)", "[true, false]"),
        ("send cast new square(5) shape own()", "5"),
        ("cast new blank() shape", "!bad-cast"),
        ("new shape(1)", "!abstract"),
        ("new circle()", "!no-class"),
        ("send new blank() sides()", "!no-method"),
        ("send new square(1) colour()", "!uninitialized"),
        ("let local = 1 in send new square(1) nosy()", "!free-identifier"),
        ("self", "!free-identifier"),
    ];
    for (main, expected) in rows {
        check("fun", &[(&format!("{SHAPES}{main}"), expected)]);
    }
}

#[test]
fn imp() {
    check(
        "imp",
        &[
            ("a = 5 b = a * a a + b", "30"),
            ("never + 2", "2"),
            ("p = 1; for (k = 1; k <= 5; k = k + 1) p = p * k; p", "120"),
            ("n = 40; while even?(n) n = n / 2; if n equals 5 then n = 0 else skip; n", "0"),
            ("a = 1 / a; a", "!division-by-zero"),
        ],
    );
}

#[test]
fn bc() {
    check(
        "bc",
        &[
            ("1/6 + 1/3; -7/2 % 2; (2/3)^-2; -3^2; 2^3^2", "1/2, -3/2, 9/4, 9, 512, unit"),
            ("auto a; a = 8 > 9; a; (a = 2); a++; ++a", "0, 8, 2, 2, 4, unit"),
            ("0 && 1/0; 3 || 1/0; !2 < 1", "0, 1, 1, unit"),
            ("var f\nf = 2\nf(f) # two namespaces\ndefine f(f) { return f * f }", "4, unit"),
            ("var k; for (;;) { if (++k == 2) continue; if (k > 3) break; k }; halt; 9", "1, 3, unit"),
            ("define f() { return late }; var late; f()", "!free-identifier"),
            ("f(); var early; define f() { return early }", "!uninitialized"),
            ("define f() {}; define f() {}", "!duplicate-definition"),
            ("1; 2^(1/2); 3", "1, !type-mismatch"),
            ("read()", "!no-input"),
            ("2.5", "!syntax"),
        ],
    );
}

#[test]
fn the_scope_decides_which_binding_is_seen() {
    let rows = [
        ("face", "val a = 3; val f = b => a * b; val a = 5; f(2)", ["6", "10"]),
        ("fae", "(a => b => a)(1)(2)", ["1", "!free-identifier"]),
        ("f1vae", "def f(b) = a; val a = 4; f(0)", ["!free-identifier", "4"]),
        ("b", "let a := 1 in let proc p() = a in let a := 2 in p<>", ["1", "2"]),
        ("fun", "let a = 1 in (proc(name b) let a = 2 in b)(a)", ["1", "1"]),
        ("bc", "var a; define f() { return a }; define g(a) { return f() }; g(6)", ["0, unit", "6, unit"]),
    ];
    for (lang, text, expected) in rows {
        let results = [Scope::Static, Scope::Dynamic].map(|scope| result(lang, text, Some(mode(scope, Pass::Value))));
        assert_eq!(results, expected, "{text}");
    }
}

#[test]
fn each_way_of_passing_has_its_own_result() {
    let passes = [Pass::Value, Pass::Reference, Pass::ValueResult, Pass::Name, Pass::Need];
    let rows = [
        ("mfae", "var a = 1; (b => { b = 5; a = a + 10 })(a); a", ["11", "15", "5", "11", "11"]),
        ("mfae", "var a = 0; (b => b + b)(a += 1) * 10 + a", ["21", "21", "21", "32", "21"]),
        ("b", "let proc p(a, b) = b + b in p(write 1, write 2)", ["1, 2, 4", "1, 2, 4", "1, 2, 4", "2, 2, 4", "2, 4"]),
        ("fun", "let a = 0 in { (proc(b, c) { set c = 2; set b = 1 })(a, a); a }", ["0", "1", "2", "0", "0"]),
        ("face", "(a => a)(3)", ["3", "3", "3", "thunk", "thunk"]),
    ];
    for (lang, text, expected) in rows {
        assert_eq!(passes.map(|pass| result(lang, text, Some(mode(Scope::Static, pass)))), expected, "{text}");
    }
}

#[test]
fn static_dispatch_starts_from_the_defining_class() {
    let text = "class p extends object method name() 1 method ask() send self name()
                class q extends p method name() 2
                main list(send new q() ask(), send new q() name())";
    let mut semantics = Semantics::default();
    assert_eq!(result("fun", text, Some(semantics)), "[2, 2]");
    semantics.dispatch = Dispatch::Static;
    assert_eq!(result("fun", text, Some(semantics)), "[1, 2]");
}

#[test]
fn kfae_passes_by_value_only() {
    let refusal = product::parse("kfae", "1").run(mode(Scope::Static, Pass::Name), Default::default());
    assert_eq!(refusal.unwrap_err().kind, "usage");
}
