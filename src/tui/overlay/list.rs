//! A box of rows in the middle of the screen, to scroll or to choose from.

use super::drawing::window;
use super::events::{self, clicked, closes, movement};
use crate::syntax::grouped;
use crate::tui::canvas::{Canvas, line};
use crate::tui::viewport::Viewport;
use crate::view::{Row, Target};
use crossterm::event::{Event, KeyCode};
use ratatui::layout::{Margin, Rect};

/// The width of rows that are not known in advance.
pub const USUAL_WIDTH: usize = 76;

pub struct List {
    title: String,
    rows: Vec<Row>,
    len: usize,
    viewport: Viewport,
}

impl List {
    /// Without a selection it only scrolls.
    pub fn new(title: impl Into<String>, rows: Vec<Row>, selected: Option<usize>) -> List {
        List { len: rows.len(), rows, ..List::on_demand(title, 0, selected) }
    }

    /// Its rows are made when they are drawn.
    pub fn on_demand(title: impl Into<String>, len: usize, selected: Option<usize>) -> List {
        List { title: title.into(), rows: vec![], len, viewport: Viewport { selected, ..Viewport::default() } }
    }

    pub fn has_selection(&self) -> bool {
        self.viewport.selected.is_some()
    }

    pub fn selected(&self) -> usize {
        self.viewport.selected.unwrap_or(0).min(self.len.saturating_sub(1))
    }

    pub fn selected_target(&self) -> Option<Target> {
        self.rows.get(self.selected())?.target.clone()
    }

    /// Moves as an event says, and returns its key: Enter for a click on the selected row, and Esc for any that closes.
    pub fn navigate(&mut self, event: &Event) -> Option<KeyCode> {
        let (here, viewport) = (self.selected(), &mut self.viewport);
        let rows = movement(event, viewport.area.height);
        if viewport.selected.is_none() {
            viewport.top = viewport.top.saturating_add_signed(rows.unwrap_or(0)).min(self.len);
        } else if let Some(row) = clicked(event, viewport.area).map(|row| viewport.top + row) {
            viewport.selected = Some(row);
            return (row == here).then_some(KeyCode::Enter);
        } else if let Some(rows) = rows {
            viewport.selected = Some(here.saturating_add_signed(rows));
        }
        if closes(event) { Some(KeyCode::Esc) } else { events::code(event) }
    }

    pub fn draw(&mut self, canvas: &mut Canvas, screen: Rect, hints: &[(&str, &str)]) {
        let rows = std::mem::take(&mut self.rows);
        let widest = rows.iter().take(500).map(|row| canvas.width(row)).max().unwrap_or(USUAL_WIDTH);
        self.draw_rows(canvas, screen, hints, widest, &|index| rows[index].clone());
        self.rows = rows;
    }

    /// Draws the rows that `row` makes, in a box that is wide enough for `width` columns.
    pub fn draw_rows(
        &mut self,
        canvas: &mut Canvas,
        screen: Rect,
        hints: &[(&str, &str)],
        width: usize,
        row: &dyn Fn(usize) -> Row,
    ) {
        let inside = window(canvas, screen, &self.title, (width, self.len), hints);
        let selected = self.has_selection().then_some(self.selected());
        self.viewport.area = inside;
        self.viewport.follow(selected, self.len);
        for (place, index) in (self.viewport.top..self.len).take(inside.height.into()).enumerate() {
            canvas.row(line(inside, place), &row(index));
            if selected == Some(index) {
                canvas.select(line(inside, place));
            }
        }
        let below = self.len.saturating_sub(self.viewport.top + usize::from(inside.height));
        if below > 0 {
            canvas.caption(inside.outer(Margin::new(2, 1)), &format!("↓{} more", grouped(below as u64)));
        }
    }
}
