//! The actions that set breakpoints, and ask about the state.

use crate::debugger::subject::Exercise;
use crate::debugger::{Breakpoint, Pin, QueryError, Site, is_path, parse_address};
use crate::lang::Program;
use crate::machine::Addr;
use crate::tui::action::InquiryAction;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::tui::overlay::{BreakpointList, Choice, CommandLine, Effect, Reading, Score, go_to_origin};
use crate::tui::pane::{self, cell_of, targets_or_selected};
use crate::tui::workspace::Workspace;
use crate::view::{Notation, Pane, Target};

pub fn perform(action: InquiryAction, argument: &str, context: &mut Context) -> Result<Effect, ActionError> {
    let workspace = context.workspaces.current()?;
    let is_of_machine = workspace.session.machine().is_some();
    match action {
        InquiryAction::Score => return Ok(Effect::show(Score::new(&workspace.session)?)),
        InquiryAction::Predict if workspace.session.about::<Exercise>().is_some() => return Ok(Effect::CloseWorkspace),
        InquiryAction::Predict if !is_of_machine && workspace.session.lanes.len() == 1 => {
            let exercise = Exercise::of(&mut workspace.session)?;
            context.workspaces.stack.push(Workspace::new(exercise));
            return Ok(Effect::None);
        }
        _ => {}
    }
    let program = workspace.session.lane().program().ok_or(ActionError::NoProgram)?.clone();
    match action {
        InquiryAction::Break => toggle(breakpoint(workspace, &program, argument)?, workspace)?,
        InquiryAction::Watch if !is_path(argument) => toggle(watch(workspace, &program, argument)?, workspace)?,
        InquiryAction::Breakpoints => return Ok(Effect::show(BreakpointList::new(&workspace.session, 0)?)),
        InquiryAction::Watch | InquiryAction::History | InquiryAction::Origin => {
            return ask_about(action, argument, workspace);
        }
        InquiryAction::Print => return print(argument, workspace, context.width),
        InquiryAction::Pin => return pin(argument, workspace),
        InquiryAction::Unpin => unpin(argument, workspace)?,
        InquiryAction::Predict => return toggle_prediction(workspace),
        InquiryAction::Score => unreachable!("it needs no program"),
    }
    Ok(Effect::None)
}

/// Acts on what a path stands for. If that is one of several cells, the user chooses first.
fn ask_about(action: InquiryAction, path: &str, workspace: &mut Workspace) -> Result<Effect, ActionError> {
    let targets = targets_or_selected(workspace, path)?;
    let cells: Vec<_> = targets.iter().filter_map(cell_of).collect();
    if cells.len() > 1 {
        return Ok(Effect::show(Choice::of_cells(&workspace.session, path, cells, action.into())?));
    }
    if action == InquiryAction::Origin {
        go_to_origin(&targets[0], &mut workspace.session)?;
    } else if action == InquiryAction::History {
        let cell = cells.first().ok_or(ActionError::NoHistory)?;
        let name = name_of_cell(workspace, path, *cell);
        workspace.session.runs_mut().ok_or(QueryError::NoSuchCell)?.find_history(*cell, name)?;
    } else {
        toggle(watch_on_cell(workspace, path, *cells.first().ok_or(ActionError::Unwatchable)?), workspace)?;
    }
    Ok(Effect::None)
}

/// The path that was typed. Without one, it is the name of the cell's variable, or its record's and its field's.
fn name_of_cell(workspace: &Workspace, path: &str, cell: Addr) -> String {
    match workspace.session.machine() {
        Some(machine) if path.is_empty() || parse_address(path) == Some(cell) => Notation::new(machine).cell_name(cell),
        _ => path.to_owned(),
    }
}

fn watch_on_cell(workspace: &Workspace, path: &str, cell: Addr) -> Breakpoint {
    let site = Site::Cell { lane: workspace.session.focus, cell: cell.0 };
    Breakpoint { path: Some(name_of_cell(workspace, path, cell)), ..Breakpoint::at(site) }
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
        let watch = Breakpoint::parse_watch(argument, program, lane);
        let Site::Cell { cell, .. } = watch.site else { return Ok(watch) };
        return Ok(Breakpoint { path: Some(name_of_cell(workspace, "", Addr(cell))), ..watch });
    }
    if workspace.panes.focus == Pane::Code
        && let Some(name) = pane::name_at_cursor(workspace)
    {
        return Ok(Breakpoint::at(Site::Name(name)));
    }
    Ok(match targets_or_selected(workspace, "")?.remove(0) {
        Target::Binding { binding, .. } => Breakpoint::at(Site::Name(program.tree.name_of(binding.binder).to_owned())),
        target => watch_on_cell(workspace, "", cell_of(&target).ok_or(ActionError::Unwatchable)?),
    })
}

/// A value that is too long for the notice is also shown whole.
fn print(expression: &str, workspace: &mut Workspace, width: u16) -> Result<Effect, ActionError> {
    let answer = workspace.session.evaluate(expression)?;
    let value = answer.text(200);
    workspace.session.say(format!("`{expression}` is {value}"));
    let whole = if value.contains('…') { answer.whole() } else { None };
    Ok(whole.map_or(Effect::None, |whole| Effect::show(Reading::text(expression, &whole, width))))
}

/// Pins an expression or the selected name, or removes its pin if it has one.
fn pin(expression: &str, workspace: &mut Workspace) -> Result<Effect, ActionError> {
    let selected = || pane::selected_name(workspace);
    let Some(text) = Some(expression.to_owned()).filter(|it| !it.is_empty()).or_else(selected) else {
        return Ok(Effect::show(CommandLine::new("pin ")));
    };
    let session = &mut *workspace.session;
    if session.pins.iter().any(|pin| pin.text == text) {
        unpin(&text, workspace)?;
    } else {
        session.pins.push(Pin::new(&text, &session.lanes, session.focus)?);
    }
    Ok(Effect::None)
}

fn unpin(expression: &str, workspace: &mut Workspace) -> Result<(), ActionError> {
    let pins = &mut workspace.session.pins;
    let removed = pins.extract_if(.., |pin| expression.is_empty() || pin.text == expression).count();
    if removed == 0 { Err(ActionError::NoSuchPin) } else { Ok(()) }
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
