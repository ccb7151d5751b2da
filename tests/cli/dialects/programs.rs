//! Short programs with their results. Whatever reads input is given 6 and 7.

use super::{check, run};
use serde_json::json;

#[test]
fn proc_has_ocamls_precedence() {
    check(
        "--lang proc",
        &[
            ("1 + 2 * 3 :: nil", "[7]"),
            ("1 :: 2 :: nil @ 3 :: []", "[1, 2, 3]"),
            ("let f = proc l l in head f (4 :: nil) + 1", "5"),
            ("let f = 9 in f -1", "8"),
            ("2 * -3", "-6"),
            ("let a = 1 in print a; a + 1", "1, 2"),
            ("if true then print 1 else print 2; 3", "1, 3"),
            ("(proc (n) n + 1) if zero? 0 then 1 else 2", "2"),
            ("begin 1 + 2 end * 3", "9"),
            ("-7 / 2", "-3"),
            ("let head = 1 in head", "!syntax"),
        ],
    );
}

#[test]
fn proc_has_recursion_lists_and_memory() {
    check(
        "--lang proc",
        &[
            ("letrec up(n) = if n = 0 then 0 else down (n - 1) + 1 and down(n) = up n * 2 in up 3", "7"),
            ("(1 :: nil) :: true :: nil", "[[1], true]"),
            ("nil = nil", "!type-mismatch"),
            ("true = false", "false"),
            ("tail nil", "!empty-list"),
            ("1 :: 2", "!type-mismatch"),
            ("3 (print 1)", "!not-a-function"),
            ("print ()", "unit, unit"),
            ("read - read", "-1"),
            ("let r = ref 1 in let s = r in s := 5; !r", "5"),
            ("1 := print 2; ref 0", "!type-mismatch"),
            ("let n = 1 in n := n + 1; n", "2"),
            ("let n = 1 in let bump = proc (m) set m = m + 10 in bump n; bump <n>; n", "11"),
        ],
    );
    check("--lang proc --scope dynamic", &[("let a = 1 in let f = proc (u) a in let a = 2 in f 0", "2")]);
    check("--lang proc --pass reference", &[("let n = 1 in (proc (m) set m = 9) n; n", "9")]);
    check("--lang proc --pass name", &[("(proc (m) 1) (1 / 0)", "1")]);
}

#[test]
fn b_reads_and_counts() {
    check(
        "--lang b",
        &[
            ("let n := 0 in read n; write n * read n", "42, 42"),
            ("read n", "!free-identifier"),
            ("let read := 2 in read + 1", "3"),
            ("let i := 0 in for i := 2 to 4 do write i; i", "2, 3, 4, 4"),
            ("let i := 0 in let n := 3 in for i := 1 to n do (n := 9; i := i * 10); i", "30"),
            ("for nowhere := 2 to 1 do 0; 5", "5"),
            ("for nowhere := 1 to 1 do 0", "!free-identifier"),
            ("let i := 0 in for i := 1 to true do 0", "!type-mismatch"),
            ("let for := 1 in let to := 2 in for + to", "3"),
        ],
    );
}

#[test]
fn k_minus_minus_has_lists_of_declarations() {
    check(
        "--lang k--",
        &[
            ("let a := 2; b := a + 1; proc times(n) = n * b in times(a)", "6"),
            ("let b := 0 in let a := b := 5; b + 1 in a + b", "11"),
            ("let b := 0 in let a := 1; b := 2 in a", "1"),
        ],
    );
    check("--lang b", &[("let b := 0 in let a := 1; b := 2 in a", "2")]);
}

