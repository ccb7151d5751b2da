//! The source and the notes of a trace whose text this release cannot read. Each step is one note.

use super::{Listing, Outcome, Pane, PaneOptions, Role, Row, Scene, Shown, Size, Wording, text};
use crate::machine::{Log, Stepper};
use crate::syntax::{clean, grouped, plural};
use crate::timeline::Moment;
use std::rc::Rc;

#[derive(Clone)]
pub struct Unread {
    pub why: String,
    /// The name and the text of each program and rules file.
    pub texts: Rc<[(String, String)]>,
    /// Each with the step that it was on.
    pub notes: Rc<[(u64, String)]>,
    /// How many notes have been stepped to.
    pub position: usize,
}

impl Unread {
    /// Each text under its name, with the numbers of its lines.
    pub fn source_rows(&self, width: usize) -> Vec<Row> {
        let mut rows = Vec::new();
        for (name, source) in self.texts.iter() {
            rows.push(Row::of(Role::Name, clean::printable(name)));
            for (number, line) in (1..).zip(source.lines()) {
                let line = clean::printable(&line.replace('\t', "    "));
                let indent = " ".repeat((line.len() - line.trim_start().len()).min(width / 2));
                let parts = text::wrap(line.trim_start(), width.saturating_sub(6 + indent.len()).max(10));
                let margins = std::iter::once(format!("{number:>4}  ")).chain(std::iter::repeat(" ".repeat(6)));
                rows.extend(
                    margins.zip(parts).map(|(margin, part)| Row::of(Role::Dim, margin).plain(indent.clone() + &part)),
                );
            }
        }
        rows
    }

    pub fn note(&self, index: usize) -> String {
        let (step, note) = &self.notes[index];
        format!("Note {} of {}, from step {}: {note}", index + 1, self.notes.len(), grouped(*step))
    }
}

impl Stepper for Unread {
    type Event = ();

    fn step(&mut self, _: &Log) -> Option<()> {
        (!self.is_halted()).then(|| self.position += 1)
    }

    fn is_halted(&self) -> bool {
        self.position == self.notes.len()
    }
}

impl Shown for Unread {
    fn panes(&self) -> Vec<Pane> {
        vec![Pane::Code]
    }

    fn listing<'a>(scene: Scene<'a, Self>, _: Pane, _: &'a PaneOptions, size: Size) -> Listing<'a> {
        Listing::of("Source", scene.moment.state.source_rows(size.width))
    }

    fn sentence(moment: &Moment<Self>, _: Wording) -> String {
        let state = &moment.state;
        match state.position.checked_sub(1) {
            Some(index) => state.note(index),
            None if state.notes.is_empty() => format!("This trace cannot be run: {}.", state.why),
            None => format!(
                "This trace cannot be run: {}. Step on for its {}.",
                state.why,
                plural(state.notes.len() as u64, "note")
            ),
        }
    }

    fn rule(&self, (): &()) -> &'static str {
        "note"
    }

    fn outcome(&self, _: Option<usize>) -> Option<Outcome> {
        self.is_halted().then(|| Outcome::Value { kind: "notes", text: plural(self.notes.len() as u64, "note") })
    }
}
