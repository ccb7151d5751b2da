//! Derivations in each format.

use crate::programs::ALL;
use crate::sandbox::Sandbox;
use serde_json::Value;

fn check(name: &str, lines: &[&str]) {
    insta::assert_snapshot!(name, Sandbox::with(&ALL).transcript(lines), "");
}

/// `Add(Num, Num)`.
fn shape(judgment: &Value) -> String {
    let premises: Vec<String> = judgment["premises"].as_array().expect("premises").iter().map(shape).collect();
    let rule = judgment["rule"].as_str().expect("a rule");
    if premises.is_empty() { rule.to_owned() } else { format!("{rule}({})", premises.join(", ")) }
}

#[test]
fn a_derivation_has_the_rules_of_the_course_and_no_others() {
    let tree = Sandbox::new().run("derive --lang face -e 'val f = x => x; f(f)(1 + 2)' --format json").json();
    assert_eq!(shape(&tree), "Val(Fun, App(App(Id, Id, Id), Add(Num, Num), Id))");
    assert_eq!(tree["value"], "3");
}

/// Every side condition, in the order of the judgments, with `!` before one that fails.
fn conditions(judgment: &Value) -> Vec<String> {
    let mark =
        |it: &Value| format!("{}{}", if it["holds"] == true { "" } else { "!" }, it["text"].as_str().expect("text"));
    let own = judgment["conditions"].as_array().expect("conditions").iter().map(mark);
    own.chain(judgment["premises"].as_array().expect("premises").iter().flat_map(conditions)).collect()
}

#[test]
fn a_rule_has_its_side_conditions_with_their_values() {
    let cases: [(&str, &str, &[&str]); 9] = [
        ("vae", "val x = 1; x + y", &["x ∈ Domain(σ₀)", "!y ∈ Domain(σ₀)"]),
        ("mfae", "var x = 1; x = 2", &["a₀ ∉ Domain(∅)", "x ∈ Domain(σ₀)"]),
        ("bfae", "Box(Box(1))", &["a₁ ∉ Domain(M₁)", "a₀ ∉ Domain(∅)"]),
        ("f1vae", "def id(n) = n; id(1) + no(2)", &["Λ(id) = def id(n) = n", "n ∈ Domain(σ₀)", "!no ∈ Domain(Λ)"]),
        ("rfae", "6 / 3 + 1 / 0", &["3 ≠ 0", "!0 ≠ 0"]),
        ("rfae", "def f(n) = n; 1", &["σ₀ = [f ↦ ⟨λn.n, σ₀⟩]"]),
        ("face", "1 + true", &["!true is a number"]),
        ("b", "{p := 1, q := 2}.r", &["!r ∈ Dom({p ↦ a₀, q ↦ a₁})", "a₀, a₁ ∉ Dom(∅)"]),
        ("b", "let proc f(n) = 1 in f(2)", &["σ₀(f) = ⟨(n), 1, ∅⟩"]),
    ];
    for (language, program, expected) in cases {
        let derive = |format| Sandbox::new().run(&format!("derive --lang {language} -e '{program}' --format {format}"));
        let found = conditions(&derive("json").json());
        assert!(expected.iter().all(|it| found.contains(&it.to_string())), "{program}: {found:?}");
        let (paper, dot) = (derive("tree").shown(), derive("dot").shown());
        for condition in expected.iter().map(|it| it.replace('!', "✗ ")) {
            assert!(paper.contains(&condition) && dot.contains(&condition), "{condition}\n{paper}\n{dot}");
        }
    }
    let latex = Sandbox::new().run("derive --lang mfae -e 'var x = 1; y' --format latex").shown();
    assert!(latex.contains("\\notin") && latex.contains("\\textsf{fails:}~\\texttt{y} \\in"), "{latex}");
}

#[test]
fn a_closure_keeps_its_brackets_in_every_format() {
    let derive = |format| Sandbox::new().run(&format!("derive --lang fae -e 'a => (a * 2)' --format {format}"));
    assert!(derive("tree").ok().contains("⇒ ⟨λa.(a * 2), ∅⟩"));
    assert_eq!(derive("json").json()["value"], "⟨λa.(a * 2), ∅⟩");
}

