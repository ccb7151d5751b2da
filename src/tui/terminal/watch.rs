//! Notices changes to files: through the system's notifications for as long as those can be relied on, and by
//! polling after that.

use super::inbox::{Wake, Waker, WatchError};
use notify::{RecursiveMode, Watcher};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, SystemTime};

/// An editor saves in several moves, between which the file may be empty or gone.
const SETTLING: Duration = Duration::from_millis(30);
const POLLING: Duration = Duration::from_millis(500);

pub struct Watch {
    waker: Waker,
    paths: Vec<PathBuf>,
    /// Leads to the thread that watches them.
    signs: Option<Sender<Sign>>,
}

enum Sign {
    Notified(notify::Result<notify::Event>),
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
            if let Err(why) = listen(&paths, sender, &signs, &waker) {
                waker.send(Wake::Polling(why));
                poll(&paths, &signs, &waker);
            }
        });
    }
}

/// Watches the files' folders, since editors save by replacing a file, and the folders above, since a watch goes
/// with its folder when that is moved. Returns why it cannot go on, unless it was told to stop.
fn listen(paths: &[PathBuf], sender: Sender<Sign>, signs: &Receiver<Sign>, waker: &Waker) -> Result<(), WatchError> {
    let failed = |error: notify::Error| WatchError::System(notify::Error::new(error.kind));
    let resolved = || paths.iter().map(|path| path.canonicalize().ok()).collect::<Vec<_>>();
    let targets = resolved();
    let files: Vec<PathBuf> = paths
        .iter()
        .filter_map(|path| std::path::absolute(path).ok())
        .chain(targets.iter().flatten().cloned())
        .collect();
    let folders: Vec<PathBuf> = files.iter().flat_map(|file| file.ancestors().skip(1)).map(Path::to_owned).collect();
    let ours: Vec<PathBuf> = files.iter().chain(&folders).cloned().collect();
    let mut watcher = notify::recommended_watcher(move |notified: notify::Result<notify::Event>| {
        let is_news = |event: &notify::Event| {
            event.need_rescan() || (!event.kind.is_access() && event.paths.iter().any(|path| ours.contains(path)))
        };
        if notified.as_ref().map_or(true, is_news) {
            let _ = sender.send(Sign::Notified(notified));
        }
    })
    .map_err(failed)?;
    for folder in &folders {
        let watched = watcher.watch(folder, RecursiveMode::NonRecursive);
        // A folder higher up may be closed to us, and is then unlikely to be replaced.
        if files.iter().any(|file| file.parent() == Some(folder)) {
            watched.map_err(failed)?;
        }
    }
    // The files may have changed since they were read.
    waker.send(Wake::FileChanged);
    while let Ok(first) = signs.recv() {
        for sign in std::iter::once(first).chain(std::iter::from_fn(|| signs.recv_timeout(SETTLING).ok())).take(100) {
            let Sign::Notified(notified) = sign else { return Ok(()) };
            let event = notified.map_err(failed)?;
            let is_move = event.kind.is_remove()
                || matches!(event.kind, notify::EventKind::Modify(notify::event::ModifyKind::Name(_)));
            if is_move && event.paths.iter().any(|path| folders.contains(path)) {
                return Err(WatchError::FolderReplaced);
            }
        }
        if resolved().iter().zip(&targets).any(|(now, then)| now.is_some() && now != then) {
            return Err(WatchError::Relinked);
        }
        waker.send(Wake::FileChanged);
    }
    Ok(())
}

fn poll(paths: &[PathBuf], signs: &Receiver<Sign>, waker: &Waker) {
    let stamp = |path: &PathBuf| -> Option<(SystemTime, u64)> {
        let metadata = path.metadata().ok()?;
        Some((metadata.modified().ok()?, metadata.len()))
    };
    let mut seen = None;
    loop {
        match signs.recv_timeout(POLLING) {
            Ok(Sign::Notified(_)) | Err(RecvTimeoutError::Timeout) => {}
            Ok(Sign::Stop) | Err(RecvTimeoutError::Disconnected) => return,
        }
        let stamps: Vec<_> = paths.iter().map(stamp).collect();
        // Some file systems keep times to two seconds, so a second save may leave the stamp as it was.
        let is_fresh = stamps.iter().flatten().any(|(time, _)| time.elapsed().is_ok_and(|age| age.as_secs() < 3));
        if seen.replace(stamps.clone()) != Some(stamps) || is_fresh {
            waker.send(Wake::FileChanged);
        }
    }
}
