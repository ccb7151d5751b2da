//! A session, with the state of its panes on the screen.

use super::overlay::Sheet;
use crate::analysis::collect::{Collector, Picture};
use crate::analysis::heap::ThingId;
use crate::debugger::{Bookmark, Document, Motion, Session, Setup};
use crate::storage::BackupId;
use crate::syntax::Semantics;
use crate::timeline::{Budget, Direction};
use crate::view::{Listing, Pane, PaneOptions, Size};
use ratatui::layout::Rect;
use rustc_hash::FxHashMap;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

/// Steps a second.
pub const SPEEDS: [f64; 9] = [0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 30.0, 60.0, 200.0];

pub struct Workspace {
    pub session: Session,
    pub(super) subject: Subject,
    /// One for each lane.
    pub(super) pane_options: Vec<PaneOptions>,
    pub(super) focus: Pane,
    /// Panes that were asked for while out of view, the latest first.
    pub(super) wanted: Vec<Pane>,
    pub(super) zoomed: bool,
    /// By lane and pane.
    pub(super) windows: FxHashMap<(usize, Pane), Window>,
    pub(super) timeline_bar: Rect,
    pub(super) playing: Option<(Direction, Instant)>,
    pub(super) speed: usize,
    /// The trace that it was opened from or saved to.
    pub(super) trace: Option<TraceFile>,
    pub(super) has_unsaved_notes: bool,
    pub(super) notes_backup: BackupId,
    /// The semantics that would have made the last guess right.
    pub(super) suggested: Option<Semantics>,
    /// The thing that the last arrow in the heap was followed from, and whether forward.
    pub(super) trail: Option<(ThingId, bool)>,
    /// The list that it was chosen from, which comes back when it is closed.
    pub(super) returns_to: Option<Box<Sheet>>,
    /// The steps at which the panes were last drawn.
    drawn_at: Vec<u64>,
}

pub struct TraceFile {
    pub path: PathBuf,
    /// The notes that it had when it was last read or written here. Any others are someone else's.
    pub notes: Vec<Bookmark>,
}

pub(super) enum Subject {
    Run,
    Typing(Setup),
    Collection { name: String, picture: Rc<Picture>, collectors: Vec<Collector> },
}

/// The part of a pane that is in view.
#[derive(Clone, Copy, Default)]
pub(super) struct Window {
    pub top: usize,
    pub selected: Option<usize>,
    /// Whether the user has scrolled away from the row that it would follow.
    pub is_scrolled: bool,
    /// Where its rows were last drawn; empty if it is out of view.
    pub area: Rect,
}

impl Window {
    pub fn size(&self) -> Size {
        Size { width: self.area.width.into(), height: self.area.height.into() }
    }

    /// Scrolls as little as will bring a row into view, with some context around it.
    pub fn follow(&mut self, row: Option<usize>, len: usize) {
        let height = usize::from(self.area.height).max(1);
        if let Some(row) = row.filter(|_| !self.is_scrolled) {
            let context = (height - 1) / 3;
            self.top = self.top.clamp((row + context + 1).saturating_sub(height), row.saturating_sub(context));
        }
        self.top = self.top.min(len.saturating_sub(height));
    }
}

impl Workspace {
    pub fn new(session: Session) -> Workspace {
        Workspace::about(Subject::Run, session)
    }

    pub fn of_typing(setup: Setup, budget: &Budget) -> Result<Workspace, String> {
        Ok(Workspace::about(Subject::Typing(setup.clone()), Session::of_typing(&setup, budget)?))
    }

    pub fn of_collection(name: &str, picture: Rc<Picture>, collectors: Vec<Collector>, budget: &Budget) -> Workspace {
        let session = Session::of_collections(&picture, &collectors, budget);
        Workspace::about(Subject::Collection { name: name.to_owned(), picture, collectors }, session)
    }

    fn about(subject: Subject, session: Session) -> Workspace {
        Workspace {
            pane_options: session.lanes.iter().map(|_| PaneOptions::default()).collect(),
            focus: session.lane().panes()[0],
            session,
            subject,
            wanted: vec![],
            zoomed: false,
            windows: FxHashMap::default(),
            timeline_bar: Rect::default(),
            playing: None,
            speed: 2,
            trace: None,
            has_unsaved_notes: false,
            notes_backup: BackupId::new(),
            suggested: None,
            trail: None,
            returns_to: None,
            drawn_at: vec![],
        }
    }

