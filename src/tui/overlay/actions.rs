//! Menus of actions: those for the selected value, those for the program, and those that some words describe.
//!
//! Each row shows its action's key, which works in the menu too.

use super::list::List;
use super::{Effect, Overlay, Reply, events};
use crate::debugger::AnySession;
use crate::lang::JudgmentForm;
use crate::syntax::Kind;
use crate::tui::action::{
    Action, ActionEntry, FileAction, HeapAction, InquiryAction, LaneAction, PaneAction, SearchAction, StepperAction,
    ThreadAction,
};
use crate::tui::canvas::Canvas;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::tui::keymap::Keymap;
use crate::tui::pane::{cell_of, thing_of};
use crate::view::{Notation, Role, Row, Spelling, Target, heap, text};
use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;

pub struct ActionMenu {
    list: List,
    /// Each with its argument.
    actions: Vec<(Action, String)>,
}

/// An action, a word for it, and whether it applies.
type Offer = (Action, &'static str, bool);

impl ActionMenu {
    fn new(title: &str, offers: &[Offer], keymap: &Keymap) -> ActionMenu {
        let offers: Vec<&Offer> = offers.iter().filter(|(.., applies)| *applies).collect();
        let words = offers.iter().map(|(_, word, _)| word.len()).max().unwrap_or(0) + 2;
        let keys = offers.iter().map(|(action, ..)| text::width(&keymap.label(*action))).max().unwrap_or(0) + 2;
        let row = |&&(action, word, _): &&Offer| {
            let key = Row::of(Role::Key, text::pad(&keymap.label(action), keys));
            key.plain(text::pad(word, words)).with(Role::Dim, action.entry().about)
        };
        let list = List::new(title, offers.iter().map(row).collect(), Some(0));
        ActionMenu { list, actions: offers.iter().map(|(action, ..)| (*action, String::new())).collect() }
    }

    pub fn of_commands(words: &str, entries: &[&'static ActionEntry], keymap: &Keymap) -> ActionMenu {
        let offers: Vec<Offer> = entries.iter().map(|entry| (entry.action, entry.command, true)).collect();
        ActionMenu::new(&format!("Commands for “{}”", text::clip(words, 40)), &offers, keymap)
    }

    /// `is_in_pane` says that the target is selected in the focused pane, and not in a box over it.
    pub fn of_value(
        target: &Target,
        is_in_pane: bool,
        session: &AnySession,
        keymap: &Keymap,
    ) -> Result<ActionMenu, ActionError> {
        let machine = session.machine().ok_or(ActionError::NoVariables)?;
        let notation = Notation::spelled(machine, Spelling::Plain);
        let (cell, thing) = (cell_of(target), thing_of(target));
        let variable = if let Target::Binding { binding, .. } = target {
            Some(machine.tree().name_of(binding.binder))
        } else {
            None
        };
        let name = variable.map(str::to_owned).or(cell.map(|cell| notation.cell_name(cell)));
        let name = name.or(thing.as_ref().map(|thing| heap::name(notation, thing))).ok_or(ActionError::NoSelection)?;
        let offers = [
            (InquiryAction::Watch.into(), "watch", cell.is_some() || (is_in_pane && variable.is_some())),
            (InquiryAction::Pin.into(), "pin", variable.is_some()),
            (InquiryAction::History.into(), "history", cell.is_some()),
            (InquiryAction::Origin.into(), "origin", is_in_pane || cell.is_some()),
            (HeapAction::Why.into(), "why alive", is_in_pane && thing.is_some()),
            (PaneAction::Enter.into(), "inspect", is_in_pane),
        ];
        let mut menu = ActionMenu::new(&name, &offers, keymap);
        for (action, argument) in &mut menu.actions {
            if *action == InquiryAction::Pin.into() {
                argument.clone_from(&name);
            } else if let (false, Some(cell)) = (is_in_pane, cell) {
                *argument = notation.address(cell);
            }
        }
        if menu.actions.is_empty() { Err(ActionError::NoSelection) } else { Ok(menu) }
    }

    pub fn of_program(session: &AnySession, keymap: &Keymap) -> ActionMenu {
        let (runs, machine) = (session.runs(), session.machine());
        let program = runs.map(|runs| &runs.setup().document.program);
        let has_node =
            |is_it: fn(&Kind) -> bool| program.is_some_and(|it| it.tree.nodes().any(|node| is_it(&it.tree[node])));
        let has_modes = program.is_some_and(|it| !it.language.axes().is_empty());
        let has_state = program.is_some_and(|it| it.language.notation.judgment == JudgmentForm::State);
        let has_cells = machine.is_some_and(|it| it.store().len() > 0) && !has_state;
        let is_compared = runs.is_some() && session.lanes.len() > 1;
        let is_searchable = program.is_some_and(|it| crate::rules::family::BASES.contains(&it.language.name));
        let definition = program.and_then(|it| it.defined.as_ref()).map(|it| &it.definition);
        let offers = [
            (StepperAction::Types.into(), "types", definition.is_some_and(|it| it.types.is_some())),
            (
                ThreadAction::Turn.into(),
                "other step",
                session.lane().prover_moment().is_some_and(|it| it.state.choices().is_some()),
            ),
            (ThreadAction::Explore.into(), "explore", definition.is_some()),
            (LaneAction::Compare.into(), "compare", definition.is_some_and(|it| it.files.len() > 1)),
            (LaneAction::Compare.into(), "compare", has_modes || program.is_some_and(|it| it.rules.is_some())),
            (LaneAction::Semantics.into(), "semantics", has_modes),
            (LaneAction::Matrix.into(), "all modes", has_modes),
            (LaneAction::Cause.into(), "cause", is_compared),
            (SearchAction::Counterexample.into(), "counterexample", is_compared && is_searchable),
            (StepperAction::Types.into(), "types", program.is_some_and(|it| it.language.typing.is_some())),
            (StepperAction::Prove.into(), "prove", has_node(|kind| matches!(kind, Kind::Asserted(_)))),
            (StepperAction::Denote.into(), "denote", has_state && has_node(|kind| matches!(kind, Kind::While { .. }))),
            (StepperAction::Collect.into(), "collect", has_cells),
            (ThreadAction::Explore.into(), "explore", program.is_some_and(|it| it.tree.has_threads())),
            (InquiryAction::Predict.into(), "practise", runs.is_some() && machine.is_some() && !is_compared),
            (InquiryAction::Print.into(), "print", machine.is_some()),
            (InquiryAction::Pin.into(), "pin", machine.is_some()),
            (InquiryAction::Breakpoints.into(), "breakpoints", !session.breakpoints.is_empty()),
            (FileAction::Edit.into(), "edit", session.document().is_some()),
            (FileAction::Note.into(), "note", runs.is_some()),
            (FileAction::Save.into(), "save", runs.is_some()),
            (FileAction::Export.into(), "export", true),
            (FileAction::Open.into(), "open", true),
        ];
        ActionMenu::new("This program", &offers, keymap)
    }
}

impl Overlay for ActionMenu {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, _: &Context) {
        self.list.draw(canvas, screen, &[("↑↓", "select"), ("Enter", "do it"), ("Esc", "close")]);
    }

    fn handle(&mut self, event: &Event, context: &mut Context) -> Result<Reply, ActionError> {
        let keyed = events::key(event).and_then(|key| context.preferences.keymap.action(key));
        let index = match self.list.navigate(event) {
            Some(KeyCode::Esc) => return Ok(Reply::CLOSE),
            Some(KeyCode::Enter) => Some(self.list.selected()),
            Some(KeyCode::Up | KeyCode::Down) => None,
            _ => self.actions.iter().position(|(action, _)| Some(*action) == keyed),
        };
        let chosen = index.and_then(|index| self.actions.get(index).cloned());
        Ok(chosen.map_or(Reply::STAY, |(action, argument)| Reply::Close(Effect::Perform(action, argument))))
    }
}
