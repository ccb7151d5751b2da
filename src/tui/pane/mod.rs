//! Handles the keys and clicks inside the focused pane. Each kind of pane has its own handler.

mod code;
mod handler;
mod heap;
mod rows;
mod targets;

pub use code::{name_at_cursor, site, value_in_control};
pub use handler::select_row;
pub use targets::{cell_of, targets_named, thing_of};

use super::error::ActionError;
use super::workspace::Workspace;
use crate::timeline::Judgment;
use crate::view::{Pane, Target};
use handler::PaneHandler;

pub fn focused(workspace: &Workspace) -> &'static dyn PaneHandler {
    match workspace.panes.focus {
        Pane::Code if workspace.session.lane().prover_moment().is_some() => &rows::ScrolledPane,
        Pane::Code => &code::CodePane,
        Pane::Choices => &rows::ChoicesPane,
        Pane::Heap => &heap::HeapPane,
        Pane::Environment | Pane::Store => &rows::VariablesPane,
        Pane::Continuation => &rows::ContinuationPane,
        Pane::Derivation => &rows::DerivationPane,
        Pane::Calls => &rows::CallsPane,
        Pane::Threads => &rows::ThreadsPane,
        Pane::Memory => &rows::ScrolledPane,
        // Any other pane is rows to select, until it is given more.
        _ => &rows::PlainPane,
    }
}

/// The targets that a command's argument may stand for, or else the selected one.
pub fn targets_or_selected(workspace: &Workspace, path: &str) -> Result<Vec<Target>, ActionError> {
    if path.is_empty() {
        Ok(vec![focused(workspace).target(workspace).ok_or(ActionError::NoSelection)?])
    } else {
        targets_named(&workspace.session, path)
    }
}

pub fn selected_judgment(workspace: &Workspace) -> Option<Judgment> {
    workspace.viewport().selected?;
    if let Target::Judgment(judgment) = focused(workspace).target(workspace)? { Some(judgment) } else { None }
}

/// What the user has selected or put the cursor on, as opposed to what the step has marked.
pub fn selected_target(workspace: &Workspace) -> Option<Target> {
    focused(workspace).selected_row(workspace)?;
    focused(workspace).target(workspace)
}

/// The name of the selected variable.
pub fn selected_name(workspace: &Workspace) -> Option<String> {
    let Target::Binding { binding, .. } = selected_target(workspace)? else { return None };
    Some(workspace.session.lane().program()?.tree.name_of(binding.binder).to_owned())
}
