//! The rules for branches, loops, sequences and assignments.

use super::flow::{At, Flow, Got, Next, Run};
use super::step::Step;
use crate::lang::Yield;
use crate::machine::observers::StepObserver;
use crate::machine::state::env::cell_of;
use crate::machine::{Action, Addr, EventDigest, Problem, Sort, Value};
use crate::syntax::{Mention, NodeId};

impl<W: StepObserver> Run<'_, W> {
    #[inline(always)]
    pub fn truth(&mut self, at: At, got: Got) -> Flow<bool> {
        if let Got::True | Got::False = got {
            return Ok(matches!(got, Got::True));
        }
        match got {
            Got::Int(n) if self.step.facts.numeric_truth => Ok(n != 0),
            _ => self.truth_of_any(at, got),
        }
    }

    #[cold]
    fn truth_of_any(&mut self, at: At, got: Got) -> Flow<bool> {
        let value = self.copied(got);
        self.checked(at, self.step.truth(&value))
    }

    fn copied(&mut self, got: Got) -> Value {
        if let Got::Other = got { self.other.clone() } else { self.value(got) }
    }

    #[inline(always)]
    pub fn branch(&mut self, at: At, test: Got, then: NodeId, otherwise: NodeId) -> Flow {
        if self.truth(at, test)? {
            self.tail(at, then, Action::Branch(true))
        } else {
            self.tail(at, otherwise, Action::Branch(false))
        }
    }

    /// A `while` loop's test has its value.
    #[inline(always)]
    pub fn lap(&mut self, at: At, test: Got, body: NodeId, step: Option<NodeId>) -> Flow {
        if !self.truth(at, test)? {
            let result = self.yielded(self.step.facts.yields.loops, test);
            return self.conclude(at, result, Action::Branch(false)).map(Next::Done);
        }
        self.premise(at, body, Action::Branch(true), |frame| frame.at(1))?;
        self.next_lap(at, step, Action::Next)
    }

    /// After a loop's body, or a `continue`: its step if it has one, and then the loop again.
    #[inline(always)]
    pub fn next_lap(&mut self, at: At, step: Option<NodeId>, action: Action) -> Flow {
        let Some(step) = step else { return self.again(at, action) };
        self.premise(at, step, action, |frame| frame.at(2))?;
        self.again(at, Action::Next)
    }

    #[inline(always)]
    pub fn again(&mut self, at: At, action: Action) -> Flow {
        self.step.state.note_lap();
        self.tail(at, at.node(), action)
    }

    /// The body of a `do … until` is done.
    pub fn until(&mut self, at: At, test: NodeId) -> Flow {
        let test = self.premise(at, test, Action::Next, |frame| frame.at(1))?;
        self.repeat(at, test)
    }

    pub fn repeat(&mut self, at: At, test: Got) -> Flow {
        if self.truth(at, test)? {
            self.give(at, Value::Unit, Action::Branch(true))
        } else {
            self.again(at, Action::Branch(false))
        }
    }

    /// Evaluates the items from this one on.
    #[inline(always)]
    pub fn sequence(&mut self, at: At, items: &[NodeId], from: usize) -> Flow {
        let last = items.len() - 1;
        for (index, &item) in (from..).zip(&items[from..last]) {
            self.premise(at, item, Action::to_premise(index), move |frame| frame.at(index))?;
        }
        self.tail(at, items[last], Action::to_premise(last))
    }

    /// The whole rule for an assignment.
    #[inline(never)]
    pub fn assignment(&mut self, at: At, target: &Mention, value: NodeId) -> Flow<Got> {
        let got = self.first(at, value)?;
        self.assign(at, *target, got)
    }

    #[inline(always)]
    pub fn assign(&mut self, at: At, target: Mention, got: Got) -> Flow<Got> {
        let (cell, binding) = self.checked(at, cell_of(at.env, target))?;
        if self.step.facts.procedures && matches!(self.step.state.store[cell], Value::Unset) {
            return self.stuck(at, Problem::Unset(target));
        }
        let result = self.store_into(at, cell, got, self.step.facts.yields.assignment);
        self.conclude(at, result, Action::Write { cell, binding: Some(binding) })
    }

    /// Writes a premise's value, and returns what the construct yields.
    #[inline(always)]
    pub fn store_into(&mut self, at: At, cell: Addr, got: Got, yields: Yield) -> Got {
        match got {
            Got::Int(n) => self.step.write(at.node(), cell, Value::Int(n)),
            _ => self.write_copy(at.node(), cell, got, yields),
        }
        self.observer.write(cell, &self.step.state.store);
        self.yielded(yields, got)
    }

    #[inline(never)]
    fn write_copy(&mut self, node: NodeId, cell: Addr, got: Got, yields: Yield) {
        let value = if yields == Yield::Operand { self.copied(got) } else { self.value(got) };
        self.step.write(node, cell, value);
    }

    /// A write that the program asked for.
    pub fn write(&mut self, at: At, cell: Addr, value: Value) {
        self.step.write(at.node(), cell, value);
        self.observer.write(cell, &self.step.state.store);
    }

    /// A write that is part of the working of a rule, and no event of the program's.
    pub fn fill(&mut self, cell: Addr, value: Value) {
        self.step.state.store.write(cell, value);
        self.observer.write(cell, &self.step.state.store);
    }

    /// What a construct gives that is there for its effect.
    #[inline(always)]
    pub fn yielded(&mut self, what: Yield, operand: Got) -> Got {
        match what {
            Yield::Operand => operand,
            Yield::Number(n) => Got::Int(n.into()),
            Yield::Unit => self.hold(Value::Unit),
        }
    }

    /// Concludes a construct that has an effect and no operand to give.
    pub fn give_yield(&mut self, at: At, what: Yield, action: Action) -> Flow {
        let unit = self.keep(Value::Unit);
        let result = self.yielded(what, unit);
        self.conclude(at, result, action).map(Next::Done)
    }
}

impl Step<'_> {
    #[inline(always)]
    pub fn write(&mut self, node: NodeId, cell: Addr, value: Value) {
        self.state.counters.event_digest.value(&value);
        self.state.counters.event_digest.event(EventDigest::WRITE, node);
        self.state.store.write(cell, value);
    }

    pub fn truth(&self, value: &Value) -> Result<bool, Box<Problem>> {
        match value {
            Value::Bool(truth) => Ok(*truth),
            _ if self.facts.numeric_truth => Ok(!matches!(value, Value::Int(0))),
            _ => Problem::mismatch(Sort::Boolean, value),
        }
    }
}
