//! Rules files: by their paths, and by the name in a program's first comment.

use super::samples::Sample;
use super::{FileError, Loaded, config_folder};
use crate::debugger::RulesFile;
use crate::lang::{Language, Rejection, library_file, titles_in_comment};
use crate::rules::definition::File;
use crate::syntax::{Diagnostic, Severity, clean};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// `NAME.rules`, from the folder of another file or from the config folder, unless it is one of some paths.
fn find_named(name: &str, beside: Option<&Path>, except: &[PathBuf]) -> Option<PathBuf> {
    // A name is a word, so a file cannot reach into other folders.
    let spellings =
        [name.to_owned(), name.to_lowercase(), name.to_uppercase()].into_iter().filter(|it| !it.contains(['/', '\\']));
    let folders =
        beside.and_then(Path::parent).map(Path::to_owned).into_iter().chain(config_folder().map(|it| it.join("rules")));
    let mut paths = folders.flat_map(|folder| spellings.clone().map(move |it| folder.join(format!("{it}.rules"))));
    paths.find(|path| path.is_file() && !except.contains(path))
}

/// With the files that it extends. Each is looked for beside the file, in the config folder, and in the library.
pub fn load_rules(name: &str, path: Option<PathBuf>, text: String) -> Result<RulesFile, Box<Rejection>> {
    let mut base_paths = Vec::new();
    let mut find = |base: &str| {
        // A file called l1.rules may extend the library's L1.
        let Some(found) = find_named(base, path.as_deref(), path.as_slice()) else { return library_file(base) };
        let loaded = Loaded::open(&found).map_err(|error| Diagnostic::new(Severity::Error, error.to_string()))?;
        base_paths.push(found);
        Ok(File { name: clean::printable(&loaded.name), text: loaded.text })
    };
    let file = RulesFile::load(name, path.clone(), text, &mut find)?;
    base_paths.dedup();
    Ok(RulesFile { base_paths, ..file })
}

impl Loaded {
    /// A sample's name stands for its rules here, and not for its program. A name of the library stands for its file.
    pub fn open_rules(path: &Path) -> Result<Loaded, FileError> {
        match path.to_str().and_then(|name| name.strip_prefix("sample:")) {
            Some(name) if !path.exists() => Sample::rules_named(name)
                .map(Loaded::of_sample)
                .map_err(|why| FileError::Unreadable { name: super::name_of(path), why: why.to_string() }),
            _ => match path.to_str().map(library_file) {
                Some(Ok(file)) if !path.exists() => Ok(Loaded::typed(&file.name, file.text)),
                _ => Loaded::open(path),
            },
        }
    }

    pub fn is_rules(&self) -> bool {
        let first = self.text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with("//"));
        let words: Vec<&str> = first.unwrap_or("").split_whitespace().take(3).collect();
        self.has_extension("rules")
            || matches!(words[..], ["language", _, "extends"])
            || (matches!(words[..], ["language", _]) && self.text.contains("::="))
    }

    pub fn rules(self) -> Result<Rc<RulesFile>, Box<Rejection>> {
        load_rules(&self.name, self.path.clone(), self.text.clone()).map(Rc::new).map_err(|it| self.naming_encoding(it))
    }

    /// `NAME.rules`, from the program's own folder or from the config folder, for a language that its first comment
    /// names and that is not built in.
    pub fn rules_it_names(&self) -> Result<Option<Rc<RulesFile>>, Box<Rejection>> {
        let start: String = self.text.chars().take(2000).collect();
        let start = clean::clean(&start);
        for title in titles_in_comment(start.text()).into_iter().filter(|title| Language::named(title).is_err()) {
            if self.path.is_none()
                && Sample::named(&self.name).is_ok_and(|sample| sample.file == self.name)
                && let Ok(sample) = Sample::rules_named(title)
            {
                return Loaded::of_sample(sample).rules().map(Some);
            }
            if let Some(path) = find_named(title, self.path.as_deref(), &[]) {
                let unreadable =
                    |error: FileError| Rejection::whole(Diagnostic::new(Severity::Error, error.to_string()));
                return Loaded::open(&path).map_err(unreadable)?.rules().map(Some);
            }
        }
        Ok(None)
    }

    /// The same, or those of the library that its extension names.
    pub fn rules_of_work(&self) -> Result<Option<Rc<RulesFile>>, Box<Rejection>> {
        Language::of_library_file(&self.name).map_or_else(|| self.rules_it_names(), RulesFile::of_library)
    }
}