#[test]
fn a_long_term_is_cut_around_its_redex() {
    let long = format!("(fn long => {})", "long ".repeat(200));
    let steps =
        Sandbox::new().run(&format!("steps --lang lambda -e '{long} ((fn a => a) ((fn b => b) 7))' --to 2")).ok();
    let lines: Vec<&str> = steps.lines().collect();
    assert!(lines[0].contains("(fn b => b) 7") && lines[1].contains("(fn a => a) 7"), "{steps}");
}

#[test]
fn occurrences_are_numbered_from_the_number_that_is_asked_for() {
    let bindings = Sandbox::new().run("bindings -e 'val x = y; x' --from 1 --json").json();
    assert_eq!((&bindings["free"], &bindings["bound"]), (&serde_json::json!([2]), &serde_json::json!([[3, 1]])));
    assert_eq!(bindings["occurrences"][0]["index"], 1);
}

#[test]
fn as_text() {
    check(
        "as_text",
        &[
            "derive tax.face",
            "derive tax.face --width 60 --depth 2",
            "derive tax.face --at 14",
            "derive typo.face",
            "derive down.b --format outline",
            "derive sum.imp --format outline --depth 2",
            "derive leave.kfae",
            "derive first.lambda --machine environment --format outline",
            "derive apply.fun --types",
        ],
    );
}

#[test]
fn for_other_tools() {
    check(
        "for_other_tools",
        &[
            "derive --lang face -e 'val my_var = 7; my_var < 2' --format latex --standalone",
            "derive tally.mfae --format latex",
            "derive first.lambda --format latex",
            "derive typo.face --format dot",
            "derive typo.face --format json",
        ],
    );
}

#[test]
fn a_judgment_wider_than_the_page_is_broken_at_its_arrow() {
    let name = "a_long_name".repeat(3);
    let term = format!("(fn f => fn g => f) (fn {name} => {name}) (fn {name} => 1)");
    let latex = Sandbox::new().run(&format!("derive --machine environment -e '{term}' --format latex")).ok();
    assert!(latex.contains("\\shortstack") && latex.contains("$\\\\$ \\rightarrow"), "{latex}");
}

/// bussproofs keeps a stack of trees, and stops with an error unless each display finds exactly one on it.
#[test]
fn latex_is_ascii_and_balanced_in_every_sample() {
    let sandbox = Sandbox::new();
    let samples = sandbox.run("samples --json").json();
    let programs = samples["samples"].as_array().unwrap().iter().filter(|it| it["lang"] != "heap");
    for name in programs.map(|it| it["name"].as_str().unwrap()) {
        let latex =
            sandbox.feed(&format!("derive sample:{name} --format latex --standalone --max-steps 300"), "6 4").out;
        assert!(latex.is_ascii() && latex.ends_with("\\end{document}\n"), "{name}");
        assert_eq!(latex.matches('{').count(), latex.matches('}').count(), "{name}");
        let mut trees = 0;
        for line in latex.lines() {
            let commands = ["\\AxiomC", "\\Unary", "\\Binary", "\\Trinary", "\\Quaternary", "\\Quinary"];
            if let Some(premises) = commands.iter().position(|command| line.starts_with(command)) {
                assert!(trees >= premises, "{name}: {line}");
                trees = trees - premises + 1;
            } else if line.ends_with("\\DisplayProof") || line == "\\end{prooftree}" {
                assert_eq!(std::mem::take(&mut trees), 1, "{name}");
            }
        }
    }
}

#[test]
fn a_huge_derivation_is_refused_unless_its_depth_is_bounded() {
    let sandbox = Sandbox::with(&[("long.b", "let n := 13000 in while 0 < n do n := n - 1")]);
    let refused = sandbox.run("derive long.b --format json");
    refused.fails(3, "more than 100,000 judgments");
    assert!(refused.out.is_empty() && refused.err.contains("--depth"));
    assert_eq!(shape(&sandbox.run("derive long.b --depth 1 --format json").json()), "LETV(NUM, WHILET)");
}
