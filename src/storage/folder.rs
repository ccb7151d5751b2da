//! The programs and traces in a folder.

use crate::lang::Language;
use crate::syntax::clean;
use std::io::Read;
use std::path::{Path, PathBuf};

/// A larger folder is not read to its end.
const MOST_ENTRIES: usize = 5_000;
const PREVIEW_BYTES: u64 = 4_000;

/// The files whose extension names a language, a trace or a work, by name and without the folder.
pub fn programs(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten().take(MOST_ENTRIES);
    let is_program = |entry: &std::fs::DirEntry| {
        let name = entry.file_name().to_string_lossy().into_owned();
        (Language::of_file(&name).is_some() || name.ends_with(".trace") || name.ends_with(".work"))
            && !name.starts_with('.')
            && entry.path().is_file()
    };
    let mut programs: Vec<PathBuf> = entries.filter(is_program).map(|entry| entry.file_name().into()).collect();
    programs.sort();
    programs
}

/// The start of a file, fit to be shown.
pub fn first_lines(path: &Path) -> Vec<String> {
    let mut bytes = Vec::new();
    if let Err(error) = std::fs::File::open(path).and_then(|file| file.take(PREVIEW_BYTES).read_to_end(&mut bytes)) {
        return vec![format!("It cannot be read: {error}")];
    }
    String::from_utf8_lossy(&bytes).lines().map(clean::printable).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_folder_offers_its_programs_and_traces_by_name() {
        let folder = tempfile::tempdir().expect("a folder");
        for name in ["q2.FUN", "q1.b", "notes.pdf", ".hidden.b", "week3.trace"] {
            std::fs::write(folder.path().join(name), "1").expect("it can be written");
        }
        std::fs::create_dir(folder.path().join("old.b")).expect("it can be made");
        assert_eq!(super::programs(folder.path()), ["q1.b", "q2.FUN", "week3.trace"].map(std::path::PathBuf::from));
    }
}
