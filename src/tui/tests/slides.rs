//! Notes as slides: what they keep, and where a trace opens.

use super::Driver;
use crate::storage::Loaded;
use crate::tui::{Preferences, slides};
use crossterm::event::MouseEventKind;

impl Driver {
    /// Saves a trace by a command, and opens it anew.
    pub(super) fn reopened(&mut self, command: &str) -> Driver {
        let path = self.data.path().join("lesson.trace");
        self.command(&format!("{command} {}", path.display()));
        Driver::picker(Preferences::default()).load(&Loaded::open(&path).expect("a trace"))
    }

    fn slide(&mut self) -> crate::debugger::Slide {
        let slide = slides::of_screen(&mut self.app.context.workspaces.stack[0]);
        crate::debugger::Slide { wanted: vec![], ..slide }
    }

    fn steps(&self) -> Vec<u64> {
        self.app.context.workspaces.stack[0].session.lanes.iter().map(|lane| lane.cursor().position()).collect()
    }
}

#[test]
fn a_note_comes_back_with_its_view() {
    let views = ["5 z j j", "5 i . j", "6 * j k k", "6 j k h", "6 i z", "2 i j", "3 j j", "4 H", "1 j l l"];
    for keys in views {
        let mut made = Driver::sample("counter");
        made.keys("s m [plain] s*10").keys(keys).keys("m [look]");
        let (slide, step) = (made.slide(), made.step());
        assert!(!slide.is_plain(), "{keys}");
        for (width, height) in [(80, 24), (200, 55)] {
            let mut opened = made.reopened("save").sized(width, height);
            assert!(opened.shows("1/2 plain").slide().is_plain(), "{keys}");
            let shown = opened.keys("]").shows("2/2 look").slide();
            if width == 80 {
                assert_eq!((&shown, opened.step()), (&slide, step), "{keys}");
            }
            assert_eq!((shown.focus, shown.selection.is_some()), (slide.focus, slide.selection.is_some()), "{keys}");
            assert!(opened.keys("[").slide().is_plain(), "{keys}");
        }
    }
}

#[test]
fn plain_notes_leave_the_readers_view_alone() {
    let mut opened = Driver::sample("counter").keys("s m [one] s m [two]").reopened("save");
    assert!(!opened.keys("5 z ]").shows("2/2 two").slide().is_plain());
}

#[test]
fn a_trace_opens_at_its_first_note_unless_told_otherwise() {
    let mut made = Driver::sample("counter");
    made.keys("# [5] m [one] # [9] m [two] # [20]");
    assert_eq!((made.reopened("save").step(), made.reopened("save-here").step()), (5, 20));
    assert_eq!(Driver::sample("counter").keys("# [20]").reopened("save").step(), 20);
    let old = Loaded::typed("notes.trace", include_str!("../../../tests/traces/notes.trace").to_owned());
    let position = serde_json::from_str::<serde_json::Value>(&old.text).expect("JSON")["position"]["step"].as_u64();
    assert_eq!(Some(Driver::picker(Preferences::default()).load(&old).step()), position);
}

#[test]
fn unlocked_lanes_stay_unlocked() {
    let mut made = Driver::sample("scope");
    made.keys("= u s*4 a s");
    assert_eq!(made.reopened("save").shows("unlocked").steps(), made.steps());
    let apart = made.keys("m [apart]").steps();
    let together = made.keys("u G m [together]").steps();
    let mut opened = made.reopened("save");
    assert_eq!(opened.shows("unlocked").steps(), apart);
    assert_eq!(opened.keys("]").steps(), together);
    assert!(!opened.screen().contains("unlocked"));
    assert_eq!(opened.keys("[").shows("unlocked").steps(), apart);
}

#[test]
fn notes_are_edited_and_deleted() {
    let mut driver = Driver::sample("counter");
    driver.keys("s 5 z m [one] z 1 s m [two] ' k e [_more]").shows("1/2 one more");
    assert!(!driver.slide().is_plain());
    driver.command("unmark").shows("Deleted the note “one more”").command("unmark").shows("has no note");
    driver.keys("]").shows("1/1 two").keys("= a m [compared]").shows("2/2 compared");
    driver.keys("a m [_again]").shows("2/2 compared again");
}

#[test]
fn a_long_note_scrolls() {
    let words: Vec<String> = (1..=200).map(|n| format!("w{n}")).collect();
    let mut driver = Driver::sample("counter");
    driver.keys("s").command(&format!("mark {}", words.join(" "))).shows("w1 ").shows("} scroll the note");
    assert!(!driver.screen().contains("w200"));
    driver.keys("}*30").shows("w200").shows("Var:");
    assert!(!driver.mouse(MouseEventKind::ScrollUp, 10, 19).screen().contains("w200"));
    driver.keys("s S").shows("w1 ");
}

#[test]
fn export_writes_a_page_and_leaves_the_session_as_it_is() {
    let mut driver = Driver::sample("chain");
    let path = driver.data.path().join("lesson.html");
    let before = (driver.keys("s*5 5 z m [look] s").slide(), driver.step());
    driver.command(&format!("export {}", path.display())).shows("Wrote the web page");
    assert_eq!((driver.slide(), driver.step()), before);
    assert!(std::fs::read_to_string(&path).expect("a page").contains("<title>chain.b</title>"));
    driver.keys("X").command(&format!("export {}l.html", path.display())).shows("✗");
}

#[test]
fn a_typing_is_written_as_a_page_too() {
    let mut driver = Driver::sample("twice");
    let path = driver.data.path().join("typing.html");
    let step = driver.keys("T s s").step();
    assert_eq!(driver.command(&format!("export {}", path.display())).shows("Wrote the web page").step(), step);
}

#[test]
fn each_note_comes_back_with_the_lanes_that_it_was_made_with() {
    let mut made = Driver::sample("scope");
    made.command("goto 18").keys("m [alone] = m [both]").command("lock").keys("a S S m [apart]");
    let apart = made.steps();
    // The trace is saved from one lane, and then from two.
    for keys in ["esc", "="] {
        let mut opened = made.keys(keys).reopened("save");
        let mut seen = Vec::new();
        for _ in 0..3 {
            let name =
                ["alone", "both", "apart"].into_iter().find(|name| opened.screen().contains(&format!("/3 {name}")));
            seen.push((name.expect("a note"), opened.steps()));
            opened.keys("]");
        }
        seen.sort();
        assert_eq!(seen, [("alone", vec![18]), ("apart", apart.clone()), ("both", vec![18, 18])], "{keys}");
        assert_eq!(opened.keys("[ [ ] ] ]").shows("no later note").shows("3/3").steps().len(), 2);
    }
}

#[test]
fn a_note_with_other_lanes_follows_an_edit_of_the_program() {
    let mut driver = Driver::program("p.face", "val r = 2; val f = n => n * r; val r = 50; f(3)");
    driver.keys("= ! m [parted] esc g").keys("e").paste("val z = 1 + 1; ").keys("ctrl-r");
    assert_eq!(driver.keys("g ]").shows("parted").shows("val z").shows("First difference").steps().len(), 2);
}
