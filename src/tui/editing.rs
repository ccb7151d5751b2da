//! Editing the program, saving it, reloading it when its file changes, and keeping what is not saved.

use super::app::{App, Request};
use super::files::{explain, typed_path};
use super::overlay::{Editor, Overlay, Prompt, Purpose, Retry};
use super::perform::Done;
use super::working_copy::{Change, Consent, Unsaved, WorkingCopy};
use super::workspace::{Subject, Workspace};
use crate::debugger::{Document, Session, Setup};
use crate::lang::Language;
use crate::storage::{self, BackupId, Loaded, recent};
use crate::syntax::plural;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

/// An editor that returns sooner than this has probably left the file to a window of its own.
const AT_ONCE: Duration = Duration::from_secs(2);

impl App {
    /// The index of the working copy of the program in view.
    pub(super) fn copy_in_view(&mut self) -> Result<usize, String> {
        let document = self.workspace()?.document().ok_or("there is no program here")?.clone();
        self.track_programs();
        Ok(self.copies.iter().position(|copy| Rc::ptr_eq(&copy.document, &document)).unwrap_or(0))
    }

    /// Gives each program in a workspace a working copy, and lets go of the others. Their backups stay.
    fn track_programs(&mut self) {
        let documents: Vec<&Rc<Document>> = self.workspaces.iter().flat_map(Workspace::documents).collect();
        self.copies.retain_mut(|copy| {
            let is_open = documents.iter().any(|it| Rc::ptr_eq(it, &copy.document));
            if !is_open {
                copy.back_up(&self.backups);
                copy.end_loan();
            }
            is_open
        });
        for document in documents {
            if !self.copies.iter().any(|copy| Rc::ptr_eq(&copy.document, document)) {
                self.copies.push(WorkingCopy::new(document.clone()));
            }
        }
    }

    /// Hands all that is unsaved to the backups. It follows every event.
    pub(super) fn back_up(&mut self) {
        self.track_programs();
        self.copies.iter().for_each(|copy| copy.back_up(&self.backups));
        self.workspaces.iter().for_each(|workspace| workspace.back_up_notes(&self.backups));
        let scratch = Some(self.scratch.text.as_str()).filter(|text| !text.trim().is_empty() && !self.scratch.was_run);
        self.backups.keep(self.scratch.backup, "program.txt", scratch);
    }

    pub(super) fn close_all(&mut self) {
        self.back_up();
        self.copies.iter_mut().for_each(WorkingCopy::end_loan);
    }

    pub(super) fn write(&mut self, argument: &str, consent: Consent) -> Done {
        let index = self.copy_in_view()?;
        let copy = &mut self.copies[index];
        let old = copy.document.clone();
        let path = if argument.is_empty() { old.path.clone() } else { Some(typed_path(argument)) };
        let path = path.ok_or(format!("name a file, as in :write program.{}", old.language().name))?;
        let name = storage::name_of(&path);
        let (question, consent) = match copy.save(&path, consent, &self.backups) {
            Ok(()) => {
                recent::remember(&path);
                if old.path.as_ref() != Some(&path) {
                    self.replace_document(
                        index,
                        Document { name: name.clone(), path: Some(path), ..Document::clone(&old) },
                    )?;
                }
                let said = self.run_latest(index)?;
                self.say(format!("Saved {name}.{said}"));
                return Ok(());
            }
            Err(Unsaved::Failed(error)) => return Err(error.to_string()),
            Err(Unsaved::Exists) => (format!("{name} exists. Replace it?"), Consent { replaces: true, ..consent }),
            Err(Unsaved::ChangedElsewhere) => {
                (format!("{name} was changed elsewhere. Replace it with yours?"), Consent { replaces: true, ..consent })
            }
            Err(Unsaved::Unencodable(missing)) => {
                (format!("{missing}. Save {name} as UTF-8?"), Consent { takes_utf8: true, ..consent })
            }
        };
        self.say(format!("{name} is not saved yet."));
        self.prompt(Prompt::new(Purpose::Confirm(Retry::Write(argument.to_owned(), consent)), question + " (y/n) "))
    }

