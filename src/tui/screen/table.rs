//! Lanes of one program together: one code pane while they are at the same place, one table of names, and a line
//! each for what they did and how they end.

use super::panes::{Spot, draw_pane, lanes_in_view, settle_layout, wanted_panes};
use crate::tui::canvas::{Canvas, indented, line};
use crate::tui::config::Preferences;
use crate::tui::layout::Placed;
use crate::tui::workspace::Workspace;
use crate::view::{Pane, Role, Row, Size, code, text};
use ratatui::layout::{Constraint, Layout, Rect};

/// The columns that the table needs for its names and borders, and for each lane.
const TABLE_MARGIN: u16 = 14;
const TABLE_COLUMN: u16 = 12;
/// The columns that a lane's result needs.
const RESULT_WIDTH: u16 = 26;
/// The rows of the pane that each lane has for itself, under the others.
const LEAST_STRIP: u16 = 7;

/// `floor` is the first row that a long message covers.
pub fn draw(canvas: &mut Canvas, area: Rect, floor: u16, workspace: &mut Workspace, preferences: &Preferences) {
    let count = workspace.session.lanes.len() as u16;
    let results = count.div_ceil((area.width / RESULT_WIDTH).max(1));
    let (said, results) = match area.height {
        ..12 => (0, 0),
        12..24 => (2, results),
        24.. => (count, results),
    };
    let panes = Rect { height: area.height - said - results, ..area };
    let placed = place(panes, workspace, preferences);
    let floor = floor.saturating_sub(said + results).max(area.y);
    for (pane, rect) in settle_layout(placed, floor, workspace) {
        let labelled = |(lane, area)| Spot { label: Some(workspace.short_label(lane)), ..Spot::whole(lane, area) };
        // Lanes that are at the same place have nearly the same derivation.
        let is_unasked = !workspace.panes.wanted.contains(&pane) && workspace.panes.focus != pane;
        let spots = match pane {
            Pane::Code => code_spots(rect, workspace),
            Pane::Environment => vec![Spot::whole(workspace.session.focus, rect)],
            _ if is_unasked && parted_lane(workspace).is_none() => vec![labelled((workspace.session.focus, rect))],
            _ => lanes_in_view(rect, workspace).into_iter().map(labelled).collect(),
        };
        draw_pane(canvas, workspace, pane, &spots);
    }
    if workspace.session.question().is_some() {
        return;
    }
    draw_sentences(canvas, indented(Rect { y: floor, height: said, ..area }, 1), workspace);
    if workspace.shows_results() {
        draw_results(canvas, indented(Rect { y: floor + said, height: results, ..area }, 1), workspace);
    }
}

fn place(area: Rect, workspace: &Workspace, preferences: &Preferences) -> Placed {
    let (session, demands) = (&workspace.session, wanted_panes(area, workspace, preferences));
    let demand = |pane| demands.iter().find(|it| it.pane == pane);
    if workspace.is_zoomed() || area.height < 8 {
        return vec![(workspace.panes.focus, area)];
    }
    let count = session.lanes.len() as u16;
    let table_width = TABLE_MARGIN + TABLE_COLUMN * count;
    let natural = natural_width(workspace);
    let is_parted = parted_lane(workspace).is_some();
    let is_abreast = is_parted && 2 * natural + table_width <= area.width;
    let own_width = natural.min(area.width.saturating_sub(table_width)).min(area.width * 11 / 20);
    let is_beside = own_width >= natural.min(40);
    let code_width = if is_abreast { 2 * natural } else { own_width };
    let size = Size { width: usize::from(if is_beside { own_width } else { area.width }).saturating_sub(2), height: 1 };
    let own_rows = session.lane().listing(Pane::Code, workspace.options(), size).len.min(1000) as u16 + 2;
    let code_rows = if is_parted && !is_abreast { 2 * own_rows } else { own_rows };
    let table_rows = demand(Pane::Environment).map_or(0, |it| it.rows.min(14) as u16 + 3);
    let ample = if is_beside { code_rows.max(table_rows).max(10) } else { code_rows + table_rows };
    // Each lane gets a pane of its own if one is asked for, or there is room to spare.
    let own = demands.iter().map(|it| it.pane).filter(|pane| !matches!(pane, Pane::Code | Pane::Environment));
    let asked = own.clone().find(|pane| workspace.panes.wanted.contains(pane));
    let has_room = area.width / count >= 50 && area.height >= ample + LEAST_STRIP;
    let spare = own.clone().find(|&pane| pane == Pane::Derivation && has_room);
    let strip = asked.or(spare);
    let top_height =
        if strip.is_some() { ample.min(area.height - (area.height * 2 / 5).min(LEAST_STRIP + 4)) } else { area.height };
    let [top, bottom] = Layout::vertical([Constraint::Length(top_height), Constraint::Fill(1)]).areas(area);
    let [code, table] = match is_beside {
        true => Layout::horizontal([Constraint::Length(code_width), Constraint::Fill(1)]).areas(top),
        false => Layout::vertical([Constraint::Length(code_rows.min(top.height / 2)), Constraint::Fill(1)]).areas(top),
    };
    let mut placed = match (demand(Pane::Code), demand(Pane::Environment), strip) {
        (Some(_), Some(_), _) => vec![(Pane::Code, code), (Pane::Environment, table)],
        (Some(only), None, _) | (None, Some(only), _) => vec![(only.pane, top)],
        (None, None, _) => return vec![(workspace.panes.focus, area)],
    };
    placed.extend(strip.map(|pane| (pane, bottom)));
    placed
}

