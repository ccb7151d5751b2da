//! The whole interface as a state that takes events and can be drawn. It does not touch the terminal.

use super::action::Action;
use super::canvas::Canvas;
use super::config::Preferences;
use super::keymap::Key;
use super::overlay::{Overlay, Picker, Prompt, Purpose, Sheet, Table};
use super::working_copy::WorkingCopy;
use super::workspace::Workspace;
use super::{keys, screen};
use crate::debugger::compare::Matrix;
use crate::storage::{BackupId, Backups};
use crate::timeline::Budget;
use crate::view::{Role, Row};
use crossterm::event::{Event, KeyCode};
use ratatui::buffer::Buffer;
use ratatui::layout::Position;
use std::path::PathBuf;
use std::time::{Duration, Instant};

pub struct App {
    pub(super) preferences: Preferences,
    pub(super) budget: Budget,
    /// The last is in view. A typing or a collection lies on top of the run that it came from.
    pub(super) workspaces: Vec<Workspace>,
    pub(super) overlays: Vec<Overlay>,
    /// What only the terminal's owner can do.
    pub(super) request: Option<Request>,
    /// The commands and searches that have been typed.
    pub(super) history: Vec<String>,
    pub(super) last_search: String,
    /// One for each program in a workspace.
    pub(super) copies: Vec<WorkingCopy>,
    pub(super) scratch: Scratch,
    pub(super) backups: Backups,
    pub(super) is_dragging: bool,
    /// The size of the screen, for overlays that wrap their text.
    pub(super) width: u16,
    /// The command for `$VISUAL` or `$EDITOR`.
    pub(super) editor: Option<String>,
}

/// What was typed into the editor for a new program.
pub(super) struct Scratch {
    pub text: String,
    pub backup: BackupId,
    /// Whether the text has become a program, which has the backup now.
    pub was_run: bool,
}

pub(super) enum Request {
    Quit,
    Suspend,
    Edit { editor: String, path: PathBuf },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Worked {
    Nothing,
    Some,
    /// A motion has ended.
    Arrived,
}

impl App {
    /// Without a workspace, it starts at the picker.
    pub fn new(preferences: Preferences, budget: Budget, workspace: Option<Workspace>) -> App {
        let editor =
            ["VISUAL", "EDITOR"].iter().find_map(|name| std::env::var(name).ok().filter(|it| !it.trim().is_empty()));
        let (history, last_search) = Default::default();
        let mut app = App {
            preferences,
            budget,
            workspaces: vec![],
            overlays: vec![],
            request: None,
            history,
            last_search,
            copies: vec![],
            scratch: Scratch { text: String::new(), backup: BackupId::new(), was_run: false },
            backups: Backups::in_data_folder(),
            is_dragging: false,
            width: 80,
            editor,
        };
        match workspace {
            Some(workspace) => app.open(workspace),
            None => app.overlays.push(Overlay::Picker(Picker::new(&app.backups))),
        }
        app
    }

    pub fn with_matrix(mut self, matrix: Matrix) -> App {
        self.overlays.push(Overlay::Matrix(Table::new(matrix)));
        self
    }

    /// Shows a workspace in place of everything else, with whatever there is to say about its program.
    pub(super) fn open(&mut self, mut workspace: Workspace) {
        let session = &mut workspace.session;
        session.grain = self.preferences.grain;
        let notices = session.setups.iter().flat_map(|setup| {
            let program = &setup.document.program;
            let located = |it: &crate::syntax::Diagnostic| {
                it.span()
                    .map_or(it.brief(), |span| format!("line {}: {}", program.source.line_of(span.start), it.brief()))
            };
            program
                .warnings
                .iter()
                .map(located)
                .chain(program.language.admit(setup.semantics).unwrap_or_default())
                .collect::<Vec<_>>()
        });
        let guess = session.setup().filter(|it| it.document.chosen.is_none() && workspace.trace.is_none()).map(|it| {
            format!("read as {}, which fits this program; :lang chooses another", it.document.language().title)
        });
        if let Some(notice) = self.preferences.complaint.take().or(notices.into_iter().next()).or(guess) {
            session.notice = Some(format!("Note: {notice}."));
        }
        (self.workspaces, self.overlays) = (vec![workspace], vec![]);
        self.back_up();
    }

    pub(super) fn say(&mut self, notice: impl Into<String>) {
        if let Some(workspace) = self.workspaces.last_mut() {
            workspace.say(notice);
        }
    }

    /// Esc has stopped a long job.
    pub(super) fn stopped(&mut self) {
        if let Some(workspace) = self.workspaces.last_mut() {
            workspace.playing = None;
            workspace.session.cancel();
            workspace.say("Stopped.");
        }
    }

    pub(super) fn wants_mouse(&self) -> bool {
        !self.preferences.releases_mouse
    }

    /// Whether keys that came together, with this text, were pasted.
    pub(super) fn is_paste(&self, burst: &str) -> bool {
        match self.overlays.last() {
            Some(Overlay::Editor(_)) => burst.chars().count() > 1,
            Some(Overlay::Picker(_)) => Picker::takes_for_text(burst),
            Some(Overlay::Prompt(_)) => false,
            Some(Overlay::Sheet(_) | Overlay::Matrix(_)) => {
                burst.trim().contains(['\r', '\n']) && keys::reads_as_program(burst, &self.preferences.keymap)
            }
            None => keys::reads_as_program(burst, &self.preferences.keymap),
        }
    }

