//! The actions of the interface itself.

use crate::tui::action::{FileAction, GeneralAction, LaneAction};
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::tui::overlay::{ActionMenu, CommandLine, Confirm, Effect, Help, Request, quit};
use crate::tui::pane;
use crate::tui::workspace::Workspace;

pub fn perform(action: GeneralAction, argument: &str, context: &mut Context) -> Result<Effect, ActionError> {
    Ok(match action {
        GeneralAction::Command => Effect::show(CommandLine::new("")),
        GeneralAction::Menu => {
            let session = context.workspaces.session().ok_or(ActionError::NothingOpen)?;
            Effect::show(ActionMenu::of_program(session, &context.preferences.keymap))
        }
        GeneralAction::ValueMenu => {
            let workspace = context.workspaces.current()?;
            let target = pane::targets_or_selected(workspace, "")?.remove(0);
            Effect::show(ActionMenu::of_value(&target, true, &workspace.session, &context.preferences.keymap)?)
        }
        GeneralAction::Help => {
            Effect::show(Help::new(&context.preferences.keymap, context.workspaces.stack.last(), context.width))
        }
        GeneralAction::Cancel => cancel(context)?,
        GeneralAction::Mouse => {
            switch_mouse(argument, context)?;
            Effect::None
        }
        GeneralAction::Suspend => Effect::Request(Request::Suspend),
        GeneralAction::Quit if context.workspaces.has_unsaved_notes() => {
            let question = "Notes are not saved in a trace. Quit? (y quits, s saves, n stays) ";
            Effect::show(Confirm::asking(question, |context| Ok(quit(context))).or('s', save_notes))
        }
        GeneralAction::Quit => quit(context),
    })
}

/// Saves the uppermost workspace that has unsaved notes.
fn save_notes(context: &mut Context) -> Result<Effect, ActionError> {
    let stack = &mut context.workspaces.stack;
    stack.truncate(stack.iter().rposition(|workspace| workspace.notes.are_unsaved).map_or(1, |at| at + 1));
    Ok(Effect::Perform(FileAction::Save.into(), String::new()))
}

fn switch_mouse(argument: &str, context: &mut Context) -> Result<(), ActionError> {
    let is_released = match argument {
        "" => !context.preferences.releases_mouse,
        "on" => false,
        "off" => true,
        _ => return Err(ActionError::NotOnOrOff),
    };
    context.preferences.releases_mouse = is_released;
    context.workspaces.say(if is_released {
        "The mouse is the terminal's, so it selects text; `:mouse` takes it back."
    } else {
        "The mouse clicks, scrolls and drags again."
    });
    Ok(())
}

/// Each press undoes one thing, the most passing first. The last is the workspace itself, or the comparison.
fn cancel(context: &mut Context) -> Result<Effect, ActionError> {
    let (shows_error, is_nested) = (context.programs.error().is_some(), context.workspaces.stack.len() > 1);
    context.programs.hide_errors();
    let workspace = context.workspaces.current()?;
    if workspace.stop() {
        workspace.session.say("Stopped.");
        return Ok(Effect::None);
    }
    if shows_error {
        return Ok(Effect::None);
    }
    if dismiss_one(workspace) {
        return Ok(Effect::None);
    }
    if !is_nested {
        let is_comparing = workspace.session.runs().is_some_and(|runs| runs.lanes.len() > 1);
        return Ok(if is_comparing { Effect::Perform(LaneAction::Alone.into(), String::new()) } else { Effect::None });
    }
    if workspace.notes.are_unsaved { Err(ActionError::UnsavedNotesHere) } else { Ok(Effect::CloseWorkspace) }
}

/// Drops the selections, or else the zoom, or else a trace's warning. Returns whether there was any.
fn dismiss_one(workspace: &mut Workspace) -> bool {
    let had_rows = workspace.panes.drop_selections();
    let had_thing = workspace.options_mut().heap.selected.take().is_some();
    if had_rows || had_thing {
        return true;
    }
    if workspace.panes.is_zoomed {
        workspace.panes.is_zoomed = false;
        return true;
    }
    workspace.session.runs_mut().and_then(|runs| runs.subject.departure.take()).is_some()
}
