//! Changes that exam papers make to a typed language, each as a rules file in `tests/exams`.

use super::answer;
use crate::sandbox::Sandbox;

macro_rules! exam {
    ($name:literal) => {
        include_str!(concat!("../../exams/", $name, ".rules"))
    };
}

/// Each case is a program, with its type or the kind of its error.
#[track_caller]
fn check(rules: &str, cases: &[(&str, &str)]) {
    let sandbox = Sandbox::with(&[("own.rules", rules)]);
    sandbox.write("printed.rules", sandbox.run("rules own.rules").ok());
    for (program, wanted) in cases {
        sandbox.write("p.txt", program);
        for file in ["own.rules", "printed.rules"] {
            let reply = sandbox.run(&format!("types p.txt --rules {file} --json"));
            assert_eq!(answer(&reply.json()), *wanted, "{file}: {program}");
        }
    }
}

#[test]
fn polymorphism_goes_on_atfae() {
    let matched = "enum B { case T(); case F() }; val id = ∀A.(a: A) => a;
        id[B](T()) match { case T() => id[Number](1); case F() => 0 }";
    let cases = [
        (matched, "Number"),
        ("∀A.(a: A) => a", "[A](A => A)"),
        ("val id = ∀A.(a: A) => a; id[Number](true)", "type-mismatch"),
        ("(∀A.1)[B]", "unknown-type"),
    ];
    check(exam!("generic-enums"), &cases);
}

#[test]
fn a_type_variable_has_a_bound() {
    let cases = [
        ("val next = ∀A<:Number.(a: A) => a + 1; next[Bot]", "Bot => Number"),
        ("val next = ∀A<:Number.(a: A) => a + 1; next[Boolean]", "no-rule"),
        ("∀A<:Top.(a: A) => a + 1", "type-mismatch"),
    ];
    check(exam!("bounds"), &cases);
}

#[test]
fn lists_go_on_the_solution_of_tifae() {
    let cases = [
        ("val first = l => l.head; if (first(true :: Nil)) first(1 :: Nil) :: Nil else Nil", "List[Number]"),
        ("l => l.head", "[T1] { List[T1] => T1 }"),
        ("1 :: true :: Nil", "type-mismatch"),
        ("l => l :: l", "occurs-check"),
    ];
    check(exam!("lists"), &cases);
}

#[test]
fn a_type_has_a_number_in_it() {
    let cases = [
        ("(v: Vec[2]) => v ++ v", "Vec[2] => Vec[4]"),
        ("([1, 2] ++ [3]) at 2", "Number"),
        ("([1, 2] ++ [3]) at 3", "no-rule"),
    ];
    check(exam!("sized"), &cases);
}

#[test]
fn a_context_is_used_up() {
    let cases = [
        ("val a = 1; val b = 2; a + b", "Number"),
        ("val a = 1; a + a", "free-identifier"),
        ("if (true) 1 else 2", "syntax"),
    ];
    check(exam!("once"), &cases);
}

#[test]
fn a_rule_has_a_sequence_of_names_with_their_types() {
    let cases = [
        ("let a: Number = 1, b: Boolean = true in if (b) a else 0", "Number"),
        ("let a: Number = 1, b: Number = a in b", "free-identifier"),
        ("let a: Number = 1, b: Number = true in b", "type-mismatch"),
    ];
    check(exam!("together"), &cases);
}

#[test]
fn a_counterexample_has_only_the_forms_that_are_left() {
    let unchecked = "language PAPER extends tfae
        without true
        without false
        without e < e
        without if (e) e else e
        τ-Add: Γ ⊢ e₁ + e₂ : num   if Γ ⊢ e₁ : τ₁   and Γ ⊢ e₂ : τ₂";
    let sandbox = Sandbox::with(&[("paper.rules", &unchecked.replace("        ", ""))]);
    let found = sandbox.run("counterexample --unsound --rules paper.rules --json").json();
    let program = found["program"].as_str().expect("a counterexample");
    assert!(
        program.contains("=>") && !["true", "false", "Boolean", "<"].iter().any(|it| program.contains(it)),
        "{program}"
    );
}

#[test]
fn transitivity_is_not_guessed() {
    let ask = |question: &str| Sandbox::new().run(&format!("types -e '{question}' --rules sample:subtyping"));
    assert!(ask("{a: num, b: bool} <: {a: num}").ok().contains("Sub-Width"));
    assert!(ask("{a: num} <: {a: Top}").ok().contains("Sub-Depth"));
    ask("{a: num, b: bool} <: {a: Top}").fails(3, "Sub-Trans would have to guess");
}
