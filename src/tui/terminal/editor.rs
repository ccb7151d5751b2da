//! Runs `$VISUAL` or `$EDITOR`. The variable may hold arguments and quotes, so a shell reads it. The path is never
//! part of what the shell reads.

use crate::tui::error::ActionError;
use std::path::Path;
use std::process::Command;

pub fn edit(editor: &str, path: &Path) -> Result<(), ActionError> {
    // The prefix keeps a name that starts with `-` from being an option.
    match command(editor, &Path::new(".").join(path)).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(ActionError::EditorFailed { editor: editor.to_owned(), status }),
        Err(error) => Err(ActionError::EditorMissing { editor: editor.to_owned(), error }),
    }
}

#[cfg(not(windows))]
fn command(editor: &str, path: &Path) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("{editor} \"$1\""), "sh"]).arg(path);
    // The program may have come through standard input.
    if let Ok(keyboard) = std::fs::OpenOptions::new().read(true).write(true).open("/dev/tty") {
        command.stdin(keyboard);
    }
    command
}

/// `cmd` does not read the `\"` that `Command::arg` would write, so the line goes to it as it is.
#[cfg(windows)]
fn command(editor: &str, path: &Path) -> Command {
    use std::os::windows::process::CommandExt;
    let mut command = Command::new("cmd");
    command.raw_arg(cmd_arguments(editor, Path::new(editor).is_file())).env("STEPSCOPE_FILE", path);
    command
}

/// With `/S`, `cmd` strips the outer quotes and no others. The path comes in a variable, which is expanded once, so
/// that a `%` or a `&` in it stays text. A program's path needs quotes of its own if it has spaces.
#[cfg(any(windows, test))]
fn cmd_arguments(editor: &str, is_path: bool) -> String {
    let quote = if is_path { "\"" } else { "" };
    format!("/D /S /C \"{quote}{editor}{quote} \"%STEPSCOPE_FILE%\"\"")
}

#[test]
fn cmd_gets_the_editor_and_the_file_as_two_words() {
    assert_eq!(cmd_arguments("code --wait", false), r#"/D /S /C "code --wait "%STEPSCOPE_FILE%"""#);
    assert_eq!(cmd_arguments(r"C:\My Tools\e.exe", true), r#"/D /S /C ""C:\My Tools\e.exe" "%STEPSCOPE_FILE%"""#);
}
