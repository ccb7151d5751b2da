//! Recording, replaying, and traces that are old, damaged or hostile.

use crate::programs::{ALL, LOOP};
use crate::sandbox::Sandbox;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

/// Traces of format 1, with the value of the first lane. Every release must read them: never record them again.
const KEPT: [(&str, &str); 6] = [
    (include_str!("../traces/notes.trace"), "0"),
    (include_str!("../traces/comparison.trace"), "7"),
    (include_str!("../traces/input.trace"), "unit"),
    (include_str!("../traces/threads.trace"), "5"),
    (include_str!("../traces/given.trace"), "81"),
    (include_str!("../traces/lambda.trace"), "4"),
];
const NOTES: &str = KEPT[0].0;

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 50, ..Config::default() }
}

fn edited(text: &str, edits: &[(&str, Value)]) -> String {
    let mut trace: Value = serde_json::from_str(text).expect("JSON");
    for (pointer, value) in edits {
        *trace.pointer_mut(pointer).expect("a field") = value.clone();
    }
    trace.to_string()
}

/// These were recorded by a release that read their texts otherwise. Never record them again.
#[test]
fn a_trace_whose_text_is_now_read_otherwise_opens_and_says_why() {
    let refused = Sandbox::with(&[("old.trace", include_str!("../traces/negation.trace"))]);
    let shown = refused.run("show old.trace").shown();
    assert!(shown.contains("!a <= 5") && shown.contains("kept note"), "{shown}");
    refused.run("replay old.trace --verify").fails(1, "it is not clear what this `!` applies to");

    let reread = Sandbox::with(&[("old.trace", include_str!("../traces/letters.trace"))]);
    assert!(reread.run("show old.trace --at 0").shown().contains("λpq.p"));
    assert_eq!(crate::pages::lesson_in(&reread.run("replay old.trace --html -").ok())["notes"][0]["text"], "kept note");
    reread.run("replay old.trace --verify").fails(1, "the recording has p, and the run gives fn q => m");

    // The modes that a trace stores win over a first comment that was not obeyed then.
    let sandbox = Sandbox::with(&[("old.trace", include_str!("../traces/header.trace"))]);
    sandbox.run("replay old.trace --verify").ok();
    assert_eq!(sandbox.run("run old.trace").ok(), "1\n");
}

#[test]
fn a_slip_in_an_edited_source_gets_its_place() {
    let source = json!("val a = 1;\nval b = ;\nb");
    let sandbox = Sandbox::new();
    let trace = sandbox.run("record --lang face -e 1 -o -").ok();
    sandbox.write("t.trace", edited(&trace, &[("/programs/0/source", source)]));
    sandbox.run("replay t.trace --verify").fails(1, "at line 2, column 9 of its source");
    sandbox.run("run t.trace").fails(2, "2 | val b = ;");
    let error = &sandbox.run("run t.trace --json").json()["error"];
    assert_eq!((&error["kind"], &error["line"], &error["column"]), (&json!("trace"), &json!(2), &json!(9)));
}

#[test]
fn an_edited_step_that_disagrees_with_its_anchor_gets_a_warning() {
    let sandbox = Sandbox::new();
    let trace = sandbox.run("record sample:scope --note 18:here -o -").ok();
    let (step, occurrence) = ("/bookmarks/0/at/step", "/bookmarks/0/at/occurrence");
    for (edits, warning) in [
        (vec![], None),
        (vec![(step, json!(12))], Some("says step 12 where its anchor is step 18")),
        (vec![(step, json!(9_000_000))], Some("says step 9,000,000 where its anchor is step 18")),
        (vec![(occurrence, json!(7))], Some("anchor for step 18 is not in this run")),
        (vec![(step, json!(12)), (occurrence, json!(0))], None),
        (vec![(step, json!(12)), ("/numbering", json!(0))], None),
    ] {
        sandbox.write("t.trace", edited(&trace, &edits));
        for command in ["replay t.trace --verify", "show t.trace"] {
            let reply = sandbox.run(command);
            assert_eq!((reply.code, reply.err.is_empty()), (Some(0), warning.is_none()), "{edits:?}: {}", reply.err);
            assert!(reply.err.contains(warning.unwrap_or("")), "{}", reply.err);
        }
    }
}

/// The pointer to each value in a document.
fn pointers(value: &Value, at: &str) -> Vec<String> {
    let inner: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(key, value)| (format!("{at}/{key}"), value)).collect(),
        Value::Array(items) => items.iter().enumerate().map(|(index, item)| (format!("{at}/{index}"), item)).collect(),
        _ => vec![],
    };
    inner.iter().flat_map(|(at, value)| pointers(value, at)).chain([at.to_owned()]).collect()
}

