//! A workspace is a session together with the state of its panes on the screen.
//!
//! Workspaces form a stack, since a typing or a collection opens over the run that it came from.

mod notes;
mod panes;
mod playback;

pub use notes::{Opening, Saving};
pub use panes::Panes;

use super::error::ActionError;
use super::viewport::Viewport;
use crate::debugger::{AnySession, Note, RulesFile};
use crate::storage::Opened;
use crate::view::names::{self, Column};
use crate::view::{Listing, Pane, PaneOptions, Size, Spotlight, code, text};
use notes::Notes;

use playback::Playback;
use std::rc::Rc;

pub struct Workspace {
    pub session: AnySession,
    pub panes: Panes,
    pub playback: Playback,
    pub notes: Notes,
}

/// What is open. The last is in view; a typing or a collection lies on top of the run that it came from.
#[derive(Default)]
pub struct Workspaces {
    pub stack: Vec<Workspace>,
    /// Whether they hold other runs than when this was last reset.
    pub were_replaced: bool,
}

/// `static, name` for `static scope, call by name`.
fn short_label(session: &AnySession, lane: usize) -> String {
    session.subject.lane_label(lane).replace("call by ", "").replace(" scope", "")
}

/// What a lane shows in a pane. Where lanes are tabulated, the environment pane has the table.
pub fn listing<'a>(
    session: &'a AnySession,
    is_tabulated: bool,
    lane: usize,
    pane: Pane,
    options: &'a PaneOptions,
    size: Size,
) -> Listing<'a> {
    if session.is_veiled() && pane != Pane::Code {
        return Listing::note(text::capitalised(pane.name()), "hidden until you answer");
    }
    let asked = session.question().and_then(|question| question.about.zip(session.lanes[question.lane].program()));
    if let (Pane::Code, Some((about, asked)), Some(program)) = (pane, asked, session.lanes[lane].program())
        && program.has_nodes_of(asked)
    {
        return code::listing(program, Spotlight { control: Some(about), ..Spotlight::default() }, &options.code, size);
    }
    if is_tabulated && pane == Pane::Environment {
        let column =
            |index: usize| Some(Column { label: short_label(session, index), scene: session.lanes[index].scene()? });
        if let Some(columns) = (0..session.lanes.len()).map(column).collect::<Option<Vec<_>>>() {
            return names::listing(&columns, lane, options.spelling(), size);
        }
    }
    if session.lanes[lane].demands().iter().all(|it| it.pane != pane) {
        return Listing::note(text::capitalised(pane.name()), "nothing in this lane");
    }
    session.lanes[lane].listing(pane, options, size)
}

impl Workspace {
    pub fn new(session: AnySession) -> Workspace {
        Workspace::of(Opened { session, trace: None })
    }

    pub fn of(Opened { session, trace }: Opened) -> Workspace {
        Workspace { panes: Panes::new(&session), playback: Playback::default(), notes: Notes::new(trace), session }
    }

    /// Shows another session in the same panes.
    pub fn replace(&mut self, session: AnySession) {
        self.panes.reset(self.session.focus, session.lanes.len());
        self.playback.pause();
        self.session = session;
    }

    /// If a motion has arrived at a note that was made with other lanes, brings those back and sets out for it in them.
    pub fn follow_note(&mut self) {
        match self.session.runs_mut().and_then(|runs| runs.with_lanes_of_due_note()) {
            Some(Ok(session)) => self.replace(session.into()),
            Some(Err(why)) => self.session.say(format!("✗ This note's lanes cannot be opened: {why}.")),
            None => {}
        }
    }

    /// Stops the motion and the play. Returns whether there was either.
    pub fn stop(&mut self) -> bool {
        let was_moving = self.session.is_moving() || self.playback.direction().is_some();
        self.playback.pause();
        self.session.cancel();
        was_moving
    }

    pub fn delete_note(&mut self, index: usize) -> Note {
        let deleted = self.session.notes.remove(index);
        self.notes.are_unsaved = !self.session.notes.is_empty() || self.notes.trace.is_some();
        deleted
    }

    /// The focused lane's.
    pub fn options(&self) -> &PaneOptions {
        &self.panes.options[self.session.focus]
    }

    pub fn options_mut(&mut self) -> &mut PaneOptions {
        &mut self.panes.options[self.session.focus]
    }

    /// The focused pane's.
    pub fn viewport(&self) -> Viewport {
        self.panes.viewports.get(&(self.session.focus, self.panes.focus)).copied().unwrap_or_default()
    }

    pub fn viewport_mut(&mut self) -> &mut Viewport {
        self.panes.viewports.entry((self.session.focus, self.panes.focus)).or_default()
    }

