//! A loop between two bounds. Its frame holds the count, and has gathered the upper bound.

use super::*;
use crate::syntax::{Binary, For};

/// The body's index goes up with each lap, as far as its order among the premises can be told.
const LAST_INDEX: usize = (u32::MAX / 4) as usize;

impl<W: Watch> Run<'_, W> {
    /// A bound has its value, or the body is done.
    pub(super) fn count_on(&mut self, at: At, frame: Frame, counted: &For, got: Got) -> Flow {
        let (index, value) = (frame.index as usize, self.value(got));
        if index < 2 && !matches!(value, Value::Int(_) | Value::Number(_)) {
            return self.checked(at, Problem::mismatch(Sort::Integer, &value));
        }
        let mut frame = Frame { env: at.env.clone(), ..frame };
        let next = match index {
            0 => return self.defer(at, frame.at(1).holding(value), counted.to, Action::Next),
            1 => {
                frame.gather(value);
                frame.held.clone()
            }
            _ => self.reckon(at, Binary::Add, &frame.held, &Value::Int(1))?,
        };
        if matches!(self.reckon(at, Binary::Greater, &next, frame.gathered_at(0))?, Value::Bool(true)) {
            let action = if index == 1 { Action::Branch(false) } else { Action::Leave };
            let count = self.keep(next);
            let result = self.yielded(self.step.facts.yields.loops, count);
            return self.conclude(at, result, action).map(Next::Done);
        }
        let (cell, binding) = self.checked(at, cell_of(at.env, counted.counter))?;
        self.write(at, cell, next.clone());
        let frame = frame.at((index + 1).min(LAST_INDEX)).holding(next);
        self.defer(at, frame, counted.body, Action::Write { cell, binding: Some(binding) })
    }

    fn reckon(&mut self, at: At, operator: Binary, left: &Value, right: &Value) -> Flow<Value> {
        if let (&Value::Int(a), &Value::Int(b)) = (left, right)
            && let Some(result) = arithmetic::small(operator, a, b, self.step.facts)
        {
            return Ok(result.value());
        }
        let result = self.step.on_numbers(operator, left, right);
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
