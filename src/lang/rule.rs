//! Chooses the rule that a judgment cites. The rules themselves are in each language's sheet.

use super::{Feature, JudgmentForm};
use crate::rules::family::MOST_PARAMETERS;
use crate::rules::{Paragraph, Sheet};
use crate::syntax::{Kind, NodeId, Pass, Semantics, Tree};
use std::borrow::Cow;

/// What is known about a judgment when its rule is chosen.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub tree: &'a Tree,
    /// Of the language, as are the next two.
    pub features: &'a [Feature],
    pub judgment: JudgmentForm,
    pub has_cells: bool,
    pub semantics: Semantics,
    pub node: NodeId,
    /// The outcome of a test, or the boolean that an operation gave, once there is one.
    pub verdict: Option<bool>,
    /// For a name whose cell holds a thunk, how the thunk was passed.
    pub delayed: Option<Pass>,
}

impl Case<'_> {
    pub fn kind(&self) -> &Kind {
        &self.tree[self.node]
    }

    pub(super) fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// One of three names, by the verdict: not known yet, true, false.
    pub(super) fn by_verdict(&self, [open, yes, no]: [&'static str; 3]) -> Rule {
        match self.verdict {
            Some(true) => Rule::named(yes),
            Some(false) => Rule::named(no),
            None => Rule { name: open, ..Rule::named(yes) },
        }
    }

    /// The rule for reading a variable that has a cell, under three names: plain, by name, by need.
    pub(super) fn variable(&self, [plain, name, need]: [&'static str; 3]) -> Rule {
        Rule::named(match self.delayed {
            None => plain,
            Some(Pass::Need) => need,
            Some(_) => name,
        })
    }
}

/// A rule as a derivation cites it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule {
    pub name: &'static str,
    /// Its name in the sheet. That differs while it is still open which of two rules applies.
    stated_as: &'static str,
    /// A text in its conclusion, which tells it from other rules of its name.
    mark: &'static str,
    /// The number of parameters or arguments, where the rule is stated for any.
    items: Option<usize>,
}

impl Rule {
    /// For the kinds of node that a language's lowering never makes.
    pub const NONE: Rule = Rule::named("?");

    pub const fn named(name: &'static str) -> Rule {
        Rule { name, stated_as: name, mark: "", items: None }
    }

    pub fn marked(self, mark: &'static str) -> Rule {
        Rule { mark, ..self }
    }

    /// It is shown with its dots if there are many.
    pub(super) fn with_items(self, count: usize) -> Rule {
        Rule { items: (count <= MOST_PARAMETERS).then_some(count), ..self }
    }

    pub fn stated_as(self, stated_as: &'static str) -> Rule {
        Rule { stated_as, ..self }
    }

    /// Its premises and its conclusion in general.
    pub fn in_sheet(self, sheet: &Sheet) -> Option<Cow<'_, Paragraph>> {
        let rule = sheet.find(self.stated_as, self.mark)?;
        Some(self.items.map_or(Cow::Borrowed(rule), |count| Cow::Owned(rule.with_items(count))))
    }
}

/// What a judgment `v ⇓ v` is about, in a language where thunks are values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strictness {
    Number,
    Boolean,
    Closure,
    Box,
    Thunk,
    /// A thunk passed by need that has its value already.
    Remembered,
    /// A value that a rules file declares.
    Variant,
}

impl Strictness {
    /// Those that need no rules file.
    pub const ALL: [Strictness; 6] =
        [Self::Number, Self::Boolean, Self::Closure, Self::Box, Self::Thunk, Self::Remembered];

    pub fn rule(self) -> Rule {
        Rule::named(match self {
            Strictness::Number => "StrictNum",
            Strictness::Boolean => "StrictBool",
            Strictness::Closure => "StrictClo",
            Strictness::Box => "StrictBox",
            Strictness::Variant => "StrictVal",
            Strictness::Thunk => "StrictExpr",
            Strictness::Remembered => "StrictMemo",
        })
    }
}
