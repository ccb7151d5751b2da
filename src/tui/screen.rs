//! Draws the debugger: the title, the panes of each lane, the sentence, the timeline and the footer.

use super::action::Action;
use super::canvas::{Canvas, indented, line};
use super::config::Preferences;
use super::desk::{Desk, SPEEDS, Subject, Window};
use super::layout::{self, Placed};
use crate::debugger::Grain;
use crate::export::comparison;
use crate::syntax::grouped;
use crate::timeline::{Direction, Status};
use crate::view::{Listing, Pane, Role, Row, Size, text};
use ratatui::layout::{Constraint, Layout, Rect};

/// Rows beyond those in view that are looked at for a row's counterpart in another lane.
const COMPARED_ROWS: usize = 40;

pub fn draw(canvas: &mut Canvas, area: Rect, desk: &mut Desk, preferences: &Preferences, is_nested: bool) {
    desk.notice_movement();
    for (look, lane) in desk.looks.iter_mut().zip(&desk.session.lanes) {
        let lines = desk.session.breakpoints.iter().filter_map(|it| Some((it.line(lane.program()?)?, it.enabled)));
        (look.ascii, look.code.breakpoints) = (canvas.ascii, lines.collect());
    }
    let message = message(canvas, desk, area.width.saturating_sub(2), preferences);
    let least = if area.height < 16 { 1 } else { 2 + u16::from(desk.session.pairing().is_some() && area.width < 120) };
    let spoken = (message.len() as u16).clamp(least, (area.height / 3).max(1));
    let [title, body, said, bar, footer] =
        Layout::vertical([1, area.height - 3 - spoken, spoken, 1, 1].map(Constraint::Length)).areas(area);
    draw_title(canvas, title, desk);
    // The layout is made for the usual message, so that a longer one shortens only the lowest panes.
    let hidden = draw_lanes(canvas, Rect { height: area.height - 3 - least, ..body }, body.bottom(), desk, preferences);
    canvas.rows(indented(said, 1), &message);
    desk.timeline_bar = Rect { width: bar.width.saturating_sub(2), ..indented(bar, 1) };
    canvas.row(desk.timeline_bar, &timeline(desk, desk.timeline_bar.width.into()));
    if desk.session.lanes.len() == 1 && !hidden.is_empty() {
        let names: Vec<String> = hidden.iter().map(|pane| format!("{} {}", pane.digit(), pane.name())).collect();
        let names = Row::of(Role::Dim, format!(" more: {} ", names.join(", ")));
        if canvas.width(&names) + 20 <= body.width.into() {
            canvas.row(indented(line(body, usize::from(body.height).saturating_sub(1)), 2), &names);
        }
    }
    canvas.row(footer, &hints(canvas, desk, preferences, footer.width, is_nested));
}

fn draw_title(canvas: &mut Canvas, area: Rect, desk: &Desk) {
    let (session, reel) = (&desk.session, desk.session.lane().reel());
    let total = match reel.status() {
        _ if session.predicts => "?".to_owned(),
        Status::Finished => grouped(reel.len()),
        Status::Stopped(_) => format!("{} (limit)", grouped(reel.len())),
        Status::Running | Status::Waiting => format!("{}+", grouped(reel.len())),
    };
    let play = desk
        .playing
        .map(|(way, _)| format!("{} {}/s", if way == Direction::Forward { "▶" } else { "◀" }, SPEEDS[desk.speed]));
    let flags = [
        (session.grain == Grain::Machine, "machine steps"),
        (session.predicts, "predict"),
        (!session.is_locked(), "unlocked"),
    ];
    let flags: String = play
        .into_iter()
        .chain(flags.iter().filter(|it| it.0).map(|it| it.1.to_owned()))
        .map(|flag| flag + " · ")
        .collect();
    let rule = Some(session.lane().step().rule)
        .filter(|rule| !rule.is_empty())
        .map_or(String::new(), |rule| format!(" ▸ {rule}"));
    let right = Row::of(Role::Changed, flags)
        .plain(format!("step {} of {total}", grouped(reel.position())))
        .with(Role::Rule, rule + " ");
    let (name, mut parts) = match (&desk.subject, desk.document()) {
        (Subject::Collection { name, collectors, .. }, _) => (
            name.clone(),
            vec![if let [only] = collectors[..] { only.title() } else { "garbage collection" }.to_owned()],
        ),
        (Subject::Typing(document), _) => (document.name.clone(), vec!["typing".to_owned()]),
        (_, document) => {
            let shared = |mode: &String| session.setups.iter().all(|setup| setup.describe().contains(mode));
            let modes = session.setup().into_iter().flat_map(|setup| setup.describe()).filter(shared);
            (
                document.map_or(String::new(), |it| it.name.clone()),
                document.map(|it| it.language().title.to_owned()).into_iter().chain(modes).collect(),
            )
        }
    };
    let room = usize::from(area.width).saturating_sub(canvas.width(&right) + 2);
    let name = text::clip_start(&name, (room / 2).max(room.saturating_sub(text::width(&parts.join(" · ")) + 3)));
    if text::width(&name) + text::width(&parts.join(" · ")) + 3 > room {
        parts.iter_mut().for_each(|part| *part = part.replace("call ", "").replace(" scope", ""));
    }
    while text::width(&name) + text::width(&parts.join(" · ")) + 3 > room && parts.pop().is_some() {}
    canvas.row(
        area,
        &Row::of(Role::Title, format!(" {name}"))
            .plain(parts.iter().map(|part| format!(" · {part}")).collect::<String>()),
    );
    canvas.row_at_right(area, &right);
}

