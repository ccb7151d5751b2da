//! `replay --html`: what a page holds. tests/browser/ drives one.

use crate::sandbox::Sandbox;
use base64::Engine;
use serde_json::{Value, json};

const LONG: &str = "--lang rfae -e 'def f(n) = if (n < 1) 0 else f(n - 1); f(1500)'";

fn page(record: &str, replay: &str) -> (String, Value) {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("record {record} -o t.trace"));
    let html = sandbox.run(&format!("replay t.trace --html - {replay}")).ok();
    let lesson = lesson_in(&html);
    (html, lesson)
}

/// What a page gives its script.
pub fn lesson_in(html: &str) -> Value {
    let data = html.split_once("id=\"lesson\">").and_then(|(_, rest)| rest.split_once("</script>")).expect("data").0;
    let compressed = base64::engine::general_purpose::STANDARD.decode(data).expect("Base64");
    serde_json::from_slice(&miniz_oxide::inflate::decompress_to_vec_zlib(&compressed).expect("zlib")).expect("JSON")
}

fn steps(lesson: &Value) -> Vec<u64> {
    let all = lesson["tracks"][0]["steps"].as_array().expect("steps");
    all.iter().filter_map(|step| step["lanes"][0]["step"].as_u64()).collect()
}

fn omissions(lesson: &Value) -> &Value {
    &lesson["tracks"][0]["omissions"]
}

#[test]
fn a_page_has_each_rule_step_and_each_note() {
    for sample in ["counter", "chain", "capture", "race", "stuck", "pairs"] {
        let listed = Sandbox::new().run(&format!("steps sample:{sample} --grain rule --json")).out;
        let step = |line: &str| serde_json::from_str::<Value>(line).unwrap()["step"].as_u64();
        let mut expected: Vec<u64> = listed.lines().filter_map(step).chain([0, 1]).collect();
        expected.sort_unstable();
        expected.dedup();
        let (html, lesson) = page(&format!("sample:{sample} --note 1:first"), "");
        assert_eq!(steps(&lesson), expected, "{sample}");
        assert_eq!((&lesson["start"]["index"], omissions(&lesson)), (&json!(1), &json!([])), "{sample}");
        assert!(html.len() < 500_000 && !html.contains("http:") && !html.contains("https:"), "{sample}");
    }
}

#[test]
fn a_long_run_keeps_the_steps_around_its_notes_or_those_asked_for() {
    let (_, around) = page(&format!("{LONG} --note 50:early --ask 20000:late"), "");
    let kept = steps(&around);
    assert!((1000..=2000).contains(&kept.len()) && kept.is_sorted(), "{} steps", kept.len());
    assert!(kept.contains(&50) && kept.contains(&20_000) && !kept.iter().any(|step| (9000..11_000).contains(step)));
    assert!(omissions(&around)[0].as_str().unwrap().contains("leaves out all but: steps 0 to "));

    let (_, unnoted) = page(LONG, "");
    assert_eq!((steps(&unnoted).len(), &unnoted["tracks"][0]["steps"][2000]["gap"]), (1 + 2000, &json!(true)));

    let (_, asked) = page(&format!("{LONG} --note 50:early"), "--from 9000 --to 9100");
    assert_eq!((steps(&asked).first(), steps(&asked).last()), (Some(&9000), Some(&9100)));
    assert_eq!(omissions(&asked)[1], "It lacks 1 note.");
}

#[test]
fn a_page_says_why_its_run_has_no_end() {
    let (_, lesson) = page("--lang rfae -e 'def spin(n) = spin(n); spin(0)'", "");
    assert!(omissions(&lesson)[0].as_str().unwrap().starts_with("Never ends"), "{}", omissions(&lesson));
}

#[test]
fn text_stays_text_in_a_page() {
    let sandbox = Sandbox::with(&[("a&b.face", "// </script><b>\n1")]);
    sandbox.run("record a&b.face -o t.trace --note '1:<!--<script>'").ok();
    let html = sandbox.run("replay t.trace --html -").ok();
    assert!(html.contains("<title>a&amp;b.face</title>") && !html.contains("<b>\\") && !html.contains("<!--"));
    assert_eq!((html.matches("<script").count(), html.matches("</script>").count()), (2, 2));
}

#[test]
fn refusals() {
    let sandbox = Sandbox::new();
    sandbox.run("record sample:scope -o t.trace").ok();
    for (line, why) in [
        ("replay t.trace --html t.trace", "stepscope did not make it"),
        ("replay t.trace --html t.html --from 9 --to 3", "--from is after --to"),
        ("replay t.trace --html t.html --from 900", "there is no step 900"),
        ("replay t.trace --from 3", "--html"),
        ("replay t.trace --html nowhere/t.html", "cannot write"),
        ("record sample:scope -o u.trace --ask end:What?", "nothing to ask"),
    ] {
        sandbox.run(line).fails(2, why);
    }
    assert!(!sandbox.path("t.html").exists());
}

