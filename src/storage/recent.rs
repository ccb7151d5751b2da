//! The files that were opened last, one path a line in the data directory.

use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

const KEPT: usize = 8;

fn file() -> Option<PathBuf> {
    Some(super::folders()?.data_dir().join("recent.txt"))
}

/// Newest first, without those that are gone.
pub fn list() -> Vec<PathBuf> {
    let text = file().and_then(|file| super::read(&file).ok()).unwrap_or_default();
    text.lines().map(PathBuf::from).filter(|path| path.is_file()).take(KEPT).collect()
}

/// The list is a convenience, so a failure to keep it is not reported.
pub fn remember(path: &Path) {
    let (Some(file), Ok(path)) = (file(), path.canonicalize()) else { return };
    let paths = std::iter::once(path.clone()).chain(list().into_iter().filter(|other| *other != path)).take(KEPT);
    let text: String =
        paths.filter_map(|path| Some(format!("{}\n", path.to_str().filter(|it| !it.contains('\n'))?))).collect();
    let _ = file.parent().map(std::fs::create_dir_all);
    let _ = super::write(&file, &text);
}

/// Keeps a program that was never saved, as a recent file. Such files go when they drop off the list.
pub fn shelve(text: &str, extension: &str) {
    let Some(folder) = file().map(|file| file.with_file_name("unsaved")) else { return };
    let path = folder.join(format!("unsaved-{:08x}.{extension}", FxBuildHasher.hash_one(text) >> 32));
    let _ = std::fs::create_dir_all(&folder);
    let _ = super::write(&path, text);
    remember(&path);
    let (kept, shelved) = (list(), std::fs::read_dir(folder).into_iter().flatten().flatten());
    let is_dropped = |old: &PathBuf| !kept.is_empty() && old.canonicalize().is_ok_and(|it| !kept.contains(&it));
    shelved.map(|entry| entry.path()).filter(is_dropped).for_each(|old| drop(std::fs::remove_file(old)));
}
