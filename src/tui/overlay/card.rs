//! Shows a language's syntax card beside the text in the editor: an example of each construct, to copy from.

use crate::lang::{LANGUAGES, Language, Program};
use crate::tui::canvas::Canvas;
use crate::tui::context::Context;
use crate::view::card;
use ratatui::layout::{Constraint, Layout, Rect};

#[derive(Default)]
pub struct Card {
    /// The language that F2 has chosen. Until then the card follows the text.
    language: Option<&'static Language>,
    /// What the text was last recognised as.
    recognised: Option<&'static Language>,
    /// Whether the user has opened or closed the card. Until then it is shown if there is room.
    is_shown: Option<bool>,
    /// The language of the card on the screen, if there is one.
    drawn: Option<&'static Language>,
}

/// From this width on, the card stands beside the text.
const CARD_BESIDE: u16 = 116;

impl Card {
    /// The language that the text is taken to be in.
    pub fn language(&self, context: &Context) -> &'static Language {
        let in_view = context.workspaces.session().and_then(|session| Some(session.lane().program()?.language));
        self.language.or(self.recognised).or(in_view).or(Language::named("fun").ok()).unwrap_or(LANGUAGES[0])
    }

    /// Returns the area that is left for the text.
    pub fn draw(&mut self, canvas: &mut Canvas, body: Rect, context: &Context) -> Rect {
        let language = self.language(context);
        self.drawn = self.is_shown.unwrap_or(body.width >= CARD_BESIDE).then_some(language);
        if self.drawn.is_none() {
            return body;
        }
        let is_beside = body.width >= CARD_BESIDE;
        let width = if is_beside { (body.width / 2).min(76) } else { body.width };
        let rows = card::rows(language, usize::from(width) - 2);
        let [text, card] = match is_beside {
            true => Layout::horizontal([Constraint::Fill(1), Constraint::Length(width)]).areas(body),
            false => Layout::vertical([Constraint::Min(5), Constraint::Length(rows.len() as u16 + 2)]).areas(body),
        };
        let inside = canvas.frame(card, &format!("Syntax of {}", language.title), false);
        canvas.rows(inside, &rows);
        text
    }

    /// A few words fit many languages, and a long text would take too long at every key.
    pub fn recognise(&mut self, text: &str) {
        if (20..2000).contains(&text.len())
            && let Ok(program) = Program::parse(text, None)
        {
            self.recognised = Some(program.language);
        }
    }

    pub fn is_in_view(&self) -> bool {
        self.drawn.is_some()
    }

    pub fn toggle(&mut self) {
        self.is_shown = Some(!self.is_in_view());
    }

    pub fn show_next_language(&mut self) {
        let after = LANGUAGES.iter().position(|&it| Some(it) == self.drawn).map(|at| (at + 1) % LANGUAGES.len());
        (self.language, self.is_shown) = (after.map(|at| LANGUAGES[at]).or(self.language), Some(true));
    }
}
