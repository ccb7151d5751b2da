//! Rules files: by their paths, and by the name in a program's first comment.

use super::samples::Sample;
use super::{FileError, Loaded, config_folder};
use crate::debugger::RulesFile;
use crate::lang::{Language, Rejection, titles_in_comment};
use crate::syntax::{Diagnostic, Severity, clean};
use std::path::Path;
use std::rc::Rc;

impl Loaded {
    /// A sample's name stands for its rules here, and not for its program.
    pub fn open_rules(path: &Path) -> Result<Loaded, FileError> {
        match path.to_str().and_then(|name| name.strip_prefix("sample:")) {
            Some(name) if !path.exists() => Sample::rules_named(name)
                .map(Loaded::of_sample)
                .map_err(|why| FileError::Unreadable { name: super::name_of(path), why: why.to_string() }),
            _ => Loaded::open(path),
        }
    }

    pub fn is_rules(&self) -> bool {
        let first = self.text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with("//"));
        let words: Vec<&str> = first.unwrap_or("").split_whitespace().take(3).collect();
        self.has_extension("rules") || matches!(words[..], ["language", _, "extends"])
    }

    pub fn rules(self) -> Result<Rc<RulesFile>, Box<Rejection>> {
        let loaded = RulesFile::load(&self.name, self.path.clone(), self.text.clone());
        loaded.map(Rc::new).map_err(|rejection| self.naming_encoding(rejection))
    }

    /// `NAME.rules`, from the program's own folder or from the config folder, for a language that its first comment
    /// names and that is not built in.
    pub fn rules_it_names(&self) -> Result<Option<Rc<RulesFile>>, Box<Rejection>> {
        let start: String = self.text.chars().take(2000).collect();
        let start = clean::clean(&start);
        let own = self.path.as_deref().and_then(Path::parent).map(Path::to_owned);
        let folders: Vec<_> = own.into_iter().chain(config_folder().map(|it| it.join("rules"))).collect();
        for title in titles_in_comment(start.text()).into_iter().filter(|title| Language::named(title).is_err()) {
            if self.path.is_none()
                && Sample::named(&self.name).is_ok_and(|sample| sample.file == self.name)
                && let Ok(sample) = Sample::rules_named(title)
            {
                return Loaded::of_sample(sample).rules().map(Some);
            }
            let spellings = [title.to_owned(), title.to_lowercase(), title.to_uppercase()];
            let mut paths =
                folders.iter().flat_map(|folder| spellings.iter().map(|it| folder.join(format!("{it}.rules"))));
            if let Some(path) = paths.find(|path| path.is_file()) {
                let unreadable =
                    |error: FileError| Rejection::whole(Diagnostic::new(Severity::Error, error.to_string()));
                return Loaded::open(&path).map_err(unreadable)?.rules().map(Some);
            }
        }
        Ok(None)
    }
}
