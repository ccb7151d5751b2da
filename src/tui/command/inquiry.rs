//! The actions that set breakpoints, and ask about the state.

use crate::debugger::{Breakpoint, QueryError, Site};
use crate::lang::Program;
use crate::tui::action::InquiryAction;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::tui::overlay::{BreakpointList, Candidates, Effect, Reading, Score, go_to_origin};
use crate::tui::pane::{self, cell_of, targets_or_selected};
use crate::tui::workspace::Workspace;
use crate::view::{Notation, Pane, Target};

pub fn perform(action: InquiryAction, argument: &str, context: &mut Context) -> Result<Effect, ActionError> {
    let workspace = context.workspaces.current()?;
    let program = workspace.session.lane().program().ok_or(ActionError::NoProgram)?.clone();
    match action {
        InquiryAction::Break => toggle(breakpoint(workspace, &program, argument)?, workspace)?,
        InquiryAction::Watch if !is_path(argument) => toggle(watch(workspace, &program, argument)?, workspace)?,
        InquiryAction::Breakpoints => return Ok(Effect::show(BreakpointList::new(&workspace.session, 0)?)),
        InquiryAction::Watch | InquiryAction::History | InquiryAction::Origin => {
            return ask_about(action, argument, workspace);
        }
        InquiryAction::Print => return print(argument, workspace, context.width),
        InquiryAction::Predict => return toggle_prediction(workspace),
        InquiryAction::Score => return Ok(Effect::show(Score::new(&workspace.session)?)),
    }
    Ok(Effect::None)
}

fn is_path(argument: &str) -> bool {
    argument.contains('.') && !argument.contains(' ')
}

/// Acts on what a path stands for. If that is one of several cells, the user chooses first.
fn ask_about(action: InquiryAction, path: &str, workspace: &mut Workspace) -> Result<Effect, ActionError> {
    let targets = targets_or_selected(workspace, path)?;
    let cells: Vec<_> = targets.iter().filter_map(cell_of).collect();
    if cells.len() > 1 {
        return Ok(Effect::show(Candidates::new(&workspace.session, path, cells, action.into())?));
    }
    if action == InquiryAction::Origin {
        go_to_origin(&targets[0], &mut workspace.session)?;
    } else if action == InquiryAction::History {
        let cell = cells.first().ok_or(ActionError::NoHistory)?;
        workspace.session.runs_mut().ok_or(QueryError::NoSuchCell)?.find_history(*cell)?;
    } else {
        let site = Site::Cell { lane: workspace.session.focus, cell: cells.first().ok_or(ActionError::Unwatchable)?.0 };
        toggle(Breakpoint::at(site), workspace)?;
    }
    Ok(Effect::None)
}

fn toggle(breakpoint: Breakpoint, workspace: &mut Workspace) -> Result<(), ActionError> {
    let said = workspace.session.toggle_breakpoint(breakpoint)?;
    workspace.session.say(said);
    Ok(())
}

fn breakpoint(workspace: &Workspace, program: &Program, argument: &str) -> Result<Breakpoint, ActionError> {
    let condition = argument.strip_prefix("if ").map(|condition| condition.trim().to_owned());
    if !argument.is_empty() && condition.is_none() {
        return Ok(Breakpoint::parse(argument, program)?);
    }
    Ok(Breakpoint { condition, ..Breakpoint::at(pane::site(workspace).ok_or(ActionError::NoCode)?) })
}

fn watch(workspace: &Workspace, program: &Program, argument: &str) -> Result<Breakpoint, ActionError> {
    let lane = workspace.session.focus;
    if !argument.is_empty() {
        return Ok(Breakpoint::parse_watch(argument, program, lane));
    }
    if workspace.panes.focus == Pane::Code
        && let Some(name) = pane::name_at_cursor(workspace)
    {
        return Ok(Breakpoint::at(Site::Name(name)));
    }
    Ok(Breakpoint::at(match targets_or_selected(workspace, "")?.remove(0) {
        Target::Binding { binding, .. } => Site::Name(program.tree.name_of(binding.binder).to_owned()),
        target => Site::Cell { lane, cell: cell_of(&target).ok_or(ActionError::Unwatchable)?.0 },
    }))
}

/// A value that is too long for the notice is also shown whole.
fn print(expression: &str, workspace: &mut Workspace, width: u16) -> Result<Effect, ActionError> {
    let (probe, value) = workspace.session.evaluate(expression)?;
    workspace.session.say(format!("`{expression}` is {value}"));
    if value.contains('…')
        && let Some(whole) = probe.result().and_then(|result| Notation::new(&probe).whole(result, 16 << 20))
    {
        return Ok(Effect::show(Reading::text(expression, &whole, width)));
    }
    Ok(Effect::None)
}

fn toggle_prediction(workspace: &mut Workspace) -> Result<Effect, ActionError> {
    let single = workspace.session.runs_mut().filter(|runs| runs.lanes.len() == 1 && runs.machine().is_some());
    let run = single.ok_or(ActionError::Unpredictable)?;
    run.set_predicts(!run.predicts());
    run.say(if run.predicts() {
        "Predict mode: step on, and you are asked what calls return, which binding a name finds, and what aliases do."
    } else {
        "Predict mode is off."
    });
    Ok(Score::new(&workspace.session).map_or(Effect::None, Effect::show))
}
