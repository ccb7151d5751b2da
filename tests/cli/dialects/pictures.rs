//! Memory pictures with free cells, counts, names and assignments.

use crate::sandbox::Sandbox;
use serde_json::json;

const RING: &str = r#"layout = ["count", "head: int", "tail: pointer"]
from_space = ["X", "?", 5, 0x04, "?", 6, 7, "?", 7, 0, "X", "?", 8, 0]
assignments = ["y = x", "x.tail.head = y.head", "x.tail.tail = x;", "x = null", "y = Nil"]

[roots]
y = 11
x = 1
"#;

#[test]
fn each_assignment_has_its_counts_and_its_frees() {
    let json = Sandbox::with(&[("ring.heap", RING)]).run("gc ring.heap --json").json();
    let counting = &json["counting"];
    let freed: Vec<_> = (0..5).map(|index| &counting["assignments"][index]["freed"]).collect();
    assert_eq!(json!(freed), json!([[11], [], [7], [], []]));
    let counts = json!([{ "address": 1, "count": 3 }, { "address": 7, "count": 0 }]);
    assert_eq!(counting["assignments"][2]["counts"], counts);
    assert_eq!(counting["leaked"], json!([1, 4]));
    assert_eq!(counting["memory"], json!(["X", 1, 5, 4, 1, 5, 1, "X", "X", "X", "X", "X", "X", "X"]));
    assert_eq!(json["mark_sweep"]["freed"], json!([1, 4, 7, 11]));
}

#[test]
fn counting_tells_each_assignment_and_its_cascade() {
    let lines =
        ["gc sample:counting --collector counting --width 80", "gc sample:counting --collector copying --width 80"];
    insta::assert_snapshot!(Sandbox::new().transcript(&lines));
}

#[test]
fn a_mistake_in_a_picture_has_its_place_and_cure() {
    let changes = [
        ("\"y = x\"", "\"z = x\""),
        ("\"y = x\"", "\"y = x.next\""),
        ("\"y = x\"", "\"y = y.tail.tail\""),
        ("\"y = x\"", "\"y = x.head\""),
        ("\"y = x\"", "\"y.head = x\""),
        ("\"y = x\"", "\"y = List(1, x)\""),
        ("\"?\", 5", "2, 5"),
        ("7, 0, \"X\"", "7, \"X\", \"X\""),
        ("8, 0]", "8]"),
        ("8, 0]", "\"?\", 0]"),
        ("[\"X\"", "[X"),
        ("\"head: int\"", "\"head\""),
        ("\"head: int\"", "\"tail: int\""),
    ];
    let shown = |(old, new)| Sandbox::with(&[("p.heap", &RING.replacen(old, new, 1))]).run("gc p.heap").shown();
    insta::assert_snapshot!(changes.map(shown).join("\n"));
}

#[test]
fn a_pasted_table_is_shown_a_format_that_works() {
    let tables = [
        "0x00 0x01 0x02 0x03 0x04\nX 1 7 0x00 X\nx = 0x01",
        "| 0 | 1 | 2 | 3 | 4 |\n|---|---|---|---|---|\n| X | 1 | 7 | 0 | X |",
    ];
    for (table, line) in
        tables.into_iter().flat_map(|it| ["gc t", "gc t.heap"].map(|line| (it, line))).chain([(tables[1], "run t")])
    {
        let sandbox = Sandbox::with(&[("t", table), ("t.heap", table)]);
        sandbox.run(line).fails(2, "memory table");
        let error = &sandbox.run(&format!("{line} --json")).json()["error"];
        sandbox.write("t.heap", error["example"].as_str().expect("the format"));
        assert_eq!(sandbox.run("gc t.heap --json").json()["counting"]["freed"], json!([4]));
    }
}