/// Draws the lanes that fit, and returns the panes that do not.
fn draw_lanes(canvas: &mut Canvas, area: Rect, floor: u16, desk: &mut Desk, preferences: &Preferences) -> Vec<Pane> {
    let (mut all, count, focus) = (desk.panes(), desk.session.lanes.len(), desk.session.focus);
    let shown = |pane: &Pane| !preferences.hidden.contains(pane) || desk.wanted.contains(pane) || *pane == Pane::Code;
    let mut panes: Vec<Pane> = all.iter().copied().filter(shown).collect();
    panes.sort_by_key(|pane| {
        desk.wanted.iter().chain(&preferences.panes).position(|it| it == pane).unwrap_or(usize::MAX)
    });
    let in_view = count.min(usize::from(area.width / if desk.session.setups.is_empty() { 26 } else { 38 }).max(1));
    let first = (focus / in_view * in_view).min(count - in_view);
    let columns = Layout::horizontal((0..in_view).map(|_| Constraint::Fill(1))).split(area);
    let code_rows = |width: u16| {
        let size = Size { width: usize::from(width).saturating_sub(2), height: 1 };
        let rows = |lane: usize| desk.session.lanes[lane].listing(Pane::Code, &desk.looks[lane], size).len;
        (first..first + in_view).map(rows).max().unwrap_or(0).min(1000) as u16
    };
    let said = if count > 1 && area.height > 12 { 2 } else { 0 };
    let inner = |column: Rect| {
        if count > 1 {
            Rect { y: column.y + 1, height: column.height.saturating_sub(1 + said), ..column }
        } else {
            column
        }
    };
    let mut placed: Placed = match () {
        _ if desk.zoomed => vec![(desk.focus, inner(columns[0]))],
        _ if count > 1 => layout::column(inner(columns[0]), &panes, &code_rows),
        _ => layout::single(area, &panes, &code_rows),
    };
    let floor = floor.saturating_sub(said).max(area.y);
    placed.iter_mut().for_each(|(_, rect)| rect.height = rect.bottom().min(floor).saturating_sub(rect.y));
    if placed.iter().all(|it| it.0 != desk.focus) {
        desk.focus = placed.first().map_or(desk.focus, |it| it.0);
    }
    desk.windows.values_mut().for_each(|window| window.area = Rect::default());
    for &(pane, rect) in &placed {
        let spots: Vec<(usize, Rect)> = (first..)
            .zip(columns.iter())
            .map(|(lane, it)| (lane, if count > 1 { Rect { x: it.x, width: it.width, ..rect } } else { rect }))
            .collect();
        draw_pane(canvas, desk, pane, &spots);
    }
    for (lane, &column) in (first..).zip(columns.iter()).filter(|_| count > 1) {
        draw_lane_frame(canvas, desk, lane, line(column, 0), Rect { y: floor, height: said, ..column });
    }
    all.retain(|pane| placed.iter().all(|it| it.0 != *pane));
    all.sort_by_key(|pane| pane.digit());
    all
}