    pub(super) fn workspace(&mut self) -> Result<&mut Workspace, String> {
        self.workspaces.last_mut().ok_or_else(|| "no program is open".to_owned())
    }

    /// Returns whether the screen may have changed.
    pub(super) fn handle(&mut self, event: Event) -> bool {
        #[cfg(test)]
        assert!(event != Event::Key(KeyCode::F(12).into()), "a test has asked for a panic");
        let key = match &event {
            Event::Key(key) => Some(Key::of(*key)),
            Event::Mouse(mouse) if mouse.kind == crossterm::event::MouseEventKind::Moved => return false,
            Event::Resize(..) | Event::FocusGained | Event::FocusLost => return true,
            _ => None,
        };
        if key.is_some_and(|key| key.is_control('z')) {
            self.request = Some(Request::Suspend);
        } else if let Some(overlay) = self.overlays.pop() {
            self.on_overlay(overlay, &event, key);
        } else if let Event::Mouse(mouse) = event {
            self.on_mouse(mouse);
        } else if let Event::Paste(text) = event {
            let editor = self.start_scratch(&text, BackupId::new());
            self.overlays.push(Overlay::Editor(editor));
        } else if let Some((key, action)) = key.and_then(|key| Some((key, self.preferences.keymap.action(key)?))) {
            let digit = if let (KeyCode::Char(digit), Action::Focus) = (key.code, action) {
                digit.to_string()
            } else {
                String::new()
            };
            self.perform(action, &digit);
        }
        self.back_up();
        true
    }

    /// Works on what is unfinished for about this long, or until there is something new to show.
    pub(super) fn work(&mut self, time: Duration) -> Worked {
        let (deadline, mut worked) = (Instant::now() + time, Worked::Nothing);
        loop {
            let was_moving = self.is_moving();
            let (has_played, is_busy) = match (self.overlays.last_mut(), self.workspaces.last_mut()) {
                (Some(Overlay::Matrix(table)), _) => (false, table.matrix.work(Some(40))),
                (_, Some(workspace)) => (workspace.play_step(), workspace.session.work()),
                _ => (false, false),
            };
            if (was_moving || has_played) && !self.is_moving() {
                self.ask();
                return Worked::Arrived;
            }
            worked = if is_busy { Worked::Some } else { worked };
            if !is_busy || Instant::now() >= deadline {
                return worked;
            }
        }
    }

    /// Opens whatever a motion has ended with: a question, a need for input, or a cell's history.
    fn ask(&mut self) {
        let Some(session) =
            self.workspaces.last_mut().map(|workspace| &mut workspace.session).filter(|_| self.overlays.is_empty())
        else {
            return;
        };
        if let Some((cell, steps)) = session.history.take() {
            self.overlays.push(Overlay::Sheet(Sheet::history(cell, steps, session)));
        } else if let Some(question) = &session.question {
            self.overlays.push(Overlay::Prompt(Prompt::new(Purpose::Guess, format!("{} ", question.prompt))));
        } else if session.wants_input {
            self.overlays.push(Overlay::Prompt(Prompt::new(Purpose::Input, "read() needs an integer or a fraction: ")));
        }
    }

    pub(super) fn is_moving(&self) -> bool {
        self.workspaces.last().is_some_and(|workspace| workspace.session.is_moving())
    }

    pub(super) fn time_to_next_step(&self) -> Option<Duration> {
        self.workspaces.last()?.time_to_next_step()
    }

    /// Returns where the terminal's cursor belongs.
    pub(super) fn draw(&mut self, buffer: &mut Buffer) -> Option<Position> {
        let (area, is_nested) = (buffer.area, self.workspaces.len() > 1);
        let mut canvas = Canvas { buffer, theme: &self.preferences.theme, ascii: self.preferences.ascii, cursor: None };
        canvas.clear(area);
        self.width = area.width;
        if area.width < 40 || area.height < 10 {
            let plea =
                format!("The terminal is too small: {}x{}, and 40x10 is needed. q quits.", area.width, area.height);
            canvas.rows(area, &Row::sentence(&plea, Role::Plain, area.width.into()));
            return None;
        }
        let covering = self.overlays.iter().rposition(Overlay::fills_the_screen);
        if let Some(workspace) = self.workspaces.last_mut().filter(|_| covering.is_none()) {
            screen::draw(&mut canvas, area, workspace, &self.preferences, is_nested);
            if let Some(copy) = self.copies.iter().find(|copy| !copy.error.is_empty()) {
                super::overlay::draw_draft(&mut canvas, area, &copy.error);
            }
        }
        let top = self.overlays.len().saturating_sub(1);
        for overlay in self
            .overlays
            .iter_mut()
            .enumerate()
            .filter(|&(index, _)| index == top || Some(index) == covering)
            .map(|it| it.1)
        {
            overlay.draw(&mut canvas, area, self.workspaces.last(), self.preferences.complaint.as_deref());
        }
        canvas.cursor
    }
}