#[test]
fn traces_of_format_1_open_and_verify() {
    for (text, value) in KEPT {
        let sandbox = Sandbox::with(&[("t.trace", text)]);
        assert_eq!(sandbox.run("replay t.trace --verify --json").json()["verified"], true, "{text}");
        assert_eq!(sandbox.run("run t.trace --json").json()["value"], value, "{text}");
        assert!(sandbox.run("show t.trace").ok().contains("Code"));
    }
}

#[test]
fn notes_breakpoints_and_the_position_survive_another_recording() {
    let again = Sandbox::with(&[("t.trace", NOTES)]).run("record t.trace -o -").json();
    let kept: Value = serde_json::from_str(NOTES).unwrap();
    for pointer in ["/bookmarks/0/note", "/bookmarks/1/note", "/bookmarks/0/at/span", "/position/span", "/breakpoints"]
    {
        assert_eq!(again.pointer(pointer).unwrap(), kept.pointer(pointer).unwrap(), "{pointer}");
    }
}

#[test]
fn a_position_is_found_by_its_anchor_when_steps_are_renumbered() {
    let renumbered = edited(NOTES, &[("/numbering", json!(0)), ("/position/step", json!(2))]);
    let sandbox = Sandbox::with(&[("old.trace", &renumbered), ("new.trace", NOTES)]);
    assert_eq!(sandbox.run("show old.trace").ok(), sandbox.run("show new.trace").ok());
}

#[test]
fn a_trace_does_not_grow_with_the_run() {
    let sandbox = Sandbox::with(&[("long.b", "let n := 100000 in while 0 < n do n := n - 1")]);
    sandbox.run("record long.b -o t.trace").ok();
    assert!(sandbox.read("t.trace").len() < 16_000);
}

#[test]
fn damaged_traces() {
    let sandbox = Sandbox::with(&[
        LOOP,
        ("good.trace", NOTES),
        ("cut.trace", &NOTES[..NOTES.len() / 2]),
        ("corrupt.trace", &NOTES.replacen("\"lanes\":", "\"lanes\"", 1)),
        ("other.trace", "{\"name\": \"something else\"}"),
        ("newer.trace", &edited(NOTES, &[("/version", json!(3))])),
        ("laneless.trace", &edited(NOTES, &[("/lanes", json!([]))])),
        ("unparsed.trace", &NOTES.replace("n := 2", "n := ")),
        ("tampered.trace", &NOTES.replace("n := 2", "n := 3")),
        ("ending.trace", &NOTES.replace(";\\nn\\n", ";\\nn + 1\\n")),
    ]);
    let names = ["good", "cut", "corrupt", "other", "newer", "laneless", "unparsed", "tampered", "ending"];
    let lines = names.map(|name| format!("replay {name}.trace --verify"));
    let others = [
        "run tampered.trace",
        "replay down.b",
        "replay good.trace --verify --max-steps 3",
        "run good.trace --scope dynamic",
    ];
    let lines: Vec<&str> = lines.iter().map(String::as_str).chain(others).collect();
    insta::assert_snapshot!("damaged_traces", sandbox.transcript(&lines), "");
}

#[test]
fn only_a_trace_is_ever_replaced() {
    let sandbox = Sandbox::with(&[LOOP, ("essay.trace", "my essay"), ("old.trace", KEPT[1].0)]);
    for (name, text) in [LOOP, ("essay.trace", "my essay")] {
        sandbox.run(&format!("record down.b -o {name}")).fails(2, "is not a trace");
        assert_eq!(sandbox.read(name), text);
    }
    sandbox.run("record down.b -o old.trace --note 900:late").fails(2, "no step 900");
    assert_eq!(sandbox.read("old.trace"), KEPT[1].0);
    assert!(sandbox.run("record down.b -o old.trace").ok().starts_with("Recorded old.trace"));
    assert!(sandbox.read("old.trace").contains("down.b"));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_replay_is_in_the_same_state_as_the_run_at_any_step(
        (name, _) in select(&ALL[..ALL.len() - 1]),
        scope in select(&["static", "dynamic"][..]),
        pass in select(&["value", "reference", "name", "need", "value-result"][..]),
        seed: u64,
        input in (-9..99, -9..99),
        step: Index,
    ) {
        let (sandbox, input) = (Sandbox::with(&ALL), format!("{} {}", input.0, input.1));
        let has_modes = !matches!(name.rsplit('.').next(), Some("kfae" | "imp" | "bc" | "lambda"));
        let modes = if has_modes { format!("--scope {scope} --pass {pass} --seed {seed}") } else { String::new() };
        let recorded = sandbox.feed(&format!("record {name} {modes} -o t.trace --json"), &input).json();
        prop_assert_ne!(&recorded["status"], "rejected", "{}", recorded);
        let at = step.index(recorded["steps"].as_u64().expect("a count") as usize + 1);
        let live = sandbox.feed(&format!("show {name} {modes} --at {at}"), &input);
        std::fs::remove_file(sandbox.path(name)).expect("the program is there");
        prop_assert_eq!(sandbox.run(&format!("show t.trace --at {at}")), live);
        prop_assert_eq!(sandbox.run("replay t.trace --verify").code, Some(0));
    }
}

