//! The middle of the screen: each lane's panes, with the rows that differ between lanes marked.

use crate::syntax::grouped;
use crate::tui::canvas::{Canvas, indented, line};
use crate::tui::config::Preferences;
use crate::tui::layout::{self, Code, Placed};
use crate::tui::viewport::Viewport;
use crate::tui::workspace::{self, Workspace};
use crate::view::{Demand, Listing, Pane, Role, Row, Size, code, text};
use ratatui::layout::{Constraint, Layout, Rect};

/// Rows beyond those in view that are looked at for a row's counterpart in another lane.
const COMPARED_ROWS: usize = 40;

/// In less room than this, the heap is shown only when it is asked for.
const ROOM_FOR_HEAP: ratatui::layout::Size = ratatui::layout::Size::new(116, 26);

/// Where a lane's pane is drawn.
pub struct Spot {
    pub lane: usize,
    /// The lane whose state it shows.
    pub shown: usize,
    pub area: Rect,
    /// For its title, where nothing else says whose it is.
    pub label: Option<String>,
}

impl Spot {
    pub fn whole(lane: usize, area: Rect) -> Spot {
        Spot { lane, shown: lane, area, label: None }
    }
}

/// As many lanes as fit, with the focused one among them, each with its column.
pub fn lanes_in_view(area: Rect, workspace: &Workspace) -> Vec<(usize, Rect)> {
    let (count, focus) = (workspace.session.lanes.len(), workspace.session.focus);
    let in_view = count.min(usize::from(area.width / workspace.session.subject.narrowest_lane()).max(1));
    let columns = Layout::horizontal((0..in_view).map(|_| Constraint::Fill(1))).split(area);
    ((focus / in_view * in_view).min(count - in_view)..).zip(columns.iter().copied()).collect()
}

/// Applies the user's drags to a layout, ends it above `floor`, and keeps the focus in view.
pub fn settle_layout(mut placed: Placed, floor: u16, workspace: &mut Workspace) -> Placed {
    let panes = &mut workspace.panes;
    panes.drags.iter().for_each(|drag| drag.apply(&mut placed));
    panes.placed = placed.clone();
    placed.iter_mut().for_each(|(_, rect)| rect.height = rect.bottom().min(floor).saturating_sub(rect.y));
    if placed.iter().all(|it| it.0 != panes.focus) {
        panes.focus = placed.first().map_or(panes.focus, |it| it.0);
    }
    panes.viewports.values_mut().for_each(|viewport| viewport.area = Rect::default());
    placed
}

/// Draws the lanes that fit, each with its own panes. `floor` is the first row that a long message covers.
pub fn draw_lanes(canvas: &mut Canvas, area: Rect, floor: u16, workspace: &mut Workspace, preferences: &Preferences) {
    let (count, demands) = (workspace.session.lanes.len(), wanted_panes(area, workspace, preferences));
    let columns = lanes_in_view(area, workspace);
    let cells =
        workspace.session.lane().prover_moment().and(demands.iter().find(|it| it.pane == Pane::Code)).map(|it| it.rows);
    let code_rows = |width: u16| {
        let size = Size { width: usize::from(width).saturating_sub(2), height: 1 };
        let rows =
            |lane: usize| workspace.session.lanes[lane].listing(Pane::Code, &workspace.panes.options[lane], size).len;
        // A definition's term changes at each step, and gets the room for its longest.
        let rows = |lane| {
            cells.map_or_else(|| rows(lane), |cells| (cells + cells / 8).div_ceil(size.width.saturating_sub(2).max(1)))
        };
        columns.iter().map(|&(lane, _)| rows(lane)).max().unwrap_or(0).min(1000) as u16
    };
    let width = workspace.session.lane().program().map_or(0, |program| code::natural_width(program) + 2);
    let code = Code { width: cells.map_or(width, |cells| cells.min(200) + 4) as u16, rows: &code_rows };
    let said = if count > 1 && area.height > 12 { 2 + u16::from(columns[0].1.width < 38) } else { 0 };
    let inner = if count > 1 {
        Rect { y: area.y + 1, height: area.height.saturating_sub(1 + said), ..columns[0].1 }
    } else {
        area
    };
    let mut placed: Placed = match () {
        _ if workspace.is_zoomed() => vec![(workspace.panes.focus, inner)],
        _ if count > 1 => layout::column(inner, &demands, &code),
        _ if workspace.session.subject.pairs_its_panes() => layout::pair(area, &demands, &code),
        _ => layout::single(area, &demands, &code),
    };
    if count > 1 {
        placed.iter_mut().for_each(|(_, rect)| rect.width = area.width);
    }
    let floor = floor.saturating_sub(said).max(area.y);
    for (pane, rect) in settle_layout(placed, floor, workspace) {
        let spot = |&(lane, column): &(usize, Rect)| {
            Spot::whole(lane, if count > 1 { Rect { x: column.x, width: column.width, ..rect } } else { rect })
        };
        draw_pane(canvas, workspace, pane, &columns.iter().map(spot).collect::<Vec<_>>());
    }
    if count > 1 {
        for (lane, column) in columns {
            draw_lane_frame(canvas, workspace, lane, line(column, 0), Rect { y: floor, height: said, ..column });
        }
    }
}

