//! The rules of docs/architecture.md that a program can check.

use std::path::{Path, PathBuf};

/// From the bottom up. A layer imports only from itself and those before it.
const LAYERS: [&str; 14] = [
    "syntax", "forms", "rules", "lang", "machine", "timeline", "analysis", "view", "debugger", "export", "storage",
    "tui", "cli", "api",
];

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

#[test]
fn errors_are_types_and_conditions_are_plain() {
    for (_, path, text) in layered() {
        let error_of = |line: &str| line.split_once("Result<").is_some_and(|(_, rest)| rest.contains(", String>"));
        assert!(!text.lines().any(error_of), "{} has a text for an error", path.display());
        assert!(!text.contains(".filter(|_|"), "{} has a filter for an `if`", path.display());
    }
}

/// Only the table of actions says which stepper a key opens.
#[test]
fn the_interface_knows_no_kind_of_subject() {
    for (_, path, text) in layered().filter(|it| LAYERS[it.0] == "tui" && !it.1.ends_with("action.rs")) {
        for kind in ["ProgramTyping", "Collections", "Collector::"] {
            assert!(!text.contains(kind), "{} names {kind}", path.display());
        }
    }
}

/// A file uses another if it imports an item that only the other defines. A `mod.rs` may use its own children.
#[test]
fn the_upper_layers_have_no_circles() {
    let words = |text: &str| -> Vec<String> {
        text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|it| !it.is_empty()).map(str::to_owned).collect()
    };
    let defined = |text: &str| -> Vec<String> {
        let name = |line: &str| {
            let words = words(line);
            let is_keyword =
                |word: &String| ["struct", "enum", "trait", "type", "fn", "const", "static"].contains(&&**word);
            words.get(words.iter().position(is_keyword)? + 1).cloned()
        };
        text.lines().filter(|line| line.starts_with("pub")).filter_map(name).collect()
    };
    for layer in ["debugger", "tui", "cli"] {
        let files: Vec<_> =
            layered().filter(|it| LAYERS[it.0] == layer).map(|it| (it.1, defined(&it.2), it.2)).collect();
        let mut graph = petgraph::graph::DiGraph::new();
        let nodes: Vec<_> = files.iter().map(|file| graph.add_node(&file.0)).collect();
        for (user, (path, _, text)) in files.iter().enumerate() {
            let imports = text.split("\nuse ").skip(1).filter_map(|rest| rest.split(';').next());
            let own = imports.filter(|it| it.starts_with("super") || it.starts_with(&format!("crate::{layer}")));
            for name in own.flat_map(words) {
                let definers: Vec<usize> = (0..files.len()).filter(|&it| files[it].1.contains(&name)).collect();
                if let [definer] = definers[..]
                    && files[definer].0 != *path
                {
                    graph.add_edge(nodes[user], nodes[definer], ());
                }
            }
        }
        assert!(graph.edge_count() > files.len());
        for circle in petgraph::algo::kosaraju_scc(&graph) {
            assert!(circle.len() == 1, "{:?}", circle.iter().map(|&it| graph[it]).collect::<Vec<_>>());
        }
    }
}
