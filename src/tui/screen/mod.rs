//! Draws the debugger: the title, the panes of each lane, the sentence, the timeline and the footer.

mod bars;
mod panes;
mod table;

use super::canvas::{Canvas, indented, line};
use super::config::Preferences;
use super::workspace::Workspace;
use crate::view::{Role, Row, Size};
use bars::{draw_title, hints, message, timeline};
use panes::draw_lanes;
use ratatui::layout::{Constraint, Layout, Rect};

pub fn draw(canvas: &mut Canvas, area: Rect, workspace: &mut Workspace, preferences: &Preferences, is_nested: bool) {
    workspace.notice_movement();
    for (options, lane) in workspace.panes.options.iter_mut().zip(&workspace.session.lanes) {
        let lines = workspace.session.breakpoints.iter().flat_map(|it| {
            lane.program().into_iter().flat_map(|program| it.lines(program)).map(|line| (line, it.enabled))
        });
        (options.ascii, options.code.breakpoints) = (canvas.ascii, lines.collect());
    }
    let is_compared = workspace.session.subject.alignment().is_some();
    let is_terse = area.height < 16 || (workspace.session.lanes.len() > 1 && !is_compared);
    let least = if is_terse { 1 } else { 2 + u16::from(is_compared && area.width < 120) };
    let room = Size { width: area.width.saturating_sub(2).into(), height: least.into() };
    let message = message(canvas, workspace, room, preferences);
    let spoken = (message.len() as u16).clamp(least, (area.height / 3).max(1));
    let [title, body, said, bar, footer] =
        Layout::vertical([1, area.height - 3 - spoken, spoken, 1, 1].map(Constraint::Length)).areas(area);
    draw_title(canvas, title, workspace);
    // The layout is made for the usual message, so that a longer one shortens only the lowest panes.
    let usual = Rect { height: area.height - 3 - least, ..body };
    if workspace.is_tabulated() {
        table::draw(canvas, usual, body.bottom(), workspace, preferences);
    } else {
        draw_lanes(canvas, usual, body.bottom(), workspace, preferences);
    }
    let mut hidden = workspace.available_panes();
    hidden.retain(|&pane| workspace.panes.placed.iter().all(|it| it.0 != pane));
    hidden.sort_by_key(|pane| pane.digit());
    canvas.rows(indented(said, 1), &message);
    workspace.panes.timeline_bar = Rect { width: bar.width.saturating_sub(2), ..indented(bar, 1) };
    canvas.row(workspace.panes.timeline_bar, &timeline(workspace, workspace.panes.timeline_bar.width.into()));
    if workspace.session.lanes.len() == 1 && !hidden.is_empty() {
        let names: Vec<String> = hidden.iter().map(|pane| format!("{} {}", pane.digit(), pane.name())).collect();
        let names = Row::of(Role::Dim, format!(" more: {} ", names.join(", ")));
        if canvas.width(&names) + 20 <= body.width.into() {
            canvas.row(indented(line(body, usize::from(body.height).saturating_sub(1)), 2), &names);
        }
    }
    canvas.row(footer, &hints(canvas, workspace, preferences, footer.width, is_nested));
}
