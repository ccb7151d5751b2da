//! `replay --html`: what a page holds. tests/browser/ drives one.

use crate::sandbox::Sandbox;
use serde_json::{Value, json};

const LONG: &str = "--lang rfae -e 'def f(n) = if (n < 1) 0 else f(n - 1); f(1500)'";

fn page(record: &str, replay: &str) -> (String, Value) {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("record {record} -o t.trace"));
    let html = sandbox.run(&format!("replay t.trace --html - {replay}")).ok();
    let data = html.split_once("id=\"lesson\">").and_then(|(_, rest)| rest.split_once("</script>")).expect("data").0;
    let lesson = serde_json::from_str(data).expect("JSON");
    (html, lesson)
}

fn steps(lesson: &Value) -> Vec<u64> {
    lesson["steps"].as_array().expect("steps").iter().filter_map(|step| step["at"][0].as_u64()).collect()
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
        assert_eq!((&lesson["start"], &lesson["omissions"]), (&json!(1), &json!([])), "{sample}");
        assert!(html.len() < 500_000 && !html.contains("http:") && !html.contains("https:"), "{sample}");
    }
}

#[test]
fn a_long_run_keeps_the_steps_around_its_notes_or_those_asked_for() {
    let (_, around) = page(&format!("{LONG} --note 50:early --ask 20000:late"), "");
    let kept = steps(&around);
    assert!((1000..=2000).contains(&kept.len()) && kept.is_sorted(), "{} steps", kept.len());
    assert!(kept.contains(&50) && kept.contains(&20_000) && !kept.iter().any(|step| (9000..11_000).contains(step)));
    assert!(around["omissions"][0].as_str().unwrap().contains("leaves out all but: steps 0 to "));

    let (_, unnoted) = page(LONG, "");
    assert_eq!((steps(&unnoted).len(), &unnoted["steps"][2000]["gap"]), (1 + 2000, &json!(true)));

    let (_, asked) = page(&format!("{LONG} --note 50:early"), "--from 9000 --to 9100");
    assert_eq!((steps(&asked).first(), steps(&asked).last()), (Some(&9000), Some(&9100)));
    assert_eq!(asked["omissions"][1], "It lacks 1 note.");
}

#[test]
fn a_page_says_why_its_run_has_no_end() {
    let (_, lesson) = page("--lang rfae -e 'def spin(n) = spin(n); spin(0)'", "");
    assert!(lesson["omissions"][0].as_str().unwrap().starts_with("Never ends"), "{}", lesson["omissions"]);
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
    assert!(sandbox.read("kept.html").contains(r#""others":[["50","dynamic scope"]]"#));
    let fields =
        |text: &str| serde_json::from_str::<Value>(text).map(|it| (it["bookmarks"].clone(), it["unlocked"].clone()));
    assert_eq!(
        fields(&sandbox.run("record kept.trace -o -").ok()).unwrap(),
        fields(&sandbox.read("kept.trace")).unwrap()
    );
}
