//! Why a premise fails. The words for it are in `view`.

use super::shape::TooLarge;
use super::{Frame, Goal, JournalEntry, Part, TypeName, TypeShape, Way};
use crate::analysis::table::{Table, Type};
use crate::rules::{Inference, Premise};
use crate::syntax::{Mention, NodeId, Relation, Span, Symbol};
use std::rc::Rc;

/// A rule that did not apply.
pub struct RejectedRule {
    pub way: Way,
    pub mistake: Mistake,
    /// For a file's rule, what it knew.
    pub meanings: Vec<Part>,
    /// That of the judgment in which it happened.
    pub blame: Option<Blame>,
}

/// The place in the program for which two types are compared, or one is checked.
#[derive(Clone, Copy, Debug)]
pub struct Blame {
    pub site: Span,
    pub found: Type,
    pub wanted: Type,
    /// What asks for the type that is wanted.
    pub asker: Span,
    pub occasion: Occasion,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occasion {
    Demand,
    /// The asker is the first branch, and the site a later one.
    Branches,
    /// The site is the body of an enum, whose type must not mention its name.
    Escape,
    /// The user asks about the two types themselves.
    Question,
}

#[derive(Clone)]
pub enum Mistake {
    Free(Symbol),
    /// With the parts that differ.
    Differ(Blame, Type, Type),
    /// No rule relates the goal's two types.
    Unrelated,
    /// A subtype would need this field.
    LacksField(Symbol),
    /// The judgment is a premise of itself.
    Circular,
    Occurs {
        variable: Type,
        within: Type,
    },
    NotA {
        sought: Sought,
        site: NodeId,
        found: Type,
    },
    Arity {
        callee: Type,
        given: usize,
    },
    NoField {
        record: Type,
        name: Symbol,
    },
    UnknownType(Type),
    InUse {
        name: TypeName,
        place: Span,
        first: Span,
    },
    Case(Type, CaseMistake),
    /// Of a file's rule, with one past the last for its conclusion.
    Premise(usize, Shortfall),
    /// A premise's expression has no type, since this judgment within it has failed.
    Untyped(Rc<Frame>),
    NoRule,
    TooLarge,
}

/// The kind of type that a rule needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sought {
    Function,
    Forall,
    Record,
    Enum,
}

#[derive(Clone, Copy, Debug)]
pub enum CaseMistake {
    Repeated(Mention, Span),
    Unknown(Mention),
    Missing(Symbol),
    Variables { case: Mention, given: usize, fields: usize },
}

/// Why a premise of a file's rule fails.
#[derive(Clone, Copy, Debug)]
pub enum Shortfall {
    /// This does not fit the pattern. With the expression, if it is the type of one.
    Unmatched(Part, Option<NodeId>),
    Untrue,
    Unbound(Symbol),
}

impl Blame {
    /// For two types that are written where they are compared.
    pub(super) fn between(table: &Table<TypeShape>, found: Type, wanted: Type) -> Blame {
        Blame { site: table.origin(found), found, wanted, asker: table.origin(wanted), occasion: Occasion::Demand }
    }
}

impl RejectedRule {
    pub(super) fn cause(&self) -> Option<&Rc<Frame>> {
        if let Mistake::Untyped(cause) = &self.mistake { Some(cause) } else { None }
    }

    /// That of a rule whose latest premise has failed, in the judgment `failed`.
    pub(super) fn of_premise(frame: &Frame, failed: &Rc<Frame>, rules: &[Inference]) -> RejectedRule {
        let (way, meanings) = (frame.way, frame.meanings.clone());
        if let Some(JournalEntry::Premise(Goal::Typing(..), _)) = frame.journal.last() {
            let cause = failed.cause().unwrap_or(failed).clone();
            return RejectedRule { way, mistake: Mistake::Untyped(cause), meanings, blame: None };
        }
        let blame = failed.failures.last().and_then(|it| it.blame);
        let Way::File(rule) = way else {
            return RejectedRule { way, mistake: Mistake::Unrelated, meanings, blame };
        };
        let is_test =
            |entry: &&JournalEntry| matches!(entry, JournalEntry::Premise(Goal::Related(Relation::Subtype, ..), _));
        let mut tests = rules[rule].premises.iter().enumerate().filter(|(_, it)| matches!(it, Premise::Subtype(..)));
        let premise = tests.nth(frame.journal.iter().filter(is_test).count().saturating_sub(1)).map_or(0, |it| it.0);
        RejectedRule { way, mistake: Mistake::Premise(premise, Shortfall::Untrue), meanings, blame }
    }
}

impl From<TooLarge> for Mistake {
    fn from(_: TooLarge) -> Mistake {
        Mistake::TooLarge
    }
}
