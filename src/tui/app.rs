//! The whole interface as a state that takes events and can be drawn. It does not touch the terminal.

use super::action::{Action, PaneAction};
use super::canvas::Canvas;
use super::config::Preferences;
use super::context::Context;
use super::error::ActionError;
use super::keymap::Key;
use super::mouse::Mouse;
use super::overlay::{self, Editor, Effect, MatrixTable, Outcomes, Overlay, Picker, Reply, Request};
use super::{command, hangul, keys, screen};
use crate::debugger::RulesFile;
use crate::debugger::compare::Matrix;
use crate::export::exploration::Report;
use crate::storage::{BackupId, Opened};
use crate::timeline::Budget;
use crate::view::{Role, Row};
use crossterm::event::{Event, KeyCode, MouseButton, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use std::rc::Rc;
use std::time::{Duration, Instant};

pub struct App {
    pub(super) context: Context,
    /// The top one has the keys.
    pub(super) overlays: Vec<Box<dyn Overlay>>,
    /// Lists that a workspace was chosen from, each with the number of workspaces at which it comes back.
    parked: Vec<(usize, Box<dyn Overlay>)>,
    mouse: Mouse,
    /// The hints on the screen that can be clicked, with the labels of their keys.
    buttons: Vec<(Rect, String)>,
    /// What only the terminal's owner can do.
    pub(super) request: Option<Request>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Worked {
    Nothing,
    Some,
    /// A motion has ended.
    Arrived,
}

impl App {
    /// With nothing to open, it starts at the picker.
    pub fn new(preferences: Preferences, budget: Budget, opened: Option<Opened>) -> App {
        let context = Context::new(preferences, budget);
        let mut app =
            App { context, overlays: vec![], parked: vec![], mouse: Mouse::default(), buttons: vec![], request: None };
        match opened {
            Some(opened) => app.context.show(opened),
            None => app.overlays.push(Box::new(Picker::new(&app.context.programs.backups))),
        }
        app.drop_stale_overlays();
        app.ask_open_question();
        app
    }

    /// For the programs that are pasted or opened.
    pub fn with_rules(mut self, rules: Option<Rc<RulesFile>>) -> App {
        self.context.rules = rules;
        self
    }

    pub fn with_matrix(mut self, matrix: Matrix) -> App {
        self.overlays.push(Box::new(MatrixTable::new(matrix)));
        self
    }

    /// Under a list of runs to choose from. Esc in a run comes back to it.
    pub fn with_outcomes(mut self, report: &Report) -> App {
        self.overlays.push(Box::new(Outcomes::new(report)));
        self
    }

    /// Esc has stopped a long job.
    pub(super) fn stopped(&mut self) {
        if let Ok(workspace) = self.context.workspaces.current() {
            workspace.stop();
            workspace.session.say("Stopped.");
        }
    }

    pub(super) fn wants_mouse(&self) -> bool {
        !self.context.preferences.releases_mouse
    }

    /// Whether keys that came together, with this text, were pasted.
    pub(super) fn is_paste(&self, burst: &str) -> bool {
        let keymap = &self.context.preferences.keymap;
        match self.overlays.last() {
            Some(overlay) => overlay.takes_for_paste(burst, keymap),
            None => keys::reads_as_program(burst, keymap),
        }
    }

    /// Returns whether the screen may have changed.
    pub(super) fn handle(&mut self, event: Event) -> bool {
        #[cfg(test)]
        assert!(event != Event::Key(KeyCode::F(12).into()), "a test has asked for a panic");
        match event {
            Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved => return false,
            Event::Resize(..) | Event::FocusGained | Event::FocusLost => return true,
            Event::Key(key) if Key::of(key).is_control('z') => self.request = Some(Request::Suspend),
            Event::Key(_) | Event::Mouse(_) | Event::Paste(_) => {
                for (index, event) in self.meant_by(event).into_iter().enumerate() {
                    // A syllable stands for several keys, and each waits a moment for the motion before it.
                    if index > 0 && self.is_moving() {
                        self.work(Duration::from_millis(200));
                    }
                    let effect = match self.overlays.pop() {
                        Some(overlay) => self.on_overlay(overlay, &event),
                        None => Ok(self.on_workspace(event)),
                    };
                    self.apply(effect);
                    self.ask_open_question();
                }
            }
        }
        if let Ok(workspace) = self.context.workspaces.current() {
            let typed = self.overlays.iter().find_map(|overlay| overlay.unfinished_note());
            workspace.notes.unfinished = typed.unwrap_or_default().trim().to_owned();
        }
        self.context.back_up();
        true
    }

    /// A click on a hint stands for its key. Outside a text, so does a Korean letter for the keys that have typed it.
    fn meant_by(&self, event: Event) -> Vec<Event> {
        let is_text = self.overlays.last().is_some_and(|overlay| overlay.takes_text());
        let keys: Vec<Event> = match (&event, keys::character(&event)) {
            (Event::Mouse(mouse), _) if mouse.kind == MouseEventKind::Down(MouseButton::Left) => {
                let button = self.buttons.iter().find(|(area, _)| area.contains((mouse.column, mouse.row).into()));
                button
                    .and_then(|(_, label)| Key::labelled(label))
                    .map(|key| Event::Key(key.event()))
                    .into_iter()
                    .collect()
            }
            (_, Some(letter)) if !is_text => {
                hangul::keys(letter).chars().map(|c| Event::Key(KeyCode::Char(c).into())).collect()
            }
            _ => vec![],
        };
        if keys.is_empty() { vec![event] } else { keys }
    }

    fn on_overlay(&mut self, mut overlay: Box<dyn Overlay>, event: &Event) -> Result<Effect, ActionError> {
        Ok(match overlay.handle(event, &mut self.context)? {
            Reply::Stay(effect) => {
                self.overlays.push(overlay);
                effect
            }
            Reply::Close(effect) => effect,
            Reply::CloseAll(effect) => {
                self.overlays.clear();
                effect
            }
            Reply::Descend(workspace) => {
                self.parked.push((self.context.workspaces.stack.len(), overlay));
                self.context.workspaces.stack.push(*workspace);
                Effect::None
            }
        })
    }

    fn on_workspace(&mut self, event: Event) -> Effect {
        let (action, argument) = match event {
            Event::Paste(text) => {
                return Effect::show(Editor::for_another_program(&text, BackupId::new(), &mut self.context));
            }
            Event::Mouse(mouse) => {
                let workspace = self.context.workspaces.stack.last_mut();
                (workspace.and_then(|workspace| self.mouse.handle(mouse, workspace)), String::new())
            }
            Event::Key(key) => match (self.context.preferences.keymap.action(Key::of(key)), key.code) {
                (focus @ Some(Action::Pane(PaneAction::Focus)), KeyCode::Char(digit)) => (focus, digit.to_string()),
                (action, _) => (action, String::new()),
            },
            Event::Resize(..) | Event::FocusGained | Event::FocusLost => return Effect::None,
        };
        action.map_or(Effect::None, |action| Effect::Perform(action, argument))
    }

    /// Carries out an effect and any that it leads to, or shows the error.
    pub(super) fn apply(&mut self, effect: Result<Effect, ActionError>) {
        self.drop_stale_overlays();
        match effect {
            Ok(Effect::None) => {}
            Ok(Effect::Show(overlay)) => self.overlays.push(overlay),
            Ok(Effect::Request(request)) => self.request = Some(request),
            Ok(Effect::Perform(action, argument)) => {
                let next = command::perform(action, &argument, &mut self.context);
                self.apply(next);
            }
            Ok(Effect::CloseWorkspace) => {
                self.context.workspaces.stack.pop();
                let depth = self.context.workspaces.stack.len();
                self.parked.retain(|(own, _)| *own <= depth);
                self.overlays.extend(self.parked.pop_if(|(own, _)| *own == depth).map(|(_, list)| list));
            }
            Err(error) => self.context.workspaces.complain(&error),
        }
    }

    fn ask_open_question(&mut self) {
        if let Some(question) = self.context.question.take() {
            self.apply(Ok(Effect::Perform(question.into(), String::new())));
        }
    }

    /// Lists and tables hold steps, cells and breakpoints of the run that they were opened on.
    fn drop_stale_overlays(&mut self) {
        if std::mem::take(&mut self.context.workspaces.were_replaced) {
            self.overlays.retain(|overlay| overlay.outlives_the_run());
            self.parked.clear();
        }
    }

    pub(super) fn reload_files(&mut self) {
        let is_in_editor = self.overlays.iter().any(|overlay| overlay.edits_the_program());
        self.context.programs.reload_changed(&mut self.context.workspaces, is_in_editor);
        self.drop_stale_overlays();
        self.context.back_up();
    }

    /// The user's editor has returned, after this long.
    pub(super) fn edited(&mut self, outcome: Result<(), ActionError>, took: Duration) {
        self.context.programs.take_back(&mut self.context.workspaces, outcome, took);
        self.drop_stale_overlays();
        self.context.back_up();
    }

    /// Works on what is unfinished for about this long, or until there is something new to show.
    pub(super) fn work(&mut self, time: Duration) -> Worked {
        let (deadline, mut worked) = (Instant::now() + time, Worked::Nothing);
        loop {
            let was_moving = self.is_moving();
            let (mut has_played, mut is_busy) = (false, false);
            if let Some(has_more) = self.overlays.last_mut().and_then(|overlay| overlay.work()) {
                is_busy = has_more;
            } else if let Ok(workspace) = self.context.workspaces.current() {
                has_played = workspace.playback.play(&mut workspace.session);
                is_busy = workspace.session.work();
                workspace.follow_note();
            }
            if (was_moving || has_played) && !self.is_moving() {
                if let Ok(workspace) = self.context.workspaces.current()
                    && self.overlays.is_empty()
                {
                    self.overlays.extend(overlay::on_arrival(&mut workspace.session));
                }
                return Worked::Arrived;
            }
            if is_busy {
                worked = Worked::Some;
            }
            if !is_busy || Instant::now() >= deadline {
                return worked;
            }
        }
    }

    pub(super) fn is_moving(&self) -> bool {
        self.context.workspaces.session().is_some_and(|session| session.is_moving())
    }

    pub(super) fn time_to_next_step(&self) -> Option<Duration> {
        self.context.workspaces.stack.last()?.playback.time_to_next_step()
    }

    /// Returns where the terminal's cursor belongs.
    pub(super) fn draw(&mut self, buffer: &mut Buffer) -> Option<Position> {
        let (area, context) = (buffer.area, &mut self.context);
        context.width = area.width;
        let preferences = &context.preferences;
        let mut canvas =
            Canvas { buffer, theme: &preferences.theme, ascii: preferences.ascii, cursor: None, buttons: vec![] };
        canvas.clear(area);
        if area.width < 40 || area.height < 10 {
            let plea = format!(
                "The terminal is too small: {}x{}, and 40x10 is needed. `:quit` quits.",
                area.width, area.height
            );
            canvas.rows(area, &Row::sentence(&preferences.keymap.with_keys(&plea), Role::Plain, area.width.into()));
            return None;
        }
        let covering = self.overlays.iter().rposition(|overlay| overlay.fills_the_screen());
        let is_nested = context.workspaces.stack.len() > 1;
        if let Some(workspace) = context.workspaces.stack.last_mut()
            && covering.is_none()
        {
            let slide = workspace.session.take_slide();
            screen::draw(&mut canvas, area, workspace, preferences, is_nested, slide.as_ref());
            if let Some(error) = context.programs.error() {
                overlay::draw_draft(&mut canvas, area, error, &preferences.keymap);
            }
        }
        let top = self.overlays.len().saturating_sub(1);
        for (index, overlay) in self.overlays.iter_mut().enumerate() {
            if index == top || Some(index) == covering {
                canvas.buttons.clear();
                overlay.draw(&mut canvas, area, context);
            }
        }
        self.buttons = canvas.buttons;
        canvas.cursor
    }
}
