//! A definition's rules and programs, as data.

use super::grammar::{FormId, HOLE_SORT, JudgmentId};
use crate::forms::sorted::SortId;
use crate::syntax::Span;
use num_bigint::BigInt;
use std::rc::Rc;

/// A metavariable's number within its rule.
pub type Slot = usize;

#[derive(Debug, Default)]
pub struct Rule {
    /// Empty for a function's equation, for `final` and for `blame`.
    pub name: &'static str,
    pub judgment: JudgmentId,
    /// The parts of its conclusion.
    pub parts: Vec<Expr>,
    pub premises: Vec<Premise>,
    /// By slot.
    pub variables: Vec<Variable>,
    /// Its premises and its conclusion, as the file has them.
    pub written_premises: Vec<String>,
    pub written: String,
    /// That of its conclusion, in its file.
    pub place: Span,
    /// Whether it is from the file itself, and not from one that this extends.
    pub is_own: bool,
    /// If it has this, it derives nothing. Its premises say when these are the words for a judgment that has failed.
    pub blame: Option<Box<Blame>>,
}

/// What to say when a rule, or every rule of a judgment, has failed.
#[derive(Debug, Default)]
pub struct Blame {
    /// The name of that rule. It is empty for a judgment.
    pub rule: &'static str,
    /// The rule's premise that must be the one that failed, counted from 0.
    pub premise: Option<usize>,
    /// The word for this error in JSON.
    pub kind: &'static str,
    pub says: Option<Vec<Said>>,
    pub pointers: Vec<Pointer>,
    /// The first that can be filled in counts.
    pub cures: Vec<Vec<Said>>,
    /// As the file has it.
    pub lines: Vec<String>,
}

/// A place in the program to mark: that of a metavariable's value or, with a map, that of the map's equal key.
#[derive(Debug)]
pub struct Pointer {
    pub slot: Slot,
    pub map: Option<Slot>,
    pub label: Vec<Said>,
}

/// A piece of a sentence.
#[derive(Debug)]
pub enum Said {
    Text(String),
    /// `{τ}`
    Value(Slot),
    /// `{n argument}` is "1 argument" or "2 arguments".
    Count(Slot, String),
    /// `{x ~ Γ}` is the name in the second that the first may be a slip for.
    Nearest(Slot, Slot),
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    /// Of a sequence, the sort of its items. A length, and what the reader has added, have none.
    pub sort: Option<SortId>,
    pub sequence: Option<Sequence>,
}

/// The other two variables of one that stands for a sequence, such as `e₁, …, eₙ`.
#[derive(Clone, Copy, Debug)]
pub struct Sequence {
    pub length: Slot,
    /// It stands for each item in turn.
    pub item: Slot,
    pub chain: Option<Chain>,
}

/// Each premise of a range may start from what the one before has found: `M₀ ⊢ e₁ ⇒ M₁   …   Mₙ₋₁ ⊢ eₙ ⇒ Mₙ`.
#[derive(Clone, Copy, Debug)]
pub struct Chain {
    /// `M₀`
    pub start: Slot,
    /// The newest item so far. That is `Mₙ₋₁` within the range, and `Mₙ` after it.
    pub latest: Slot,
}

#[derive(Debug)]
pub struct Premise {
    pub asks: Asked,
    pub parts: Vec<Expr>,
    /// The length of some sequences, if it is to hold for each of their items.
    pub for_each: Option<Slot>,
    /// It has none if the reader has added it.
    pub words: Vec<Fragment>,
    /// Whether it starts with `where`, and so is left out of derivations.
    pub is_aside: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Asked {
    Judgment(JudgmentId),
    Test(Test),
}

/// One word of a premise, which can be shown with a value in the place of a metavariable.
#[derive(Debug)]
pub struct Fragment {
    pub text: String,
    pub is_spaced: bool,
    pub slot: Option<Slot>,
}

/// Those with a truth are negated by `false`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Equal,
    Differ,
    Compare(Comparison),
    /// Of a key and a map.
    InDomain(bool),
    /// Of a name and a term.
    IsFree(bool),
    OfSort(SortId, bool),
    Fresh,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Less,
    AtMost,
    Greater,
    AtLeast,
    Same,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Negate,
    Compare(Comparison),
    /// Of a map and a key.
    Lookup,
    Removal,
    Union,
    /// Of a context and what fills it.
    Plug,
    /// Of a term, and a map that solves some of its variables.
    Resolve,
    /// The list of a term's free names of a sort, the newest first.
    FreeNames(SortId),
}

/// A term in a rule, which is matched or computed. A program is one without variables.
#[derive(Clone, Debug)]
pub struct Expr {
    pub head: Head,
    pub parts: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub enum Head {
    Variable(Slot),
    Number(BigInt),
    Name(SortId, Rc<str>),
    Location(SortId, Option<u64>),
    Form(FormId),
    /// Each part is one item, unless it is a variable that stands for a sequence.
    List,
    /// Of a sequence, and an index that counts from 1.
    Item,
    EmptyMap(SortId),
    /// The map that is being made, in one of its own values.
    Itself(SortId),
    /// Of a map, a list of keys, and a list of their values.
    Update,
    Operation(Operation),
    /// Of a name, what replaces it, and the term that it is in.
    Substitution,
    Call(JudgmentId),
}

/// What a program asks.
#[derive(Clone, Debug)]
pub enum Question {
    /// It is put where `start` or `types` says.
    Term(Expr),
    /// The parts of a configuration, and those of one that it is claimed to reach.
    Steps(Vec<Expr>, Option<Vec<Expr>>),
    /// An output that is given is claimed.
    Judgment(JudgmentId, Vec<Option<Expr>>),
}

/// A question with one variable, for a program that is only a term.
#[derive(Debug)]
pub struct Opening {
    pub question: Question,
    pub sort: SortId,
}

impl Variable {
    /// Its sort, if it stands for one term, so that each term of that sort could be tried for it.
    pub fn sort_to_guess(&self) -> Option<SortId> {
        self.sort.filter(|&sort| self.sequence.is_none() && sort != HOLE_SORT)
    }
}

impl Expr {
    pub fn new(head: Head, parts: Vec<Expr>) -> Expr {
        Expr { head, parts }
    }

    pub fn variable(slot: Slot) -> Expr {
        Expr::new(Head::Variable(slot), vec![])
    }

    pub fn slot(&self) -> Option<Slot> {
        if let Head::Variable(slot) = self.head { Some(slot) } else { None }
    }

    /// Itself, and all that is in it.
    pub fn all(&self) -> Vec<&Expr> {
        let (mut found, mut done) = (vec![self], 0);
        while let Some(&expr) = found.get(done) {
            found.extend(&expr.parts);
            done += 1;
        }
        found
    }

    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        self.all().into_iter().filter_map(Expr::slot)
    }
}

/// A program may be nested too deeply for the usual recursion.
impl Drop for Expr {
    fn drop(&mut self) {
        while let Some(mut part) = self.parts.pop() {
            self.parts.append(&mut part.parts);
        }
    }
}
