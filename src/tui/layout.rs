//! Which panes are shown, and where. What does not fit is one key away.
//!
//! A layout depends on the whole run's demands and never on the step, so borders stay where they are.

use crate::view::{Demand, Pane};
use ratatui::layout::{Constraint, Layout, Rect};

pub type Placed = Vec<(Pane, Rect)>;

/// What the code pane needs.
pub struct Code<'a> {
    /// For its longest line, with the margin.
    pub width: u16,
    /// The rows that it has in a pane of some width.
    pub rows: &'a dyn Fn(u16) -> u16,
}

const BORDERS: u16 = 2;
/// More rows than this would be pleasant, but take none from another pane.
const AMPLE_ROWS: u16 = 16;
/// What a column of narrow panes is best given.
const COLUMN_WIDTH: u16 = 50;
/// From this width on, two wide panes stand side by side.
const TWO_WIDE: u16 = 160;
/// The columns that a wide pane needs beside the code.
const BESIDE_CODE: u16 = 58;

/// One pane's claim on a column's height.
#[derive(Clone, Copy)]
struct Share {
    pane: Pane,
    least: u16,
    wanted: u16,
}

impl Share {
    fn of(Demand { pane, rows }: Demand) -> Share {
        let rows = rows.min(1000) as u16;
        match pane.is_wide() {
            true if pane == Pane::Steps && rows < 7 => Share { pane, least: rows + BORDERS, wanted: 1000 },
            true => Share { pane, least: 7 + BORDERS, wanted: 1000 },
            false => Share { pane, least: rows.min(3) + BORDERS, wanted: rows + BORDERS },
        }
    }

    /// How bad it is to have only this height.
    fn shortage(self, height: u16) -> u32 {
        let wanted = self.wanted.min(AMPLE_ROWS + BORDERS);
        (100 * u32::from(wanted.saturating_sub(height)) / u32::from(wanted - BORDERS)).pow(2)
    }
}

fn least_width(pane: Pane) -> u16 {
    match pane {
        Pane::Output => 14,
        Pane::Store | Pane::Solution | Pane::Calls => 28,
        _ => 31,
    }
}

/// Each row goes to the lowest pane that has a use for it. What none needs is spread evenly.
fn heights(shares: &[Share], total: u16) -> Vec<u16> {
    let mut heights: Vec<u16> = shares.iter().map(|share| share.least).collect();
    for _ in heights.iter().sum::<u16>()..total {
        let need = |&at: &usize| {
            (
                heights[at] >= shares[at].wanted,
                shares[at].pane == Pane::Code && heights[at] >= shares[at].wanted,
                heights[at],
            )
        };
        let Some(lowest) = (0..shares.len()).min_by_key(need) else { break };
        heights[lowest] += 1;
    }
    heights
}

fn stacked(shares: &[Share], area: Rect) -> Placed {
    let mut shares = shares.to_vec();
    shares.sort_by_key(|share| share.pane.digit());
    let rects = Layout::vertical(heights(&shares, area.height).into_iter().map(Constraint::Length)).split(area);
    shares.iter().map(|share| share.pane).zip(rects.iter().copied()).collect()
}

/// The upper part of the screen: columns of panes, of which the first has the code.
struct Band {
    columns: Vec<Vec<Share>>,
}

impl Band {
    /// The best of all ways to put the panes in columns, if there is one. `width` is what the code leaves.
    fn best(code: Share, panes: &[Share], width: u16, height: u16) -> Option<Band> {
        const COLUMNS: usize = 4;
        let band = |mut choice: usize| {
            let mut columns = vec![vec![code], vec![], vec![], vec![]];
            for &share in panes {
                columns[[1, 2, 3, 0][choice % COLUMNS]].push(share);
                choice /= COLUMNS;
            }
            columns.retain(|column| !column.is_empty());
            columns[1..].sort_by_key(|column| column.iter().map(|share| share.pane.digit()).min());
            // The code gives up no row for a pane under it.
            if columns[0].len() > 1 {
                columns[0][0].least = code.wanted;
            }
            Band { columns }
        };
        let fits = |band: &Band| {
            band.widths().sum::<u16>() <= width
                && (panes.is_empty() || band.columns.len() > 1)
                && band.columns.iter().all(|column| column.iter().map(|share| share.least).sum::<u16>() <= height)
        };
        let columns = usize::from(width / COLUMN_WIDTH).max(1) + 1;
        let badness = |band: &Band| {
            (band.shortage(height), band.columns[0].len(), band.columns.len().abs_diff(columns), band.ample_height())
        };
        (0..COLUMNS.pow(panes.len() as u32)).map(band).filter(fits).min_by_key(badness)
    }

