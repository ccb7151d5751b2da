//! The rules of docs/architecture.md that a program can check.

use std::path::{Path, PathBuf};

/// From the bottom up. A layer imports only from itself and those before it.
const LAYERS: [&str; 12] =
    ["syntax", "lang", "machine", "timeline", "analysis", "view", "debugger", "export", "storage", "tui", "cli", "api"];

const MOST_LINES: usize = 430;

/// The product's source files, each with its path under src/ and its text.
fn sources() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut pending, mut files) = (vec![root.clone()], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().expect("a folder").map(|entry| entry.expect("an entry").path()));
        } else if path.extension().is_some_and(|it| it == "rs") {
            let text = std::fs::read_to_string(&path).expect("a source file");
            files.push((path.strip_prefix(&root).expect("it is under src").to_owned(), text));
        }
    }
    assert!(files.len() > 100);
    files
}

/// The files of the layers, without their tests, each with its layer's height.
fn layered() -> impl Iterator<Item = (usize, PathBuf, String)> {
    sources().into_iter().filter(|(path, _)| !path.to_string_lossy().contains("tests")).filter_map(|(path, text)| {
        let top = Path::new(path.iter().next()?).file_stem()?;
        Some((LAYERS.iter().position(|layer| top == *layer)?, path, text))
    })
}

#[test]
fn imports_point_down() {
    for (height, path, text) in layered() {
        for above in &LAYERS[height + 1..] {
            assert!(!text.contains(&format!("crate::{above}")), "{} imports {above}", path.display());
        }
    }
}

#[test]
fn the_core_touches_neither_files_nor_the_terminal() {
    let storage = LAYERS.iter().position(|&layer| layer == "storage").unwrap();
    for (_, path, text) in layered().filter(|it| it.0 < storage) {
        for word in ["std::fs", "std::env", "stdin()", "stdout()", "println!", "ratatui", "crossterm"] {
            assert!(!text.contains(word), "{} uses {word}", path.display());
        }
    }
}

#[test]
fn the_machine_does_not_ask_which_language_it_runs() {
    for (_, path, text) in layered().filter(|it| LAYERS[it.0] == "machine") {
        let asked = text.match_indices("language.").find(|(at, _)| {
            text[at + "language.".len()..].starts_with(char::is_alphabetic)
                && !text[*at..].starts_with("language.facts")
        });
        assert!(asked.is_none() && !text.contains("Language"), "{} looks past the facts", path.display());
    }
}

#[test]
fn files_stay_small() {
    for (path, text) in sources() {
        assert!(text.lines().count() <= MOST_LINES, "{} has more than one job; split it", path.display());
    }
}

/// `cargo install --git` searches the folders that are neither hidden nor links, and must find one package.
#[test]
fn an_install_finds_one_package() {
    let (mut pending, mut manifests) = (vec![PathBuf::from(env!("CARGO_MANIFEST_DIR"))], Vec::new());
    while let Some(folder) = pending.pop() {
        for entry in folder.read_dir().unwrap().map(Result::unwrap) {
            let name = entry.file_name().to_string_lossy().into_owned();
            if entry.file_type().unwrap().is_dir() && !name.starts_with('.') && name != "target" {
                pending.push(entry.path());
            } else if name == "Cargo.toml" {
                manifests.push(entry.path());
            }
        }
    }
    assert_eq!(manifests.len(), 1, "{manifests:?}");
}

/// A job that made its own budget would escape the user's limits, the progress line and Esc.
#[test]
fn only_the_entry_points_make_a_budget() {
    for (_, path, text) in layered() {
        let is_entry = ["api.rs", "cli/context.rs", "cli/fuzzing.rs"].iter().any(|entry| path == Path::new(entry));
        assert!(is_entry || !text.contains("Budget::new"), "{} makes a budget of its own", path.display());
    }
}
