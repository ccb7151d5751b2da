//! Editing the program, saving it, and reloading it when its file changes.

use super::action::Action;
use super::app::{App, Request};
use super::desk::{Desk, Subject};
use super::files::{explain, typed_path};
use super::overlay::{Editor, Overlay};
use super::perform::Done;
use crate::debugger::{Document, Session, Setup};
use crate::lang::Language;
use crate::storage::{self, recent};
use std::path::{Path, PathBuf};
use std::rc::Rc;

impl App {
    pub(super) fn write(&mut self, argument: &str, may_replace: bool) -> Done {
        let desk = self.desk()?;
        let document = desk.document().ok_or("there is no program here")?.clone();
        let text = desk.latest_text(&document).to_owned();
        let path = Some(typed_path(argument)).filter(|_| !argument.is_empty()).or(document.path.clone());
        let path = path.ok_or(format!("name a file, as in :write program.{}", document.language().name))?;
        if !may_replace && Some(&path) != document.path.as_ref() && self.asks_about(&path, Action::Write, argument) {
            return Ok(());
        }
        storage::write(&path, &text).map_err(|it| it.to_string())?;
        recent::remember(&path);
        let (desk, name) = (self.desk()?, storage::name_of(&path));
        if let Ok(saved) = document.revised(document.text.clone(), Some(document.language())) {
            desk.reload(
                &document,
                Document { name: name.clone(), path: Some(path), chosen: document.chosen, ..saved },
            )?;
        }
        desk.drafts.iter_mut().filter(|draft| draft.name == document.name).for_each(|draft| draft.name = name.clone());
        desk.say(format!("Saved {name}."));
        self.reload_files();
        Ok(())
    }

    pub(super) fn edit(&mut self) -> Done {
        let has_editor = self.editor.is_some();
        let desk = self.desk()?;
        let document = desk.document().ok_or("there is no program to edit here")?;
        let text = desk.latest_text(document);
        match (has_editor, &document.path) {
            (false, path) => {
                let editor = Editor::new(&document.name, text, false, path.is_some());
                self.overlays.push(Overlay::Editor(Box::new(editor)));
            }
            (true, Some(path)) => self.request = Some(Request::Edit(path.clone(), None)),
            (true, None) => {
                let made = tempfile::Builder::new()
                    .prefix("stepscope-")
                    .suffix(&format!(".{}", document.language().name))
                    .tempfile();
                let copy =
                    made.map_err(|error| format!("cannot make a file for the editor: {error}"))?.into_temp_path();
                storage::write(&copy, text).map_err(|it| it.to_string())?;
                self.request = Some(Request::Edit(copy.to_path_buf(), Some(copy)));
            }
        }
        Ok(())
    }

    /// Text that is pasted with no editor open is a new program.
    pub(super) fn edit_text(&mut self, text: String) {
        self.overlays.push(Overlay::Editor(Box::new(Editor::new("new program", &text, true, false))));
    }

    /// Takes up what the editor has left in a file.
    pub(super) fn edited(&mut self, path: &Path) {
        let done = storage::read(path).map_err(|it| it.to_string()).and_then(|text| self.revise(Some(text), None));
        self.report(done);
    }

    /// Puts any text that is in no file among the recent files, so that closing it needs no question.
    pub(super) fn shelve(&self) {
        for (desk, document) in
            self.desks.iter().flat_map(|desk| desk.documents().into_iter().map(move |it| (desk, it)))
        {
            let text = desk.latest_text(document);
            let is_unsaved = match &document.path {
                Some(path) => text != document.text && storage::read(path).is_ok_and(|saved| saved != text),
                None => (desk.has_own_text && !document.is_cps) || text != document.text,
            };
            if is_unsaved {
                recent::shelve(text, document.language().name);
            }
        }
    }