    fn widths(&self) -> impl Iterator<Item = u16> {
        self.columns[1..].iter().map(|column| column.iter().map(|share| least_width(share.pane)).max().unwrap_or(0))
    }

    fn shortage(&self, height: u16) -> u32 {
        let of_column = |column: &Vec<Share>| {
            let shares = column.iter().zip(heights(column, height)).filter(|(share, _)| share.pane != Pane::Code);
            shares.map(|(share, height)| share.shortage(height)).sum::<u32>()
        };
        self.columns.iter().map(of_column).sum()
    }

    /// The height at which it has all that it could use.
    fn ample_height(&self) -> u16 {
        let ample = |share: &Share| {
            if share.pane == Pane::Code { share.wanted } else { share.wanted.min(AMPLE_ROWS + BORDERS) }
        };
        self.columns.iter().map(|column| column.iter().map(ample).sum()).max().unwrap_or(0)
    }

    fn placed(&self, area: Rect, code_width: u16) -> Placed {
        let first = if self.columns.len() == 1 { Constraint::Fill(1) } else { Constraint::Length(code_width) };
        let rects = Layout::horizontal([first].into_iter().chain(self.widths().map(Constraint::Fill))).split(area);
        self.columns.iter().zip(rects.iter()).flat_map(|(column, &rect)| stacked(column, rect)).collect()
    }
}

/// The code and the narrow panes above, and the wide ones below. `demands` is in order of priority.
pub fn single(area: Rect, demands: &[Demand], code: &Code) -> Placed {
    if demands.iter().all(|it| it.pane != Pane::Code) || area.width < 64 || area.height < 13 {
        return column(area, demands, code);
    }
    let (mut wide, mut narrow): (Vec<Share>, Vec<Share>) =
        demands.iter().filter(|it| it.pane != Pane::Code).map(|&it| Share::of(it)).partition(|it| it.pane.is_wide());
    let most_width = if area.width < 116 { area.width * 9 / 16 } else { (area.width / 2).min(90) };
    let code_width = if narrow.is_empty() { area.width } else { code.width.clamp(most_width.min(40), most_width) };
    let code = Share { pane: Pane::Code, least: 3, wanted: (code.rows)(code_width) + BORDERS };
    // Rows of a derivation can be scrolled to, but a diagram is whole or it is not.
    let has_heap = wide.iter().take(if area.width >= TWO_WIDE { 2 } else { 1 }).any(|share| share.pane == Pane::Heap);
    let most_height = match wide.len() {
        0 => area.height,
        _ if has_heap => (area.height * 7 / 15).max(area.height.min(10)).min(area.height * 12 / 19),
        _ => area.height * 12 / 19,
    };
    if !wide.is_empty() && code.wanted > most_height && area.width - code_width >= BESIDE_CODE {
        return beside_code(area, code, code_width, &narrow, &wide);
    }
    let output = if wide.is_empty() { None } else { narrow.iter().position(|it| it.pane == Pane::Output) };
    let output = output.map(|at| narrow.remove(at));
    let band = |count: usize| Band::best(code, &narrow[..count], area.width - code_width, most_height);
    let band = (1..=narrow.len().min(5)).rev().find_map(band).unwrap_or(Band { columns: vec![vec![code]] });
    let height = if wide.is_empty() { area.height } else { band.ample_height().clamp(6, most_height) };
    let [top, bottom] = Layout::vertical([Constraint::Length(height), Constraint::Fill(1)]).areas(area);
    let output_width = if output.is_some() { (area.width / 8).max(least_width(Pane::Output)) } else { 0 };
    let [bottom, beside] = Layout::horizontal([Constraint::Fill(1), Constraint::Length(output_width)]).areas(bottom);
    let mut placed = band.placed(top, code_width);
    placed.extend(output.map(|output| (output.pane, beside)));
    if area.width >= TWO_WIDE && wide.len() > 1 {
        wide[..2].sort_by_key(|share| share.pane.digit());
        let halves: [Rect; 2] = Layout::horizontal([Constraint::Fill(1); 2]).areas(bottom);
        placed.extend(wide.iter().map(|share| share.pane).zip(halves));
    } else if let [steps @ Share { pane: Pane::Steps, .. }, tree] = wide[..]
        && steps.least < tree.least
        && bottom.height > 2 * steps.least
    {
        // A run that asks for few rows of steps has each step's tree in view too, even if that must be scrolled.
        placed.extend(stacked(&[steps, Share { least: steps.least + 1, ..tree }], bottom));
    } else {
        wide.truncate(usize::from(bottom.height / 11).max(1));
        placed.extend(stacked(&wide, bottom));
    }
    placed.sort_by_key(|(pane, _)| pane.digit());
    placed
}

