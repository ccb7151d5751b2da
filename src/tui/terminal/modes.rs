//! Taking the terminal over, and giving it back however the program ends.

use crossterm::{cursor, event, execute, terminal};
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

pub fn is_taken() -> bool {
    IS_TAKEN.load(Ordering::SeqCst)
}

pub fn take_over(has_mouse: bool) -> io::Result<()> {
    IS_TAKEN.store(true, Ordering::SeqCst);
    terminal::enable_raw_mode()?;
    execute!(io::stdout(), terminal::EnterAlternateScreen, cursor::Hide)?;
    // An old Windows console refuses this, and a paste is then known by its speed.
    let _ = execute!(io::stdout(), event::EnableBracketedPaste);
    if has_mouse { capture_mouse(true) } else { Ok(()) }
}

pub fn capture_mouse(is_captured: bool) -> io::Result<()> {
    if is_captured {
        execute!(io::stdout(), event::EnableMouseCapture)
    } else {
        execute!(io::stdout(), event::DisableMouseCapture)
    }
}

/// Undoes everything. The terminal may be gone, so errors are of no interest, and none stops the rest.
pub fn give_back() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        let _ = capture_mouse(false);
        let _ = execute!(io::stdout(), event::DisableBracketedPaste);
        let _ = execute!(io::stdout(), terminal::LeaveAlternateScreen, cursor::Show);
        let _ = terminal::disable_raw_mode();
    }
}
