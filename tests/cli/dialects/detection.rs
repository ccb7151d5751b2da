//! Which language a text is taken for, when nothing names one.

use super::{result, run};
use crate::programs::ALL;
use crate::sandbox::Sandbox;
use serde_json::Value;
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
    let programs: Vec<_> = files.filter(|(name, _)| !name.ends_with(".heap") && !name.ends_with(".rules")).collect();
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
        ("p", "a = 2; b = a", "bmfae", "!free-identifier"),
        // What has a value in a language that was there first keeps it.
        ("p", "let add1 = proc(n) n + 5 in add1(1)", "fun", "6"),
        ("p.eopl", "1 + 2", "face", "3"),
        ("p.k--", "let b := 0 in let a := 1; b := 2 in a", "b", "2"),
        ("p.k-", "let a := 1; b := 2 in a + b", "b", "!free-identifier"),
        ("p.ml", "runml (NOT TRUE)", "b", "false"),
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
fn a_doubtful_reading_keeps_its_result_and_names_the_other() {
    let rows = [
        ("(λpq.p) m", "p q"),
        ("let answer = proc () 42 in (answer)", "--lang eopl"),
        ("/* FVAE (dynamic scoping) */ val a = 1; val f = u => a; val a = 2; f(0)", "--scope dynamic"),
        ("/* MFAE by reference */ var a = 1; (b => b = 2)(a); a", "--pass reference"),
        ("/* QFAE */ 1 + 2", "QFAE"),
        ("let b := 0 in let a := 1; b := 2 in a", "--lang k--"),
        ("val n = 3; n ⇒ 3", "⇒"),
    ];
    for (text, hint) in rows {
        let json = Sandbox::with(&[("p", text)]).run("run p --json").json();
        let mut warnings = json["warnings"].as_array().into_iter().flatten().map(Value::to_string);
        assert!(json["status"] == "value" && warnings.any(|it| it.contains(hint)), "{text}: {json}");
    }
}
