//! The programs that are open: editing them, saving them, and reloading them when their files change.

use super::error::{ActionError, rejection_lines};
use super::working_copy::{Change, Consent, Unsaved, WorkingCopy};
use super::workspace::{Workspaces, rules_in_use};
use crate::debugger::Document;
use crate::lang::{Language, Rejection};
use crate::storage::{self, BackupId, Backups, recent};
use crate::syntax::plural;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

/// An editor that returns sooner than this has probably left the file to a window of its own.
const AT_ONCE: Duration = Duration::from_secs(2);

pub struct Programs {
    /// One for each program in a workspace.
    copies: Vec<WorkingCopy>,
    /// The files of the rules that they run under.
    rules_paths: Vec<PathBuf>,
    /// The lines of the mistake that keeps the latest text of one of those from being used.
    pub(super) rules_error: Vec<String>,
    pub scratch: Scratch,
    pub backups: Backups,
    /// The command for `$VISUAL` or `$EDITOR`.
    pub editor: Option<String>,
}

/// What was typed into the editor for a new program.
pub struct Scratch {
    pub text: String,
    pub backup: BackupId,
    /// Whether the text has become a program, which has the backup now.
    pub was_run: bool,
}

/// Why a program is not saved yet.
pub struct Objection {
    pub question: String,
    /// What a yes gives.
    pub consent: Consent,
}

impl Programs {
    pub fn new() -> Programs {
        let setting = |name| std::env::var(name).ok().filter(|it| !it.trim().is_empty());
        Programs {
            copies: vec![],
            rules_paths: vec![],
            rules_error: vec![],
            scratch: Scratch { text: String::new(), backup: BackupId::new(), was_run: false },
            backups: Backups::in_data_folder(),
            editor: setting("VISUAL").or_else(|| setting("EDITOR")),
        }
    }

    /// The only open program is in no file, and has this backup.
    pub fn adopt(&mut self, document: Rc<Document>, backup: BackupId) {
        self.copies = vec![WorkingCopy::unsaved(document, backup)];
    }

    /// The working copy of the program in view.
    pub fn in_view(&mut self, workspaces: &Workspaces) -> Result<&mut WorkingCopy, ActionError> {
        let index = self.index_in_view(workspaces)?;
        Ok(&mut self.copies[index])
    }

    fn index_in_view(&mut self, workspaces: &Workspaces) -> Result<usize, ActionError> {
        self.follow(workspaces);
        let document = workspaces.session().and_then(|session| session.document()).ok_or(ActionError::NoProgram)?;
        self.copies.iter().position(|copy| Rc::ptr_eq(&copy.document, document)).ok_or(ActionError::NoProgram)
    }

    /// Gives each program in a workspace a working copy, and lets go of the others. Their backups stay.
    fn follow(&mut self, workspaces: &Workspaces) {
        let documents: Vec<&Rc<Document>> = workspaces.stack.iter().flat_map(|it| it.session.documents()).collect();
        self.copies.retain_mut(|copy| {
            let is_open = documents.iter().any(|it| Rc::ptr_eq(it, &copy.document));
            if !is_open {
                copy.back_up(&self.backups);
                copy.end_loan();
            }
            is_open
        });
        self.rules_paths = rules_in_use(workspaces)
            .iter()
            .flat_map(|file| file.path.iter().chain(&file.base_paths).cloned())
            .collect();
        for document in documents {
            if !self.copies.iter().any(|copy| Rc::ptr_eq(&copy.document, document)) {
                self.copies.push(WorkingCopy::new(document.clone()));
            }
        }
    }

    pub fn back_up(&mut self, workspaces: &Workspaces) {
        self.follow(workspaces);
        self.copies.iter().for_each(|copy| copy.back_up(&self.backups));
        let Scratch { text, backup, was_run } = &self.scratch;
        let is_unsaved = !text.trim().is_empty() && !was_run;
        self.backups.keep(*backup, "program.txt", is_unsaved.then_some(text));
    }

    pub fn end_loans(&mut self) {
        self.copies.iter_mut().for_each(WorkingCopy::end_loan);
    }

    /// The files whose changes should be noticed.
    pub fn watched_paths(&self) -> Vec<PathBuf> {
        self.copies.iter().flat_map(WorkingCopy::watched_paths).chain(self.rules_paths.iter().cloned()).collect()
    }

    /// The lines of the syntax error that keeps a program's latest text from being run.
    pub fn error(&self) -> Option<&[String]> {
        [&self.rules_error[..]]
            .into_iter()
            .chain(self.copies.iter().map(|copy| &copy.error[..]))
            .find(|error| !error.is_empty())
    }

    pub fn hide_errors(&mut self) {
        self.copies.iter_mut().for_each(|copy| copy.error.clear());
        self.rules_error.clear();
    }

