//! Units that convert: a literal takes the usual unit of its kind, and a mismatch is a value of its own.

use super::operate::Computed;
use super::step::Step;
use crate::machine::{Action, Problem, SizeLimit, Value};
use crate::syntax::{Binary, NodeId, Number, Units};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Pow;
use std::rc::Rc;

/// A unit, the one that it converts to, and how many of those it is.
const FACTORS: [(&str, &str, (i32, i32)); 8] = [
    ("yard", "foot", (3, 1)),
    ("mile", "foot", (5280, 1)),
    ("meter", "foot", (1250, 381)),
    ("kilometer", "foot", (1_250_000, 381)),
    ("minute", "second", (60, 1)),
    ("hour", "second", (3600, 1)),
    ("fahrenheit", "celsius", (5, 9)),
    ("kilogram", "gram", (1000, 1)),
];
/// Past this, reducing the exact factor would take seconds.
const MAX_EXPONENT: u64 = 2000;

fn quantity(n: BigInt, units: Units) -> Value {
    if units.is_empty() { Value::integer(n) } else { Value::Number(Rc::new(Number::Quantity(n, units))) }
}

/// The exact amount in the usual units, unless an exponent is too large.
fn convert(amount: &BigInt, units: &Units) -> Option<(BigRational, Units)> {
    let is_temperature = *units == Units::of("fahrenheit");
    let (mut amount, mut usual) =
        (BigRational::from(if is_temperature { amount - 32 } else { amount.clone() }), Units::default());
    for &(unit, exponent) in units.powers() {
        let found = FACTORS.iter().find(|it| it.0 == unit);
        if let Some(&(_, _, (times, over))) = found {
            amount *= Pow::pow(
                BigRational::new(times.into(), over.into()),
                (exponent.unsigned_abs() <= MAX_EXPONENT).then_some(exponent)?,
            );
        }
        usual = usual.times(&Units::of(found.map_or(unit, |it| it.1)), exponent)?;
    }
    Some((amount, usual))
}

fn units_of(value: &Value) -> Option<&Units> {
    if let Value::Number(number) = value { number.units() } else { None }
}

fn without_units(value: &Value) -> Value {
    if let Value::Number(number) = value
        && let Number::Quantity(n, _) = &**number
    {
        return Value::integer(n.clone());
    }
    value.clone()
}

impl Step<'_> {
    pub fn converted(&mut self, node: NodeId, written: &Rc<Number>) -> Computed<(Value, Action)> {
        let is_usual = |units: &Units| units.powers().iter().all(|power| FACTORS.iter().all(|it| it.0 != power.0));
        let (amount, units) = match &**written {
            Number::Quantity(amount, units) if !is_usual(units) => (amount, units),
            Number::Quantity(..) | Number::Big(_) | Number::Ratio(_) => {
                return Ok((Value::Number(written.clone()), Action::Constant));
            }
        };
        let small = (amount.bits() <= 1 << 18).then(|| convert(amount, units)).flatten();
        let Some((exact, units)) = small else { return Problem::Limit(SizeLimit::Fraction).into() };
        self.state.counters.extra_cost += exact.numer().bits() + exact.denom().bits();
        if !exact.is_integer() {
            self.state.counters.remark_on(node);
        }
        Ok((quantity(exact.to_integer(), units), Action::Operate))
    }

    pub fn on_converted(&mut self, node: NodeId, operator: Binary, left: &Value, right: &Value) -> Computed {
        let (units, failed) = ([units_of(left), units_of(right)], Units::failed());
        let is_mismatch = units[0] != units[1] && !matches!(operator, Binary::Mul | Binary::Div);
        if !is_mismatch && !units.contains(&Some(&failed)) {
            return self.on_numbers(operator, left, right);
        }
        if is_mismatch && operator.compares() {
            self.state.counters.remark_on(node);
        }
        let as_failed = |result: Value| result.as_integer().map_or(result, |n| quantity(n, Units::failed()));
        self.on_numbers(operator, &without_units(left), &without_units(right)).map(as_failed)
    }
}
