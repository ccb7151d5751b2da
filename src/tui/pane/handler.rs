//! What a pane can be asked to do. The defaults are those of a list of rows.

use crate::timeline::Task;
use crate::tui::action::{Action, PaneAction};
use crate::tui::error::ActionError;
use crate::tui::workspace::Workspace;
use crate::view::{Pane, Target, text};

/// A search of a pane looks at no more rows than this at a time.
const SEARCHED_ROWS: usize = 50_000;

/// The workspace's focus is on the pane.
pub trait PaneHandler {
    /// The row that the user has selected.
    fn selected_row(&self, workspace: &Workspace) -> Option<usize> {
        workspace.viewport().selected
    }

    /// Selects a row that exists. `column` is where the mouse or a search was, if one did this.
    fn select(&self, workspace: &mut Workspace, row: usize, _target: Option<Target>, _column: Option<usize>) {
        workspace.viewport_mut().selected = Some(row);
    }

    /// What is selected, or else what the step has marked.
    fn target(&self, workspace: &Workspace) -> Option<Target> {
        let listing = workspace.listing();
        (listing.row)(workspace.viewport().selected.or(listing.anchor).filter(|&row| row < listing.len)?).target
    }

    fn move_by(&self, workspace: &mut Workspace, rows: isize) {
        move_selection(self, workspace, rows);
    }

    /// Into a judgment, or out of it.
    fn move_across(&self, workspace: &mut Workspace, is_forward: bool) {
        match self.target(workspace) {
            Some(Target::Judgment(judgment)) => {
                let row = workspace.viewport().selected.or(workspace.listing().anchor);
                workspace.viewport_mut().selected = row;
                workspace.options_mut().folds.set(judgment, is_forward);
            }
            Some(Target::Hidden(under)) if is_forward => workspace.options_mut().folds.reveal(under),
            _ => {}
        }
    }

    /// Returns the action that the click stands for, if any. `is_second` says that the row was selected already.
    fn click(&self, workspace: &mut Workspace, row: usize, column: usize, is_second: bool) -> Option<Action> {
        let listing = workspace.listing();
        let sign = if row < listing.len { (listing.row)(row).text().chars().nth(column) } else { None };
        drop(listing);
        select_row(self, workspace, row, Some(column));
        if matches!(sign, Some('▸' | '▾')) && matches!(self.target(workspace), Some(Target::Judgment(_))) {
            self.move_across(workspace, sign == Some('▸'));
            return None;
        }
        is_second.then_some(PaneAction::Enter.into())
    }

    /// Selects the next row that holds a text.
    fn search(&self, workspace: &mut Workspace, sought: &str) -> Result<(), ActionError> {
        search_rows(self, workspace, sought)
    }

    fn switch_form(&self, workspace: &mut Workspace) {
        switch_derivation_form(workspace);
    }

    /// The keys for the footer, the most useful first.
    fn hints(&self, _workspace: &Workspace) -> Vec<(Action, &'static str)> {
        vec![]
    }
}

/// The first move only makes the selection appear.
pub fn move_selection(pane: &(impl PaneHandler + ?Sized), workspace: &mut Workspace, rows: isize) {
    let (len, anchor, viewport) = (workspace.listing().len, workspace.listing().anchor, workspace.viewport());
    let start = if viewport.is_scrolled { viewport.top } else { anchor.unwrap_or(viewport.top) };
    let row = match pane.selected_row(workspace) {
        Some(selected) => selected.saturating_add_signed(rows),
        None if rows.abs() > 1 => start.saturating_add_signed(rows),
        None => start,
    };
    select_row(pane, workspace, row.min(len.saturating_sub(1)), None);
}

pub fn select_row(pane: &(impl PaneHandler + ?Sized), workspace: &mut Workspace, row: usize, column: Option<usize>) {
    let listing = workspace.listing();
    if row >= listing.len {
        return;
    }
    let target = (listing.row)(row).target;
    drop(listing);
    workspace.viewport_mut().is_scrolled = false;
    pane.select(workspace, row, target, column);
}

pub fn search_rows(
    pane: &(impl PaneHandler + ?Sized),
    workspace: &mut Workspace,
    sought: &str,
) -> Result<(), ActionError> {
    let (listing, plain) = (workspace.listing(), text::ascii(sought).to_lowercase());
    let (first, len) = (pane.selected_row(workspace).map_or(0, |row| row + 1), listing.len);
    let mut work = workspace.session.budget.start(Task::new("Searching the pane", "row"));
    for row in (first..first + len.min(SEARCHED_ROWS)).map(|row| row % len) {
        work.add()?;
        let line = text::ascii(&(listing.row)(row).text()).to_lowercase();
        if let Some(at) = line.find(&plain) {
            drop(listing);
            select_row(pane, workspace, row, Some(text::width(&line[..at])));
            return Ok(());
        }
    }
    drop(listing);
    if len <= SEARCHED_ROWS {
        return Err(ActionError::NotFound(sought.to_owned()));
    }
    select_row(pane, workspace, (first + SEARCHED_ROWS - 1) % len, None);
    Err(ActionError::NotFoundYet(sought.to_owned()))
}

/// What the key for the other form does in a pane that has only one.
pub fn switch_derivation_form(workspace: &mut Workspace) {
    workspace.focus_on(Pane::Derivation);
    workspace.panes.options.iter_mut().for_each(|options| options.on_paper ^= true);
}
