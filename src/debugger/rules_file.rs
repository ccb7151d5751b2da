//! A rules file that has been read: either a change to a built-in language, or a definition.

use crate::analysis::marking::Syllabus;
use crate::lang::extend::Rules;
use crate::lang::{Language, Rejection, library_file};
use crate::rules::definition::{Definition, File, Mistake, base_named_in};
use crate::rules::{Listing, uses_notation_of_definitions};
use crate::syntax::Asked;
use crate::syntax::{Diagnostic, clean};
use std::path::PathBuf;
use std::rc::Rc;

pub struct RulesFile {
    /// For messages; safe to print.
    pub name: String,
    pub path: Option<PathBuf>,
    pub text: String,
    pub meaning: Meaning,
    /// Those of the user's files that it extends.
    pub base_paths: Vec<PathBuf>,
}

pub enum Meaning {
    Extension(Rc<Rules>),
    Definition(Rc<Definition>),
}

/// Gives the file for a name after `extends`, or says why there is none.
pub type Finder<'a> = &'a mut dyn FnMut(&str) -> Result<File, Diagnostic>;

fn rejection(mistake: Mistake) -> Box<Rejection> {
    Box::new(Rejection { rules_file: Some(mistake.file), ..*Rejection::new(mistake.source, mistake.diagnostic, None) })
}

impl RulesFile {
    pub fn load(name: &str, path: Option<PathBuf>, text: String, find: Finder) -> Result<RulesFile, Box<Rejection>> {
        let name = clean::printable(name);
        let has_built_in_base = base_named_in(&text).is_some_and(|base| Language::named(&base).is_ok());
        let meaning = if !has_built_in_base && uses_notation_of_definitions(&text, find) {
            let definition = Definition::load(File { name: name.clone(), text: text.clone() }, find);
            Meaning::Definition(Rc::new(definition.map_err(|mistake| rejection(*mistake))?))
        } else {
            let rules = Rules::load(&text)
                .map_err(|it| rejection(Mistake { file: name.clone(), source: it.0, diagnostic: it.1 }));
            Meaning::Extension(Rc::new(rules?))
        };
        Ok(RulesFile { name, path, text, meaning, base_paths: vec![] })
    }

    /// There is none for a language that is built in.
    pub fn of_library(language: &Language) -> Result<Option<Rc<RulesFile>>, Box<Rejection>> {
        let Some(definition) = language.definition().transpose().map_err(|mistake| rejection(*mistake))? else {
            return Ok(None);
        };
        let (File { name, text }, meaning) = (definition.files[0].clone(), Meaning::Definition(Rc::new(definition)));
        Ok(Some(Rc::new(RulesFile { name, path: None, text, meaning, base_paths: vec![] })))
    }

    /// What a person's work is to be marked by.
    pub fn syllabus(rules: Option<&RulesFile>, language: Option<&'static Language>, modes: Asked) -> Syllabus {
        let (file, definition) = (rules.and_then(RulesFile::extension), rules.and_then(RulesFile::definition));
        Syllabus { language, file: file.cloned(), definition: definition.cloned(), modes, added: vec![] }
    }

    pub fn extension(&self) -> Option<&Rc<Rules>> {
        if let Meaning::Extension(rules) = &self.meaning { Some(rules) } else { None }
    }

    pub fn definition(&self) -> Option<&Rc<Definition>> {
        if let Meaning::Definition(definition) = &self.meaning { Some(definition) } else { None }
    }

    /// The files that it extends, the nearest first.
    pub fn bases(&self) -> &[File] {
        self.definition().map_or(&[], |definition| &definition.files[1..])
    }

    /// The definition that it extends.
    pub fn base(&self) -> Option<RulesFile> {
        RulesFile::of_files(self.bases().to_vec()).ok().flatten()
    }

    /// From a file, and then each that the one before extends.
    pub fn of_files(files: Vec<File>) -> Result<Option<RulesFile>, Box<Rejection>> {
        let Some((own, bases)) = files.split_first() else { return Ok(None) };
        let mut find = |name: &str| {
            let extends_it = files.iter().position(|it| base_named_in(&it.text).as_deref() == Some(name));
            extends_it.and_then(|at| bases.get(at)).cloned().map_or_else(|| library_file(name), Ok)
        };
        RulesFile::load(&own.name, None, own.text.clone(), &mut find).map(Some)
    }

    /// Of an extension, its base.
    pub fn language(&self) -> &'static Language {
        match &self.meaning {
            Meaning::Extension(rules) => rules.language,
            Meaning::Definition(definition) => Language::of_definition(definition),
        }
    }

    pub fn title(&self) -> &'static str {
        match &self.meaning {
            Meaning::Extension(rules) => rules.title,
            Meaning::Definition(definition) => definition.title,
        }
    }

    pub fn listing(&self) -> Listing {
        match &self.meaning {
            Meaning::Extension(rules) => Listing::of(rules),
            Meaning::Definition(definition) => Listing::of_definition(definition),
        }
    }
}
