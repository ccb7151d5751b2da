//! Notes and breakpoints, between the session's types and the file's.

use super::anchor::numbered;
use super::format::{
    Anchor, BreakpointEntry, HomeEntry, NoteEntry, ProgramEntry, SelectionEntry, SiteEntry, ViewEntry,
};
use crate::debugger::{Breakpoint, Document, Form, Note, Selection, Site, Slide};
use crate::syntax::{Span, UnknownName, clean};
use crate::view::Pane;
use std::rc::Rc;

/// A step for each lane, in their order.
pub fn anchors_of(steps: &[u64]) -> Vec<Anchor> {
    steps.iter().enumerate().map(|(lane, &step)| numbered(lane, step)).collect()
}

pub fn steps_of(anchors: &[Anchor]) -> Vec<u64> {
    anchors.iter().map(|it| it.step).collect()
}

impl NoteEntry {
    pub(super) fn of(note: &Note, programs: &mut Vec<ProgramEntry>) -> NoteEntry {
        NoteEntry {
            at: numbered(note.lane, note.step),
            note: note.text.clone(),
            view: (!note.slide.is_plain()).then(|| ViewEntry::of(&note.slide)),
            unlocked: anchors_of(&note.unlocked),
            question: note.is_question,
            home: note.home.as_ref().map(|home| HomeEntry::of(home, programs)),
        }
    }

    pub(super) fn note(&self, documents: &[Rc<Document>]) -> Note {
        Note {
            slide: self.view.as_ref().and_then(|view| view.slide().ok()).unwrap_or_default(),
            unlocked: steps_of(&self.unlocked),
            is_question: self.question,
            home: self.home.as_ref().and_then(|home| home.home(documents).ok()),
            ..Note::new(self.at.lane, self.at.step, &self.note)
        }
    }
}

impl ViewEntry {
    fn of(slide: &Slide) -> ViewEntry {
        let names = |panes: &[Pane]| panes.iter().map(|pane| pane.name().to_owned()).collect();
        ViewEntry {
            pane: slide.focus.map(|pane| pane.name().to_owned()),
            shown: names(&slide.wanted),
            hidden: names(&slide.hidden),
            forms: slide.forms.iter().map(|form| form.name().to_owned()).collect(),
            folds: slide.folds.clone(),
            selection: slide.selection.clone().map(|selection| match selection {
                Selection::Cursor(offset) => SelectionEntry::Cursor(offset),
                Selection::Thing(key) => SelectionEntry::Thing(key),
                Selection::Row { index, key } => SelectionEntry::Row { index, key },
            }),
        }
    }

    pub(super) fn slide(&self) -> Result<Slide, UnknownName> {
        let panes = |names: &[String]| names.iter().map(|name| Pane::named(name)).collect::<Result<Vec<_>, _>>();
        Ok(Slide {
            focus: self.pane.as_deref().map(Pane::named).transpose()?,
            wanted: panes(&self.shown)?,
            hidden: panes(&self.hidden)?,
            forms: self.forms.iter().map(|name| Form::named(name)).collect::<Result<_, _>>()?,
            folds: self.folds.clone(),
            selection: self.selection.clone().map(|selection| match selection {
                SelectionEntry::Cursor(offset) => Selection::Cursor(offset),
                SelectionEntry::Thing(key) => Selection::Thing(key),
                SelectionEntry::Row { index, key } => Selection::Row { index, key },
            }),
        })
    }
}

impl BreakpointEntry {
    pub(super) fn of(breakpoint: &Breakpoint) -> BreakpointEntry {
        let on = match breakpoint.site.clone() {
            Site::Line(line) => SiteEntry::Line(line),
            Site::Expression(span) => SiteEntry::Expression(span.start, span.end),
            Site::Function(name) => SiteEntry::Function(name),
            Site::Rule(name) => SiteEntry::Rule(name),
            Site::Name(name) => SiteEntry::Name(name),
            Site::Cell { lane, cell } => SiteEntry::Cell(lane, cell),
        };
        BreakpointEntry { on, condition: breakpoint.condition.clone(), enabled: breakpoint.enabled }
    }

    pub(super) fn breakpoint(&self) -> Breakpoint {
        let site = match &self.on {
            SiteEntry::Line(line) => Site::Line(*line),
            SiteEntry::Expression(start, end) => Site::Expression(Span { start: *start, end: *end.max(start) }),
            SiteEntry::Function(name) => Site::Function(clean::printable(name)),
            SiteEntry::Rule(name) => Site::Rule(clean::printable(name)),
            SiteEntry::Name(name) => Site::Name(clean::printable(name)),
            SiteEntry::Cell(lane, cell) => Site::Cell { lane: *lane, cell: *cell },
        };
        Breakpoint {
            condition: self.condition.as_deref().map(clean::printable),
            enabled: self.enabled,
            ..Breakpoint::at(site)
        }
    }
}
