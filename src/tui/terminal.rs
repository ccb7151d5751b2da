//! The terminal itself: taking it over, giving it back however the program ends, and the event loop.

use super::app::{App, Request, Worked};
use crossterm::event::{self, Event};
use crossterm::{cursor, execute, terminal};
use notify::Watcher;
use ratatui::backend::CrosstermBackend;
use std::io::{self, BufWriter, Stdout, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

/// How long work may keep a key waiting.
const SLICE: Duration = Duration::from_millis(2);
/// How often the screen shows the progress of work.
const PROGRESS: Duration = Duration::from_millis(80);

type Terminal = ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>;

/// Why the loop wakes up. With nothing to do it sleeps until one of these, and uses no CPU.
enum Wake {
    Input(io::Result<Event>),
    #[cfg_attr(not(unix), expect(dead_code))]
    Suspend,
    FileChanged,
}

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

fn take_over() -> io::Result<()> {
    IS_TAKEN.store(true, Ordering::SeqCst);
    terminal::enable_raw_mode()?;
    execute!(
        io::stdout(),
        terminal::EnterAlternateScreen,
        event::EnableBracketedPaste,
        event::EnableMouseCapture,
        cursor::Hide
    )
}

/// Undoes everything, mouse capture included. The terminal may be gone, so errors are of no interest.
fn give_back() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        let _ = execute!(
            io::stdout(),
            event::DisableMouseCapture,
            event::DisableBracketedPaste,
            terminal::LeaveAlternateScreen,
            cursor::Show
        );
        let _ = terminal::disable_raw_mode();
    }
}

fn fresh_terminal() -> io::Result<Terminal> {
    take_over()?;
    execute!(io::stdout(), terminal::Clear(terminal::ClearType::All))?;
    ratatui::Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))
}

pub fn run(mut app: App) -> io::Result<()> {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        give_back();
        report(panic);
    }));
    // The theme has dealt with NO_COLOR already, and crossterm's own handling would also drop reverse video.
    crossterm::style::force_color_output(true);
    let ended = serve(&mut app);
    give_back();
    app.shelve();
    // Freeing a long run's history would only delay the exit.
    std::mem::forget(app);
    ended
}

fn serve(app: &mut App) -> io::Result<()> {
    let (waker, wakes) = channel();
    #[cfg(unix)]
    forward_signals(waker.clone())?;
    let (mut terminal, ask_for_input) = (fresh_terminal()?, read_input(waker.clone()));
    let (mut watch, mut is_stale, mut drawn) = (Watch { waker, paths: vec![], watcher: None }, true, Instant::now());
    let mut was_busy = false;
    let _ = ask_for_input.send(());
    loop {
        let worked = app.work(if is_stale && !app.is_moving() { Duration::ZERO } else { SLICE });
        let is_busy = worked != Worked::Nothing;
        if is_stale || worked == Worked::Arrived || (was_busy && !is_busy) || (is_busy && drawn.elapsed() > PROGRESS) {
            terminal.draw(|frame| {
                app.draw(frame.buffer_mut()).into_iter().for_each(|cursor| frame.set_cursor_position(cursor))
            })?;
            (is_stale, drawn) = (false, Instant::now());
            watch.update(app.watched_paths());
        }
        was_busy = is_busy;
        let Some(wake) = wait(&wakes, if is_busy { Some(Duration::ZERO) } else { app.next_beat() }) else { continue };
        let was_input = matches!(wake, Wake::Input(_));
        match wake {
            Wake::Input(event) => is_stale = app.handle(event?),
            Wake::Suspend => (app.request, is_stale) = (Some(Request::Suspend), true),
            Wake::FileChanged => {
                app.reload_files();
                is_stale = true;
            }
        }
        match app.request.take() {
            Some(Request::Quit) => return Ok(()),
            Some(request) => {
                give_back();
                let done = away(app, &request);
                terminal = fresh_terminal()?;
                match (done, request) {
                    (Ok(()), Request::Edit(path, _copy)) => app.edited(&path),
                    (done, _) => app.report(done),
                }
            }
            None => {}
        }
        if was_input {
            let _ = ask_for_input.send(());
        }
    }
}

