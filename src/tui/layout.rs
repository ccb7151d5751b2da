//! Which panes are shown, and where. What does not fit is one key away.

use crate::view::Pane;
use ratatui::layout::{Constraint, Layout, Rect};

pub type Placed = Vec<(Pane, Rect)>;

fn columns(area: Rect, left: u16) -> [Rect; 2] {
    Layout::horizontal([Constraint::Length(left), Constraint::Fill(1)]).areas(area)
}

fn rows(area: Rect, top: u16) -> [Rect; 2] {
    Layout::vertical([Constraint::Length(top), Constraint::Fill(1)]).areas(area)
}

/// The first few panes by priority, in the order of their digits.
fn first(panes: &mut Vec<Pane>, count: usize) -> Vec<Pane> {
    let mut taken: Vec<Pane> = panes.drain(..count.min(panes.len())).collect();
    taken.sort_by_key(|pane| pane.digit());
    taken
}

fn stacked(panes: Vec<Pane>, area: Rect) -> Placed {
    let shares = panes.iter().map(|pane| Constraint::Fill(if pane.is_wide() { 3 } else { 2 }));
    panes.iter().copied().zip(Layout::vertical(shares).split(area).iter().copied()).collect()
}

fn beside(panes: Vec<Pane>, area: Rect) -> Placed {
    panes
        .iter()
        .copied()
        .zip(Layout::horizontal(panes.iter().map(|_| Constraint::Fill(1))).split(area).iter().copied())
        .collect()
}

/// `panes` is in order of priority, and `code_rows` says how many rows the code takes at a width.
pub fn single(area: Rect, panes: &[Pane], code_rows: &dyn Fn(u16) -> u16) -> Placed {
    if !panes.contains(&Pane::Code) || area.width < 64 || area.height < 13 {
        return column(area, panes, code_rows);
    }
    let (mut wide, mut narrow): (Vec<Pane>, Vec<Pane>) =
        panes.iter().filter(|&&pane| pane != Pane::Code).partition(|pane| pane.is_wide());
    if area.width >= 130 && area.height >= 32 && wide.len() > 1 && !narrow.is_empty() {
        return spacious(area, narrow, first(&mut wide, 2), code_rows);
    }
    let has_output = narrow.contains(&Pane::Output) && !wide.is_empty();
    narrow.retain(|&pane| pane != Pane::Output || !has_output);
    let left = if narrow.is_empty() { area.width } else { (area.width * 9 / 16).min(70) };
    let (needed, least) = (code_rows(left).saturating_add(2), (area.height * 11 / 20).clamp(8, 16));
    let [top, bottom] =
        rows(area, if wide.is_empty() { area.height } else { needed.clamp(least, least.max(area.height * 12 / 19)) });
    let [mut code, right] = columns(top, left);
    let (per_column, across) = (usize::from(top.height / 5).max(1), if right.width >= 64 { 2 } else { 1 });
    let shown = first(&mut narrow, per_column * across);
    let mut placed = match shown.split_at(shown.len().div_ceil(across)) {
        (one, two) if shown.len() > per_column => {
            let [a, b] = columns(right, right.width / 2);
            [stacked(one.to_vec(), a), stacked(two.to_vec(), b)].concat()
        }
        _ => stacked(shown, right),
    };
    if top.height >= needed + 4 && !narrow.is_empty() {
        let [above, below] = rows(code, needed);
        placed.extend(stacked(first(&mut narrow, 1), below));
        code = above;
    }
    let [bottom, output] = columns(bottom, bottom.width - if has_output { (area.width / 6).max(14) } else { 0 });
    placed.extend(stacked(first(&mut wide, usize::from(bottom.height / 11).max(1)), bottom));
    placed.extend([(Pane::Code, code)].into_iter().chain(has_output.then_some((Pane::Output, output))));
    placed
}

/// The code over one wide pane, and beside them the narrow ones, two to a row, over the other.
fn spacious(area: Rect, mut narrow: Vec<Pane>, wide: Vec<Pane>, code_rows: &dyn Fn(u16) -> u16) -> Placed {
    let [left, mut right] = columns(area, area.width / 2);
    let [code, below] = rows(left, code_rows(left.width).saturating_add(2).clamp(9, area.height / 2));
    let mut placed = vec![(Pane::Code, code), (wide[1], below)];
    let narrow = first(&mut narrow, 6);
    let height =
        if narrow.len() > 2 { area.height * 9 / 20 / narrow.len().div_ceil(2) as u16 } else { area.height / 4 };
    for pair in narrow.chunks(2) {
        let [row, rest] = rows(right, height);
        placed.extend(beside(pair.to_vec(), row));
        right = rest;
    }
    placed.push((wide[0], right));
    placed
}

/// One pane over another, as in a lane or a small terminal.
pub fn column(area: Rect, panes: &[Pane], code_rows: &dyn Fn(u16) -> u16) -> Placed {
    let mut others: Vec<Pane> = panes.iter().copied().filter(|&pane| pane != Pane::Code).collect();
    if others.contains(&Pane::Collector) {
        let [memory, lists] = rows(area, area.height.saturating_sub(6).max(area.height / 2));
        return vec![(Pane::Memory, memory), (Pane::Collector, lists)];
    }
    if area.height < 8 || others.is_empty() {
        return panes.iter().take(1).map(|&pane| (pane, area)).collect();
    }
    let most = (area.height * 11 / 20).max(area.height.saturating_sub(5).min(12)).min(20);
    let [code, rest] = rows(area, code_rows(area.width).saturating_add(2).clamp(3, most));
    let mut room = rest.height;
    let fits = |pane: &&Pane| room.checked_sub(if pane.is_wide() { 9 } else { 5 }).map(|left| room = left).is_some();
    let count = others.iter().take_while(fits).count().max(1);
    [vec![(Pane::Code, code)], stacked(first(&mut others, count), rest)].concat()
}
