//! What can lie over the debugger. Overlays are a stack, and the top one has the keys.

mod editor;
mod inspect;
mod picker;
mod prompt;
mod sheet;
mod table;

pub use editor::Editor;
pub use inspect::{help, inspect, long_text};
pub use picker::Picker;
pub use prompt::{Prompt, Purpose, Retry};
pub use sheet::{Sheet, outcomes};
pub use table::Table;

use super::app::App;
use super::canvas::Canvas;
use super::keymap::Key;
use super::workspace::Workspace;
use crate::view::{Role, Row};
use crossterm::event::{Event, KeyCode, MouseEventKind};
use ratatui::layout::Rect;

pub enum Overlay {
    Picker(Picker),
    Editor(Box<Editor>),
    Prompt(Prompt),
    Sheet(Sheet),
    Matrix(Table),
}

impl Overlay {
    pub fn fills_the_screen(&self) -> bool {
        matches!(self, Overlay::Picker(_) | Overlay::Editor(_))
    }

    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect, workspace: Option<&Workspace>, complaint: Option<&str>) {
        match self {
            Overlay::Picker(picker) => picker.draw(canvas, area, complaint),
            Overlay::Editor(editor) => editor.draw(canvas, area),
            Overlay::Prompt(prompt) => prompt.draw(canvas, area),
            Overlay::Sheet(sheet) => sheet.draw(canvas, area, workspace),
            Overlay::Matrix(table) => table.draw(canvas, area),
        }
    }
}

impl App {
    /// The overlay has been taken off the stack, and its handler puts it back if it stays.
    pub(super) fn on_overlay(&mut self, overlay: Overlay, event: &Event, key: Option<Key>) {
        let done = match overlay {
            Overlay::Picker(picker) => self.on_picker(picker, event, key),
            Overlay::Editor(editor) => self.on_editor(editor, event, key),
            Overlay::Prompt(prompt) => self.on_prompt(prompt, event, key),
            Overlay::Sheet(sheet) => self.on_sheet(sheet, event, key),
            Overlay::Matrix(table) => self.on_table(table, key),
        };
        self.report(done);
    }
}

/// How far an event moves in a list that shows `page` rows, if it does.
fn movement(event: &Event, page: u16) -> Option<isize> {
    match event {
        Event::Key(key) => match key.code {
            KeyCode::Up | KeyCode::Char('k') => Some(-1),
            KeyCode::Down | KeyCode::Char('j') => Some(1),
            KeyCode::PageUp => Some(-(page as isize)),
            KeyCode::PageDown => Some(page as isize),
            KeyCode::Home | KeyCode::Char('g') => Some(isize::MIN),
            KeyCode::End | KeyCode::Char('G') => Some(isize::MAX),
            _ => None,
        },
        Event::Mouse(mouse) if mouse.kind == MouseEventKind::ScrollUp => Some(-3),
        Event::Mouse(mouse) if mouse.kind == MouseEventKind::ScrollDown => Some(3),
        _ => None,
    }
}

/// The row of an area that an event clicks on.
fn clicked(event: &Event, area: Rect) -> Option<usize> {
    let Event::Mouse(mouse) = event else { return None };
    (matches!(mouse.kind, MouseEventKind::Down(_)) && area.contains((mouse.column, mouse.row).into()))
        .then(|| usize::from(mouse.row - area.y))
}

fn closes(key: Option<Key>) -> bool {
    key.is_some_and(|key| matches!(key.code, KeyCode::Esc | KeyCode::Char('q')) || key.is_control('c'))
}

/// Draws an empty box in the middle of the screen with hints under it, and returns the room inside.
fn window(
    canvas: &mut Canvas,
    screen: Rect,
    title: &str,
    (width, height): (usize, usize),
    hints: &[(&str, &str)],
) -> Rect {
    let width = (width.max(crate::view::text::width(title) + 2).max(30) + 4).min(screen.width.into()) as u16;
    // A sliver of the panes on either side would only be clutter.
    let width = if width + 8 > screen.width { screen.width } else { width };
    let height = (height + 2).min(usize::from(screen.height) - 2) as u16;
    let area = Rect {
        x: screen.x + (screen.width - width) / 2,
        y: screen.y + 1 + (screen.height - 2 - height) / 2,
        width,
        height,
    };
    canvas.clear(Rect { x: area.x.saturating_sub(1), width: width + 2, ..area });
    let inside = canvas.frame(area, title, true);
    footer(canvas, screen, hints);
    Rect { x: inside.x + 1, width: inside.width.saturating_sub(2), ..inside }
}

fn footer(canvas: &mut Canvas, screen: Rect, hints: &[(&str, &str)]) {
    let last = super::canvas::line(screen, usize::from(screen.height) - 1);
    canvas.clear(last);
    let hints = canvas.hints(hints, screen.width);
    canvas.row(last, &hints);
}

fn error_rows(lines: &[String]) -> Vec<Row> {
    let role = |line: &str| {
        if line.starts_with("error") || line.contains("^") && line.trim_start().starts_with('|') {
            Role::Error
        } else {
            Role::Plain
        }
    };
    lines.iter().filter(|line| line.trim() != "|").map(|line| Row::of(role(line), line)).collect()
}

/// A syntax error in a reloaded program, over the last good run.
pub fn draw_draft(canvas: &mut Canvas, screen: Rect, error: &[String]) {
    let rows = error_rows(error);
    let height = (rows.len() as u16 + 2).min(screen.height - 4);
    let area = Rect { y: screen.bottom() - 4 - height.min(screen.height - 5), height, ..screen };
    canvas.clear(area);
    let inside = canvas.frame(area, "Not reloaded: this is the last good run. e edits, Esc hides this", true);
    canvas.rows(super::canvas::indented(inside, 1), &rows);
}
