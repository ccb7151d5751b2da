//! The first screen: a new program, unsaved work, a recent file, or a sample.

use super::{Editor, Overlay, clicked, closes, error_rows, footer, movement};
use crate::debugger::trace::Trace;
use crate::storage::samples::{SAMPLES, Sample};
use crate::storage::{self, Backup, BackupId, Backups, Loaded, recent};
use crate::syntax::{clean, grouped, plural};
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, indented, line};
use crate::tui::keymap::Key;
use crate::tui::keys::character;
use crate::tui::perform::Done;
use crate::tui::workspace::Window;
use crate::view::{Role, Row, text};
use crossterm::event::{Event, KeyCode};
use ratatui::layout::{Constraint, Layout, Rect};
use std::path::PathBuf;

/// Pieces of unsaved work that are listed at first.
const NEWEST: usize = 4;
/// The characters that choose and open, or quit.
const KEYS: &str = "jkgGq\r\n\t";

pub struct Picker {
    /// Whether Del has been pressed once on the selected entry.
    is_deleting: bool,
    entries: Vec<Entry>,
    selected: usize,
    window: Window,
    error: Vec<String>,
}

enum Entry {
    New,
    Unsaved(Backup),
    /// Stands for the rest of the unsaved work.
    Older,
    Recent(PathBuf),
    Sample(&'static Sample),
}

fn ago(backup: &Backup) -> String {
    let (minutes, units) = (backup.age.as_secs() / 60, [(24 * 60, "day"), (60, "hour"), (1, "minute")]);
    let unit = units.into_iter().find(|&(length, _)| minutes >= length);
    unit.map_or("just now".to_owned(), |(length, unit)| format!("{} ago", plural(minutes / length, unit)))
}

/// The lines of a program, or the notes of a trace.
fn contents(backup: &Backup) -> Vec<String> {
    match Trace::parse(&backup.text) {
        Ok(trace) => trace.notes().iter().map(|it| format!("◆ step {}: {}", grouped(it.step), it.note)).collect(),
        Err(_) => backup.text.trim().lines().take(200).map(|line| clean::printable(text::head(line, 400))).collect(),
    }
}

fn entries(backups: &Backups, most_unsaved: usize) -> Vec<Entry> {
    let mut unsaved: Vec<Entry> = backups.list(most_unsaved + 1).into_iter().map(Entry::Unsaved).collect();
    if let Some(beyond) = unsaved.get_mut(most_unsaved) {
        *beyond = Entry::Older;
    }
    let recent = recent::list().into_iter().filter(|path| !backups.holds(path)).take(4).map(Entry::Recent);
    std::iter::once(Entry::New).chain(unsaved).chain(recent).chain(SAMPLES.iter().map(Entry::Sample)).collect()
}

impl Entry {
    fn row(&self, width: usize) -> Row {
        let named = |name: &str, kind: &str| {
            Row::of(Role::Name, format!(" {} ", text::pad(&text::clip(name, 16), 16)))
                .with(Role::Rule, text::pad(kind, 8))
        };
        match self {
            Entry::New => Row::of(Role::Name, " Type or paste a program…"),
            Entry::Unsaved(backup) => named(&backup.name, "unsaved")
                .with(Role::Dim, format!("{}: ", ago(backup)))
                .plain(contents(backup).into_iter().next().unwrap_or_default()),
            Entry::Older => Row::of(Role::Name, " Older unsaved work…"),
            Entry::Recent(path) => {
                let name = storage::name_of(path.file_name().unwrap_or_default().as_ref());
                named(&name, "recent")
                    .with(Role::Dim, text::clip_start(&storage::name_of(path), width.saturating_sub(27)))
            }
            Entry::Sample(sample) => named(sample.name(), sample.language()).plain(sample.lesson()),
        }
    }
}

impl Picker {
    pub fn new(backups: &Backups) -> Picker {
        let _ = backups.flush();
        Picker {
            is_deleting: false,
            entries: entries(backups, NEWEST),
            selected: 0,
            window: Window::default(),
            error: vec![],
        }
    }

    /// Whether keys that came together are a program.
    pub fn takes_for_text(burst: &str) -> bool {
        burst.chars().count() > 1 && !burst.chars().all(|c| KEYS.contains(c))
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
            Entry::Unsaved(backup) => (backup.name.as_str(), contents(backup).into_iter().map(|line| Row::of(Role::Plain, line)).collect()),
            Entry::Older => ("Unsaved", canvas.sentence("Programs, edits and notes that were never saved stay until you save or delete them. Enter lists them all.", Role::Plain, room)),
            Entry::Recent(path) => ("Recent", canvas.sentence(&storage::name_of(path), Role::Plain, room)),
            Entry::Sample(sample) => {
                let lines = sample.text.lines().enumerate().flat_map(|(index, it)| text::wrap(it, room.into()).into_iter().map(move |it| (index, it)));
                (sample.file, lines.map(|(index, it)| Row::of(if index == 0 { Role::Comment } else { Role::Plain }, it)).collect())
            }
        };
        let inside = canvas.frame(preview, name, false);
        canvas.rows(indented(inside, 1), &rows);
        let mut hints = vec![("↑↓", "choose"), ("Enter", "open"), ("q", "quit")];
        if let Entry::Unsaved(_) = self.entries[self.selected] {
            hints.insert(2, ("Del", if self.is_deleting { "again deletes it for good" } else { "delete" }));
        }
        footer(canvas, screen, &hints);
    }
}

impl App {
    pub(super) fn on_picker(&mut self, mut picker: Picker, event: &Event, key: Option<Key>) -> Done {
        if closes(key) {
            if !self.workspaces.is_empty() {
                return Ok(());
            }
            self.overlays.push(Overlay::Picker(picker));
            return self.quit();
        }
        let deletes = key.is_some_and(|key| key.code == KeyCode::Delete);
        let was_deleting = std::mem::replace(&mut picker.is_deleting, deletes);
        if let Entry::Unsaved(backup) = &picker.entries[picker.selected]
            && deletes
            && was_deleting
        {
            self.backups.keep(self.backups.adopt(backup), "", None);
            picker.entries.remove(picker.selected);
            picker.is_deleting = false;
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
            Entry::Older if opens => {
                picker.entries = entries(&self.backups, 10_000);
                None
            }
            Entry::Unsaved(backup) if opens => {
                let (id, loaded) = (self.backups.adopt(backup), Loaded::typed(&backup.name, backup.text.clone()));
                let Err(error) = self.open_unsaved(&loaded, id) else { return Ok(()) };
                let mut editor = self.start_scratch(&loaded.text, id);
                editor.error = error;
                self.overlays.extend([Overlay::Picker(picker), Overlay::Editor(editor)]);
                return Ok(());
            }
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
        // A paste may come too slowly to be known for one, and is then typed into the editor.
        let typed = character(event).filter(|&c| !KEYS.contains(c));
        let editor = match (event, typed) {
            (Event::Paste(text), _) => {
                let editor = self.start_scratch(text, BackupId::new());
                return self.accept(editor);
            }
            (_, Some(first)) => self.start_scratch(&first.to_string(), BackupId::new()),
            _ if writes => Box::new(Editor::new("new program", &self.scratch.text, true, false)),
            _ => return Ok(()),
        };
        self.overlays.push(Overlay::Editor(editor));
        Ok(())
    }
}