/// A lane's heading, with its outcome, and under its panes what it has just done.
fn draw_lane_frame(canvas: &mut Canvas, desk: &Desk, index: usize, heading: Rect, said: Rect) {
    let (session, lane, is_focused) = (&desk.session, &desk.session.lanes[index], index == desk.session.focus);
    let label = match &desk.subject {
        Subject::Collection { collectors, .. } => collectors[index].title().to_owned(),
        _ => session.setups[index].label(&session.setups),
    };
    let count = if usize::from(heading.width) * session.lanes.len() > usize::from(canvas.buffer.area.width) + 4 {
        format!("{}/{} ", index + 1, session.lanes.len())
    } else {
        String::new()
    };
    let name = Row::of(
        if is_focused { Role::Focus } else { Role::Title },
        format!("{}{count}{label}", if is_focused { "▶" } else { " " }),
    );
    let room = usize::from(heading.width).saturating_sub(canvas.width(&name) + 4);
    let outcome = lane.ended(Some(room.max(4))).filter(|_| !session.setups.is_empty()).map(|ended| ended.outcome);
    let differs = session.pairing().and_then(|it| it.verdict()).is_some_and(|verdict| !verdict.agree);
    let outcome = match outcome {
        Some(outcome) if outcome.diagnostic().is_none() && room > 12 + text::width(&outcome.brief()) => {
            format!("result {} ", outcome.brief())
        }
        Some(outcome) => format!("{} ", text::clip(&outcome.brief(), room)),
        None if session.setups.is_empty() => String::new(),
        None => "running… ".to_owned(),
    };
    canvas.row(heading, &name);
    canvas.row_at_right(heading, &Row::of(if differs { Role::Differs } else { Role::Success }, outcome));
    let wait = session.pairing().filter(|_| session.is_locked()).and_then(|pairing| pairing.wait(index));
    let (sentence, role) = wait.map_or_else(|| (lane.step().sentence, Role::Plain), |wait| (wait, Role::Rule));
    let mut rows = canvas.sentence(&sentence, role, said.width.saturating_sub(2));
    if let Some(last) = usize::from(said.height).checked_sub(1).filter(|&last| rows.len() > last + 1) {
        rows[last] = rows[last].clone().plain(" ").join(rows[last + 1].clone());
    }
    canvas.rows(Rect { width: said.width.saturating_sub(2), ..indented(said, 1) }, &rows);
}

