//! What keys and clicks do inside the focused pane. Each kind of pane has its own handler.

mod code;
mod handler;
mod heap;
mod rows;
mod targets;

pub use code::{name_at_cursor, site, value_in_control};
pub use targets::{cell_of, target_named, thing_of};

use super::error::ActionError;
use super::workspace::Workspace;
use crate::timeline::Judgment;
use crate::view::{Pane, Target};
use handler::PaneHandler;

pub fn focused(workspace: &Workspace) -> &'static dyn PaneHandler {
    match workspace.panes.focus {
        Pane::Code => &code::CodePane,
        Pane::Heap => &heap::HeapPane,
        Pane::Environment | Pane::Store => &rows::VariablesPane,
        Pane::Derivation => &rows::DerivationPane,
        Pane::Threads => &rows::ThreadsPane,
        Pane::Memory => &rows::ScrolledPane,
        // Any other pane is rows to select, until it is given more.
        _ => &rows::PlainPane,
    }
}

/// The target that a command names, or else the selected one.
pub fn target_or_selected(workspace: &Workspace, name: &str) -> Result<Target, ActionError> {
    if name.is_empty() {
        focused(workspace).target(workspace).ok_or(ActionError::NoSelection)
    } else {
        target_named(&workspace.session, name)
    }
}

pub fn selected_judgment(workspace: &Workspace) -> Option<Judgment> {
    workspace.viewport().selected?;
    if let Target::Judgment(judgment) = focused(workspace).target(workspace)? { Some(judgment) } else { None }
}
