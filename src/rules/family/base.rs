//! What the readers of programs and of rules need to know of a language.

use super::feature::Feature;

#[derive(Clone, Debug, PartialEq)]
pub struct Base {
    /// As `extends` names it.
    pub name: &'static str,
    pub title: &'static str,
    pub features: Vec<Feature>,
    /// Whether its judgments hand a memory on.
    pub has_memory: bool,
    /// Whether its environments map names to addresses, and not to values.
    pub has_cells: bool,
}

impl Base {
    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// The same language with more constructs.
    pub fn with(mut self, features: &[Feature]) -> Base {
        self.features.extend(features);
        self
    }
}
