//! The actions that choose a pane, and act inside it.

use super::argument::count;
use crate::debugger::Runs;
use crate::machine::Log;
use crate::tui::action::PaneAction;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::tui::overlay::{Effect, Prompt, Reading, follow};
use crate::tui::pane;
use crate::tui::workspace::Workspace;
use crate::view::{Pane, Target};

pub fn perform(action: PaneAction, argument: &str, context: &mut Context) -> Result<Effect, ActionError> {
    let workspace = context.workspaces.current()?;
    let (handler, mut panes) = (pane::focused(workspace), workspace.available_panes());
    panes.retain(|pane| action == PaneAction::Focus || !workspace.panes.hidden.contains(pane));
    panes.sort_by_key(|pane| pane.digit());
    let here = panes.iter().position(|&pane| pane == workspace.panes.focus).unwrap_or(0);
    let page = workspace.viewport().size().height.max(2) as isize;
    let rows = || count(argument).map(|rows| isize::try_from(rows).unwrap_or(isize::MAX));
    match action {
        PaneAction::Focus => {
            let named = Pane::named(argument)?;
            let found = panes.iter().find(|pane| pane.digit() == named.digit());
            workspace.focus_on(*found.ok_or(ActionError::EmptyPane(named))?);
        }
        PaneAction::NextPane => workspace.focus_on(panes[(here + 1) % panes.len()]),
        PaneAction::PreviousPane => workspace.focus_on(panes[(here + panes.len() - 1) % panes.len()]),
        PaneAction::Zoom => workspace.panes.is_zoomed ^= true,
        PaneAction::Hide => workspace.hide_focused()?,
        PaneAction::Up => handler.move_by(workspace, -rows()?),
        PaneAction::Down => handler.move_by(workspace, rows()?),
        PaneAction::PageUp => handler.move_by(workspace, -page),
        PaneAction::PageDown => handler.move_by(workspace, page),
        PaneAction::Left => handler.move_across(workspace, false),
        PaneAction::Right => handler.move_across(workspace, true),
        PaneAction::Search if argument.is_empty() => return Ok(Effect::show(Prompt::search(&context.last_search))),
        PaneAction::Search => handler.search(workspace, argument)?,
        PaneAction::Form => {
            handler.switch_form(workspace);
            workspace.panes.drop_selections();
        }
        PaneAction::UnfoldAll => workspace.panes.options.iter_mut().for_each(|options| options.folds.all ^= true),
        PaneAction::Rule => {
            let rule = workspace.session.lane().general_rule(pane::selected_judgment(workspace));
            return Ok(Effect::show(Reading::rule(
                &rule.ok_or(ActionError::NoRule)?,
                workspace.options(),
                context.width,
            )));
        }
        PaneAction::Enter => {
            let value = pane::value_in_control(workspace).cloned().map(Target::Value);
            let target = value.or_else(|| handler.target(workspace));
            let session = &workspace.session;
            let Some(example) = session.subject.example(session.position(), target.as_ref()) else {
                return follow(target.ok_or(ActionError::NothingToInspect)?, workspace, context.width);
            };
            let run = Runs::session(vec![example?], Log::default(), &session.budget)?;
            context.workspaces.stack.push(Workspace::new(run.into()));
        }
    }
    Ok(Effect::None)
}
