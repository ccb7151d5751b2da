//! The rules for the primitive operations.

use super::arithmetic;
use super::flow::{At, Flow, Got, Next, Run};
use super::step::Step;
use crate::lang::Equality;
use crate::machine::observers::StepObserver;
use crate::machine::state::value::Cons;
use crate::machine::{Action, Addr, EventDigest, Jump, Object, Problem, SizeLimit, Sort, Value};
use crate::syntax::{Binary, Conversion, NodeId, Symbol, Tree, Unary};
use std::rc::Rc;

/// One step copies them, so the limit on memory could not stop it.
const MAX_COPIED_ITEMS: u32 = 1_000_000;

/// Output is kept for the pane, so it is bounded. A line counts as 16 bytes at least.
const MAX_OUTPUT_BYTES: u64 = 64 << 20;

pub type Computed<T = Value> = Result<T, Box<Problem>>;

impl<W: StepObserver> Run<'_, W> {
    /// The whole rule for a binary operator.
    #[inline(never)]
    pub fn operation(&mut self, at: At, operator: Binary, left: NodeId, right: NodeId) -> Flow<Got> {
        let left = self.first(at, left)?;
        self.left_operand(at, operator, left, right)
    }

    #[inline(always)]
    pub fn left_operand(&mut self, at: At, operator: Binary, left: Got, right: NodeId) -> Flow<Got> {
        let (Got::Int(a), false) = (left, operator.looks_at_left_first()) else {
            return self.any_left_operand(at, operator, left, right);
        };
        let right = self.premise(at, right, Action::Next, move |frame| frame.at(1).holding(Value::Int(a)))?;
        self.right_operand(at, operator, Value::Int(a), right)
    }

    #[inline(always)]
    pub fn right_operand(&mut self, at: At, operator: Binary, left: Value, right: Got) -> Flow<Got> {
        if let (&Value::Int(a), Got::Int(b)) = (&left, right)
            && let Some(result) = arithmetic::small(operator, a, b, self.step.facts)
        {
            left.discard();
            return self.conclude(at, result.into(), Action::Operate);
        }
        self.binary(at, operator, left, right)
    }

    #[inline(never)]
    fn any_left_operand(&mut self, at: At, operator: Binary, left: Got, right: NodeId) -> Flow<Got> {
        if let Some(deciding) = operator.deciding_truth()
            && self.truth(at, left)? == deciding
        {
            return self.conclude(at, left, Action::Branch(deciding));
        }
        let left = self.value(left);
        self.checked(at, check_target(operator, &left))?;
        let right = self.premise(at, right, Action::Next, |frame| frame.at(1).holding(left.clone()))?;
        self.binary(at, operator, left, right)
    }

    /// Both operands have their values.
    #[inline(never)]
    fn binary(&mut self, at: At, operator: Binary, left: Value, right: Got) -> Flow<Got> {
        let yields = &self.step.facts.yields;
        let (cell, yields) = match (operator, &left) {
            (Binary::SetBox, &Value::Box(cell)) => (cell, yields.box_write),
            (Binary::SetField(name), _) => {
                let cell = self.checked(at, self.step.field(&left, name))?;
                let is_first = matches!(left, Value::Record(_, first) if first == cell);
                (cell, yields.field_writes[usize::from(!is_first)])
            }
            _ => {
                let right = self.value(right);
                let result = self.step.compute(at.node(), operator, left, right);
                return self.conclude_computed(at, result);
            }
        };
        let result = self.store_into(at, cell, right, yields);
        self.conclude(at, result, Action::Write { cell, binding: None })
    }

    #[inline(always)]
    fn conclude_computed(&mut self, at: At, result: Computed) -> Flow<Got> {
        self.mind_cost();
        let value = match result {
            Err(problem) if self.step.facts.zero_divisor_throws && matches!(*problem, Problem::DivisionByZero) => {
                return self.throw(at, Value::Int(-1), *problem);
            }
            result => self.checked(at, result)?,
        };
        let got = self.keep(value);
        self.conclude(at, got, Action::Operate)
    }

    /// For a step that may be stuck or costly.
    pub fn give_computed(&mut self, at: At, result: Computed<(Value, Action)>) -> Flow {
        let (value, action) = self.checked(at, result)?;
        self.mind_cost();
        self.give(at, value, action)
    }

    #[inline(always)]
    pub fn unary(&mut self, at: At, operator: Unary, operand: Got) -> Flow {
        let result = match (operator, operand, &self.other) {
            (Unary::IsZero, Got::Int(n), _) => (n == 0).into(),
            (Unary::IsNull, Got::Other, list @ (Value::Nil | Value::Cons(_))) => matches!(list, Value::Nil).into(),
            (Unary::Car, Got::Other, Value::Cons(_)) => self.take_part(|cons| &cons.head),
            (Unary::Cdr, Got::Other, Value::Cons(_)) => self.take_part(|cons| &cons.tail),
            _ => return self.other_unary(at, operator, operand),
        };
        self.conclude(at, result, Action::Operate).map(Next::Done)
    }

    /// A part of the list that the run holds.
    #[inline(always)]
    fn take_part(&mut self, part: impl Fn(&Cons) -> &Value) -> Got {
        let Value::Cons(list) = self.other.take() else { unreachable!("the operand is a list") };
        match part(&list) {
            Value::Int(n) => Got::Int(*n),
            Value::Cons(rest) => self.hold(Value::Cons(rest.clone())),
            other => self.keep(other.clone()),
        }
    }

    #[inline(never)]
    fn other_unary(&mut self, at: At, operator: Unary, operand: Got) -> Flow {
        let operand = self.value(operand);
        let step = &mut self.step;
        let result = match (operator, &operand) {
            (Unary::Not, _) => step.truth(&operand).map(|truth| arithmetic::boolean(!truth, step.facts)),
            (Unary::Negate, _) => step.compute(at.node(), Binary::Sub, Value::Int(0), operand),
            (Unary::Increment, _) => step.compute(at.node(), Binary::Add, operand, Value::Int(1)),
            (Unary::Decrement, _) => step.compute(at.node(), Binary::Sub, operand, Value::Int(1)),
            (Unary::SpawnCall(argument), _) => return self.spawn_call(at, operand, Value::Int(argument.into())),
            (Unary::IsZero, _) => arithmetic::is_zero(&operand).map(Value::Bool),
            (Unary::IsEven, _) => arithmetic::is_even(&operand).map(Value::Bool),
            (Unary::IsNumber, _) => Ok(Value::Bool(matches!(operand, Value::Int(_) | Value::Number(_)))),
            (Unary::Car | Unary::Cdr, Value::Nil) => Problem::EmptyList.into(),
            (Unary::Car | Unary::Cdr | Unary::IsNull, _) => Problem::mismatch(Sort::List, &operand),
            (Unary::NewBox, _) => {
                let cell = step.state.store.allocate(None, operand);
                return self.give(at, Value::Box(cell), Action::Allocate);
            }
            (Unary::GetBox, &Value::Box(cell)) if !step.state.store[cell].is_content() => Problem::Absent(cell).into(),
            (Unary::GetBox, &Value::Box(cell)) => return self.read_cell(at, cell),
            (Unary::GetBox, _) => Problem::mismatch(Sort::Box, &operand),
            (Unary::Instantiate(_), _) => return self.apply_to_type(at, &operand),
            (Unary::Field(name), _) if step.facts.records_are_values => step.access(&operand, name),
            (Unary::Field(name), _) => {
                let cell = self.checked(at, self.step.field(&operand, name))?;
                return self.read_cell(at, cell);
            }
            (Unary::Print, _) => return self.print(at, operand),
            (Unary::Throw, _) => return self.throw(at, operand.clone(), Problem::Uncaught(operand)),
            (Unary::Return, _) => return self.jump(at, Jump::Return(operand), Action::Jump),
            (Unary::Lock, &Value::Int(lock)) => Ok(Value::Lock(lock)),
            (Unary::Lock, _) => Problem::mismatch(Sort::Integer, &operand),
            (Unary::Acquire, &Value::Lock(lock)) => return self.acquire(at, lock),
            (Unary::Release, &Value::Lock(lock)) => return self.release(at, lock),
            (Unary::Acquire | Unary::Release, _) => Problem::mismatch(Sort::Lock, &operand),
            (Unary::InstanceOf(name), Value::Object(object)) => {
                step.class(name).map(|class| Value::Bool(step.tree.is_subtype(object.class, class)))
            }
            (Unary::Cast(name), &Value::Object(object)) => step.cast(object, name),
            (Unary::InstanceOf(_) | Unary::Cast(_), _) => Problem::mismatch(Sort::Object, &operand),
        };
        self.conclude_computed(at, result).map(Next::Done)
    }

    fn read_cell(&mut self, at: At, cell: Addr) -> Flow {
        self.give(at, self.step.state.store[cell].clone(), Action::Read(cell))
    }

    fn print(&mut self, at: At, value: Value) -> Flow {
        let printed = self.step.print(at.node(), &value);
        self.checked(at, printed)?;
        self.mind_cost();
        self.observer.value(&value);
        let operand = self.keep(value);
        let result = self.yielded(self.step.facts.yields.print, operand);
        self.conclude(at, result, Action::Print).map(Next::Done)
    }
}

