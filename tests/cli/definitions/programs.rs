//! What programs give, under the library's definitions and under a teacher's own.

use super::{sandbox, under};

/// Each row has a definition, a program, and its value or the kind of its error.
fn check(command: &str, field: &str, rows: &[(&str, &str, &str)]) {
    let sandbox = sandbox();
    for &(definition, program, expected) in rows {
        sandbox.write("p.txt", program);
        let option = if definition.ends_with(".rules") { "--rules" } else { "--lang" };
        let json = sandbox.run(&format!("{command} p.txt {option} {definition} --json")).json();
        let found = json["error"]["kind"].as_str().or(json[field].as_str());
        assert_eq!(found, Some(expected), "{definition}: {program}\n{json}");
    }
}

#[test]
fn the_library_runs() {
    let sum = "let val rec f : int -> int = (fn n : int => if n >= 1 then n + f (n + -1) else 0) in f 4 end";
    let rows = [
        ("l1", "⟨l := !l + 2; !l, {l ↦ 3}⟩", "⟨5, {l ↦ 5}⟩"),
        ("l1", "<|l := !l + 2; !l, {l |-> 3}|>", "⟨5, {l ↦ 5}⟩"),
        ("l1", "l := 1", "no-rule"),
        ("l1", "1 + true", "no-rule"),
        ("l1", "while true do skip", "steps"),
        ("l1", "⟨1 + (2 + 3), {}⟩ →* ⟨1 + 5, {}⟩", "⟨1 + 5, {}⟩"),
        ("l1", "⟨1 + (2 + 3), {}⟩ →* ⟨3 + 3, {}⟩", "claim"),
        ("l2", "(fn x : int => fn y : int => x + y) 1", "⟨fn y : int => 1 + y, {}⟩"),
        ("l2", sum, "⟨10, {}⟩"),
        ("l3", "#2 (1 + 1, #b {a = 1, b = 2 + 3})", "⟨5, {}⟩"),
        ("while", "y := 1; x := 4; while not x = 0 do (y := y * x; x := x - 1)", "⟨skip, {y ↦ 24, x ↦ 0}⟩"),
        ("while-big", "y := 1; x := 4; while not x = 0 do (y := y * x; x := x - 1)", "{y ↦ 24, x ↦ 0}"),
        ("while-big", "while true do skip", "steps"),
        ("arith", "if iszero (pred (succ 0)) then succ 0 else 0", "succ 0"),
        ("arith", "succ true", "no-rule"),
        ("stlc", "(λb : Bool. if b then false else true) true", "false"),
        ("beta", "(λx. λy. x) y", "λy′. y"),
        ("beta", "(\\x. y) ((\\x. x x) (\\x. x x))", "y"),
        ("cek", "(λx. λy. x + y) 1 2", "⟨3, {}, mt⟩"),
        ("cek", "1 2", "no-rule"),
    ];
    check("run", "value", &rows);
}

#[test]
fn a_teachers_own_definitions_run() {
    let double = "(fix f : nat → nat. lam n : nat. ifz(n; z; m. s(s(f m)))) s(s(z))";
    let rows = [
        ("pcf.rules", double, "s(s(s(s(z))))"),
        ("pcf.rules", "(lam x : nat. z) (fix y : nat. y)", "z"),
        ("control.rules", "1 + callcc (λk. 10 + k 2)", "3"),
        ("control.rules", "1 + callcc (λk. 10)", "11"),
        ("compiler.rules", "2 + 3 * 4", "⟨nil, 14 : empty⟩"),
        ("compiler.rules", "⟨add :: nil, 1 : empty⟩", "no-rule"),
        ("tuples.rules", "(fun (a, b) -> [b, a + b, []])(1, 2)", "[2, 3, []]"),
        ("tuples.rules", "[4, 5, 6]#2", "5"),
        ("tuples.rules", "[4, 5, 6]#4", "no-rule"),
        ("tuples.rules", "(fun (a, b) -> a)(1)", "no-rule"),
        ("system-f.rules", "(ΛX. ΛY. λx : X. x) [Y]", "ΛY′. λx : Y. x"),
    ];
    check("run", "value", &rows);
}

#[test]
fn programs_have_their_types() {
    let rows = [
        ("l1", "l : intref ⊢ l := 1; !l >= 0 : ?", "bool"),
        ("l1", "if 1 then 2 else 3", "no-rule"),
        ("l2", "fn f : int -> bool => f 1", "(int -> bool) -> bool"),
        ("l3", "(ref 1, {a = true})", "int ref * {a : bool}"),
        ("arith", "iszero (succ 0)", "Bool"),
        ("stlc", "λx : Bool. x x", "no-rule"),
        ("pcf.rules", "fix f : nat → nat. lam n : nat. f n", "nat → nat"),
        ("system-f.rules", "ΛX. λx : X. x", "∀X. X → X"),
        ("system-f.rules", "(λf : ∀Y. Y → Y. f) (ΛX. λx : X. x)", "∀Y. Y → Y"),
    ];
    check("types", "type", &rows);
}

const SUBTYPES: &str = "language S ;; T ::= a | b | c ;; judgment T <: T′ ;; ab: a <: b ;; bc: b <: c ;; \
    trans: T₁ <: T₃   if T₁ <: T₂   and T₂ <: T₃";

#[test]
fn what_cannot_be_told_is_never_called_false() {
    assert_eq!(under(SUBTYPES, "a <: b", "run").code, Some(0));
    under(SUBTYPES, "a <: c", "run").fails(3, "the rule trans would have to guess `T₂`");
}

#[test]
fn what_explodes_meets_a_limit_that_is_named() {
    let pairs = "language P ;; e ::= a | [e, e] ;; step e → e′ ;; twice: e → [e, e]";
    under(pairs, "a", "run").fails(3, "the limit of 1,000,000 nodes");
    let squares = "language Q ;; n : integer ;; step n → n′ ;; square: n → n × n";
    under(squares, "2", "run").fails(3, "more than 1,000,000 bits");
    let deeper = "language D ;; n : integer ;; judgment n ⇓ n′   finds n′ ;; up: n ⇓ n′   if n + 1 ⇓ n′";
    under(deeper, "0 ⇓ ?", "run --max-steps 50000").fails(3, "50,000");
    let counting = "language C ;; n : integer ;; step n → n′ ;; up: n → n + 1";
    under(counting, "0", "run --max-steps 5000").fails(3, "5,000");
    under(counting, "0", "explore --max-states 500").fails(3, "500 states");
    let ambiguous = "language A ;; e ::= a | e e ;; step e → e′ ;; final e";
    assert_eq!(under(ambiguous, &"a ".repeat(3000), "run").code, Some(2));
}

#[test]
fn a_deep_term_and_a_deep_derivation_do_not_reach_the_stack() {
    let sandbox = sandbox();
    sandbox.write("deep.arith", format!("iszero {}0", "succ ".repeat(20_000)));
    assert_eq!(sandbox.run("run deep.arith").ok(), "false\n");
    assert_eq!(sandbox.run("types deep.arith").ok(), "Bool\n");
    assert_eq!(sandbox.run("run --lang while-big -e 'while x <= 19999 do x := x + 1'").ok(), "{x ↦ 20000}\n");
}
