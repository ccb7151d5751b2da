//! Files: reading them as people save them, writing them atomically, the built-in samples, and where the user's
//! own settings live.

mod load;
pub mod recent;
pub mod samples;

pub use load::Loaded;

use crate::debugger::trace::Trace;
use crate::lang::MAX_SOURCE_BYTES;
use crate::syntax::clean::printable;
use crate::syntax::encoding::decode;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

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
    let file = std::fs::File::open(path)
        .map_err(|error| FileError::Unreadable { name: name_of(path), why: reason(&error) })?;
    read_from(file, &name_of(path))
}

/// Reads text in any of the usual encodings. A trace holds up to four programs, so it may be larger than one.
pub fn read_from(input: impl Read, name: &str) -> Result<String, FileError> {
    let (mut bytes, most) = (Vec::new(), 6 * MAX_SOURCE_BYTES);
    let unreadable = |why: String| FileError::Unreadable { name: name.to_owned(), why };
    input.take(most as u64 + 1).read_to_end(&mut bytes).map_err(|error| unreadable(reason(&error)))?;
    if bytes.len() > most {
        return Err(FileError::TooLarge(name.to_owned()));
    }
    let text = decode(&bytes).filter(|text| !text.is_empty() || bytes.len() < 4);
    text.ok_or_else(|| unreadable("it is a binary file; save the program as plain text".into()))
}

/// Writes beside the file and then renames, so that a failure leaves the old file whole.
pub fn write(path: &Path, contents: &str) -> Result<(), FileError> {
    let attempt = || -> io::Result<()> {
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let existing = std::fs::metadata(&target).ok();
        if existing.as_ref().is_some_and(|it| !it.is_file()) {
            // A device or a pipe cannot be replaced, and a folder says so itself.
            return std::fs::write(&target, contents);
        }
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file =
            builder.tempfile_in(target.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new(".")))?;
        existing.map_or(Ok(()), |it| file.as_file().set_permissions(it.permissions()))?;
        file.write_all(contents.as_bytes())?;
        file.as_file().sync_all()?;
        file.persist(&target).map(drop).map_err(|error| error.error)
    };
    attempt().map_err(|error| FileError::Unwritable { name: name_of(path), why: reason(&error) })
}

/// Refuses to let a trace replace a file that is something else.
pub fn check_trace_path(path: &Path) -> Result<(), FileError> {
    let holds_data = std::fs::metadata(path).is_ok_and(|it| it.is_file() && it.len() > 0);
    match holds_data && !read(path).is_ok_and(|text| Trace::is_meant(&text)) {
        true => Err(FileError::Unwritable {
            name: name_of(path),
            why: "it exists and is not a trace; choose another name".into(),
        }),
        false => Ok(()),
    }
}

pub fn write_trace(path: &Path, trace: &Trace) -> Result<(), FileError> {
    check_trace_path(path)?;
    write(path, &trace.to_json())
}

/// Unit tests must neither read nor change the settings of whoever runs them.
fn folders() -> Option<directories::ProjectDirs> {
    directories::ProjectDirs::from("", "", "stepscope").filter(|_| !cfg!(test))
}

pub fn config_folder() -> Option<PathBuf> {
    Some(folders()?.config_dir().to_owned())
}
