//! The actions that move through the run.

use super::action::Action;
use super::desk::{Desk, SPEEDS};
use super::perform::Done;
use crate::debugger::{Grain, Motion};
use crate::timeline::Direction::{Backward, Forward};
use clap::ValueEnum;

impl Desk {
    pub(super) fn travel(&mut self, action: Action, argument: &str) -> Done {
        use Action::*;
        let direction =
            if matches!(action, StepBack | OverBack | FinishBack | ContinueBack | ToCursorBack | First | PlayBack) {
                Backward
            } else {
                Forward
            };
        let (site, session) = (self.look().code.cursor.and(self.site()), &mut self.session);
        if matches!(action, Continue | ContinueBack | ToCursor | ToCursorBack | First | Last) {
            session.remember_place();
        }
        match action {
            Step | StepBack => session.go(Motion::Step, direction),
            Over | OverBack => session.go(Motion::Over, direction),
            Finish | FinishBack => session.go(Motion::Finish, direction),
            Continue | ContinueBack => session.go(Motion::Continue, direction),
            ToCursor | ToCursorBack => {
                session.go(Motion::To(site.ok_or("put the cursor in the code first, with 1 and ↑↓")?), direction)
            }
            First | Last => session.go(Motion::Edge, direction),
            GoTo => {
                let step = if argument == "end" { Ok(u64::MAX) } else { argument.replace([',', '_'], "").parse() };
                session.jump_to(session.focus, step.map_err(|_| format!("`{argument}` is not a step number"))?);
            }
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