/// Every release must read it: never record it again.
#[test]
fn a_kept_trace_with_slides_verifies_and_makes_a_page() {
    let sandbox = Sandbox::with(&[("kept.trace", include_str!("../traces/slides.trace"))]);
    assert_eq!(sandbox.run("replay kept.trace --verify").err, "");
    assert_eq!(sandbox.run("replay kept.trace --html kept.html --json").json()["bookmarks"], 3);
    assert!(
        lesson_in(&sandbox.read("kept.html")).to_string().contains(r#""others":[["dynamic scope",["(50)","50"]]]"#)
    );
    let fields =
        |text: &str| serde_json::from_str::<Value>(text).map(|it| (it["bookmarks"].clone(), it["unlocked"].clone()));
    assert_eq!(
        fields(&sandbox.run("record kept.trace -o -").ok()).unwrap(),
        fields(&sandbox.read("kept.trace")).unwrap()
    );
}

/// Every release must read it: never record it again.
#[test]
fn a_note_keeps_its_own_lanes_in_a_trace_and_on_a_page() {
    let sandbox = Sandbox::with(&[("kept.trace", include_str!("../traces/own-lanes.trace"))]);
    assert_eq!(sandbox.run("replay kept.trace --verify").err, "");
    let notes = |text: &str| serde_json::from_str::<Value>(text).unwrap()["bookmarks"].clone();
    assert_eq!(notes(&sandbox.run("record kept.trace -o -").ok()), notes(&sandbox.read("kept.trace")));
    let lesson = lesson_in(&sandbox.run("replay kept.trace --html -").ok());
    let tracks: Vec<_> = (0..3).map(|note| lesson["notes"][note]["place"]["track"].as_u64()).collect();
    assert_eq!(tracks, [Some(0), Some(1), Some(0)]);
    assert_eq!(lesson["tracks"][1]["lanes"], json!(["static scope", "dynamic scope"]));
    for (old, new, why) in [
        ("\"scope\": \"dynamic\"", "\"scope\": \"wide\"", "wide"),
        ("\"program\": 0,\n            ", "\"program\": 7,", "program"),
    ] {
        sandbox.feed("replay - --verify", &sandbox.read("kept.trace").replace(old, new)).fails(2, why);
    }
}

#[test]
fn every_kept_trace_gives_a_page_with_its_notes() {
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/traces")).unwrap() {
        let text = std::fs::read_to_string(file.unwrap().path()).unwrap();
        let lesson = lesson_in(&Sandbox::new().feed("replay - --html -", &text).ok()).to_string();
        for note in serde_json::from_str::<Value>(&text).unwrap()["bookmarks"].as_array().unwrap() {
            assert!(lesson.contains(note["note"].to_string().trim_matches('"')), "{note}");
        }
    }
}

#[test]
fn the_page_of_a_classroom_program_is_small_and_has_each_pane_at_each_step() {
    let (html, lesson) = page(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/classroom/list.b"), "");
    assert!(html.len() < 1_000_000, "{}", html.len());
    let track = &lesson["tracks"][0];
    let names: Vec<&str> = track["panes"].as_array().unwrap().iter().filter_map(|it| it["name"].as_str()).collect();
    for name in ["code", "environment", "store", "calls", "heap", "derivation", "paper", "output"] {
        assert!(names.contains(&name), "{name}");
    }
    let cells = |step: &Value| step["lanes"][0]["cells"].as_array().unwrap().len();
    assert!(track["steps"].as_array().unwrap().iter().all(|step| cells(step) == names.len()));
}

#[test]
fn a_run_that_eats_memory_gives_a_page_of_its_start() {
    let limit = "--max-memory 40M";
    let (_, lesson) = page(&format!("--lang rfae -e 'def f(n) = 1 + f(n + 1); f(0)' --note 5:early {limit}"), limit);
    assert_eq!((steps(&lesson).last(), &lesson["notes"][0]["text"]), (Some(&2005), &json!("early")));
    assert!(omissions(&lesson).to_string().contains("so much memory"));
}

#[test]
fn a_page_names_no_folder() {
    let sandbox = Sandbox::with(&[("secret/p.tfae", "1 + 2")]);
    let html = sandbox.run("types secret/p.tfae --html -").ok();
    assert!(html.contains("<title>p.tfae</title>") && !lesson_in(&html).to_string().contains("secret"));
}
