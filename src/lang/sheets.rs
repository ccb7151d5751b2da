//! Chooses the part of a language's stated rules that holds for its features and modes.

use super::{Feature, JudgmentForm, Language};
use crate::rules::Sheet;
use crate::syntax::{Mode, Semantics};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// What a sheet is wanted for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Use {
    /// It also has what is only cited, such as the place where a run has no rule.
    Shown,
    /// It loads as a definition.
    Checked,
    /// The same, with the values and the `⇓` that any rules file can use.
    CheckedUnderFile,
    /// It has only the rules that a rules file has the notation for, and can replace.
    Replaceable,
}

/// A language is known by its address, since proc has three of one name.
type Key = (*const Language, Vec<Feature>, Semantics, Use);

thread_local! {
    static SHEETS: RefCell<FxHashMap<Key, Rc<Sheet>>> = RefCell::default();
}

impl Language {
    /// `added` are features beside its own.
    pub fn sheet(&'static self, added: &[Feature], semantics: Semantics, wanted: Use) -> Rc<Sheet> {
        let language = self.under(semantics);
        let (has_cells, delays) = (language.facts.cells, semantics.pass.delays());
        let holds = |word: &str| match word {
            "memory" => language.notation.judgment == JudgmentForm::EnvAndStore,
            "cells" => has_cells,
            "delayed" => delays,
            "lazy" => delays && !has_cells,
            "shown" => wanted == Use::Shown,
            "file" => matches!(wanted, Use::CheckedUnderFile | Use::Replaceable),
            "replaceable" => wanted == Use::Replaceable,
            _ => {
                let modes = [semantics.scope.name(), semantics.pass.name(), semantics.machine.name()];
                modes.contains(&word) || language.features.iter().chain(added).any(|it| format!("{it:?}") == word)
            }
        };
        let read = || Rc::new(Sheet::new(language.sheets, &holds));
        let key = (std::ptr::from_ref(language), added.to_vec(), semantics, wanted);
        SHEETS.with_borrow_mut(|known| known.entry(key).or_insert_with(read).clone())
    }
}
