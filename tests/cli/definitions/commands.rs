//! Each command, under a definition.

use super::{EITHER, LEFTWARD, sandbox};
use crate::sandbox::Sandbox;

const RACE: &str = "⟨(l := 1; 0) + !l, {l ↦ 0}⟩";

#[test]
fn steps_and_derivations() {
    let lines = [
        "steps sample:store --to 6",
        "steps sample:store --to 1 --json",
        "show sample:shared --at 3 --width 70",
        "derive --lang l1 -e '(1 + 2) + 3'",
        "derive --lang l1 -e '(1 + 2) + 3' --at 1 --format latex",
        "derive --lang while-big -e 'if 1 <= x then skip else x := 2' --format outline",
        "derive --lang stlc -e '(λx : Bool. x) true' --types",
        "derive --rules tuples.rules -e '[1, y]'",
        "derive --rules tuples.rules -e '[1]' --format json",
        "rules while-big --ascii",
        "rules beta --format latex",
        "heap sample:shared",
        "bindings sample:double",
    ];
    insta::assert_snapshot!(sandbox().transcript(&lines));
}

#[test]
fn choices_and_comparisons() {
    let sandbox = sandbox();
    sandbox.write("race.txt", RACE);
    let lines = [
        "run race.txt --rules either.rules",
        "explore race.txt --rules either.rules",
        "run race.txt --rules either.rules --schedule 1",
        "run race.txt --rules either.rules --schedule 7",
        "explore --lang beta -e '(λx. y) ((λx. x x) λx. x x)' --format dot",
        "compare race.txt --rules leftward.rules",
        "compare -e '1 + 2 + (3 + 4)' --lane rules=l1 --lane rules=leftward.rules",
        "compare -e 'x := 2; y := x * x' --lane rules=while --lane rules=while-big",
    ];
    insta::assert_snapshot!(sandbox.transcript(&lines));
}

#[test]
fn a_printed_definition_loads_and_means_the_same() {
    let sandbox = Sandbox::new();
    for (language, sample) in [("l3", "shared"), ("while-big", "euclid"), ("stlc", "negation"), ("cek", "frames")] {
        sandbox.write("p.txt", sandbox.run(&format!("samples {sample}")).ok());
        let steps = |rules: &str| sandbox.run(&format!("run p.txt --rules {rules} --json")).json()["steps"].clone();
        for option in ["", "--ascii"] {
            sandbox.write("printed.rules", sandbox.run(&format!("rules {language} {option}")).ok());
            assert!(steps(language).is_number() && steps("printed.rules") == steps(language), "{language} {option}");
        }
    }
}

#[test]
fn a_trace_holds_its_definition_and_what_that_extends() {
    let third = EITHER.replace("extends L1", "extends Leftward");
    let recording = Sandbox::with(&[("leftward.rules", LEFTWARD), ("third.rules", &third), ("race.txt", RACE)]);
    let trace = recording.run("record race.txt --rules third.rules --schedule 1 --note 2:Look -o -").ok();
    let elsewhere = Sandbox::with(&[("t.trace", &trace), ("leftward.rules", "language Other")]);
    elsewhere.run("replay t.trace --verify").ok();
    assert_eq!(elsewhere.run("run t.trace").out, recording.run("run race.txt --rules third.rules --schedule 1").out);
    assert_eq!(crate::pages::lesson_in(&elsewhere.run("replay t.trace --html -").ok())["notes"][0]["text"], "Look");
}

/// Every release must read it: never record it again.
#[test]
fn a_kept_trace_opens() {
    let sandbox = Sandbox::with(&[("t.trace", include_str!("../../traces/definition.trace"))]);
    sandbox.run("replay t.trace --verify").ok();
    assert_eq!(sandbox.run("run t.trace").ok(), "⟨0, {l ↦ 1}⟩\n");
}

#[test]
fn a_definition_as_people_save_it_reads_like_a_clean_one() {
    let utf16 = format!("\u{feff}{LEFTWARD}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        LEFTWARD.replace('\n', "  \r\n"),
        LEFTWARD.replace("   ", "\t"),
        LEFTWARD.replace(" op ", "\u{a0}op\u{a0}"),
        format!("\u{feff}```\n{LEFTWARD}```"),
        LEFTWARD.replace('₁', "1").replace('₂', "2").replace('′', "'").replace('→', "-->"),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        let sandbox = Sandbox::with(&[("race.txt", RACE)]);
        sandbox.write("d.rules", &bytes);
        assert_eq!(sandbox.run("run race.txt --rules d.rules").ok(), "⟨0, {l ↦ 1}⟩\n");
    }
}
