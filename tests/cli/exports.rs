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
    let programs = samples["samples"].as_array().unwrap().iter().filter(|it| it["name"] != "memory");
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
