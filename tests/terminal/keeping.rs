//! Unsaved work outlives the process, and changes to files are noticed however they are made.

use crate::{COUNTDOWN, debugger, shell, signal};
use std::fs;
use std::path::Path;
use std::time::Duration;

/// Waits until some backup holds a text.
#[track_caller]
fn assert_backed_up(folder: &Path, text: &str) {
    let holds = || {
        let folders = ["stepscope/unsaved", "Library/Application Support/stepscope/unsaved"].map(|it| folder.join(it));
        let files = folders.iter().filter_map(|it| it.read_dir().ok()).flatten().flatten();
        // A copy that is still being written has another name, and is not offered.
        let mut files = files.filter(|file| file.file_name().to_string_lossy().starts_with("unsaved-"));
        files.any(|file| fs::read_to_string(file.path()).is_ok_and(|kept| kept.contains(text)))
    };
    for _ in 0..1000 {
        if holds() {
            return;
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    panic!("no backup holds {text}");
}

#[test]
fn a_signal_keeps_the_last_key() {
    for name in ["HUP", "TERM"] {
        let (mut pty, folder) = debugger();
        pty.keys("mprecious\r").shows("precious").keys("e").shows("Ctrl-R").keys("(* draft *)").shows("draft");
        signal(&pty, name);
        pty.child.wait().unwrap();
        assert_backed_up(folder.path(), "(* draft *)");
        assert_backed_up(folder.path(), "precious");
    }
}

#[test]
fn work_is_kept_unasked_and_offered_after_a_kill() {
    let (mut pty, folder) = shell("sh -c 'echo $$ > pid; exec \"$S\"'; exec \"$S\"");
    pty.shows("Type or paste").keys("\x1b[200~6 * 7\x1b[201~").shows("step 0 of");
    assert_backed_up(folder.path(), "6 * 7");
    std::process::Command::new("sh").args(["-c", "kill -KILL $(cat pid)"]).current_dir(folder.path()).status().unwrap();
    pty.shows("unsaved").keys("j\r").shows("step 0 of").keys("G").shows("The result is 42");
}

#[test]
fn what_an_earlier_release_left_unsaved_is_offered() {
    let (mut pty, _folder) = shell(
        "for d in stepscope 'Library/Application Support/stepscope'; do mkdir -p \"$d/unsaved\"; \
         echo '6 * 7' > \"$d/unsaved/unsaved-0a1b2c3d.face\"; done; exec \"$S\"",
    );
    pty.shows("program.face").keys("j\r").shows("step 0 of").keys("G").shows("The result is 42");
}

#[test]
fn a_paste_that_is_not_marked_as_one_opens_whole() {
    let (mut pty, _folder) = shell("exec \"$S\"");
    pty.shows("Type or paste").keys("val q = 6;\rval k = q + 1;\rq * k\r").shows("step 0 of");
    pty.keys("G").shows("The result is 42");
    pty.keys("val q = 2;\nq * q")
        .shows("new program")
        .keys("\x12")
        .shows("step 0 of")
        .keys("G")
        .shows("The result is 4.");
}

#[test]
fn an_editor_that_returns_at_once_keeps_its_file() {
    let (mut pty, folder) = shell("echo 'echo \"$1\" > lent' > edit; EDITOR='sh edit' exec \"$S\" sample:arithmetic");
    pty.shows("q quit")
        .keys("e")
        .until("the editor's return", |_| folder.path().join("lent").exists())
        .shows("still open");
    let lent = fs::read_to_string(folder.path().join("lent")).unwrap();
    assert!(fs::read_to_string(lent.trim()).unwrap().contains('+'));
    fs::write(lent.trim(), "6 * 7").unwrap();
    pty.shows("Reloaded").keys("G").shows("The result is 42").keys("q").child.wait().unwrap();
    assert!(Path::new(lent.trim()).exists());
}

#[test]
fn a_folder_that_is_replaced_is_still_watched() {
    for replaced in ["a/b", "a"] {
        let (mut pty, folder) = shell("mkdir -p a/b; cp p.b a/b/; exec \"$S\" a/b/p.b");
        let path = folder.path().join("a/b/p.b");
        // The first reload shows that the watch is in place.
        pty.shows("q quit");
        fs::write(&path, COUNTDOWN.replace('3', "4")).unwrap();
        pty.shows("Reloaded");
        fs::rename(folder.path().join(replaced), folder.path().join("old")).unwrap();
        fs::create_dir_all(folder.path().join("a/b")).unwrap();
        for (text, shown) in [("600 * 7", "600 * 7"), ("800 * 9", "800 * 9")] {
            fs::write(&path, text).unwrap();
            pty.shows(shown);
        }
    }
}

#[test]
fn a_note_is_backed_up_while_it_is_typed() {
    let (mut pty, folder) = debugger();
    pty.keys("mhalf a thought").shows("half a thought");
    assert_backed_up(folder.path(), "half a thought");
}

/// The debugger is in a session of its own, so it gets no SIGHUP. The test's reading thread keeps the terminal open
/// until it is woken, which the last `echo` does.
#[cfg(target_os = "linux")]
#[test]
fn a_terminal_that_closes_in_silence_ends_the_debugger() {
    let (mut pty, folder) =
        shell("setsid -w sh -c '(until [ -e wake ]; do sleep 0.05; done; echo) & \"$S\" p.b; touch ended'");
    pty.shows("step 0 of").keys("mprecious\r").shows("◆");
    drop(pty);
    fs::write(folder.path().join("wake"), "").unwrap();
    let has_ended = || {
        std::thread::sleep(Duration::from_millis(20));
        folder.path().join("ended").exists()
    };
    assert!(std::iter::repeat_with(has_ended).take(3000).any(|has_ended| has_ended));
    assert_backed_up(folder.path(), "precious");
}