    /// Saves the program to its own file, and leaves the notice of the reload, unless there is more to say.
    pub(super) fn write_after_reload(&mut self) -> Done {
        let notice = self.workspace()?.session.notice.take();
        self.write("", Consent::default())?;
        if self.overlays.is_empty() {
            self.workspace()?.session.notice = notice;
        }
        Ok(())
    }

    /// Opens a program, a trace or a memory picture that is in no file, and goes on with its backup.
    pub(super) fn open_unsaved(&mut self, loaded: &Loaded, backup: BackupId) -> Result<(), Vec<String>> {
        self.open_loaded(loaded)?;
        let workspace = &mut self.workspaces[0];
        if loaded.is_trace() {
            (workspace.has_unsaved_notes, workspace.notes_backup) = (true, backup);
        } else if let Some(document) = workspace.document() {
            self.copies = vec![WorkingCopy::unsaved(document.clone(), backup)];
        }
        Ok(())
    }

    pub(super) fn edit(&mut self) -> Done {
        let index = self.copy_in_view()?;
        let copy = &mut self.copies[index];
        match self.editor.clone() {
            Some(editor) => {
                let path = copy.file_to_edit(&self.backups).map_err(|error| error.to_string())?;
                self.request = Some(Request::Edit { editor, path });
            }
            None => {
                let editor = Editor::new(&copy.document.name, copy.text(), false, copy.document.path.is_some());
                self.overlays.push(Overlay::Editor(Box::new(editor)));
            }
        }
        Ok(())
    }

    /// An editor for another new program. The backup of the last one stays.
    pub(super) fn start_scratch(&mut self, text: &str, backup: BackupId) -> Box<Editor> {
        self.back_up();
        let editor = Editor::new("new program", text, true, false);
        self.scratch = super::app::Scratch { text: editor.text(), backup, was_run: false };
        Box::new(editor)
    }

    /// The user's editor has returned, after this long.
    pub(super) fn edited(&mut self, outcome: Done, took: Duration) {
        let Ok(index) = self.copy_in_view() else { return };
        let before = self.copies[index].text().to_owned();
        self.reload_files();
        let copy = &mut self.copies[index];
        if outcome.is_ok() && took < AT_ONCE && copy.text() == before {
            copy.loan.iter_mut().for_each(|loan| loan.is_open = true);
            self.say("If the editor is still open, each save in it reloads the program.");
        }
        self.report(outcome);
    }

    /// The files whose changes should be noticed.
    pub(super) fn watched_paths(&self) -> Vec<PathBuf> {
        self.copies.iter().flat_map(WorkingCopy::watched_paths).collect()
    }

    /// Reloads any program whose file has changed.
    pub(super) fn reload_files(&mut self) {
        self.track_programs();
        for index in 0..self.copies.len() {
            let reloaded = self.take_change(index);
            self.report(reloaded);
        }
        self.back_up();
    }

    /// The watcher has failed, perhaps because of the very change that there is to tell of.
    pub(super) fn fall_back_to_polling(&mut self, why: &str) {
        self.say("");
        self.reload_files();
        let said = self.workspaces.last().and_then(|workspace| workspace.session.notice.clone()).unwrap_or_default();
        self.say(format!("Files are checked twice a second from now on, since {why}. {said}").trim_end());
    }

    fn take_change(&mut self, index: usize) -> Done {
        let is_in_editor =
            self.overlays.iter().any(|overlay| matches!(overlay, Overlay::Editor(editor) if !editor.is_new));
        let copy = &mut self.copies[index];
        let name = copy.document.name.clone();
        if let Some(text) = copy.reread_loan() {
            copy.set_text(text);
            return self.reload(index);
        }
        match copy.reread(is_in_editor) {
            Change::None => {}
            Change::Gone => self.say(format!("{name} is gone. The run stays, and `:write` saves the program again.")),
            Change::Text { keeps_edit: false, .. } => self.reload(index)?,
            Change::Text { text, keeps_edit: true } => {
                if let Ok(theirs) = revised(&copy.document, text, None) {
                    self.replace_document(index, theirs)?;
                }
                self.say(format!("{name} was changed elsewhere. Your edit is kept; `:edit` goes back to it."));
            }
        }
        Ok(())
    }

