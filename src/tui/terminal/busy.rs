//! While the event loop is held up by one long job, a second thread shows the job's progress on the last line of the
//! screen and lets Esc cancel it. Jobs need do nothing for this but draw on the budget.

use super::modes;
use crate::timeline::Monitor;
use crate::view::text;
use crossterm::style::{Attribute, Print, SetAttribute};
use crossterm::terminal::{self, Clear, ClearType};
use crossterm::{cursor, execute};
use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A job that is quicker than this is not noticed.
const NOTICED: Duration = Duration::from_millis(80);
const LOOK: Duration = Duration::from_millis(20);

#[derive(Clone)]
pub struct Busy {
    shared: Arc<(Mutex<State>, Condvar)>,
    monitor: Monitor,
    ascii: bool,
}

#[derive(Default)]
struct State {
    since: Option<Instant>,
    has_escape: bool,
    /// Whether the screen no longer is what the event loop drew.
    has_drawn: bool,
}

impl Busy {
    pub fn new(monitor: &Monitor, ascii: bool) -> Busy {
        Busy { shared: Arc::default(), monitor: monitor.clone(), ascii }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.shared.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts the second thread. `read_keys` takes in the keys that have come, and says whether one was Esc.
    pub fn watch(&self, read_keys: impl Fn() -> bool + Send + 'static) {
        let busy = self.clone();
        std::thread::spawn(move || {
            loop {
                drop(busy.shared.1.wait_while(busy.state(), |state| state.since.is_none()));
                std::thread::sleep(LOOK);
                // The job cannot end while this is held, so nothing here touches a terminal that was given back.
                let mut state = busy.state();
                if state.since.is_some_and(|since| since.elapsed() >= NOTICED) && modes::is_taken() {
                    state.has_escape |= read_keys();
                    if state.has_escape {
                        busy.monitor.cancel();
                    }
                    state.has_drawn = true;
                    let _ = busy.draw(state.has_escape);
                }
            }
        });
    }

    /// Does a job, and says whether Esc stopped it.
    pub fn during<T>(&self, job: impl FnOnce() -> T) -> (T, bool) {
        self.state().since = Some(Instant::now());
        self.shared.1.notify_one();
        let result = job();
        let mut state = self.state();
        (state.since, state.has_escape) = (None, false);
        (result, self.monitor.reset())
    }

    /// An Esc has been read.
    pub fn note_escape(&self) {
        let mut state = self.state();
        state.has_escape = state.since.is_some();
    }

    pub fn take_has_drawn(&self) -> bool {
        std::mem::take(&mut self.state().has_drawn)
    }

    fn draw(&self, is_stopping: bool) -> io::Result<()> {
        let line = format!(" {}   {}", self.monitor.progress(), if is_stopping { "Stopping…" } else { "Esc stops" });
        let (line, (width, height)) = (if self.ascii { text::ascii(&line) } else { line }, terminal::size()?);
        let width = usize::from(width).saturating_sub(1);
        execute!(
            io::stdout().lock(),
            cursor::MoveTo(0, height.saturating_sub(1)),
            Clear(ClearType::CurrentLine),
            SetAttribute(Attribute::Reverse),
            Print(text::pad(text::head(&line, width), width)),
            SetAttribute(Attribute::Reset)
        )
    }
}
