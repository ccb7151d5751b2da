//! Owns the terminal, and runs the event loop. Nothing outside this folder reads keys or writes to the screen.

mod busy;
mod editor;
mod inbox;
mod keyboard;
mod modes;
#[cfg(unix)]
mod signals;
mod watch;

use super::app::{App, Worked};
use super::error::ActionError;
use super::overlay::Request;
use busy::Busy;
use inbox::{Inbox, Wake};
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use std::io::{self, BufWriter, Stdout, Write};
use std::time::{Duration, Instant};
use watch::Watch;

/// How long work may keep a key waiting.
const SLICE: Duration = Duration::from_millis(2);
/// How often the screen shows the progress of work.
const PROGRESS: Duration = Duration::from_millis(80);

type Terminal = ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>;

struct EventLoop {
    app: App,
    terminal: Terminal,
    inbox: Inbox,
    busy: Busy,
    watch: Watch,
    #[cfg(unix)]
    signals: signals::Signals,
    /// Whether the mouse is captured.
    has_mouse: bool,
}

pub fn run(mut app: App) -> io::Result<()> {
    let (report, backups) = (std::panic::take_hook(), app.context.programs.backups.clone());
    std::panic::set_hook(Box::new(move |panic| {
        modes::give_back();
        report(panic);
        let _ = backups.flush();
    }));
    // The theme has dealt with NO_COLOR already, and crossterm's own handling would also drop reverse video.
    crossterm::style::force_color_output(true);
    let busy = Busy::new(app.context.budget.monitor(), app.context.preferences.ascii);
    let inbox = Inbox::open(&busy);
    let waker = inbox.waker();
    app.context.programs.backups.write_behind(move |error| waker.send(Wake::BackupFailed(error)));
    let (has_mouse, backups) = (app.wants_mouse(), app.context.programs.backups.clone());
    #[cfg(unix)]
    let signals = signals::Signals::handle(inbox.waker(), backups.clone())?;
    let served = modes::take_over(has_mouse).and_then(|()| blank_terminal()).and_then(|terminal| {
        let watch = Watch::new(inbox.waker());
        let mut event_loop = EventLoop {
            app,
            terminal,
            inbox,
            busy,
            watch,
            #[cfg(unix)]
            signals,
            has_mouse,
        };
        let served = event_loop.serve();
        event_loop.app.context.back_up();
        event_loop.app.context.programs.end_loans();
        // Freeing a long run's history would only delay the exit.
        std::mem::forget(event_loop);
        served
    });
    modes::give_back();
    if let Err(error) = backups.flush() {
        let _ = writeln!(io::stderr(), "warning: your unsaved work was not kept: {error}");
    }
    served
}

fn blank_terminal() -> io::Result<Terminal> {
    crossterm::execute!(io::stdout(), crossterm::terminal::Clear(crossterm::terminal::ClearType::All))?;
    ratatui::Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))
}

impl EventLoop {
    fn serve(&mut self) -> io::Result<()> {
        let (mut is_stale, mut was_working, mut drawn) = (true, false, Instant::now());
        loop {
            let time = if is_stale && !self.app.is_moving() { Duration::ZERO } else { SLICE };
            let worked = self.attend(|app| app.work(time));
            let is_working = worked != Worked::Nothing;
            let has_news = worked == Worked::Arrived || (was_working && !is_working);
            if is_stale || has_news || (is_working && drawn.elapsed() > PROGRESS) {
                self.draw()?;
                (is_stale, drawn) = (false, Instant::now());
                self.watch.follow(self.app.context.programs.watched_paths());
            }
            was_working = is_working;
            let patience = if is_working { Some(Duration::ZERO) } else { self.app.time_to_next_step() };
            let Some(wake) = self.inbox.wait(patience, |keys| self.app.is_paste(keys)) else { continue };
            is_stale = self.wake(wake)?;
            match self.app.request.take() {
                Some(Request::Quit) => return Ok(()),
                Some(Request::Suspend) => self.suspend()?,
                Some(Request::Edit { editor, path }) => {
                    let started = Instant::now();
                    let edited = self.away(|_| editor::edit(&editor, &path))?;
                    self.attend(|app| app.edited(edited, started.elapsed()));
                }
                None => {}
            }
        }
    }

    /// Returns whether the screen may have changed.
    fn wake(&mut self, wake: Wake) -> io::Result<bool> {
        match wake {
            Wake::Event(event) => return Ok(self.attend(|app| app.handle(event))),
            Wake::Closed(error) => return Err(error),
            Wake::Suspend => self.app.request = Some(Request::Suspend),
            Wake::FileChanged => self.attend(App::reload_files),
            Wake::Unwatched(why) => {
                let notice = format!("The system cannot watch the file ({why}). `:reload` reads it again.");
                self.app.context.workspaces.say(notice);
            }
            Wake::BackupFailed(error) => self.app.apply(Err(ActionError::Backup(error))),
        }
        Ok(true)
    }

    /// Lets the app do something that may take long. If it does, its progress is shown, and Esc stops it.
    fn attend<T>(&mut self, job: impl FnOnce(&mut App) -> T) -> T {
        let (result, was_stopped) = self.busy.during(|| job(&mut self.app));
        if was_stopped {
            self.inbox.drop_escape();
            self.app.stopped();
        }
        result
    }

    fn draw(&mut self) -> io::Result<()> {
        self.terminal.autoresize()?;
        let mut buffer = Buffer::empty(self.terminal.get_frame().area());
        let cursor = self.attend(|app| app.draw(&mut buffer));
        if self.busy.take_has_drawn() {
            self.terminal = blank_terminal()?;
        }
        if self.has_mouse != self.app.wants_mouse() {
            self.has_mouse = self.app.wants_mouse();
            modes::capture_mouse(self.has_mouse)?;
        }
        self.terminal.draw(|frame| {
            // After a change of size in between, another frame follows.
            if frame.area() == buffer.area {
                *frame.buffer_mut() = buffer;
            }
            if let Some(cursor) = cursor {
                frame.set_cursor_position(cursor);
            }
        })?;
        Ok(())
    }

    /// Does something with the terminal given back.
    fn away<T>(&mut self, job: impl FnOnce(&mut EventLoop) -> T) -> io::Result<T> {
        let _ = self.app.context.programs.backups.flush();
        modes::give_back();
        let result = job(self);
        modes::take_over(self.has_mouse)?;
        self.terminal = blank_terminal()?;
        Ok(result)
    }

    #[cfg(unix)]
    fn suspend(&mut self) -> io::Result<()> {
        self.away(|this| this.signals.suspend(&mut this.inbox))?
    }

    #[cfg(not(unix))]
    fn suspend(&mut self) -> io::Result<()> {
        self.app.apply(Err(ActionError::CannotSuspend));
        Ok(())
    }
}
