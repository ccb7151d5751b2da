//! The actions that move through the run.

use super::action::{Action, count};
use super::perform::Done;
use super::workspace::{SPEEDS, Workspace};
use crate::debugger::{Grain, Motion};
use crate::timeline::Direction::{Backward, Forward};
use clap::ValueEnum;

/// Reads `12`, `end`, or a distance such as `+10` or `-10`.
fn step_named(text: &str, here: u64) -> Result<u64, String> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text).replace([',', '_', ' '], "");
    match (text.chars().next(), digits.parse::<u64>()) {
        _ if text == "end" => Ok(u64::MAX),
        (Some('+'), Ok(distance)) => Ok(here.saturating_add(distance)),
        (Some('-'), Ok(distance)) => Ok(here.saturating_sub(distance)),
        (_, Ok(step)) => Ok(step),
        (_, Err(_)) => Err(format!("`{text}` is not a step; write as in 12, +10, -10 or end")),
    }
}

impl Workspace {
    pub(super) fn travel(&mut self, action: Action, argument: &str) -> Done {
        use Action::*;
        let direction =
            if matches!(action, StepBack | OverBack | FinishBack | ContinueBack | ToCursorBack | First | PlayBack) {
                Backward
            } else {
                Forward
            };
        let (site, session) = (self.options().code.cursor.and(self.site()), &mut self.session);
        if matches!(action, Continue | ContinueBack | ToCursor | ToCursorBack | First | Last) {
            session.remember_place();
        }
        match action {
            Step | StepBack => session.go_times(Motion::Step, direction, count(argument)?),
            Over | OverBack => session.go_times(Motion::Over, direction, count(argument)?),
            Finish | FinishBack => session.go_times(Motion::Finish, direction, count(argument)?),
            Continue | ContinueBack => session.go_times(Motion::Continue, direction, count(argument)?),
            ToCursor | ToCursorBack => {
                let site = site.ok_or("put the cursor in the code first, with 1 and ↑↓")?;
                session.go_times(Motion::To(site), direction, count(argument)?)
            }
            First | Last => session.go(Motion::Edge, direction),
            GoTo => session.jump_to(session.focus, step_named(argument, session.position())?),
            Return => session.go_back(),
            Extend => session.extend(),
            Play | PlayBack => self.toggle_play(direction),
            Faster | Slower => {
                self.speed =
                    self.speed.saturating_add_signed(if action == Faster { 1 } else { -1 }).min(SPEEDS.len() - 1);
                self.say(format!("Play makes {} steps a second.", SPEEDS[self.speed]));
            }
            _ => {
                let other = if session.grain == self::Grain::Rule { self::Grain::Machine } else { self::Grain::Rule };
                session.grain = if argument.is_empty() {
                    other
                } else {
                    self::Grain::from_str(argument, true).map_err(|_| "the grains are rule and machine")?
                };
                let is_fine = session.grain == self::Grain::Machine;
                self.say(if is_fine {
                    "A step is now one transition of the machine."
                } else {
                    "A step now stops where a teacher would."
                });
            }
        }
        self.suggested = None;
        Ok(())
    }
}
