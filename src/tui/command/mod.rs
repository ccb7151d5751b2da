//! Carries out actions. Each group of the table has a function here that matches all of its actions.

mod argument;
mod export;
mod files;
mod general;
mod inquiry;
mod lanes;
mod machine;
mod motion;
mod panes;

use super::action::{Action, MoveAction, SearchAction};
use super::context::Context;
use super::error::ActionError;
use super::overlay::{CommandLine, Effect};
use super::workspace::Workspace;
use crate::debugger::Counterexample;
use crate::debugger::subject::StepTree;

pub fn perform(action: Action, argument: &str, context: &mut Context) -> Result<Effect, ActionError> {
    context.workspaces.take_notice();
    if argument.is_empty() && action.entry().needs_argument() {
        return Ok(Effect::show(CommandLine::new(&format!("{} ", action.entry().command))));
    }
    if action == MoveAction::Grain.into()
        && let Some(tree) = context.workspaces.stack.last().and_then(|workspace| StepTree::of_run(&workspace.session))
    {
        context.workspaces.stack.push(Workspace::new(tree));
        return Ok(Effect::None);
    }
    match action {
        Action::Move(action) => motion::perform(action, argument, context.workspaces.current()?).map(|()| Effect::None),
        Action::Pane(action) => panes::perform(action, argument, context),
        Action::Inquiry(action) => inquiry::perform(action, argument, context),
        Action::Lanes(action) => lanes::perform(action, argument, context.workspaces.current()?),
        Action::Heap(action) => machine::on_heap(action, context.workspaces.current()?).map(|()| Effect::None),
        Action::Threads(action) => machine::on_threads(action, argument, context.workspaces.current()?),
        Action::Stepper(action) => {
            let session = action.open(&context.workspaces.current()?.session, argument)?;
            context.workspaces.stack.push(Workspace::new(session));
            Ok(Effect::None)
        }
        Action::Search(SearchAction::Counterexample) => {
            let session = Counterexample::open(&context.workspaces.current()?.session, argument)?;
            context.workspaces.stack.push(Workspace::new(session));
            Ok(Effect::None)
        }
        Action::Files(action) => files::perform(action, argument, context),
        Action::General(action) => general::perform(action, argument, context),
    }
}