    /// Saves the program in view, to its own file unless another is named.
    pub fn write(
        &mut self,
        workspaces: &mut Workspaces,
        path: Option<PathBuf>,
        consent: Consent,
    ) -> Result<Option<Objection>, ActionError> {
        let index = self.index_in_view(workspaces)?;
        let old = self.copies[index].document.clone();
        let path = path.or(old.path.clone()).ok_or(ActionError::NoFileToWrite(old.language().name))?;
        let name = storage::name_of(&path);
        let (question, consent) = match self.copies[index].save(&path, consent, &self.backups) {
            Ok(()) => {
                recent::remember(&path);
                if old.path.as_ref() != Some(&path) {
                    let renamed = Document { name: name.clone(), path: Some(path), ..Document::clone(&old) };
                    self.replace_document(workspaces, index, renamed)?;
                }
                let said = self.run_latest(workspaces, index)?;
                workspaces.say(format!("Saved {name}.{said}"));
                return Ok(None);
            }
            Err(Unsaved::Failed(error)) => return Err(error.into()),
            Err(Unsaved::Exists) => (format!("{name} exists. Replace it?"), Consent { replaces: true, ..consent }),
            Err(Unsaved::ChangedElsewhere) => {
                (format!("{name} was changed elsewhere. Replace it with yours?"), Consent { replaces: true, ..consent })
            }
            Err(Unsaved::Unencodable(missing)) => {
                (format!("{missing}. Save {name} as UTF-8?"), Consent { takes_utf8: true, ..consent })
            }
        };
        workspaces.say(format!("{name} is not saved yet."));
        Ok(Some(Objection { question, consent }))
    }

    /// The file to give the user's editor.
    pub fn lend(&mut self, workspaces: &Workspaces) -> Result<PathBuf, ActionError> {
        let index = self.index_in_view(workspaces)?;
        Ok(self.copies[index].file_to_edit(&self.backups)?)
    }

    /// The user's editor has returned, after this long.
    pub fn take_back(&mut self, workspaces: &mut Workspaces, outcome: Result<(), ActionError>, took: Duration) {
        let Ok(index) = self.index_in_view(workspaces) else { return };
        let before = self.copies[index].text().to_owned();
        self.reload_changed(workspaces, false);
        let copy = &mut self.copies[index];
        if let Err(error) = outcome {
            workspaces.complain(&error);
        } else if took < AT_ONCE && copy.text() == before {
            copy.loan.iter_mut().for_each(|loan| loan.is_open = true);
            workspaces.say("If the editor is still open, each save in it reloads the program.");
        }
    }

    /// Reloads any program whose file has changed. While `is_in_editor`, the user does not see what is read.
    pub fn reload_changed(&mut self, workspaces: &mut Workspaces, is_in_editor: bool) {
        self.follow(workspaces);
        for index in 0..self.copies.len() {
            if let Err(error) = self.take_change(workspaces, index, is_in_editor) {
                workspaces.complain(&error);
            }
        }
        if let Err(error) = self.reload_rules(workspaces) {
            workspaces.complain(&error);
        }
    }

    fn take_change(
        &mut self,
        workspaces: &mut Workspaces,
        index: usize,
        is_in_editor: bool,
    ) -> Result<(), ActionError> {
        let copy = &mut self.copies[index];
        let name = copy.document.name.clone();
        if let Some(text) = copy.reread_loan() {
            copy.set_text(text);
            return self.reload(workspaces, index, "");
        }
        match copy.reread(is_in_editor) {
            Change::None => {}
            Change::Gone => {
                workspaces.say(format!("{name} is gone. The run stays, and `:write` saves the program again."))
            }
            Change::Text { keeps_edit: false, .. } => self.reload(workspaces, index, "")?,
            Change::Text { text, keeps_edit: true } => {
                if let Ok(theirs) = revised(&copy.document, text, None) {
                    self.replace_document(workspaces, index, theirs)?;
                }
                workspaces.say(format!("{name} was changed elsewhere. Your edit is kept; `:edit` goes back to it."));
            }
        }
        Ok(())
    }

    /// `:reload`, which also gives up an edit.
    pub fn revert(&mut self, workspaces: &mut Workspaces) -> Result<(), ActionError> {
        let index = self.index_in_view(workspaces)?;
        let copy = &mut self.copies[index];
        let had_edit = match copy.document.path.clone() {
            Some(path) => copy.revert(&path)?,
            None if copy.loan.is_some() => return self.take_change(workspaces, index, false),
            None => return Err(ActionError::NoFileToReload),
        };
        self.reload(workspaces, index, if had_edit { " Your edit is among the picker's unsaved work." } else { "" })
    }

    /// Runs the latest text of the program in view.
    pub fn run_edit(&mut self, workspaces: &mut Workspaces) -> Result<(), ActionError> {
        let index = self.index_in_view(workspaces)?;
        self.reload(workspaces, index, "")
    }

