//! The panes, and the choices about how they are shown that outlast a step.

use super::Folds;
use super::code::CodeOptions;
use super::heap::HeapOptions;
use crate::syntax::UnknownName;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Pane {
    Code,
    Environment,
    Store,
    Continuation,
    Heap,
    Derivation,
    Output,
    Threads,
    /// The lambda term being reduced.
    Term,
    /// The configurations so far.
    Steps,
    Equations,
    Solution,
    /// The words that a collector works on.
    Memory,
    /// A collector's pointers and lists.
    Collector,
    /// What a Hoare proof rests on.
    Conditions,
    Approximants,
    Calls,
    /// The steps that a definition's configuration can make.
    Choices,
    /// What a definition's locations hold, as a heap.
    Locations,
}

impl Pane {
    /// Each pane with its name and the digit that focuses it. Panes that share a digit never appear together.
    pub const ALL: [(Pane, &str, u8); 19] = [
        (Pane::Code, "code", 1),
        (Pane::Environment, "environment", 2),
        (Pane::Store, "store", 3),
        (Pane::Continuation, "continuation", 4),
        (Pane::Heap, "heap", 5),
        (Pane::Derivation, "derivation", 6),
        (Pane::Output, "output", 7),
        (Pane::Threads, "threads", 8),
        (Pane::Term, "term", 3),
        (Pane::Steps, "steps", 5),
        (Pane::Equations, "equations", 3),
        (Pane::Solution, "solution", 4),
        (Pane::Memory, "memory", 1),
        (Pane::Collector, "collector", 2),
        (Pane::Conditions, "conditions", 3),
        (Pane::Approximants, "approximants", 2),
        (Pane::Calls, "calls", 9),
        (Pane::Choices, "choices", 8),
        (Pane::Locations, "locations", 4),
    ];

    pub fn name(self) -> &'static str {
        Pane::ALL[self as usize].1
    }

    pub fn digit(self) -> u8 {
        Pane::ALL[self as usize].2
    }

    /// The pane whose name starts this way: `env` will do.
    pub fn named(name: &str) -> Result<Pane, UnknownName> {
        let name = name.to_lowercase();
        let found = Pane::ALL.iter().find(|it| (name.len() > 2 && it.1.starts_with(&name)) || name == it.2.to_string());
        found.map(|it| it.0).ok_or_else(|| UnknownName::among("pane", &name, Pane::ALL.map(|it| it.1)))
    }

    /// Whether a row differs from its counterpart in some lane. Each lane has the [likenesses](super::Row::likeness) of its rows,
    /// and whether those are all of them.
    pub fn differs(self, likeness: Option<(u64, u64)>, lanes: &[(bool, Vec<(u64, u64)>)]) -> bool {
        let Some((about, observed)) = likeness else { return false };
        lanes.iter().any(|(is_whole, others)| match others.iter().any(|it| it.0 == about) {
            true => !others.contains(&(about, observed)),
            false => *is_whole && matches!(self, Pane::Environment | Pane::Output),
        })
    }

    /// Whether it needs the width of the screen.
    pub fn is_wide(self) -> bool {
        matches!(self, Pane::Heap | Pane::Derivation | Pane::Steps | Pane::Memory | Pane::Approximants)
    }
}

#[derive(Default)]
pub struct PaneOptions {
    pub ascii: bool,
    pub code: CodeOptions,
    pub folds: Folds,
    /// The derivation as on paper, and not as an outline.
    pub on_paper: bool,
    /// Values in the course's notation, and not as the program would say them.
    pub in_notation: bool,
    pub heap: HeapOptions,
}

impl PaneOptions {
    pub fn spelling(&self) -> super::Spelling {
        if self.in_notation { super::Spelling::Course } else { super::Spelling::Plain }
    }

    /// Text as it will be drawn, for layouts that must measure it first.
    pub fn spell(&self, text: &str) -> String {
        if self.ascii { super::text::ascii(text) } else { text.to_owned() }
    }
}
