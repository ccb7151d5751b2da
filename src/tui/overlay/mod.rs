//! An overlay is a menu, a prompt or a page that lies over the debugger. Each has its own state, drawing and keys, and the
//! top one gets the events.

mod actions;
mod card;
mod choice;
mod colouring;
mod command_line;
mod confirm;
mod contract;
mod drawing;
mod editor;
mod events;
mod filter;
mod help;
mod inspect;
mod line;
mod list;
mod matrix;
mod menus;
mod outcomes;
mod picker;
mod prompt;
mod reading;
mod score;

pub use actions::ActionMenu;
pub use choice::Choice;
pub use command_line::CommandLine;
pub use confirm::{Confirm, quit};
pub use contract::{Effect, Overlay, Reply, Request};
pub use drawing::draw_draft;
pub use editor::Editor;
pub use help::Help;
pub use matrix::MatrixTable;
pub use menus::{BreakpointList, NoteList, change_lanes};
pub use outcomes::Outcomes;
pub use picker::Picker;
pub use prompt::Prompt;
pub use reading::{Reading, follow, go_to_origin};
pub use score::Score;

use crate::debugger::{AnySession, Arrival};

/// Whatever a motion has ended with: a cell's history, a question, a score, or a need for input.
pub fn on_arrival(session: &mut AnySession) -> Option<Box<dyn Overlay>> {
    match session.arrival.take_if(|arrival| !matches!(arrival, Arrival::Question(_))) {
        Some(Arrival::Score) => Some(Box::new(Score::new(session).ok()?)),
        Some(Arrival::History(history)) => Some(Box::new(menus::HistoryList::new(history, session))),
        Some(Arrival::Question(_)) | None => match session.question() {
            Some(question) => Some(Box::new(Prompt::guess(&question.prompt))),
            None => session.wants_input().then(|| Box::new(Prompt::input()) as Box<dyn Overlay>),
        },
    }
}
