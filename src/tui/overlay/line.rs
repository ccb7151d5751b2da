//! A line of input at the foot of the screen.

use crate::syntax::clean;
use crate::tui::canvas::{Canvas, indented, line};
use crate::view::{Role, Row, text};
use crossterm::event::Event;
use ratatui::layout::Rect;
use tui_input::backend::crossterm::EventHandler;
use tui_input::{Input, InputRequest};

pub struct InputLine {
    label: String,
    input: Input,
}

impl InputLine {
    pub fn new(label: &str, text: &str) -> InputLine {
        InputLine { label: label.to_owned(), input: Input::new(text.to_owned()) }
    }

    pub fn text(&self) -> &str {
        self.input.value()
    }

    pub fn set_text(&mut self, text: String) {
        self.input = Input::new(text);
    }

    pub fn edit(&mut self, event: &Event) {
        if let Event::Paste(text) = event {
            for c in clean::printable(text.trim()).chars() {
                self.input.handle(InputRequest::InsertChar(c));
            }
        } else {
            self.input.handle_event(event);
        }
    }

    /// The hint goes on the row above.
    pub fn draw(&self, canvas: &mut Canvas, screen: Rect, hint: &str) {
        let [above, last] = [2, 1].map(|from_bottom| line(screen, usize::from(screen.height) - from_bottom));
        if !hint.is_empty() {
            canvas.clear(above);
            let rows = canvas.sentence(hint, Role::Dim, u16::MAX);
            canvas.rows(indented(above, 1), &rows);
        }
        let label = Row::of(Role::Plain, " ").join(
            canvas
                .sentence(&text::clip_start(&self.label, usize::from(screen.width) - 10), Role::Focus, u16::MAX)
                .remove(0),
        );
        let field = indented(last, canvas.width(&label) + usize::from(self.label.ends_with(' ')));
        let scroll = self.input.visual_scroll(usize::from(field.width).saturating_sub(1));
        canvas.clear(last);
        canvas.row(last, &label);
        canvas.row(field, &Row::of(Role::Plain, &self.input.value()[text::head(self.input.value(), scroll).len()..]));
        canvas.cursor = Some((field.x + self.input.visual_cursor().saturating_sub(scroll) as u16, field.y).into());
    }
}
