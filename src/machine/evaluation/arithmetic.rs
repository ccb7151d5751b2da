//! Arithmetic on machine words, big integers, fractions and quantities.

use crate::lang::Facts;
use crate::machine::{Problem, SizeLimit, Sort, Value};
use crate::syntax::{Binary, Number, Units};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Pow, Signed, ToPrimitive, Zero};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::rc::Rc;

type Computed<T = Value> = Result<T, Box<Problem>>;

/// Operations on one 64-bit limb that take about as long as a step.
const LIMBS_A_STEP: u64 = 32;
/// Reducing a fraction is quadratic, and beyond this size takes more than a second or two.
const MAX_FRACTION_BITS: u64 = 1 << 18;

/// What an operation on two machine integers gives.
#[derive(Clone, Copy)]
pub enum Small {
    Int(i64),
    True,
    False,
}

impl Small {
    #[inline]
    fn truth(truth: bool, facts: &Facts) -> Small {
        if facts.numeric_truth {
            Small::Int(truth.into())
        } else if truth {
            Small::True
        } else {
            Small::False
        }
    }

    #[inline]
    pub fn value(self) -> Value {
        if let Small::Int(n) = self { Value::Int(n) } else { Value::Bool(matches!(self, Small::True)) }
    }
}

pub fn boolean(truth: bool, facts: &Facts) -> Value {
    Small::truth(truth, facts).value()
}

/// The usual case. `None` leaves overflow, zero divisors, fractions and the rest to [`large`].
#[inline(always)]
pub fn small(operator: Binary, a: i64, b: i64, facts: &Facts) -> Option<Small> {
    match operator {
        Binary::Add => a.checked_add(b).map(Small::Int),
        Binary::Sub => a.checked_sub(b).map(Small::Int),
        Binary::Mul => a.checked_mul(b).map(Small::Int),
        Binary::Div if !facts.exact_division || a.checked_rem(b) == Some(0) => a.checked_div(b).map(Small::Int),
        Binary::Mod => a.checked_rem(b).map(Small::Int),
        Binary::Less => Some(Small::truth(a < b, facts)),
        _ => compare(operator, a.cmp(&b)).map(|truth| Small::truth(truth, facts)),
    }
}

#[inline]
fn compare(operator: Binary, order: Ordering) -> Option<bool> {
    Some(match operator {
        Binary::Less => order.is_lt(),
        Binary::LessEq => order.is_le(),
        Binary::Greater => order.is_gt(),
        Binary::GreaterEq => order.is_ge(),
        Binary::Equal => order.is_eq(),
        Binary::NotEqual => order.is_ne(),
        _ => return None,
    })
}

/// Any operation on any numbers. What it costs beyond a step is added to `extra_cost`.
pub fn large(operator: Binary, left: &Value, right: &Value, facts: &Facts, extra_cost: &mut u64) -> Computed {
    let is_fraction = |value: &Value| matches!(value, Value::Number(n) if matches!(**n, Number::Ratio(_)));
    let result = if operator == Binary::Pow {
        power(&*fraction(left)?, right, extra_cost)?
    } else if is_fraction(left) || is_fraction(right) || (operator == Binary::Div && facts.exact_division) {
        on_fractions(operator, &*fraction(left)?, &*fraction(right)?, facts, extra_cost)?
    } else {
        on_integers(operator, quantity(left)?, quantity(right)?, facts, extra_cost)?
    };
    match &result {
        Value::Number(number) if number.bits() > Number::MAX_BITS => Problem::Limit(SizeLimit::Number).into(),
        _ => Ok(result),
    }
}

type Quantity<'a> = (Cow<'a, BigInt>, Cow<'a, Units>);

fn on_integers(
    operator: Binary,
    (a, units): Quantity,
    (b, other): Quantity,
    facts: &Facts,
    extra_cost: &mut u64,
) -> Computed {
    let (a, b, too_large) = (&*a, &*b, || Box::new(Problem::Limit(SizeLimit::Number)));
    let units = match operator {
        Binary::Mul => units.times(&other, 1).ok_or_else(too_large)?,
        Binary::Div => units.times(&other, -1).ok_or_else(too_large)?,
        _ if units == other => units.into_owned(),
        _ => return Problem::Units(units.into_owned(), other.into_owned()).into(),
    };
    let is_product = matches!(operator, Binary::Mul | Binary::Div | Binary::Mod);
    *extra_cost +=
        if is_product { product_cost(a.bits(), b.bits()) } else { a.bits().max(b.bits()) / 64 / LIMBS_A_STEP };
    let n = match operator {
        Binary::Add => a + b,
        Binary::Sub => a - b,
        Binary::Mul if a.bits() + b.bits() > Number::MAX_BITS + 1 => return Err(too_large()),
        Binary::Mul => a * b,
        Binary::Div | Binary::Mod if b.is_zero() => return Problem::DivisionByZero.into(),
        Binary::Div => a / b,
        Binary::Mod => a % b,
        _ => return Ok(boolean(compare(operator, a.cmp(b)) == Some(true), facts)),
    };
    Ok(if units.is_empty() { Value::integer(n) } else { Value::Number(Rc::new(Number::Quantity(n, units))) })
}

