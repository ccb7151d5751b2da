//! What has been typed to narrow a list down.

use super::events;
use crate::tui::keys::character;
use crate::view::text;
use crossterm::event::{Event, KeyCode};

#[derive(Default)]
pub struct Filter(String);

impl Filter {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn text(&self) -> &str {
        &self.0
    }

    /// Returns whether the event changed it. While it is empty, `keys` keep their meaning, and `/` starts a filter
    /// that begins with one of them.
    pub fn edit(&mut self, event: &Event, keys: &str) -> bool {
        match (character(event).filter(|c| !c.is_control()), events::code(event)) {
            (Some(c), _) if !(self.is_empty() && keys.contains(c)) => self.0.push(c),
            (_, Some(KeyCode::Backspace)) if !self.is_empty() => drop(self.0.pop()),
            (_, Some(KeyCode::Esc)) if !self.is_empty() => self.0.clear(),
            _ => return false,
        }
        true
    }

    /// Whether a text has every word.
    pub fn admits(&self, text: &str) -> bool {
        let (text, sought) = (text.to_lowercase(), self.0.to_lowercase());
        sought.trim_start_matches('/').split_whitespace().all(|word| text.contains(word))
    }

    pub fn title(&self, whole: &str, filtered: &str) -> String {
        if self.is_empty() { whole.to_owned() } else { format!("{filtered}: {}_", text::clip_start(&self.0, 40)) }
    }
}
