//! The actions that compare: they open, change and close lanes.

use super::argument::{count, path};
use crate::debugger::compare::Matrix;
use crate::debugger::subject::LaneChange;
use crate::debugger::{AnySession, Motion, SessionError};
use crate::timeline::Direction::{Backward, Forward};
use crate::tui::action::LaneAction;
use crate::tui::error::ActionError;
use crate::tui::overlay::{Effect, MatrixTable, change_lanes};
use crate::tui::rules_files;
use crate::tui::workspace::Workspace;

pub fn perform(action: LaneAction, argument: &str, workspace: &mut Workspace) -> Result<Effect, ActionError> {
    let session = &mut workspace.session;
    match action {
        LaneAction::Compare if argument.starts_with("rules=") => {
            let name = &argument["rules=".len()..];
            let runs = session.runs().ok_or(SessionError::NoSemantics)?;
            let session = runs.with_lane(runs.setup().under(rules_files::named(name, &path(name))?)?)?;
            workspace.replace(session.into());
        }
        LaneAction::Compare => return change_lanes(LaneChange::Compare(argument), workspace),
        LaneAction::Semantics => return change_lanes(LaneChange::Vary(argument), workspace),
        LaneAction::Alone => return change_lanes(LaneChange::Alone, workspace),
        LaneAction::Matrix => {
            let runs = session.runs().ok_or(SessionError::NoSemantics)?;
            return Ok(Effect::show(MatrixTable::new(Matrix::new(runs.setup(), &runs.subject.log, &runs.budget)?)));
        }
        LaneAction::NextLane | LaneAction::Lock | LaneAction::Split if session.lanes.len() == 1 => {
            return Err(SessionError::OneLane.into());
        }
        LaneAction::NextLane => session.focus = lane_named(argument, session)?,
        LaneAction::Lock => session.toggle_lock(),
        LaneAction::Split => {
            workspace.panes.are_split ^= true;
            workspace.panes.viewports.clear();
            workspace.panes.drags.clear();
            if !workspace.panes.are_split && !workspace.is_tabulated() {
                workspace.session.say("Only locked lanes of one program with names share a table.");
            }
        }
        LaneAction::NextDifference => session.go_times(Motion::Difference, Forward, count(argument)?),
        LaneAction::PreviousDifference => session.go_times(Motion::Difference, Backward, count(argument)?),
        LaneAction::FirstDifference | LaneAction::Cause => match session.runs_mut() {
            Some(runs) => runs.go_to_difference(action == LaneAction::Cause),
            None => session.go(Motion::Difference, Forward),
        },
    }
    Ok(Effect::None)
}

/// The lane of this number, from 1; without one, the next.
fn lane_named(argument: &str, session: &AnySession) -> Result<usize, ActionError> {
    let lanes = session.lanes.len();
    match argument.parse::<usize>() {
        _ if argument.is_empty() => Ok((session.focus + 1) % lanes),
        Ok(number) if (1..=lanes).contains(&number) => Ok(number - 1),
        Ok(_) | Err(_) => Err(ActionError::NoSuchLane { asked: argument.to_owned(), lanes }),
    }
}
