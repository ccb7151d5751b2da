//! Key events as they are meant, whichever system reports them, and whether a burst of them is a paste.

use super::action::{Action, FileAction, GeneralAction, InquiryAction, MoveAction, PaneAction};
use super::hangul;
use super::keymap::{Key, Keymap};
use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

/// Fewer keys than this are never taken for a program.
const SHORTEST_PASTE: usize = 5;

/// Windows reports releases too, which are dropped, and AltGr as Ctrl and Alt with the character that it makes.
pub fn normalised(event: Event) -> Option<Event> {
    const ALT_GR: KeyModifiers = KeyModifiers::CONTROL.union(KeyModifiers::ALT);
    match event {
        Event::Key(key) if key.kind == KeyEventKind::Release => None,
        Event::Key(key) if key.modifiers.contains(ALT_GR) => {
            Some(Event::Key(KeyEvent { modifiers: key.modifiers - ALT_GR, ..key }))
        }
        event => Some(event),
    }
}

pub fn is_escape(event: &Event) -> bool {
    matches!(event, Event::Key(key) if key.code == KeyCode::Esc)
}

/// The character of a text that a key stands for. A line feed arrives as Ctrl-J.
pub fn character(event: &Event) -> Option<char> {
    let Event::Key(key) = event else { return None };
    match (key.code, key.modifiers - KeyModifiers::SHIFT) {
        (KeyCode::Char(c), KeyModifiers::NONE) => Some(c),
        (KeyCode::Char('j'), KeyModifiers::CONTROL) => Some('\n'),
        (KeyCode::Enter, _) => Some('\r'),
        (KeyCode::Tab, KeyModifiers::NONE) => Some('\t'),
        _ => None,
    }
}

/// Whether keys that came together in the debugger are a program, and not a script's or a slow line's commands:
/// outside the lines that they would type at a prompt, they have a space between words, or a sign that is no key.
pub fn reads_as_program(burst: &str, keymap: &Keymap) -> bool {
    let action = |c: char| keymap.action(Key::of(KeyCode::Char(c).into()));
    let mut rest = burst.trim().chars();
    while let Some(c) = rest.next() {
        match action(c) {
            _ if c == ' ' => return burst.len() >= SHORTEST_PASTE,
            None if !hangul::keys(c).is_empty() => {}
            None if c.is_ascii_punctuation() || !c.is_ascii() => return burst.len() >= SHORTEST_PASTE,
            Some(
                Action::General(GeneralAction::Command)
                | Action::Pane(PaneAction::Search)
                | Action::Files(FileAction::Note | FileAction::Ask)
                | Action::Move(MoveAction::GoTo)
                | Action::Inquiry(InquiryAction::Print),
            ) => {
                rest.find(|c| matches!(c, '\r' | '\n'));
            }
            _ => {}
        }
    }
    false
}
