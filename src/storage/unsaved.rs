//! Copies, in the data folder, of whatever the user has made and not saved.
//!
//! The owner of a text hands it over at each change, and a thread writes it soon after. Any thread can write what
//! is pending, as one does before a signal or a panic ends the process. A copy goes only when its work is saved,
//! or when the user deletes it.

use super::{FileError, name_of, reason};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

/// How long changes are gathered before they are written.
const DELAY: Duration = Duration::from_millis(250);
const PREFIX: &str = "unsaved-";

#[derive(Clone)]
pub struct Backups {
    folder: Option<PathBuf>,
    copies: Arc<Mutex<FxHashMap<BackupId, Entry>>>,
    /// Held while writing.
    writer: Arc<Mutex<()>>,
    changed: Option<Sender<()>>,
}

/// One piece of work, through all its changes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct BackupId(u32);

#[derive(Clone, Default)]
struct Entry {
    name: String,
    /// None once the work is saved.
    text: Option<Arc<str>>,
    file: Option<PathBuf>,
    is_pending: bool,
}

/// A copy that is in the folder.
pub struct Backup {
    pub path: PathBuf,
    /// What its work was called.
    pub name: String,
    pub age: Duration,
    pub text: String,
}

impl BackupId {
    pub fn new() -> BackupId {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let seed = (SystemTime::now(), std::process::id(), MADE.fetch_add(1, Ordering::Relaxed));
        BackupId((FxBuildHasher.hash_one(seed) >> 16) as u32)
    }

    fn file_name(self, name: &str) -> String {
        let base = name.rsplit(['/', '\\']).next().unwrap_or("");
        let safe: Vec<char> =
            base.chars().map(|c| if c.is_alphanumeric() || "._-".contains(c) { c } else { '-' }).collect();
        format!("{PREFIX}{:08x}-{}", self.0, String::from_iter(&safe[safe.len().saturating_sub(50)..]))
    }
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Backups {
    pub fn in_data_folder() -> Backups {
        Backups::new(super::data_folder().map(|folder| folder.join("unsaved")))
    }

    pub fn new(folder: Option<PathBuf>) -> Backups {
        Backups { folder, copies: Arc::default(), writer: Arc::default(), changed: None }
    }

    /// From now on, changes are written without being asked for. `failed` is told when that begins to fail.
    pub fn write_behind(&mut self, failed: impl Fn(FileError) + Send + 'static) {
        let (backups, (changed, changes)) = (self.clone(), channel());
        std::thread::spawn(move || {
            let mut was_failing = false;
            while changes.recv().is_ok() {
                std::thread::sleep(DELAY);
                changes.try_iter().for_each(drop);
                let error = backups.flush().err();
                if !std::mem::replace(&mut was_failing, error.is_some())
                    && let Some(error) = error
                {
                    failed(error);
                }
            }
        });
        let _ = changed.send(());
        self.changed = Some(changed);
    }

    /// Takes the latest text of some work; none, if there is nothing unsaved about it.
    pub fn keep(&self, id: BackupId, name: &str, text: Option<&str>) {
        let mut copies = locked(&self.copies);
        if copies.get(&id).and_then(|copy| copy.text.as_deref()) == text {
            return;
        }
        let copy = copies.entry(id).or_default();
        (copy.name, copy.text, copy.is_pending) = (name.to_owned(), text.map(Arc::from), true);
        if let Some(changed) = &self.changed {
            let _ = changed.send(());
        }
    }

    /// Goes on with the work that an earlier copy holds.
    pub fn adopt(&self, backup: &Backup) -> BackupId {
        let mut copies = locked(&self.copies);
        copies.retain(|_, copy| copy.file.as_ref() != Some(&backup.path));
        let (id, text, file) = (BackupId::new(), Some(backup.text.as_str().into()), Some(backup.path.clone()));
        copies.insert(id, Entry { name: backup.name.clone(), text, file, is_pending: false });
        id
    }

    /// Writes all that is pending. What fails stays pending.
    pub fn flush(&self) -> Result<(), FileError> {
        let _writing = locked(&self.writer);
        let pending: Vec<(BackupId, Entry)> = locked(&self.copies)
            .iter()
            .filter(|(_, copy)| copy.is_pending)
            .map(|(id, copy)| (*id, copy.clone()))
            .collect();
        let mut outcome = Ok(());
        for (id, copy) in pending {
            let file = match copy.text.as_deref().map(|text| self.write(id, &copy.name, text)).transpose() {
                Ok(file) => file,
                Err(error) => {
                    outcome = Err(error);
                    continue;
                }
            };
            if let Some(old) = copy.file.filter(|old| Some(old) != file.as_ref()) {
                let _ = std::fs::remove_file(old);
            }
            if let Some(latest) = locked(&self.copies).get_mut(&id) {
                (latest.file, latest.is_pending) = (file, latest.text != copy.text);
            }
        }
        outcome
    }

    /// Writes a file into the folder at once, and returns its path.
    pub fn write(&self, id: BackupId, name: &str, text: &str) -> Result<PathBuf, FileError> {
        let homeless =
            || FileError::Unwritable { name: "the data folder".into(), why: "there is no home folder".into() };
        let folder = self.folder.as_ref().ok_or_else(homeless)?;
        let path = folder.join(id.file_name(name));
        super::make_folder(folder)
            .map_err(|error| FileError::Unwritable { name: name_of(folder), why: reason(&error) })?;
        super::write_private(&path, text).map(|()| path)
    }

    pub fn holds(&self, path: &Path) -> bool {
        let folder = self.folder.as_ref().and_then(|folder| folder.canonicalize().ok());
        folder.is_some_and(|folder| path.starts_with(folder))
    }

    /// The newest copies, each text once.
    pub fn list(&self, most: usize) -> Vec<Backup> {
        let entries = self.folder.iter().filter_map(|folder| folder.read_dir().ok()).flatten().flatten();
        let dated = |entry: std::fs::DirEntry| {
            Some((entry.metadata().ok()?.modified().ok()?.elapsed().unwrap_or_default(), entry.path()))
        };
        let mut files: Vec<(Duration, PathBuf)> = entries.filter_map(dated).collect();
        files.sort();
        let read = |(age, path): (Duration, PathBuf)| {
            let rest = path.file_name()?.to_str()?.strip_prefix(PREFIX)?;
            let name = match rest.split_once('-') {
                Some((_, name)) => name.to_owned(),
                None => format!("program{}", &rest[rest.find('.')?..]),
            };
            Some(Backup { name, age, text: super::read(&path).ok()?, path })
        };
        let mut seen = FxHashSet::default();
        files
            .into_iter()
            .filter_map(read)
            .filter(|it| seen.insert(FxBuildHasher.hash_one(&it.text)))
            .take(most)
            .collect()
    }
}
