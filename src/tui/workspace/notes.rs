//! Where a session's notes are kept: in a trace, or else among the backups.

use crate::debugger::{Runs, Session, Slide};
use crate::storage::traces::{self, OnDisk};
use crate::storage::{self, BackupId, Backups, TraceFile, recent};
use crate::syntax::plural;
use crate::tui::error::ActionError;
use std::path::{Path, PathBuf};

pub struct Notes {
    /// The trace that the session was opened from or saved to.
    pub trace: Option<TraceFile>,
    pub are_unsaved: bool,
    /// The text of a note that is being typed, which is backed up as if it were finished.
    pub unfinished: String,
    pub backup: BackupId,
}

/// Where a trace that has notes is to open.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opening {
    AtFirstNote,
    Here,
}

pub enum Saving {
    Done,
    /// The file has notes that would be lost, as these words say.
    WouldReplace(&'static str),
}

impl Notes {
    pub fn new(trace: Option<TraceFile>) -> Notes {
        Notes { trace, are_unsaved: false, unfinished: String::new(), backup: BackupId::new() }
    }

    pub fn back_up(&self, session: &Session<Runs>, backups: &Backups) {
        let name = Path::new(&session.setup().document.name).with_extension("trace");
        let is_unchanged =
            self.unfinished.is_empty() || session.note_to_edit().is_some_and(|it| it.text == self.unfinished);
        let unfinished = (!is_unchanged).then(|| session.note_here(&self.unfinished, Slide::default()));
        let trace = (self.are_unsaved || !is_unchanged).then(|| session.sketch().with_note(unfinished).to_json());
        backups.keep(self.backup, &name.to_string_lossy(), trace.as_deref());
    }

    /// Writes the session's trace, with any notes that someone else has saved in it meanwhile.
    pub fn save(
        &mut self,
        session: &mut Session<Runs>,
        path: PathBuf,
        opening: Opening,
        may_replace: bool,
    ) -> Result<Saving, ActionError> {
        traces::check_path(&path)?;
        let base = self.trace.as_ref().filter(|own| storage::is_same_file(&own.path, &path)).map(|own| &own.notes);
        let mut merged = 0;
        match (traces::look_at(&path), base) {
            _ if may_replace => {}
            (OnDisk::Nothing, _) => {}
            (OnDisk::Trace(theirs), Some(base)) if theirs.notes() == *base => {}
            (OnDisk::Trace(theirs), Some(base)) if theirs.has_runs_of(&session.sketch()) => {
                merged = session.merge_notes(base, &theirs.notes());
            }
            (OnDisk::Trace(theirs), _) if !theirs.has_notes() => {}
            (OnDisk::Trace(_) | OnDisk::DamagedNotes, Some(_)) => {
                return Ok(Saving::WouldReplace("has notes that were saved elsewhere"));
            }
            (OnDisk::Trace(_) | OnDisk::DamagedNotes, None) => return Ok(Saving::WouldReplace("has notes of its own")),
        }
        let trace = session.trace()?.opening_at_first_note(opening == Opening::AtFirstNote);
        traces::save(&path, &trace)?;
        recent::remember(&path);
        let name = storage::name_of(&path);
        let with =
            if merged > 0 { format!(", with {} from elsewhere", plural(merged as u64, "note")) } else { String::new() };
        let from = if trace.opens_at_first_note() { " from its first note (`:save-here` starts it here)" } else { "" };
        session.say(format!("Saved {name}{with}; `stepscope {name}` replays it{from}."));
        (self.trace, self.are_unsaved) = (Some(TraceFile { path, notes: trace.notes() }), false);
        Ok(Saving::Done)
    }
}
