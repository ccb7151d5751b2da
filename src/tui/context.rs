//! What commands and overlays act on.

use super::action::FileAction;
use super::config::Preferences;
use super::programs::Programs;
use super::workspace::{Workspace, Workspaces};
use crate::debugger::RulesFile;
use crate::storage::{BackupId, Loaded, OpenError, Opened, recent};
use crate::timeline::Budget;
use std::rc::Rc;

pub struct Context {
    pub preferences: Preferences,
    pub budget: Budget,
    pub workspaces: Workspaces,
    pub programs: Programs,
    /// Those that the command line gave, for the programs that are pasted or opened.
    pub rules: Option<Rc<RulesFile>>,
    /// The command lines that have been typed, oldest first.
    pub commands: Vec<String>,
    pub last_search: String,
    /// The action that asks for a term or a language, if a file that needs one has just been opened.
    pub question: Option<FileAction>,
    /// Of the screen, for overlays that wrap their text.
    pub width: u16,
}

impl Context {
    pub fn new(preferences: Preferences, budget: Budget) -> Context {
        let (workspaces, programs) = (Workspaces::default(), Programs::new());
        Context {
            preferences,
            budget,
            workspaces,
            programs,
            rules: None,
            commands: vec![],
            last_search: String::new(),
            question: None,
            width: 80,
        }
    }

    /// Shows a session in place of everything else, with whatever there is to say about it.
    pub fn show(&mut self, mut opened: Opened) {
        opened.session.grain = self.preferences.grain;
        if let Some(remark) = self.preferences.complaint.take().or_else(|| opened.session.subject.remark()) {
            opened.session.say(format!("Note: {remark}."));
        }
        self.question = match opened.session.document() {
            Some(document) if document.awaits_term => Some(FileAction::Term),
            Some(document) if !document.rivals.is_empty() => Some(FileAction::Language),
            _ => None,
        };
        self.workspaces = Workspaces { stack: vec![Workspace::of(opened)], were_replaced: true };
        self.back_up();
    }

    pub fn open(&mut self, loaded: &Loaded) -> Result<(), OpenError> {
        let opened = loaded.session(self.rules.clone(), &self.budget)?;
        if let Some(path) = &loaded.path {
            recent::remember(path);
        }
        self.show(opened);
        Ok(())
    }

    /// Opens work that is in no file, and goes on with its backup.
    pub fn open_unsaved(&mut self, loaded: &Loaded, backup: BackupId) -> Result<(), OpenError> {
        self.open(loaded)?;
        let workspace = &mut self.workspaces.stack[0];
        if loaded.is_trace() {
            (workspace.notes.are_unsaved, workspace.notes.backup) = (true, backup);
        } else if let Some(document) = workspace.session.document() {
            self.programs.adopt(document.clone(), backup);
        }
        Ok(())
    }

    /// Hands all that is unsaved to the backups. It follows every event.
    pub fn back_up(&mut self) {
        self.programs.back_up(&self.workspaces);
        for workspace in &self.workspaces.stack {
            if let Some(runs) = workspace.session.runs() {
                workspace.notes.back_up(runs, &self.programs.backups);
            }
        }
    }
}