/// Two panes side by side, if each has room for a judgment.
pub fn pair(area: Rect, demands: &[Demand], code: &Code) -> Placed {
    if demands.len() != 2 || area.width < 2 * BESIDE_CODE {
        return single(area, demands, code);
    }
    let mut panes: Vec<Pane> = demands.iter().map(|it| it.pane).collect();
    panes.sort_by_key(|pane| pane.digit());
    let halves: [Rect; 2] = Layout::horizontal([Constraint::Fill(1); 2]).areas(area);
    panes.into_iter().zip(halves).collect()
}

/// Gives a long program the whole height. Beside it are a band of narrow panes, and under those the wide ones.
fn beside_code(area: Rect, code: Share, code_width: u16, narrow: &[Share], wide: &[Share]) -> Placed {
    let [left, right] = Layout::horizontal([Constraint::Length(code_width), Constraint::Fill(1)]).areas(area);
    let most_height = (area.height * 3 / 10).max(8);
    let mut under_code = vec![Share { least: code.wanted.min(area.height), ..code }];
    let mut columns: Vec<Vec<Share>> = Vec::new();
    let least_height = |column: &[Share]| column.iter().map(|share| share.least).sum::<u16>();
    let width = |column: &Vec<Share>| column.iter().map(|share| least_width(share.pane)).max().unwrap_or(0);
    // The output can do with a corner, so it does not take a column from a pane that needs one.
    let mut narrow = narrow.to_vec();
    if let Some(output) = narrow.iter().position(|it| it.pane == Pane::Output).filter(|at| at + 1 < narrow.len()) {
        narrow[output].least = 1 + BORDERS;
        narrow.swap(output, output + 1);
    }
    for share in narrow {
        if columns.iter().map(width).sum::<u16>() + least_width(share.pane) <= right.width {
            columns.push(vec![share]);
        } else if least_height(&under_code) + share.least <= area.height {
            under_code.push(share);
        } else if let Some(last) = columns.last_mut().filter(|it| least_height(it) + share.least <= most_height) {
            last.push(share);
        }
    }
    let ample = columns.iter().map(|column| column.iter().map(|share| share.wanted).sum::<u16>()).max().unwrap_or(0);
    let [band, rest] = Layout::vertical([Constraint::Length(ample.min(most_height)), Constraint::Fill(1)]).areas(right);
    let rects = Layout::horizontal(columns.iter().map(|column| Constraint::Fill(width(column)))).split(band);
    let mut placed = stacked(&under_code, left);
    placed.extend(columns.iter().zip(rects.iter()).flat_map(|(column, &rect)| stacked(column, rect)));
    // The first wide pane gets the larger part, if there is room for a second.
    match wide {
        [first, second, ..] if rest.height >= 32 => {
            let [upper, lower] = Layout::vertical([Constraint::Fill(2), Constraint::Fill(1)]).areas(rest);
            placed.extend([(first.pane, upper), (second.pane, lower)]);
        }
        _ => placed.extend(wide.first().map(|first| (first.pane, rest))),
    }
    placed.sort_by_key(|(pane, _)| pane.digit());
    placed
}

/// One pane over another, as in a lane or a small terminal.
pub fn column(area: Rect, demands: &[Demand], code: &Code) -> Placed {
    if let Some(lists) = demands.iter().find(|it| it.pane == Pane::Collector)
        && demands.len() > 1
    {
        let memory = Constraint::Length(area.height.saturating_sub(lists.rows as u16 + BORDERS).max(area.height / 2));
        let [memory, lists] = Layout::vertical([memory, Constraint::Fill(1)]).areas(area);
        return vec![(Pane::Memory, memory), (Pane::Collector, lists)];
    }
    if area.height < 8 || demands.len() == 1 {
        return demands.iter().take(1).map(|it| (it.pane, area)).collect();
    }
    let most = (area.height * 11 / 20).max(area.height.saturating_sub(5).min(12)).min(20);
    let wanted = (code.rows)(area.width) + BORDERS;
    let code = demands.iter().find(|it| it.pane == Pane::Code).map(|it| Share {
        pane: it.pane,
        least: wanted.min(most),
        wanted,
    });
    let (mut shares, mut room) = (Vec::from_iter(code), area.height - code.map_or(0, |code| code.least));
    for (index, share) in demands.iter().filter(|it| it.pane != Pane::Code).map(|&it| Share::of(it)).enumerate() {
        if share.least > room && index > 0 {
            break;
        }
        shares.push(Share { least: share.least.min(room), ..share });
        room = room.saturating_sub(share.least);
    }
    stacked(&shares, area)
}