/// One pane in each of the lanes in view, with the rows that differ between them marked.
fn draw_pane(canvas: &mut Canvas, desk: &mut Desk, pane: Pane, spots: &[(usize, Rect)]) {
    let Desk { session, looks, windows, focus, .. } = desk;
    let is_compared = session.pairing().is_some();
    // The derivation and the threads have a margin of their own, for the current row.
    let margin = usize::from(
        !matches!(pane, Pane::Code | Pane::Heap)
            && (is_compared || !matches!(pane, Pane::Derivation | Pane::Threads | Pane::Steps)),
    );
    let mut drawn: Vec<(Listing, Window)> = Vec::new();
    for &(lane, area) in spots {
        let window = windows.entry((lane, pane)).or_default();
        let edges = 2 + margin as u16 + u16::from(pane != Pane::Code && area.width > 32);
        window.area = Rect {
            x: area.x + 1 + margin as u16,
            y: area.y + 1,
            width: area.width.saturating_sub(edges),
            height: area.height.saturating_sub(2),
        };
        let listing = match session.lanes[lane].panes().contains(&pane) {
            true => session.lanes[lane].listing(pane, &looks[lane], window.size()),
            false => Listing::note(text::capitalised(pane.name()), "nothing in this lane"),
        };
        window.selected = window.selected.filter(|_| listing.len > 0).map(|row| row.min(listing.len - 1));
        window.follow(window.selected.or(listing.anchor), listing.len);
        drawn.push((listing, *window));
    }
    let near = |(listing, window): &(Listing, Window)| {
        let range = window.top.saturating_sub(COMPARED_ROWS)..window.top + window.size().height + COMPARED_ROWS;
        (
            range.start == 0 && range.end >= listing.len,
            listing.rows(range).iter().filter_map(|row| row.likeness).collect::<Vec<_>>(),
        )
    };
    let likenesses: Vec<_> = drawn.iter().filter(|_| is_compared && margin > 0).map(near).collect();
    let differs = |row: &Row| {
        let is_unlike = |(about, observed), (is_whole, others): &(bool, Vec<(u64, u64)>)| match others
            .iter()
            .any(|it| it.0 == about)
        {
            true => !others.contains(&(about, observed)),
            false => *is_whole && matches!(pane, Pane::Environment | Pane::Output),
        };
        row.likeness.is_some_and(|own| likenesses.iter().any(|others| is_unlike(own, others)))
    };
    for (&(lane, area), (listing, window)) in spots.iter().zip(&drawn) {
        let is_focused = pane == *focus && lane == session.focus;
        let (inside, height) =
            (canvas.frame(area, &format!("{} {}", pane.digit(), listing.title), is_focused), window.size().height);
        let chosen = window.selected.or(listing
            .anchor
            .filter(|_| pane == Pane::Heap && looks[lane].heap.as_list && looks[lane].heap.selected.is_some()));
        for (index, row) in listing.rows(window.top..window.top + height).iter().enumerate() {
            canvas.row(line(Rect { width: inside.width.saturating_sub(margin as u16), ..window.area }, index), row);
            if differs(row) {
                canvas.row(line(inside, index), &Row::of(Role::Differs, if canvas.ascii { "!" } else { "≠" }));
            }
            if is_focused && chosen == Some(window.top + index) {
                canvas.select(line(inside, index));
            }
        }
        let more = [("↑", window.top), ("↓", listing.len.saturating_sub(window.top + height))];
        let more: Vec<String> = more
            .iter()
            .filter(|it| it.1 > 0)
            .map(|(arrow, rows)| format!("{arrow}{}", grouped(*rows as u64)))
            .collect();
        canvas.caption(area, &more.join(" "));
    }
}

/// All that there is to say, the most pressing first.
fn message(canvas: &Canvas, desk: &Desk, width: u16, preferences: &Preferences) -> Vec<Row> {
    let (session, mut rows) = (&desk.session, Vec::new());
    let mut say = |sentence: &str, role| rows.extend(canvas.sentence(sentence, role, width));
    let key = |action| preferences.keymap.label(action);
    if let Some(reached) = session.progress().filter(|_| session.is_moving()) {
        say(&format!("Searching… at step {}. {} stops.", grouped(reached), key(Action::Cancel)), Role::Changed);
    }
    session.warning.iter().for_each(|warning| say(&format!("Warning: {warning}."), Role::Error));
    session
        .notice
        .iter()
        .for_each(|notice| say(notice, if notice.starts_with('✗') { Role::Error } else { Role::Changed }));
    if let Some(index) = session.bookmark_here() {
        say(
            &format!("◆ {}/{} {}", index + 1, session.bookmarks.len(), session.bookmarks[index].note.replace('`', "'")),
            Role::Focus,
        );
    }
    match session
        .pairing()
        .map(|pairing| (pairing.finding(&session.lanes).filter(|_| session.is_locked()), pairing.verdict()))
    {
        None if session.lanes.len() == 1 => say(
            &session.lane().step().sentence,
            if session.lane().spotlight().is_stuck { Role::Error } else { Role::Plain },
        ),
        None => {}
        Some((Some(here), Some(verdict))) if verdict.leading.as_ref().is_some_and(|it| it.tick == here.tick) => {
            say(&format!("≠ {}", comparison::headline(verdict)), Role::Plain)
        }
        Some((Some(here), _)) => say(&format!("≠ Difference here: {}", here.explanation), Role::Plain),
        Some((None, Some(verdict))) if verdict.leading.is_some() && session.notice.is_none() => {
            say(&format!("{} ({} goes there)", comparison::headline(verdict), key(Action::Cause)), Role::Dim);
        }
        Some((None, Some(verdict))) if verdict.leading.is_none() => say(&comparison::headline(verdict), Role::Success),
        Some((None, None)) if session.is_waiting() => {
            say("The lanes are compared once they have had their input.", Role::Dim)
        }
        Some((None, None)) => say("Comparing the runs…", Role::Dim),
        Some(_) => {}
    }
    rows
}

