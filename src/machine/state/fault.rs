//! Why no rule applies. The words for it are in `view`.

use crate::machine::{Addr, ThreadId, Value};
use crate::syntax::{ClassId, Mention, NodeId, Symbol, Units};

pub struct Fault {
    pub node: NodeId,
    pub problem: Problem,
}

pub enum Problem {
    Free(Mention),
    Unset(Mention),
    NotAFunction(Value),
    /// A variable was called, where only procedures can be.
    NotAProcedure(Mention),
    NotAVariable(Mention),
    Mismatch {
        wanted: Sort,
        got: Value,
    },
    Units(Units, Units),
    DivisionByZero,
    Arity {
        function: NodeId,
        given: usize,
    },
    EmptyList,
    OutOfBounds {
        index: i64,
        len: u32,
    },
    Uncaught(Value),
    NoField(Value, Symbol),
    /// A match has none for this constructor.
    NoCase(Symbol),
    /// A case has another number of variables than its variant has fields.
    Pattern {
        case: Mention,
        variables: usize,
        fields: usize,
    },
    Exited,
    NoClass(Symbol),
    NoMethod(ClassId, Mention),
    /// This function is private to a class that the call is not in.
    PrivateMethod(NodeId),
    AbstractClass(ClassId),
    BadCast(ClassId, ClassId),
    OutsideClass,
    /// The node is a [`Kind::Fail`](crate::syntax::Kind::Fail).
    Declared,
    /// None of a file's rules applies. The machine's attempt says why.
    NoRule,
    /// A file's rule has freed this cell, or never filled it.
    Absent(Addr),
    NoInput,
    /// The node's assertion is false, or mixes integers with booleans.
    Assertion,
    /// No thread can move. The main one waits for this lock.
    Deadlock {
        lock: i64,
        holder: Option<ThreadId>,
    },
    /// The schedule picks a thread that cannot move.
    Schedule(ThreadId),
    Limit(SizeLimit),
}

/// What an operand had to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Number,
    Integer,
    Boolean,
    /// What can be tested for equality with the other side.
    Comparable,
    Box,
    Record,
    List,
    Object,
    Lock,
    Variant,
    TypeAbstraction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SizeLimit {
    Number,
    /// One operation on fractions that would take minutes.
    Fraction,
    /// What one operation copies of it.
    List,
    Output,
    Threads,
}

impl Problem {
    pub(in crate::machine) fn mismatch<T>(wanted: Sort, got: &Value) -> Result<T, Box<Problem>> {
        Problem::Mismatch { wanted, got: got.clone() }.into()
    }

    /// The value of an exception that nothing caught.
    pub fn thrown(&self) -> Option<&Value> {
        if let Problem::Uncaught(value) = self { Some(value) } else { None }
    }

    pub fn ends_every_thread(&self) -> bool {
        matches!(self, Problem::Limit(_) | Problem::Deadlock { .. } | Problem::Schedule(_))
    }
}

impl<T> From<Problem> for Result<T, Box<Problem>> {
    #[cold]
    fn from(problem: Problem) -> Self {
        Err(Box::new(problem))
    }
}
