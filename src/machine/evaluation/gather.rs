//! Rules with any number of operands: how they keep the values so far, and the rules for lists and records.

use super::flow::{At, Flow, Got, Run};
use crate::machine::observers::StepObserver;
use crate::machine::state::frame::Stock;
use crate::machine::{Action, Frame, Make, Value};
use crate::syntax::{BinderId, NodeId};
use std::rc::Rc;

/// The values that a rule has so far: those that its frame had, and then the run's operands from `start` on.
pub struct Gathering {
    earlier: Option<Rc<Stock>>,
    start: usize,
    /// The index of the operand to evaluate next.
    pub next: usize,
}

impl<W: StepObserver> Run<'_, W> {
    #[inline(always)]
    pub fn gathering(&self) -> Gathering {
        self.gathering_after(None)
    }

    #[inline(always)]
    pub fn gathering_after(&self, earlier: Option<Rc<Stock>>) -> Gathering {
        Gathering { earlier, start: self.operands.len(), next: 0 }
    }

    /// Goes on from a frame, whose operand of this index has its value.
    #[inline]
    pub fn regather(&mut self, earlier: Option<Rc<Stock>>, index: usize, got: Got) -> Gathering {
        let gathering = Gathering { next: index + 1, ..self.gathering_after(earlier) };
        self.push_operand(got);
        gathering
    }

    #[inline(always)]
    pub fn push_operand(&mut self, got: Got) {
        match got {
            Got::Int(n) => self.operands.push(Value::Int(n)),
            Got::Other => self.operands.push(self.other.take()),
            Got::True | Got::False => self.push_truth(matches!(got, Got::True)),
        }
    }

    /// Apart, or every operand would be moved a byte at a time.
    #[inline(never)]
    fn push_truth(&mut self, truth: bool) {
        self.operands.push(Value::Bool(truth));
    }

    /// As [`premise`](Run::premise), for a rule whose frame would hold what it has gathered.
    #[inline(always)]
    pub fn premise_after(
        &mut self,
        at: At,
        gathering: &mut Gathering,
        node: NodeId,
        action: Action,
        shape: impl FnOnce(Frame) -> Frame,
    ) -> Flow<Got> {
        // A premise that is stuck may leave operands of its own behind.
        let end = self.operands.len();
        self.premise_in(at, node, at.env, action, move |run, frame| run.stocked(shape(frame), gathering, end))
    }

    fn stocked(&mut self, frame: Frame, gathering: &mut Gathering, end: usize) -> Frame {
        let mut frame = Frame { stock: gathering.earlier.take(), ..frame };
        self.operands.truncate(end);
        self.operands.drain(gathering.start..).for_each(|value| frame.gather(value));
        frame
    }

    /// Returns the index from which on the run's operands are all that a rule has gathered. The rule takes them.
    #[inline(always)]
    pub fn gathered(&mut self, gathering: Gathering) -> usize {
        if let Some(earlier) = gathering.earlier {
            self.unstock(&earlier, gathering.start);
        }
        gathering.start
    }

    /// Once a rule has taken their values.
    #[inline(always)]
    pub fn forget_operands(&mut self, start: usize) {
        while self.operands.len() > start {
            self.operands.pop().into_iter().for_each(Value::discard);
        }
    }

    #[inline(never)]
    fn unstock(&mut self, stock: &Stock, start: usize) {
        if let Stock::Gathered(items) = stock {
            self.operands.splice(start..start, items.iter().cloned());
        }
    }

    /// Evaluates the operands that are left, and returns as [`gathered`](Run::gathered) does. `entering` is the
    /// step to the first of all.
    #[inline(always)]
    pub fn gather_rest<Item>(
        &mut self,
        at: At,
        items: &[Item],
        operand: impl Fn(&Item) -> NodeId,
        mut gathering: Gathering,
        entering: Action,
    ) -> Flow<usize> {
        for (index, item) in (gathering.next..).zip(&items[gathering.next..]) {
            let action = if index == 0 { entering } else { Action::Next };
            let got = self.premise_after(at, &mut gathering, operand(item), action, move |frame| frame.at(index))?;
            self.push_operand(got);
        }
        Ok(self.gathered(gathering))
    }

    #[inline(never)]
    pub fn list_from(&mut self, at: At, items: &[NodeId], gathering: Gathering) -> Flow {
        let start = self.gather_rest(at, items, |&item| item, gathering, Action::Enter)?;
        let list = self.operands.drain(start..).rev().fold(Value::Nil, |tail, head| self.step.cons(head, tail));
        self.give(at, list, Action::Operate)
    }

    #[inline(never)]
    pub fn record_from(&mut self, at: At, fields: &[(BinderId, NodeId)], gathering: Gathering) -> Flow {
        let start = self.gather_rest(at, fields, |field| field.1, gathering, Action::Enter)?;
        if self.step.facts.records_are_values {
            return self.construct(at, Make::Record(at.node()), start);
        }
        let state = &mut *self.step.state;
        let first = state.store.next();
        for (&(field, _), value) in fields.iter().zip(self.operands.drain(start..)) {
            state.store.allocate(Some(field), value);
        }
        state.counters.census.add_record(at.node(), first);
        self.give(at, Value::Record(at.node(), first), Action::Allocate)
    }
}
