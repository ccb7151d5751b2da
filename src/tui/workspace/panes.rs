//! Which pane has the focus, and how each is shown.

use crate::debugger::AnySession;
use crate::tui::borders::Drag;
use crate::tui::layout::Placed;
use crate::tui::viewport::Viewport;
use crate::view::heap::HeapOptions;
use crate::view::{Pane, PaneOptions};
use ratatui::layout::Rect;
use rustc_hash::FxHashMap;

/// After a move of more steps than this, each pane finds its place anew.
const JUMP: u64 = 50;

pub struct Panes {
    /// One for each lane.
    pub options: Vec<PaneOptions>,
    pub focus: Pane,
    /// Panes that were asked for while out of view, the latest first.
    pub wanted: Vec<Pane>,
    /// Panes that the user has put away.
    pub hidden: Vec<Pane>,
    pub is_zoomed: bool,
    /// Whether lanes have panes of their own even where they could share a table.
    pub are_split: bool,
    /// In the order in which they were made.
    pub drags: Vec<Drag>,
    /// Where the panes were last drawn. In a comparison each spans the lanes.
    pub placed: Placed,
    /// The rows that were last drawn, by lane and pane.
    pub rows_drawn: FxHashMap<(usize, Pane), Vec<usize>>,
    /// By lane and pane.
    pub viewports: FxHashMap<(usize, Pane), Viewport>,
    pub timeline_bar: Rect,
    /// Where the note and the sentence were last drawn.
    pub message: Rect,
    /// The lines of a long note that are above those in view.
    pub note_scroll: usize,
    /// The steps at which they were last drawn.
    drawn_at: Vec<u64>,
}

impl Panes {
    pub fn new(session: &AnySession) -> Panes {
        Panes {
            options: session.lanes.iter().map(|_| PaneOptions::default()).collect(),
            focus: session.lane().panes()[0],
            wanted: vec![],
            hidden: vec![],
            is_zoomed: false,
            are_split: false,
            drags: vec![],
            placed: vec![],
            rows_drawn: FxHashMap::default(),
            viewports: FxHashMap::default(),
            timeline_bar: Rect::default(),
            message: Rect::default(),
            note_scroll: 0,
            drawn_at: vec![],
        }
    }

    /// Makes ready for so many other lanes, each in the forms that one lane has now.
    pub fn reset(&mut self, model: usize, lanes: usize) {
        let PaneOptions { on_paper, in_notation, heap: HeapOptions { as_list, hide_garbage, .. }, .. } =
            self.options[model];
        let options = |_| PaneOptions {
            on_paper,
            in_notation,
            heap: HeapOptions { as_list, hide_garbage, ..HeapOptions::default() },
            ..PaneOptions::default()
        };
        self.options = (0..lanes).map(options).collect();
        self.viewports.clear();
    }

    pub fn arrive_at(&mut self, steps: Vec<u64>) {
        if self.drawn_at != steps {
            if self.drawn_at.iter().zip(&steps).any(|(from, &to)| from.abs_diff(to) > JUMP) {
                self.viewports.values_mut().for_each(|viewport| viewport.is_settled = false);
            }
            (self.drawn_at, self.note_scroll) = (steps, 0);
            self.drop_selections();
        }
    }

    pub fn scroll_note(&mut self, lines: isize) {
        self.note_scroll = self.note_scroll.saturating_add_signed(lines);
    }

    /// Returns whether anything was selected or scrolled.
    pub fn drop_selections(&mut self) -> bool {
        let had_any = self.viewports.values().any(|it| it.selected.is_some() || it.is_scrolled)
            || self.options.iter().any(|it| it.code.cursor.is_some());
        for viewport in self.viewports.values_mut() {
            (viewport.selected, viewport.is_scrolled) = (None, false);
        }
        for options in &mut self.options {
            options.code.cursor = None;
        }
        had_any
    }
}
