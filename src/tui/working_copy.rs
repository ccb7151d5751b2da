//! A program as the user has edited it, beside what is run and what its file holds.

use crate::debugger::Document;
use crate::storage::{self, BackupId, Backups, FileError};
use crate::syntax::encoding::{Unencodable, reencode};
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub struct WorkingCopy {
    /// What is being run.
    pub document: Rc<Document>,
    /// The latest text, where that is not being run: it does not parse, or was left in the editor.
    draft: Option<String>,
    /// The lines of the draft's syntax error, for as long as they are shown.
    pub error: Vec<String>,
    /// The text that is safe elsewhere: in the file as last read, in a sample, in a trace.
    stored: Option<String>,
    /// What the file held when the user last saw it. If it holds something else, that is another's work.
    base: Option<String>,
    /// The file's last bytes, for their encoding and line endings.
    bytes: Vec<u8>,
    pub backup: BackupId,
    /// The file that an editor was given, for a program that has none.
    pub loan: Option<Loan>,
}

pub struct Loan {
    pub path: PathBuf,
    /// What it held when last read.
    pub text: String,
    /// Whether the editor returned at once, and so may have the file open still.
    pub is_open: bool,
}

/// What has become of a program's file.
pub enum Change {
    None,
    Gone,
    /// The file has this text now. If the user has an unsaved edit, that is the draft.
    Text {
        text: String,
        keeps_edit: bool,
    },
}

/// What the user has agreed to, so that a file can be written.
#[derive(Clone, Copy, Default)]
pub struct Consent {
    pub replaces: bool,
    pub takes_utf8: bool,
}

pub enum Unsaved {
    Exists,
    ChangedElsewhere,
    Unencodable(Unencodable),
    Failed(FileError),
}

impl WorkingCopy {
    /// Of a program that comes from a file, a sample or a trace.
    pub fn new(document: Rc<Document>) -> WorkingCopy {
        let bytes = regular_file(&document).and_then(|path| storage::read_bytes(path).ok()).unwrap_or_default();
        let text = Some(document.text.clone());
        WorkingCopy {
            document,
            draft: None,
            error: vec![],
            stored: text.clone(),
            base: text,
            bytes,
            backup: BackupId::new(),
            loan: None,
        }
    }

    /// Of one that was typed or pasted.
    pub fn unsaved(document: Rc<Document>, backup: BackupId) -> WorkingCopy {
        WorkingCopy { stored: None, base: None, backup, ..WorkingCopy::new(document) }
    }

    pub fn text(&self) -> &str {
        self.draft.as_deref().unwrap_or(&self.document.text)
    }

    pub fn is_unsaved(&self) -> bool {
        self.stored.as_deref() != Some(self.text())
    }

    pub fn has_draft(&self) -> bool {
        self.draft.is_some()
    }

    pub fn set_text(&mut self, text: String) {
        self.draft = (text != self.document.text).then_some(text);
    }

    /// Another document is run from now on. The latest text stays what it is.
    pub fn set_document(&mut self, document: Rc<Document>) {
        let text = self.text().to_owned();
        self.document = document;
        self.set_text(text);
    }

    pub fn back_up(&self, backups: &Backups) {
        let name = Path::new(&self.document.name).with_extension(self.document.language().name);
        backups.keep(self.backup, &name.to_string_lossy(), self.is_unsaved().then(|| self.text()));
    }

    /// Reads the file again. While `is_in_editor`, the user does not see what is read.
    pub fn reread(&mut self, is_in_editor: bool) -> Change {
        let Some(path) = self.document.path.as_ref().filter(|path| path.is_file() || !path.exists()) else {
            return Change::None;
        };
        let Ok(bytes) = storage::read_bytes(path) else {
            return if self.stored.take().is_some() { Change::Gone } else { Change::None };
        };
        // An editor may empty a file on its way to writing it.
        let Some(text) = storage::text_of(&bytes, "").ok().filter(|text| !text.is_empty()) else { return Change::None };
        self.bytes = bytes;
        let is_edited = self.is_unsaved() && self.base.as_deref() != Some(self.text());
        if self.stored.replace(text.clone()).as_ref() == Some(&text) {
            return Change::None;
        }
        let keeps_edit = is_edited && self.text() != text;
        if !keeps_edit {
            self.set_text(text.clone());
            if !is_in_editor {
                self.base = Some(text.clone());
            }
        }
        Change::Text { text, keeps_edit }
    }

