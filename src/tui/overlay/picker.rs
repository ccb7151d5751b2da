//! The first screen: a new program, unsaved work, a recent file, one in this folder, or a sample.

use super::drawing::{error_rows, footer};
use super::events::{self, clicked, closes, movement};
use super::filter::Filter;
use super::{Editor, Effect, Overlay, Reply, quit};
use crate::debugger::trace::Trace;
use crate::lang::Course;
use crate::storage::samples::{SAMPLES, Sample};
use crate::storage::{self, Backup, BackupId, Backups, Loaded, folder, recent};
use crate::syntax::{clean, grouped, plural};
use crate::tui::canvas::{Canvas, indented, line};
use crate::tui::context::Context;
use crate::tui::error::{ActionError, open_error_lines};
use crate::tui::keymap::Keymap;
use crate::tui::viewport::Viewport;
use crate::view::{Role, Row, text};
use crossterm::event::{Event, KeyCode};
use ratatui::layout::{Constraint, Layout, Rect};
use std::path::{Path, PathBuf};

/// Pieces of unsaved work that are listed at first.
const NEWEST: usize = 4;
/// The characters that choose and open, or quit, until a filter has been started.
const KEYS: &str = "jkgGq\r\n\t";

pub struct Picker {
    /// Whether Del has been pressed once on the selected entry.
    is_deleting: bool,
    entries: Vec<Entry>,
    filter: Filter,
    /// The indices of the entries that pass the filter. A new program is always among them.
    listed: Vec<usize>,
    /// An index of `listed`.
    selected: usize,
    viewport: Viewport,
    error: Vec<String>,
}

enum Entry {
    New,
    Unsaved(Backup),
    /// Stands for the rest of the unsaved work.
    Older,
    Recent(PathBuf),
    /// In the current folder.
    Nearby(PathBuf),
    Sample(&'static Sample),
}

/// A row of the list.
#[derive(Clone, Copy, PartialEq)]
enum Line {
    Heading(Course),
    /// An index of `listed`.
    Choice(usize),
}

fn ago(backup: &Backup) -> String {
    let (minutes, units) = (backup.age.as_secs() / 60, [(24 * 60, "day"), (60, "hour"), (1, "minute")]);
    let unit = units.into_iter().find(|&(length, _)| minutes >= length);
    unit.map_or("just now".to_owned(), |(length, unit)| format!("{} ago", plural(minutes / length, unit)))
}

/// The lines of a program, or the notes of a trace.
fn contents(backup: &Backup) -> Vec<String> {
    match Trace::parse(&backup.text) {
        Ok(trace) => trace.notes().iter().map(|it| format!("◆ step {}: {}", grouped(it.step), it.text)).collect(),
        Err(_) => backup.text.trim().lines().take(200).map(|line| clean::printable(text::head(line, 400))).collect(),
    }
}

fn entries(backups: &Backups, most_unsaved: usize) -> Vec<Entry> {
    let mut unsaved: Vec<Entry> = backups.list(most_unsaved + 1).into_iter().map(Entry::Unsaved).collect();
    if let Some(beyond) = unsaved.get_mut(most_unsaved) {
        *beyond = Entry::Older;
    }
    let nearby = folder::programs(Path::new("."));
    let is_nearby = |path: &PathBuf| nearby.iter().any(|it| std::path::absolute(it).is_ok_and(|it| it == *path));
    let recent: Vec<Entry> = recent::list()
        .into_iter()
        .filter(|path| !backups.holds(path) && !is_nearby(path))
        .take(4)
        .map(Entry::Recent)
        .collect();
    let files = recent.into_iter().chain(nearby.into_iter().map(Entry::Nearby));
    let samples = Course::ALL.into_iter().flat_map(|course| SAMPLES.iter().filter(move |it| it.course() == course));
    std::iter::once(Entry::New).chain(unsaved).chain(files).chain(samples.map(Entry::Sample)).collect()
}

impl Entry {
    fn course(&self) -> Option<Course> {
        if let Entry::Sample(sample) = self { Some(sample.course()) } else { None }
    }

    /// What a filter looks in.
    fn text(&self) -> String {
        format!("{} {}", self.row(200).text(), self.course().map_or("", Course::title))
    }