/// The panes that are not hidden, in order of priority.
pub fn wanted_panes(area: Rect, workspace: &Workspace, preferences: &Preferences) -> Vec<Demand> {
    let (panes, telling, mut demands) =
        (&workspace.panes, workspace.session.subject.telling_pane(), workspace.session.demands());
    demands.retain(|Demand { pane, .. }| {
        let is_configured_away = preferences.hidden.contains(pane) && *pane != Pane::Code && *pane != panes.focus;
        let is_asked_about = *pane == Pane::Code && workspace.session.question().is_some();
        is_asked_about || (!panes.hidden.contains(pane) && (!is_configured_away || panes.wanted.contains(pane)))
    });
    if area.width < ROOM_FOR_HEAP.width || area.height < ROOM_FOR_HEAP.height || workspace.session.lanes.len() > 1 {
        demands.sort_by_key(|demand| demand.pane == Pane::Heap);
    }
    let order = || panes.wanted.iter().chain(&telling).chain(&preferences.panes);
    demands.sort_by_key(|demand| order().position(|&it| it == demand.pane).unwrap_or(usize::MAX));
    demands
}

/// A lane's heading, with its outcome, and under its panes what it has just done.
fn draw_lane_frame(canvas: &mut Canvas, workspace: &Workspace, index: usize, heading: Rect, said: Rect) {
    let (session, lane, is_focused) =
        (&workspace.session, &workspace.session.lanes[index], index == workspace.session.focus);
    let (label, comparison) = (session.subject.lane_label(index), session.runs().and_then(|runs| runs.comparison()));
    let count = if usize::from(heading.width) * session.lanes.len() > usize::from(canvas.buffer.area.width) + 4 {
        format!("{}/{} ", index + 1, session.lanes.len())
    } else {
        String::new()
    };
    let label = if heading.width < 38 { workspace.short_label(index) } else { label };
    let name = Row::of(
        if is_focused { Role::Focus } else { Role::Title },
        format!("{}{count}{label}", if is_focused { "▶" } else { " " }),
    );
    let room = usize::from(heading.width).saturating_sub(canvas.width(&name) + 4);
    canvas.row(heading, &name);
    if session.question().is_some() {
        return;
    }
    let mut wait = None;
    if let Some(comparison) = comparison {
        let outcome = match lane.ended(Some(room.max(4))).map(|ended| ended.outcome) {
            Some(outcome) if outcome.diagnostic().is_none() && room > 12 + text::width(&outcome.brief()) => {
                format!("result {} ", outcome.brief())
            }
            Some(outcome) => format!("{} ", text::clip(&outcome.brief(), room)),
            None => "running… ".to_owned(),
        };
        let differs = comparison.verdict().is_some_and(|verdict| !verdict.agree);
        if workspace.shows_results() {
            canvas.row_at_right(heading, &Row::of(if differs { Role::Differs } else { Role::Success }, outcome));
        }
        if session.is_locked() {
            wait = comparison.wait(index);
        }
    }
    let room = Size { width: said.width.saturating_sub(2).into(), height: said.height.into() };
    let (sentence, role) = wait.map_or_else(|| (lane.sentence_in(room), Role::Plain), |wait| (wait, Role::Rule));
    let mut rows = canvas.sentence(&sentence, role, said.width.saturating_sub(2));
    if let Some(last) = usize::from(said.height).checked_sub(1).filter(|&last| rows.len() > last + 1) {
        rows[last] = rows[last].clone().plain(" ").join(rows[last + 1].clone());
    }
    canvas.rows(Rect { width: said.width.saturating_sub(2), ..indented(said, 1) }, &rows);
}

