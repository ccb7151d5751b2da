//! Long jobs show their progress, and Esc stops them.

use crate::{debugger, shell};

#[test]
fn escape_stops_a_job_that_holds_up_the_screen() {
    let (mut pty, _folder) = shell("exec \"$S\" -e 'while true spawn (while true 1)' --max-steps 1000000000000");
    pty.shows("q quit").keys("E").shows("Trying every schedule").shows("Esc stops").keys("\x1b").shows("Stopped.");
    pty.shows("q quit").keys("s").shows("step 3 of");
}

#[test]
fn a_command_shows_its_progress_on_a_terminal() {
    let (mut pty, _folder) = shell("exec \"$S\" run -e 'def f(n) = f(n + 1); f(0)' --max-steps 1000000000000 > out");
    pty.shows("Running...");
}

#[test]
fn the_mouse_is_released_and_taken_back() {
    let (mut pty, _folder) = debugger();
    let is_captured = |screen: &vt100::Screen| screen.mouse_protocol_mode() != vt100::MouseProtocolMode::None;
    pty.until("capture", is_captured).keys("M").until("release", |screen| !is_captured(screen));
    pty.keys(":mouse on\r").until("capture", is_captured);
}
