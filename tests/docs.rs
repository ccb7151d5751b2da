//! The README and docs/ tell the truth: their commands print what they show, and their links lead somewhere.
//!
//! In a `console` block, each `$ stepscope …` line is run, and the lines up to the next `$` are what it must print,
//! with standard error merged in. A line that is only `…` stands for any number of lines. Each page has an empty
//! folder of its own, which is also its home. There is no shell, but these forms are understood:
//!
//! - quotes, a trailing `# comment`, a trailing `> FILE`, and a leading `echo WORDS |`;
//! - `$ echo $?`, which prints the last exit code;
//! - `$ cat FILE`, which prints a file or, if there is none, makes it from the lines shown.
//!
//! Other commands are not run. A command that opens the debugger belongs in an `sh` block.
//!
//! `UPDATE_DOCS=1 cargo test --test docs` rewrites the output that no longer matches, and docs/keys.md.

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const ANY_LINES: &str = "…";

#[test]
fn commands_print_what_the_docs_show() {
    let mut faults = Vec::new();
    for page in pages() {
        let (rewritten, stale) = replay(&read(&page));
        if is_updating() && !stale.is_empty() {
            fs::write(&page, rewritten).unwrap();
        } else {
            faults.extend(stale.iter().map(|fault| format!("{}:{fault}", page.display())));
        }
    }
    assert!(faults.is_empty(), "{}\n\nIf the new output is right, run again with UPDATE_DOCS=1.", faults.join("\n\n"));
}

#[test]
fn relative_links_resolve() {
    let mut broken = Vec::new();
    for page in pages() {
        for link in links(&read(&page)).iter().filter(|link| !link.contains(':')) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            if !target.exists() || !(anchor.is_empty() || anchors(&read(&target)).iter().any(|it| it == anchor)) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "these links lead nowhere:\n{}", broken.join("\n"));
}

#[test]
fn the_page_of_keys_is_current() {
    let (page, keys) = (Path::new(ROOT).join("docs/keys.md"), Shell::new().stepscope(&["keys"], ""));
    if is_updating() && page.exists() {
        fs::write(&page, &keys).unwrap();
    }
    assert!(page.exists() && read(&page) == keys, "run `stepscope keys > docs/keys.md`");
}

#[test]
fn an_ellipsis_stands_for_any_lines_and_survives_a_rewrite() {
    assert!(matches(&["a", "…", "d", "…"], &["a", "b", "c", "d"]));
    assert!(!matches(&["a", "…", "c"], &["a", "b", "c", "d"]));
    assert!(!matches(&[], &["a"]));
    assert_eq!(refit(&["a", "…", "d"], &["A", "b", "c", "D"]), ["A", "…", "D"]);
    assert_eq!(refit(&["…", "b", "x", "…"], &["a", "b", "c", "d"]), ["…", "b", "c", "…"]);
}

fn is_updating() -> bool {
    std::env::var_os("UPDATE_DOCS").is_some_and(|value| !value.is_empty())
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).expect("the file is text").replace("\r\n", "\n")
}

fn pages() -> Vec<PathBuf> {
    let (mut pages, mut folders) = (vec![Path::new(ROOT).join("README.md")], vec![Path::new(ROOT).join("docs")]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).expect("the folder can be listed") {
            match entry.expect("the folder can be listed").path() {
                path if path.is_dir() => folders.push(path),
                path if path.extension().is_some_and(|it| it == "md") => pages.push(path),
                _ => {}
            }
        }
    }
    pages.sort();
    pages
}

/// Runs a page's commands. Returns the page as it should be, and a report of each command whose output is stale.
fn replay(page: &str) -> (String, Vec<String>) {
    let (mut shell, mut rewritten, mut stale, mut in_console) = (Shell::new(), String::new(), Vec::new(), false);
    let mut lines = page.lines().zip(1..).peekable();
    while let Some((line, number)) = lines.next() {
        rewritten.extend([line, "\n"]);
        if line.starts_with("```") {
            in_console = line == "```console";
        }
        let Some(command) = line.strip_prefix("$ ").filter(|_| in_console) else { continue };
        let next_shown = || lines.next_if(|(line, _)| !line.starts_with("$ ") && !line.starts_with("```"));
        let shown: Vec<&str> = std::iter::from_fn(next_shown).map(|(line, _)| line).collect();
        let printed = shell.run(command, &shown);
        let kept = match printed.as_deref().map(|text| trimmed(text.lines())) {
            Some(printed) if !matches(&trimmed(shown.iter().copied()), &printed) => {
                stale.push(format!(
                    "{number}: {line}\nshows\n{}\nbut prints\n{}",
                    shown.join("\n"),
                    printed.join("\n")
                ));
                refit(&shown, &printed)
            }
            _ => shown,
        };
        rewritten.extend(kept.into_iter().flat_map(|line| [line, "\n"]));
    }
    (rewritten, stale)
}

/// Without the blanks at the end of each line and of the whole.
fn trimmed<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut lines: Vec<&str> = lines.map(str::trim_end).collect();
    while lines.pop_if(|line| line.is_empty()).is_some() {}
    lines
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&ANY_LINES, rest)) => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        Some((line, rest)) => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}

