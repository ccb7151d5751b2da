//! The files that were opened last, one path a line in the data directory.

use std::path::{Path, PathBuf};

const KEPT: usize = 8;

fn file() -> Option<PathBuf> {
    Some(super::data_folder()?.join("recent.txt"))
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
    let _ = file.parent().map(super::make_folder);
    let _ = super::write_private(&file, &text);
}
