//! The rules of docs/architecture.md that a program can check.

use std::path::{Path, PathBuf};

/// From the bottom up. A layer imports only from itself and those before it.
const LAYERS: [&str; 15] = [
    "syntax", "forms", "rules", "lang", "machine", "timeline", "prover", "analysis", "view", "debugger", "export",
    "storage", "tui", "cli", "api",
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

/// Every path that a file's `use` lines name, from the crate's root. Re-exports are left out.
fn imports(path: &Path, text: &str) -> Vec<Vec<String>> {
    let trees = text.split("\nuse ").skip(1).filter_map(|rest| rest.split(';').next());
    let absolute = |written: Vec<String>| {
        let ups = written.iter().take_while(|part| *part == "super").count();
        let own = module(path);
        match &*written[0] {
            "crate" => Some(written[1..].to_vec()),
            "super" => Some([&own[..own.len() - ups], &written[ups..]].concat()),
            _ => None,
        }
    };
    trees.flat_map(flattened).filter_map(absolute).collect()
}

/// The paths of a tree such as `a::{b, c::{self, d}}`.
fn flattened(tree: &str) -> Vec<Vec<String>> {
    let (mut paths, mut prefixes) = (Vec::new(), vec![Vec::new()]);
    for piece in format!("{tree},").split_inclusive(['{', '}', ',']) {
        let (names, end) = piece.split_at(piece.len() - 1);
        let names: Vec<&str> = names.split("::").filter_map(|name| name.split_whitespace().next()).collect();
        let mut path: Vec<String> = prefixes.last().cloned().unwrap_or_default();
        path.extend(names.iter().filter(|&&name| name != "self").map(|&name| name.to_owned()));
        match end {
            "{" => prefixes.push(path),
            _ if !names.is_empty() => paths.push(path),
            _ => {}
        }
        if end == "}" {
            prefixes.pop();
        }
    }
    paths
}

fn module(path: &Path) -> Vec<String> {
    let parts = path.with_extension("");
    parts.iter().map(|part| part.to_string_lossy().into_owned()).filter(|part| part != "mod").collect()
}

#[test]
fn an_import_in_braces_is_seen() {
    let seen = imports(Path::new("a/b.rs"), "\nuse crate::{c::{self, D}, e::F as G};\nuse super::H;\nuse std::fs;");
    assert_eq!(seen.iter().map(|path| path.join("::")).collect::<Vec<_>>(), ["c", "c::D", "e::F", "a::H"]);
}

#[test]
fn imports_point_down() {
    for (height, path, text) in layered() {
        for above in &LAYERS[height + 1..] {
            let is_imported = imports(&path, &text).iter().any(|import| import[0] == *above);
            assert!(!is_imported && !text.contains(&format!("crate::{above}")), "{} imports {above}", path.display());
        }
    }
}

#[test]
fn no_file_imports_all_of_its_parent() {
    for (_, path, text) in layered() {
        assert!(!text.contains("\nuse super::*"), "{} hides where its names come from", path.display());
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
            if entry.file_type().unwrap().is_dir()
                && !name.starts_with('.')
                && name != "target"
                && name != "node_modules"
            {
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

/// The names of the items that a file offers to others.
fn defined(text: &str) -> Vec<&str> {
    const KINDS: [&str; 7] = ["struct", "enum", "trait", "type", "fn", "const", "static"];
    let names = text.lines().filter(|line| line.starts_with("pub")).filter_map(|line| {
        let words = line.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
        words.skip_while(|word| !KINDS.contains(word)).find(|word| !KINDS.contains(word))
    });
    names.collect()
}

/// Within each folder, the files and folders side by side have an order in which each imports only earlier ones. The
/// folder's `mod.rs` stands apart, since it both gathers them and holds what they share.
#[test]
fn no_layer_has_a_circle() {
    // Each of these defines one recursive type: a node holds nodes, and a value holds an environment of values.
    const RECURSIVE: [&str; 2] = ["syntax/tree", "machine/state"];
    let files: Vec<_> = layered().map(|(_, path, text)| (module(&path), imports(&path, &text), text)).collect();
    let offers: Vec<_> = files.iter().map(|(module, _, text)| (module, defined(text))).collect();
    let mut edges = Vec::new();
    for (user, import) in files.iter().flat_map(|(user, imports, _)| imports.iter().map(move |it| (user, it))) {
        let (name, holder) = import.split_last().expect("a path has a name");
        let is_module = offers.iter().any(|(module, _)| *module == import);
        let definers = offers.iter().filter(|(module, names)| module.starts_with(holder) && names.contains(&&**name));
        let used = match definers.map(|it| it.0).collect::<Vec<_>>()[..] {
            [only] if !is_module => only,
            _ => import,
        };
        let shared = user.iter().zip(used).take_while(|(own, other)| own == other).count();
        if shared < user.len().min(used.len()) && !RECURSIVE.contains(&&*user[..shared].join("/")) {
            edges.push((user[..=shared].join("/"), used[..=shared].join("/")));
        }
    }
    assert!(edges.len() > files.len());
    let mut names: Vec<&String> = edges.iter().flat_map(|(from, to)| [from, to]).collect();
    names.sort();
    names.dedup();
    let node = |name| names.binary_search(&name).expect("it is listed") as u32;
    let graph = petgraph::graph::DiGraph::<(), ()>::from_edges(edges.iter().map(|(from, to)| (node(from), node(to))));
    for circle in petgraph::algo::kosaraju_scc(&graph) {
        let circle: Vec<_> = circle.iter().map(|node| names[node.index()]).collect();
        assert!(circle.len() == 1, "these import each other: {circle:?}");
    }
}
