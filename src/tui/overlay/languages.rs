//! The languages that read a program's text, to choose one from.

use super::list::List;
use super::{Effect, Overlay, Reply};
use crate::debugger::Document;
use crate::lang::{LANGUAGES, Language, Program};
use crate::tui::action::FileAction;
use crate::tui::canvas::Canvas;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::view::{Role, Row, text};
use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;

pub struct LanguageList {
    list: List,
    languages: Vec<&'static Language>,
}

impl LanguageList {
    pub fn new(document: &Document) -> LanguageList {
        let reads_it = |&language: &&'static Language| Program::parse(&document.text, Some(language)).is_ok();
        let (title, languages) = match Program::parse(&document.text, None) {
            Err(clash) if !document.rivals.is_empty() => {
                let place = clash.diagnostic.span().map_or("", |span| clash.source.slice(span));
                let what = clash.diagnostic.message.replacen("this", &text::clip(place, 14), 1);
                (text::capitalised(&what), document.rivals.clone())
            }
            _ => ("Which language?".to_owned(), LANGUAGES.into_iter().filter(reads_it).collect()),
        };
        let row = |it: &&Language| Row::of(Role::Name, text::pad(it.title, 7)).with(Role::Dim, it.about);
        let selected = languages.iter().position(|&it| it == document.language()).or(Some(0));
        LanguageList { list: List::new(title, languages.iter().map(row).collect(), selected), languages }
    }
}

impl Overlay for LanguageList {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, _: &Context) {
        self.list.draw(canvas, screen, &[("↑↓", "select"), ("Enter", "read it so"), ("Esc", "close")]);
    }

    fn handle(&mut self, event: &Event, _: &mut Context) -> Result<Reply, ActionError> {
        Ok(match (self.list.navigate(event), self.languages.get(self.list.selected())) {
            (Some(KeyCode::Enter), Some(language)) => {
                Reply::Close(Effect::Perform(FileAction::Language.into(), language.name.to_owned()))
            }
            (Some(KeyCode::Esc), _) => Reply::CLOSE,
            _ => Reply::STAY,
        })
    }
}
