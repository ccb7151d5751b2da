//! The built-in editor: for a new program, and for `e` where no other editor is set.

use super::card::Card;
use super::colouring::{colour, position_at};
use super::command_line::CommandLine;
use super::drawing::{error_rows, footer};
use super::{Effect, Overlay, Reply, events};
use crate::lang::Rejection;
use crate::storage::{BackupId, Loaded, OpenError};
use crate::syntax::clean::visible;
use crate::syntax::encoding::unix_lines;
use crate::tui::action::FileAction;
use crate::tui::canvas::{Canvas, indented};
use crate::tui::context::Context;
use crate::tui::error::{ActionError, open_error_lines, rejection_lines};
use crate::tui::keymap::Keymap;
use crate::tui::programs::{Scratch, revised};
use crate::tui::working_copy::{Consent, WorkingCopy};
use crate::view::Role;
use crossterm::event::{Event, KeyCode};
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::widgets::Widget;
use ratatui_textarea::{CursorMove, DataCursor, TextArea, WrapMode};
use similar::{Algorithm, DiffOp};
use std::time::{Duration, Instant};

pub struct Editor {
    name: String,
    area: TextArea<'static>,
    /// The text that it was opened on, if that has characters which the area shows as others.
    original: Option<String>,
    purpose: Purpose,
    pub error: Vec<String>,
    card: Card,
    /// Where the text was last drawn.
    inside: Rect,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    New,
    /// The program in view, which has no file.
    Unfiled,
    /// The program in view, whose file is written when it is run.
    Filed,
}

/// The text area draws by itself, so nothing that a terminal would obey may get into it.
fn safe(text: &str) -> String {
    unix_lines(text).chars().map(|c| if matches!(c, '\n' | '\t') { c } else { visible(c) }).collect()
}

impl Editor {
    fn new(name: &str, text: &str, purpose: Purpose) -> Editor {
        let mut area = TextArea::from(safe(text).split('\n'));
        area.set_wrap_mode(WrapMode::WordOrGlyph);
        area.set_placeholder_text("Type or paste a program in any of the languages; it is recognised by itself.");
        if purpose == Purpose::New {
            area.move_cursor(CursorMove::Bottom);
            area.move_cursor(CursorMove::End);
        }
        let original = Some(unix_lines(text)).filter(|text| *text != safe(text));
        Editor {
            name: name.to_owned(),
            area,
            original,
            purpose,
            error: vec![],
            card: Card::default(),
            inside: Rect::default(),
        }
    }

    pub fn for_program(copy: &WorkingCopy) -> Editor {
        let purpose = if copy.document.path.is_some() { Purpose::Filed } else { Purpose::Unfiled };
        Editor::new(&copy.document.name, copy.text(), purpose)
    }

    /// With the new program that was last typed.
    pub fn for_new_program(context: &Context) -> Editor {
        Editor::new("new program", &context.programs.scratch.text, Purpose::New)
    }

    /// The backup of the last new program stays.
    pub fn for_another_program(text: &str, backup: BackupId, context: &mut Context) -> Editor {
        context.back_up();
        let editor = Editor::new("new program", text, Purpose::New);
        context.programs.scratch = Scratch { text: editor.text(), backup, was_run: false };
        editor
    }

    fn text(&self) -> String {
        let shown = self.area.lines().join("\n");
        match &self.original {
            Some(original) => carry_edit(original, &safe(original), &shown),
            None => shown,
        }
    }

    /// Opens the text as a new program, and returns whether it could. If not, it says why.
    pub fn open(&mut self, context: &mut Context) -> bool {
        if context.workspaces.has_unsaved_notes() {
            self.error = vec!["error: the open run has notes that are not saved; press Esc, and :save them".into()];
            return false;
        }
        let loaded = Loaded::typed("program", self.text());
        if let Err(error) = context.open_unsaved(&loaded, context.programs.scratch.backup) {
            self.error = open_error_lines(&error, &loaded.name);
            if let OpenError::Syntax(rejection) = &error {
                self.go_to_mistake(rejection);
            }
            return false;
        }
        let scratch = &mut context.programs.scratch;
        (scratch.backup, scratch.was_run) = (BackupId::new(), true);
        true
    }

