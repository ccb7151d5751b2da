//! Notes and edits are not lost, and files are not replaced by surprise.

use super::Driver;
use crate::debugger::{Session, Setup};
use crate::storage::Loaded;
use crate::tui::{Desk, Preferences};
use std::fs;
use std::path::Path;
use std::rc::Rc;

fn opened(path: &Path, text: &str) -> Driver {
    fs::write(path, text).expect("a file");
    Driver::picker(Preferences::default()).load(&Loaded::open(path).expect("it is there"))
}

fn saved_from_outside(driver: &mut Driver, path: &Path, text: &str) {
    fs::write(path, text).expect("a file");
    driver.app.reload_files();
    driver.keys("f9");
}

#[test]
fn notes_outlive_a_change_of_semantics_and_of_thread() {
    Driver::sample("scope").keys("s*3 m [kept] : [semantics_scope=dynamic] g ]").shows("◆ 1/1 kept");
    Driver::sample("race").keys("G m [late] g s*4 : [turn_1] '").shows("late");
}

#[test]
fn a_run_with_notes_is_not_closed_by_escape() {
    Driver::sample("deadlock").keys("E enter m [mine] esc").shows("notes are not saved").shows("mine");
}

#[test]
fn saving_asks_before_it_replaces_the_notes_of_another_trace() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut first, mut second) =
        (folder.path().join("a.trace"), Driver::sample("scope"), Driver::sample("lazy"));
    let save = format!("save {}", path.display());
    first.keys("m [precious]").app.command(&save);
    second.app.command(&save);
    second.shows("Replace it?").keys("n");
    assert!(fs::read_to_string(&path).unwrap().contains("precious"));
    second.app.command(&save);
    second.keys("y");
    assert!(!fs::read_to_string(&path).unwrap().contains("precious"));
}

#[test]
fn a_draft_belongs_to_its_own_file() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a.ae", "b.ae"].map(|name| folder.path().join(name));
    let setups = paths.iter().map(|path| {
        fs::write(path, "1 + 2").unwrap();
        let document = Loaded::open(path).unwrap().document(None, &[]).ok().unwrap();
        Setup { semantics: document.language().semantics(), document: Rc::new(document) }
    });
    let mut driver = Driver::picker(Preferences::default());
    driver.app.open(Desk::new(Session::new(setups.collect(), Default::default(), &driver.app.budget).unwrap()));
    saved_from_outside(&mut driver, &paths[1], "1 +");
    driver.shows("Not reloaded").keys(": [write]");
    assert_eq!(fs::read_to_string(&paths[0]).unwrap(), "1 + 2");
}

#[test]
fn a_reload_closes_the_lists_of_the_old_run() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.mfae");
    let mut driver = opened(&path, "var a = 1;\nvar c = 2;\nc = 3; c");
    driver.keys("G : [history_c]").shows("History of c");
    saved_from_outside(&mut driver, &path, "7");
    assert!(!driver.shows("Reloaded").screen().contains("History"));
}

#[test]
fn a_reload_transforms_the_program_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.fun");
    let mut driver = opened(&path, "(proc(n) n + 1)(2)");
    saved_from_outside(driver.keys(": [compare_cps]"), &path, "(proc(n) n + 5)(2)");
    assert_eq!(driver.screen().matches("result 7").count(), 2);
}
