//! The primitive operations, once their operands have values.

use super::resume::yielded;
use super::value::Cons;
use super::*;
use crate::lang::{Equality, Yield};
use crate::syntax::{Binary, Conversion, Symbol, Unary};

/// One step copies them, so the limit on memory could not stop it.
const MAX_COPIED_ITEMS: u32 = 1_000_000;

/// Output is kept for the pane, so it is bounded. A line counts as 16 bytes at least.
const MAX_OUTPUT_BYTES: u64 = 64 << 20;

impl Step<'_> {
    pub(super) fn unary(&mut self, node: NodeId, operator: Unary, operand: Value) -> Fired {
        let result = match (operator, &operand) {
            (Unary::Not, _) => self.boolean(!self.truth(&operand)?),
            (Unary::Negate, _) => return self.binary(node, Binary::Sub, Value::Int(0), operand),
            (Unary::Increment, _) => return self.binary(node, Binary::Add, operand, Value::Int(1)),
            (Unary::Decrement, _) => return self.binary(node, Binary::Sub, operand, Value::Int(1)),
            (Unary::SpawnCall(argument), _) => return self.spawn_call(operand, Value::Int(argument.into())),
            (Unary::IsZero, _) => Value::Bool(arithmetic::is_zero(&operand)?),
            (Unary::IsEven, _) => Value::Bool(arithmetic::is_even(&operand)?),
            (Unary::IsNumber, _) => Value::Bool(matches!(operand, Value::Int(_) | Value::Number(_))),
            (Unary::IsNull, Value::Nil | Value::Cons(_)) => Value::Bool(matches!(operand, Value::Nil)),
            (Unary::Car, Value::Cons(cons)) => cons.head.clone(),
            (Unary::Cdr, Value::Cons(cons)) => cons.tail.clone(),
            (Unary::Car | Unary::Cdr, Value::Nil) => return Problem::EmptyList.into(),
            (Unary::Car | Unary::Cdr | Unary::IsNull, _) => return Problem::mismatch(Sort::List, &operand),
            (Unary::NewBox, _) => {
                let cell = self.state.store.allocate(None, operand);
                return self.conclude(Value::Box(cell), Action::Allocate);
            }
            (Unary::GetBox, &Value::Box(cell)) if !self.state.store[cell].is_content() => {
                return Problem::Absent(cell).into();
            }
            (Unary::GetBox, &Value::Box(cell)) => {
                return self.conclude(self.state.store[cell].clone(), Action::Read(cell));
            }
            (Unary::GetBox, _) => return Problem::mismatch(Sort::Box, &operand),
            (Unary::Instantiate(_), _) => return self.apply_to_type(operand),
            (Unary::Field(name), _) if self.facts.records_are_values => return self.access(operand, name),
            (Unary::Field(name), _) => {
                let cell = self.field(&operand, name)?;
                return self.conclude(self.state.store[cell].clone(), Action::Read(cell));
            }
            (Unary::Print, _) => return self.print(node, operand),
            (Unary::Throw, _) => return self.throw(operand.clone(), Problem::Uncaught(operand)),
            (Unary::Return, _) => return self.jump(Jump::Return(operand)),
            (Unary::Lock, &Value::Int(lock)) => Value::Lock(lock),
            (Unary::Lock, _) => return Problem::mismatch(Sort::Integer, &operand),
            (Unary::Acquire, &Value::Lock(lock)) => return self.acquire(lock),
            (Unary::Release, &Value::Lock(lock)) => return self.release(lock),
            (Unary::Acquire | Unary::Release, _) => return Problem::mismatch(Sort::Lock, &operand),
            (Unary::InstanceOf(name), Value::Object(object)) => {
                Value::Bool(self.tree.is_subtype(object.class, self.class(name)?))
            }
            (Unary::Cast(name), Value::Object(object)) => match self.class(name)? {
                class if self.tree.is_subtype(object.class, class) => operand,
                class => return Problem::BadCast(object.class, class).into(),
            },
            (Unary::InstanceOf(_) | Unary::Cast(_), _) => return Problem::mismatch(Sort::Object, &operand),
        };
        self.conclude(result, Action::Operate)
    }

    /// What is written to is checked before the new value is evaluated; other operands are checked after.
    #[inline]
    pub(super) fn check_target(&self, operator: Binary, left: &Value) -> Result<(), Box<Problem>> {
        match operator {
            Binary::SetBox if !matches!(left, Value::Box(_)) => Problem::mismatch(Sort::Box, left),
            Binary::SetField(_) if !matches!(left, Value::Record(..)) => Problem::mismatch(Sort::Record, left),
            _ => Ok(()),
        }
    }

    #[inline]
    pub(super) fn binary(&mut self, node: NodeId, operator: Binary, left: Value, right: Value) -> Fired {
        if let (&Value::Int(a), &Value::Int(b)) = (&left, &right)
            && let Some(result) = arithmetic::small(operator, a, b, self.facts)
        {
            return self.conclude(result.value(), Action::Operate);
        }
        let result = match (operator, &left) {
            (Binary::SetBox, &Value::Box(cell)) => {
                return self.store_into(node, cell, right, self.facts.yields.box_write);
            }
            (Binary::SetField(name), _) => {
                let cell = self.field(&left, name)?;
                let is_first = matches!(left, Value::Record(_, first) if first == cell);
                return self.store_into(node, cell, right, self.facts.yields.field_writes[usize::from(!is_first)]);
            }
            (Binary::AndThen | Binary::OrElse, _) => Value::Bool(self.truth(&right)?),
            (Binary::Append, _) => self.append(&left, right)?,
            (Binary::Equal, _) if self.facts.equality == Equality::NumbersOrBooleans => match (&left, &right) {
                (Value::Int(_) | Value::Number(_), Value::Int(_) | Value::Number(_))
                | (Value::Bool(_), Value::Bool(_)) => Value::Bool(left.resembles(&right)),
                (Value::Int(_) | Value::Number(_) | Value::Bool(_), other) | (other, _) => {
                    return Problem::mismatch(Sort::Comparable, other);
                }
            },
            (Binary::And, _) => Value::Bool(self.truth(&left)? & self.truth(&right)?),
            (Binary::Or, _) => Value::Bool(self.truth(&left)? | self.truth(&right)?),
            (Binary::Cons, _) if matches!(right, Value::Nil | Value::Cons(_)) => self.cons(left, right),
            (Binary::Cons, _) => return Problem::mismatch(Sort::List, &right),
            (Binary::Equal, _) if self.facts.equality == Equality::Total => Value::Bool(match (&left, &right) {
                (Value::Number(a), Value::Number(b)) => a == b,
                (Value::Bool(a), Value::Bool(b)) => a == b,
                (a, b) => matches!((a, b), (Value::Unit, Value::Unit)),
            }),
            _ if self.semantics.units == Conversion::Convert => return self.on_converted(node, operator, left, right),
            _ => return self.on_numbers(operator, &left, &right, |result| result),
        };
        self.conclude(result, Action::Operate)
    }

    /// `finish` has the last word on the result.
    pub(super) fn on_numbers(
        &mut self,
        operator: Binary,
        left: &Value,
        right: &Value,
        finish: fn(Value) -> Value,
    ) -> Fired {
        let result = match arithmetic::large(operator, left, right, self.facts, &mut self.state.counters.extra_cost) {
            Err(problem) if self.facts.zero_divisor_throws && matches!(*problem, Problem::DivisionByZero) => {
                return self.throw(Value::Int(-1), *problem);
            }
            result => result?,
        };
        self.conclude(finish(result), Action::Operate)
    }

    fn boolean(&self, truth: bool) -> Value {
        arithmetic::boolean(truth, self.facts)
    }

    fn store_into(&mut self, node: NodeId, cell: Addr, value: Value, yields: Yield) -> Fired {
        self.write(node, cell, value.clone());
        self.conclude(yielded(yields, value), Action::Write { cell, binding: None })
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

    pub(super) fn cons(&mut self, head: Value, tail: Value) -> Value {
        let len = if let Value::Cons(rest) = &tail { rest.len + 1 } else { 1 };
        Value::Cons(Rc::new(Cons { id: self.new_object(), len, head, tail }))
    }

    fn print(&mut self, node: NodeId, value: Value) -> Fired {
        let counters = &mut self.state.counters;
        let digits = match &value {
            Value::Int(_) => 0,
            Value::Number(number) => number.bits() * 3 / 10,
            _ if self.facts.prints_any_value => printed_size(self.tree, &value),
            _ => return Problem::mismatch(Sort::Integer, &value),
        };
        counters.output_bytes += digits.max(16);
        counters.extra_cost += digits * digits.isqrt() / 256;
        if counters.output_bytes > MAX_OUTPUT_BYTES {
            return Problem::Limit(SizeLimit::Output).into();
        }
        counters.ledger.value(&value);
        counters.ledger.event(Ledger::PRINT, node);
        self.state.output.push(value.clone());
        self.conclude(yielded(self.facts.yields.print, value), Action::Print)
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