    /// What the focused pane holds, at the size it was last drawn.
    pub fn listing(&self) -> Listing<'_> {
        let Size { width, height } = self.viewport().size();
        let size = Size { width: width.max(20), height: height.max(1) };
        listing(&self.session, self.is_tabulated(), self.session.focus, self.panes.focus, self.options(), size)
    }

    /// Whether the lanes share their code pane and a table of names.
    pub fn is_tabulated(&self) -> bool {
        let session = &self.session;
        let is_one_program = session.is_one_program();
        let has_names = session.machine().is_some() && session.lane().panes().contains(&Pane::Environment);
        session.lanes.len() > 1 && session.is_locked() && !self.panes.are_split && is_one_program && has_names
    }

    /// Whether the focused pane fills the screen. It does not while a question needs the code in view.
    pub fn is_zoomed(&self) -> bool {
        self.panes.is_zoomed && (self.panes.focus == Pane::Code || self.session.question().is_none())
    }

    /// Whether the lanes' results may be shown.
    pub fn shows_results(&self) -> bool {
        !self.session.runs().is_some_and(|runs| runs.has_question_ahead())
    }

    pub fn short_label(&self, lane: usize) -> String {
        short_label(&self.session, lane)
    }

    pub fn available_panes(&self) -> Vec<Pane> {
        self.session.demands().into_iter().map(|demand| demand.pane).collect()
    }

    /// Puts the focused pane away, until it is asked for again.
    pub fn hide_focused(&mut self) -> Result<(), ActionError> {
        let pane = self.panes.focus;
        let is_other = |other: &Pane| *other != pane && !self.panes.hidden.contains(other);
        self.panes.focus = self.available_panes().into_iter().find(is_other).ok_or(ActionError::LastPane)?;
        self.panes.hidden.push(pane);
        self.panes.is_zoomed = false;
        self.session.say(format!("The {} pane is hidden; {} brings it back.", pane.name(), pane.digit()));
        Ok(())
    }

    pub fn focus_on(&mut self, pane: Pane) {
        self.panes.focus = pane;
        self.panes.hidden.retain(|&other| other != pane);
        if self.viewport().area.is_empty() {
            self.panes.wanted.retain(|&other| other != pane);
            self.panes.wanted.insert(0, pane);
        }
    }

    /// After a move, the panes follow the run again.
    pub fn notice_movement(&mut self) {
        self.panes.arrive_at(self.session.lanes.iter().map(|lane| lane.cursor().position()).collect());
        let available = self.available_panes();
        if !available.contains(&self.panes.focus) {
            self.panes.focus = available[0];
        }
        self.show_chosen_calls();
        let session = &mut *self.session;
        session.pins.iter_mut().for_each(|pin| pin.refresh(&session.lanes));
    }

    /// Makes each lane show the call that is selected in its calls pane.
    pub fn show_chosen_calls(&mut self) {
        for (index, lane) in self.session.lanes.iter_mut().enumerate() {
            let selected = self.panes.viewports.get(&(index, Pane::Calls)).and_then(|viewport| viewport.selected);
            lane.choose_call(selected.unwrap_or(0));
        }
    }
}

impl Workspaces {
    pub fn current(&mut self) -> Result<&mut Workspace, ActionError> {
        self.stack.last_mut().ok_or(ActionError::NothingOpen)
    }

    pub fn session(&self) -> Option<&AnySession> {
        self.stack.last().map(|workspace| &workspace.session)
    }

    pub fn has_unsaved_notes(&self) -> bool {
        self.stack.iter().any(|workspace| workspace.notes.are_unsaved)
    }

    pub fn say(&mut self, notice: impl Into<String>) {
        if let Some(workspace) = self.stack.last_mut() {
            workspace.session.say(notice);
        }
    }

    pub fn take_notice(&mut self) -> Option<String> {
        self.stack.last_mut()?.session.notice.take()
    }

    pub fn complain(&mut self, error: &ActionError) {
        let why = text::capitalised(&error.to_string());
        self.say(format!("✗ {why}{}", if why.ends_with(['?', '.']) { "" } else { "." }));
    }
}

/// Lists each rules file that some lane runs under, once.
pub fn rules_in_use(workspaces: &Workspaces) -> Vec<Rc<RulesFile>> {
    let mut files: Vec<Rc<RulesFile>> = Vec::new();
    for workspace in &workspaces.stack {
        let setups = workspace.session.runs().into_iter().flat_map(|runs| &runs.subject.setups);
        for document in setups.map(|setup| &setup.document).chain(workspace.session.documents()) {
            if let Some(file) = &document.rules
                && !files.iter().any(|known| Rc::ptr_eq(known, file))
            {
                files.push(file.clone());
            }
        }
    }
    files
}
