//! The rules files in use: choosing one, and reloading it when it is saved.

use super::error::{ActionError, rejection_lines};
use super::programs::Programs;
use super::workspace::{Workspaces, rules_in_use};
use crate::debugger::{RulesFile, Setup};
use crate::storage::{self, Loaded};
use std::path::Path;
use std::rc::Rc;

/// The file of that name; for `none`, nothing.
pub fn named(name: &str, path: &Path) -> Result<Option<Rc<RulesFile>>, ActionError> {
    if name == "none" {
        return Ok(None);
    }
    Loaded::open_rules(path)?.rules().map(Some).map_err(ActionError::InFile)
}

impl Programs {
    /// Runs the focused lane under other rules, and with it the lanes that share its rules.
    pub fn choose_rules(&mut self, workspaces: &mut Workspaces, new: Option<Rc<RulesFile>>) -> Result<(), ActionError> {
        let runs = workspaces.current()?.session.runs().ok_or(ActionError::NoProgram)?;
        let (document, focus) = (runs.setup().document.clone(), runs.focus);
        let title = new.as_ref().map_or(document.language().title, |file| file.title());
        let mut said = String::new();
        if document.original.is_some() {
            let mut setups = runs.subject.setups.clone();
            setups[focus] = runs.setup().under(new.clone())?;
            let session = runs.rerun(setups, focus)?;
            workspaces.current()?.replace(session.into());
        } else {
            let reread = document.under(new.clone()).map_err(|it| ActionError::Syntax(it.diagnostic))?;
            said = self.replace(workspaces, &document, reread)?;
        }
        let watched =
            new.as_ref().filter(|file| file.path.is_some()).map(|file| format!(" Saving {} reloads it.", file.name));
        workspaces.say(format!("Read as {title}.{}{said}", watched.unwrap_or_default()));
        self.rules_error.clear();
        Ok(())
    }

    /// Reloads each rules file that has changed. A mistake in one is shown over the last good run.
    pub(super) fn reload_rules(&mut self, workspaces: &mut Workspaces) -> Result<(), ActionError> {
        self.rules_error.clear();
        for old in rules_in_use(workspaces) {
            // An editor may empty a file on its way to writing it.
            let text = old.path.as_deref().filter(|path| path.is_file()).and_then(|path| storage::read(path).ok());
            let Some(text) = text.filter(|text| !text.is_empty() && (*text != old.text || !old.base_paths.is_empty()))
            else {
                continue;
            };
            match storage::load_rules(&old.name, old.path.clone(), text) {
                Ok(new) if new.text == old.text && new.bases() == old.bases() => {}
                Ok(new) => self.replace_rules(workspaces, &old, Rc::new(new))?,
                Err(rejection) => self.rules_error = rejection_lines(&rejection, &old.name),
            }
        }
        Ok(())
    }

    fn replace_rules(
        &mut self,
        workspaces: &mut Workspaces,
        old: &Rc<RulesFile>,
        new: Rc<RulesFile>,
    ) -> Result<(), ActionError> {
        let mut said = String::new();
        for document in self.documents().into_iter().filter(|document| document.has_rules(Some(old))) {
            match document.under(Some(new.clone())) {
                Ok(reread) => said += &self.replace(workspaces, &document, reread)?,
                Err(rejection) => {
                    let heading = format!("Under the new {}, the program cannot be read:", new.name);
                    self.rules_error = [vec![heading], rejection_lines(&rejection, &document.name)].concat();
                    return Ok(());
                }
            }
        }
        for workspace in &mut workspaces.stack {
            let Some(runs) = workspace.session.runs() else { continue };
            let is_stale = |setup: &Setup| setup.document.has_rules(Some(old));
            if runs.subject.setups.iter().any(is_stale) {
                let fresh =
                    |setup: &Setup| if is_stale(setup) { setup.under(Some(new.clone())) } else { Ok(setup.clone()) };
                let session = runs.reread(&fresh)?;
                workspace.replace(session.into());
                workspaces.were_replaced = true;
            }
        }
        workspaces.say(format!("Reloaded {}.{said}", new.name));
        Ok(())
    }
}
