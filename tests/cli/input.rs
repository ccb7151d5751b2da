//! Files as people save them, and text as they paste it.

use crate::programs::{LOOP, PICTURE};
use crate::sandbox::Sandbox;
use serde_json::json;

/// For each grammar: an extension, a comment with `@` for its text, and a program that gives 42.
const PROGRAMS: [(&str, &str, &str); 16] = [
    ("bc322", "--- @", "var fifty, off ;\nfifty = 50 ; off = 2 * 4 ;\nprint(fifty - off)"),
    ("proc", "(* @ *)", "let fifty = 50 in\nlet off = proc (n) n * 4 in\nfifty - off 2"),
    ("ml", "(* @ *)", "let show n = n\nlet test = LET (\"fifty\", CONST 50,\n  SUB (VAR \"fifty\", CONST 8))"),
    ("k--", "(* @ *)", "let fifty := 50;\n    off := 2 * 4\nin fifty - off"),
    ("eopl", "% @", "let fifty = 50\n    off = proc (n) *(n, 4)\nin -(fifty, (off 2))"),
    ("imp", "// @", "fifty := 50;\nif 1 <= 2 then off := 2 * 4;\nfifty - off"),
    ("lambda", "-- @", "first a b =\n  a\nfirst 42 7"),
    ("fae", "// @", "[fifty |-> 50] |-\n  (off => fifty + off)\n  (-8) => 42"),
    ("mfae", "// @", "var fifty = 50; *\nfifty = fifty + -8;\nfifty"),
    ("rfae", "// @", "val fifty = 50;\nval off = n => n * 4;\nif (1 <= 2) fifty + off(-2) else 0"),
    ("b", "(* @ *)", "let fifty' := 50 in\nlet off := 2 * 4 in\nfifty' - off"),
    ("ml", "(* @ *)", "LETV (\"fifty\", NUM 50,\n  SUB (VAR \"fifty\",\n    NUM 8))"),
    ("fun", "--- @", "let fifty = 50,\n    off = proc(n) n * 4\nin if 1 <= 2 then fifty - off(2) else 0"),
    ("imp", "--- @", "fifty = 50 ;\nif 1 <= 2 then off = 2 * 4 else skip ;\nfifty - off"),
    ("bc", "# @", "var fifty, off\nfifty = 50; off = 2 * 4\nif (1 <= 2) fifty - off"),
    ("lambda", "// @", "(fn first =>\n  fn off => first)\n  42 7"),
];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The ways to save any kind of file.
fn saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (marked, windows) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&format!("\u{feff}{windows}"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("CRLF", windows.into()),
        ("CR", text.replace('\n', "\r").into()),
    ]
}

fn pasted(text: &str) -> Vec<(&'static str, String)> {
    let lines = |each: fn(usize, &str) -> String| (1..).zip(text.lines()).map(|(n, line)| each(n, line)).collect();
    let signs = [
        ("=>", "⇒"),
        ("<=", "≤"),
        (" - ", " − "),
        ("(-", "(−"),
        (" * ", " × "),
        ("'", "’"),
        ("(\"", "(“"),
        ("\"", "”"),
    ];
    vec![
        ("tabs", text.replace(' ', "\t")),
        ("no-break spaces", text.replace(' ', "\u{a0}")),
        ("zero-width spaces", text.replace('f', "f\u{200b}")),
        ("ligatures", text.replacen("fi", "ﬁ", 1).replacen("ff", "ﬀ", 1)),
        ("typeset signs", signs.iter().fold(text.to_owned(), |text, (plain, set)| text.replace(plain, set))),
        ("a fence", format!("```scala\n{text}\n```\n")),
        ("colour codes", lines(|_, line| format!("\u{1b}[1;32m{line}\u{1b}[0m\n"))),
        ("line numbers", lines(|n, line| format!("{n} {line}\n"))),
        ("line numbers with colons", lines(|n, line| format!("{:>3}: {line}\n", n + 8))),
    ]
}

