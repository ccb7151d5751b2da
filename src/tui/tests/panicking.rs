//! A panic gives the terminal back and keeps unsaved work. Only a test build has a key that panics, so the program
//! in the pseudo-terminal is this test binary.

#[path = "../../../tests/terminal/pty.rs"]
mod pty;

use super::Driver;
use crate::storage::Backups;
use crate::tui::Preferences;

#[test]
#[ignore = "it is the program that the next test runs"]
fn the_debugger() {
    let Some(folder) = std::env::var_os("BACKUPS") else { return };
    let mut driver = Driver::picker(Preferences::default());
    driver.app.context.programs.backups = Backups::new(Some(folder.into()));
    crate::tui::run(driver.app).unwrap();
}

#[test]
fn a_panic_restores_the_terminal_and_keeps_the_program() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = portable_pty::CommandBuilder::new(std::env::current_exe().unwrap());
    command.args(["--ignored", "--nocapture", "panicking::the_debugger"]);
    command.env("BACKUPS", folder.path());
    command.env("RUST_BACKTRACE", "0");
    let mut pty = pty::Pty::start(command, (80, 24));
    pty.shows("Type or paste").keys("\x1b[200~6 * 7\x1b[201~\x1b[24~").shows("a test has asked for a panic");
    pty.assert_restored();
    assert!(!pty.child.wait().unwrap().success());
    assert_eq!(Backups::new(Some(folder.path().into())).list(9)[0].text, "6 * 7");
}
