//! A box of rows to read or choose from: the help, an inspected value, and the menus.

use super::{Overlay, clicked, closes, movement, window};
use crate::debugger::{Session, Setup};
use crate::export::exploration::{self, Report};
use crate::machine::{Addr, Log, ThreadId};
use crate::syntax::{Semantics, grouped, plural};
use crate::timeline::Budget;
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, line};
use crate::tui::config::Preferences;
use crate::tui::keymap::Key;
use crate::tui::perform::Done;
use crate::tui::workspace::{Window, Workspace};
use crate::view::{Notation, Role, Row, Shown, Target, text};
use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;

pub struct Sheet {
    title: String,
    rows: Vec<Row>,
    kind: Kind,
    window: Window,
}

enum Kind {
    /// Rows with a target can be followed.
    Reading,
    /// Each row's semantics, and whether choosing it adds a lane.
    Modes(Vec<Semantics>, bool),
    Breakpoints,
    Bookmarks,
    /// The steps that made and wrote a cell. Their rows are made when they are drawn.
    History(Addr, Vec<u64>),
    /// Each row's schedule.
    Outcomes(Vec<Vec<ThreadId>>),
}

/// The debugger on a threaded program, under a list of runs to choose from. Esc in a run comes back to it.
pub fn outcomes(preferences: Preferences, budget: Budget, session: Session, report: &Report) -> App {
    let mut app = App::new(preferences, budget, Some(Workspace::new(session)));
    app.overlays.push(Overlay::Sheet(Sheet::outcomes(report)));
    app
}

impl Sheet {
    /// The columns that a sheet's rows may take on a screen this wide.
    pub fn room(screen: u16) -> usize {
        usize::from(screen).saturating_sub(6).clamp(20, 110)
    }

    fn new(title: impl Into<String>, rows: Vec<Row>, kind: Kind, selected: Option<usize>) -> Sheet {
        Sheet { title: title.into(), rows, kind, window: Window { selected, ..Window::default() } }
    }

    pub fn reading(title: impl Into<String>, rows: Vec<Row>) -> Sheet {
        let first = rows.iter().position(|row| row.target.is_some());
        Sheet::new(title, rows, Kind::Reading, first.map(|first| if first < 12 { first } else { 0 }))
    }

    pub fn modes(setup: &Setup, adds_lane: bool) -> Sheet {
        let axes = setup
            .document
            .language()
            .axes()
            .into_iter()
            .filter(|&axis| setup.describe().contains(&setup.semantics.describe(axis)));
        let choices = axes.flat_map(|axis| {
            Semantics::choices(axis)
                .into_iter()
                .filter_map(move |value| Some((axis, setup.semantics.set(axis, value).ok()?)))
        });
        let row = |(axis, semantics): (&str, Semantics)| {
            let row = Row::of(
                Role::Plain,
                format!(
                    "{} {}",
                    if semantics == setup.semantics { "●" } else { "○" },
                    text::pad(&semantics.describe(axis), 22)
                ),
            );
            let is_idle =
                setup.document.language().admit(semantics).is_ok_and(|notices| !notices.is_empty()) && axis == "pass";
            (row.with(Role::Dim, if is_idle { "as by value here" } else { "" }), semantics)
        };
        let (rows, choices): (Vec<Row>, Vec<Semantics>) = choices.map(row).unzip();
        let first = choices.iter().position(|&it| it != setup.semantics);
        Sheet::new(if adds_lane { "Add a lane" } else { "Semantics" }, rows, Kind::Modes(choices, adds_lane), first)
    }

    pub fn breakpoints(session: &Session, selected: usize) -> Result<Sheet, String> {
        let program = session
            .lane()
            .program()
            .filter(|_| !session.breakpoints.is_empty())
            .ok_or("there are no breakpoints; b sets one, and w a watch")?;
        let row = |it: &crate::debugger::Breakpoint| {
            let said = it.describe(program).replace('`', "");
            if it.enabled {
                Row::of(Role::Breakpoint, "● ").plain(said)
            } else {
                Row::of(Role::Dim, format!("○ {said} (disabled)"))
            }
        };
        Ok(Sheet::new(
            "Breakpoints and watches",
            session.breakpoints.iter().map(row).collect(),
            Kind::Breakpoints,
            Some(selected),
        ))
    }

