//! The actions that move through the run.

use super::argument::{count, step};
use crate::debugger::{Grain, Motion};
use crate::timeline::Direction::{self, Backward, Forward};
use crate::tui::action::MoveAction;
use crate::tui::error::ActionError;
use crate::tui::pane;
use crate::tui::workspace::Workspace;
use clap::ValueEnum;

pub fn perform(action: MoveAction, argument: &str, workspace: &mut Workspace) -> Result<(), ActionError> {
    use MoveAction as A;
    if !matches!(action, A::Play | A::PlayBack | A::Faster | A::Slower | A::Grain) {
        workspace.playback.pause();
    }
    let session = &mut workspace.session;
    match action {
        A::Step => session.go_times(Motion::Step, Forward, count(argument)?),
        A::StepBack => session.go_times(Motion::Step, Backward, count(argument)?),
        A::Over => session.go_times(Motion::Over, Forward, count(argument)?),
        A::OverBack => session.go_times(Motion::Over, Backward, count(argument)?),
        A::NextLine => session.go_times(Motion::Line, Forward, count(argument)?),
        A::PreviousLine => session.go_times(Motion::Line, Backward, count(argument)?),
        A::FinishCall => session.go_times(Motion::FinishCall, Forward, count(argument)?),
        A::Finish => session.go_times(Motion::Finish, Forward, count(argument)?),
        A::FinishBack => session.go_times(Motion::Finish, Backward, count(argument)?),
        A::Continue => session.go_times(Motion::Continue, Forward, count(argument)?),
        A::ContinueBack => session.go_times(Motion::Continue, Backward, count(argument)?),
        A::ToCursor => go_to_cursor(workspace, Forward, count(argument)?)?,
        A::ToCursorBack => go_to_cursor(workspace, Backward, count(argument)?)?,
        A::First => session.go(Motion::Edge, Backward),
        A::Last => session.go(Motion::Edge, Forward),
        A::GoTo => {
            let (lane, step) = (session.focus, step(argument, session.position())?);
            session.jump_to(lane, step);
        }
        A::Return => session.go_back(),
        A::Extend => session.extend(),
        A::Play => workspace.playback.toggle(Forward),
        A::PlayBack => workspace.playback.toggle(Backward),
        A::Faster => change_speed(workspace, 1),
        A::Slower => change_speed(workspace, -1),
        A::Grain => change_grain(workspace, argument)?,
    }
    Ok(())
}

fn go_to_cursor(workspace: &mut Workspace, direction: Direction, times: u64) -> Result<(), ActionError> {
    let site = workspace.options().code.cursor.and(pane::site(workspace)).ok_or(ActionError::NoCursor)?;
    workspace.session.go_times(Motion::To(site), direction, times);
    Ok(())
}

fn change_speed(workspace: &mut Workspace, notches: isize) {
    workspace.playback.change_speed(notches);
    workspace.session.say(format!("Play makes {} steps a second.", workspace.playback.steps_a_second()));
}

fn change_grain(workspace: &mut Workspace, argument: &str) -> Result<(), ActionError> {
    let grain = match (argument, workspace.session.grain) {
        ("", Grain::Rule) => Grain::Machine,
        ("", Grain::Machine) => Grain::Rule,
        (name, _) => Grain::from_str(name, true).map_err(|_| ActionError::NotAGrain)?,
    };
    workspace.session.grain = grain;
    workspace.session.say(match grain {
        Grain::Machine => "A step is now one transition of the machine.",
        Grain::Rule => "A step now stops where a teacher would.",
    });
    Ok(())
}