fn mutated_trace() -> impl Strategy<Value = Vec<u8>> {
    let values = [
        json!(null),
        json!(0),
        json!(3),
        json!(-1),
        json!(u32::MAX),
        json!(u64::MAX),
        json!(""),
        json!("é\u{1b}[2J"),
        json!([]),
    ];
    let field = (select(&KEPT[..]), any::<Index>(), select(values.to_vec())).prop_map(|((text, _), at, value)| {
        let pointers = pointers(&serde_json::from_str(text).expect("JSON"), "");
        edited(text, &[(at.get::<String>(&pointers), value)]).into_bytes()
    });
    let byte = (select(&KEPT[..]), any::<Index>(), any::<Option<u8>>()).prop_map(|((text, _), at, byte)| {
        let (mut bytes, at) = (text.as_bytes().to_vec(), at.index(text.len()));
        match byte {
            Some(byte) => bytes[at] = byte,
            None => bytes.truncate(at),
        }
        bytes
    });
    prop_oneof![3 => field, 1 => byte]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_mutated_trace_never_panics(bytes in mutated_trace()) {
        let sandbox = Sandbox::new();
        sandbox.write("t.trace", bytes);
        for command in ["replay --verify", "show"] {
            let reply = sandbox.run(&format!("{command} t.trace --max-steps 5000"));
            prop_assert!(matches!(reply.code, Some(0..=3)) && !reply.shown().contains('\u{1b}'), "{:?}", reply);
        }
    }
}

#[test]
fn recording_keeps_a_trace_whose_notes_it_would_lose() {
    let sandbox = Sandbox::new();
    sandbox.run("record sample:scope -o t.trace --note 3:precious").ok();
    assert_eq!(sandbox.run("record sample:scope -o t.trace --note 4:precious").err, "");
    sandbox.run("record sample:scope -o t.trace --note 3:second").fails(0, "kept as t.old.trace");
    assert_eq!(sandbox.run("record sample:scope -o t.trace --json").json()["old_trace"], "t.old2.trace");
    assert!(sandbox.read("t.old.trace").contains("precious") && sandbox.read("t.old2.trace").contains("second"));
    assert!(!sandbox.read("t.trace").contains("second"));
}

#[test]
fn a_read_only_trace_is_not_replaced() {
    let sandbox = Sandbox::new();
    sandbox.run("record sample:scope -o t.trace").ok();
    let mut permissions = std::fs::metadata(sandbox.path("t.trace")).unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(sandbox.path("t.trace"), permissions).unwrap();
    sandbox.run("record sample:loop -o t.trace").fails(2, "read-only");
    assert!(sandbox.read("t.trace").contains("scope.face"));
}

#[test]
fn notes_on_one_step_are_joined_and_can_name_a_pane() {
    let sandbox = Sandbox::new();
    let record = "record sample:chain -o t.trace --note 9:one --note '9@heap,zoom:two: three' --note '4:heap: first'";
    sandbox.run(record).ok();
    let trace: Value = serde_json::from_str(&sandbox.read("t.trace")).unwrap();
    let notes = trace["bookmarks"].as_array().unwrap();
    assert_eq!((notes.len(), &notes[0]["note"], &notes[0]["view"]), (2, &json!("heap: first"), &Value::Null));
    assert_eq!(notes[1]["note"], "one / two: three");
    assert_eq!(notes[1]["view"], json!({"pane": "heap", "forms": ["zoom"]}));
    assert_eq!((&trace["version"], &trace["opens_at_first_note"]), (&json!(2), &json!(true)));
    assert_eq!(sandbox.run("record t.trace -o t.trace --note 9:four").err, "");
    assert!(!sandbox.run("record sample:chain -o - --note 9:one --at 3").ok().contains("opens_at_first_note"));
    for (view, why) in [("hep", "no pane `hep`"), ("heap,big", "no form `big`"), ("threads", "has no threads pane")] {
        sandbox.run(&format!("record sample:chain -o - --note 9@{view}:x")).fails(2, why);
    }
}
