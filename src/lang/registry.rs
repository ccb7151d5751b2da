//! The list of all languages, and the ways to find one in it.

use super::{LIBRARY, Language, b, bc, eopl, fae, fun, imp, lambda, proc, typed};
use crate::syntax::UnknownName;
use std::path::Path;

/// Every language, in the order in which they are listed.
pub static LANGUAGES: [&Language; 27] = [
    &fae::AE,
    &fae::VAE,
    &fae::F1VAE,
    &fae::FVAE,
    &fae::FAE,
    &fae::FACE,
    &fae::RFAE,
    &fae::LFAE,
    &fae::BFAE,
    &fae::MFAE,
    &fae::BMFAE,
    &fae::KFAE,
    &b::B,
    &fun::FUN,
    &imp::IMP,
    &bc::BC,
    &lambda::LAMBDA,
    &typed::TFAE,
    &typed::TRFAE,
    &typed::ATFAE,
    &typed::PTFAE,
    &typed::STFAE,
    &typed::TIFAE,
    &proc::PROC,
    &b::K,
    &eopl::EOPL,
    &bc::BC322,
];

impl Language {
    pub fn named(name: &str) -> Result<&'static Language, UnknownName> {
        let found = LANGUAGES.iter().copied().find(|language| language.name.eq_ignore_ascii_case(name));
        let names = LANGUAGES.iter().map(|language| language.name);
        found.ok_or_else(|| UnknownName::new("language", name, "`stepscope languages` lists them").or_slip_for(names))
    }

    /// One that is built in, or one of the library.
    pub fn asked_for(name: &str) -> Result<&'static Language, UnknownName> {
        let of_library = LIBRARY.into_iter().find(|language| language.name.eq_ignore_ascii_case(name));
        of_library
            .map_or_else(|| Language::named(name).map_err(|why| why.or_slip_for(Language::all().map(|it| it.name))), Ok)
    }

    /// Those that are built in, and then the library.
    pub fn all() -> impl Iterator<Item = &'static Language> + Clone {
        LANGUAGES.into_iter().chain(LIBRARY)
    }

    /// The language of the library that a file's extension names. Courses use `.while` for imp too, so that says nothing.
    pub fn of_library_file(name: &str) -> Option<&'static Language> {
        let extension = Path::new(name).extension()?.to_str()?.to_lowercase();
        LIBRARY.into_iter().find(|it| extension == if it.name == "while" { "while-small" } else { it.name })
    }

    /// The language that a file's extension names.
    pub fn of_file(name: &str) -> Option<&'static Language> {
        let extension = Path::new(name).extension()?.to_str()?.to_lowercase();
        LANGUAGES.iter().copied().find(|it| it.name == extension || it.extensions.contains(&extension.as_str()))
    }

    /// Another language that has a word built in.
    pub fn owner_of(&self, word: &str) -> Option<&'static Language> {
        let has_built_in = |language: &Language| language.built_in_words.split(' ').any(|own| own == word);
        LANGUAGES.into_iter().find(|&other| has_built_in(other) && !has_built_in(self))
    }

    /// The languages in which a text is tried when it is to be typed, in order.
    pub fn typed_candidates() -> Vec<&'static Language> {
        [&fun::FUN, &fae::FACE, &fae::RFAE].into_iter().chain(typed::MEMBERS).collect()
    }
}
