//! The frames, footers and errors that overlays share.

use crate::tui::canvas::{Canvas, indented, line};
use crate::tui::keymap::Keymap;
use crate::view::{Role, Row, text};
use ratatui::layout::Rect;

/// Draws an empty box in the middle of the screen with hints under it, and returns the room inside.
pub fn window(
    canvas: &mut Canvas,
    screen: Rect,
    title: &str,
    (width, height): (usize, usize),
    hints: &[(&str, &str)],
) -> Rect {
    let width = (width.max(text::width(title) + 2).max(30) + 4).min(screen.width.into()) as u16;
    // A sliver of the panes on either side would only be clutter.
    let width = if width + 8 > screen.width { screen.width } else { width };
    let height = (height + 2).min(usize::from(screen.height) - 2) as u16;
    let area = Rect {
        x: screen.x + (screen.width - width) / 2,
        y: screen.y + 1 + (screen.height - 2 - height) / 2,
        width,
        height,
    };
    canvas.clear(Rect { x: area.x.saturating_sub(1), width: width + 2, ..area });
    let inside = canvas.frame(area, title, true);
    footer(canvas, screen, hints);
    Rect { x: inside.x + 1, width: inside.width.saturating_sub(2), ..inside }
}

pub fn footer(canvas: &mut Canvas, screen: Rect, hints: &[(&str, &str)]) {
    let last = line(screen, usize::from(screen.height) - 1);
    canvas.clear(last);
    let hints = canvas.hints(hints, screen.width);
    canvas.buttons(last, &hints);
}

pub fn error_rows(lines: &[String]) -> Vec<Row> {
    let role = |line: &str| {
        if line.starts_with("error") || line.contains("^") && line.trim_start().starts_with('|') {
            Role::Error
        } else {
            Role::Plain
        }
    };
    lines.iter().filter(|line| line.trim() != "|").map(|line| Row::of(role(line), line)).collect()
}

/// A syntax error in a reloaded program, over the last good run.
pub fn draw_draft(canvas: &mut Canvas, screen: Rect, error: &[String], keymap: &Keymap) {
    let rows = error_rows(error);
    let height = (rows.len() as u16 + 2).min(screen.height - 4);
    let area = Rect { y: screen.bottom() - 4 - height.min(screen.height - 5), height, ..screen };
    canvas.clear(area);
    let title = keymap.with_bare_keys("Not reloaded: this is the last good run. `:edit` edits, `:cancel` hides this");
    let inside = canvas.frame(area, &title, true);
    canvas.rows(indented(inside, 1), &rows);
}
