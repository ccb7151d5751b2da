//! The types and the values of programs, as tables. An error is given by its kind.

use super::{answer, ask};

/// Each case is a program, its type and its value.
#[track_caller]
fn check(language: &str, cases: &[(&str, &str, &str)]) {
    for &(program, of, value) in cases {
        let [typed, run] = ["types", "run"].map(|command| ask(command, &format!("--lang {language}"), program));
        assert_eq!((answer(&typed), answer(&run)), (of, value), "{program}");
    }
}

#[test]
fn tfae() {
    check(
        "tfae",
        &[
            ("val a = 4 a * -2", "Number", "-8"),
            ("((a: Number, b: Boolean) => if (b) a else 0)(6, 1 < 2)", "Number", "6"),
            ("(f: Number => Number) => () => f", "(Number => Number) => () => Number => Number", "⟨λf.λ().f, ∅⟩"),
            ("(λ(g : (num, num) → num).g(2, 3))(λ(a : num, b : num).a ∗ b)", "Number", "6"),
            ("((g: (Number, Number) => Number) => 1)((a: Number) => (b: Number) => a)", "type-mismatch", "1"),
            ("(() => 1)(2)", "arity", "arity"),
            ("if (true) 1 else 2(3)", "not-a-function", "1"),
            ("val unused = () => q; 5", "free-identifier", "5"),
            ("val default = 2; val get = 3; default * get", "Number", "6"),
            ("(a: Number, a: Number) => a", "syntax", "syntax"),
        ],
    );
}

#[test]
fn trfae() {
    check(
        "trfae",
        &[
            ("def gcd(a: Number, b: Number): Number = if (b == 0) a else gcd(b, a % b) gcd(84, 60)", "Number", "12"),
            ("-7 / 2 + -7 % 2", "Number", "-4"),
            ("1 >= 2 || !(3 != 3)", "Boolean", "true"),
            ("false && 1", "type-mismatch", "false"),
            ("true == true", "type-mismatch", "type-mismatch"),
            ("def f(f: Number): Number = f; f(8)", "Number", "8"),
            ("def f(n: Number): Boolean = n; 0", "type-mismatch", "0"),
            ("5 / (2 -2)", "Number", "division-by-zero"),
        ],
    );
}

#[test]
fn atfae() {
    let coin = |rest: &str| format!("enum Coin {{ case Heads(); case Tails(Number) }} {rest}");
    let cases = [
        (coin("Tails(3) match { case Tails(n) => n; case Heads() => 0 }"), "Number", "3"),
        (coin("Tails(3)"), "unknown-type", "Tails(3)"),
        (coin("Heads"), "unknown-type", "<constructor: Heads>"),
        (coin("Heads() match { case Heads() => 1 }"), "bad-match", "1"),
        (coin("Heads() match { case Heads() => 1; case Heads() => 2; case Tails(n) => n }"), "bad-match", "1"),
        (coin("Heads() match { case Tails(n) => n }"), "bad-match", "bad-match"),
        (coin("Heads() match { case Heads() => 1; case Tails() => 2 }"), "arity", "1"),
        (coin("Heads() match { case Heads() => 1; case Tails(n) => true }"), "type-mismatch", "1"),
        (coin("enum Coin { case Edge() } 0"), "duplicate-definition", "0"),
        (coin("val Heads = 2; Tails(Heads) match { case Heads() => 0; case Tails(n) => n }"), "Number", "2"),
        ("enum A { case MkA(B) } enum B { case MkB() } 0".to_owned(), "unknown-type", "0"),
        ("{ enum T { case T(T) } 1 } + { enum T { case U() } 2 }".to_owned(), "Number", "3"),
    ];
    check("atfae", &cases.each_ref().map(|(program, of, value)| (program.as_str(), *of, *value)));
}

#[test]
fn ptfae() {
    check(
        "ptfae",
        &[
            ("(∀α.λx:α.x)[num](9)", "Number", "9"),
            ("forall[A] forall[B] 0", "[A][B](Number)", "⟨∀A.∀B.0, ∅⟩"),
            ("((k: [P] P => P) => k[Boolean](true))(forall[Q] (q: Q) => q)", "Boolean", "true"),
            ("((k: [A][B] A => B => A) => 0)(forall[B] forall[A] (a: A) => (b: B) => a)", "type-mismatch", "0"),
            (
                "val k = forall[A] forall[B] (a: A) => (b: B) => a; val j = forall[B] k[B]; j[Number]",
                "[B1](Number => B1 => Number)",
                "⟨∀B.λ(a:A).λ(b:B).a, ∅⟩",
            ),
            ("(forall[A] forall[A] 1)[Number][Number]", "duplicate-definition", "1"),
            ("(forall[A] 1)[Z]", "unknown-type", "1"),
            ("(forall[A] (a: A) => a)(1)", "not-a-function", "not-a-function"),
        ],
    );
}

