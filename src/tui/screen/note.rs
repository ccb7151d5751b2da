//! The note on the present step. One that is too long for its room scrolls.

use crate::tui::action::FileAction;
use crate::tui::canvas::Canvas;
use crate::tui::keymap::Keymap;
use crate::tui::workspace::Workspace;
use crate::view::{Role, Row, Size, text};

pub fn note_rows(canvas: &Canvas, workspace: &mut Workspace, room: Size, keymap: &Keymap) -> Vec<Row> {
    let (session, scroll) = (&workspace.session, &mut workspace.panes.note_scroll);
    let Some(index) = session.note_index_here() else { return vec![] };
    let note = format!("◆ {}/{} {}", index + 1, session.notes.len(), session.notes[index].text);
    let lines = text::wrap(&canvas.spell(&note), room.width);
    let is_whole = lines.len() <= room.height;
    let height = if is_whole { lines.len() } else { room.height.saturating_sub(1).max(1) };
    *scroll = (*scroll).min(lines.len() - height);
    let mut rows: Vec<Row> = lines[*scroll..][..height].iter().map(|line| Row::of(Role::Focus, line)).collect();
    if !is_whole {
        let (up, down) = (keymap.label(FileAction::NoteUp), keymap.label(FileAction::NoteDown));
        let place = format!("lines {} to {} of {}", *scroll + 1, *scroll + height, lines.len());
        rows.push(Row::of(Role::Dim, format!("  {place}; {up} and {down} scroll the note")));
    }
    rows
}