/// The printed lines, cut as the shown ones were: each stretch between ellipses gives way to the one most like it.
fn refit<'a>(shown: &[&str], printed: &[&'a str]) -> Vec<&'a str> {
    let stretches: Vec<&[&str]> = shown.split(|line| *line == ANY_LINES).collect();
    if stretches.len() == 1 || printed.len() < shown.len() {
        return printed.to_vec();
    }
    let (mut kept, mut rest) = (Vec::new(), printed);
    for (index, stretch) in stretches.iter().enumerate() {
        let latest = rest.len().saturating_sub(stretch.len());
        let distance =
            |&start: &usize| stretch.iter().zip(&rest[start..]).map(|(a, b)| strsim::levenshtein(a, b)).sum::<usize>();
        let start = match index {
            0 => 0,
            _ if index == stretches.len() - 1 => latest,
            _ => (0..=latest).min_by_key(distance).unwrap_or(0),
        };
        let end = rest.len().min(start + stretch.len());
        kept.extend((index > 0).then_some(ANY_LINES));
        kept.extend(&rest[start..end]);
        rest = &rest[end..];
    }
    kept
}

struct Shell {
    folder: tempfile::TempDir,
    status: Option<i32>,
}

impl Shell {
    fn new() -> Shell {
        Shell { folder: tempfile::tempdir().expect("a temporary folder"), status: None }
    }

    /// What a command prints, or `None` if there is nothing to check.
    fn run(&mut self, command: &str, shown: &[&str]) -> Option<String> {
        let words = words(command);
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let (input, words) = match (words.first(), words.iter().position(|word| *word == "|")) {
            (Some(&"echo"), Some(pipe)) => (words[1..pipe].join(" ") + "\n", &words[pipe + 1..]),
            _ => (String::new(), &words[..]),
        };
        match words {
            ["echo", "$?"] => Some(format!("{}", self.status?)),
            ["cat", file] if self.folder.path().join(file).exists() => Some(read(&self.folder.path().join(file))),
            ["cat", file] => self.create(file, &(shown.join("\n") + "\n")),
            ["stepscope", arguments @ .., ">", file] => {
                let printed = self.stepscope(arguments, &input);
                if self.status == Some(0) { self.create(file, &printed) } else { Some(printed) }
            }
            ["stepscope", arguments @ ..] => Some(self.stepscope(arguments, &input)),
            _ => None,
        }
    }

    fn create(&self, file: &str, text: &str) -> Option<String> {
        fs::write(self.folder.path().join(file), text).expect("the folder can be written to");
        None
    }

    fn stepscope(&mut self, arguments: &[&str], input: &str) -> String {
        let (home, mut printed) = (self.folder.path(), String::new());
        let (mut output, writer) = std::io::pipe().expect("a pipe");
        let mut child = Command::new(env!("CARGO_BIN_EXE_stepscope"))
            .args(arguments)
            .current_dir(home)
            .envs(["HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"].map(|name| (name, home)))
            .envs(["STEPSCOPE_CONFIG_FOLDER", "STEPSCOPE_DATA_FOLDER"].map(|name| (name, home.join("stepscope"))))
            .env_remove("COLUMNS")
            .stdin(Stdio::piped())
            .stdout(writer.try_clone().expect("a pipe"))
            .stderr(writer)
            .spawn()
            .expect("the binary starts");
        // A command that reads nothing may be over already.
        let _ = child.stdin.take().expect("it is piped").write_all(input.as_bytes());
        output.read_to_string(&mut printed).expect("the output is UTF-8");
        self.status = child.wait().expect("the binary ends").code();
        printed
    }
}

/// Splits a command at the spaces outside quotes, up to a comment.
fn words(command: &str) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for c in command.chars() {
        match (quote, c) {
            (None, '#') if word.is_none() => break,
            (None, ' ') => words.extend(word.take()),
            (None, '\'' | '"') => (quote, word) = (Some(c), Some(word.unwrap_or_default())),
            (Some(open), _) if open == c => quote = None,
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    words
}

/// The lines outside fenced blocks.
fn prose(page: &str) -> impl Iterator<Item = &str> {
    page.split("\n```").step_by(2).flat_map(str::lines)
}

/// The targets of Markdown links and images, and of HTML's `src` and `href`.
fn links(page: &str) -> Vec<String> {
    let mut links = Vec::new();
    for text in prose(page).flat_map(|line| line.split('`').step_by(2)) {
        for opening in ["](", "src=\"", "href=\""] {
            links.extend(
                text.split(opening).skip(1).filter_map(|it| it.split([')', '"', ' ']).next()).map(str::to_owned),
            );
        }
    }
    links
}

/// The anchors that GitHub gives a page's headings.
fn anchors(page: &str) -> Vec<String> {
    let anchor = |heading: &str| {
        let title = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        title.chars().filter(|&c| c.is_alphanumeric() || c == '-' || c == '_').collect()
    };
    prose(page).filter(|line| line.starts_with('#')).map(anchor).collect()
}