fn wait(wakes: &Receiver<Wake>, time: Option<Duration>) -> Option<Wake> {
    time.map_or_else(|| wakes.recv().map_err(RecvTimeoutError::from), |time| wakes.recv_timeout(time)).ok()
}

/// Reads one event each time it is asked, so that it does not take keys from an editor that has the terminal.
fn read_input(waker: Sender<Wake>) -> Sender<()> {
    let (ask, asked) = channel();
    std::thread::spawn(move || asked.iter().try_for_each(|()| waker.send(Wake::Input(event::read()))));
    ask
}

/// A signal that ends the program is dealt with on its own thread, so that it works however busy the loop is.
#[cfg(unix)]
fn forward_signals(waker: Sender<Wake>) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGINT, SIGQUIT, SIGTSTP])?;
    std::thread::spawn(move || {
        for signal in &mut signals {
            // While an editor has the terminal, Ctrl-C is the editor's.
            if signal == SIGTSTP {
                let _ = waker.send(Wake::Suspend);
            } else if IS_TAKEN.load(Ordering::SeqCst) || matches!(signal, SIGTERM | SIGHUP) {
                let mut held = io::stdout().lock();
                give_back();
                let _ = held.flush();
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    });
    Ok(())
}

/// Suspends, or runs the editor, with the terminal given back.
fn away(app: &App, request: &Request) -> Result<(), String> {
    let (Request::Edit(path, _), Some(editor)) = (request, &app.editor) else {
        #[cfg(unix)]
        signal_hook::low_level::raise(signal_hook::consts::SIGSTOP).map_err(|error| error.to_string())?;
        return Ok(());
    };
    // The variable may hold arguments and quotes, so a shell reads it. The path is never part of what it reads.
    let mut command = std::process::Command::new(if cfg!(unix) { "sh" } else { "cmd" });
    command.args(if cfg!(unix) {
        vec!["-c".to_owned(), format!("{editor} \"$1\""), "sh".to_owned()]
    } else {
        vec!["/C".to_owned(), editor.clone()]
    });
    if let Ok(keyboard) = std::fs::OpenOptions::new().read(true).write(true).open("/dev/tty") {
        command.stdin(keyboard);
    }
    match command.arg(Path::new(".").join(path)).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("the editor `{editor}` failed ({status}); check $VISUAL and $EDITOR")),
        Err(error) => Err(format!("cannot start the editor `{editor}`: {error}")),
    }
}

struct Watch {
    waker: Sender<Wake>,
    paths: Vec<PathBuf>,
    watcher: Option<notify::RecommendedWatcher>,
}

impl Watch {
    /// Watches the files' folders, since editors save by replacing a file.
    fn update(&mut self, paths: Vec<PathBuf>) {
        if paths == self.paths {
            return;
        }
        let (files, waker) =
            (paths.iter().filter_map(|path| path.canonicalize().ok()).collect::<Vec<_>>(), self.waker.clone());
        let folders: Vec<PathBuf> = files.iter().filter_map(|file| Some(file.parent()?.to_owned())).collect();
        let forward = move |event: notify::Result<notify::Event>| {
            if event.is_ok_and(|event| !event.kind.is_access() && event.paths.iter().any(|path| files.contains(path))) {
                let _ = waker.send(Wake::FileChanged);
            }
        };
        (self.paths, self.watcher) = (paths, notify::recommended_watcher(forward).ok().filter(|_| !folders.is_empty()));
        for folder in folders {
            let _ = self.watcher.as_mut().map(|watcher| watcher.watch(&folder, notify::RecursiveMode::NonRecursive));
        }
    }
}