#[test]
fn a_program_gives_the_same_result_however_it_is_saved_or_pasted() {
    let sandbox = Sandbox::new();
    for (extension, comment, program) in PROGRAMS {
        let commented = |words: &str| format!("{}\n{program}\n", comment.replace('@', words));
        let mut files = saved(&commented("답은 마흔둘"));
        files.push(("CP949", encoding_rs::EUC_KR.encode(&commented("답은 마흔둘")).0.into()));
        files.push(("Windows-1252", encoding_rs::WINDOWS_1252.encode(&commented("déjà vu – “sûr”")).0.into()));
        files.extend(pasted(program).into_iter().map(|(how, text)| (how, text.into())));

        let name = format!("숙제 1.{}", extension.to_uppercase());
        for (how, bytes) in files {
            sandbox.write(&name, bytes);
            let reply = sandbox.run(&format!("run '{name}'"));
            assert_eq!(reply.out.lines().next(), Some("42"), "{extension} with {how}: {}", reply.err);
            assert_eq!(reply.err.contains("line numbers"), how.starts_with("line numbers"), "{extension} with {how}");
        }
    }
}

#[test]
fn a_doubtful_encoding_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("p.face", encoding_rs::WINDOWS_1252.encode("// Größe\n1 +").0);
    sandbox.run("run p.face").fails(2, "was read as windows-1252");
    sandbox.write("p.rules", encoding_rs::WINDOWS_1252.encode("// Größe\nlanguage").0);
    sandbox.run("rules p.rules").fails(2, "was read as windows-1252");
    sandbox.write("p.face", utf16("1 + 2", u16::to_le_bytes));
    sandbox.run("run p.face").fails(2, "UTF-16 with no byte-order mark");
}

#[test]
fn a_lambda_may_be_the_letter() {
    for language in ["fae", "lambda"] {
        assert_eq!(Sandbox::new().run(&format!("run --lang {language} -e '(λa.𝜆b.a)(1)(2)'")).ok(), "1\n");
    }
}

#[test]
fn a_mistake_is_placed_where_the_user_sees_it() {
    let text = "val a = 1; // 이름이 없는 변수를 읽는다\n/* 한글 */ a + oops\n";
    let mut cases: Vec<_> = saved(text).into_iter().map(|(_, bytes)| (bytes, 2, 14)).collect();
    cases.extend([
        (encoding_rs::EUC_KR.encode(text).0.into(), 2, 14),
        ("val ﬁ = n ⇒ n; ﬁ(oops)".into(), 1, 18),
        ("1 +\n\t\toops".into(), 2, 3),
        ("```\n1 + oops\n```".into(), 2, 5),
        ("1  val a = 1;\n2  a + oops".into(), 2, 8),
    ]);
    let sandbox = Sandbox::new();
    for (bytes, line, column) in cases {
        sandbox.write("p.face", &bytes);
        let error = &sandbox.run("run p.face --json").json()["error"];
        assert_eq!((&error["line"], &error["column"]), (&json!(line), &json!(column)), "{error}");
    }
}

#[test]
fn arithmetic_is_not_taken_for_line_numbers() {
    for program in ["1.5 + 2", "1 2", "1 + 2)", "1.5 +\n2.5", "1 +\n2 +\n3 +"] {
        let reply = Sandbox::new().run(&format!("run --lang face -e '{program}'"));
        assert!(reply.code == Some(2) && !reply.err.contains("were removed"), "{program}: {reply:?}");
    }
}

