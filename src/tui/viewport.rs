//! The part of a list of rows that is in view.

use crate::view::Size;
use ratatui::layout::Rect;

#[derive(Clone, Copy, Default)]
pub struct Viewport {
    pub top: usize,
    pub selected: Option<usize>,
    /// Whether the user has scrolled away from the row that it would follow.
    pub is_scrolled: bool,
    /// Where its rows were last drawn; empty if it is out of view.
    pub area: Rect,
}

impl Viewport {
    pub fn size(&self) -> Size {
        Size { width: self.area.width.into(), height: self.area.height.into() }
    }

    pub fn scroll(&mut self, rows: isize) {
        (self.top, self.is_scrolled) = (self.top.saturating_add_signed(rows), true);
    }

    /// Scrolls as little as will bring a row into view, with some context around it.
    pub fn follow(&mut self, row: Option<usize>, len: usize) {
        let height = usize::from(self.area.height).max(1);
        if let Some(row) = row
            && !self.is_scrolled
        {
            let context = (height - 1) / 3;
            self.top = self.top.clamp((row + context + 1).saturating_sub(height), row.saturating_sub(context));
        }
        self.top = self.top.min(len.saturating_sub(height));
    }
}
