//! The types of proc and ML⁻.

use super::{answer, ask};
use crate::sandbox::Sandbox;

#[test]
fn programs_have_their_types() {
    let mutual = "letrec even(n) = if iszero n then true else odd (n - 1)
        and odd(n) = if iszero n then false else even (n - 1) in even";
    for (program, wanted) in [
        ("let id = proc (x) x in if id true then id 1 else 2", "int"),
        (
            "letrec map(f) = proc (l) if isnil l then nil else f (head l) :: map f (tail l) in map",
            "('a -> 'b) -> 'a list -> 'b list",
        ),
        (mutual, "int -> bool"),
        ("let r = ref 1 in r", "int ref"),
        ("proc (r) !r :: nil", "'a ref -> 'a list"),
        ("let x = 1 in let f = proc (y) set y = 2 in f <x>", "int"),
        // Only a value is generalised.
        ("let f = (proc (x) x) (proc (y) y) in begin f 1; f true end", "type-mismatch"),
        ("let r = ref nil in begin r := 1 :: nil; head (!r) = true end", "type-mismatch"),
        ("let f = proc (x) x in begin set f = proc (n) n + 1; f true end", "type-mismatch"),
        // `=` takes two integers or two booleans.
        ("proc (x) proc (y) x = y", "''a -> ''a -> bool"),
        ("let same = proc (x) x = x in if same 1 then same true else false", "bool"),
        ("let same = proc (x) x = x in same nil", "type-mismatch"),
        ("nil = nil", "type-mismatch"),
        ("1 = true", "type-mismatch"),
        ("1 2", "not-a-function"),
        ("proc (f) f f", "occurs-check"),
        ("iszero y", "free-identifier"),
    ] {
        assert_eq!(answer(&ask("types", "--lang proc", program)), wanted, "{program}");
    }
}

const TESTS: &str = r#"
let next = typeof (PROC ("x", ADD (VAR "x", CONST 1))) = TyFun (TyInt, TyInt);;
let same = typeof (PROC ("x", VAR "x")) = TyFun (TyVar "t1", TyVar "t1");;
let mixed = typeof (IF (TRUE, CONST 1, FALSE)) = raise TypeError;;
let loose = typeof (PROC ("x", VAR "x")) = TyFun (TyVar "t1", TyVar "t2");;
let other = typeof (CONS (CONST 1, NIL)) = TyList TyBool;;
let fine = typeof (CONST 1) = raise TypeError;;
"#;

#[test]
fn typeof_claims_a_type_which_run_leaves_alone() {
    let sandbox = Sandbox::with(&[("t.ml", TESTS)]);
    for (term, holds) in
        [("next", true), ("same", true), ("mixed", true), ("loose", false), ("other", false), ("fine", false)]
    {
        let typed = sandbox.run(&format!("types t.ml --term {term} --json")).json();
        assert_eq!(typed["claim"]["holds"], holds, "{term}: {typed}");
        let ran = sandbox.run(&format!("run t.ml --term {term} --json")).json();
        assert!(ran["status"] == "value" && ran["claim"].is_null(), "{term}: {ran}");
    }
}
