//! What the app asks of an overlay, and what overlays and commands ask of the app.

use crate::tui::action::Action;
use crate::tui::canvas::Canvas;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::tui::keymap::Keymap;
use crate::tui::keys;
use crate::tui::workspace::Workspace;
use crossterm::event::Event;
use ratatui::layout::Rect;
use std::path::PathBuf;

/// The defaults are those of a list about the run.
pub trait Overlay {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, context: &Context);

    /// An error closes it.
    fn handle(&mut self, event: &Event, context: &mut Context) -> Result<Reply, ActionError>;

    /// Whether keys that came together, with this text, were pasted.
    fn takes_for_paste(&self, burst: &str, keymap: &Keymap) -> bool {
        burst.trim().contains(['\r', '\n']) && keys::reads_as_program(burst, keymap)
    }

    /// If it has work of its own, does a slice in place of the session's, and returns whether there was any left.
    fn work(&mut self) -> Option<bool> {
        None
    }

    /// Whether letters are typed into it, and are not keys that stand for actions.
    fn takes_text(&self) -> bool {
        false
    }

    fn fills_the_screen(&self) -> bool {
        false
    }

    /// The text of a note that is being typed in it.
    fn unfinished_note(&self) -> Option<&str> {
        None
    }

    /// Whether it stays when the program is reloaded.
    fn outlives_the_run(&self) -> bool {
        false
    }

    /// Whether it shows the program's text, which a change of the file then leaves as it is.
    fn edits_the_program(&self) -> bool {
        false
    }
}

pub enum Reply {
    Stay(Effect),
    Close(Effect),
    CloseAll(Effect),
    /// Opens a workspace over this one. The overlay comes back when that is closed.
    Descend(Box<Workspace>),
}

impl Reply {
    pub const STAY: Reply = Reply::Stay(Effect::None);
    pub const CLOSE: Reply = Reply::Close(Effect::None);
}

pub enum Effect {
    None,
    Show(Box<dyn Overlay>),
    /// With its argument.
    Perform(Action, String),
    CloseWorkspace,
    Request(Request),
}

impl Effect {
    pub fn show(overlay: impl Overlay + 'static) -> Effect {
        Effect::Show(Box::new(overlay))
    }
}

/// What only the terminal's owner can do.
pub enum Request {
    Quit,
    Suspend,
    Edit { editor: String, path: PathBuf },
}
