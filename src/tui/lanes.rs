//! The actions that compare: they open, change and close lanes.

use super::action::{Action, count};
use super::app::App;
use super::overlay::{Overlay, Sheet, Table};
use super::perform::Done;
use super::workspace::{Subject, Workspace};
use crate::analysis::collect::Collector;
use crate::debugger::compare::Matrix;
use crate::debugger::{MAX_LANES, Motion, Setup};
use crate::syntax::Semantics;
use crate::timeline::Direction::{Backward, Forward};

impl App {
    pub(super) fn compare(&mut self, action: Action, argument: &str) -> Done {
        let workspace = self.workspace()?;
        if let Subject::Collection { collectors, .. } = &workspace.subject {
            let own = collectors[workspace.session.focus];
            match action {
                Action::Compare | Action::Semantics if !argument.is_empty() => {
                    return Err(
                        "a collection has no modes; without an argument this chooses among the collectors".into()
                    );
                }
                Action::Compare if collectors.len() == 1 => return workspace.collect_with(Collector::ALL.to_vec()),
                Action::Compare | Action::Alone => return workspace.collect_with(vec![own]),
                Action::Semantics => return workspace.collect_with(vec![Collector::ALL[(own as usize + 1) % 3]]),
                _ => {}
            }
        }
        let (session, is_comparing) = (&mut workspace.session, workspace.pane_options.len() > 1);
        match action {
            Action::NextLane | Action::Lock | Action::Alone if !is_comparing => {
                return Err("there is only one lane; = compares".into());
            }
            Action::NextLane if argument.is_empty() => session.focus = (session.focus + 1) % session.lanes.len(),
            Action::NextLane => {
                let lanes = session.lanes.len();
                let lane = argument.parse::<usize>().ok().filter(|lane| (1..=lanes).contains(lane));
                session.focus = lane.ok_or(format!("there is no lane `{argument}`; they are 1 to {lanes}"))? - 1;
            }
            Action::Lock => session.toggle_lock(),
            Action::NextDifference => session.go_times(Motion::Difference, Forward, count(argument)?),
            Action::PreviousDifference => session.go_times(Motion::Difference, Backward, count(argument)?),
            Action::FirstDifference | Action::Cause => session.go_to_difference(action == Action::Cause),
            _ => {
                let setup = session.setup().ok_or("only a run of a program has semantics to change")?.clone();
                return self.vary(action, argument, setup, is_comparing);
            }
        }
        Ok(())
    }

    fn vary(&mut self, action: Action, argument: &str, setup: Setup, is_comparing: bool) -> Done {
        let workspace = self.workspace()?;
        match (action, argument) {
            (Action::Alone, _) => workspace.rerun(vec![setup], 0),
            (Action::Matrix, _) => {
                let table = Table::new(Matrix::new(&setup, &workspace.session.log, &workspace.session.budget)?);
                self.overlays.push(Overlay::Matrix(table));
                Ok(())
            }
            _ if setup.document.language().axes().is_empty() => {
                Err(format!("{} has no functions, so every mode gives the same run", setup.document.language().title))
            }
            (Action::Semantics, "") => self.show(Sheet::modes(&setup, false)),
            (Action::Semantics, modes) => workspace.change_lane(setup.semantics.with(modes)?),
            (_, "") if is_comparing => self.show(Sheet::modes(&setup, true)),
            (_, "") => match workspace.suggested {
                Some(semantics) => workspace.add_lane(Setup { semantics, ..setup }),
                None => workspace.rerun(setup.varied(setup.usual_axis(), &workspace.session.budget)?, 0),
            },
            (_, "cps") => workspace.add_lane(setup.in_cps().map_err(|refusal| refusal.message)?),
            (_, axis) if Semantics::AXES.contains(&axis) => {
                workspace.rerun(setup.varied(axis, &workspace.session.budget)?, 0)?;
                if workspace.session.lanes.len() == MAX_LANES {
                    workspace.say("Four lanes fit, so one mode is left out; x shows the outcomes of all five.");
                }
                Ok(())
            }
            (_, modes) => workspace.add_lane(Setup { semantics: setup.semantics.with(modes)?, ..setup }),
        }
    }
}

impl Workspace {
    pub(super) fn rerun(&mut self, setups: Vec<Setup>, focus: usize) -> Done {
        let notices: Vec<String> =
            setups.iter().flat_map(|it| it.document.language().admit(it.semantics).unwrap_or_default()).collect();
        let mut session = self.session.rerun(setups, focus)?;
        session.predicts &= session.lanes.len() == 1;
        let said: Vec<String> =
            notices.first().map(|notice| format!("Note: {notice}.")).into_iter().chain(session.notice.take()).collect();
        session.notice = (!said.is_empty()).then(|| said.join(" "));
        self.replace(session);
        Ok(())
    }

    pub(super) fn change_lane(&mut self, semantics: Semantics) -> Done {
        let (mut setups, focus) = (self.session.setups.clone(), self.session.focus);
        setups[focus].semantics = semantics;
        self.rerun(setups, focus)
    }

    pub(super) fn add_lane(&mut self, setup: Setup) -> Done {
        if self.session.setups.len() == MAX_LANES {
            return Err("four lanes is the most; v changes one of them".into());
        }
        self.rerun([self.session.setups.clone(), vec![setup]].concat(), self.session.focus)
    }

    fn collect_with(&mut self, chosen: Vec<Collector>) -> Done {
        if let Subject::Collection { name, picture, .. } = &self.subject {
            *self = Workspace::of_collection(name, picture.clone(), chosen, &self.session.budget);
        }
        Ok(())
    }
}