    /// Runs the edit of the program in view, and saves it if that has a file.
    fn run(&mut self, Context { programs, workspaces, .. }: &mut Context) -> Result<Reply, ActionError> {
        let copy = programs.in_view(workspaces)?;
        if let Err(rejection) = revised(&copy.document, copy.text().to_owned(), None) {
            self.error = rejection_lines(&rejection, &copy.document.name);
            self.go_to_mistake(&rejection);
            return Ok(Reply::STAY);
        }
        copy.catch_up();
        let saves = self.purpose == Purpose::Filed && copy.is_unsaved();
        programs.run_edit(workspaces)?;
        if saves {
            // What the reload has said matters more than that the file is saved.
            let reloaded = workspaces.take_notice().unwrap_or_default();
            if programs.write(workspaces, None, Consent::default())?.is_some() {
                return Ok(Reply::Close(Effect::Perform(FileAction::Write.into(), String::new())));
            }
            workspaces.say(reloaded);
        }
        Ok(Reply::CLOSE)
    }

    /// Saves the text, even if it has a mistake. A program without a file is asked for a name.
    fn save(&mut self, context: &mut Context) -> Result<Reply, ActionError> {
        if self.purpose == Purpose::Filed {
            let Context { programs, workspaces, .. } = context;
            programs.in_view(workspaces)?.catch_up();
            match programs.write(workspaces, None, Consent::default()) {
                Ok(None) => self.error = workspaces.take_notice().map(|it| it.replace('`', "")).into_iter().collect(),
                Ok(Some(_)) => return Ok(Reply::Close(Effect::Perform(FileAction::Write.into(), String::new()))),
                Err(error) => self.error = vec![format!("error: {error}")],
            }
            return Ok(Reply::STAY);
        }
        if self.purpose == Purpose::New && !self.open(context) {
            return Ok(Reply::STAY);
        }
        context.programs.in_view(&context.workspaces)?.catch_up();
        Ok(Reply::CloseAll(Effect::show(CommandLine::new("write "))))
    }

    fn go_to_mistake(&mut self, Rejection { source, diagnostic, rules_file, .. }: &Rejection) {
        if let (Some(span), None) = (diagnostic.span(), rules_file) {
            let place = source.place(span);
            self.go_to(DataCursor(place.line - 1, place.column - 1));
        }
    }

    fn go_to(&mut self, DataCursor(row, column): DataCursor) {
        let [row, column] = [row, column].map(|it| u16::try_from(it).unwrap_or(u16::MAX));
        self.area.cancel_selection();
        self.area.move_cursor(CursorMove::Jump(row, column));
    }

    /// Starts a line under this one's first word, or further in after an opening bracket.
    fn break_line(&mut self) -> bool {
        let DataCursor(row, column) = self.area.cursor();
        let before: String = self.area.lines()[row].chars().take(column).collect();
        let indent = &before[..before.len() - before.trim_start().len()];
        let more = if before.trim_end().ends_with(['(', '{', '[']) { "  " } else { "" };
        self.area.insert_str(format!("\n{indent}{more}"))
    }

    fn leave(&self, context: &mut Context) -> Result<Reply, ActionError> {
        if self.purpose != Purpose::New {
            let copy = context.programs.in_view(&context.workspaces)?;
            copy.catch_up();
            if copy.has_draft() {
                context.workspaces.say("Your edit is not being run; `:edit` goes back to it.");
            }
        }
        Ok(Reply::CLOSE)
    }

    /// What is typed is kept at once, and is there again the next time.
    fn keep(&self, Context { programs, workspaces, .. }: &mut Context) -> Result<(), ActionError> {
        if self.purpose == Purpose::New {
            (programs.scratch.text, programs.scratch.was_run) = (self.text(), false);
        } else {
            let copy = programs.in_view(workspaces)?;
            copy.set_text(self.text());
            copy.error.clear();
        }
        Ok(())
    }
}

