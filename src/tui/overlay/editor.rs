//! The built-in editor: for a new program, and for `e` where no other editor is set.

use super::{Overlay, error_rows, footer};
use crate::storage::{self, Loaded};
use crate::syntax::{clean::visible, encoding::unix_lines};
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, indented};
use crate::tui::files::explain;
use crate::tui::keymap::Key;
use crate::tui::perform::Done;
use crate::view::Role;
use crossterm::event::{Event, KeyCode};
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::widgets::Widget;
use ratatui_textarea::{CursorMove, TextArea};

pub struct Editor {
    name: String,
    area: TextArea<'static>,
    is_new: bool,
    /// Whether accepting also writes the program's file.
    saves: bool,
    error: Vec<String>,
}

/// The text area draws by itself, so nothing that a terminal would obey may get into it.
fn safe(text: &str) -> String {
    unix_lines(text).chars().map(|c| if matches!(c, '\n' | '\t') { c } else { visible(c) }).collect()
}

impl Editor {
    pub fn new(name: &str, text: &str, is_new: bool, saves: bool) -> Editor {
        let mut area = TextArea::from(safe(text).split('\n'));
        area.set_placeholder_text("Type or paste a program in any of the languages; it is recognised by itself.");
        area.move_cursor(if is_new { CursorMove::Bottom } else { CursorMove::Top });
        area.move_cursor(if is_new { CursorMove::End } else { CursorMove::Head });
        Editor { name: name.to_owned(), area, is_new, saves, error: vec![] }
    }

    fn text(&self) -> String {
        self.area.lines().join("\n")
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
        match (key, event) {
            (Some(key), _) if key.code == KeyCode::Esc || key.is_control('c') => {
                // What was typed is there again the next time.
                match self.desks.last_mut().filter(|_| !editor.is_new).and_then(|it| Some((it.document()?.clone(), it)))
                {
                    Some((document, desk)) => {
                        desk.set_draft(&document, &editor.text(), vec![]);
                        if editor.text() != document.text {
                            desk.say("Your edit is not being run; `:edit` goes back to it.");
                        }
                    }
                    None => self.scratch = editor.text(),
                }
                return Ok(());
            }
            (Some(key), _) if key.code == KeyCode::F(5) || "rsd".chars().any(|letter| key.is_control(letter)) => {
                return self.accept(editor);
            }
            (Some(key), _) if key.is_control('l') => drop(editor.area.clear()),
            // Without bracketed paste, a pasted newline arrives as Ctrl-J.
            (Some(key), _) if key.is_control('j') => editor.area.insert_newline(),
            (_, Event::Paste(text)) => drop(editor.area.insert_str(safe(text))),
            _ => drop(editor.area.input(event.clone())),
        }
        self.overlays.push(Overlay::Editor(editor));
        Ok(())
    }

    /// Runs the text, or stays and says what is wrong with it.
    pub(super) fn accept(&mut self, mut editor: Box<Editor>) -> Done {
        let text = editor.text();
        let error = match self.desks.last().and_then(|desk| desk.document()).filter(|_| !editor.is_new).cloned() {
            None if self.desks.iter().any(|desk| desk.has_unsaved_notes) => {
                vec!["error: the open run has notes that are not saved; press Esc, and :save them".into()]
            }
            None => {
                self.scratch = text.clone();
                let Err(error) = self.open_loaded(&Loaded::typed("program", text)) else {
                    self.desk()?.has_own_text = true;
                    return Ok(());
                };
                error
            }
            Some(old) => match (old.revised(text.clone(), old.chosen), &old.path) {
                (Err(rejection), _) => explain(&rejection, &old.name),
                (Ok(_), path) => match path.as_ref().map_or(Ok(()), |path| storage::write(path, &text)) {
                    Ok(()) => return self.revise(Some(text), None),
                    Err(error) => vec![format!("error: {error}")],
                },
            },
        };
        editor.error = error;
        self.overlays.push(Overlay::Editor(editor));
        Ok(())
    }
}