    fn reload(&mut self, workspaces: &mut Workspaces, index: usize, remark: &str) -> Result<(), ActionError> {
        let said = self.run_latest(workspaces, index)?;
        if !self.copies[index].has_draft() {
            workspaces.say(format!("Reloaded {}.{remark}{said}", self.copies[index].document.name));
        }
        Ok(())
    }

    pub fn read_as(&mut self, workspaces: &mut Workspaces, language: &'static Language) -> Result<(), ActionError> {
        let index = self.index_in_view(workspaces)?;
        let old = &self.copies[index].document;
        let old = &Document { rules: None, ..Document::clone(old) };
        let new = revised(old, old.text.clone(), Some(language)).map_err(|it| ActionError::Syntax(it.diagnostic))?;
        let said = self.replace_document(workspaces, index, new)?;
        workspaces.say(format!("Read as {}.{said}", language.title));
        Ok(())
    }

    pub fn choose_term(&mut self, workspaces: &mut Workspaces, term: &str) -> Result<(), ActionError> {
        let index = self.index_in_view(workspaces)?;
        let new = self.copies[index].document.with_term(term).map_err(|it| match it.diagnostic.span() {
            Some(_) => ActionError::InFile(Box::new(Rejection {
                rules_file: Some(self.copies[index].document.name.clone()),
                ..*it
            })),
            None => ActionError::Syntax(it.diagnostic.help("`:term` lists them")),
        })?;
        let warning = new.warnings().next().map_or(String::new(), |it| format!(" Note: {}.", it.in_debugger().brief()));
        let (title, line) = (new.program.title(), new.program.term.as_ref().map_or(1, |term| term.line));
        let said = self.replace_document(workspaces, index, new)?;
        workspaces.current()?.session.go_to(0);
        workspaces.say(format!("The term of line {line}, in {title}.{said}{warning}"));
        Ok(())
    }

    /// Runs a program's latest text. If that does not parse, its error is shown over the last good run. Returns
    /// what has not survived.
    fn run_latest(&mut self, workspaces: &mut Workspaces, index: usize) -> Result<String, ActionError> {
        let copy = &mut self.copies[index];
        copy.error.clear();
        if !copy.has_draft() {
            return Ok(String::new());
        }
        match revised(&copy.document, copy.text().to_owned(), None) {
            Ok(new) => self.replace_document(workspaces, index, new),
            Err(rejection) => {
                copy.error = rejection_lines(&rejection, &copy.document.name);
                workspaces.take_notice();
                Ok(String::new())
            }
        }
    }

    pub(super) fn documents(&self) -> Vec<Rc<Document>> {
        self.copies.iter().map(|copy| copy.document.clone()).collect()
    }

    /// Gives a program other rules. A draft that only these can read is run too.
    pub(super) fn replace(
        &mut self,
        workspaces: &mut Workspaces,
        old: &Rc<Document>,
        new: Document,
    ) -> Result<String, ActionError> {
        self.follow(workspaces);
        let index =
            self.copies.iter().position(|copy| Rc::ptr_eq(&copy.document, old)).ok_or(ActionError::NoProgram)?;
        let said = self.replace_document(workspaces, index, new)?;
        Ok(if self.copies[index].error.is_empty() { said } else { said + &self.run_latest(workspaces, index)? })
    }

    /// Gives a program another text, name or language, wherever it is shown. Returns what has not survived.
    fn replace_document(
        &mut self,
        workspaces: &mut Workspaces,
        index: usize,
        new: Document,
    ) -> Result<String, ActionError> {
        let (old, new) = (self.copies[index].document.clone(), Rc::new(new));
        // Nothing changes unless every workspace can take it.
        let mut reloaded = Vec::new();
        for workspace in &mut workspaces.stack {
            if workspace.session.documents().any(|it| Rc::ptr_eq(it, &old)) {
                reloaded.push((workspace.session.reloaded(&old, &new)?, workspace));
            }
        }
        let mut said = String::new();
        for (mut session, workspace) in reloaded {
            let lost = workspace.session.breakpoints.len() - session.breakpoints.len();
            if lost > 0 {
                said += &format!(" {} no longer fit.", plural(lost as u64, "breakpoint"));
            }
            said.extend(session.notice.take().map(|moved| format!(" {moved}")));
            workspace.replace(session);
        }
        self.copies[index].set_document(new);
        workspaces.were_replaced = true;
        Ok(said)
    }
}

/// A document with another text. A guess of its language stands for as long as it fits.
pub fn revised(old: &Document, text: String, language: Option<&'static Language>) -> Result<Document, Box<Rejection>> {
    let chosen = language.or(old.chosen);
    let new = old.revised(text.clone(), chosen.or(Some(old.language()))).or_else(|_| old.revised(text, chosen))?;
    Ok(Document { chosen, ..new })
}