    fn row(&self, width: usize) -> Row {
        let named = |name: &str, kind: &str| {
            Row::of(Role::Name, format!(" {} ", text::pad(&text::clip(name, 16), 16)))
                .with(Role::Rule, text::pad(kind, 7) + " ")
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
            Entry::Nearby(path) => {
                let name = storage::name_of(path);
                named(&name, "here").with(Role::Dim, if text::width(&name) > 16 { name } else { String::new() })
            }
            Entry::Sample(sample) => named(sample.name(), sample.language_name()).plain(sample.lesson()),
        }
    }
}

impl Picker {
    pub fn new(backups: &Backups) -> Picker {
        let _ = backups.flush();
        let entries = entries(backups, NEWEST);
        Picker {
            is_deleting: false,
            listed: (0..entries.len()).collect(),
            entries,
            filter: Filter::default(),
            selected: 0,
            viewport: Viewport::default(),
            error: vec![],
        }
    }

    fn entry(&self) -> &Entry {
        &self.entries[self.listed[self.selected]]
    }

    /// The listed entries, with a heading over each course's samples unless a filter has mixed them.
    fn lines(&self) -> Vec<Line> {
        let (mut lines, mut current) = (Vec::new(), None);
        for (index, &entry) in self.listed.iter().enumerate() {
            let course = self.entries[entry].course();
            if self.filter.is_empty() && course != current {
                lines.extend(course.map(Line::Heading));
                current = course;
            }
            lines.push(Line::Choice(index));
        }
        lines
    }

    /// Under a filter, entries whose name matches come first, and a new program last.
    fn relist(&mut self) {
        let texts: Vec<String> = self.entries.iter().map(Entry::text).collect();
        self.listed = (1..texts.len()).filter(|&at| self.filter.admits(&texts[at])).collect();
        self.listed.sort_by_key(|&at| !self.filter.admits(text::head(&texts[at], 26)));
        self.listed.insert(if self.filter.is_empty() { 0 } else { self.listed.len() }, 0);
        self.selected = self.selected.min(self.listed.len() - 1);
    }

    /// What is typed matches nothing and has a sign in it, so it is the start of a program.
    fn is_typing_a_program(&self) -> bool {
        self.listed.len() == 1 && self.filter.text().contains(|c: char| !c.is_alphanumeric() && !"._-/".contains(c))
    }

    fn editor(&mut self, context: &mut Context) -> Reply {
        let typed = std::mem::take(&mut self.filter);
        self.relist();
        Reply::Stay(Effect::show(match typed.text() {
            "" => Editor::for_new_program(context),
            text => Editor::for_another_program(text, BackupId::new(), context),
        }))
    }

    /// Del deletes unsaved work at the second press.
    fn delete(&mut self, backups: &Backups) {
        let Entry::Unsaved(backup) = self.entry() else { return };
        if self.is_deleting {
            backups.keep(backups.adopt(backup), "", None);
            self.entries.remove(self.listed[self.selected]);
            self.relist();
        }
        self.is_deleting ^= true;
    }