/// The columns in which no line of the code wraps.
fn natural_width(workspace: &Workspace) -> u16 {
    workspace.session.lane().program().map_or(0, |program| code::natural_width(program) as u16 + 2).max(28)
}

/// A lane that is at another place in the code than the focused one.
fn parted_lane(workspace: &Workspace) -> Option<usize> {
    workspace.session.runs()?.comparison()?.parted_from(workspace.session.focus)
}

/// One pane, which follows a lane that moves; or one for each of two lanes that have parted.
fn code_spots(area: Rect, workspace: &Workspace) -> Vec<Spot> {
    let (focus, comparison) = (workspace.session.focus, workspace.session.runs().and_then(|runs| runs.comparison()));
    let (Some(other), 6..) = (parted_lane(workspace), area.height) else {
        return vec![Spot { shown: comparison.map_or(focus, |it| it.leader(focus)), ..Spot::whole(focus, area) }];
    };
    let halves = [Constraint::Fill(1); 2];
    let is_flat = area.width >= 2 * natural_width(workspace) || (area.width >= 76 && area.height < 14);
    let areas: [Rect; 2] = if is_flat { Layout::horizontal(halves) } else { Layout::vertical(halves) }.areas(area);
    let labelled = |(lane, area)| Spot { label: Some(workspace.short_label(lane)), ..Spot::whole(lane, area) };
    [focus.min(other), focus.max(other)].into_iter().zip(areas).map(labelled).collect()
}

/// Lanes that did the same share a line. The focused lane's is always there.
fn draw_sentences(canvas: &mut Canvas, area: Rect, workspace: &Workspace) {
    let (session, comparison) = (&workspace.session, workspace.session.runs().and_then(|runs| runs.comparison()));
    let labels: Vec<String> = (0..session.lanes.len()).map(|lane| workspace.short_label(lane)).collect();
    let margin = labels.iter().map(|label| text::width(label)).max().unwrap_or(0).max("result".len()) + 2;
    let told = |lane: usize, room: Size| match comparison.and_then(|it| it.wait(lane)) {
        Some(wait) => (wait, Role::Rule),
        None => (session.lanes[lane].sentence_in(room), Role::Plain),
    };
    let room = Size { width: usize::from(area.width).saturating_sub(margin + 1), height: 1 };
    let sentences: Vec<(String, Role)> = (0..labels.len()).map(|lane| told(lane, room)).collect();
    if sentences.iter().all(|it| *it == sentences[0]) {
        let (sentence, role) =
            told(0, Size { width: usize::from(area.width).saturating_sub(1), height: area.height.into() });
        let rows = canvas.sentence(&sentence, role, area.width.saturating_sub(1));
        return canvas.rows(area, &rows);
    }
    let mut lanes: Vec<usize> = (0..labels.len()).collect();
    lanes.sort_by_key(|&lane| (lane != session.focus, sentences[lane] == sentences[session.focus]));
    lanes.truncate(area.height.into());
    lanes.sort_unstable();
    for (index, lane) in lanes.into_iter().enumerate() {
        let label =
            Row::of(if lane == session.focus { Role::Focus } else { Role::Title }, text::pad(&labels[lane], margin));
        let said = canvas.sentence(&sentences[lane].0, sentences[lane].1, u16::MAX);
        canvas.row(line(area, index), &said.into_iter().fold(label, Row::join));
    }
}

fn draw_results(canvas: &mut Canvas, area: Rect, workspace: &Workspace) {
    let session = &workspace.session;
    let verdict = session.runs().and_then(|runs| runs.comparison()?.verdict());
    let role = if verdict.is_some_and(|verdict| !verdict.agree) { Role::Differs } else { Role::Success };
    let lanes: Vec<usize> = (0..session.lanes.len()).collect();
    for (index, lanes) in lanes.chunks(lanes.len().div_ceil(usize::from(area.height).max(1))).enumerate() {
        let mut row = Row::of(Role::Dim, if index == 0 { "result" } else { "      " });
        let labels: Vec<String> = lanes.iter().map(|&lane| format!("   {} ", workspace.short_label(lane))).collect();
        let spare = usize::from(area.width).saturating_sub(row.width() + text::width(&labels.concat()));
        let room = (spare / lanes.len()).max(6);
        for (&lane, label) in lanes.iter().zip(labels) {
            let outcome =
                session.lanes[lane].ended(Some(room)).map_or("running…".to_owned(), |it| it.outcome.brief());
            row = row
                .with(if lane == session.focus { Role::Focus } else { Role::Title }, label)
                .with(role, text::clip(&outcome, room));
        }
        canvas.row(line(area, index), &row);
    }
}
