//! The pinned expressions with their values, on lines of their own under the panes.

use crate::debugger::Pin;
use crate::view::{Role, Row, text};

/// The columns that a pin gets at least, for each lane.
const LEAST_WIDTH: usize = 36;

/// Each pin has a fixed place, so that a value which grows moves no other.
pub fn rows(pins: &[Pin], width: usize) -> Vec<Row> {
    let lanes = pins.first().map_or(1, |pin| pin.readings.len());
    let in_a_row = (width / (LEAST_WIDTH * lanes)).clamp(1, pins.len().max(1));
    let room = width / in_a_row;
    let row = |pins: &[Pin]| {
        let placed = |row: Row, (index, pin): (usize, &Pin)| {
            let gap = " ".repeat((index * room).saturating_sub(row.width()));
            row.plain(gap).join(cell(pin, room.saturating_sub(2)))
        };
        pins.iter().enumerate().fold(Row::default(), placed)
    };
    pins.chunks(in_a_row).map(row).collect()
}

fn cell(pin: &Pin, width: usize) -> Row {
    let mut row =
        Row::of(Role::Key, "@ ").with(Role::Name, text::balanced(&pin.text, width / 2)).with(Role::Dim, " = ");
    let room = (width.saturating_sub(row.width()) / pin.readings.len()).saturating_sub(2).max(4);
    for (lane, reading) in pin.readings.iter().enumerate() {
        row = row.with(Role::Dim, if lane > 0 { " | " } else { "" });
        row = match (&reading.value, &reading.was) {
            (Err(why), _) => row.with(Role::Dim, *why),
            (Ok(value), None) => row.plain(text::balanced(value, room)),
            (Ok(value), Some(was)) => {
                let whole = format!("{value} ◂ was {was}");
                let short = || format!("{} ◂", text::balanced(value, room));
                row.with(Role::Changed, if text::width(&whole) <= room + 2 { whole } else { short() })
            }
        };
    }
    row
}
