//! The terms of a file, to choose one from.

use super::list::List;
use super::{Effect, Overlay, Reply};
use crate::debugger::Document;
use crate::lang::Term;
use crate::syntax::plural;
use crate::tui::action::FileAction;
use crate::tui::canvas::Canvas;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::view::terms;
use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;

pub struct TermList {
    list: List,
    terms: Vec<Term>,
}

impl TermList {
    pub fn new(document: &Document) -> Result<TermList, ActionError> {
        let terms = document.terms();
        if terms.is_empty() {
            return Err(ActionError::NoTerms);
        }
        let current = document.program.term.as_ref().map(|term| term.index);
        let selected = current.map(|index| index - 1).or(terms.iter().position(|term| !term.is_in_comment()));
        let title = format!("Which term? {} has {}", document.name, plural(terms.len() as u64, "term"));
        let rows = terms::rows(&terms, usize::MAX);
        Ok(TermList { list: List::new(title, rows, selected.or(Some(0))), terms })
    }
}

impl Overlay for TermList {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, _: &Context) {
        self.list.draw(canvas, screen, &[("↑↓", "select"), ("Enter", "open"), ("Esc", "close")]);
    }

    fn handle(&mut self, event: &Event, _: &mut Context) -> Result<Reply, ActionError> {
        Ok(match self.list.navigate(event) {
            Some(KeyCode::Esc) => Reply::CLOSE,
            Some(KeyCode::Enter) => {
                let selector = self.terms[self.list.selected()].selector(&self.terms);
                Reply::Close(Effect::Perform(FileAction::Term.into(), selector))
            }
            _ => Reply::STAY,
        })
    }
}
