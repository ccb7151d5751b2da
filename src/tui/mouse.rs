//! The mouse: a click focuses and selects, a second one opens, the wheel scrolls, and borders and the timeline can be
//! dragged.

use super::action::{Action, GeneralAction};
use super::borders::{Border, Drag};
use super::pane;
use super::workspace::Workspace;
use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Margin, Position, Rect};

const WHEEL_ROWS: isize = 3;

#[derive(Default)]
pub struct Mouse {
    is_dragging_timeline: bool,
    /// The border that is held, and where it was taken.
    held: Option<(Border, Position)>,
}

impl Mouse {
    /// Returns the action that a click stands for, if any.
    pub fn handle(&mut self, event: MouseEvent, workspace: &mut Workspace) -> Option<Action> {
        let at = Position::new(event.column, event.row);
        let is_click = event.kind == MouseEventKind::Down(MouseButton::Left);
        let is_right_click = event.kind == MouseEventKind::Down(MouseButton::Right);
        if is_click && workspace.panes.timeline_bar.contains(at) {
            self.is_dragging_timeline = true;
            workspace.session.remember_place();
        } else if event.kind != MouseEventKind::Drag(MouseButton::Left) {
            self.is_dragging_timeline = false;
        }
        if self.is_dragging_timeline {
            drag_timeline(workspace, at.x);
            return None;
        }
        if is_click {
            self.held = Border::at(&workspace.panes.placed, at).map(|border| (border, at));
            workspace.panes.drags.retain(|drag| drag.by != 0);
            workspace.panes.drags.extend(self.held.map(|(border, _)| Drag { border, by: 0 }));
        } else if event.kind != MouseEventKind::Drag(MouseButton::Left) {
            self.held = None;
        } else if let Some(((border, from), drag)) = self.held.zip(workspace.panes.drags.last_mut()) {
            drag.by = border.distance(from, at);
            return None;
        }
        if workspace.panes.message.contains(at) {
            match event.kind {
                MouseEventKind::ScrollUp => workspace.panes.scroll_note(-1),
                MouseEventKind::ScrollDown => workspace.panes.scroll_note(1),
                _ => {}
            }
        }
        let is_framed = |area: Rect| !area.is_empty() && area.outer(Margin::new(1, 1)).contains(at);
        let around = workspace.panes.viewports.iter_mut().filter(|(_, viewport)| is_framed(viewport.area));
        let (&(lane, pane), viewport) = around.max_by_key(|(_, viewport)| viewport.area.contains(at))?;
        match event.kind {
            MouseEventKind::ScrollUp => viewport.scroll(-WHEEL_ROWS),
            MouseEventKind::ScrollDown => viewport.scroll(WHEEL_ROWS),
            _ if is_click || is_right_click => {
                let viewport = *viewport;
                let was_focused = (workspace.session.focus, workspace.panes.focus) == (lane, pane);
                (workspace.session.focus, workspace.panes.focus) = (lane, pane);
                if viewport.area.contains(at) {
                    let line = usize::from(at.y - viewport.area.y);
                    let drawn = workspace.panes.rows_drawn.get(&(lane, pane)).and_then(|rows| rows.get(line));
                    let row = drawn.copied().unwrap_or(viewport.top + line);
                    let is_second = was_focused && viewport.selected == Some(row);
                    let (handler, column) = (pane::focused(workspace), usize::from(at.x - viewport.area.x));
                    if is_right_click {
                        pane::select_row(handler, workspace, row, Some(column));
                        return Some(GeneralAction::ValueMenu.into());
                    }
                    return handler.click(workspace, row, column, is_second);
                }
            }
            _ => {}
        }
        None
    }
}

fn drag_timeline(workspace: &mut Workspace, x: u16) {
    let (bar, len) = (workspace.panes.timeline_bar, workspace.session.lane().cursor().len());
    let last = bar.width.max(2) - 1;
    workspace.playback.pause();
    workspace
        .session
        .go_to((u128::from(len) * u128::from(x.saturating_sub(bar.x).min(last)) / u128::from(last)) as u64);
}
