//! Draws the debugger: the title, the panes of each lane, the sentence, the timeline and the footer.

mod bars;
mod note;
mod panes;
mod pins;
mod table;

use super::canvas::{Canvas, indented, line};
use super::config::Preferences;
use super::slides;
use super::workspace::Workspace;
use crate::debugger::Slide;
use crate::view::{Pane, Role, Row, Size};
use bars::{alerts, draw_title, hints, sentence, timeline};
use note::note_rows;
use panes::draw_lanes;
use ratatui::layout::{Constraint, Layout, Rect};

/// Puts a slide up first, if there is one. `is_nested` says that the workspace lies over another.
pub fn draw(
    canvas: &mut Canvas,
    area: Rect,
    workspace: &mut Workspace,
    preferences: &Preferences,
    is_nested: bool,
    slide: Option<&Slide>,
) {
    if let Some(slide) = slide {
        slides::arrange(workspace, slide);
        if let Some(selection) = &slide.selection {
            // Which rows a pane has depends on its size.
            draw_as_it_is(canvas, area, workspace, preferences, is_nested);
            slides::select(workspace, selection);
            canvas.clear(area);
        }
    }
    draw_as_it_is(canvas, area, workspace, preferences, is_nested);
}

fn draw_as_it_is(
    canvas: &mut Canvas,
    area: Rect,
    workspace: &mut Workspace,
    preferences: &Preferences,
    is_nested: bool,
) {
    workspace.notice_movement();
    for (options, lane) in workspace.panes.options.iter_mut().zip(&workspace.session.lanes) {
        let lines = workspace.session.breakpoints.iter().flat_map(|it| {
            lane.program().into_iter().flat_map(|program| it.lines(program)).map(|line| (line, it.enabled))
        });
        (options.ascii, options.code.breakpoints) = (canvas.ascii, lines.collect());
    }
    let is_compared = workspace.session.subject.alignment().is_some();
    let is_terse = area.height < 16 || (workspace.session.lanes.len() > 1 && !is_compared);
    let is_cramped = is_compared && area.width < 120;
    let least = if is_terse { 1 } else { 2 + u16::from(is_cramped) };
    let room = Size { width: area.width.saturating_sub(2).into(), height: least.into() };
    let (most, mut message) = ((area.height / 3).max(1), alerts(canvas, workspace, room.width as u16, preferences));
    let sentence = sentence(canvas, workspace, room, &preferences.keymap);
    let spare = usize::from(most).saturating_sub(message.len() + sentence.len().min(room.height));
    message.extend(note_rows(canvas, workspace, Size { height: spare.max(2), ..room }, &preferences.keymap));
    message.extend(sentence);
    let (spoken, foot) = ((message.len() as u16).clamp(least, most), 2);
    // A pin could give away the answer to a question.
    let pins = if workspace.session.question().is_some() { &[] } else { &workspace.session.pins[..] };
    let pins = pins::rows(pins, room.width);
    let pinned = (pins.len() as u16).min(area.height / 6);
    let heights = [1, area.height - 1 - foot - spoken - pinned, pinned, spoken, foot];
    let [title, body, under_body, said, foot] = Layout::vertical(heights.map(Constraint::Length)).areas(area);
    canvas.rows(indented(under_body, 1), &pins);
    draw_title(canvas, title, workspace);
    // The layout is made for the usual message, so that a longer one shortens only the lowest panes.
    let usual = Rect { height: body.height + spoken - least, ..body };
    if workspace.is_tabulated() {
        table::draw(canvas, usual, body.bottom(), workspace, preferences);
    } else {
        draw_lanes(canvas, usual, body.bottom(), workspace, preferences);
    }
    canvas.rows(indented(said, 1), &message);
    workspace.panes.message = said;
    name_hidden_panes(canvas, body, workspace);
    workspace.panes.timeline_bar = Rect { width: foot.width.saturating_sub(2), ..indented(line(foot, 0), 1) };
    canvas.row(workspace.panes.timeline_bar, &timeline(workspace, workspace.panes.timeline_bar.width.into()));
    canvas.buttons(line(foot, 1), &hints(canvas, workspace, preferences, foot.width, is_nested));
}

/// On the lowest border.
fn name_hidden_panes(canvas: &mut Canvas, body: Rect, workspace: &Workspace) {
    let mut hidden = workspace.available_panes();
    hidden.retain(|&pane| workspace.panes.placed.iter().all(|it| it.0 != pane));
    hidden.sort_by_key(|pane| pane.digit());
    if workspace.session.lanes.len() == 1 && !hidden.is_empty() {
        let named = |row: Row, (index, pane): (usize, &Pane)| {
            let comma = if index + 1 < hidden.len() { "," } else { "" };
            row.with(Role::Key, pane.digit().to_string()).with(Role::Dim, format!(" {}{comma} ", pane.name()))
        };
        let names = hidden.iter().enumerate().fold(Row::of(Role::Dim, " more: "), named);
        if canvas.width(&names) + 20 <= body.width.into() {
            canvas.buttons(indented(line(body, usize::from(body.height).saturating_sub(1)), 2), &names);
        }
    }
}
