//! A folder with its own home and settings, and the binary run inside it.

use serde_json::Value;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_stepscope");

pub struct Sandbox(TempDir);

#[derive(Debug, PartialEq, Eq)]
pub struct Reply {
    /// `None` if a signal ended the process.
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(TempDir::new().expect("a temporary folder"))
    }

    pub fn with(files: &[(&str, &str)]) -> Sandbox {
        let sandbox = Sandbox::new();
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().expect("a folder")).expect("a new folder");
        std::fs::write(path, contents).expect("a new file");
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).expect("a text file")
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("HOME", self.0.path());
        command.env("XDG_CONFIG_HOME", self.path("config")).env("XDG_DATA_HOME", self.path("data"));
        if !cfg!(target_os = "linux") {
            command.env("STEPSCOPE_CONFIG_FOLDER", self.path("config").join("stepscope"));
            command.env("STEPSCOPE_DATA_FOLDER", self.path("data").join("stepscope"));
        }
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE").env("COLUMNS", "100");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs a command line without the binary's name. Single quotes group words.
    pub fn run(&self, line: &str) -> Reply {
        self.feed(line, "")
    }

    pub fn feed(&self, line: &str, input: &str) -> Reply {
        Reply::of(self.command(BINARY).args(words(line)), input)
    }

    /// Each command line with all that it prints, as in a terminal.
    pub fn transcript(&self, lines: &[&str]) -> String {
        lines.iter().map(|line| format!("$ stepscope {line}\n{}\n", self.run(line).shown())).collect()
    }
}

impl Reply {
    pub fn of(command: &mut Command, input: &str) -> Reply {
        let mut child = command.spawn().expect("the binary starts");
        // A command that reads nothing may have gone already.
        let _ = child.stdin.take().expect("a pipe").write_all(input.as_bytes());
        let output = child.wait_with_output().expect("the binary ends");
        let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
        Reply { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// The output of a command that must succeed.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, Some(0), "{}", self.err);
        self.out
    }

    #[track_caller]
    pub fn fails(&self, code: i32, reason: &str) {
        assert!(
            self.code == Some(code) && self.err.contains(reason),
            "not {code}, {reason}: {:?} {}",
            self.code,
            self.err
        );
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    pub fn shown(&self) -> String {
        let exit = self.code.filter(|&code| code != 0).map_or(String::new(), |code| format!("[exit {code}]\n"));
        assert!(self.code.is_some(), "killed: {}", self.err);
        format!("{}{}{exit}", self.out, self.err)
    }
}

pub fn words(line: &str) -> Vec<&str> {
    let split = |(index, part)| if index % 2 == 1 { vec![part] } else { str::split_whitespace(part).collect() };
    line.split('\'').enumerate().flat_map(split).collect()
}
