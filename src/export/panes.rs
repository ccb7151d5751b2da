//! The panes at one step, as text and as JSON.

use super::Page;
use crate::debugger::Lane;
use crate::view::{Listing, Pane, Role, Row, Size, text};
use serde_json::{Map, Value, json};

/// Of a longer pane, the rows around the one that matters are printed, unless the pane was asked for by name.
const ROWS: usize = 60;

/// A row with the expression in control between `«` and `»`, which on the screen is a colour.
fn line(row: &Row) -> String {
    let is_lit =
        |index: usize| row.pieces.get(index).is_some_and(|it| matches!(it.emphasis, Some(Role::Control | Role::Stuck)));
    let piece = |index: usize| {
        let opens = is_lit(index) && (index == 0 || !is_lit(index - 1));
        format!(
            "{}{}{}",
            if opens { "«" } else { "" },
            row.pieces[index].text,
            if is_lit(index) && !is_lit(index + 1) { "»" } else { "" }
        )
    };
    (0..row.pieces.len()).map(piece).collect::<String>().trim_end().to_owned()
}

fn lines(listing: &Listing, most: usize) -> Vec<String> {
    let first = listing.anchor.unwrap_or(0).saturating_sub(most / 2).min(listing.len.saturating_sub(most));
    let last = first.saturating_add(most).min(listing.len);
    let more = |count: usize| (count > 0).then(|| format!("… {}", crate::syntax::plural(count as u64, "more row")));
    more(first).into_iter().chain(listing.rows(first..last).iter().map(line)).chain(more(listing.len - last)).collect()
}

/// Each pane with its title and lines.
fn contents(lane: &dyn Lane, named: &[Pane], page: Page) -> Vec<(Pane, String, Vec<String>)> {
    let (options, mut panes) = (page.options(), if named.is_empty() { lane.panes() } else { named.to_vec() });
    panes.sort_by_key(|pane| pane.digit());
    let content = |pane: Pane| {
        let width = if pane.is_wide() || pane == Pane::Code { page.width } else { page.width.min(72) };
        let listing = lane.listing(pane, &options, Size { width, height: ROWS });
        (pane, listing.title.clone(), lines(&listing, if named.is_empty() { ROWS } else { 1 << 20 }))
    };
    panes.into_iter().map(content).collect()
}

pub fn text(lane: &dyn Lane, named: &[Pane], page: Page) -> String {
    let pane = |(_, title, lines): (Pane, String, Vec<String>)| {
        let rule = "─".repeat(page.width.min(72).saturating_sub(text::width(&page.text(&title)) + 4));
        page.text(&format!("── {title} {rule}\n{}\n", lines.join("\n")))
    };
    contents(lane, named, page).into_iter().map(pane).collect()
}

pub fn json(lane: &dyn Lane, named: &[Pane], page: Page) -> Value {
    let pane = |(pane, title, rows): (Pane, String, Vec<String>)| {
        (pane.name().to_owned(), json!({ "title": title, "rows": rows }))
    };
    contents(lane, named, page).into_iter().map(pane).collect::<Map<_, _>>().into()
}
