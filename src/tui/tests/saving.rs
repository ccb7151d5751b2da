//! Saving replaces nobody's work in silence, and changes nothing about a file but what was edited.

use super::Driver;
use super::keeping::{opened, saved_from_outside};
use crate::storage::Loaded;
use crate::tui::Preferences;
use std::fs;

#[test]
fn what_another_editor_saved_meanwhile_is_not_replaced_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.ae");
    for is_noticed in [true, false] {
        let mut driver = opened(&path, "1 + 2");
        driver.keys("e");
        fs::write(&path, "5 + 5").unwrap();
        if is_noticed {
            driver.app.reload_files();
        }
        driver.paste("10 * ").keys("ctrl-r").shows("Replace it with yours?").keys("n G").shows("The result is 12");
        assert_eq!(fs::read_to_string(&path).unwrap(), "5 + 5");
        driver.command("write").keys("y").shows("Saved");
        assert_eq!(fs::read_to_string(&path).unwrap(), "10 * 1 + 2");
        driver.restarted().shows("just now: 5 + 5");
    }
}

#[test]
fn a_change_that_the_user_has_seen_is_no_conflict() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.ae");
    let mut driver = opened(&path, "1 + 2");
    saved_from_outside(&mut driver, &path, "5 + 5");
    driver.keys("e").paste("2 * ").keys("ctrl-r");
    assert_eq!(fs::read_to_string(&path).unwrap(), "2 * 5 + 5");
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_endings() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.face");
    let mut driver = opened(&path, b"// Gr\xf6\xdfe \x1b[0m\r\n1 + 2\r\n");
    driver.shows("Größe").keys("e j").keys("backspace down").paste("3 *\n").keys("ctrl-r");
    assert_eq!(fs::read(&path).unwrap(), b"// Gr\xf6\xdfe \x1b[0m\r\n3 *\r\n1 + 2\r\n");
    driver.keys("e").paste("// λ\n").keys("ctrl-r").shows("as UTF-8?").keys("y");
    assert!(fs::read_to_string(&path).unwrap().starts_with("// λ\n// Größe"));
}

#[test]
fn a_read_only_file_is_not_written_and_the_edit_still_runs() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.ae");
    let mut driver = opened(&path, "1 + 2").sized(200, 24);
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    driver.keys("e").paste("10 * ").keys("ctrl-r").shows("read-only").keys("G").shows("The result is 12");
    assert_eq!(fs::read_to_string(&path).unwrap(), "1 + 2");
}

#[test]
fn hard_links_stay_linked() {
    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (folder.path().join("p.ae"), folder.path().join("link.ae"));
    let mut driver = opened(&path, "100 + 200");
    fs::hard_link(&path, &link).unwrap();
    driver.keys("e ctrl-l").paste("7").keys("ctrl-r");
    assert_eq!(fs::read_to_string(&link).unwrap(), "7");
}

#[test]
fn two_instances_keep_each_others_notes_in_one_trace() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.trace");
    Driver::sample("scope").keys("s m [old] s m [dropped]").command(&format!("save {}", path.display()));
    let open = || Driver::picker(Preferences::default()).load(&Loaded::open(&path).unwrap()).sized(200, 24);
    let (mut first, mut second, mut third) = (open(), open(), open());
    first.keys("' j d esc s*2 m [first]").command("save");
    second.keys("G m [second]").command("save").shows("with 1 note from elsewhere");
    let notes: Vec<String> =
        open().app.context.workspaces.stack[0].session.notes.iter().map(|it| it.text.clone()).collect();
    assert_eq!(notes, ["old", "first", "second"]);
    third.command("semantics scope=dynamic").command("save").shows("saved elsewhere. Replace it?").keys("n");
    assert!(fs::read_to_string(&path).unwrap().contains("second"));
}
