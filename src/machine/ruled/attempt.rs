//! What a judgment that runs by a file's rules has got so far.

use crate::lang::rules::Sort;
use crate::machine::{Addr, Binding, Env, Store, Value};
use crate::syntax::{BinderId, NodeId, Symbol, TypeId};

/// What a metavariable, or a hole of a value, stands for.
#[derive(Clone)]
pub enum Meaning {
    Value(Value),
    Code(NodeId),
    /// With a binder, if a rule may bind it.
    Name(Symbol, Option<BinderId>),
    Env(Env),
    /// By its version. Only the latest memory can be used, and that is the store.
    Memory(u64),
    /// An annotation, which a pattern has matched and no term can use.
    Type(TypeId),
}

/// One rule that is being tried, with what the rules before it have left.
#[derive(Clone)]
pub struct Attempt {
    /// The expression or, for `⇓`, the value.
    pub subject: Meaning,
    /// The rule's place among the candidates, and in the book.
    pub(super) candidate: usize,
    pub rule: usize,
    /// Of the metavariables that are known, by slot.
    pub meanings: Vec<Meaning>,
    /// The premise that it has got to; one past the last for the conclusion.
    pub premise: usize,
    /// The latest piece of program that a premise has started on.
    pub code: Option<NodeId>,
    pub failures: Vec<Failure>,
    pub step: Notes,
    /// The evaluations made so far, while a later rule may want them, and how many this rule has used.
    pub(super) kept: Vec<Evaluation>,
    pub(super) reused: usize,
    /// The same for new addresses.
    pub(super) picked: Vec<Addr>,
    pub(super) picks: usize,
}

/// What the latest step did, beyond what its event says.
#[derive(Clone, Default)]
pub struct Notes {
    /// The result that it was given.
    pub received: Option<Value>,
    /// How many failures there were before it.
    pub failures: usize,
    /// How many metavariables were known before its premise.
    pub known: usize,
    /// Whether it started on a premise in an environment that the rule has made.
    pub extends: bool,
    pub read: Option<Addr>,
    pub written: Vec<Addr>,
    pub(super) binding: Option<Binding>,
}

#[derive(Clone)]
pub(super) struct Evaluation {
    pub subject: Meaning,
    pub env: Env,
    /// What was done to the memory as it was handed on, and the memory before that.
    pub writes: Vec<(Addr, Value)>,
    pub before: Option<Store>,
    pub result: Value,
}

/// A rule that did not apply.
#[derive(Clone)]
pub struct Failure {
    pub rule: usize,
    pub premise: usize,
    pub meanings: Vec<Meaning>,
    pub setback: Setback,
}

/// Why a premise or a conclusion fails.
#[derive(Clone)]
pub enum Setback {
    /// This does not fit the pattern.
    Unmatched(Meaning),
    Untrue,
    Unbound(Symbol),
    Absent(Addr),
    NotA(Sort, Value),
    ZeroDivisor,
    /// A closure's parameters and body are not those of one function.
    NoFunction,
    /// The premise is another evaluation than the one that has been made in its turn, which was of this.
    Elsewhere(Meaning),
    /// The rule has fewer evaluations than have been made.
    TooFew(usize),
}

impl Attempt {
    pub(super) fn new(subject: Meaning) -> Attempt {
        let (failures, step, kept, picked) = Default::default();
        let meanings = Vec::with_capacity(8);
        Attempt {
            subject,
            candidate: 0,
            rule: 0,
            meanings,
            premise: 0,
            code: None,
            failures,
            step,
            kept,
            reused: 0,
            picked,
            picks: 0,
        }
    }

    /// Starts on another judgment, with the room that it has.
    pub(super) fn reset(&mut self, subject: Meaning) {
        (self.subject, self.code) = (subject, None);
        self.failures.clear();
        self.kept.clear();
        self.picked.clear();
    }

    pub(super) fn start_step(&mut self, received: Option<Value>) {
        (self.step.received, self.step.failures) = (received, self.failures.len());
        (self.step.read, self.step.binding, self.step.extends) = (None, None, false);
        self.step.written.clear();
    }

    /// All that it keeps alive.
    pub fn holdings(&self) -> impl Iterator<Item = Meaning> {
        let results = self.kept.iter().map(|it| Meaning::Value(it.result.clone()));
        self.meanings.iter().cloned().chain(results)
    }
}

impl Meaning {
    pub fn value(&self) -> Option<&Value> {
        if let Meaning::Value(value) = self { Some(value) } else { None }
    }
}
