//! Drawing rows and frames. Every character outside the editor goes through here, so this is where text is made safe
//! and, if asked, ASCII.

use super::theme::Theme;
use crate::syntax::clean::visible;
use crate::view::{Role, Row, text};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Modifier, Style};

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: &'a Theme,
    pub ascii: bool,
    /// Where the terminal's cursor should be, if anywhere.
    pub cursor: Option<Position>,
    /// The hints that have been drawn, each with the label of the key that a click on it stands for.
    pub buttons: Vec<(Rect, String)>,
}

/// One line of an area, or nothing if it has no such line.
pub fn line(area: Rect, index: usize) -> Rect {
    if index < area.height.into() {
        Rect { y: area.y + index as u16, height: 1, ..area }
    } else {
        Rect { height: 0, ..area }
    }
}

/// An area without its first columns.
pub fn indented(area: Rect, columns: usize) -> Rect {
    let columns = columns.min(area.width.into()) as u16;
    Rect { x: area.x + columns, width: area.width - columns, ..area }
}

impl Canvas<'_> {
    pub fn spell(&self, text: &str) -> String {
        let safe: String = text.chars().map(visible).collect();
        if self.ascii { text::ascii(&safe) } else { safe }
    }

    pub fn width(&self, row: &Row) -> usize {
        row.pieces.iter().map(|piece| text::width(&self.spell(&piece.text))).sum()
    }

    /// Wraps a sentence as it will be spelled.
    pub fn sentence(&self, sentence: &str, role: Role, width: u16) -> Vec<Row> {
        Row::sentence(&self.spell(sentence), role, width.into())
    }

    pub fn clear(&mut self, area: Rect) {
        self.buttons.retain(|(button, _)| !button.intersects(area));
        for position in area.intersection(self.buffer.area).positions() {
            self.buffer[position].reset();
            self.buffer[position].set_style(self.theme.style(Role::Plain));
        }
    }

    pub fn tint(&mut self, area: Rect, role: Role) {
        self.buffer.set_style(area, self.theme.style(role));
    }

    /// Marks a line as selected. Reverse video would turn each of its colours into a background, so they go.
    pub fn select(&mut self, area: Rect) {
        let style = self.theme.style(Role::Selected);
        if style.add_modifier.contains(Modifier::REVERSED) {
            let plain = self.theme.style(Role::Plain).fg.unwrap_or_default();
            self.buffer.set_style(area, Style::new().fg(plain).remove_modifier(Modifier::DIM));
        }
        self.tint(area, Role::Selected);
    }

    /// Draws a row on the first line of an area. One that is too long ends in `…`.
    pub fn row(&mut self, area: Rect, row: &Row) {
        let area = area.intersection(self.buffer.area);
        if area.is_empty() {
            return;
        }
        // Spelling in ASCII makes a row longer, so its padding gives way first.
        let (mut x, mut excess) = (area.x, self.width(row).saturating_sub(area.width.into()));
        for (index, piece) in row.pieces.iter().enumerate() {
            let mut spelled = self.spell(&piece.text);
            if excess > 0 && index > 0 && spelled.len() > 2 && spelled.trim().is_empty() && self.ascii {
                let spare = excess.min(spelled.len() - 2);
                (spelled, excess) = (spelled[spare..].to_owned(), excess - spare);
            }
            let own = self.theme.style(piece.role);
            let style = match piece.emphasis.map(|role| self.theme.style(role)) {
                Some(over) if over.add_modifier.contains(Modifier::REVERSED) => {
                    over.add_modifier(own.add_modifier & Modifier::UNDERLINED)
                }
                over => over.map_or(own, |over| own.patch(over)),
            };
            x = self.buffer.set_stringn(x, area.y, spelled, (area.right() - x).into(), style).0;
        }
        if excess > 0 && row.text().trim_end().len() == row.text().len() {
            self.buffer[(area.right() - 1, area.y)].set_symbol(if self.ascii { ">" } else { "…" });
        }
    }

    pub fn rows(&mut self, area: Rect, rows: &[Row]) {
        rows.iter().take(area.height.into()).enumerate().for_each(|(index, row)| self.row(line(area, index), row));
    }

    pub fn row_at_right(&mut self, area: Rect, row: &Row) {
        self.row(indented(area, usize::from(area.width).saturating_sub(self.width(row))), row);
    }

    /// Draws a border with a title, and returns the area inside. The focused pane's border is heavier, so that it
    /// shows without colour.
    pub fn frame(&mut self, area: Rect, title: &str, is_focused: bool) -> Rect {
        if area.width < 2 || area.height < 2 {
            return Rect { width: 0, height: 0, ..area };
        }
        let (role, [a, b, c, d, across, side]) = if is_focused {
            (Role::Focus, ["┏", "┓", "┗", "┛", "━", "┃"])
        } else {
            (Role::Border, ["┌", "┐", "└", "┘", "─", "│"])
        };
        let (span, last) = (across.repeat(usize::from(area.width) - 2), usize::from(area.height) - 1);
        self.row(line(area, 0), &Row::of(role, format!("{a}{span}{b}")));
        self.row(line(area, last), &Row::of(role, format!("{c}{span}{d}")));
        for index in 1..last {
            self.row(line(area, index), &Row::of(role, side));
            self.row_at_right(line(area, index), &Row::of(role, side));
        }
        let inside = Rect { x: area.x + 1, y: area.y + 1, width: area.width - 2, height: area.height - 2 };
        let top = Rect { y: area.y, height: 1, ..inside };
        let title = &text::clip(title, usize::from(top.width).saturating_sub(2));
        self.clear(Rect { width: top.width.min(text::width(&self.spell(title)) as u16 + 2), ..top });
        self.row(top, &Row::of(if is_focused { Role::Focus } else { Role::Title }, format!(" {title} ")));
        inside
    }

    /// Writes on a frame's lower border, at the right.
    pub fn caption(&mut self, area: Rect, caption: &str) {
        let lower = Rect {
            x: area.x + 1,
            width: area.width.saturating_sub(3),
            ..line(area, usize::from(area.height).saturating_sub(1))
        };
        if !caption.is_empty() {
            self.row_at_right(lower, &Row::of(Role::Dim, format!(" {caption} ")));
        }
    }

    /// Draws a row of keys, each followed by its words, and lets them be clicked. The words belong to the last key.
    pub fn buttons(&mut self, area: Rect, row: &Row) {
        self.row(area, row);
        let mut x = area.x;
        for (index, piece) in row.pieces.iter().enumerate() {
            let follows_key = index > 0 && row.pieces[index - 1].role == Role::Key;
            for part in piece.text.split_inclusive([' ', '←', '↑']) {
                let cells = Rect { x, width: text::width(&self.spell(part)) as u16, ..area };
                match self.buttons.last_mut() {
                    _ if piece.role == Role::Key => self.buttons.push((cells, part.trim().to_owned())),
                    Some((button, _)) if follows_key => *button = button.union(cells),
                    _ => {}
                }
                x += cells.width;
            }
        }
    }

    /// Keys with what they do, as many as fit.
    pub fn hints<K: AsRef<str>>(&self, hints: &[(K, &str)], width: u16) -> Row {
        hints.iter().fold(Row::default(), |row, (key, does)| {
            let hint = Row::of(Role::Key, format!(" {}", key.as_ref())).with(Role::Dim, format!(" {does} "));
            if self.width(&row) + self.width(&hint) <= usize::from(width) + 1 { row.join(hint) } else { row }
        })
    }
}
