//! Where long jobs say how far they have got, and where another thread asks them to stop.

use crate::syntax::plural;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What a job is doing, and what it counts.
#[derive(Clone, Copy)]
pub struct Task {
    pub doing: &'static str,
    pub unit: &'static str,
}

#[derive(Clone, Default)]
pub struct Monitor(Arc<Shared>);

#[derive(Default)]
struct Shared {
    latest: Mutex<Option<(Task, u64)>>,
    is_cancelled: AtomicBool,
    was_heeded: AtomicBool,
}

impl Task {
    pub const RUNNING: Task = Task::new("Running", "step");

    pub const fn new(doing: &'static str, unit: &'static str) -> Task {
        Task { doing, unit }
    }
}

impl Monitor {
    fn latest(&self) -> MutexGuard<'_, Option<(Task, u64)>> {
        self.0.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn report(&self, task: Task, done: u64) {
        *self.latest() = Some((task, done));
    }

    /// Whether the job that asks should stop.
    pub(super) fn heed(&self) -> bool {
        let is_cancelled = self.0.is_cancelled.load(Ordering::Relaxed);
        if is_cancelled {
            self.0.was_heeded.store(true, Ordering::Relaxed);
        }
        is_cancelled
    }

    /// `Saving… 1,200 steps`.
    pub fn progress(&self) -> String {
        match *self.latest() {
            Some((Task { doing, unit }, done)) => format!("{doing}… {}", plural(done, unit)),
            None => "Working…".to_owned(),
        }
    }

    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Makes ready for the next job. Returns whether the last one stopped because it was cancelled.
    pub fn reset(&self) -> bool {
        *self.latest() = None;
        self.0.is_cancelled.store(false, Ordering::Relaxed);
        self.0.was_heeded.swap(false, Ordering::Relaxed)
    }
}