    pub fn bookmarks(session: &Session, selected: usize) -> Result<Sheet, String> {
        let rows = session.bookmarks.iter().map(|it| {
            Row::of(Role::Changed, "◆ ")
                .with(Role::Dim, format!("step {:<7} ", grouped(it.step)))
                .plain(text::clip(&it.note, 200))
        });
        let sheet = Sheet::new("Bookmarks", rows.collect(), Kind::Bookmarks, Some(selected));
        if sheet.rows.is_empty() { Err("there are no bookmarks; m sets one".into()) } else { Ok(sheet) }
    }

    pub fn history(cell: Addr, steps: Vec<u64>, session: &Session) -> Sheet {
        let owner = session
            .machine()
            .filter(|it| cell < it.store().next())
            .and_then(|it| Some(it.tree().name_of(it.store().owner(cell)?)));
        let (name, writes) =
            (owner.map_or(Notation::address(cell), str::to_owned), plural(steps.len() as u64 - 1, "time"));
        let title = format!("History of {name}: made, then written {writes}");
        let latest = steps.partition_point(|&step| step <= session.position()).saturating_sub(1);
        Sheet::new(title, vec![], Kind::History(cell, steps), Some(latest))
    }

    pub fn outcomes(report: &Report) -> Sheet {
        let ending = |(outcome, ending): (String, &crate::analysis::explore::Ending)| {
            let detail = exploration::detail(&ending.machine)
                .unwrap_or_else(|| format!("schedule {}", Log::write_schedule(&ending.schedule)));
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
        let (rows, schedules) =
            report.endings().into_iter().map(ending).chain(report.search.races.iter().map(race)).unzip();
        Sheet::new(report.headline(), rows, Kind::Outcomes(schedules), Some(0))
    }

    fn len(&self) -> usize {
        if let Kind::History(_, steps) = &self.kind { steps.len() } else { self.rows.len() }
    }

    fn row(&self, index: usize, workspace: Option<&Workspace>) -> Row {
        let (Kind::History(cell, steps), Some(scene)) =
            (&self.kind, workspace.and_then(|workspace| workspace.session.lane().scene()))
        else {
            return self.rows.get(index).cloned().unwrap_or_default();
        };
        let moment = scene.timeline.moment(steps[index]);
        let (machine, node) = (&moment.state, moment.event().and_then(|event| moment.state.node(&event)));
        let cause = node.map_or("at the start".to_owned(), |it| {
            format!("line {}: {}", machine.program.line(it), crate::view::expression(&machine.program, it, 30))
        });
        let value = Notation::new(machine).value(&machine.store()[*cell], 18);
        Row::of(Role::Dim, format!("step {:<10} ", grouped(steps[index])))
            .with(Role::Number, text::pad(&value, 20))
            .plain(cause)
    }

    pub fn draw(&mut self, canvas: &mut Canvas, screen: Rect, workspace: Option<&Workspace>) {
        let hints: &[(&str, &str)] = match self.kind {
            Kind::Reading if self.window.selected.is_none() => &[("↑↓", "scroll"), ("Esc", "close")],
            Kind::Reading => &[("↑↓", "select"), ("Enter", "follow"), ("o", "origin"), ("Esc", "back")],
            Kind::Modes(_, false) => {
                &[("↑↓", "select"), ("Enter", "switch to it"), ("=", "compare with it"), ("Esc", "close")]
            }
            Kind::Modes(..) => &[("↑↓", "select"), ("Enter", "add the lane"), ("Esc", "close")],
            Kind::Breakpoints => &[("Space", "disable or enable"), ("d", "delete"), ("Esc", "close")],
            Kind::Bookmarks => &[("Enter", "go there"), ("d", "delete"), ("Esc", "close")],
            Kind::History(..) => &[("↑↓", "select"), ("Enter", "go there"), ("Esc", "close")],
            Kind::Outcomes(_) => &[("↑↓", "select"), ("Enter", "open that run"), ("Esc", "close"), ("q", "quit")],
        };
        let widest = if self.rows.is_empty() {
            76
        } else {
            self.rows.iter().take(500).map(|row| canvas.width(row)).max().unwrap_or(0)
        };
        let (inside, len) = (window(canvas, screen, &self.title, (widest, self.len()), hints), self.len());
        (self.window.area, self.window.selected) =
            (inside, self.window.selected.map(|row| row.min(len.saturating_sub(1))));
        self.window.follow(self.window.selected, len);
        for (index, row) in (self.window.top..len).take(inside.height.into()).enumerate() {
            canvas.row(line(inside, index), &self.row(row, workspace));
            if self.window.selected == Some(row) {
                canvas.select(line(inside, index));
            }
        }
        let below = len.saturating_sub(self.window.top + usize::from(inside.height));
        canvas.caption(
            inside.outer(ratatui::layout::Margin::new(2, 1)),
            &if below > 0 { format!("↓{} more", grouped(below as u64)) } else { String::new() },
        );
    }
}

impl App {
    pub(super) fn on_sheet(&mut self, mut sheet: Sheet, event: &Event, key: Option<Key>) -> Done {
        let (window, last) = (&mut sheet.window, sheet.rows.len());
        let click = clicked(event, window.area).map(|row| window.top + row).filter(|_| window.selected.is_some());
        let code =
            if click.is_some() && click == window.selected { Some(KeyCode::Enter) } else { key.map(|key| key.code) };
        match (movement(event, window.area.height), &mut window.selected) {
            (Some(rows), Some(selected)) => *selected = selected.saturating_add_signed(rows),
            (Some(rows), None) => window.top = window.top.saturating_add_signed(rows).min(last),
            (None, selected) => *selected = click.or(*selected),
        }
        let index = sheet.window.selected.unwrap_or(0).min(sheet.len().saturating_sub(1));
        sheet.window.selected = sheet.window.selected.map(|_| index);
        let workspace = self.workspace()?;
        let (session, target) = (&mut workspace.session, sheet.rows.get(index).and_then(|row| row.target.clone()));
        match (&sheet.kind, code) {
            (Kind::Outcomes(_), Some(KeyCode::Char('q'))) => self.perform(crate::tui::action::Action::Quit, ""),
            _ if closes(key) => {}
            (Kind::Reading, Some(KeyCode::Enter | KeyCode::Char('?'))) if sheet.window.selected.is_none() => {}
            (Kind::Reading, Some(KeyCode::Char('o'))) if target.is_some() => {
                session.go_to_origin(&target.unwrap_or(Target::Step(0)))?;
                self.overlays.clear();
            }
            (Kind::Reading, Some(KeyCode::Enter)) => {
                self.show(sheet)?;
                return target.map_or(Ok(()), |target| self.follow(target));
            }
            (Kind::Modes(choices, false), Some(KeyCode::Enter)) => return workspace.change_lane(choices[index]),
            (Kind::Modes(choices, _), Some(KeyCode::Enter | KeyCode::Char('='))) => {
                let setup = session.setup().cloned().ok_or("there is no program here")?;
                return workspace.add_lane(Setup { semantics: choices[index], ..setup });
            }
            (Kind::Breakpoints, Some(code @ (KeyCode::Enter | KeyCode::Delete | KeyCode::Char(' ' | 'd')))) => {
                session.breakpoints[index].enabled ^= true;
                if matches!(code, KeyCode::Delete | KeyCode::Char('d')) {
                    session.breakpoints.remove(index);
                }
                return Sheet::breakpoints(session, index).map_or(Ok(()), |sheet| self.show(sheet));
            }
            (Kind::Bookmarks, Some(KeyCode::Enter)) => {
                session.jump_to(session.bookmarks[index].lane, session.bookmarks[index].step)
            }
            (Kind::Bookmarks, Some(KeyCode::Delete | KeyCode::Char('d'))) => {
                session.bookmarks.remove(index);
                workspace.has_unsaved_notes = !session.bookmarks.is_empty() || workspace.trace.is_some();
                return Sheet::bookmarks(session, index).map_or(Ok(()), |sheet| self.show(sheet));
            }
            (Kind::History(_, steps), Some(KeyCode::Enter)) => session.jump_to(session.focus, steps[index]),
            (Kind::Outcomes(schedules), Some(KeyCode::Enter)) => {
                let log = Log { choices: (0..).zip(schedules[index].iter().copied()).collect(), ..Log::default() };
                let mut run = Workspace::new(Session::new(session.setups.clone(), log, &session.budget)?);
                run.say(format!(
                    "This run follows the schedule {}. Esc returns to the outcomes.",
                    Log::write_schedule(&schedules[index])
                ));
                run.returns_to = Some(Box::new(sheet));
                self.workspaces.push(run);
            }
            _ => return self.show(sheet),
        }
        Ok(())
    }
}
