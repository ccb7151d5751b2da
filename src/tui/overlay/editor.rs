//! The built-in editor: for a new program, and for `e` where no other editor is set.

use super::{Overlay, error_rows, footer};
use crate::storage::{BackupId, Loaded};
use crate::syntax::clean::visible;
use crate::syntax::encoding::{carry_edit, unix_lines};
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, indented};
use crate::tui::editing::revised;
use crate::tui::files::explain;
use crate::tui::keymap::Key;
use crate::tui::perform::Done;
use crate::view::Role;
use crossterm::event::{Event, KeyCode};
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::widgets::Widget;
use ratatui_textarea::{CursorMove, TextArea, WrapMode};

pub struct Editor {
    name: String,
    area: TextArea<'static>,
    /// The text that it was opened on, if that has characters which the area shows as others.
    original: Option<String>,
    pub is_new: bool,
    /// Whether accepting also writes the program's file.
    saves: bool,
    pub error: Vec<String>,
}

/// The text area draws by itself, so nothing that a terminal would obey may get into it.
fn safe(text: &str) -> String {
    unix_lines(text).chars().map(|c| if matches!(c, '\n' | '\t') { c } else { visible(c) }).collect()
}

impl Editor {
    pub fn new(name: &str, text: &str, is_new: bool, saves: bool) -> Editor {
        let mut area = TextArea::from(safe(text).split('\n'));
        area.set_wrap_mode(WrapMode::WordOrGlyph);
        area.set_placeholder_text("Type or paste a program in any of the languages; it is recognised by itself.");
        area.move_cursor(if is_new { CursorMove::Bottom } else { CursorMove::Top });
        area.move_cursor(if is_new { CursorMove::End } else { CursorMove::Head });
        let original = Some(unix_lines(text)).filter(|text| *text != safe(text));
        Editor { name: name.to_owned(), area, original, is_new, saves, error: vec![] }
    }

    pub fn text(&self) -> String {
        let shown = self.area.lines().join("\n");
        match &self.original {
            Some(original) => carry_edit(original, &safe(original), &shown),
            None => shown,
        }
    }

    pub fn draw(&mut self, canvas: &mut Canvas, screen: Rect) {
        let error = error_rows(&self.error);
        let heights = [
            Constraint::Fill(1),
            Constraint::Length((error.len() as u16).min(screen.height / 2)),
            Constraint::Length(1),
        ];
        let [body, said, _] = Layout::vertical(heights).areas(screen);
        let (inside, theme) = (canvas.frame(body, &self.name, true), canvas.theme);
        self.area.set_style(theme.style(Role::Plain));
        self.area.set_cursor_line_style(Default::default());
        self.area.set_line_number_style(theme.style(Role::Dim));
        self.area.set_placeholder_style(theme.style(Role::Dim));
        self.area.set_selection_style(theme.style(Role::Selected));
        self.area.render(inside, canvas.buffer);
        canvas.rows(indented(said, 1), &error);
        footer(
            canvas,
            screen,
            &[
                ("Ctrl-R", if self.saves { "save and run" } else { "run it" }),
                ("Esc", "back"),
                ("Ctrl-U", "undo"),
                ("Ctrl-L", "clear"),
            ],
        );
    }
}

impl App {
    pub(super) fn on_editor(&mut self, mut editor: Box<Editor>, event: &Event, key: Option<Key>) -> Done {
        let is_changed = match (key, event) {
            (Some(key), _) if key.code == KeyCode::Esc || key.is_control('c') => {
                if !editor.is_new {
                    let index = self.copy_in_view()?;
                    self.copies[index].catch_up();
                    if self.copies[index].has_draft() {
                        self.say("Your edit is not being run; `:edit` goes back to it.");
                    }
                }
                return Ok(());
            }
            (Some(key), _) if key.code == KeyCode::F(5) || "rsd".chars().any(|letter| key.is_control(letter)) => {
                return self.accept(editor);
            }
            (Some(key), _) if key.is_control('l') => editor.area.clear(),
            // Without bracketed paste, a pasted newline arrives as Ctrl-J.
            (Some(key), _) if key.is_control('j') => editor.area.insert_str("\n"),
            (_, Event::Paste(text)) => editor.area.insert_str(safe(text)),
            _ => editor.area.input(event.clone()),
        };
        // What is typed is kept at once, and is there again the next time.
        if is_changed && editor.is_new {
            (self.scratch.text, self.scratch.was_run) = (editor.text(), false);
        } else if is_changed {
            let index = self.copy_in_view()?;
            self.copies[index].set_text(editor.text());
            self.copies[index].error.clear();
        }
        self.overlays.push(Overlay::Editor(editor));
        Ok(())
    }

    /// Runs the text, or stays and says what is wrong with it.
    pub(in crate::tui) fn accept(&mut self, mut editor: Box<Editor>) -> Done {
        let error = if !editor.is_new {
            let index = self.copy_in_view()?;
            let copy = &mut self.copies[index];
            match revised(&copy.document, copy.text().to_owned(), None) {
                Ok(_) => {
                    copy.catch_up();
                    let saves = editor.saves && copy.is_unsaved();
                    self.reload(index)?;
                    return if saves { self.write_after_reload() } else { Ok(()) };
                }
                Err(rejection) => explain(&rejection, &copy.document.name),
            }
        } else if self.workspaces.iter().any(|workspace| workspace.has_unsaved_notes) {
            vec!["error: the open run has notes that are not saved; press Esc, and :save them".into()]
        } else {
            let Err(error) = self.open_unsaved(&Loaded::typed("program", editor.text()), self.scratch.backup) else {
                (self.scratch.backup, self.scratch.was_run) = (BackupId::new(), true);
                return Ok(());
            };
            error
        };
        editor.error = error;
        self.overlays.push(Overlay::Editor(editor));
        Ok(())
    }
}