/// One pane in each of the lanes in view, with the rows that differ between them marked.
pub fn draw_pane(canvas: &mut Canvas, workspace: &mut Workspace, pane: Pane, spots: &[Spot]) {
    let is_tabulated = workspace.is_tabulated();
    let (session, focus) = (&workspace.session, &workspace.panes.focus);
    let (pane_options, viewports) = (&workspace.panes.options, &mut workspace.panes.viewports);
    let is_compared = session.subject.alignment().is_some();
    // Some panes have a margin of their own, for the current row.
    let margin = usize::from(
        !(matches!(pane, Pane::Code | Pane::Heap) || (is_tabulated && pane == Pane::Environment))
            && (is_compared
                || (pane == Pane::Derivation && pane_options[0].on_paper)
                || !matches!(pane, Pane::Derivation | Pane::Threads | Pane::Steps | Pane::Calls)),
    );
    let (mut drawn, rows_drawn): (Vec<(Listing, Viewport)>, _) = (Vec::new(), &mut workspace.panes.rows_drawn);
    for &Spot { lane, shown, area, .. } in spots {
        let viewport = viewports.entry((lane, pane)).or_default();
        let edges = 2 + margin as u16 + u16::from(pane != Pane::Code && area.width > 32);
        viewport.area = Rect {
            x: area.x + 1 + margin as u16,
            y: area.y + 1,
            width: area.width.saturating_sub(edges),
            height: area.height.saturating_sub(2),
        };
        let listing = workspace::listing(session, is_tabulated, shown, pane, &pane_options[lane], viewport.size());
        viewport.selected = viewport.selected.zip(listing.len.checked_sub(1)).map(|(row, last)| row.min(last));
        rows_drawn.insert((lane, pane), viewport.show(&listing));
        drawn.push((listing, *viewport));
    }
    let near = |(listing, viewport): &(Listing, Viewport)| {
        let range = viewport.top.saturating_sub(COMPARED_ROWS)..viewport.top + viewport.size().height + COMPARED_ROWS;
        (
            range.start == 0 && range.end >= listing.len,
            listing.rows(range).iter().filter_map(|row| row.likeness).collect::<Vec<_>>(),
        )
    };
    // Two programs have nothing in common but what they print.
    let is_one_program = session.is_one_program();
    let is_marked = is_compared && margin > 0 && (is_one_program || pane == Pane::Output);
    let likenesses: Vec<_> = if is_marked { drawn.iter().map(near).collect() } else { vec![] };
    for (&Spot { lane, area, ref label, .. }, (listing, viewport)) in spots.iter().zip(&drawn) {
        let label = label.as_ref().map_or(String::new(), |label| format!("{label}: "));
        let is_focused = pane == *focus && lane == session.focus;
        let (inside, rows) = (
            canvas.frame(area, &format!("{} {label}{}", pane.digit(), listing.title), is_focused),
            &rows_drawn[&(lane, pane)],
        );
        let heap = &pane_options[lane].heap;
        let is_listed_thing = pane == Pane::Heap && heap.as_list && heap.selected.is_some();
        let chosen = if is_listed_thing { viewport.selected.or(listing.anchor) } else { viewport.selected };
        for (index, &at) in rows.iter().enumerate() {
            let row = &(listing.row)(at);
            if index > 0 && rows[index - 1] + 1 < at {
                canvas.row(line(inside, index), &Row::of(Role::Dim, "⋮"));
            }
            canvas.row(line(Rect { width: inside.width.saturating_sub(margin as u16), ..viewport.area }, index), row);
            if pane.differs(row.likeness, &likenesses) {
                canvas.row(line(inside, index), &Row::of(Role::Differs, if canvas.ascii { "!" } else { "≠" }));
            }
            if is_focused && chosen == Some(at) {
                canvas.select(line(inside, index));
            }
        }
        let above = rows.first().copied().unwrap_or(0);
        let more = [("↑", above), ("↓", listing.len - above - rows.len())];
        let more: Vec<String> = more
            .iter()
            .filter(|it| it.1 > 0)
            .map(|(arrow, rows)| format!("{arrow}{}", grouped(*rows as u64)))
            .collect();
        canvas.caption(area, &more.join(" "));
    }
}