impl Overlay for Editor {
    fn takes_text(&self) -> bool {
        true
    }

    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, context: &Context) {
        let error = error_rows(&self.error);
        let heights = [
            Constraint::Fill(1),
            Constraint::Length((error.len() as u16).min(screen.height / 2)),
            Constraint::Length(1),
        ];
        let [body, said, _] = Layout::vertical(heights).areas(screen);
        let body = self.card.draw(canvas, body, context);
        let (inside, theme) = (canvas.frame(body, &self.name, true), canvas.theme);
        self.area.set_style(theme.style(Role::Plain));
        self.area.set_cursor_line_style(Default::default());
        self.area.set_line_number_style(theme.style(Role::Dim));
        self.area.set_placeholder_style(theme.style(Role::Dim));
        self.area.set_selection_style(theme.style(Role::Selected));
        self.area.render(inside, canvas.buffer);
        self.inside = inside;
        colour(canvas, &self.area, inside, self.card.language(context));
        canvas.rows(indented(said, 1), &error);
        footer(
            canvas,
            screen,
            &[
                ("Ctrl-R", if self.purpose == Purpose::Filed { "save and run" } else { "run it" }),
                ("Ctrl-S", "save"),
                ("Esc", "back"),
                if self.card.is_in_view() { ("F1 F2", "hide, next card") } else { ("F1", "syntax") },
                ("Ctrl-U", "undo"),
                ("Ctrl-L", "clear"),
            ],
        );
    }

    fn handle(&mut self, event: &Event, context: &mut Context) -> Result<Reply, ActionError> {
        let runs = events::code(event) == Some(KeyCode::F(5)) || "rd".chars().any(|it| events::is_control(event, it));
        match events::code(event) {
            Some(KeyCode::F(1)) => self.card.toggle(),
            Some(KeyCode::F(2)) => self.card.show_next_language(),
            _ => {}
        }
        let is_changed = match event {
            _ if events::code(event) == Some(KeyCode::Esc) => return self.leave(context),
            _ if runs && self.purpose != Purpose::New => return self.run(context),
            _ if runs => return Ok(if self.open(context) { Reply::CloseAll(Effect::None) } else { Reply::STAY }),
            _ if events::is_control(event, 's') => return self.save(context),
            _ if events::code(event) == Some(KeyCode::Enter) => self.break_line(),
            Event::Mouse(mouse) if events::clicked(event, self.inside).is_some() => {
                self.go_to(position_at(&self.area, self.inside, (mouse.column, mouse.row)));
                false
            }
            _ if events::is_control(event, 'l') => self.area.clear(),
            // Without bracketed paste, a pasted newline arrives as Ctrl-J.
            _ if events::is_control(event, 'j') => self.area.insert_str("\n"),
            Event::Paste(text) => self.area.insert_str(safe(text)),
            _ => self.area.input(event.clone()),
        };
        if is_changed {
            self.keep(context)?;
            if self.purpose == Purpose::New {
                self.card.recognise(&self.text());
            }
        }
        Ok(Reply::STAY)
    }

    fn takes_for_paste(&self, burst: &str, _: &Keymap) -> bool {
        burst.chars().count() > 1
    }

    fn fills_the_screen(&self) -> bool {
        true
    }

    fn outlives_the_run(&self) -> bool {
        true
    }

    fn edits_the_program(&self) -> bool {
        self.purpose != Purpose::New
    }
}

/// A text after an edit that was made on a stand-in for it, in which control characters have pictures.
fn carry_edit(text: &str, stand_in: &str, edited: &str) -> String {
    let [text, old, new] = [text, stand_in, edited].map(|it| it.chars().collect::<Vec<char>>());
    // Past the deadline the diff is coarser, and still right.
    let deadline = Instant::now() + Duration::from_secs(1);
    let changes = similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, Some(deadline));
    let chars = |change: DiffOp| match change {
        DiffOp::Equal { .. } => &text[change.old_range()],
        _ => &new[change.new_range()],
    };
    changes.into_iter().flat_map(chars).collect()
}

#[test]
fn an_edit_of_a_stand_in_keeps_what_it_stood_for() {
    assert_eq!(carry_edit("\u{1b}[1m 1", "␛[1m 1", "␛[1m 1 + 2"), "\u{1b}[1m 1 + 2");
}