    /// The files whose changes should be noticed.
    pub(super) fn watched_paths(&self) -> Vec<PathBuf> {
        let documents = self.desks.iter().flat_map(Desk::documents);
        let mut paths: Vec<PathBuf> = documents.filter_map(|document| document.path.clone()).collect();
        paths.dedup();
        paths
    }

    /// Reloads any program whose file has changed.
    pub(super) fn reload_files(&mut self) {
        let programs =
            |app: &App| -> Vec<Rc<Document>> { app.desks.iter().flat_map(Desk::documents).cloned().collect() };
        let before = programs(self);
        self.reread();
        // Lists and tables hold steps, cells and breakpoints of the run that they were opened on.
        if !before.iter().zip(programs(self)).all(|(old, new)| Rc::ptr_eq(old, &new)) {
            self.overlays.retain(|overlay| !matches!(overlay, Overlay::Sheet(_) | Overlay::Matrix(_)));
            self.desks.iter_mut().for_each(|desk| desk.returns_to = None);
        }
    }

    fn reread(&mut self) {
        for desk in &mut self.desks {
            for old in desk.documents().into_iter().cloned().collect::<Vec<_>>() {
                // An editor may empty a file on its way to writing it.
                if let Some(text) =
                    old.path.as_ref().and_then(|path| storage::read(path).ok()).filter(|text| !text.is_empty())
                {
                    desk.revise(&old, text, old.chosen).unwrap_or_else(|why| desk.say(format!("✗ {why}.")));
                }
            }
        }
    }

    /// Gives the program in view another text or language, on every desk that shows it.
    pub(super) fn revise(&mut self, text: Option<String>, language: Option<&'static Language>) -> Done {
        let old = self.desk()?.document().ok_or("there is no program here")?.clone();
        let text = text.unwrap_or_else(|| old.text.clone());
        let shows_it = |desk: &&mut Desk| desk.document().is_some_and(|it| it.name == old.name);
        self.desks.iter_mut().filter(shows_it).try_for_each(|desk| {
            let own = desk.document().map_or(old.clone(), Rc::clone);
            desk.revise(&own, text.clone(), language.or(old.chosen))
        })
    }
}

impl Desk {
    /// A text that does not parse is kept as a draft, and the last good run stays.
    fn revise(&mut self, old: &Rc<Document>, text: String, language: Option<&'static Language>) -> Done {
        if text == old.text && language == old.chosen {
            self.set_draft(old, &text, vec![]);
            return Ok(());
        }
        // A guess stands for as long as it fits.
        match old
            .revised(text.clone(), language.or(Some(old.language())))
            .or_else(|_| old.revised(text.clone(), language))
        {
            Ok(new) => {
                let said = if new.text == old.text {
                    format!("Read as {}.", new.language().title)
                } else {
                    format!("Reloaded {}.", new.name)
                };
                let before = self.session.breakpoints.len();
                self.reload(old, Document { chosen: language, ..new })?;
                let lost = before - self.session.breakpoints.len();
                self.say(if lost > 0 {
                    format!("{said} {} no longer fit.", crate::syntax::plural(lost as u64, "breakpoint"))
                } else {
                    said
                });
                self.set_draft(old, &old.text, vec![]);
                self.has_own_text |= old.path.is_none() && text != old.text;
            }
            Err(rejection) if text == old.text => return Err(rejection.diagnostic.brief()),
            Err(rejection) => {
                self.session.notice = None;
                self.set_draft(old, &text, explain(&rejection, &old.name));
            }
        }
        Ok(())
    }

    fn reload(&mut self, old: &Rc<Document>, new: Document) -> Done {
        let session = match &mut self.subject {
            Subject::Typing(setup) => {
                let new = Setup { document: Rc::new(new), ..*setup };
                let mut session = Session::of_typing(&new, &self.session.budget)?;
                session.go_to(self.session.position());
                *setup = new;
                session
            }
            _ => self.session.reloaded(old, &Rc::new(new))?,
        };
        self.replace(session);
        Ok(())
    }
}
