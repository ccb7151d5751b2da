//! The mouse: a click focuses and selects, a second one opens, the wheel scrolls, and the timeline can be dragged.

use super::action::Action;
use super::app::App;
use crate::view::{Pane, Target};
use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Margin, Position, Rect};

impl App {
    pub(super) fn on_mouse(&mut self, event: MouseEvent) {
        let Some(workspace) = self.workspaces.last_mut() else { return };
        let (at, bar) = (Position::new(event.column, event.row), workspace.timeline_bar);
        let is_click = event.kind == MouseEventKind::Down(MouseButton::Left);
        self.is_dragging = if is_click {
            bar.contains(at)
        } else {
            self.is_dragging && event.kind == MouseEventKind::Drag(MouseButton::Left)
        };
        if self.is_dragging {
            let (last, len) = (bar.width.max(2) - 1, workspace.session.lane().cursor().len());
            if is_click {
                workspace.session.remember_place();
            }
            workspace.playing = None;
            return workspace
                .session
                .go_to((u128::from(len) * u128::from(at.x.saturating_sub(bar.x).min(last)) / u128::from(last)) as u64);
        }
        let framed = |area: Rect| !area.is_empty() && area.outer(Margin::new(1, 1)).contains(at);
        let Some((&(lane, pane), &window)) = workspace
            .windows
            .iter()
            .filter(|(_, window)| framed(window.area))
            .max_by_key(|(_, window)| window.area.contains(at))
        else {
            return;
        };
        let rows = match event.kind {
            MouseEventKind::ScrollUp => -3,
            MouseEventKind::ScrollDown => 3,
            _ if is_click => 0,
            _ => return,
        };
        if let Some(window) = workspace.windows.get_mut(&(lane, pane)).filter(|_| !is_click) {
            (window.top, window.is_scrolled) = (window.top.saturating_add_signed(rows), true);
            return;
        }
        let was_focused = (workspace.session.focus, workspace.focus) == (lane, pane);
        (workspace.session.focus, workspace.focus) = (lane, pane);
        if !window.area.contains(at) {
            return;
        }
        let (row, column) = (window.top + usize::from(at.y - window.area.y), usize::from(at.x - window.area.x));
        let listing = workspace.listing();
        let sign = (row < listing.len).then(|| (listing.row)(row).text().chars().nth(column)).flatten();
        drop(listing);
        workspace.select_row(row, Some(column).filter(|&column| pane != Pane::Code || column > 2));
        match (sign, workspace.target()) {
            _ if pane == Pane::Code && column <= 2 => self.perform(Action::Break, ""),
            (Some(sign @ ('▸' | '▾')), Some(Target::Judgment(_))) => workspace.move_across(sign == '▸'),
            _ if was_focused && window.selected == Some(row) => self.perform(Action::Enter, ""),
            _ => {}
        }
    }
}
