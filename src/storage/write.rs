//! Replacing a file, so that a failure leaves the old one whole and nothing about it changes but its contents.

use super::{FileError, name_of, reason};
use std::fs::{self, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// The modes that a new file is made with, before the umask has had its say.
const FOR_EVERYONE: u32 = 0o666;
const FOR_THE_OWNER: u32 = 0o600;
/// A longer chain of links is taken to be a circle.
const MOST_LINKS: usize = 40;

pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), FileError> {
    write_with_mode(path, contents.as_ref(), FOR_EVERYONE)
}

/// For a copy that the user has not asked for. Only its owner may read it, so it is never more readable than its source.
pub(super) fn write_private(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), FileError> {
    write_with_mode(path, contents.as_ref(), FOR_THE_OWNER)
}

/// `mode` is for a new file. One that exists keeps its own.
fn write_with_mode(path: &Path, contents: &[u8], mode: u32) -> Result<(), FileError> {
    check_writable(path)?;
    let target = link_target(path);
    let written = match fs::metadata(path) {
        // A device or a pipe cannot be replaced, and a folder says so itself.
        Ok(existing) if !existing.is_file() => fs::write(path, contents),
        Ok(existing) => replace(&target, &existing, contents),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        Err(_) => beside(&target, mode).and_then(|new| put_in_place(new, &target, contents)),
    };
    written.map_err(|error| FileError::Unwritable { name: name_of(path), why: reason(&error) })
}

/// Where a path leads, even if nothing is there yet.
fn link_target(path: &Path) -> PathBuf {
    let followed = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), followed).take(MOST_LINKS).last().unwrap_or_default()
}

/// Refuses a file that is marked read-only, which a rename would replace all the same.
pub fn check_writable(path: &Path) -> Result<(), FileError> {
    if fs::metadata(path).is_ok_and(|it| it.is_file() && it.permissions().readonly()) {
        let why = "it is read-only; choose another name, or make it writable".to_owned();
        return Err(FileError::Unwritable { name: name_of(path), why });
    }
    Ok(())
}

#[cfg(not(windows))]
fn replace(target: &Path, existing: &Metadata, contents: &[u8]) -> io::Result<()> {
    match beside(target, FOR_THE_OWNER) {
        Ok(new) if can_stand_for(&new.as_file().metadata()?, existing) && !has_acl(target) && !has_acl(new.path()) => {
            new.as_file().set_permissions(existing.permissions())?;
            put_in_place(new, target, contents)
        }
        Ok(_) => overwrite(target, contents),
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => overwrite(target, contents),
        Err(error) => Err(error),
    }
}

/// Windows has a call that swaps a new file in and keeps the old one's list of who may read it.
#[cfg(windows)]
fn replace(target: &Path, _: &Metadata, contents: &[u8]) -> io::Result<()> {
    // A new file would part the old one from its hard links.
    if winapi_util::file::information(fs::File::open(target)?)?.number_of_links() > 1 {
        return overwrite(target, contents);
    }
    let mut new = match beside(target, FOR_THE_OWNER) {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => return overwrite(target, contents),
        new => new?,
    };
    new.write_all(contents)?;
    new.as_file().sync_all()?;
    // The call refuses a file that is open, and would pass the mark of a temporary one on.
    let new = tempfile::TempPath::try_from_path(new.into_temp_path().keep()?)?;
    let flags = winsafe::co::REPLACEFILE::default();
    match winsafe::ReplaceFile(&std::path::absolute(target)?.to_string_lossy(), &new.to_string_lossy(), None, flags) {
        Ok(()) => Ok(()),
        // The call can fail after it has removed the old file.
        Err(_) if !target.exists() => Ok(new.persist(target)?),
        Err(error) => Err(io::Error::from_raw_os_error(error.raw() as i32)),
    }
}

/// A new file in the same folder.
#[cfg_attr(not(unix), expect(unused_variables))]
fn beside(target: &Path, mode: u32) -> io::Result<tempfile::NamedTempFile> {
    let builder = &mut tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(mode));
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

/// A new file would lack the old one's list of who may read it, or would have the folder's.
#[cfg(target_os = "linux")]
fn has_acl(path: &Path) -> bool {
    rustix::fs::getxattr(path, "system.posix_acl_access", &mut [0u8; 0][..]).is_ok()
}

/// On macOS that list cannot be asked for so, and any file may have one.
#[cfg(not(any(target_os = "linux", windows)))]
fn has_acl(_: &Path) -> bool {
    true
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
