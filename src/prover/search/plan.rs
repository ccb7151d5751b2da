//! A rule that has been compiled: a row of small instructions, each of which has all that it needs when its turn comes.

use crate::forms::sorted::SortId;
use crate::rules::definition::{Chain, Expr, FormId, JudgmentId, Slot, Sorts, Test};
use std::rc::Rc;

/// A rule's place among those of its definition.
pub type RuleId = usize;

pub struct Plan {
    /// For the inputs of the conclusion.
    pub inputs: Vec<Pattern>,
    pub instructions: Vec<Instruction>,
    /// Where the outputs are at the end.
    pub outputs: Vec<Slot>,
    /// The rule's own, and then those for what is computed on the way.
    pub slots: usize,
    /// A loop writes to a slot again, so going back to a choice must then restore the slots.
    pub has_loops: bool,
}

pub struct Instruction {
    pub action: Action,
    pub origin: Origin,
}

/// The part of a rule that an instruction is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Inputs,
    Premise(usize),
    Outputs,
}

pub enum Pattern {
    /// Takes any term that has one of the sorts.
    Bind(Slot, Sorts),
    /// The slot's value. If a loop has left it without one, this binds it.
    Same(Slot, Sorts),
    Form(FormId, Vec<Pattern>),
    Equal(Expr),
}

pub enum Action {
    Match(Expr, Pattern),
    Test(Test, Vec<Expr>),
    /// Tries each derivation in turn.
    Derive {
        judgment: JudgmentId,
        inputs: Vec<Expr>,
        outputs: Vec<Pattern>,
    },
    /// Tries each way to split a term by a sort of contexts.
    Split {
        whole: Expr,
        sort: SortId,
        context: Slot,
        filler: Slot,
    },
    /// Tries each number from `least` up to the length of a list.
    Count {
        slot: Slot,
        least: usize,
        list: Slot,
    },
    /// Cuts a list into items and stretches.
    Slice {
        list: Slot,
        pieces: Vec<(Length, Pattern)>,
    },
    /// Makes the least name or location that is no key of the map or, without one, that is new altogether.
    Fresh {
        slot: Slot,
        sort: SortId,
        map: Option<Expr>,
        /// Whether a test follows that says all that it must be. In checking, it may then be one that is in use elsewhere.
        is_tested: bool,
    },
    /// The rule cannot go on without guessing this.
    Guess(Slot),
    StartLoop(Rc<Loop>),
    /// Takes the next items, or else leaves the loop.
    NextLap(Rc<Loop>),
    EndLap(Rc<Loop>),
}

#[derive(Clone, Copy)]
pub enum Length {
    /// One item, which is not put in a list.
    Item,
    Known(Slot),
    /// What the others leave. It goes in the slot.
    Rest(Slot),
}

/// A premise for each item of some sequences.
pub struct Loop {
    pub counter: Slot,
    pub length: Slot,
    /// Each sequence with the slot of its item: those that are gone through, and those that are made.
    pub given: Vec<(Slot, Slot)>,
    pub made: Vec<(Slot, Slot)>,
    /// What each lap hands on to the next, with the slot of its item.
    pub chains: Vec<(Chain, Slot)>,
    /// The metavariables that the first lap binds for all.
    pub shared: Vec<Slot>,
    /// How many instructions a lap has.
    pub lap: usize,
}
