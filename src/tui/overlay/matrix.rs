//! The matrix of modes, from which cells are chosen as lanes.

use super::drawing::window;
use super::{Overlay, Reply, events};
use crate::debugger::compare::Matrix;
use crate::debugger::{MAX_LANES, SessionError};
use crate::export::comparison::{cell_text, headings};
use crate::tui::canvas::Canvas;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::tui::workspace::Workspace;
use crate::view::{Piece, Role, Row, text};
use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;

pub struct MatrixTable {
    matrix: Matrix,
    cursor: usize,
    chosen: Vec<usize>,
}

impl MatrixTable {
    pub fn new(matrix: Matrix) -> MatrixTable {
        MatrixTable { matrix, cursor: 0, chosen: vec![] }
    }

    /// With fewer than two chosen, the cell under the cursor counts, and then the run in view. With none chosen, the
    /// cell is set against one that ends otherwise, and the lanes open at the cause.
    fn open_lanes(&mut self, workspace: &mut Workspace) -> Result<(), SessionError> {
        let runs = workspace.session.runs().ok_or(SessionError::NoSemantics)?;
        let own = self.matrix.cells.iter().position(|cell| cell.setup.semantics == runs.setup().semantics);
        let (explains, cells) = (self.chosen.is_empty(), &self.matrix.cells);
        let is_unlike = |&cell: &usize| explains && cells[cell].group != cells[self.cursor].group;
        let unlike = own.into_iter().chain(0..cells.len()).find(is_unlike);
        for extra in [Some(self.cursor), unlike, own].into_iter().flatten() {
            if self.chosen.len() < 2 && !self.chosen.contains(&extra) {
                self.chosen.push(extra);
            }
        }
        self.chosen.sort_unstable();
        let mut session =
            runs.rerun(self.chosen.iter().map(|&index| self.matrix.cells[index].setup.clone()).collect(), 0)?;
        if explains && self.chosen.len() > 1 {
            session.focus = self.chosen.iter().position(|&cell| cell == self.cursor).unwrap_or(0);
            session.explain();
        }
        workspace.replace(session.into());
        Ok(())
    }
}

impl Overlay for MatrixTable {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, context: &Context) {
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
            true => "Equal letters are equal outcomes of one schedule; `:explore` tries them all.",
            false => "Equal letters are equal outcomes.",
        };
        let detail =
            matrix.cells[self.cursor].ended.as_ref().and_then(|it| Some(it.outcome.diagnostic()?.message.clone()));
        rows.extend([
            Row::default(),
            Row::of(Role::Dim, detail.unwrap_or_else(|| context.preferences.keymap.with_bare_keys(legend))),
        ]);
        let hints = [
            ("←↑↓→", "move"),
            ("Space", "choose"),
            ("Enter", if self.chosen.is_empty() { "explain" } else { "open as lanes" }),
            ("Esc", "close"),
        ];
        let inside =
            window(canvas, screen, "The outcome in every mode", (margin + width * matrix.columns, rows.len()), &hints);
        canvas.rows(inside, &rows);
    }

    fn handle(&mut self, event: &Event, context: &mut Context) -> Result<Reply, ActionError> {
        let (columns, cursor, last) = (self.matrix.columns, self.cursor, self.matrix.cells.len() - 1);
        match events::code(event) {
            _ if events::closes(event) => return Ok(Reply::CLOSE),
            Some(KeyCode::Left | KeyCode::Char('h')) if cursor % columns > 0 => self.cursor -= 1,
            Some(KeyCode::Right | KeyCode::Char('l')) if cursor % columns + 1 < columns => self.cursor += 1,
            Some(KeyCode::Up | KeyCode::Char('k')) if cursor >= columns => self.cursor -= columns,
            Some(KeyCode::Down | KeyCode::Char('j')) if cursor + columns <= last => self.cursor += columns,
            Some(KeyCode::Char(' ')) if self.chosen.contains(&cursor) => self.chosen.retain(|&it| it != cursor),
            Some(KeyCode::Char(' ')) if self.chosen.len() < MAX_LANES => self.chosen.push(cursor),
            Some(KeyCode::Enter) => {
                self.open_lanes(context.workspaces.current()?)?;
                return Ok(Reply::CLOSE);
            }
            _ => {}
        }
        Ok(Reply::STAY)
    }

    fn work(&mut self) -> Option<bool> {
        Some(self.matrix.work(Some(40)))
    }
}
