//! Notes and edits are not lost, and files are not replaced by surprise.

use super::Driver;
use crate::debugger::{Runs, Setup};
use crate::storage::Loaded;
use crate::storage::Opened;
use crate::tui::Preferences;
use std::fs;
use std::path::Path;
use std::rc::Rc;

pub fn opened(path: &Path, text: impl AsRef<[u8]>) -> Driver {
    fs::write(path, text).expect("a file");
    Driver::picker(Preferences::default()).load(&Loaded::open(path).expect("it is there"))
}

pub fn saved_from_outside(driver: &mut Driver, path: &Path, text: &str) {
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
        let document = Loaded::open(path).unwrap().document(Default::default()).ok().unwrap();
        Setup { semantics: document.language().semantics(), document: Rc::new(document) }
    });
    let mut driver = Driver::picker(Preferences::default());
    let session = Runs::session(setups.collect(), Default::default(), &driver.app.context.budget).unwrap().into();
    driver.app.context.show(Opened { session, trace: None });
    driver.app.overlays.clear();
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

#[test]
fn whatever_is_unsaved_is_offered_at_the_next_start() {
    let mut pasted = Driver::picker(Preferences::default());
    pasted.paste("6 * 7");
    pasted.restarted().shows("unsaved just now: 6 * 7").keys("j enter G").shows("The result is 42");

    let mut half_typed = Driver::picker(Preferences::default());
    half_typed.keys("enter").paste("val x = ").keys("esc q");
    half_typed.restarted().keys("j enter").shows("val x =").paste("1; x").keys("ctrl-r G").shows("The result is 1");

    let mut edited = Driver::program("p.ae", "1 + 2");
    edited.keys("e").paste("10 * ");
    edited.restarted().shows("p.ae").keys("j enter G").shows("The result is 12");

    let mut noted = Driver::sample("scope");
    noted.keys("s*3 m [precious]");
    noted.restarted().shows("precious").keys("j enter").shows("◆ 1/1 precious").keys("q").shows("not saved");
}

#[test]
fn a_backup_goes_when_its_work_is_saved_or_deleted() {
    let folder = tempfile::tempdir().unwrap();
    let mut driver = Driver::picker(Preferences::default());
    driver.paste("6 * 7").keys("m [note]");
    let mut next = driver.restarted();
    assert_eq!(next.screen().matches("unsaved").count(), 2);
    let row = next.screen().lines().position(|line| line.contains(": 6 * 7")).unwrap();
    next.keys(&format!("j*{} enter", row - 2)).command(&format!("write {}", folder.path().join("p.ae").display()));
    let mut last = next.restarted();
    assert_eq!(last.screen().matches("unsaved").count(), 1);
    last.keys("j delete").shows("again deletes").keys("delete");
    assert!(!last.restarted().screen().contains("unsaved"));
}

#[test]
fn no_backup_makes_way_for_a_newer_one() {
    let mut driver = Driver::picker(Preferences::default());
    for number in 0..12 {
        driver.paste(&format!("{number} + 1")).command("open");
    }
    let mut next = driver.restarted().sized(120, 35);
    assert_eq!(next.keys("j*5 enter").screen().matches("unsaved just now").count(), 12);
}

#[test]
fn quitting_asks_if_nothing_can_be_backed_up() {
    let mut driver = Driver::picker(Preferences::default());
    fs::write(driver.data.path().join("unsaved"), "a file, where the folder should be").unwrap();
    driver.keys("enter").paste("1 +").keys("esc q").shows("cannot be kept").shows("Cannot write").keys("n");
    assert!(driver.app.request.is_none());
    assert!(driver.keys("q y").app.request.is_some());
}

#[test]
fn a_draft_outlives_a_touch_and_a_change_of_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.ae");
    let mut driver = opened(&path, "1 + 2");
    driver.keys("e").paste("10 * ").keys("esc");
    saved_from_outside(&mut driver, &path, "1 + 2");
    driver.keys("e").shows("10 * 1 + 2").keys("esc");
    saved_from_outside(&mut driver, &path, "5 + 5");
    driver.shows("Your edit is kept").shows("5 + 5").keys("e").shows("10 * 1 + 2").keys("esc");
    driver.command("reload").shows("Reloaded").keys("e").shows("5 + 5");
    driver.restarted().shows("10 * 1 + 2");
}

#[test]
fn a_program_whose_file_is_gone_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.ae");
    let mut driver = opened(&path, "1 + 2");
    fs::remove_file(&path).unwrap();
    driver.app.reload_files();
    driver.shows("is gone");
    driver.restarted().shows("just now: 1 + 2");
}

#[test]
fn notes_stay_with_their_code_through_an_edit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.mfae");
    let program = "var a = 1;\nvar b = a + 2;\na = b * b;\nb = a + a;\nb";
    let edits = [
        (format!("// top\n{program}\n// end"), vec![12, 20], "Reloaded"),
        (
            program.replace("var a", "var first").replace("\na", "\nfirst").replace(" a", " first"),
            vec![12, 20],
            "Reloaded",
        ),
        (
            format!("var z = 0;\n{program} + z"),
            vec![15, 23],
            "2 notes moved: from step 12 to 15 and from step 20 to 23",
        ),
        (program.replace("a = b * b;\n", ""), vec![11], "from step 12 to 11 (its own step is gone)"),
    ];
    for (edited, steps, said) in edits {
        let mut driver = opened(&path, program).sized(200, 30);
        driver.keys("# [12] m [one] # [20] m [two]");
        saved_from_outside(&mut driver, &path, &edited);
        let notes: Vec<u64> =
            driver.shows(said).app.context.workspaces.stack[0].session.notes.iter().map(|it| it.step).collect();
        assert_eq!(notes, steps, "{edited}");
    }
}

#[test]
fn the_text_of_a_mark_is_joined_to_the_note_that_is_there() {
    Driver::sample("scope").keys("s m [first]").command("mark second").keys("g ]").shows("first").shows("second");
}
