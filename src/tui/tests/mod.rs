//! Drives the interface by keys, and checks what it draws into a buffer.

mod behaviour;
mod comparing;
mod debugging;
mod definitions;
mod dialects;
mod finding;
mod hoare;
mod keeping;
#[cfg(unix)]
mod panicking;
mod practice;
mod readable;
mod robustness;
mod rules;
mod saving;
mod screens;
mod settings;
mod slides;
mod typed;
mod typing;
mod work;

use super::app::Worked;
use super::keymap::Key;
use super::overlay::{CommandLine, Picker};
use super::{App, Preferences};
use crate::storage::{Backups, Loaded};
use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use std::rc::Rc;
use std::time::Duration;

struct Driver {
    app: App,
    size: (u16, u16),
    data: Rc<tempfile::TempDir>,
}

impl App {
    /// Runs a command line, without the work and the frame that follow an event.
    fn command(&mut self, line: &str) {
        self.apply(CommandLine::read(line));
    }
}

impl Driver {
    fn picker(mut preferences: Preferences) -> Driver {
        preferences.limits.steps = 20_000;
        let budget = crate::timeline::Budget::new(preferences.limits);
        let mut app = App::new(preferences, budget, None);
        let data = Rc::new(tempfile::tempdir().expect("a folder"));
        (app.context.programs.editor, app.context.programs.backups) =
            (None, Backups::new(Some(data.path().join("unsaved"))));
        Driver { app, size: (80, 24), data }
    }

    /// The picker of the next start, with the same data folder.
    fn restarted(self) -> Driver {
        self.app.context.programs.backups.flush().expect("the folder can be written");
        let mut next = Driver { data: self.data.clone(), ..Driver::picker(Preferences::default()) };
        next.app.context.programs.backups = Backups::new(Some(self.data.path().join("unsaved")));
        next.app.overlays = vec![Box::new(Picker::new(&next.app.context.programs.backups))];
        next
    }

    fn sample(name: &str) -> Driver {
        Driver::picker(Preferences::default()).open(name)
    }

    fn open(self, sample: &str) -> Driver {
        self.load(&Loaded::open(format!("sample:{sample}").as_ref()).expect("a sample"))
    }

    fn program(file: &str, text: &str) -> Driver {
        Driver::picker(Preferences::default()).load(&Loaded::typed(file, text.to_owned()))
    }

    fn load(mut self, loaded: &Loaded) -> Driver {
        self.app.context.open(loaded).expect("it opens");
        self.app.overlays.clear();
        self.send(Event::FocusGained);
        self
    }

    fn sized(mut self, width: u16, height: u16) -> Driver {
        self.size = (width, height);
        self.send(Event::Resize(width, height));
        self
    }

    /// As in the event loop, every event is followed by its work and a frame.
    fn send(&mut self, event: Event) {
        if let Some(event) = super::keys::normalised(event) {
            self.app.handle(event);
        }
        while self.app.work(Duration::from_secs(1)) != Worked::Nothing {}
        self.buffer();
    }

    /// Keys are apart by spaces. `s*3` repeats one, and `[text]` is typed, with `_` for a space, and entered.
    fn keys(&mut self, script: &str) -> &mut Driver {
        for word in script.split_whitespace() {
            let (name, times) =
                word.split_once('*').and_then(|(key, n)| Some((key, n.parse().ok()?))).unwrap_or((word, 1));
            if let Some(letter) = word.strip_prefix("ctrl-").and_then(|it| it.chars().next()) {
                self.send(Event::Key(KeyEvent::new(KeyCode::Char(letter), KeyModifiers::CONTROL)));
                continue;
            }
            let codes: Vec<KeyCode> = match word.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
                Some(text) => text.replace('_', " ").chars().map(KeyCode::Char).chain([KeyCode::Enter]).collect(),
                None => vec![Key::parse(name).expect("a key").code; times],
            };
            codes.into_iter().for_each(|code| self.send(Event::Key(KeyEvent::from(code))));
        }
        self
    }

    fn paste(&mut self, text: &str) -> &mut Driver {
        self.send(Event::Paste(text.to_owned()));
        self
    }

    fn command(&mut self, line: &str) -> &mut Driver {
        self.keys(":").paste(line).keys("enter")
    }

    fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) -> &mut Driver {
        self.send(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }));
        self
    }

    /// Clicks on the last place where a text is on the screen.
    fn click_on(&mut self, button: MouseButton, text: &str) -> &mut Driver {
        let screen = self.screen();
        let found = screen.lines().enumerate().filter_map(|(row, line)| Some((row, &line[..line.rfind(text)?]))).last();
        let (row, before) = found.unwrap_or_else(|| panic!("`{text}` is not on the screen:\n{screen}"));
        self.mouse(MouseEventKind::Down(button), before.chars().count() as u16, row as u16)
    }

    fn buffer(&mut self) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, self.size.0, self.size.1));
        self.app.draw(&mut buffer);
        buffer
    }

    fn screen(&mut self) -> String {
        let buffer = self.buffer();
        let line = |cells: &[ratatui::buffer::Cell]| {
            cells.iter().map(|it| it.symbol()).collect::<String>().trim_end().to_owned()
        };
        buffer.content.chunks(self.size.0.into()).map(line).collect::<Vec<_>>().join("\n")
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Driver {
        let screen = self.screen();
        assert!(screen.contains(text), "`{text}` is not on the screen:\n{screen}");
        self
    }

    fn step(&self) -> u64 {
        self.app.context.workspaces.stack.last().expect("a workspace").session.position()
    }
}

/// One of every kind of screen: its name, its sample, and the keys that lead to it.
const SCREENS: [(&str, &str, &str); 38] = [
    ("small_steps", "store", "s*4"),
    ("step_tree", "store", "s*2 t s*2"),
    ("big_steps", "euclid", "s*9"),
    ("choices", "orders", "s"),
    ("locations", "shared", "s*3 4"),
    ("calls", "waiting", ": [break_7] c*4 : [pin_length(first)] 9 j"),
    ("program_menu", "waiting", "s*20 &"),
    ("value_menu", "waiting", ": [break_leave] c 2 j Y"),
    ("described_commands", "waiting", ": c a l l"),
    ("proof", "weak-invariant", "V right*2"),
    ("approximants", "countdown", ": [denote_w=-1..4] right*2"),
    ("picker", "scope", ": [open] j"),
    ("editor", "scope", "e"),
    ("help", "scope", "?"),
    ("command", "scope", ": b tab"),
    ("closure", "counter", "s*11"),
    ("stuck", "stuck", "G"),
    ("limit", "forever", "G"),
    ("on_paper", "arithmetic", "G i z"),
    ("rule", "counter", "s*6 I"),
    ("output", "loop", "G S*3"),
    ("throw", "exceptions", "G S*3 4"),
    ("reductions", "escape", "s*6"),
    ("lambda", "capture", "s*2"),
    ("typing", "inference", "T G"),
    ("threads", "race", "s*10"),
    ("input", "input", "G"),
    ("comparison", "scope", "= !"),
    ("four_lanes", "passing", ": [compare_pass] !"),
    ("cps", "cps", ": [compare_cps] # [70]"),
    ("matrix", "passing", "x"),
    ("modes", "passing", "v"),
    ("history", "loop", "G : [history_sum]"),
    ("heap_closure", "counter", "G 5 z"),
    ("heap_aliases", "aliases", "G 5 z"),
    ("heap_cycle", "ring", "# [20] 5 z"),
    ("copying", "memory", "s*2"),
    ("collectors", "memory", "= G"),
];
