//! Colours the editor's text. The text area draws the characters, and this tints them where they have landed.

use crate::lang::Language;
use crate::tui::canvas::Canvas;
use crate::view::{Role, code};
use ratatui::layout::Rect;
use ratatui_textarea::{DataCursor, TextArea};

/// A longer text is left plain, since it is scanned again at every key.
const LONGEST: usize = 200_000;

/// The row and the column of the text that is drawn at a cell of the screen.
pub fn position_at(area: &TextArea, inside: Rect, (x, y): (u16, u16)) -> DataCursor {
    let (top, left) = area.scroll_offset();
    let column = (x - inside.x + left).saturating_sub(area.line_number_width());
    area.screen_to_data(usize::from(y - inside.y) + usize::from(top), column.into())
}

pub fn colour(canvas: &mut Canvas, area: &TextArea, inside: Rect, language: &Language) {
    let lines = area.lines();
    if area.is_empty() || lines.iter().map(String::len).sum::<usize>() > LONGEST {
        return;
    }
    let tokens = language.lexicon.scan(&lines.join("\n"));
    let mut starts = vec![0];
    lines.iter().for_each(|line| starts.push(starts[starts.len() - 1] + line.len() + 1));
    for cell in inside.positions().filter(|cell| cell.x >= inside.x + area.line_number_width()) {
        if canvas.buffer[cell].symbol() == " " {
            continue;
        }
        let DataCursor(row, column) = position_at(area, inside, cell.into());
        let Some((at, _)) = lines[row].char_indices().nth(column) else { continue };
        let offset = (starts[row] + at) as u32;
        let token = tokens.get(code::token_at(&tokens, offset)).filter(|token| token.span.holds(offset));
        if let Some(role) = token.map(|token| code::role_of(token.class)).filter(|&role| role != Role::Plain) {
            canvas.tint(Rect::from((cell, (1, 1).into())), role);
        }
    }
}
