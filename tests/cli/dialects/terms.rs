//! Whole OCaml files, and the choice of a term in them.

use super::{result, run};
use crate::sandbox::Sandbox;
use serde_json::json;

const HOMEWORK: &str = r#"type exp = CONST of int | VAR of string | ADD of exp * exp
let quote = '"'
let rec eval e env = match e with
  | CONST n -> Int n
  | ADD (a, b) -> plus (eval a env) (eval b env)
let one : exp = CONST 1
let two = ADD (one, one)
(* let two = CONST 22 (* nested *) *)
let _ = runml two
let broken = ADD (CONST 1)
;;
runml (MUL (two, CONST 4)) = Int 8;;
# CONS (CONST (-1), NIL);;
- : value = List [Int (-1)]
"#;

#[test]
fn several_terms_are_listed_until_one_is_chosen() {
    let json = run("hw.ml", "", HOMEWORK);
    assert_eq!(result(&json), "!usage");
    let term = |index, name: Option<&str>, line, comment| json!({ "index": index, "name": name, "line": line, "comment": comment });
    let expected = [
        term(1, Some("one"), 6, false),
        term(2, Some("two"), 7, false),
        term(3, Some("two"), 8, true),
        term(4, Some("broken"), 10, false),
        term(5, None, 12, false),
        term(6, None, 13, false),
    ];
    assert_eq!(json["terms"], json!(expected));
    assert_eq!(run("hw.ml", "--term three", HOMEWORK)["terms"], json["terms"]);
}

#[test]
fn a_term_is_chosen_by_number_or_name() {
    for (choice, expected) in
        [("one", "1"), ("two", "2"), ("3", "22"), ("broken", "!syntax"), ("5", "8"), ("6", "[-1]")]
    {
        assert_eq!(result(&run("hw.ml", &format!("--term {choice}"), HOMEWORK)), expected, "{choice}");
    }
    assert_eq!(run("hw.ml", "--term 5", HOMEWORK)["claim"]["holds"], true);
    assert_eq!(run("hw.ml", "--term broken", HOMEWORK)["error"]["line"], 10);
}

#[test]
fn constructors_decide_the_language() {
    let rows = [
        ("let p = LETV (\"a\", NUM 1, VAR \"a\");;\nlet f x = x", "b", "1"),
        ("let p = LETMREC (\"f\", \"a\", VAR \"a\", \"g\", \"b\", CONST 2, CALL (VAR \"g\", UNIT))", "proc", "2"),
        ("let runml p = eval p\nlet p = IF (TRUE, FALSE, TRUE)", "proc", "false"),
        ("let f x = x\n(* let p = HEAD NIL *)", "proc", "!empty-list"),
    ];
    for (text, language, expected) in rows {
        let json = run("hw.ml", "", text);
        assert_eq!((json["lang"].as_str(), result(&json).as_str()), (Some(language), expected), "{text}");
    }
    assert_eq!(result(&run("hw.ml", "", "let p = ADD (NUM 1, CONST 2)")), "!syntax");
}

#[test]
fn a_trace_keeps_the_chosen_term() {
    let sandbox = Sandbox::with(&[("hw.ml", HOMEWORK)]);
    sandbox.run("record hw.ml --term 5 -o hw.trace").ok();
    assert_eq!(sandbox.run("run hw.trace").ok(), "8\n");
    sandbox.run("replay hw.trace --verify").ok();
}

#[test]
fn lambda_files_have_terms_too() {
    let text = "same = \\a. a\neval first: same 1\neval second: same 2";
    assert_eq!(result(&run("p.lambda", "", text)), "!usage");
    assert_eq!(result(&run("p.lambda", "--term second", text)), "2");
}