fn timeline(desk: &Desk, width: usize) -> Row {
    let (session, reel) = (&desk.session, desk.session.lane().reel());
    let last = width.saturating_sub(if reel.status() == Status::Finished { 1 } else { 2 });
    let column =
        |step: u64, len: u64| (u128::from(step.min(len)) * last as u128).div_ceil(u128::from(len.max(1))) as usize;
    let here = column(reel.position(), reel.len());
    let mut cells: Vec<(Role, &str)> = (0..width)
        .map(|at| {
            if at > last {
                (Role::Dim, "›")
            } else if at < here {
                (Role::Focus, "━")
            } else {
                (Role::Border, "─")
            }
        })
        .collect();
    let verdict = session.pairing().and_then(|pairing| pairing.verdict());
    let differences = verdict
        .iter()
        .flat_map(|it| [&it.first, &it.leading])
        .flatten()
        .map(|it| (column(it.steps[session.focus], reel.len()), Role::Differs, "×"));
    let bookmarks =
        session.bookmarks.iter().map(|it| (column(it.step, session.lanes[it.lane].reel().len()), Role::Changed, "◆"));
    for (at, role, sign) in differences.chain(bookmarks).chain([(here, Role::Focus, "█")]).filter(|it| it.0 < width) {
        cells[at] = (role, sign);
    }
    cells.into_iter().fold(Row::default(), |row, (role, sign)| row.with(role, sign))
}

/// The keys that are most useful here.
fn hints(canvas: &Canvas, desk: &Desk, preferences: &Preferences, width: u16, is_nested: bool) -> Row {
    use Action::*;
    let session = &desk.session;
    let here: &[(Action, &str)] = match desk.focus {
        Pane::Environment | Pane::Store if session.machine().is_some() => {
            &[(Enter, "inspect"), (Origin, "origin"), (Watch, "watch"), (History, "history")]
        }
        Pane::Derivation => &[
            (Enter, "go there"),
            (Right, "unfold"),
            (Form, if desk.look().on_paper { "outline" } else { "on paper" }),
            (Rule, "rule"),
            (Zoom, "zoom"),
        ],
        Pane::Heap => &[
            (Right, "follow"),
            (Why, "why alive"),
            (Form, if desk.look().heap.as_list { "diagram" } else { "list" }),
            (Collect, "collect"),
            (Zoom, "zoom"),
        ],
        Pane::Threads => &[(Down, "view"), (Enter, "move next")],
        _ => &[],
    };
    let usual: &[(Action, &str)] = match &desk.subject {
        Subject::Collection { .. } => &[(Play, "play"), (Semantics, "collector"), (Compare, "side by side")],
        Subject::Typing(_) => &[(Over, "over"), (Last, "end"), (NextPane, "pane"), (Rule, "rule")],
        _ if session.lanes.len() > 1 => &[
            (NextDifference, "next ≠"),
            (Cause, "cause"),
            (NextPane, "pane"),
            (NextLane, "lane"),
            (Alone, "alone"),
            (Semantics, "mode"),
            (Lock, "unlock"),
        ],
        _ => &[
            (Over, "over"),
            (NextPane, "pane"),
            (Compare, "compare"),
            (Break, "break"),
            (Continue, "continue"),
            (Finish, "finish"),
            (Play, "play"),
            (Semantics, "semantics"),
            (Matrix, "all modes"),
            (Edit, "edit"),
            (Bookmark, "note"),
            (Command, "command"),
        ],
    };
    let label = |&(action, does): &(Action, &'static str)| (preferences.keymap.label(action), does);
    let slides = [(NextBookmark, "next note")].into_iter().filter(|_| !session.bookmarks.is_empty());
    let last: Vec<_> =
        [(Cancel, "back")].iter().filter(|_| is_nested).chain(&[(Help, "help"), (Quit, "quit")]).map(label).collect();
    let (last, step) = (
        canvas.hints(&last, width),
        format!("{}{}{}", label(&(StepBack, "")).0, if canvas.ascii { " " } else { "" }, label(&(Step, "")).0),
    );
    let first: Vec<_> = [(step, "step")]
        .into_iter()
        .chain(slides.chain(here.iter().chain(usual).copied()).map(|it| label(&it)))
        .collect();
    canvas.hints(&first, width.saturating_sub(canvas.width(&last) as u16)).join(last)
}
