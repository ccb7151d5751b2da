//! Which language a text is taken for, when nothing names one.

use super::{result, run};
use crate::programs::ALL;
use crate::sandbox::Sandbox;
use std::path::Path;

#[test]
fn every_sample_and_test_program_is_read_rightly_without_its_extension() {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("samples").read_dir().expect("the samples");
    let samples = samples.map(|entry| entry.expect("a sample").path()).map(|path| {
        (
            path.file_name().expect("a name").to_string_lossy().into_owned(),
            std::fs::read_to_string(&path).expect("text"),
        )
    });
    let files = samples.chain(ALL.iter().map(|&(name, text)| (name.to_owned(), text.to_owned())));
    // The library's languages are never guessed.
    let unguessed = "heap rules l1 l2 l3 while-small while-big arith stlc beta cek krivine";
    let is_guessed = |name: &str| !unguessed.split(' ').any(|extension| name.ends_with(&format!(".{extension}")));
    let programs: Vec<_> = files.filter(|(name, _)| is_guessed(name)).collect();
    assert!(programs.len() > 60);
    let is_misread = |(name, text): &&(String, String)| {
        let [named, bare] = [name.as_str(), "program"].map(|file| run(file, "--max-steps 100000", text));
        named["lang"] != bare["lang"] && result(&named) != result(&bare)
    };
    let misread: Vec<_> = programs.iter().filter(is_misread).map(|(name, _)| name).collect();
    assert!(misread.is_empty(), "{misread:?}");
}

#[test]
fn a_text_goes_to_the_language_that_it_is_written_in() {
    let rows = [
        ("p", "let a = 3 in -(a, 1)", "eopl", "2"),
        ("p", "if less?(0, 1) then 1 else 2", "eopl", "1"),
        ("p", "add1(4)", "eopl", "5"),
        ("p", "letrec f(n) = if iszero n then 1 else n * f (n - 1) in f 3", "proc", "6"),
        ("p", "iszero 0", "proc", "true"),
        ("p", "let n := 0 in read n", "b", "6"),
        ("p", "let a := 1; b := 2 in a + b", "k--", "3"),
        ("p", "a := 1; b := a", "imp", "[a ↦ 1, b ↦ 1]"),
        ("p", "same = \\a. a\nsame 1", "lambda", "1"),
        ("p", "ADD (CONST 1, CONST 2)", "proc", "3"),
        ("p", "(λ(a).a + 1)(2)", "face", "3"),
        // Exams ask why these are stuck.
        ("p", "(λa.a)(b)", "face", "!free-identifier"),
        ("p", "a = 2; b = a", "imp", "[a ↦ 2, b ↦ 2]"),
        // A reading that binds a word wins over one in which it is built in.
        ("p", "let add1 = proc(n) n + 5 in add1(1)", "fun", "6"),
        ("p.eopl", "1 + 2", "eopl", "!syntax"),
        ("p.k--", "let b := 0 in let a := 1; b := 2 in a", "k--", "1"),
        ("p.k-", "let a := 1; b := 2 in a + b", "b", "!free-identifier"),
        ("p.ml", "runml (NOT TRUE)", "proc", "false"),
    ];
    for (file, text, language, expected) in rows {
        let json = run(file, "", text);
        assert_eq!((json["lang"].as_str(), result(&json).as_str()), (Some(language), expected), "{text}");
    }
}

#[test]
fn a_text_that_nothing_reads_is_blamed_on_the_language_of_its_marks() {
    let rows = [
        ("∅ ⊢ (λa.a)(7", "face"),
        ("\\a. (a", "lambda"),
        ("define f(n) { return n + }", "bc"),
        ("let a = zero?(1) in if a then -(1, 2) else", "eopl"),
        ("letrec f(n) = head n :: in f nil", "proc"),
        ("LET (\"a\", CONST 1 ;;", "proc"),
    ];
    for (text, language) in rows {
        let json = run("p", "", text);
        assert_eq!(
            (json["status"].as_str(), json["lang"].as_str()),
            (Some("rejected"), Some(language)),
            "{text}: {json}"
        );
    }
}

#[test]
fn a_first_comment_is_obeyed_unless_an_option_overrides_it() {
    const SCOPED: &str = "val a = 1; val f = u => a; val a = 2; f(0)";
    const PASSED: &str = "var a = 1; (b => b = 2)(a); a";
    let rows = [
        ("/* FVAE (dynamic scoping) */", SCOPED, "", "2"),
        ("// dynamic scoping\n", SCOPED, "", "2"),
        ("// dynamic scoping\n", SCOPED, "--scope static", "1"),
        ("// Why does dynamic scoping change this?\n", SCOPED, "", "1"),
        ("/* MFAE (CBR) */", PASSED, "", "2"),
        ("/* MFAE by reference */", PASSED, "--pass value", "1"),
        ("/* QFAE */", "1 + 2", "--lang ae", "3"),
    ];
    for (comment, program, flags, expected) in rows {
        assert_eq!(result(&run("p", flags, &format!("{comment} {program}"))), expected, "{comment} {flags}");
    }
}

