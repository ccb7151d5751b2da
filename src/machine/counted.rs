//! A loop between two bounds. Its frame holds the count, and has gathered the upper bound.

use super::resume::{cell_of, yielded};
use super::*;
use crate::syntax::{Binary, For};

/// The body's index goes up with each lap, as far as its order among the premises can be told.
const LAST_INDEX: usize = (u32::MAX / 4) as usize;

impl Step<'_> {
    /// A bound has its value, or the body is done.
    pub(super) fn count(&mut self, mut frame: Frame, counted: &For, value: Value) -> Fired {
        let index = frame.index as usize;
        if index < 2 && !matches!(value, Value::Int(_) | Value::Number(_)) {
            return Problem::mismatch(Sort::Integer, &value);
        }
        let next = match index {
            0 => return self.premise(frame.at(1).holding(value), counted.to, Action::Next),
            1 => {
                frame.gather(value);
                frame.held.clone()
            }
            _ => self.compute(Binary::Add, &frame.held, &Value::Int(1))?,
        };
        if matches!(self.compute(Binary::Greater, &next, frame.gathered_at(0))?, Value::Bool(true)) {
            let action = if index == 1 { Action::Branch(false) } else { Action::Leave };
            return self.conclude(yielded(self.facts.yields.loops, next), action);
        }
        let (cell, binding) = cell_of(&frame.env, counted.counter)?;
        self.write(frame.node, cell, next.clone());
        let frame = frame.at((index + 1).min(LAST_INDEX)).holding(next);
        self.premise(frame, counted.body, Action::Write { cell, binding: Some(binding) })
    }

    fn compute(&mut self, operator: Binary, left: &Value, right: &Value) -> Result<Value, Box<Problem>> {
        if let (&Value::Int(a), &Value::Int(b)) = (left, right)
            && let Some(result) = arithmetic::small(operator, a, b, self.facts)
        {
            return Ok(result.value());
        }
        arithmetic::large(operator, left, right, self.facts, &mut self.state.counters.extra_cost)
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
