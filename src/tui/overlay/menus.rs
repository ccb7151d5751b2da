//! Lists to choose from: modes, breakpoints, notes, and the history of a cell.

use super::list::{List, USUAL_WIDTH};
use super::{Effect, Overlay, Reply};
use crate::debugger::subject::{LaneChange, Menu, Rearranged};
use crate::debugger::{AnySession, Breakpoint, History, Note};
use crate::machine::{Addr, Machine};
use crate::syntax::{grouped, plural};
use crate::timeline::Timeline;
use crate::tui::action::FileAction;
use crate::tui::canvas::Canvas;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::tui::workspace::Workspace;
use crate::view::{Notation, Role, Row, Shown, Spelling, expression, text};
use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;

/// Changes the lanes, or offers the choice that must come first.
pub fn change_lanes(change: LaneChange, workspace: &mut Workspace) -> Result<Effect, ActionError> {
    match workspace.session.rearranged(change)? {
        Rearranged::Done(session) => workspace.replace(session),
        Rearranged::Menu(menu) => return Ok(Effect::show(ModeMenu::new(menu))),
    }
    Ok(Effect::None)
}

struct ModeMenu {
    list: List,
    menu: Menu,
}

impl ModeMenu {
    fn new(menu: Menu) -> ModeMenu {
        let rows = menu.choices.iter().map(|choice| {
            let label = format!("{} {}", if choice.is_current { "●" } else { "○" }, text::pad(&choice.label, 22));
            Row::of(Role::Plain, label).with(Role::Dim, &choice.remark)
        });
        let first = menu.choices.iter().position(|choice| !choice.is_current);
        ModeMenu { list: List::new(&menu.title, rows.collect(), first), menu }
    }
}

impl Overlay for ModeMenu {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, _: &Context) {
        let hints: &[_] = if self.menu.adds_lane {
            &[("↑↓", "select"), ("Enter", "add the lane"), ("Esc", "close")]
        } else {
            &[("↑↓", "select"), ("Enter", "switch to it"), ("=", "compare with it"), ("Esc", "close")]
        };
        self.list.draw(canvas, screen, hints);
    }

    fn handle(&mut self, event: &Event, context: &mut Context) -> Result<Reply, ActionError> {
        let code = self.list.navigate(event);
        let argument = &self.menu.choices[self.list.selected()].argument;
        let change = match code {
            Some(KeyCode::Esc) => return Ok(Reply::CLOSE),
            Some(KeyCode::Enter) if !self.menu.adds_lane => LaneChange::Vary(argument),
            Some(KeyCode::Enter | KeyCode::Char('=')) => LaneChange::Compare(argument),
            _ => return Ok(Reply::STAY),
        };
        change_lanes(change, context.workspaces.current()?).map(Reply::Close)
    }
}

/// A list whose items have changed is made anew, and closes if none is left.
fn renewed(list: Result<impl Overlay + 'static, ActionError>) -> Reply {
    Reply::Close(list.map_or(Effect::None, Effect::show))
}

pub struct BreakpointList(List);

impl BreakpointList {
    pub fn new(session: &AnySession, selected: usize) -> Result<BreakpointList, ActionError> {
        let program = session.lane().program().ok_or(ActionError::NoProgram)?;
        if session.breakpoints.is_empty() {
            return Err(ActionError::NoBreakpoints);
        }
        let row = |breakpoint: &Breakpoint| {
            let said = breakpoint.describe(program).replace('`', "");
            if breakpoint.enabled {
                Row::of(Role::Breakpoint, "● ").plain(said)
            } else {
                Row::of(Role::Dim, format!("○ {said} (disabled)"))
            }
        };
        Ok(BreakpointList(List::new(
            "Breakpoints and watches",
            session.breakpoints.iter().map(row).collect(),
            Some(selected),
        )))
    }
}

impl Overlay for BreakpointList {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, _: &Context) {
        self.0.draw(canvas, screen, &[("Space", "disable or enable"), ("d", "delete"), ("Esc", "close")]);
    }

    fn handle(&mut self, event: &Event, context: &mut Context) -> Result<Reply, ActionError> {
        let (code, session) = (self.0.navigate(event), &mut context.workspaces.current()?.session);
        let index = self.0.selected();
        match code {
            Some(KeyCode::Esc) => return Ok(Reply::CLOSE),
            Some(KeyCode::Enter | KeyCode::Char(' ')) => session.breakpoints[index].enabled ^= true,
            Some(KeyCode::Delete | KeyCode::Char('d')) => drop(session.breakpoints.remove(index)),
            _ => return Ok(Reply::STAY),
        }
        Ok(renewed(BreakpointList::new(session, index)))
    }
}