    fn open(&mut self, context: &mut Context) -> Reply {
        let loaded = match self.entry() {
            Entry::New => return self.editor(context),
            Entry::Older => {
                self.entries = entries(&context.programs.backups, 10_000);
                self.relist();
                return Reply::STAY;
            }
            Entry::Unsaved(backup) => return resume(backup, context),
            Entry::Recent(path) | Entry::Nearby(path) => Loaded::open(path),
            Entry::Sample(sample) => Ok(Loaded::of_sample(sample)),
        };
        self.error = match loaded {
            Err(error) => vec![format!("error: {error}")],
            Ok(loaded) => match context.open(&loaded) {
                Ok(()) => return Reply::CloseAll(Effect::None),
                Err(error) => open_error_lines(&error, &loaded.name),
            },
        };
        Reply::STAY
    }
}

/// Unsaved work that does not open goes to the editor.
fn resume(backup: &Backup, context: &mut Context) -> Reply {
    let (id, loaded) = (context.programs.backups.adopt(backup), Loaded::typed(&backup.name, backup.text.clone()));
    let Err(error) = context.open_unsaved(&loaded, id) else { return Reply::CloseAll(Effect::None) };
    let mut editor = Editor::for_another_program(&loaded.text, id, context);
    editor.error = open_error_lines(&error, &loaded.name);
    Reply::Stay(Effect::show(editor))
}

impl Overlay for Picker {
    fn takes_text(&self) -> bool {
        true
    }

    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, context: &Context) {
        let complaint = context.preferences.complaint.as_deref();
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
        let inside = canvas.frame(list, &self.filter.title("Open", "Open"), true);
        self.viewport.area = inside;
        let lines = self.lines();
        self.viewport.follow(lines.iter().position(|&it| it == Line::Choice(self.selected)), lines.len());
        for (index, &shown) in lines.iter().skip(self.viewport.top).take(inside.height.into()).enumerate() {
            let row = match shown {
                Line::Heading(course) => Row::of(Role::Dim, " ── ").with(Role::Title, course.title()),
                Line::Choice(at) => self.entries[self.listed[at]].row(inside.width.into()),
            };
            canvas.row(line(inside, index), &row);
            if shown == Line::Choice(self.selected) {
                canvas.select(line(inside, index));
            }
        }
        let hidden = lines.iter().skip(self.viewport.top + usize::from(inside.height));
        let below = hidden.filter(|it| matches!(it, Line::Choice(_))).count();
        canvas.caption(list, &if below > 0 { format!("↓{below} more") } else { String::new() });
        let room = preview.width.saturating_sub(4);
        let (name, rows) = match self.entry() {
            _ if !self.error.is_empty() => ("It did not open", error_rows(&self.error)),
            Entry::New => ("New", canvas.sentence("Enter opens a small editor. Or paste a program right here, as it stands in the exam paper, and it opens at once. Its language is recognised by itself.", Role::Plain, room)),
            Entry::Unsaved(backup) => (backup.name.as_str(), contents(backup).into_iter().map(|line| Row::of(Role::Plain, line)).collect()),
            Entry::Older => ("Unsaved", canvas.sentence("Programs, edits and notes that were never saved stay until you save or delete them. Enter lists them all.", Role::Plain, room)),
            Entry::Recent(path) => ("Recent", canvas.sentence(&storage::name_of(path), Role::Plain, room)),
            Entry::Nearby(path) => ("In this folder", folder::first_lines(path).into_iter().map(|line| Row::of(Role::Plain, line)).collect()),
            Entry::Sample(sample) => {
                let lines = sample.text.lines().enumerate().flat_map(|(index, it)| text::wrap(it, room.into()).into_iter().map(move |it| (index, it)));
                (sample.file, lines.map(|(index, it)| Row::of(if index == 0 { Role::Comment } else { Role::Plain }, it)).collect())
            }
        };
        let inside = canvas.frame(preview, name, false);
        canvas.rows(indented(inside, 1), &rows);
        let mut hints = vec![("↑↓", "choose"), ("Enter", "open")];
        hints.extend(if self.filter.is_empty() {
            vec![("type", "to filter"), ("q", "quit")]
        } else {
            vec![("Esc", "show all")]
        });
        if let Entry::Unsaved(_) = self.entry() {
            hints.insert(2, ("Del", if self.is_deleting { "again deletes it for good" } else { "delete" }));
        }
        footer(canvas, screen, &hints);
    }

    fn handle(&mut self, event: &Event, context: &mut Context) -> Result<Reply, ActionError> {
        if events::code(event) == Some(KeyCode::Delete) {
            self.delete(&context.programs.backups);
            return Ok(Reply::STAY);
        }
        self.is_deleting = false;
        if self.filter.edit(event, KEYS) {
            (self.selected, self.error) = (0, vec![]);
            self.relist();
            // A paste may come too slowly to be known for one, and then goes on in the editor.
            return Ok(if self.is_typing_a_program() { self.editor(context) } else { Reply::STAY });
        }
        if closes(event) {
            return Ok(if context.workspaces.stack.is_empty() { Reply::Stay(quit(context)) } else { Reply::CLOSE });
        }
        if let Event::Paste(text) = event {
            let mut editor = Editor::for_another_program(text, BackupId::new(), context);
            return Ok(if editor.open(context) {
                Reply::CloseAll(Effect::None)
            } else {
                Reply::Stay(Effect::show(editor))
            });
        }
        let click =
            clicked(event, self.viewport.area).and_then(|row| match self.lines().get(self.viewport.top + row)? {
                Line::Choice(at) => Some(*at),
                Line::Heading(_) => None,
            });
        if click == Some(self.selected) || matches!(events::code(event), Some(KeyCode::Enter | KeyCode::Right)) {
            return Ok(self.open(context));
        }
        let moved = movement(event, self.viewport.area.height).map(|rows| self.selected.saturating_add_signed(rows));
        if let Some(row) = moved.or(click) {
            (self.selected, self.error) = (row.min(self.listed.len() - 1), vec![]);
        }
        Ok(Reply::STAY)
    }

    fn takes_for_paste(&self, burst: &str, _: &Keymap) -> bool {
        // One word that is typed fast is a filter.
        let is_word = burst.trim_end().chars().all(|c| c.is_alphanumeric() || "._-/".contains(c));
        burst.chars().count() > 1 && !burst.chars().all(|c| KEYS.contains(c)) && !is_word
    }

    fn fills_the_screen(&self) -> bool {
        true
    }

    fn outlives_the_run(&self) -> bool {
        true
    }
}
