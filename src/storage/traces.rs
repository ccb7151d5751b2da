//! Writing a trace without losing what the file held.

use super::{FileError, check_replaceable, read, read_bytes, write, write_private};
use crate::debugger::trace::Trace;
use std::path::{Path, PathBuf};

/// Refuses to let a trace replace a file that is something else, or that is read-only.
pub fn check_path(path: &Path) -> Result<(), FileError> {
    let is_a_trace = || read(path).is_ok_and(|text| Trace::is_meant(&text));
    check_replaceable(path, is_a_trace, "it exists and is not a trace; choose another name")
}

pub fn save(path: &Path, trace: &Trace) -> Result<(), FileError> {
    check_path(path)?;
    write(path, trace.to_json())
}

/// What a trace file holds now.
pub enum OnDisk {
    Nothing,
    Trace(Box<Trace>),
    /// It cannot be read, as after a slip in editing it, but it seems to have notes.
    DamagedNotes,
}

pub fn look_at(path: &Path) -> OnDisk {
    // Reading a pipe or a terminal would wait.
    let text = if path.is_file() { read(path).unwrap_or_default() } else { String::new() };
    match Trace::parse(&text) {
        Ok(trace) => OnDisk::Trace(Box::new(trace)),
        Err(_) if Trace::is_meant(&text) && text.contains("\"note\"") => OnDisk::DamagedNotes,
        Err(_) => OnDisk::Nothing,
    }
}

/// If the file has notes that its successor lacks, copies it to a new name beside it, and returns that.
pub fn set_aside(path: &Path, successor: &Trace) -> Result<Option<PathBuf>, FileError> {
    let kept = successor.notes();
    let loses_notes = match look_at(path) {
        OnDisk::Nothing => false,
        OnDisk::Trace(old) => old.notes().iter().any(|old| !kept.iter().any(|new| new.holds(&old.text))),
        OnDisk::DamagedNotes => true,
    };
    if !loses_notes {
        return Ok(None);
    }
    let name =
        |number: u32| path.with_extension(if number == 1 { "old.trace".into() } else { format!("old{number}.trace") });
    let aside = (1..).map(name).find(|it| it.symlink_metadata().is_err()).unwrap_or_default();
    write_private(&aside, read_bytes(path)?)?;
    Ok(Some(aside))
}