/// What is written to is checked before the new value is evaluated; other operands are checked after.
fn check_target(operator: Binary, left: &Value) -> Computed<()> {
    match operator {
        Binary::SetBox if !matches!(left, Value::Box(_)) => Problem::mismatch(Sort::Box, left),
        Binary::SetField(_) if !matches!(left, Value::Record(..)) => Problem::mismatch(Sort::Record, left),
        _ => Ok(()),
    }
}

impl Step<'_> {
    /// A binary operator that writes nothing.
    #[inline]
    pub fn compute(&mut self, node: NodeId, operator: Binary, left: Value, right: Value) -> Computed {
        if let (&Value::Int(a), &Value::Int(b)) = (&left, &right)
            && let Some(result) = arithmetic::small(operator, a, b, self.facts)
        {
            return Ok(result.value());
        }
        Ok(match operator {
            Binary::Cons if matches!(right, Value::Nil | Value::Cons(_)) => self.cons(left, right),
            Binary::Cons => return Problem::mismatch(Sort::List, &right),
            Binary::AndThen | Binary::OrElse => Value::Bool(self.truth(&right)?),
            Binary::Append => self.append(&left, right)?,
            Binary::NewArray => self.new_array(&left, &right)?,
            Binary::Element => self.element(&left, &right)?,
            Binary::Equal if self.facts.equality == Equality::NumbersOrBooleans => match (&left, &right) {
                (Value::Int(_) | Value::Number(_), Value::Int(_) | Value::Number(_))
                | (Value::Bool(_), Value::Bool(_)) => Value::Bool(left.resembles(&right)),
                (Value::Int(_) | Value::Number(_) | Value::Bool(_), other) | (other, _) => {
                    return Problem::mismatch(Sort::Comparable, other);
                }
            },
            Binary::And => Value::Bool(self.truth(&left)? & self.truth(&right)?),
            Binary::Or => Value::Bool(self.truth(&left)? | self.truth(&right)?),
            Binary::Equal if self.facts.equality == Equality::Total => Value::Bool(match (&left, &right) {
                (Value::Number(a), Value::Number(b)) => a == b,
                (Value::Bool(a), Value::Bool(b)) => a == b,
                (a, b) => matches!((a, b), (Value::Unit, Value::Unit)),
            }),
            _ if self.semantics.units == Conversion::Convert => self.on_converted(node, operator, &left, &right)?,
            _ => self.on_numbers(operator, &left, &right)?,
        })
    }

    pub fn on_numbers(&mut self, operator: Binary, left: &Value, right: &Value) -> Computed {
        arithmetic::large(operator, left, right, self.facts, &mut self.state.counters.extra_cost)
    }

    fn cast(&self, object: Object, name: Symbol) -> Computed {
        match self.class(name)? {
            class if self.tree.is_subtype(object.class, class) => Ok(Value::Object(object)),
            class => Problem::BadCast(object.class, class).into(),
        }
    }

    fn field(&self, record: &Value, name: Symbol) -> Result<Addr, Box<Problem>> {
        if !matches!(record, Value::Record(..)) {
            return Problem::mismatch(Sort::Record, record);
        }
        record.field(self.tree, name).map_or_else(|| Problem::NoField(record.clone(), name).into(), Ok)
    }

    fn append(&mut self, front: &Value, back: Value) -> Result<Value, Box<Problem>> {
        let len = |list: &Value| match list {
            Value::Nil => Ok(0),
            Value::Cons(cons) => Ok(cons.len),
            other => Problem::mismatch(Sort::List, other),
        };
        let (copied, _) = (len(front)?, len(&back)?);
        if copied > MAX_COPIED_ITEMS {
            return Problem::Limit(SizeLimit::List).into();
        }
        self.state.counters.extra_cost += u64::from(copied);
        let items: Vec<&Value> = front.items().collect();
        Ok(items.into_iter().rev().fold(back, |tail, head| self.cons(head.clone(), tail)))
    }

    fn new_array(&mut self, len: &Value, content: &Value) -> Computed {
        let len = match *len {
            Value::Int(len) if len > MAX_COPIED_ITEMS.into() => return Problem::Limit(SizeLimit::List).into(),
            Value::Int(len @ 0..) => len,
            Value::Int(index) => return Problem::OutOfBounds { index, len: 0 }.into(),
            _ => return Problem::mismatch(Sort::Integer, len),
        };
        self.state.counters.extra_cost += len as u64;
        let cells: Vec<Addr> = (0..len).map(|_| self.state.store.allocate(None, content.clone())).collect();
        Ok(cells.into_iter().rev().fold(Value::Nil, |tail, cell| self.cons(Value::Box(cell), tail)))
    }

    fn element(&mut self, array: &Value, index: &Value) -> Computed {
        let len = match array {
            Value::Nil => 0,
            Value::Cons(cons) => cons.len,
            other => return Problem::mismatch(Sort::List, other),
        };
        let &Value::Int(index) = index else { return Problem::mismatch(Sort::Integer, index) };
        let found = usize::try_from(index).ok().and_then(|at| array.items().nth(at));
        self.state.counters.extra_cost += index.clamp(0, len.into()) as u64 / 8;
        found.map_or_else(|| Problem::OutOfBounds { index, len }.into(), |item| Ok(item.clone()))
    }

    #[inline]
    pub fn cons(&mut self, head: Value, tail: Value) -> Value {
        let len = if let Value::Cons(rest) = &tail { rest.len + 1 } else { 1 };
        Value::Cons(Rc::new(Cons { id: self.new_object(), len, head, tail }))
    }

    fn print(&mut self, node: NodeId, value: &Value) -> Computed<()> {
        let counters = &mut self.state.counters;
        let digits = match value {
            Value::Int(_) => 0,
            Value::Number(number) => number.bits() * 3 / 10,
            _ if self.facts.prints_any_value => printed_size(self.tree, value),
            _ => return Problem::mismatch(Sort::Integer, value),
        };
        counters.output_bytes += digits.max(16);
        counters.extra_cost += digits * digits.isqrt() / 256;
        if counters.output_bytes > MAX_OUTPUT_BYTES {
            return Problem::Limit(SizeLimit::Output).into();
        }
        counters.event_digest.value(value);
        counters.event_digest.event(EventDigest::PRINT, node);
        self.state.output.push(value.clone(), &self.state.store);
        Ok(())
    }
}

/// About how many bytes a value takes when it is printed. Lists share their items, so the count stops at the limit.
fn printed_size(tree: &Tree, value: &Value) -> u64 {
    let (mut size, mut pending) = (0, vec![value]);
    while size <= MAX_OUTPUT_BYTES
        && let Some(value) = pending.pop()
    {
        size += match value {
            Value::Cons(cons) => {
                pending.extend([&cons.tail, &cons.head]);
                2
            }
            Value::Number(number) => number.bits() * 3 / 10,
            Value::Closure(function, _) => {
                let group = tree.function(*function).group;
                u64::from(tree.span(group.unwrap_or(*function)).len()) + 16
            }
            _ => 8,
        };
    }
    size
}
