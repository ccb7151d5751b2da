//! The real binary in a real pseudo-terminal.
#![cfg(unix)]

mod jobs;
mod keeping;
mod pty;
mod waiting;

use portable_pty::CommandBuilder;
use pty::Pty;
use std::process::Command;
use tempfile::TempDir;

const COUNTDOWN: &str = "let n := 3 in\nlet sum := 0 in\nwhile 0 < n do (\n  sum := sum + n;\n  n := n - 1);\nsum\n";

/// Runs a shell line, in which `$S` is the binary, in a folder that holds `p.b`.
fn shell(line: &str) -> (Pty, TempDir) {
    let folder = tempfile::tempdir().expect("a folder");
    std::fs::write(folder.path().join("p.b"), COUNTDOWN).expect("a program");
    let mut command = CommandBuilder::new("sh");
    command.args(["-c", line]);
    command.cwd(folder.path());
    command.env("S", env!("CARGO_BIN_EXE_stepscope"));
    ["HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"].iter().for_each(|name| command.env(name, folder.path()));
    // On macOS, only these two lead to the same folder.
    for name in ["STEPSCOPE_CONFIG_FOLDER", "STEPSCOPE_DATA_FOLDER"] {
        command.env(name, folder.path().join("stepscope"));
    }
    ["VISUAL", "EDITOR", "NO_COLOR"].iter().for_each(|name| command.env_remove(name));
    (Pty::start(command, (80, 24)), folder)
}

fn debugger() -> (Pty, TempDir) {
    let (mut pty, folder) = shell("exec \"$S\" p.b");
    pty.shows("step 0 of").shows("q quit");
    (pty, folder)
}

fn signal(pty: &Pty, name: &str) {
    let line = format!("kill -{name} {}", pty.child.process_id().expect("a process"));
    assert!(Command::new("sh").args(["-c", &line]).status().expect("kill runs").success());
}

#[test]
fn it_steps_both_ways_and_quitting_restores_the_terminal() {
    let (mut pty, _folder) = debugger();
    assert!(pty.screen().alternate_screen());
    pty.keys("\x1b[C").shows("step 3 of").shows("n ↦ a₀ = 3");
    pty.keys("\x1b[D").shows("step 0 of").keys("q");
    pty.assert_restored();
    assert!(pty.child.wait().unwrap().success());
}

#[test]
fn signals_restore_the_terminal() {
    for name in ["TERM", "HUP", "INT"] {
        let (mut pty, _folder) = debugger();
        signal(&pty, name);
        pty.assert_restored();
        assert!(!pty.child.wait().unwrap().success());
    }
}

#[test]
fn control_z_gives_the_terminal_back_until_it_is_resumed() {
    let (mut pty, _folder) = debugger();
    pty.keys("\x1a").assert_restored();
    // The signal is lost if it comes before the program has stopped, so it is repeated.
    let pid = pty.child.process_id().unwrap();
    let mut waker =
        Command::new("sh").args(["-c", &format!("while kill -CONT {pid}; do sleep 0.1; done")]).spawn().unwrap();
    pty.until("the debugger", vt100::Screen::alternate_screen).shows("q quit").keys("G").shows("The result is 6");
    waker.kill().and_then(|()| waker.wait()).unwrap();
}

#[test]
fn a_conditional_breakpoint_stops_in_both_directions() {
    let (mut pty, _folder) = debugger();
    pty.keys(":break 4 if n < 3\r").shows("Set a breakpoint on line 4 if n < 3");
    pty.keys("c").shows("n ↦ a₀ = 2").keys("c").shows("n ↦ a₀ = 1");
    pty.keys("c").shows("Nothing stopped the run before its end");
    pty.keys("C").shows("n ↦ a₀ = 1").keys("C").shows("n ↦ a₀ = 2");
    pty.keys("C").shows("Nothing stopped the run before its start");
}

#[test]
fn a_watch_stops_at_each_write() {
    let (mut pty, _folder) = debugger();
    pty.keys(":watch sum\r").shows("Set a watch");
    pty.keys("c").shows("sum ↦ a₁ = 0").keys("c").shows("from 0 to 3").keys("c").shows("from 3 to 5");
    pty.keys("C").shows("from 0 to 3");
}

#[test]
fn origin_finds_the_last_write_and_backspace_returns() {
    let (mut pty, _folder) = debugger();
    pty.keys("G").shows("The result is 6");
    pty.keys("2o").shows("from 5 to 6").keys("\x7f").shows("The result is 6");
}

#[test]
fn a_saved_file_reloads_and_keeps_its_breakpoints() {
    let (mut pty, folder) = debugger();
    let save = |text: &str| {
        std::fs::write(folder.path().join("new"), text).unwrap();
        std::fs::rename(folder.path().join("new"), folder.path().join("p.b")).unwrap();
    };
    pty.keys(":break 4\r").shows("●4");
    save("let n := in");
    pty.shows("this is the last good run").shows("sum := sum + n");
    save(&format!("(* longer *)\n{}", COUNTDOWN.replace('3', "4")));
    pty.shows("Reloaded p.b").shows("●5").keys("G").shows("The result is 10");
}

#[test]
fn e_opens_the_editor_and_reloads() {
    let (mut pty, _folder) =
        shell("echo 'echo 6 \\* 7 > \"$1\"' > edit; EDITOR='sh edit' exec \"$S\" sample:arithmetic");
    pty.shows("q quit").keys("e").shows("Reloaded").keys("G").shows("The result is 42");
}

#[test]
fn a_piped_program_takes_keys_from_the_terminal() {
    let (mut pty, _folder) = shell("cat p.b | \"$S\" -");
    pty.shows("q quit").keys("G").shows("The result is 6").keys("q");
    pty.assert_restored();
}

#[test]
fn a_program_is_typed_into_the_picker() {
    let (mut pty, _folder) = shell("exec \"$S\"");
    pty.shows("Type or paste").keys("\r").shows("Ctrl-R");
    pty.keys("\x1b[200~val x = 5;\rx * x\x1b[201~").shows("x * x").keys("\x12").shows("step 0 of");
    pty.keys("G").shows("The result is 25");
}

#[test]
fn escape_stops_a_search_through_an_endless_run() {
    let (mut pty, _folder) = shell("exec \"$S\" -e 'def f(n) = f(n + 1); f(0)' --max-steps 1000000000000");
    pty.shows("q quit").keys("G").shows("Searching").keys("\x1b").shows("Stopped.");
}

#[test]
fn a_mistake_in_the_settings_is_shown_and_the_defaults_are_used() {
    let (mut pty, _folder) = shell(
        "for d in stepscope 'Library/Application Support/stepscope'; do mkdir -p \"$d\"; \
         printf '\\ntheme = 3' > \"$d/config.toml\"; done; exec \"$S\" p.b",
    );
    pty.shows("config.toml, line 2").keys("G").shows("The result is 6");
}

#[test]
fn every_sample_opens_by_its_name() {
    let samples = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("samples").read_dir().unwrap().flatten();
    for path in samples.map(|file| file.path()).filter(|path| path.extension().is_some_and(|it| it != "rules")) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        shell(&format!("exec \"$S\" sample:{name}")).0.shows("q quit");
    }
}
