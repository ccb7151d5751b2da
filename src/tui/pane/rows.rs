//! The panes that are lists of rows.

use super::handler::PaneHandler;
use crate::tui::action::{Action, InquiryAction, PaneAction, ThreadAction};
use crate::tui::workspace::Workspace;
use crate::view::Target;

pub struct PlainPane;

impl PaneHandler for PlainPane {}

/// Its rows are a picture, and cannot be selected by keys.
pub struct ScrolledPane;

impl PaneHandler for ScrolledPane {
    fn move_by(&self, workspace: &mut Workspace, rows: isize) {
        workspace.viewport_mut().scroll(rows);
    }
}

/// The environment or the store.
pub struct VariablesPane;

impl PaneHandler for VariablesPane {
    fn hints(&self, workspace: &Workspace) -> Vec<(Action, &'static str)> {
        if workspace.session.machine().is_none() {
            return vec![];
        }
        vec![
            (PaneAction::Enter.into(), "inspect"),
            (InquiryAction::Origin.into(), "origin"),
            (InquiryAction::Watch.into(), "watch"),
            (InquiryAction::History.into(), "history"),
        ]
    }
}

pub struct DerivationPane;

impl PaneHandler for DerivationPane {
    fn hints(&self, workspace: &Workspace) -> Vec<(Action, &'static str)> {
        vec![
            (PaneAction::Enter.into(), "go there"),
            (PaneAction::Right.into(), "unfold"),
            (PaneAction::Form.into(), if workspace.options().on_paper { "outline" } else { "on paper" }),
            (PaneAction::Rule.into(), "rule"),
            (PaneAction::Zoom.into(), "zoom"),
        ]
    }
}

pub struct ThreadsPane;

impl PaneHandler for ThreadsPane {
    /// The other panes then show that thread.
    fn select(&self, workspace: &mut Workspace, row: usize, target: Option<Target>, _: Option<usize>) {
        workspace.viewport_mut().selected = Some(row);
        if let Some(Target::Thread(thread)) = target {
            let focus = workspace.session.focus;
            workspace.session.lanes[focus].view_thread(thread);
        }
    }

    fn hints(&self, _: &Workspace) -> Vec<(Action, &'static str)> {
        vec![
            (PaneAction::Down.into(), "view"),
            (PaneAction::Enter.into(), "move next"),
            (ThreadAction::Explore.into(), "every outcome"),
        ]
    }
}
