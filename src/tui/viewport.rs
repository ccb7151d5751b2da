//! The part of a list of rows that is in view.

use crate::view::{Listing, Size};
use ratatui::layout::Rect;

#[derive(Clone, Copy, Default)]
pub struct Viewport {
    pub top: usize,
    pub selected: Option<usize>,
    /// Whether the user has scrolled away from the row that it would follow.
    pub is_scrolled: bool,
    /// Whether it has been drawn since the last jump. Until then it has no place to keep.
    pub is_settled: bool,
    /// The listing's key for the top row.
    pub top_key: Option<u64>,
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

    /// Follows the user's selection, or else the run. Returns the rows to draw.
    pub fn show(&mut self, listing: &Listing) -> Vec<usize> {
        let (height, is_users) = (usize::from(self.area.height), self.selected.is_some() || self.is_scrolled);
        if is_users {
            self.follow(self.selected, listing.len);
        } else {
            self.follow_run(listing);
        }
        self.is_settled = !is_users;
        self.top_key = if self.top < listing.len { listing.key.as_ref().map(|key| key(self.top)) } else { None };
        let mut rows: Vec<usize> = (self.top..listing.len).take(height).collect();
        let mut pinned: Vec<usize> = Vec::new();
        for &row in if is_users { &[] } else { &listing.pinned[..] } {
            if !pinned.contains(&row) && pinned.len() < height {
                pinned.push(row);
            }
        }
        for &row in &pinned {
            if let Err(at) = rows.binary_search(&row) {
                rows.insert(at, row);
            }
        }
        while rows.len() > height
            && let Some(spare) = rows.iter().rposition(|row| !pinned.contains(row))
        {
            rows.remove(spare);
        }
        rows
    }

    /// Scrolls only if the step touched a row that is out of view.
    fn follow_run(&mut self, listing: &Listing) {
        let (height, len) = (usize::from(self.area.height), listing.len);
        if let Some((key, top_key)) = listing.key.as_ref().zip(self.top_key) {
            let (mut low, mut high) = (0, len);
            while high - low > 1 {
                let middle = low.midpoint(high);
                (low, high) = if key(middle) <= top_key { (middle, high) } else { (low, middle) };
            }
            self.top = low;
        }
        let is_lost = !self.is_settled || self.top >= len || len <= height;
        if is_lost {
            self.top = 0;
        }
        let is_out_of_view = |row: usize| !(self.top..self.top + height).contains(&row);
        let calls =
            |&row: &usize| !listing.pinned.contains(&row) && (is_lost || (listing.is_touched && is_out_of_view(row)));
        if let Some(row) = listing.anchor.filter(calls) {
            self.follow(Some(row), len);
        }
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
