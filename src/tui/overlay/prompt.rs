//! A line that asks for a text to search for, a note, a number or a guess.

use super::line::InputLine;
use super::{Effect, Overlay, Reply, events};
use crate::debugger::subject::Exercise;
use crate::tui::action::PaneAction;
use crate::tui::canvas::Canvas;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::tui::keymap::Keymap;
use crate::tui::slides;
use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;

pub struct Prompt {
    purpose: Purpose,
    line: InputLine,
    hint: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Search,
    Note { is_question: bool },
    Input,
    Guess,
}

impl Prompt {
    pub fn search(last: &str) -> Prompt {
        let hint = if last.is_empty() { String::new() } else { format!("Enter alone finds the next `{last}`.") };
        Prompt { purpose: Purpose::Search, line: InputLine::new("/", ""), hint }
    }

    pub fn note(old: &str, is_question: bool) -> Prompt {
        let label = match (old.is_empty(), is_question) {
            (true, false) => "Note: ",
            (false, false) => "Edit the note: ",
            (true, true) => "Question: ",
            (false, true) => "Edit the question: ",
        };
        Prompt { purpose: Purpose::Note { is_question }, line: InputLine::new(label, old), hint: String::new() }
    }

    pub fn input() -> Prompt {
        let line = InputLine::new("read() needs an integer or a fraction: ", "");
        Prompt { purpose: Purpose::Input, line, hint: "Ctrl-D says that there is no more input.".to_owned() }
    }

    pub fn guess(question: &str) -> Prompt {
        let hint = "Type the answer and press Enter. Enter alone shows it, and Esc stays here.".to_owned();
        Prompt { purpose: Purpose::Guess, line: InputLine::new(&format!("{question} "), ""), hint }
    }

    fn submit(&mut self, context: &mut Context) -> Result<Reply, ActionError> {
        let (text, workspace) = (self.line.text(), context.workspaces.current()?);
        match self.purpose {
            Purpose::Search => {
                if !text.is_empty() {
                    context.last_search = text.to_owned();
                }
                if !context.last_search.is_empty() {
                    return Ok(Reply::Close(Effect::Perform(PaneAction::Search.into(), context.last_search.clone())));
                }
            }
            Purpose::Note { is_question } => {
                if let Err(why) = slides::add_note(workspace, text, is_question, slides::OldNote::IsReplaced) {
                    (self.hint, self.purpose) =
                        (format!("✗ Enter again keeps it as a note: {why}."), Purpose::Note { is_question: false });
                    return Ok(Reply::STAY);
                }
            }
            Purpose::Input => {
                if let Err(why) = workspace.session.supply(Some(text)) {
                    self.hint = format!("✗ {why}.");
                    return Ok(Reply::STAY);
                }
            }
            Purpose::Guess => match workspace.session.about_mut::<Exercise>() {
                Some(exercise) => {
                    if let Err(why) = exercise.answer(text) {
                        self.hint =
                            format!("That cannot be read: {}. Mend it, or empty it to see the answer.", why.message);
                        return Ok(Reply::STAY);
                    }
                }
                None => workspace.session.runs_mut().ok_or(ActionError::Unpredictable)?.answer(text),
            },
        }
        Ok(Reply::CLOSE)
    }
}

impl Overlay for Prompt {
    fn takes_text(&self) -> bool {
        true
    }

    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, _: &Context) {
        self.line.draw(canvas, screen, &self.hint);
    }

    fn handle(&mut self, event: &Event, context: &mut Context) -> Result<Reply, ActionError> {
        match (events::code(event), self.purpose) {
            (Some(KeyCode::Enter), _) => return self.submit(context),
            (Some(KeyCode::Esc), Purpose::Input | Purpose::Guess) => context.workspaces.current()?.session.cancel(),
            (Some(KeyCode::Esc), Purpose::Search | Purpose::Note { .. }) => {}
            (Some(KeyCode::Backspace), Purpose::Search) if self.line.text().is_empty() => {}
            (_, Purpose::Input) if events::is_control(event, 'd') => {
                context.workspaces.current()?.session.supply(None)?
            }
            _ => {
                self.line.edit(event);
                return Ok(Reply::STAY);
            }
        }
        Ok(Reply::CLOSE)
    }

    fn takes_for_paste(&self, _: &str, _: &Keymap) -> bool {
        false
    }

    fn unfinished_note(&self) -> Option<&str> {
        matches!(self.purpose, Purpose::Note { .. }).then(|| self.line.text())
    }

    fn outlives_the_run(&self) -> bool {
        true
    }
}
