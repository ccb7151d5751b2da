//! A box of rows to read: a rule, or an inspected value, whose rows can be followed.

use super::actions::ActionMenu;
use super::inspect::{inspect, wrapped};
use super::list::List;
use super::{Effect, Overlay, Reply};
use crate::debugger::{AnySession, QueryError};
use crate::timeline::Judgment;
use crate::tui::canvas::Canvas;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::tui::workspace::Workspace;
use crate::view::derivation::General;
use crate::view::{PaneOptions, Row, Target, text};
use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;

pub struct Reading(List);

/// The columns that rows may take on a screen this wide.
fn room(screen: u16) -> usize {
    usize::from(screen).saturating_sub(6).clamp(20, 110)
}

impl Reading {
    fn new(title: impl Into<String>, rows: Vec<Row>) -> Reading {
        // A long value is read from its start.
        let first = rows.iter().position(|row| row.target.is_some()).map(|first| if first < 12 { first } else { 0 });
        Reading(List::new(title, rows, first))
    }

    pub fn text(title: &str, text: &str, screen: u16) -> Reading {
        Reading::new(text::clip(title, 40), wrapped(text, room(screen)))
    }

    pub fn rule(rule: &General, options: &PaneOptions, screen: u16) -> Reading {
        Reading::new(format!("The rule {}", rule.name), rule.rows(options, room(screen)))
    }
}

impl Overlay for Reading {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, _: &Context) {
        let hints: &[_] = if self.0.has_selection() {
            &[("↑↓", "select"), ("Enter", "follow"), ("o", "origin"), ("Y", "watch, history"), ("Esc", "back")]
        } else {
            &[("↑↓", "scroll"), ("Esc", "close")]
        };
        self.0.draw(canvas, screen, hints);
    }

    fn handle(&mut self, event: &Event, context: &mut Context) -> Result<Reply, ActionError> {
        let (code, workspace) = (self.0.navigate(event), context.workspaces.current()?);
        Ok(match (code, self.0.selected_target()) {
            (Some(KeyCode::Esc), _) => Reply::CLOSE,
            (Some(KeyCode::Enter | KeyCode::Char('?')), _) if !self.0.has_selection() => Reply::CLOSE,
            (Some(KeyCode::Enter), Some(target)) => Reply::Stay(follow(target, workspace, context.width)?),
            (Some(KeyCode::Char('o')), Some(target)) => {
                go_to_origin(&target, &mut workspace.session)?;
                Reply::CloseAll(Effect::None)
            }
            (Some(KeyCode::Char('Y')), Some(target)) => {
                let session = context.workspaces.session().ok_or(ActionError::NothingOpen)?;
                Reply::Close(Effect::show(ActionMenu::of_value(&target, false, session, &context.preferences.keymap)?))
            }
            _ => Reply::STAY,
        })
    }
}

/// What Enter does to a row.
pub fn follow(target: Target, workspace: &mut Workspace, screen: u16) -> Result<Effect, ActionError> {
    let focus = workspace.session.focus;
    match target {
        Target::Judgment(Judgment { open: step, .. }) | Target::Step(step) => workspace.session.jump_to(focus, step),
        Target::Hidden(under) => workspace.options_mut().folds.reveal(under),
        Target::Thread(thread) => workspace.session.runs_mut().ok_or(QueryError::OneThread)?.give_turn(thread)?,
        target => {
            let (title, rows) = inspect(workspace.session.lane(), &target, room(screen));
            return Ok(Effect::show(Reading::new(title, rows)));
        }
    }
    Ok(Effect::None)
}

/// Goes to the step that gave a judgment its result, or that put a value where it is.
pub fn go_to_origin(target: &Target, session: &mut AnySession) -> Result<(), QueryError> {
    if let Target::Judgment(judgment) = target {
        session.go_to_conclusion(*judgment);
        return Ok(());
    }
    session.runs_mut().ok_or(QueryError::NoOrigin)?.go_to_origin(target)
}