#[test]
fn pictures_rules_and_traces_take_the_same_encodings() {
    let sandbox = Sandbox::with(&[PICTURE, LOOP]);
    sandbox.run("record down.b -o down.trace --note '3:여기'").ok();
    for sample in ["counting.heap", "pairs.rules", "products.rules"] {
        sandbox.write(sample, sandbox.run(&format!("samples {sample}")).ok());
    }
    let uses = [
        ("pairs.heap", "gc pairs.heap"),
        ("counting.heap", "gc counting.heap"),
        ("pairs.rules", "derive sample:pairs --rules pairs.rules"),
        ("products.rules", "derive --types sample:products --rules products.rules"),
        ("down.trace", "replay down.trace --verify"),
    ];
    for (name, line) in uses {
        let (text, expected) = (sandbox.read(name), sandbox.run(line).ok());
        for (how, bytes) in saved(&text).into_iter().chain([("a fence", format!("```\n{text}```\n").into())]) {
            sandbox.write(name, bytes);
            assert_eq!(sandbox.run(line).ok(), expected, "{name} with {how}");
        }
    }
}

#[test]
fn settings_and_themes_take_the_same_encodings() {
    let sandbox = Sandbox::with(&[LOOP]);
    let themes = saved(&sandbox.run("themes dark").ok());
    for ((how, config), (_, theme)) in saved("theme = \"mine\"\n[limits]\nsteps = 7\n").into_iter().zip(themes) {
        sandbox.write("config/stepscope/config.toml", config);
        sandbox.write("config/stepscope/themes/mine.toml", theme);
        let reply = sandbox.run("run down.b");
        assert!(reply.err.starts_with("limit: the run reached the limit of 7 steps"), "{how}: {}", reply.err);
    }
}

#[test]
fn what_is_no_text_gets_a_reason_in_one_line() {
    let sandbox = Sandbox::new();
    for (command, extension) in [("run", "face"), ("gc", "heap"), ("replay --verify", "trace")] {
        sandbox.write(&format!("a.{extension}"), "");
        sandbox.write(&format!("b.{extension}/inside"), "");
        sandbox.write(&format!("c.{extension}"), b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\x90\x08");
        for (name, reason) in [("a", "empty"), ("b", "folder"), ("c", "binary"), ("d", "no such file")] {
            let reply = sandbox.run(&format!("{command} {name}.{extension}"));
            reply.fails(2, reason);
            assert!(reply.err.lines().count() == 1 && reply.err.contains(&format!("{name}.{extension}")), "{reply:?}");
        }
    }
}

#[cfg(unix)]
#[test]
fn escape_sequences_never_reach_the_terminal() {
    const CODES: &str = "\u{1b}[2J\u{1b}]0;title\u{7}\u{9b}31m\u{202e}";
    let (name, sandbox) = (format!("a{CODES}.face"), Sandbox::new());
    sandbox.write(&name, format!("/* {CODES} */ val n = 1; n + oops"));
    sandbox.write("bad.face", format!("1 + {CODES}"));
    sandbox.write("bad.heap", "\"\\u001b[2J\\u009b\" = 1");
    let mut lines = vec![format!("record '{name}' -o t.trace --note '1:{CODES}'"), format!("record '{name}' -o -")];
    for command in ["run", "steps", "show", "derive", "bindings", "heap", "gc", "compare", "replay --verify"] {
        for file in [&name, "t.trace", "bad.face", "bad.heap", CODES] {
            lines.extend(["", "--json"].map(|format| format!("{command} '{file}' {format}")));
        }
    }
    lines.extend(["--lang", "--given", "--scope", "--schedule"].map(|option| format!("run -e 1 {option} '{CODES}'")));
    for line in lines {
        let shown = sandbox.run(&line).shown();
        let is_obeyed = |c: char| (c.is_control() && c != '\n') || c == '\u{202e}';
        assert!(!shown.is_empty() && !shown.contains(is_obeyed), "{line:?}: {shown:?}");
    }
}

#[test]
fn a_keyword_of_one_language_is_not_taken_for_a_free_name_of_another() {
    let sandbox = Sandbox::new();
    for (text, language) in [("write 1", "b"), ("while false do write 1", "b"), ("let write = 1 in write", "fun")] {
        assert_eq!(sandbox.run(&format!("run --json -e '{text}'")).json()["lang"], language, "{text}");
    }
}
