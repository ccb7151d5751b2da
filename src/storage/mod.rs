//! Reads files as people save them, and writes them so that nothing is lost.
//!
//! It also has the built-in samples, the backups of unsaved work, and the folders of the user's settings.

pub mod folder;
mod load;
mod open;
pub mod recent;
mod rules;
pub mod samples;
pub mod traces;
mod unsaved;
mod write;

pub use load::Loaded;
pub use open::{OpenError, Opened, TraceFile};
pub use rules::load_rules;
pub use unsaved::{Backup, BackupId, Backups};
pub use write::{check_writable, write};

use crate::lang::MAX_SOURCE_BYTES;
use crate::syntax::clean::printable;
use crate::syntax::encoding::{self, Decoded};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use write::write_private;

/// Why a file was not read or written, in one line that names it.
#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("cannot read {name}: {why}")]
    Unreadable { name: String, why: String },
    #[error("{0} is larger than the limit of 16 MiB")]
    TooLarge(String),
    #[error("cannot write {name}: {why}")]
    Unwritable { name: String, why: String },
}

pub fn name_of(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

fn reason(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file or folder".to_owned(),
        io::ErrorKind::IsADirectory => "it is a folder; name a file in it".to_owned(),
        _ => error
            .to_string()
            .split(" (os error")
            .next()
            .unwrap_or("")
            .split(" at path")
            .next()
            .unwrap_or("")
            .to_lowercase(),
    }
}

pub fn read(path: &Path) -> Result<String, FileError> {
    text_of(&read_bytes(path)?, &name_of(path))
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, FileError> {
    // Of a folder, Windows says only that access is denied.
    let opened = if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { std::fs::File::open(path) };
    let file = opened.map_err(|error| FileError::Unreadable { name: name_of(path), why: reason(&error) })?;
    read_from(file, &name_of(path))
}

/// A trace holds up to four programs, so it may be larger than one.
fn read_from(input: impl Read, name: &str) -> Result<Vec<u8>, FileError> {
    let (mut bytes, most) = (Vec::new(), 6 * MAX_SOURCE_BYTES);
    let unreadable = |error| FileError::Unreadable { name: name.to_owned(), why: reason(&error) };
    input.take(most as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() > most { Err(FileError::TooLarge(name.to_owned())) } else { Ok(bytes) }
}

/// The text of a file in any of the usual encodings.
pub fn text_of(bytes: &[u8], name: &str) -> Result<String, FileError> {
    Ok(decode(bytes, name)?.text)
}

fn decode(bytes: &[u8], name: &str) -> Result<Decoded, FileError> {
    let why = "it is a binary file, or UTF-16 with no byte-order mark; save it as plain text in UTF-8";
    encoding::decode(bytes).ok_or_else(|| FileError::Unreadable { name: name.to_owned(), why: why.into() })
}

/// Whether two paths lead to one file, or are spelled alike.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    one == other || one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

/// The folder that a variable names, or else the system's usual one.
/// Unit tests must neither read nor change the settings of whoever runs them.
fn folder_of_user(variable: &str, usual: fn(&directories::ProjectDirs) -> &Path) -> Option<PathBuf> {
    if cfg!(test) {
        return None;
    }
    let named = std::env::var_os(variable).filter(|path| !path.is_empty()).map(PathBuf::from);
    named.or_else(|| Some(usual(&directories::ProjectDirs::from("", "", "stepscope")?).to_owned()))
}

fn data_folder() -> Option<PathBuf> {
    folder_of_user("STEPSCOPE_DATA_FOLDER", directories::ProjectDirs::data_dir)
}

/// Makes a folder within the data folder, and closes that to other users. A folder elsewhere is only made.
fn make_folder(folder: &Path) -> io::Result<()> {
    std::fs::create_dir_all(folder)?;
    #[cfg(unix)]
    if let Some(data) = data_folder().filter(|data| folder.starts_with(data)) {
        std::fs::set_permissions(data, std::os::unix::fs::PermissionsExt::from_mode(0o700))?;
    }
    Ok(())
}

pub fn config_folder() -> Option<PathBuf> {
    folder_of_user("STEPSCOPE_CONFIG_FOLDER", directories::ProjectDirs::config_dir)
}

/// Refuses to let a web page replace a file that stepscope has not made, or that is read-only.
pub fn check_page(path: &Path) -> Result<(), FileError> {
    let is_a_lesson = || read(path).is_ok_and(|text| crate::export::lesson::is_page(&text));
    check_replaceable(path, is_a_lesson, "it exists, and stepscope did not make it; choose another name, or delete it")
}

/// Refuses a file that is read-only, or that holds data of another kind than is to be written.
fn check_replaceable(path: &Path, is_of_the_kind: impl FnOnce() -> bool, why: &str) -> Result<(), FileError> {
    let holds_data = std::fs::metadata(path).is_ok_and(|it| it.is_file() && it.len() > 0);
    if holds_data && !is_of_the_kind() {
        return Err(FileError::Unwritable { name: name_of(path), why: why.into() });
    }
    check_writable(path)
}
