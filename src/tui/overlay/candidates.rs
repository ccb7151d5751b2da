//! The cells that a name may stand for, to choose one from.

use super::list::List;
use super::{Effect, Overlay, Reply};
use crate::debugger::AnySession;
use crate::machine::Addr;
use crate::syntax::{grouped, plural};
use crate::tui::action::Action;
use crate::tui::canvas::Canvas;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::view::{Notation, Role, Row, Spelling, text};
use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;

pub struct Candidates {
    list: List,
    cells: Vec<Addr>,
    /// It is done to the cell that is chosen.
    action: Action,
}

impl Candidates {
    /// The cells that can still be reached come first.
    pub fn new(
        session: &AnySession,
        name: &str,
        mut cells: Vec<Addr>,
        action: Action,
    ) -> Result<Candidates, ActionError> {
        let scene = session.lane().scene().ok_or(ActionError::NoVariables)?;
        let (machine, is_dead) = (&scene.moment.state, |cell| scene.reach.is_some_and(|reach| reach.is_dead(cell)));
        cells.sort_by_key(|&cell| is_dead(cell));
        let row = |&cell: &Addr| {
            let value = Notation::spelled(machine, Spelling::Plain).value(&machine.store()[cell], 24);
            let made =
                scene.timeline.first_where(|state| state.store().next() > cell).map(|step| scene.timeline.moment(step));
            let place = made.and_then(|moment| {
                let (node, program) = (moment.event()?.node, &machine.program);
                let code = Notation::spelled(machine, Spelling::Plain).code(node, 24);
                Some(format!("made at step {} by {code}, line {}", grouped(moment.position), program.line(node)))
            });
            let row = Row::of(Role::Address, text::pad(&Notation::new(machine).address(cell), 6))
                .plain(text::pad(&value, 8) + "  ");
            let row = row.with(Role::Dim, place.unwrap_or_default());
            if is_dead(cell) { row.plain("  †").toned(Role::Dim) } else { row }
        };
        let title = format!("Which {name}? {}", plural(cells.len() as u64, "cell"));
        Ok(Candidates { list: List::new(title, cells.iter().map(row).collect(), Some(0)), cells, action })
    }
}

impl Overlay for Candidates {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, _: &Context) {
        self.list.draw(canvas, screen, &[("↑↓", "select"), ("Enter", self.action.entry().command), ("Esc", "close")]);
    }

    fn handle(&mut self, event: &Event, _: &mut Context) -> Result<Reply, ActionError> {
        Ok(match self.list.navigate(event) {
            Some(KeyCode::Esc) => Reply::CLOSE,
            // A variable may be called `a3`, but none has a subscript.
            Some(KeyCode::Enter) => {
                Reply::Close(Effect::Perform(self.action, text::indexed("a", self.cells[self.list.selected()].0)))
            }
            _ => Reply::STAY,
        })
    }
}
