//! What a judgment that runs by a file's rules has got so far.

use super::State;
use super::evaluations::{Evaluation, Memory, Question};
use crate::forms::Sort;
use crate::machine::{Addr, Binding, Env, Fault, Opening, Value};
use crate::syntax::{BinderId, NodeId, Symbol, TypeId};
use std::rc::Rc;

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
    pub(in crate::machine) candidate: usize,
    pub rule: usize,
    /// Of the metavariables that are known, by slot.
    pub meanings: Vec<Meaning>,
    /// The premise that it has got to; one past the last for the conclusion.
    pub premise: usize,
    /// The latest piece of program that a premise has started on.
    pub code: Option<NodeId>,
    pub failures: Vec<FailedRule>,
    pub step: Notes,
    /// The judgments that are this rule's premises so far, be they its own or those of a rule that has failed.
    pub used: Vec<Opening>,
    /// The memory that the judgment started in, while a later rule may want it back.
    pub(in crate::machine) start: Option<Rc<Memory>>,
    /// The evaluations that have been made, while a later rule may want them, and the one that is being made.
    pub(in crate::machine) made: Vec<Rc<Evaluation>>,
    pub(in crate::machine) awaited: Option<Question>,
    /// Whether this rule has yet to make an evaluation of its own.
    pub(in crate::machine) is_catching_up: bool,
    /// The innermost state in which a premise got stuck, if one did.
    pub(in crate::machine) cause: Option<Rc<State>>,
    /// The new addresses that its rules have picked, and how many of them this rule has taken.
    pub(in crate::machine) picked: Vec<Addr>,
    pub(in crate::machine) picks: usize,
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
    pub binding: Option<Binding>,
}

/// A rule that did not apply.
#[derive(Clone)]
pub struct FailedRule {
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
    /// The premise is an evaluation that has no result.
    Stuck,
}

impl Attempt {
    pub(in crate::machine) fn new(subject: Meaning) -> Attempt {
        Attempt {
            subject,
            candidate: 0,
            rule: 0,
            meanings: Vec::with_capacity(8),
            premise: 0,
            code: None,
            failures: vec![],
            step: Notes::default(),
            used: vec![],
            start: None,
            made: vec![],
            awaited: None,
            is_catching_up: false,
            cause: None,
            picked: vec![],
            picks: 0,
        }
    }

    /// Starts on another judgment, with the room that it has.
    pub(in crate::machine) fn reset(&mut self, subject: Meaning) {
        self.subject = subject;
        self.code = None;
        self.start = None;
        self.awaited = None;
        self.cause = None;
        self.failures.clear();
        self.made.clear();
        self.picked.clear();
    }

    /// The evaluations that only failed rules have used, each with the rule that made it.
    pub fn undone(&self) -> impl Iterator<Item = (Opening, usize)> {
        let made = self.made.iter().map(|it| (it.question.opening, it.question.rule));
        made.filter(|(opening, _)| !self.used.contains(opening))
    }

    pub(in crate::machine) fn start_step(&mut self, received: Option<Value>) {
        (self.step.received, self.step.failures) = (received, self.failures.len());
        (self.step.read, self.step.binding, self.step.extends) = (None, None, false);
        self.step.written.clear();
    }

    /// All that it keeps alive.
    pub fn holdings(&self) -> impl Iterator<Item = Meaning> {
        let results = self.made.iter().filter_map(|it| it.answer.value().cloned().map(Meaning::Value));
        self.meanings.iter().cloned().chain(results)
    }
}

impl Meaning {
    pub fn value(&self) -> Option<&Value> {
        if let Meaning::Value(value) = self { Some(value) } else { None }
    }
}

/// A fault after which another rule is tried.
pub struct Retreat {
    pub fault: Rc<Fault>,
    /// The innermost state that was stuck, which is the one to report if no rule applies in the end.
    pub(in crate::machine) cause: Rc<State>,
}
