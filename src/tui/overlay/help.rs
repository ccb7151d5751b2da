//! The help opens with the few keys to start with. Tab shows every key, the marks in the panes and the language's syntax,
//! and typing filters those.

use super::filter::Filter;
use super::list::List;
use super::{Overlay, Reply, events};
use crate::tui::action::{ACTIONS, Action, ActionEntry};
use crate::tui::canvas::Canvas;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::tui::keymap::Keymap;
use crate::tui::pane;
use crate::tui::workspace::Workspace;
use crate::view::{Role, Row, card, text};
use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;

const MARKS: [(&str, &str); 17] = [
    ("†", "garbage: nothing can reach it any more"),
    ("↳", "a premise in tail position; among the calls, tail calls"),
    ("○", "a judgment that has no result yet"),
    ("✓", "a judgment that is proved"),
    ("▸ ▾", "a judgment whose premises are folded, or unfolded"),
    ("↯", "a judgment that a throw or a jump abandoned"),
    ("✗", "where the run is stuck; a side condition that fails"),
    ("≠", "a row that differs between the lanes"),
    ("◂", "what this step read, made or changed; a name for a box"),
    ("□", "the hole in a frame, where a value will go"),
    ("⋮", "rows or premises that are left out"),
    ("=", "in the table of names, the same as in the first lane"),
    ("↺ ×", "on the timeline: an endless loop; a difference"),
    ("◆", "a note, on the timeline"),
    ("σ M", "an environment and a memory; Enter in the legend opens one"),
    ("ρ σ", "the same two in proc"),
    ("κ s Λ", "a continuation, its value stack, and the functions"),
];

const MOUSE: [(&str, &str); 3] = [
    ("click", "focus and select; in the code's margin, set a breakpoint"),
    ("drag", "move a border, or go along the timeline"),
    ("wheel", "scroll"),
];

/// How many keys the first page has.
const FIRST_KEYS: usize = 15;

/// The focused pane's own keys come before these, and take the places of the last ones.
const USUAL_KEYS: [&str; 12] = [
    "step",
    "back",
    "over",
    "next-line",
    "break",
    "continue",
    "return",
    "next-pane",
    "zoom",
    "finish-call",
    "pin",
    "compare",
];
/// These lead to everything else.
const MENUS: [&str; 3] = ["value-menu", "menu", "command"];

struct Section {
    heading: String,
    rows: Vec<Row>,
}

pub struct Help {
    first_page: Section,
    shows_all: bool,
    sections: Vec<Section>,
    filter: Filter,
    list: List,
    width: usize,
}

fn entry_row(entry: &ActionEntry, keymap: &Keymap, width: usize) -> Row {
    let (keys, command) = (keymap.labels(entry.action).join(" "), format!(":{}", entry.command));
    let row = explained((if keys.is_empty() { &command } else { &keys }, entry.about));
    let usage = [entry.usage(), command].into_iter().find(|usage| row.width() + usage.len() + 2 <= width);
    row.noted(&usage.unwrap_or_default(), width)
}

fn explained((sign, meaning): (&str, &str)) -> Row {
    Row::of(Role::Key, format!(" {}", text::pad(sign, 12))).plain(meaning)
}

fn first_page(keymap: &Keymap, workspace: Option<&Workspace>, width: usize) -> Section {
    let named = |names: &[&str]| names.iter().filter_map(|name| Action::named(name).ok()).collect::<Vec<_>>();
    let (mut actions, menus) = (named(&USUAL_KEYS), named(&MENUS));
    let mut own: Vec<Action> =
        workspace.into_iter().flat_map(|it| pane::focused(it).hints(it)).map(|it| it.0).collect();
    own.retain(|action| !menus.contains(action));
    actions.retain(|action| !own.contains(action));
    actions.truncate(FIRST_KEYS.saturating_sub(own.len() + menus.len()));
    let rows = [own, actions, menus].concat().into_iter().map(|action| entry_row(action.entry(), keymap, width));
    let heading = match workspace {
        Some(workspace) => format!("Keys to start with, in the {} pane", workspace.panes.focus.name()),
        None => "Keys to start with".to_owned(),
    };
    Section { heading, rows: rows.collect() }
}

impl Help {
    pub fn new(keymap: &Keymap, workspace: Option<&Workspace>, screen: u16) -> Help {
        let language = workspace.and_then(|it| Some(it.session.lane().program()?.language));
        let width = usize::from(screen).saturating_sub(6).clamp(20, 100);
        let keys = ACTIONS.chunk_by(|a, b| a.heading == b.heading).map(|entries| Section {
            heading: entries[0].heading.to_owned(),
            rows: entries.iter().map(|entry| entry_row(entry, keymap, width)).collect(),
        });
        let mut sections: Vec<Section> = keys.collect();
        sections.push(Section { heading: "Mouse".to_owned(), rows: MOUSE.map(explained).into() });
        sections.push(Section { heading: "Marks".to_owned(), rows: MARKS.map(explained).into() });
        sections.extend(
            language.map(|it| Section { heading: format!("Syntax of {}", it.title), rows: card::rows(it, width) }),
        );
        let first_page = first_page(keymap, workspace, width);
        let mut help = Help {
            first_page,
            shows_all: false,
            sections,
            filter: Filter::default(),
            list: List::new("", vec![], None),
            width,
        };
        help.list = help.filtered();
        help
    }

    /// A section whose heading matches is shown whole.
    fn filtered(&self) -> List {
        if !self.shows_all && self.filter.is_empty() {
            return List::new(&self.first_page.heading, self.first_page.rows.clone(), None);
        }
        let mut rows = Vec::new();
        for Section { heading, rows: all } in &self.sections {
            let matching: Vec<&Row> =
                all.iter().filter(|row| self.filter.admits(&format!("{heading} {}", row.text()))).collect();
            if !matching.is_empty() {
                rows.extend((!rows.is_empty()).then(Row::default));
                rows.push(Row::of(Role::Focus, text::pad(heading, self.width)));
                rows.extend(matching.into_iter().cloned());
            }
        }
        if rows.is_empty() {
            rows.push(Row::of(Role::Dim, text::pad("Nothing matches. Backspace takes a letter back.", self.width)));
        }
        List::new(self.filter.title("Keys and commands (a capital goes backward)", "Help"), rows, None)
    }
}

impl Overlay for Help {
    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, _: &Context) {
        let escape = ("Esc", if self.filter.is_empty() { "close" } else { "stop searching" });
        let other = ("Tab", if self.shows_all { "fewer keys" } else { "all keys" });
        self.list.draw(canvas, screen, &[other, ("↑↓", "scroll"), ("type", "to search: try syntax, marks"), escape]);
    }

    fn handle(&mut self, event: &Event, _: &mut Context) -> Result<Reply, ActionError> {
        let turns_page = events::code(event) == Some(KeyCode::Tab);
        self.shows_all ^= turns_page;
        if turns_page || self.filter.edit(event, "jkq? ") {
            self.list = self.filtered();
            return Ok(Reply::STAY);
        }
        let closes = matches!(self.list.navigate(event), Some(KeyCode::Esc | KeyCode::Enter | KeyCode::Char('?')));
        Ok(if closes { Reply::CLOSE } else { Reply::STAY })
    }
}
