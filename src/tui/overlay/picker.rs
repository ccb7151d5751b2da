//! The first screen: a new program, a recent file, or a sample.

use super::{Editor, Overlay, clicked, closes, error_rows, footer, movement};
use crate::storage::samples::{SAMPLES, Sample};
use crate::storage::{self, Loaded, recent};
use crate::tui::app::{App, Request};
use crate::tui::canvas::{Canvas, indented, line};
use crate::tui::desk::Window;
use crate::tui::keymap::Key;
use crate::tui::perform::Done;
use crate::view::{Role, Row, text};
use crossterm::event::{Event, KeyCode};
use ratatui::layout::{Constraint, Layout, Rect};
use std::path::PathBuf;

pub struct Picker {
    entries: Vec<Entry>,
    selected: usize,
    window: Window,
    error: Vec<String>,
}

enum Entry {
    New,
    Recent(PathBuf),
    Sample(&'static Sample),
}

impl Entry {
    fn row(&self, width: usize) -> Row {
        let named = |name: &str, kind: &str| {
            Row::of(Role::Name, format!(" {} ", text::pad(&text::clip(name, 16), 16)))
                .with(Role::Rule, text::pad(kind, 7))
        };
        match self {
            Entry::New => Row::of(Role::Name, " Type or paste a program…"),
            Entry::Recent(path) => {
                let name = storage::name_of(path.file_name().unwrap_or_default().as_ref());
                named(&name, "recent")
                    .with(Role::Dim, text::clip_start(&storage::name_of(path), width.saturating_sub(26)))
            }
            Entry::Sample(sample) => named(sample.name(), sample.language()).plain(sample.lesson()),
        }
    }
}

impl Picker {
    pub fn new() -> Picker {
        let entries = std::iter::once(Entry::New)
            .chain(recent::list().into_iter().take(4).map(Entry::Recent))
            .chain(SAMPLES.iter().map(Entry::Sample));
        Picker { entries: entries.collect(), selected: 0, window: Window::default(), error: vec![] }
    }

    pub fn draw(&mut self, canvas: &mut Canvas, screen: Rect, complaint: Option<&str>) {
        let [title, body, _] =
            Layout::vertical([Constraint::Length(1), Constraint::Fill(1), Constraint::Length(1)]).areas(screen);
        let tagline = complaint.map_or(Row::of(Role::Plain, "step through a program, forward and backward"), |it| {
            Row::of(Role::Error, it)
        });
        canvas.row(title, &Row::of(Role::Focus, " stepscope").with(Role::Dim, " · ").join(tagline));
        let layout = match screen.width {
            150.. => Layout::horizontal([Constraint::Length(100), Constraint::Fill(1)]),
            _ => Layout::vertical([
                Constraint::Fill(1),
                Constraint::Length(if screen.height >= 20 { screen.height / 3 } else { 0 }),
            ]),
        };
        let [list, preview] = layout.areas(body);
        let inside = canvas.frame(list, "Open", true);
        self.window.area = inside;
        self.window.follow(Some(self.selected), self.entries.len());
        for (index, (at, entry)) in
            self.entries.iter().enumerate().skip(self.window.top).take(inside.height.into()).enumerate()
        {
            canvas.row(line(inside, index), &entry.row(inside.width.into()));
            if at == self.selected {
                canvas.select(line(inside, index));
            }
        }
        let below = self.entries.len().saturating_sub(self.window.top + usize::from(inside.height));
        canvas.caption(list, &if below > 0 { format!("↓{below} more") } else { String::new() });
        let room = preview.width.saturating_sub(4);
        let (name, rows) = match &self.entries[self.selected] {
            _ if !self.error.is_empty() => ("It did not open", error_rows(&self.error)),
            Entry::New => ("New", canvas.sentence("Enter opens a small editor. Or paste a program right here, as it stands in the exam paper, and it opens at once. Its language is recognised by itself.", Role::Plain, room)),
            Entry::Recent(path) => ("Recent", canvas.sentence(&storage::name_of(path), Role::Plain, room)),
            Entry::Sample(sample) => {
                let lines = sample.text.lines().enumerate().flat_map(|(index, it)| text::wrap(it, room.into()).into_iter().map(move |it| (index, it)));
                (sample.file, lines.map(|(index, it)| Row::of(if index == 0 { Role::Comment } else { Role::Plain }, it)).collect())
            }
        };
        let inside = canvas.frame(preview, name, false);
        canvas.rows(indented(inside, 1), &rows);
        footer(canvas, screen, &[("↑↓", "choose"), ("Enter", "open"), ("q", "quit")]);
    }
}

impl App {
    pub(super) fn on_picker(&mut self, mut picker: Picker, event: &Event, key: Option<Key>) -> Done {
        if closes(key) {
            self.request = self.desks.is_empty().then_some(Request::Quit);
            return Ok(());
        }
        let click = clicked(event, picker.window.area).map(|row| picker.window.top + row);
        let opens = click == Some(picker.selected)
            || key.is_some_and(|key| matches!(key.code, KeyCode::Enter | KeyCode::Right));
        let moved = movement(event, picker.window.area.height)
            .map(|rows| picker.selected.saturating_add_signed(rows))
            .or(click);
        if let Some(moved) = moved {
            (picker.selected, picker.error) = (moved.min(picker.entries.len() - 1), vec![]);
        }
        let loaded = match &picker.entries[picker.selected] {
            Entry::Recent(path) if opens => Some(Loaded::open(path).map_err(|error| vec![format!("error: {error}")])),
            Entry::Sample(sample) if opens => Some(Ok(Loaded::of_sample(sample))),
            _ => None,
        };
        match loaded.map(|loaded| self.open_loaded(&loaded?)) {
            Some(Ok(())) => return Ok(()),
            Some(Err(error)) => picker.error = error,
            None => {}
        }
        let writes = opens && picker.selected == 0;
        self.overlays.push(Overlay::Picker(picker));
        match event {
            Event::Paste(text) => return self.accept(Box::new(Editor::new("new program", text, true, false))),
            _ if writes => self.edit_text(self.scratch.clone()),
            _ => {}
        }
        Ok(())
    }
}
