//! A question that one key answers. Any key that is no answer means no.

use super::line::InputLine;
use super::{Effect, Overlay, Reply, Request, events};
use crate::tui::canvas::Canvas;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::tui::keymap::Keymap;
use crate::view::text;
use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;

/// What an answer leads to.
pub trait Consequence: FnOnce(&mut Context) -> Result<Effect, ActionError> + 'static {}

impl<F: FnOnce(&mut Context) -> Result<Effect, ActionError> + 'static> Consequence for F {}

pub struct Confirm {
    line: InputLine,
    hint: String,
    answers: Vec<(char, Box<dyn Consequence>)>,
}

impl Confirm {
    pub fn new(question: &str, yes: impl Consequence) -> Confirm {
        Confirm::asking(&format!("{question} (y/n) "), yes)
    }

    /// The question names its own answers.
    pub fn asking(question: &str, yes: impl Consequence) -> Confirm {
        Confirm { line: InputLine::new(question, ""), hint: String::new(), answers: vec![] }.or('y', yes)
    }

    pub fn or(mut self, letter: char, consequence: impl Consequence) -> Confirm {
        self.answers.push((letter, Box::new(consequence)));
        self
    }
}

/// Quits, but asks first if that would lose work which cannot be backed up.
pub fn quit(context: &mut Context) -> Effect {
    context.back_up();
    let Err(error) = context.programs.backups.flush() else { return Effect::Request(Request::Quit) };
    let confirm =
        Confirm::new("Your unsaved work cannot be kept. Quit anyway?", |_| Ok(Effect::Request(Request::Quit)));
    Effect::show(Confirm { hint: format!("✗ {}.", text::capitalised(&error.to_string())), ..confirm })
}

impl Overlay for Confirm {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, _: &Context) {
        self.line.draw(canvas, screen, &self.hint);
    }

    fn handle(&mut self, event: &Event, context: &mut Context) -> Result<Reply, ActionError> {
        let Some(code) = events::code(event) else { return Ok(Reply::STAY) };
        let is_given = |letter: char| matches!(code, KeyCode::Char(typed) if typed.eq_ignore_ascii_case(&letter));
        match self.answers.drain(..).find(|(letter, _)| is_given(*letter)) {
            Some((_, consequence)) => consequence(context).map(Reply::Close),
            None => Ok(Reply::CLOSE),
        }
    }

    fn takes_for_paste(&self, _: &str, _: &Keymap) -> bool {
        false
    }

    fn outlives_the_run(&self) -> bool {
        true
    }
}
