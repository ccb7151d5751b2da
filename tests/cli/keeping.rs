//! Nothing is lost, and nothing is handed out that was not meant to be.

use crate::sandbox::Sandbox;
use serde_json::Value;

#[test]
fn a_trace_of_one_term_holds_no_other() {
    let rows = [
        ("hw.ml", "let base = CONST 4\nlet secret = CONST 777\nlet demo = ADD (base, CONST 1)\n", "5"),
        ("hw.lambda", "base = \\f x. f x\nsecret = \\q777. q777\neval hidden : secret\neval demo : base g y\n", "g y"),
    ];
    for (name, text, value) in rows {
        let sandbox = Sandbox::with(&[(name, text)]);
        sandbox.run(&format!("record {name} --term demo -o t.trace")).ok();
        let trace = sandbox.read("t.trace");
        assert!(trace.contains("base") && !trace.contains("secret") && !trace.contains("777"), "{trace}");
        assert!(sandbox.run("run t.trace").ok().contains(value));
        sandbox.run("replay t.trace --verify").ok();
    }
}

#[test]
fn a_page_replaces_only_a_page_that_stepscope_made() {
    let sandbox = Sandbox::with(&[("index.html", "<p>My course</p>")]);
    sandbox.run("record sample:scope -o t.trace").ok();
    sandbox.run("replay t.trace --html index.html").fails(2, "index.html");
    assert_eq!(sandbox.read("index.html"), "<p>My course</p>");
    sandbox.run("replay t.trace --html lesson.html").ok();
    sandbox.run("replay t.trace --html lesson.html").ok();
}

#[test]
fn verifying_notices_a_change_inside_a_result_or_a_printed_line() {
    let rows = [
        ("p.bc322", "print(2/7)", "2/7", "3/5"),
        ("p.eopl", "begin print([1, 2, 8]); 0 end", "2, 8]", "2, 9]"),
        ("p.face", "1 :: 8 :: nil", "8 :: nil", "9 :: nil"),
    ];
    for (name, text, old, new) in rows {
        let sandbox = Sandbox::with(&[(name, text)]);
        sandbox.run(&format!("record {name} -o t.trace")).ok();
        sandbox.run("replay t.trace --verify").ok();
        let mut trace: Value = serde_json::from_str(&sandbox.read("t.trace")).unwrap();
        trace["programs"][0]["source"] = text.replace(old, new).into();
        sandbox.write("t.trace", trace.to_string());
        assert_eq!(sandbox.run("replay t.trace --verify").code, Some(1), "{text}");
    }
}

#[test]
fn a_trace_whose_text_cannot_be_read_shows_its_source_and_notes() {
    let sandbox = Sandbox::with(&[("p.face", "6 * 7")]);
    sandbox.run("record p.face --note 1:precious -o t.trace").ok();
    sandbox.write("t.trace", sandbox.read("t.trace").replace("6 * 7", "6 * * 7"));
    let shown = sandbox.run("show t.trace").shown();
    assert!(shown.contains("6 * * 7") && shown.contains("precious"), "{shown}");
}

#[test]
fn latex_holds_the_whole_program_and_its_letters() {
    let sum: Vec<String> = (1001..1030).map(|number| number.to_string()).collect();
    let rules = "language MINE extends face\n----- Größe\nσ ⊢ n ⇒ n\n";
    let sandbox = Sandbox::with(&[("p.txt", &sum.join(" + ")), ("r.rules", rules)]);
    let shallow = sandbox.run("derive p.txt --format latex --depth 1").ok();
    assert!(sum.iter().all(|number| shallow.contains(number)), "{shallow}");
    assert!(sandbox.run("derive p.txt --rules r.rules --format latex").ok().contains("Größe"));
}

#[test]
fn a_file_with_another_name_changes_under_both() {
    let sandbox = Sandbox::new();
    sandbox.run("record sample:scope -o t.trace").ok();
    std::fs::hard_link(sandbox.path("t.trace"), sandbox.path("other.trace")).unwrap();
    sandbox.run("record sample:lazy -o t.trace").ok();
    assert!(sandbox.read("other.trace").contains("lazy"));
}

#[test]
fn a_file_is_replaced_whole_and_nothing_is_left_beside_it() {
    let sandbox = Sandbox::new();
    sandbox.run("record sample:counter -o t.trace").ok();
    sandbox.run("record -e 1 -o t.trace").ok();
    sandbox.run("replay t.trace --verify").ok();
    assert_eq!(sandbox.path("").read_dir().unwrap().flatten().filter(|it| it.path().is_file()).count(), 1);
}

#[cfg(unix)]
mod permissions {
    use super::Sandbox;
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    #[test]
    fn a_private_trace_and_its_copy_stay_private() {
        let sandbox = Sandbox::new();
        sandbox.run("record sample:scope --note 1:first -o t.trace").ok();
        fs::set_permissions(sandbox.path("t.trace"), Permissions::from_mode(0o600)).unwrap();
        sandbox.run("record sample:lazy -o t.trace").ok();
        let files: Vec<_> = sandbox.path("").read_dir().unwrap().flatten().filter(|it| it.path().is_file()).collect();
        assert_eq!(files.len(), 2, "{files:?}");
        for file in files {
            assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600, "{file:?}");
        }
    }

    #[test]
    fn a_link_that_leads_nowhere_is_followed() {
        let sandbox = Sandbox::new();
        symlink("target.trace", sandbox.path("link.trace")).unwrap();
        sandbox.run("record sample:scope -o link.trace").ok();
        assert!(sandbox.path("link.trace").is_symlink() && sandbox.read("target.trace").contains("stepscope-trace"));
    }
}
