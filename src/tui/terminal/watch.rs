//! Notices changes to files, through the system's notifications.

use super::inbox::{Wake, Waker};
use notify::{RecommendedWatcher, RecursiveMode, Watcher};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

/// An editor saves in several moves, between which the file may be empty or gone.
const SETTLING: Duration = Duration::from_millis(30);
/// A file that is written all the time is reloaded after so many notifications.
const MOST_SIGNS: usize = 100;

pub struct Watch {
    waker: Waker,
    paths: Vec<PathBuf>,
    /// Leads to the thread that watches them.
    signs: Option<Sender<Sign>>,
}

enum Sign {
    Changed,
    Stop,
}

impl Watch {
    pub fn new(waker: Waker) -> Watch {
        Watch { waker, paths: vec![], signs: None }
    }

    /// Watches these files from now on, and no others.
    pub fn follow(&mut self, paths: Vec<PathBuf>) {
        if paths == self.paths {
            return;
        }
        if let Some(signs) = self.signs.take() {
            let _ = signs.send(Sign::Stop);
        }
        self.paths = paths.clone();
        if paths.is_empty() {
            return;
        }
        let ((sender, signs), waker) = (channel(), self.waker.clone());
        self.signs = Some(sender.clone());
        std::thread::spawn(move || {
            if let Err(error) = listen(&paths, &sender, &signs, &waker) {
                waker.send(Wake::Unwatched(notify::Error::new(error.kind)));
            }
        });
    }
}

/// Wakes the event loop after each change, until it is told to stop.
///
/// The watches are set anew every time, since the change may have replaced a folder or pointed a link elsewhere.
fn listen(paths: &[PathBuf], sender: &Sender<Sign>, signs: &Receiver<Sign>, waker: &Waker) -> notify::Result<()> {
    let mut files: BTreeSet<PathBuf> = paths.iter().filter_map(|path| std::path::absolute(path).ok()).collect();
    loop {
        files.extend(paths.iter().filter_map(|path| path.canonicalize().ok()));
        let _watcher = watch(&files, sender.clone())?;
        // On the first round, the files may have changed since they were read.
        waker.send(Wake::FileChanged);
        let settling = std::iter::from_fn(|| signs.recv_timeout(SETTLING).ok());
        if signs.recv().into_iter().chain(settling).take(MOST_SIGNS).any(|sign| matches!(sign, Sign::Stop)) {
            return Ok(());
        }
    }
}

/// Watches the files' folders, since editors save by replacing a file, and the folders above, since a watch goes with
/// its folder when that is moved.
fn watch(files: &BTreeSet<PathBuf>, sender: Sender<Sign>) -> notify::Result<RecommendedWatcher> {
    let folders: BTreeSet<PathBuf> =
        files.iter().flat_map(|file| file.ancestors().skip(1)).map(Path::to_owned).collect();
    let ours = files | &folders;
    let mut watcher = notify::recommended_watcher(move |notified: notify::Result<notify::Event>| {
        let is_news = |event: notify::Event| {
            event.need_rescan() || (!event.kind.is_access() && event.paths.iter().any(|path| ours.contains(path)))
        };
        if notified.is_ok_and(is_news) {
            let _ = sender.send(Sign::Changed);
        }
    })?;
    // A folder comes before those in it, so one that is made too late to be watched is noticed from above.
    for folder in &folders {
        let holds_a_file = folder.is_dir() && files.iter().any(|file| file.parent() == Some(folder));
        let watched = watcher.watch(folder, RecursiveMode::NonRecursive);
        // A folder higher up may be closed to us, and is then unlikely to be replaced.
        if holds_a_file && folder.is_dir() {
            watched?;
        }
    }
    Ok(watcher)
}