#[test]
fn stfae() {
    check(
        "stfae",
        &[
            ("val p: {y: Top} = {x = 1, y = {}}; p", "{y: Top}", "{x=1, y={}}"),
            ("val p: {y: Top} = {x = 1, y = 2}; p.x", "no-field", "1"),
            ("if (true) {a = 1, b = true, c = 2} else {c = 3, b = 4}", "{b: Top, c: Number}", "{a=1, b=true, c=2}"),
            ("((f: {a: Number} => Top) => 1)((r: {}) => 2)", "Number", "1"),
            ("((f: {} => Top) => 1)((r: {a: Number}) => 2)", "type-mismatch", "1"),
            ("exit + 1", "Number", "exit"),
            ("{a = exit}", "{a: Bot}", "exit"),
            ("exit(1)", "not-a-function", "exit"),
            ("(λr:{a: num}.r.a)({a = 5;})", "Number", "5"),
            ("val x = 2; {x}", "Number", "2"),
        ],
    );
}

#[test]
fn tifae() {
    check(
        "tifae",
        &[
            ("f => a => b => f(b)(a)", "[T1, T2, T3] { (T2 => T1 => T3) => T1 => T2 => T3 }", "⟨λf.λa.λb.f(b)(a), ∅⟩"),
            ("val id = λx.x; if (id(true)) id(1) else 2", "Number", "1"),
            ("def id(x) = x; if (id(true)) id(1) else 2", "type-mismatch", "1"),
            ("(id => if (id(true)) id(1) else 2)((x) => x)", "type-mismatch", "1"),
            ("val w = x => x(x); 0", "occurs-check", "0"),
            ("(y => val g = y; g(1) + g(2))(n => n * n)", "Number", "5"),
            ("def never(n) = never(n); val k = never; 3 <= 3", "Boolean", "true"),
        ],
    );
}

#[test]
fn questions_about_types_alone() {
    let cases = [
        ("{a: Top => Boolean} <: {}", "value"),
        ("Top => Bot <: Number => Number", "value"),
        ("Number => Top <: Top => Top", "error"),
        ("∀α.α → α ≡ ∀β.β → β", "value"),
        ("[A][B] A ≡ [A][B] B", "error"),
        ("unify(α → α, num → β, {})", "value"),
        ("unify(α, β → num, {β ↦ α})", "error"),
    ];
    for (question, status) in cases {
        assert_eq!(ask("types", "", question)["status"], status, "{question}");
    }
    let bounds = [
        ("{a: num, b: bool} ∨ {b: bool, c: num}", "{b: Boolean}"),
        ("{a: num, b: bool} ∧ {c: num, b: num}", "{a: Number, b: Bot, c: Number}"),
        ("(num → num) ∨ (bool → num)", "Bot => Number"),
        ("num ∧ {}", "Bot"),
    ];
    bounds.iter().for_each(|(question, bound)| assert_eq!(answer(&ask("types", "", question)), *bound));
}

#[test]
fn a_language_is_told_from_the_text_and_untyped_texts_keep_theirs() {
    let cases = [
        ("run", "(n: Number) => n", "tfae"),
        ("run", "def f(n: Number): Number = n; f(1)", "trfae"),
        ("run", "enum E { case A() } 1", "atfae"),
        ("run", "forall[T] 1", "ptfae"),
        ("run", "((r: {a: Top}) => r.a)({a = 1})", "stfae"),
        ("run", "/* TIFAE */ val a = 1; a", "tifae"),
        ("run", "val a = n => n; a(1)", "face"),
        ("types", "val a = n => n; a(1)", "tifae"),
        ("types", "1 + 2", "fun"),
    ];
    for (command, program, language) in cases {
        assert_eq!(ask(command, "", program)["lang"], language, "{command} {program}");
    }
}

#[test]
fn modes_change_a_run_and_never_a_type() {
    let program = "val k = 1; val f = (u: Number) => k; val k = true; f(2(3) + 0)";
    let mended = program.replace("2(3)", "2");
    assert_eq!(answer(&ask("run", "--pass name", program)), "1");
    assert_eq!(answer(&ask("run", "--scope dynamic", &mended)), "true");
    assert_eq!(answer(&ask("types", "--scope dynamic", &mended)), "Number");
}

#[test]
fn a_type_that_grows_exponentially_meets_the_size_limit() {
    let doubled = |first: &str, next: &dyn Fn(usize) -> String| {
        format!(
            "val p0 = {first};\n{}p40",
            (1..=40).map(|n| format!("val p{n} = {};\n", next(n - 1))).collect::<String>()
        )
    };
    let programs = [
        ("stfae", doubled("0", &|n| format!("{{l = p{n}, r = p{n}}}"))),
        ("tifae", doubled("x => k => k(x)(x)", &|n| format!("y => p{n}(p{n}(y))"))),
        ("ptfae", doubled("forall[A] (a: A) => a", &|n| format!("forall[A] p{n}[A => A]"))),
    ];
    for (language, program) in programs {
        let json = ask("types", &format!("--lang {language}"), &program);
        assert_eq!((json["status"].as_str(), answer(&json)), (Some("limit"), "size"), "{language}");
    }
}
