//! Operators and primitives. They evaluate their operands from left to right, and only then check them; but the first
//! premise of `.set` already asks for a box.

use super::value::{Env, Value};
use super::{Answer, Interpreter, MISMATCH, Stop};
use crate::syntax::{Lang, Node};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

/// Far past a machine word, yet short enough for a derivation to show a number whole.
const MAX_BITS: u64 = 160;
const MAX_ITEMS: usize = 12;

impl Interpreter<'_> {
    pub(super) fn operation(&mut self, sign: &str, operands: &[Node], env: &Env) -> Answer {
        let mut values = Vec::new();
        for (index, operand) in operands.iter().enumerate() {
            let is_stored = matches!((sign, index), ("Box", 0) | ("set", 1));
            values.push(if is_stored { self.eval(operand, env)? } else { self.demand(operand, env)? });
            if sign == "set" && !matches!(values[0], Value::Box { .. }) {
                return Err(MISMATCH);
            }
        }
        match (sign, &values[..]) {
            ("list" | "emptyList", _) => Ok(Value::List(values)),
            ("break", _) => Err(Stop::Break),
            ("continue", _) => Err(Stop::Continue),
            ("halt", _) => Err(Stop::Halt),
            (_, [a]) => self.unary(sign, a),
            (_, [a, b]) => self.binary(sign, a, b),
            _ => unreachable!("there is no operator {sign}"),
        }
    }

    fn truth(&self, truth: bool) -> Value {
        if self.lang == Lang::Bc { Value::from(i64::from(truth)) } else { Value::Bool(truth) }
    }

    fn unary(&mut self, sign: &str, a: &Value) -> Answer {
        let parts = || a.items()?.split_first().ok_or(Stop::Error("empty-list"));
        Ok(match (sign, a) {
            ("block", _) => a.clone(),
            ("negate", _) => Value::Number(-a.number()?.clone()),
            ("not", _) if self.lang == Lang::Bc => self.truth(a.number()?.is_zero()),
            ("not", _) => Value::Bool(!a.boolean()?),
            ("zero?", _) => Value::Bool(a.number()?.is_zero()),
            ("even?", _) => Value::Bool(a.number()?.numer().is_even()),
            ("number?", _) => Value::Bool(a.number().is_ok()),
            ("null?", _) => Value::Bool(a.items()?.is_empty()),
            ("car", _) => parts()?.0.clone(),
            ("cdr", _) => Value::List(parts()?.1.to_vec()),
            ("throw", _) => return Err(Stop::Throw(a.clone(), "uncaught-exception")),
            ("return", _) => return Err(Stop::Return(a.clone())),
            ("write" | "print", _) => {
                self.output.push(a.number()?.to_string());
                a.clone()
            }
            ("Box", _) => {
                self.store.push(a.clone());
                self.addresses += 1;
                Value::Box { cell: self.store.len() - 1, address: self.addresses - 1 }
            }
            ("get", Value::Box { cell, .. }) => self.store[*cell].clone(),
            _ => return Err(MISMATCH),
        })
    }

    fn binary(&mut self, sign: &str, a: &Value, b: &Value) -> Answer {
        Ok(match (sign, a) {
            ("set", Value::Box { cell, .. }) => {
                self.store[*cell] = b.clone();
                b.clone()
            }

            ("cons", _) if b.items()?.len() == MAX_ITEMS => return Err(Stop::GivenUp),
            ("cons", _) => Value::List([std::slice::from_ref(a), b.items()?].concat()),
            ("and", _) => Value::Bool(a.boolean()? & b.boolean()?),
            ("or", _) => Value::Bool(a.boolean()? | b.boolean()?),
            ("==", _) if self.lang == Lang::B => Value::Bool(match (a, b) {
                (Value::Number(a), Value::Number(b)) => a == b,
                (Value::Bool(a), Value::Bool(b)) => a == b,
                _ => matches!((a, b), (Value::Unit, Value::Unit)),
            }),
            _ => self.arithmetic(sign, a.number()?, b.number()?)?,
        })
    }

    fn arithmetic(&self, sign: &str, a: &BigRational, b: &BigRational) -> Answer {
        let by_zero = match self.lang {
            Lang::Fun => Stop::Throw(Value::from(-1), "division-by-zero"),
            _ => Stop::Error("division-by-zero"),
        };
        let number = match sign {
            "<" => return Ok(self.truth(a < b)),
            "<=" => return Ok(self.truth(a <= b)),
            ">" => return Ok(self.truth(a > b)),
            ">=" => return Ok(self.truth(a >= b)),
            "==" => return Ok(self.truth(a == b)),
            "!=" => return Ok(self.truth(a != b)),
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" | "%" if b.is_zero() => return Err(by_zero),
            "/" if self.lang == Lang::Bc => a / b,
            "/" => (a / b).trunc(),
            "%" => a - (a / b).trunc() * b,
            "^" if !b.is_integer() => return Err(MISMATCH),
            "^" if a.is_zero() && b.is_negative() => return Err(by_zero),
            "^" => a.pow(b.to_i8().ok_or(Stop::GivenUp)?.into()),
            _ => unreachable!("there is no operator {sign}"),
        };
        let is_small = number.numer().bits() + number.denom().bits() <= MAX_BITS;
        if is_small { Ok(Value::Number(number)) } else { Err(Stop::GivenUp) }
    }
}
