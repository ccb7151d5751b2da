//! Lists to choose an action's argument from: the cells that a name may stand for, the languages that read a program's
//! text, and the terms of a file.

use super::list::List;
use super::{Effect, Overlay, Reply};
use crate::debugger::{AnySession, Document};
use crate::lang::{LANGUAGES, Language, Program};
use crate::machine::Addr;
use crate::syntax::{grouped, plural};
use crate::tui::action::{Action, FileAction};
use crate::tui::canvas::Canvas;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::view::{Notation, Role, Row, Spelling, terms, text};
use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;

pub struct Choice {
    list: List,
    /// It is done to the row that is chosen.
    action: Action,
    /// The footer's words for what Enter does.
    hint: &'static str,
    /// Gives the action's argument for the row with an index, if there is such a row.
    argument: Box<dyn Fn(usize) -> Option<String>>,
}

impl Choice {
    /// The cells that can still be reached come first.
    pub fn of_cells(
        session: &AnySession,
        name: &str,
        mut cells: Vec<Addr>,
        action: Action,
    ) -> Result<Choice, ActionError> {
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
        let list = List::new(title, cells.iter().map(row).collect(), Some(0));
        // A variable may be called `a3`, but none has a subscript.
        let argument = Box::new(move |index: usize| cells.get(index).map(|cell| text::indexed("a", cell.0)));
        Ok(Choice { list, action, hint: action.entry().command, argument })
    }

    pub fn of_languages(document: &Document) -> Choice {
        let reads_it = |&language: &&'static Language| Program::parse(&document.text, Some(language)).is_ok();
        let (title, languages) = match Program::parse(&document.text, None) {
            Err(clash) if !document.rivals.is_empty() => {
                let place = clash.diagnostic.span().map_or("", |span| clash.source.slice(span));
                let what = clash.diagnostic.message.replacen("this", &text::clip(place, 14), 1);
                (text::capitalised(&what), document.rivals.clone())
            }
            _ => ("Which language?".to_owned(), LANGUAGES.into_iter().filter(reads_it).collect()),
        };
        let row = |it: &&Language| Row::of(Role::Name, text::pad(it.title, 7)).with(Role::Dim, it.about);
        let selected = languages.iter().position(|&it| it == document.language()).or(Some(0));
        let list = List::new(title, languages.iter().map(row).collect(), selected);
        let argument = Box::new(move |index: usize| languages.get(index).map(|language| language.name.to_owned()));
        Choice { list, action: FileAction::Language.into(), hint: "read it so", argument }
    }

    pub fn of_terms(document: &Document) -> Result<Choice, ActionError> {
        let terms = document.terms();
        if terms.is_empty() {
            return Err(ActionError::NoTerms);
        }
        let current = document.program.term.as_ref().map(|term| term.index);
        let selected = current.map(|index| index - 1).or(terms.iter().position(|term| !term.is_in_comment()));
        let title = format!("Which term? {} has {}", document.name, plural(terms.len() as u64, "term"));
        let list = List::new(title, terms::rows(&terms, usize::MAX), selected.or(Some(0)));
        let argument = Box::new(move |index: usize| terms.get(index).map(|term| term.selector(&terms)));
        Ok(Choice { list, action: FileAction::Term.into(), hint: "open", argument })
    }
}

impl Overlay for Choice {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, _: &Context) {
        self.list.draw(canvas, screen, &[("↑↓", "select"), ("Enter", self.hint), ("Esc", "close")]);
    }

    fn handle(&mut self, event: &Event, _: &mut Context) -> Result<Reply, ActionError> {
        let chosen = match self.list.navigate(event) {
            Some(KeyCode::Esc) => return Ok(Reply::CLOSE),
            Some(KeyCode::Enter) => (self.argument)(self.list.selected()),
            _ => None,
        };
        Ok(chosen.map_or(Reply::STAY, |argument| Reply::Close(Effect::Perform(self.action, argument))))
    }
}