fn on_fractions(operator: Binary, a: &BigRational, b: &BigRational, facts: &Facts, extra_cost: &mut u64) -> Computed {
    if matches!(operator, Binary::Div | Binary::Mod) && b.is_zero() {
        return Problem::DivisionByZero.into();
    }
    let bits = size(a).max(size(b));
    if bits > MAX_FRACTION_BITS {
        return Problem::Limit(SizeLimit::Fraction).into();
    }
    *extra_cost += 8 + bits + bits * bits / 16 / LIMBS_A_STEP;
    Ok(Value::rational(match operator {
        Binary::Add => a + b,
        Binary::Sub => a - b,
        Binary::Mul => a * b,
        Binary::Div => a / b,
        Binary::Mod => a - (a / b).trunc() * b,
        // Cross-multiplied, because the library's comparison recurses along a continued fraction.
        _ => {
            return Ok(boolean(
                compare(operator, (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))) == Some(true),
                facts,
            ));
        }
    }))
}

fn power(base: &BigRational, exponent: &Value, extra_cost: &mut u64) -> Computed {
    let (exponent, _) = quantity(exponent).or_else(|_| Problem::mismatch(Sort::Integer, exponent))?;
    if base.is_zero() && exponent.is_negative() {
        return Problem::DivisionByZero.into();
    }
    let larger = base.numer().magnitude().max(base.denom().magnitude());
    let bits_each = larger.to_f64().filter(|it| it.is_finite()).map_or(larger.bits() as f64, f64::log2);
    let times = match exponent.magnitude().to_u32() {
        // 0, 1 and -1 take any exponent.
        _ if larger.bits() == 1 && !exponent.is_zero() => 2 - u32::from(exponent.is_odd()),
        Some(times) if bits_each * f64::from(times) <= Number::MAX_BITS as f64 => times,
        _ => return Problem::Limit(SizeLimit::Number).into(),
    };
    let half = (bits_each * f64::from(times)) as u64 / 2;
    *extra_cost += 2 * product_cost(half, half);
    let raised = Pow::pow(base, times);
    Ok(Value::rational(if exponent.is_negative() { raised.recip() } else { raised }))
}

fn product_cost(a_bits: u64, b_bits: u64) -> u64 {
    let (long, short) = (a_bits.max(b_bits) / 64 + 1, a_bits.min(b_bits) / 64 + 1);
    long * short.min(6 * short.isqrt()) / LIMBS_A_STEP
}

fn size(q: &BigRational) -> u64 {
    q.numer().bits().max(q.denom().bits())
}

fn quantity(value: &Value) -> Computed<Quantity<'_>> {
    match value {
        Value::Int(n) => Ok((Cow::Owned((*n).into()), Cow::default())),
        Value::Number(number) => match &**number {
            Number::Big(n) => Ok((Cow::Borrowed(n), Cow::default())),
            Number::Quantity(n, units) => Ok((Cow::Borrowed(n), Cow::Borrowed(units))),
            Number::Ratio(_) => Problem::mismatch(Sort::Integer, value),
        },
        _ => Problem::mismatch(Sort::Number, value),
    }
}

fn fraction(value: &Value) -> Computed<Cow<'_, BigRational>> {
    if let Value::Number(number) = value
        && let Number::Ratio(q) = &**number
    {
        return Ok(Cow::Borrowed(q));
    }
    Ok(Cow::Owned(quantity(value)?.0.into_owned().into()))
}

pub fn is_zero(value: &Value) -> Computed<bool> {
    if let Value::Int(n) = value { Ok(*n == 0) } else { Ok(quantity(value)?.0.is_zero()) }
}

pub fn is_even(value: &Value) -> Computed<bool> {
    if let Value::Int(n) = value { Ok(n % 2 == 0) } else { Ok(quantity(value)?.0.is_even()) }
}
