//! Typings, type errors and typed runs, as they are printed.

use crate::sandbox::Sandbox;

#[test]
fn derivations() {
    insta::assert_snapshot!(Sandbox::new().transcript(&[
        "derive --types -e 'val k = 2; (λ(n : num).n < k)(1)'",
        "derive --types -e 'def f(n: Number): Number = f(n); f'",
        "derive --types -e 'enum E { case A(Number) } A(1) match { case A(n) => n }'",
        "derive --types -e '((f: [A] A => A) => 0)(forall[B] (b: B) => b)'",
        "derive --types -e 'val r: {a: Top} = if (true) {a = 1, b = 2} else {a = exit}; r.a'",
        "derive --types -e 'val id = x => x; id(1)'",
        "types -e '{a: Top => Boolean} <: {}'",
        "types -e '{a: num, b: num} → ⊤ <: {a: num} → ⊤'",
        "types -e 'unify(α → β, β → num, {})'",
        "derive --types -e '(λ(n : num).n)(1)' --format latex",
    ]));
}

#[test]
fn runs() {
    insta::assert_snapshot!(Sandbox::new().transcript(&[
        "run sample:ill-typed",
        "derive -e 'enum E { case A(Number) } A(1) match { case A(n) => n }'",
        "derive -e '(∀α.λx:α.x)[num](9)'",
        "heap sample:shapes --at 40",
        "heap -e 'val p = {x = 1, y = {}}; val q = {a = p, b = p}; q' --at 14",
        "compare -e 'val k = 1; val f = (u: Number) => k; val k = 2; f(0)' --report",
    ]));
}

#[test]
fn errors() {
    let cases = [
        ("tfae", "val twice = (n: Number) => n * 2;\ntwice(1 < 2)"),
        ("tfae", "if (true) 1 else () => 1"),
        ("tfae", "val width = 3; widht"),
        ("tfae", "((a: Number, b: Number) => a)(1)"),
        ("tfae", "x => x"),
        ("tfae", "(n: Int) => n"),
        ("trfae", "def even(n: Number): Boolean =\n  n % 2;\neven(4)"),
        ("trfae", "1 && true"),
        ("atfae", "enum Light { case Red(); case Green() }\nRed() match { case Red() => 0 }"),
        ("atfae", "enum Light { case Red(); case Green() }\nRed() match { case Red() => 0; case Gren() => 1 }"),
        ("atfae", "enum Light { case Red() }\n() => Red()"),
        ("atfae", "enum Light {} 0"),
        ("ptfae", "val id = forall[T] (t: T) => t;\nid(1)"),
        ("ptfae", "forall[T] forall[T] 0"),
        ("stfae", "val use = (f: {a: Number} => Top) => 0;\nuse((r: {a: Number, b: Number}) => r.b)"),
        ("stfae", "{left = 1}.lfet"),
        ("tifae", "f => f(f)"),
        ("tifae", "def id(x) = x;\nif (id(true)) id(1) else 0"),
    ];
    let case = |&(extension, text): &(&str, &str)| {
        let name = format!("p.{extension}");
        let reply = Sandbox::with(&[(&name, text)]).run(&format!("types {name} --lang {extension}"));
        assert_ne!(reply.code, Some(0), "{text}");
        format!("----- {extension}\n{text}\n-----\n{}\n", reply.shown())
    };
    insta::assert_snapshot!(cases.iter().map(case).collect::<String>());
}

#[test]
fn a_typed_run_is_recorded_and_replayed() {
    let sandbox = Sandbox::new();
    for sample in ["shapes", "church", "records", "generic", "products"] {
        sandbox.run(&format!("record sample:{sample} -o {sample}.trace")).ok();
        sandbox.run(&format!("replay {sample}.trace --verify")).ok();
        assert_eq!(sandbox.run(&format!("run {sample}.trace")).ok(), sandbox.run(&format!("run sample:{sample}")).ok());
    }
}