pub struct NoteList(List);

impl NoteList {
    pub fn new(session: &AnySession, selected: usize) -> Result<NoteList, ActionError> {
        if session.notes.is_empty() {
            return Err(ActionError::NoNotes);
        }
        let row = |note: &Note| {
            Row::of(Role::Changed, if note.is_question { "? " } else { "◆ " })
                .with(Role::Dim, format!("step {:<7} ", grouped(note.step)))
                .plain(text::clip(&note.text, 200))
        };
        Ok(NoteList(List::new("Notes", session.notes.iter().map(row).collect(), Some(selected))))
    }
}

impl Overlay for NoteList {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, _: &Context) {
        self.0.draw(canvas, screen, &[("Enter", "go there"), ("e", "edit"), ("d", "delete"), ("Esc", "close")]);
    }

    fn handle(&mut self, event: &Event, context: &mut Context) -> Result<Reply, ActionError> {
        let (code, workspace) = (self.0.navigate(event), context.workspaces.current()?);
        let index = self.0.selected();
        Ok(match code {
            Some(KeyCode::Esc) => Reply::CLOSE,
            Some(KeyCode::Enter) => {
                workspace.session.go_to_note(index);
                Reply::CLOSE
            }
            Some(KeyCode::Char('e')) => {
                workspace.session.go_to_note(index);
                workspace.session.settle();
                workspace.follow_note();
                workspace.session.settle();
                workspace.session.arrival = None;
                Reply::Close(Effect::Perform(FileAction::Note.into(), String::new()))
            }
            Some(KeyCode::Delete | KeyCode::Char('d')) => {
                workspace.delete_note(index);
                renewed(NoteList::new(&workspace.session, index))
            }
            _ => Reply::STAY,
        })
    }
}

/// The steps that made and wrote a cell.
pub struct HistoryList {
    list: List,
    cell: Addr,
    steps: Vec<u64>,
}

impl HistoryList {
    pub fn new(History { cell, name, steps }: History, session: &AnySession) -> HistoryList {
        let title = format!("History of {name}: made, then written {}", plural(steps.len() as u64 - 1, "time"));
        let latest = steps.partition_point(|&step| step <= session.position()).saturating_sub(1);
        HistoryList { list: List::on_demand(title, steps.len(), Some(latest)), cell, steps }
    }
}

fn write_row(timeline: &Timeline<Machine>, cell: Addr, step: u64) -> Row {
    let moment = timeline.moment(step);
    let machine = &moment.state;
    let cause = match moment.event().and_then(|event| machine.node(&event)) {
        Some(node) => format!("line {}: {}", machine.program.line(node), expression(&machine.program, node, 26)),
        None => "at the start".to_owned(),
    };
    let value = Notation::spelled(machine, Spelling::Plain).value(&machine.store()[cell], 26);
    Row::of(Role::Dim, format!("step {:<7} ", grouped(step))).with(Role::Number, text::pad(&value, 28)).plain(cause)
}

impl Overlay for HistoryList {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, context: &Context) {
        let Some(scene) = context.workspaces.session().and_then(|session| session.lane().scene()) else { return };
        let hints = [("↑↓", "select"), ("Enter", "go there"), ("Esc", "close")];
        let row = |index: usize| write_row(scene.timeline, self.cell, self.steps[index]);
        self.list.draw_rows(canvas, screen, &hints, USUAL_WIDTH, &row);
    }

    fn handle(&mut self, event: &Event, context: &mut Context) -> Result<Reply, ActionError> {
        Ok(match self.list.navigate(event) {
            Some(KeyCode::Esc) => Reply::CLOSE,
            Some(KeyCode::Enter) => {
                let session = &mut *context.workspaces.current()?.session;
                session.jump_to(session.focus, self.steps[self.list.selected()]);
                Reply::CLOSE
            }
            _ => Reply::STAY,
        })
    }
}