    /// Gives up the edit for what the file holds, and returns whether there was one. Its backup stays.
    pub fn revert(&mut self, path: &Path) -> Result<bool, FileError> {
        let bytes = storage::read_bytes(path)?;
        let text = storage::text_of(&bytes, &storage::name_of(path))?;
        let had_edit = self.is_unsaved() && self.text() != text;
        if had_edit {
            self.backup = BackupId::new();
        }
        self.settle_on(text, bytes);
        Ok(had_edit)
    }

    /// The editor has closed without a change, so the user sees the file's text again.
    pub fn catch_up(&mut self) {
        if !self.is_unsaved() {
            self.base = self.stored.clone();
        }
    }

    /// Writes the latest text in the encoding that it came in. Another's work that it replaces is backed up.
    pub fn save(&mut self, path: &Path, consent: Consent, backups: &Backups) -> Result<(), Unsaved> {
        storage::check_writable(path).map_err(Unsaved::Failed)?;
        let is_own = self.document.path.as_ref().is_some_and(|own| storage::is_same_file(own, path));
        let found = if path.is_file() { storage::read_bytes(path).ok() } else { None };
        let theirs = found
            .as_ref()
            .and_then(|bytes| storage::text_of(bytes, "").ok())
            .filter(|theirs| is_own && Some(theirs) != self.base.as_ref() && theirs != self.text());
        if !consent.replaces {
            if !is_own && path.is_file() {
                return Err(Unsaved::Exists);
            } else if theirs.is_some() {
                return Err(Unsaved::ChangedElsewhere);
            }
        }
        let model = match &found {
            Some(bytes) if is_own => bytes,
            _ => &self.bytes,
        };
        let bytes = match reencode(model, self.text()) {
            Ok(bytes) => bytes,
            Err(_) if consent.takes_utf8 => self.text().into(),
            Err(missing) => return Err(Unsaved::Unencodable(missing)),
        };
        backups.keep(BackupId::new(), &self.document.name, theirs.as_deref());
        storage::write(path, &bytes).map_err(Unsaved::Failed)?;
        self.settle_on(self.text().to_owned(), bytes);
        Ok(())
    }

    fn settle_on(&mut self, text: String, bytes: Vec<u8>) {
        (self.stored, self.base, self.bytes) = (Some(text.clone()), Some(text.clone()), bytes);
        self.set_text(text);
    }

    /// The file to give an editor. One is made, among the backups if it can be, for a program that has none.
    pub fn file_to_edit(&mut self, backups: &Backups) -> Result<PathBuf, FileError> {
        if let Some(path) = regular_file(&self.document) {
            return Ok(path.to_owned());
        }
        let (text, name) = (self.text().to_owned(), format!("edited.{}", self.document.language().name));
        let path = match self.loan.take() {
            Some(loan) => storage::write(&loan.path, &text).map(|()| loan.path)?,
            None => {
                let elsewhere = Backups::new(Some(std::env::temp_dir()));
                backups
                    .write(BackupId::new(), &name, &text)
                    .or_else(|_| elsewhere.write(BackupId::new(), &name, &text))?
            }
        };
        self.loan = Some(Loan { path: path.clone(), text, is_open: false });
        Ok(path)
    }

    /// What the editor has saved in the lent file, if that is new.
    pub fn reread_loan(&mut self) -> Option<String> {
        let loan = self.loan.as_mut()?;
        loan.text = storage::read(&loan.path).ok().filter(|text| !text.is_empty() && *text != loan.text)?;
        Some(loan.text.clone())
    }

    /// Removes the lent file, unless an editor may have it open, or it holds something that is not known here.
    pub fn end_loan(&mut self) {
        if let Some(loan) =
            self.loan.take_if(|loan| !loan.is_open && storage::read(&loan.path).is_ok_and(|text| text == loan.text))
        {
            let _ = std::fs::remove_file(loan.path);
        }
    }

    pub fn watched_paths(&self) -> impl Iterator<Item = PathBuf> {
        let own = self.document.path.iter().filter(|path| path.is_file() || !path.exists());
        own.chain(self.loan.iter().map(|loan| &loan.path)).cloned()
    }
}

/// A pipe, as from `<(…)`, cannot be read a second time.
fn regular_file(document: &Document) -> Option<&Path> {
    document.path.as_deref().filter(|path| path.is_file())
}