    /// `:reload`, which also gives up an edit.
    pub(super) fn revert(&mut self) -> Done {
        let index = self.copy_in_view()?;
        let copy = &mut self.copies[index];
        let had_edit = match copy.document.path.clone() {
            Some(path) => copy.revert(&path).map_err(|error| error.to_string())?,
            None if copy.loan.is_some() => return self.take_change(index),
            None => return Err("this program has no file to reload; `:write` gives it one".into()),
        };
        let (name, kept) =
            (copy.document.name.clone(), if had_edit { " Your edit is among the picker's unsaved work." } else { "" });
        let said = self.run_latest(index)?;
        if !self.copies[index].has_draft() {
            self.say(format!("Reloaded {name}.{kept}{said}"));
        }
        Ok(())
    }

    pub(super) fn reload(&mut self, index: usize) -> Done {
        let said = self.run_latest(index)?;
        if !self.copies[index].has_draft() {
            self.say(format!("Reloaded {}.{said}", self.copies[index].document.name));
        }
        Ok(())
    }

    pub(super) fn read_as(&mut self, language: &'static Language) -> Done {
        let index = self.copy_in_view()?;
        let old = &self.copies[index].document;
        let new = revised(old, old.text.clone(), Some(language)).map_err(|rejection| rejection.diagnostic.brief())?;
        let said = self.replace_document(index, new)?;
        self.say(format!("Read as {}.{said}", language.title));
        Ok(())
    }

    /// Runs a program's latest text. If that does not parse, its error is shown over the last good run. Returns
    /// what has not survived.
    fn run_latest(&mut self, index: usize) -> Result<String, String> {
        let copy = &mut self.copies[index];
        copy.error.clear();
        if !copy.has_draft() {
            return Ok(String::new());
        }
        match revised(&copy.document, copy.text().to_owned(), None) {
            Ok(new) => self.replace_document(index, new),
            Err(rejection) => {
                copy.error = explain(&rejection, &copy.document.name);
                self.workspace()?.session.notice = None;
                Ok(String::new())
            }
        }
    }

    /// Gives a program another text, name or language, on every workspace that shows it. Returns what has not survived.
    fn replace_document(&mut self, index: usize, new: Document) -> Result<String, String> {
        let (old, new) = (self.copies[index].document.clone(), Rc::new(new));
        let mut reloaded = Vec::new();
        for (place, workspace) in self.workspaces.iter().enumerate() {
            if workspace.documents().iter().any(|it| Rc::ptr_eq(it, &old)) {
                reloaded.push((place, workspace.reloaded(&old, &new)?));
            }
        }
        let mut said = String::new();
        for (place, mut session) in reloaded {
            let workspace = &mut self.workspaces[place];
            let lost = workspace.session.breakpoints.len() - session.breakpoints.len();
            if lost > 0 {
                said += &format!(" {} no longer fit.", plural(lost as u64, "breakpoint"));
            }
            said.extend(session.notice.take().map(|moved| format!(" {moved}")));
            if let Subject::Typing(setup) = &mut workspace.subject {
                setup.document = new.clone();
            }
            workspace.replace(session);
        }
        self.copies[index].set_document(new);
        // Lists and tables hold steps, cells and breakpoints of the run that they were opened on.
        self.overlays.retain(|overlay| !matches!(overlay, Overlay::Sheet(_) | Overlay::Matrix(_)));
        self.workspaces.iter_mut().for_each(|workspace| workspace.returns_to = None);
        Ok(said)
    }
}

/// A document with another text. A guess of its language stands for as long as it fits.
pub(super) fn revised(
    old: &Document,
    text: String,
    language: Option<&'static Language>,
) -> Result<Document, Box<crate::lang::Rejection>> {
    let chosen = language.or(old.chosen);
    let new = old.revised(text.clone(), chosen.or(Some(old.language()))).or_else(|_| old.revised(text, chosen))?;
    Ok(Document { chosen, ..new })
}

impl Workspace {
    fn reloaded(&self, old: &Rc<Document>, new: &Rc<Document>) -> Result<Session, String> {
        let Subject::Typing(setup) = &self.subject else { return self.session.reloaded(old, new) };
        let mut session = Session::of_typing(&Setup { document: new.clone(), ..*setup }, &self.session.budget)?;
        session.go_to(self.session.position());
        Ok(session)
    }
}
