//! What events mean in any overlay.

use crate::tui::keymap::Key;
use crossterm::event::{Event, KeyCode, MouseEventKind};
use ratatui::layout::Rect;

pub fn key(event: &Event) -> Option<Key> {
    if let Event::Key(key) = event { Some(Key::of(*key)) } else { None }
}

/// Ctrl-C counts as Esc.
pub fn code(event: &Event) -> Option<KeyCode> {
    key(event).map(|key| if key.is_control('c') { KeyCode::Esc } else { key.code })
}

pub fn is_control(event: &Event, letter: char) -> bool {
    key(event).is_some_and(|key| key.is_control(letter))
}

/// How far an event moves in a list that shows `page` rows, if it does.
pub fn movement(event: &Event, page: u16) -> Option<isize> {
    match event {
        Event::Key(key) => match key.code {
            KeyCode::Up | KeyCode::Char('k') => Some(-1),
            KeyCode::Down | KeyCode::Char('j') => Some(1),
            KeyCode::PageUp => Some(-(page as isize)),
            KeyCode::PageDown => Some(page as isize),
            KeyCode::Home | KeyCode::Char('g') => Some(isize::MIN),
            KeyCode::End | KeyCode::Char('G') => Some(isize::MAX),
            _ => None,
        },
        Event::Mouse(mouse) if mouse.kind == MouseEventKind::ScrollUp => Some(-3),
        Event::Mouse(mouse) if mouse.kind == MouseEventKind::ScrollDown => Some(3),
        _ => None,
    }
}

/// The row of an area that an event clicks on.
pub fn clicked(event: &Event, area: Rect) -> Option<usize> {
    let Event::Mouse(mouse) = event else { return None };
    (matches!(mouse.kind, MouseEventKind::Down(_)) && area.contains((mouse.column, mouse.row).into()))
        .then(|| usize::from(mouse.row - area.y))
}

pub fn closes(event: &Event) -> bool {
    matches!(code(event), Some(KeyCode::Esc | KeyCode::Char('q')))
}
