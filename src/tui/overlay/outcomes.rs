//! The outcomes of a threaded program, each of which opens as a run.

use super::list::List;
use super::{Effect, Overlay, Reply, events};
use crate::analysis::explore::{Ending, Loop};
use crate::debugger::Runs;
use crate::export::exploration::{self, Report};
use crate::export::outcomes;
use crate::machine::{Log, ThreadId};
use crate::tui::action::GeneralAction;
use crate::tui::canvas::Canvas;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::tui::workspace::Workspace;
use crate::view::{Role, Row, text};
use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;

pub struct Outcomes {
    list: List,
    /// One for each row.
    schedules: Vec<Vec<ThreadId>>,
}

impl Outcomes {
    pub fn new(report: &Report) -> Outcomes {
        let ending = |(outcome, ending): (String, &Ending)| {
            let mut remarks: Vec<String> =
                exploration::detail(&ending.machine).into_iter().chain(report.printed(ending, 40)).collect();
            if remarks.is_empty() {
                remarks.push(format!("schedule {}", Log::write_schedule(&ending.schedule)));
            }
            let detail = remarks.join("; ");
            (
                Row::of(Role::Name, text::pad(&text::clip(&outcome, 24), 9))
                    .with(Role::Dim, format!(" {}", text::clip(&detail, 100))),
                ending.schedule.clone(),
            )
        };
        let race = |race| {
            (
                Row::of(Role::Error, "data race ").with(Role::Dim, report.race(race).replace('`', "")),
                race.schedule.clone(),
            )
        };
        let endless = |endless: &Loop| {
            let row = Row::of(Role::Error, "no end    ").with(Role::Dim, exploration::loop_sentence(endless));
            (row, [&endless.schedule[..], &endless.lap].concat())
        };
        let endings = report.endings().into_iter().map(ending).chain(report.search.endless.iter().map(endless));
        let (rows, schedules) = endings.chain(report.search.races.iter().map(race)).unzip();
        Outcomes { list: List::new(report.headline(), rows, Some(0)), schedules }
    }

    pub fn of_definition(found: outcomes::Outcomes) -> Outcomes {
        let title = found.headline();
        let row = |outcomes::Ending { outcome, detail, schedule }| {
            let detail = detail.map_or(String::new(), |detail| format!("  {}", detail.replace('`', "")));
            (Row::of(Role::Name, text::balanced(&outcome, 100)).with(Role::Dim, text::clip(&detail, 100)), schedule)
        };
        let (rows, schedules) = found.endings.into_iter().map(row).unzip();
        Outcomes { list: List::new(title, rows, Some(0)), schedules }
    }

    fn open(&self, context: &mut Context) -> Result<Workspace, ActionError> {
        let runs = context.workspaces.current()?.session.runs().ok_or(ActionError::NoProgram)?;
        let schedule = &self.schedules[self.list.selected()];
        let log = Log { choices: (0..).zip(schedule.iter().copied()).collect(), ..Log::default() };
        let mut run = Runs::session(runs.subject.setups.clone(), log, &runs.budget)?;
        run.say(format!(
            "This run follows the schedule {}. `:cancel` returns to the outcomes.",
            Log::write_schedule(schedule)
        ));
        Ok(Workspace::new(run.into()))
    }
}

impl Overlay for Outcomes {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, _: &Context) {
        self.list.draw(
            canvas,
            screen,
            &[("↑↓", "select"), ("Enter", "open that run"), ("Esc", "close"), ("q", "quit")],
        );
    }

    fn handle(&mut self, event: &Event, context: &mut Context) -> Result<Reply, ActionError> {
        if events::code(event) == Some(KeyCode::Char('q')) {
            return Ok(Reply::Close(Effect::Perform(GeneralAction::Quit.into(), String::new())));
        }
        Ok(match self.list.navigate(event) {
            Some(KeyCode::Esc) => Reply::CLOSE,
            Some(KeyCode::Enter) => Reply::Descend(Box::new(self.open(context)?)),
            _ => Reply::STAY,
        })
    }
}
