//! The matrix of modes, from which cells are chosen as lanes.

use super::{Overlay, closes, window};
use crate::debugger::MAX_LANES;
use crate::debugger::compare::Matrix;
use crate::export::comparison::{cell_text, headings};
use crate::tui::app::App;
use crate::tui::canvas::Canvas;
use crate::tui::keymap::Key;
use crate::tui::perform::Done;
use crate::view::{Piece, Role, Row, text};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;

pub struct Table {
    pub matrix: Matrix,
    cursor: usize,
    chosen: Vec<usize>,
}

impl Table {
    pub fn new(matrix: Matrix) -> Table {
        Table { matrix, cursor: 0, chosen: vec![] }
    }

    pub fn draw(&self, canvas: &mut Canvas, screen: Rect) {
        const GROUPS: [Role; 5] = [Role::Plain, Role::Number, Role::Keyword, Role::Success, Role::Rule];
        let (matrix, (headings, columns)) = (&self.matrix, headings(&self.matrix));
        let margin = headings.iter().map(|it| it.len()).max().unwrap_or(0) + 1;
        let width = (usize::from(screen.width).saturating_sub(margin + 4) / matrix.columns).min(40);
        let mut rows = vec![Row::of(
            Role::Title,
            " ".repeat(margin) + &columns.iter().map(|it| text::pad(&format!("  {it}"), width)).collect::<String>(),
        )];
        for (row, heading) in headings.iter().enumerate() {
            let cell = |index: usize| {
                let shown = format!(
                    "{} {}",
                    if self.chosen.contains(&index) { "●" } else { " " },
                    canvas.spell(&cell_text(&matrix.cells[index], width.saturating_sub(3)))
                );
                let role = matrix.cells[index].group.map_or(Role::Dim, |group| GROUPS[group % GROUPS.len()]);
                Piece {
                    text: text::pad(&shown, width),
                    role,
                    emphasis: (index == self.cursor).then_some(Role::Selected),
                }
            };
            let cells = Row {
                pieces: (row * matrix.columns..(row + 1) * matrix.columns).map(cell).collect(),
                ..Row::default()
            };
            rows.push(Row::of(Role::Title, text::pad(heading, margin)).join(cells));
        }
        let legend = match matrix.cells[0].setup.document.program.tree.has_threads() {
            true => "Equal letters are equal outcomes of one schedule; E tries them all.",
            false => "Equal letters are equal outcomes.",
        };
        let detail =
            matrix.cells[self.cursor].ended.as_ref().and_then(|it| Some(it.outcome.diagnostic()?.message.clone()));
        rows.extend([Row::default(), Row::of(Role::Dim, detail.unwrap_or_else(|| legend.to_owned()))]);
        let hints = [("←↑↓→", "move"), ("Space", "choose"), ("Enter", "open as lanes"), ("Esc", "close")];
        let inside =
            window(canvas, screen, "The outcome in every mode", (margin + width * matrix.columns, rows.len()), &hints);
        canvas.rows(inside, &rows);
    }
}

impl App {
    pub(super) fn on_table(&mut self, mut table: Table, key: Option<Key>) -> Done {
        let (columns, cursor, last) = (table.matrix.columns, table.cursor, table.matrix.cells.len() - 1);
        match key.map(|key| key.code) {
            _ if closes(key) => return Ok(()),
            Some(KeyCode::Left | KeyCode::Char('h')) => table.cursor -= usize::from(cursor % columns > 0),
            Some(KeyCode::Right | KeyCode::Char('l')) => table.cursor += usize::from(cursor % columns + 1 < columns),
            Some(KeyCode::Up | KeyCode::Char('k')) => table.cursor = cursor.checked_sub(columns).unwrap_or(cursor),
            Some(KeyCode::Down | KeyCode::Char('j')) if cursor + columns <= last => table.cursor += columns,
            Some(KeyCode::Char(' ')) if table.chosen.contains(&cursor) => table.chosen.retain(|&it| it != cursor),
            Some(KeyCode::Char(' ')) if table.chosen.len() < MAX_LANES => table.chosen.push(cursor),
            Some(KeyCode::Enter) => {
                // With fewer than two chosen, the cell under the cursor counts, and then the run in view.
                let workspace = self.workspace()?;
                let own =
                    table.matrix.cells.iter().position(|cell| {
                        workspace.session.setup().is_some_and(|it| it.semantics == cell.setup.semantics)
                    });
                for extra in [Some(cursor), own].into_iter().flatten() {
                    table.chosen.extend((table.chosen.len() < 2 && !table.chosen.contains(&extra)).then_some(extra));
                }
                table.chosen.sort_unstable();
                return workspace
                    .rerun(table.chosen.iter().map(|&index| table.matrix.cells[index].setup.clone()).collect(), 0);
            }
            _ => {}
        }
        self.overlays.push(Overlay::Matrix(table));
        Ok(())
    }
}
