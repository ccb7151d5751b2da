//! A loop between two bounds. Its frame holds the count, and has gathered the upper bound.

use super::arithmetic;
use super::flow::{At, Flow, Got, Next, Run};
use crate::machine::observers::StepObserver;
use crate::machine::state::env::cell_of;
use crate::machine::{Action, Frame, Machine, Problem, Sort, Value};
use crate::syntax::{Binary, For, Kind};

/// The body's index goes up with each lap, as far as its order among the premises can be told.
const LAST_INDEX: usize = (u32::MAX / 4) as usize;

impl<W: StepObserver> Run<'_, W> {
    pub fn lower_bound(&mut self, at: At, counted: &For, got: Got) -> Flow {
        let lower = self.bound(at, got)?;
        let got = self.premise(at, counted.to, Action::Next, |frame| frame.at(1).holding(lower.clone()))?;
        let upper = self.bound(at, got)?;
        self.count(at, counted, 1, lower, &upper)
    }

    pub fn resume_count(&mut self, at: At, frame: Frame, counted: &For, got: Got) -> Flow {
        match frame.index as usize {
            0 => self.lower_bound(at, counted, got),
            1 => {
                let upper = self.bound(at, got)?;
                self.count(at, counted, 1, frame.held, &upper)
            }
            index => {
                let next = self.reckon(at, Binary::Add, &frame.held, &Value::Int(1))?;
                self.count(at, counted, index, next, frame.gathered_at(0))
            }
        }
    }

    fn bound(&mut self, at: At, got: Got) -> Flow<Value> {
        match self.value(got) {
            number @ (Value::Int(_) | Value::Number(_)) => Ok(number),
            other => self.checked(at, Problem::mismatch(Sort::Integer, &other)),
        }
    }

    /// Makes the laps from the count `next` on. `index` is that of the premise that has just been done.
    fn count(&mut self, at: At, counted: &For, mut index: usize, mut next: Value, upper: &Value) -> Flow {
        while !matches!(self.reckon(at, Binary::Greater, &next, upper)?, Value::Bool(true)) {
            let (cell, binding) = self.checked(at, cell_of(at.env, counted.counter))?;
            self.write(at, cell, next.clone());
            index = (index + 1).min(LAST_INDEX);
            self.premise(at, counted.body, Action::Write { cell, binding: Some(binding) }, |frame| {
                let mut frame = frame.at(index).holding(next.clone());
                frame.gather(upper.clone());
                frame
            })?;
            next = self.reckon(at, Binary::Add, &next, &Value::Int(1))?;
        }
        let count = self.keep(next);
        let result = self.yielded(self.step.facts.yields.loops, count);
        self.conclude(at, result, if index == 1 { Action::Branch(false) } else { Action::Leave }).map(Next::Done)
    }

    #[inline(always)]
    fn reckon(&mut self, at: At, operator: Binary, left: &Value, right: &Value) -> Flow<Value> {
        let result = self.step.compute(at.node(), operator, left.clone(), right.clone());
        self.mind_cost();
        self.checked(at, result)
    }
}

impl Machine {
    /// If the value in control is the upper bound of a loop: whether its body will run.
    pub fn loop_will_run(&self) -> Option<bool> {
        let (frame, upper) = (self.thread().continuation.last()?, self.thread().value()?);
        if frame.index != 1 || !matches!(self.tree()[frame.node], Kind::For(_)) {
            return None;
        }
        let is_in_order = arithmetic::large(Binary::LessEq, &frame.held, upper, self.facts(), &mut 0).ok()?;
        Some(matches!(is_in_order, Value::Bool(true)))
    }
}