#[test]
fn eopl_is_the_books() {
    check(
        "--lang eopl",
        &[
            ("list(i, v, x)", "[1, 5, 10]"),
            ("let n-1 = 4 in -(n-1, -1) % a name, and a literal", "5"),
            ("let x = 1 y = x in +(x, y)", "11"),
            ("let a = 1 a = 2 in a", "1"),
            ("let thunk = proc () 8 in (thunk)", "8"),
            ("(proc (a, b) a 1)", "!arity"),
            ("if 0 then 1 else 2", "!type-mismatch"),
            ("minus(1, 2)", "!syntax"),
            ("let car = proc (n) add1(n) in (car 1)", "2"),
            ("list(set x = 0, setref(newref(0), 1), print(x))", "0, [27, 23, 1]"),
            ("let p = newpair(1, 2) in [setleft p = 3, setright p = 4, left(p), right(p)]", "[82, 83, 3, 4]"),
            ("try begin set x = 1; raise 5 end catch (e) +(e, x)", "6"),
            ("try /(1, 0) catch (e) 0", "!division-by-zero"),
            ("raise emptylist", "!uncaught-exception"),
            ("begin spawn(proc (id) print(id)); 4 end", "28, 4"),
            ("let m = mutex() in begin wait(m); wait(m) end", "!deadlock"),
            ("let m = mutex() in begin wait(m); spawn(proc (id) signal(m)); wait(m) end", "52"),
            ("class c extends object 0", "0"),
            ("class c extends object new c()", "!no-method"),
            ("class c extends object method initialize() x new c()", "!free-identifier"),
            (
                "class c extends object method initialize() 0 method m(a) a send begin print(1); new c() end m(print(2))",
                "2, 1, 1",
            ),
        ],
    );
    for mode in ["reference", "name", "need"] {
        check(&format!("--lang eopl --pass {mode}"), &[("begin (proc (a) set a = 3 x); x end", "3")]);
    }
    check("--lang eopl --given 'x = 2'", &[("-(x, i)", "1")]);
}

#[test]
fn lambda_has_definitions() {
    check(
        "--lang lambda",
        &[
            ("second a b = b\nsecond 1 2", "2"),
            ("let pick = \\a, b -> a in pick 1 2", "1"),
            ("later := sooner; sooner := 3; later", "3"),
            ("same =\n  lambda a.\n    a\nsame 4 # goes on", "4"),
            ("same = fun a => a\n(\\same. same) 5 {- hidden -}", "5"),
            ("same = \\a. a\n\\b. same b", "fn b => same b"),
            ("let same = \\a -> a\neval twice:\n  same 6\n  =d> (\\a -> a) 6\n  =b> 6", "6"),
            ("a = 1\na = 2\na", "!syntax"),
            ("a = 1", "!syntax"),
        ],
    );
}

#[test]
fn normal_order_reduces_everywhere() {
    check(
        "--machine normal",
        &[
            ("(\\a. 1) ((\\w. w w) (\\w. w w))", "1"),
            ("\\a. (\\b. b) a", "fn a => a"),
            ("\\a. f a", "fn a => f a"),
            ("f ((\\a. a) 1) ((\\a. a) 2)", "f 1 2"),
            ("(\\a y. a y) y", "fn y' => y y'"),
            ("2 s z", "s (s z)"),
            ("free = y\n(\\y. free)", "fn y' => y"),
        ],
    );
    let json = run("p.lambda", "--machine normal", "none = \\s z. z\n(\\n. n) none");
    assert_eq!(json["recognised"], json!(["0", "false", "none"]));
}

#[test]
fn imp_is_read_as_the_textbooks_write_it() {
    check(
        "--lang imp",
        &[
            ("b := 1; a := b + 1", "[b ↦ 1, a ↦ 2]"),
            ("skip", "∅"),
            ("int a, b = 4; {}", "[a ↦ 0, b ↦ 4]"),
            ("n := 3; while 0 < n do n := n - 1; m := 1", "[n ↦ 0, m ↦ 1]"),
            ("a := 0; if (a = 0) if (a != 0) a := 1; else a := 2;", "[a ↦ 2]"),
            ("a := -2 * -3; if !(a <= 5) ∧ ¬false then a := 1 /* yes */ // so", "[a ↦ 1]"),
            ("a := 0; if a != 0 && 1 / a = 1 then a := 1 else a := 2", "[a ↦ 2]"),
            ("a := 0; if a != 0 ∧ 1 / a = 1 then a := 1 else a := 2", "!division-by-zero"),
            ("int = 2 ; int", "2"),
        ],
    );
    check("--lang imp --given 'z = 1' --given 'b = 2'", &[("a := b", "[a ↦ 2, b ↦ 2, z ↦ 1]")]);
}
