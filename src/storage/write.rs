//! Replacing a file, so that a failure leaves the old one whole and nothing about it changes but its contents.

use super::{FileError, name_of, reason};
use std::fs::{self, Metadata};
use std::io::{self, Write};
use std::path::Path;

pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), FileError> {
    check_writable(path)?;
    let (target, contents) = (path.canonicalize().unwrap_or_else(|_| path.to_owned()), contents.as_ref());
    let written = match fs::metadata(&target) {
        // A device or a pipe cannot be replaced, and a folder says so itself.
        Ok(existing) if !existing.is_file() => fs::write(&target, contents),
        Ok(existing) => replace(&target, &existing, contents),
        Err(_) => beside(&target).and_then(|new| put_in_place(new, &target, contents)),
    };
    written.map_err(|error| FileError::Unwritable { name: name_of(path), why: reason(&error) })
}

/// Refuses a file that is marked read-only, which a rename would replace all the same.
pub fn check_writable(path: &Path) -> Result<(), FileError> {
    if fs::metadata(path).is_ok_and(|it| it.is_file() && it.permissions().readonly()) {
        let why = "it is read-only; choose another name, or make it writable".to_owned();
        return Err(FileError::Unwritable { name: name_of(path), why });
    }
    Ok(())
}

fn replace(target: &Path, existing: &Metadata, contents: &[u8]) -> io::Result<()> {
    match beside(target) {
        Ok(new) if can_stand_for(&new.as_file().metadata()?, existing) => {
            new.as_file().set_permissions(existing.permissions())?;
            put_in_place(new, target, contents)
        }
        Ok(_) => overwrite(target, contents),
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => overwrite(target, contents),
        Err(error) => Err(error),
    }
}

/// A new file in the same folder.
fn beside(target: &Path) -> io::Result<tempfile::NamedTempFile> {
    let builder = &mut tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    builder.tempfile_in(target.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new(".")))
}

fn put_in_place(mut new: tempfile::NamedTempFile, target: &Path, contents: &[u8]) -> io::Result<()> {
    new.write_all(contents)?;
    new.as_file().sync_all()?;
    new.persist(target).map(drop).map_err(|error| error.error)
}

/// A new file would part the old one from its hard links, and might have another owner.
#[cfg(unix)]
fn can_stand_for(new: &Metadata, old: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    old.nlink() == 1 && (new.uid(), new.gid()) == (old.uid(), old.gid())
}

/// Elsewhere the number of links cannot be asked for, so any file may have some.
#[cfg(not(unix))]
fn can_stand_for(_: &Metadata, _: &Metadata) -> bool {
    false
}

/// Writes into the file itself, and puts the old contents back if that fails.
fn overwrite(target: &Path, contents: &[u8]) -> io::Result<()> {
    let fill = |contents: &[u8]| {
        let mut file = fs::OpenOptions::new().write(true).open(target)?;
        file.write_all(contents)?;
        file.set_len(contents.len() as u64)?;
        file.sync_all()
    };
    let old = fs::read(target)?;
    fill(contents).inspect_err(|_| drop(fill(&old)))
}