    /// Shows another session in the same panes.
    pub(super) fn replace(&mut self, session: Session) {
        let old = self.options();
        let options = |_| PaneOptions {
            on_paper: old.on_paper,
            heap: crate::view::heap::HeapOptions {
                as_list: old.heap.as_list,
                hide_garbage: old.heap.hide_garbage,
                ..Default::default()
            },
            ..PaneOptions::default()
        };
        self.pane_options = session.lanes.iter().map(options).collect();
        (self.session, self.playing, self.suggested) = (session, None, None);
        self.windows.clear();
    }

    pub(super) fn options(&self) -> &PaneOptions {
        &self.pane_options[self.session.focus]
    }

    pub(super) fn options_mut(&mut self) -> &mut PaneOptions {
        &mut self.pane_options[self.session.focus]
    }

    pub(super) fn window(&self) -> Window {
        self.windows.get(&(self.session.focus, self.focus)).copied().unwrap_or_default()
    }

    pub(super) fn window_mut(&mut self) -> &mut Window {
        self.windows.entry((self.session.focus, self.focus)).or_default()
    }

    /// What the focused pane holds, at the size it was last drawn.
    pub(super) fn listing(&self) -> Listing<'_> {
        let size = self.window().size();
        self.session.lane().listing(
            self.focus,
            self.options(),
            Size { width: size.width.max(20), height: size.height.max(1) },
        )
    }

    /// The panes that some lane has, the most useful first.
    pub(super) fn panes(&self) -> Vec<Pane> {
        let mut panes = self.session.lane().panes();
        for pane in self.session.lanes.iter().flat_map(|lane| lane.panes()) {
            if !panes.contains(&pane) {
                panes.insert(panes.len().min(2), pane);
            }
        }
        panes
    }

    pub(super) fn focus_on(&mut self, pane: Pane) {
        self.focus = pane;
        if self.window().area.is_empty() {
            self.wanted.retain(|&other| other != pane);
            self.wanted.insert(0, pane);
        }
    }

    pub(super) fn say(&mut self, notice: impl Into<String>) {
        self.session.notice = Some(notice.into());
    }

    pub(super) fn document(&self) -> Option<&Rc<Document>> {
        match &self.subject {
            Subject::Typing(setup) => Some(&setup.document),
            _ => self.session.setup().map(|setup| &setup.document),
        }
    }

    /// The programs in its lanes, each once.
    pub(super) fn documents(&self) -> Vec<&Rc<Document>> {
        let mut documents: Vec<&Rc<Document>> = Vec::new();
        for document in self.session.setups.iter().map(|setup| &setup.document).chain(self.document()) {
            if !documents.iter().any(|seen| Rc::ptr_eq(seen, document)) {
                documents.push(document);
            }
        }
        documents
    }

    /// After a move, the panes follow the run again.
    pub(super) fn notice_movement(&mut self) {
        let steps: Vec<u64> = self.session.lanes.iter().map(|lane| lane.cursor().position()).collect();
        if std::mem::replace(&mut self.drawn_at, steps) != self.drawn_at {
            self.drop_selections();
        }
        if !self.panes().contains(&self.focus) {
            self.focus = self.panes()[0];
        }
    }

    /// Returns whether anything was selected.
    pub(super) fn drop_selections(&mut self) -> bool {
        let in_windows = self
            .windows
            .values_mut()
            .filter_map(|window| window.selected.take().or(std::mem::take(&mut window.is_scrolled).then_some(0)))
            .count();
        self.windows.values_mut().for_each(|window| window.is_scrolled = false);
        in_windows + self.pane_options.iter_mut().filter_map(|options| options.code.cursor.take()).count() > 0
    }

    pub(super) fn toggle_play(&mut self, direction: Direction) {
        self.playing = if self.playing.is_some_and(|(way, _)| way == direction) {
            None
        } else {
            Some((direction, Instant::now()))
        };
    }

    /// How long until play makes its next step.
    pub(super) fn time_to_next_step(&self) -> Option<Duration> {
        self.playing.map(|(_, due)| due.saturating_duration_since(Instant::now()))
    }

    /// Makes the next step of play if it is due. Play ends with the run, and at a question.
    pub(super) fn play_step(&mut self) -> bool {
        let Some((direction, _)) =
            self.playing.filter(|_| self.time_to_next_step() == Some(Duration::ZERO) && !self.session.is_moving())
        else {
            return false;
        };
        self.session.go(Motion::Step, direction);
        self.session.settle();
        let is_held = self.session.notice.is_some() || self.session.question.is_some() || self.session.wants_input;
        self.playing =
            (!is_held).then(|| (direction, Instant::now() + Duration::from_secs_f64(1.0 / SPEEDS[self.speed])));
        true
    }
}
