//! Ctrl-Z under a shell with job control, and without one.

use crate::pty::Pty;
use crate::shell;
use tempfile::TempDir;

fn interactive_shell() -> (Pty, TempDir) {
    let (mut pty, folder) = shell("PS1='ready> ' exec sh -i");
    pty.shows("ready>");
    (pty, folder)
}

/// The shell has the terminal, and runs a command.
fn assert_at_prompt(pty: &mut Pty) {
    pty.shows("Stopped").keys("echo back-$((6 * 7))\r").shows("back-42");
}

#[test]
fn control_z_stops_the_script_that_started_us_too() {
    for line in ["\"$S\" p.b\r", "sh -c '\"$S\" p.b; echo script-ended'\r"] {
        let (mut pty, _folder) = interactive_shell();
        pty.keys(line).shows("q quit").keys("\x1a");
        assert_at_prompt(&mut pty);
        pty.keys("fg\r").shows("q quit").keys("G").shows("The result is 6");
    }
}

#[test]
fn control_z_inside_the_editor_reaches_the_shell() {
    let (mut pty, folder) = interactive_shell();
    std::fs::write(folder.path().join("edit"), "echo editing; read line; echo \"$line\" > \"$1\"").unwrap();
    pty.keys("EDITOR='sh edit' \"$S\" p.b\r").shows("q quit").keys("e").shows("editing").keys("\x1a");
    assert_at_prompt(&mut pty);
    pty.keys("fg\r6 * 7\r").shows("Reloaded").keys("G").shows("The result is 42");
}

#[test]
fn without_a_shell_enter_goes_back() {
    let (mut pty, _folder) = crate::debugger();
    pty.keys("\x1a").shows("no shell to suspend to").keys("\r").shows("q quit").keys("G").shows("The result is 6");
}