#[test]
fn a_doubtful_text_is_refused_with_the_choice() {
    let rows = [
        ("p", "let answer = proc () 42 in (answer)", "--lang eopl"),
        ("p", "let b := 0 in let a := 1; b := 2 in a", "--lang k--"),
        ("p", "/* QFAE */ 1 + 2", "--rules"),
        ("p", "/* FVAE with right-to-left evaluation */ 1", "--lang fvae"),
        ("p.bfae", "/* RFAE */ 1", "extension"),
        ("p", "σ ⊢ k + 1", "σ"),
        ("p", "(4 + 5) *", "expected an expression"),
        ("p", "{with {k 1} {+ k k}}", "PLAI"),
        ("p", "((m, n) => m + n)(1, 2)", "one parameter"),
        ("p.imp", "k := 0;\nwhile k < 3 do\n  k := k + 1;\n  s := k", "indented"),
        ("p.imp", "k := 0; if !k >= 1 then skip", "!"),
        ("p.proc", "(proc (k) (k + 1) 4)", "argument"),
        ("p.fun", "let cdr = proc(k) k in cdr(list(1))", "cdr"),
        ("p.b", "let k := 0 in while k < 1 do { k := 1 }", "record"),
    ];
    for (file, text, cure) in rows {
        let json = run(file, "", text);
        assert!(json["status"] == "rejected" && json["error"].to_string().contains(cure), "{text}: {json}");
    }
}

#[test]
fn what_once_became_a_name_is_read_as_it_is_meant() {
    let rows = [
        ("p.imp", "k := 0; s := 0; while k < 3 do k := k + 1; s := s + k od", "[k ↦ 3, s ↦ 6]"),
        ("p.imp", "if true /\\ false then k := 1 else k := 17 mod 5; j := k fi", "[k ↦ 2, j ↦ 2]"),
        ("p.imp", "k := 0; repeat k := k + 2 until k > 4; k", "6"),
        ("p.imp", "od := 4; od", "4"),
        ("p.lambda", "(λab.b) 1 2", "2"),
        ("p.lambda", "(λfst. fst) 1", "1"),
        ("p.lambda", "(λzero. (λk. zero) z) 1", "1"),
        ("p.lambda", "(λadd. (λk. add) a) 1", "1"),
        ("p.lambda", "((lambda (k) k) 3)", "3"),
        ("p.lambda", "def same k = k\nsame 4", "4"),
        ("p.lambda", "⟨[], (fn k => k) 5⟩", "5"),
        ("p.eopl", "let* k = 2 j = *(k, k) in j", "4"),
        ("p.eopl", "cond zero?(x) ==> 1 less?(i, v) ==> 2 end", "2"),
        ("p.eopl", "cond zero?(1) ==> 1 end", "!bad-match"),
        ("p.eopl", "unpack k j = list(9, 4) in -(k, j)", "5"),
        ("p.eopl", "let a = newarray(2, 7) in begin arrayset(a, 1, 8); arrayref(a, 1) end", "8"),
        ("p.eopl", "arrayref(newarray(2, 7), 2)", "!out-of-bounds"),
        ("p.ml", "let t = ADD (CONST 2_000, CONST 0x10)", "2016"),
        ("p.ml", "let t = APPLY (PROC (\"k\", VAR \"k\"), CONST 3)", "3"),
        ("p.ml", "let t = CONST 1\nlet f () = let t = 5 in t", "1"),
        ("p", "let k = 9 in k — 3", "6"),
        ("Spec.scala", "class Spec extends SpecBase {\n  test(eval(\"val k = 4; k * k\"), \"16\")\n}", "16"),
        ("tests.rkt", "#lang racket\n(check-equal? (run \"-(9, 2)\") (num-val 7))", "7"),
    ];
    for (file, text, expected) in rows {
        assert_eq!(result(&run(file, "", text)), expected, "{text}");
    }
    assert_eq!(run("p", "", "val k = 3; k ⇒ 3")["claim"]["holds"], true);
}

#[test]
fn an_empty_rules_file_changes_no_reading() {
    for text in ["val val = 1; val", "val get = 2; val set = get; set", "val def = 3; def + def"] {
        let sandbox = Sandbox::with(&[("same.rules", "language SAME extends face"), ("p", text)]);
        let [plain, ruled] = ["--lang face", "--rules same.rules"].map(|it| sandbox.run(&format!("run p {it}")).ok());
        assert_eq!(plain, ruled, "{text}");
    }
}
