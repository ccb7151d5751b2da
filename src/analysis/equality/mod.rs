//! The one equality of values and of whole runs. Comparisons, the matrix, counterexamples, claims and `explore` all
//! go by it.
//!
//! Values are equal if they have one structure, up to the numbering of cells. Maps have no order, be they records,
//! environments or the state of an imp program. A function is its code, up to the renaming of bound names, with its
//! environment. Two functions that differ so may still behave alike, which no program can decide.

mod claim;
mod functions;
mod values;

pub use claim::{is_claimed, is_environment_of};

use crate::machine::{Machine, Problem, Value};
use crate::syntax::Kind;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::mem::discriminant;
use values::{Comparison, Side};

#[derive(Clone)]
pub enum Likeness {
    Equal,
    /// They differ only inside functions, thunks or continuations.
    FunctionsDiffer,
    /// With the first two parts that differ, if the difference comes down to two values.
    Different(Option<[Value; 2]>),
}

impl Likeness {
    pub fn of(is_equal: bool) -> Likeness {
        if is_equal { Likeness::Equal } else { Likeness::Different(None) }
    }

    pub fn is_equal(&self) -> bool {
        matches!(self, Likeness::Equal)
    }

    /// The likeness of two wholes, given that of one part of each and a way to find that of another.
    pub fn and(self, other: impl FnOnce() -> Likeness) -> Likeness {
        match self {
            Likeness::Equal => other(),
            Likeness::FunctionsDiffer => Some(other()).filter(|it| !it.is_equal()).unwrap_or(self),
            Likeness::Different(_) => self,
        }
    }
}

/// Compares two values, each in the memory of its side.
fn values(sides: [Side; 2], [left, right]: [&Value; 2]) -> Likeness {
    if let (Value::Int(left), Value::Int(right)) = (left, right)
        && left == right
    {
        return Likeness::Equal;
    }
    let mut comparison = Comparison::new(sides);
    comparison.add(left, right);
    comparison.finish()
}

/// A hash that is equal for equal values. It looks only at what needs no memory and no code.
pub fn hash(value: &Value) -> u64 {
    let shallow = |value: &Value| if value.is_plain() { value.likeness() } else { 0 };
    value.items().fold(shallow(value), |hash, item| FxBuildHasher.hash_one((hash, shallow(item))))
}

/// Compares how two runs have ended, their output apart.
pub fn endings(left: &Machine, right: &Machine) -> Likeness {
    let sides = [left, right].map(Side::of);
    match (left.result(), right.result()) {
        (Some(_), Some(_)) if left.tree().ends_in_state && right.tree().ends_in_state => states(sides),
        (Some(own), Some(other)) if !left.tree().ends_in_state && !right.tree().ends_in_state => {
            values(sides, [own, other])
        }
        _ => faults(left, right),
    }
}

/// Compares the lines that both runs have printed.
pub fn common_output(left: &Machine, right: &Machine) -> Likeness {
    let lines = 0..left.output().len().min(right.output().len());
    lines.fold(Likeness::Equal, |so_far, line| so_far.and(|| printed([(left, line), (right, line)])))
}

/// Compares two lines of output, each as it was when it was printed.
pub fn printed(lines: [(&Machine, usize); 2]) -> Likeness {
    let sides = lines.map(|(machine, line)| Side {
        store: machine.output().memory_at(line).unwrap_or(machine.store()),
        ..Side::of(machine)
    });
    values(sides, lines.map(|(machine, line)| &machine.output()[line]))
}

/// Compares the variables that two programs of statements have set.
fn states(sides: [Side; 2]) -> Likeness {
    let variables = sides.map(|Side { tree, store }| {
        store.filled().filter_map(|cell| Some((tree.name_of(store.owner(cell)?), Value::Box(cell)))).collect()
    });
    let mut comparison = Comparison::new(sides);
    if comparison.add_maps(variables) { comparison.finish() } else { Likeness::Different(None) }
}

/// Two errors are equal if they are of one kind and about the same thing. In one program they must be at one place.
fn faults(left: &Machine, right: &Machine) -> Likeness {
    let Some((own, other)) = left.fault().zip(right.fault()) else { return Likeness::Different(None) };
    let (own_tree, other_tree) = (left.tree(), right.tree());
    let is_one_program = left.program.has_nodes_of(&right.program);
    let is_same_kind = match (&own.problem, &other.problem) {
        (Problem::Uncaught(own), Problem::Uncaught(other)) => return values([left, right].map(Side::of), [own, other]),
        // A deadlock is a state of all the threads, and has no place.
        (Problem::Deadlock { .. }, Problem::Deadlock { .. }) => return Likeness::Equal,
        // A file's rules have one kind of error, for which the built-in ones have several.
        (Problem::NoRule, _) | (_, Problem::NoRule) if left.program.is_variant_of(&right.program) => {
            return Likeness::Equal;
        }
        (Problem::Free(own), Problem::Free(other)) => own_tree[own.name] == other_tree[other.name],
        (Problem::Declared, Problem::Declared) => match (&own_tree[own.node], &other_tree[other.node]) {
            (Kind::Fail(own), Kind::Fail(other)) => own.kind == other.kind,
            _ => false,
        },
        (own, other) => discriminant(own) == discriminant(other),
    };
    Likeness::of(is_same_kind && (!is_one_program || own_tree.span(own.node) == other_tree.span(other.node)))
}
