//! The panes that are lists of rows.

use super::handler::{PaneHandler, move_selection, switch_derivation_form};
use crate::tui::action::{Action, GeneralAction, InquiryAction, MoveAction, PaneAction, ThreadAction};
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

fn switch_notation(workspace: &mut Workspace) {
    workspace.panes.options.iter_mut().for_each(|options| options.in_notation ^= true);
    let is_on = workspace.options().in_notation;
    workspace.session.say(if is_on {
        "Values are in the course's notation."
    } else {
        "Values read as the program would say them."
    });
}

fn notation_hint(workspace: &Workspace) -> (Action, &'static str) {
    (PaneAction::Form.into(), if workspace.options().in_notation { "plain" } else { "notation" })
}

pub struct ContinuationPane;

impl PaneHandler for ContinuationPane {
    fn switch_form(&self, workspace: &mut Workspace) {
        switch_notation(workspace);
    }

    fn hints(&self, workspace: &Workspace) -> Vec<(Action, &'static str)> {
        vec![(PaneAction::Enter.into(), "inspect"), (InquiryAction::Origin.into(), "origin"), notation_hint(workspace)]
    }
}

/// The environment or the store.
pub struct VariablesPane;

impl PaneHandler for VariablesPane {
    fn switch_form(&self, workspace: &mut Workspace) {
        if workspace.session.machine().is_some() {
            switch_notation(workspace)
        } else {
            switch_derivation_form(workspace)
        }
    }

    fn hints(&self, workspace: &Workspace) -> Vec<(Action, &'static str)> {
        if workspace.session.machine().is_none() {
            return vec![];
        }
        vec![
            (PaneAction::Enter.into(), "inspect"),
            (GeneralAction::ValueMenu.into(), "ask"),
            (InquiryAction::Origin.into(), "origin"),
            (InquiryAction::Watch.into(), "watch"),
            (InquiryAction::History.into(), "history"),
            notation_hint(workspace),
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

pub struct CallsPane;

impl PaneHandler for CallsPane {
    /// The other panes then show that call.
    fn select(&self, workspace: &mut Workspace, row: usize, _: Option<Target>, _: Option<usize>) {
        workspace.viewport_mut().selected = Some(row);
        workspace.show_chosen_calls();
    }

    /// The newest call is chosen already, so the first move leaves it.
    fn move_by(&self, workspace: &mut Workspace, rows: isize) {
        workspace.viewport_mut().selected.get_or_insert(0);
        move_selection(self, workspace, rows);
    }

    fn hints(&self, _: &Workspace) -> Vec<(Action, &'static str)> {
        vec![
            (PaneAction::Down.into(), "caller"),
            (InquiryAction::Print.into(), "print there"),
            (MoveAction::FinishCall.into(), "return"),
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

pub struct ChoicesPane;

impl PaneHandler for ChoicesPane {
    fn hints(&self, _: &Workspace) -> Vec<(Action, &'static str)> {
        vec![(PaneAction::Enter.into(), "take this step"), (ThreadAction::Explore.into(), "every outcome")]
    }
}
