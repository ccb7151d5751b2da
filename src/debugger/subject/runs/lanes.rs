//! Opening, changing and closing lanes, and going to where they differ.

use super::Runs;
use super::carrying::CARRIED_STEPS;
use crate::debugger::goal::Goal;
use crate::debugger::job::Job;
use crate::debugger::subject::contract::{LaneChange, Rearranged};
use crate::debugger::{MAX_LANES, Motion, Session, SessionError, Setup};
use crate::syntax::Semantics;
use crate::timeline::{Direction, Scan};

impl Session<Runs> {
    pub(super) fn with_lanes_changed(&self, change: LaneChange) -> Result<Rearranged<Session<Runs>>, SessionError> {
        let (setup, is_comparing) = (self.setup(), self.lanes.len() > 1);
        let language = setup.document.language();
        Ok(Rearranged::Done(match change {
            LaneChange::Alone if !is_comparing => return Err(SessionError::OneLane),
            LaneChange::Alone => self.rerun(vec![setup.clone()], 0)?,
            LaneChange::Compare("rules") => self.rerun(setup.beside_base()?, 1)?,
            LaneChange::Compare("") if !is_comparing && setup.beside_base().is_ok() => {
                self.rerun(setup.beside_base()?, 1)?
            }
            _ if language.axes().is_empty() => return Err(SessionError::NoModes(language.title)),
            LaneChange::Vary("") => return Ok(Rearranged::Menu(self.menu(false))),
            LaneChange::Vary(modes) => {
                let varied = setup.with_semantics(setup.semantics.with(modes)?);
                if !varied.is_same(setup) {
                    self.refuse_twin(&varied)?;
                }
                let mut setups = self.subject.setups.clone();
                setups[self.focus] = varied;
                self.rerun(setups, self.focus)?
            }
            LaneChange::Compare("") if is_comparing => return Ok(Rearranged::Menu(self.menu(true))),
            LaneChange::Compare("") => match self.subject.suggested {
                Some((step, semantics)) if step == self.position() => {
                    self.with_lane(setup.with_semantics(semantics))?
                }
                _ => match self.modes_that_differ() {
                    Some(menu) => return Ok(Rearranged::Menu(menu)),
                    None => self.rerun(setup.varied(setup.usual_axis(), &self.budget)?, 0)?,
                },
            },
            LaneChange::Compare("cps") => self.with_lane(setup.in_cps()?)?,
            LaneChange::Compare(axis) if Semantics::AXES.contains(&axis) => {
                let mut session = self.rerun(setup.varied(axis, &self.budget)?, 0)?;
                if session.lanes.len() == MAX_LANES {
                    session.say("There are at most four lanes, so one mode is left out; `:matrix` shows the outcomes of all five.");
                }
                session
            }
            LaneChange::Compare(modes) => self.with_lane(setup.with_semantics(setup.semantics.with(modes)?))?,
        }))
    }

    pub fn with_lane(&self, setup: Setup) -> Result<Session<Runs>, SessionError> {
        self.refuse_twin(&setup)?;
        if self.lanes.len() == MAX_LANES {
            return Err(SessionError::NoRoomForLane);
        }
        self.rerun([self.subject.setups.clone(), vec![setup]].concat(), self.focus)
    }

    fn refuse_twin(&self, setup: &Setup) -> Result<(), SessionError> {
        match self.subject.setups.iter().find(|lane| lane.is_twin_of(setup)) {
            Some(twin) => Err(SessionError::TwinLane(twin.label(&self.subject.setups))),
            None => Ok(()),
        }
    }

    /// A session on other runs, at the corresponding position. The focus goes to `focus` unless its run stays.
    pub fn rerun(&self, setups: Vec<Setup>, focus: usize) -> Result<Session<Runs>, SessionError> {
        let new_lane = |old: usize| setups.iter().position(|it| it.is_same(&self.subject.setups[old]));
        let mut session = self.with_setups(setups.clone())?;
        session.focus = new_lane(self.focus).unwrap_or(focus);
        for mut answered in self.subject.answers.iter().cloned() {
            if let Some(lane) = new_lane(answered.question.lane) {
                answered.question.lane = lane;
                session.subject.answers.push(answered);
            }
        }
        let position = match new_lane(self.focus) {
            Some(_) => self.position(),
            None if self.position() <= CARRIED_STEPS => self.carried(self.focus, self.position(), session.setup())?,
            None => 0,
        };
        session.notes = self.notes_among(&setups, session.focus)?;
        session.go_to(position);
        let mut idle_modes = setups.iter().flat_map(|it| it.document.program.admit(it.semantics).unwrap_or_default());
        if let Some(idle) = idle_modes.next() {
            session.say(format!("Note: {idle}."));
        }
        Ok(session)
    }

    /// Goes to the difference that explains the focused lane's result, however long that takes to find.
    pub fn explain(&mut self) {
        self.begin(Job::Cause);
    }

    /// Goes to the first difference, or to the one that explains the focused lane's result.
    pub fn go_to_difference(&mut self, is_leading: bool) {
        self.remember_place();
        self.locked = true;
        let Some(comparison) = self.comparison() else { return self.go(Motion::Difference, Direction::Forward) };
        let finding = comparison
            .verdict()
            .and_then(|it| if is_leading { it.cause_of(self.focus).cloned() } else { it.first.clone() });
        // Where not all lanes fit, the one that the sentence is about comes into view.
        if let Some(finding) = &finding
            && finding.lane > 1
        {
            self.focus = finding.lane;
        }
        self.begin(match finding {
            Some(finding) if is_leading => Job::Wind(finding.tick),
            _ => Job::Search { scan: Scan::new(Direction::Forward, 0), goal: Goal::Difference },
        });
    }
}
