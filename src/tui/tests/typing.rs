//! Commands with arguments, pastes that come as keys, and keyboards of other systems.

use super::Driver;
use crate::tui::Preferences;
use crate::tui::action::ACTIONS;
use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

#[test]
fn a_count_repeats_a_motion() {
    let cases = [
        ("", "step 10", "s*10"),
        ("G", "back 7", "S*7"),
        ("s*4", "over 3", "n*3"),
        ("# [40]", "finish 2", "f*2"),
        ("# [40]", "finish-back 3", "F*3"),
        (": [break_fact]", "continue 3", "c*3"),
        (": [break_fact] G", "continue-back 2", "C*2"),
        ("s m [a] s m [b] s m [c] g", "next-mark 2", "] ]"),
        ("", "step 5,000", "G"),
    ];
    for (before, command, keys) in cases {
        let counted = Driver::sample("factorial").keys(before).command(command).step();
        assert_eq!(counted, Driver::sample("factorial").keys(before).keys(keys).step(), "{command}");
        assert_ne!(counted, Driver::sample("factorial").keys(before).step(), "{command}");
    }
}

#[test]
fn a_sign_makes_a_step_relative() {
    let mut driver = Driver::sample("factorial");
    let steps = ["goto 20", "goto +10", "goto -5", "+3", "-100"].map(|command| driver.command(command).step());
    assert_eq!(steps, [20, 30, 25, 28, 0]);
}

#[test]
fn no_argument_is_ignored() {
    let takes_any_text = ["note", "ask", "save", "save-here", "write", "export"];
    for entry in ACTIONS.iter().filter(|entry| !takes_any_text.contains(&entry.command)) {
        let mut driver = Driver::sample("scope");
        driver.keys("=").command(&format!("{} @@", entry.command)).shows("✗");
        assert!(driver.app.request.is_none() && driver.app.overlays.is_empty(), "{}", entry.command);
    }
}

#[test]
fn the_mouse_can_be_released() {
    let mut driver = Driver::sample("scope");
    assert!(!driver.keys("M").shows("selects text").app.wants_mouse());
    assert!(driver.command("mouse on").app.wants_mouse());
    assert!(!Driver::picker(Preferences::parse("mouse = false").unwrap()).app.wants_mouse());
}

#[test]
fn a_burst_is_a_paste_only_if_it_reads_as_a_program() {
    let (picker, debugger) = (Driver::picker(Preferences::default()), Driver::sample("scope"));
    for text in ["val q = 1;\rq", "quit(1)", "// a comment\rlet x = 1 in x", "λq.q q", "1 + 2"] {
        assert!(picker.app.is_paste(text) && debugger.app.is_paste(text), "{text}");
    }
    for keys in ["sssssssss", ":break 4 if n < 3\rccC", "mthe lookup (of x)\rG", "2jjo", "ss ", "q"] {
        assert!(!debugger.app.is_paste(keys), "{keys}");
    }
    assert!(!picker.app.is_paste("jjjk\r"));
}

#[test]
fn characters_typed_with_alt_gr_reach_the_editor_and_the_prompt() {
    for opening in ["e", ":"] {
        let mut driver = Driver::program("p.ae", "1");
        driver.keys(opening);
        for c in "{[\\]}@".chars() {
            driver.send(Event::Key(KeyEvent::new(KeyCode::Char(c), KeyModifiers::CONTROL | KeyModifiers::ALT)));
        }
        driver.shows("{[\\]}@");
    }
}

#[test]
fn the_editor_wraps_a_long_line() {
    Driver::program("p.ae", &format!("1 + {}987654321", "22 + ".repeat(40)))
        .keys("e")
        .shows("1 + 22")
        .shows("987654321");
}

#[test]
fn a_cancelled_job_leaves_the_session_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let (trace, export) = (folder.path().join("t.trace"), folder.path().join("d.txt"));
    for command in [
        format!("save {}", trace.display()),
        format!("export {}", export.display()),
        "gc".into(),
        "semantics scope=dynamic".into(),
    ] {
        let mut driver = Driver::sample("forever");
        driver.keys("# [9000] m [here]");
        driver.app.context.budget.monitor().cancel();
        driver.app.command(&command);
        assert!(driver.app.context.budget.monitor().reset(), "{command} did not ask whether to go on");
        assert_eq!((driver.app.context.workspaces.stack.len(), driver.shows("static").step()), (1, 9000));
    }
    assert!(!trace.exists() && !export.exists());
}
