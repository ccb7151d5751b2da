//! A line on standard error that says how far a command has got, once it has been silent for a second.

use crate::timeline::Monitor;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal, Stdout, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const SILENCE: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub struct Progress(Arc<Mutex<Line>>);

struct Line {
    shown: Option<ProgressBar>,
    silent_since: Instant,
    /// Whether the output has stopped in the middle of a line, which the progress would overwrite.
    is_mid_line: bool,
}

/// Standard output, which takes the progress off the terminal before it writes there.
pub struct Output {
    stdout: Stdout,
    /// None if the output goes to a file. A pipe may end on the terminal.
    progress: Option<Progress>,
}

impl Progress {
    /// It is drawn by a thread of its own, and only on a terminal.
    pub fn start(monitor: &Monitor) -> Progress {
        let progress =
            Progress(Arc::new(Mutex::new(Line { shown: None, silent_since: Instant::now(), is_mid_line: false })));
        if io::stderr().is_terminal() {
            let (progress, monitor) = (progress.clone(), monitor.clone());
            std::thread::spawn(move || {
                loop {
                    std::thread::sleep(REDRAW);
                    progress.line().draw(&monitor);
                }
            });
        }
        progress
    }

    fn line(&self) -> MutexGuard<'_, Line> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lets something else have the terminal.
    pub fn aside<T>(&self, other: impl FnOnce() -> T) -> T {
        let mut line = self.line();
        if let Some(shown) = line.shown.take() {
            shown.finish_and_clear();
        }
        let result = other();
        line.silent_since = Instant::now();
        result
    }

    pub fn output(&self) -> Output {
        let is_file = std::fs::metadata("/dev/stdout").is_ok_and(|it| it.is_file());
        Output { stdout: io::stdout(), progress: if is_file { None } else { Some(self.clone()) } }
    }
}

impl Line {
    fn draw(&mut self, monitor: &Monitor) {
        if self.is_mid_line || self.silent_since.elapsed() < SILENCE {
            return;
        }
        let style = || ProgressStyle::default_spinner().tick_chars("|/-\\ ");
        let shown = self.shown.get_or_insert_with(|| ProgressBar::new_spinner().with_style(style()));
        shown.set_message(crate::view::text::ascii(&monitor.progress()));
        shown.tick();
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(progress) = &self.progress else { return self.stdout.write(bytes) };
        progress.aside(|| self.stdout.write_all(bytes))?;
        progress.line().is_mid_line = !bytes.ends_with(b"\n");
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush()
    }
}
