//! Exact evaluation, with a third value for what cannot be told. Every operation is total.

use super::{Comparison, Connective, Form, Formula, Formulas, Operation, Quantifier, Variable};
use crate::syntax::{Number, nested};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use rustc_hash::FxHashMap;

const MAX_POWER_BITS: u64 = 4096;
const MAX_FACTORIAL: u32 = 500;
/// The most values of a bounded quantifier that are all tried.
const MAX_RANGE: i64 = 10_000;
/// How far from 0 an unbounded quantifier looks for a witness.
const SAMPLED: i64 = 32;

pub struct Evaluator<'a> {
    formulas: &'a Formulas,
    values: FxHashMap<Variable, BigInt>,
    /// How many more parts it may evaluate. Large numbers count for more.
    pub effort: u64,
}

/// 1 where the exponent is not positive.
pub fn power(base: &BigInt, exponent: &BigInt) -> Option<BigInt> {
    if !exponent.is_positive() {
        return Some(BigInt::one());
    }
    if base.bits() <= 1 {
        return Some(base.pow(if exponent.is_odd() { 1 } else { 2 }));
    }
    let times = exponent.to_u32().filter(|&times| (base.bits() - 1) * u64::from(times) < MAX_POWER_BITS)?;
    Some(base.pow(times)).filter(|it| it.bits() <= MAX_POWER_BITS)
}

/// 1 where the argument is not positive.
pub fn factorial(n: &BigInt) -> Option<BigInt> {
    let last = if n.is_positive() { n.to_u32().filter(|&n| n <= MAX_FACTORIAL)? } else { 0 };
    Some((1..=last).map(BigInt::from).product())
}

impl<'a> Evaluator<'a> {
    /// With every variable 0.
    pub fn new(formulas: &'a Formulas, effort: u64) -> Evaluator<'a> {
        Evaluator { formulas, values: FxHashMap::default(), effort }
    }

    pub fn set(&mut self, variable: Variable, value: BigInt) {
        self.values.insert(variable, value);
    }

    pub fn get(&self, variable: Variable) -> &BigInt {
        static ZERO: BigInt = BigInt::ZERO;
        self.values.get(&variable).unwrap_or(&ZERO)
    }

    fn spend(&mut self, cost: u64) -> Option<()> {
        let has_enough = self.effort >= cost;
        self.effort = self.effort.saturating_sub(cost);
        has_enough.then_some(())
    }

    pub fn number(&mut self, term: Formula) -> Option<BigInt> {
        self.spend(1)?;
        match self.formulas[term] {
            Form::Number(ref n) => Some(n.clone()),
            Form::Name(variable) => Some(self.get(variable).clone()),
            Form::Negate(operand) => Some(-nested(|| self.number(operand))?),
            Form::Factorial(operand) => {
                let result = factorial(&nested(|| self.number(operand))?)?;
                self.spend(result.bits() / 4)?;
                Some(result)
            }
            Form::Arithmetic(operation, left, right) => {
                let (left, right) = nested(|| Some((self.number(left)?, self.number(right)?)))?;
                self.operate(operation, left, right)
            }
            Form::Truth(_) | Form::IsZero(_) | Form::IsEven(_) | Form::Compare(..) | Form::Not(_) => None,
            Form::Connect(..) | Form::Quantify(..) | Form::Substituted { .. } | Form::TooLarge => None,
        }
    }

    fn operate(&mut self, operation: Operation, a: BigInt, b: BigInt) -> Option<BigInt> {
        let (long, short) = (a.bits().max(b.bits()) / 64, a.bits().min(b.bits()) / 64);
        self.spend(match operation {
            Operation::Add | Operation::Subtract => long / 32,
            Operation::Multiply | Operation::Divide | Operation::Remainder => long * (short + 1) / 32,
            Operation::Power => 8,
            Operation::Gcd => 4 + long * long,
        })?;
        match operation {
            Operation::Add => Some(a + b),
            Operation::Subtract => Some(a - b),
            Operation::Multiply => (a.bits() + b.bits() <= Number::MAX_BITS).then(|| a * b),
            Operation::Divide if b.is_zero() => Some(b),
            Operation::Divide => Some(a / b),
            Operation::Remainder if b.is_zero() => Some(a),
            Operation::Remainder => Some(a % b),
            Operation::Power => power(&a, &b),
            Operation::Gcd => Some(a.gcd(&b)),
        }
    }

    pub fn truth(&mut self, formula: Formula) -> Option<bool> {
        self.spend(1)?;
        match self.formulas[formula] {
            Form::Truth(truth) => Some(truth),
            Form::IsZero(operand) => Some(self.number(operand)?.is_zero()),
            Form::IsEven(operand) => Some(self.number(operand)?.is_even()),
            Form::Compare(comparison, left, right) => {
                let order = self.number(left)?.cmp(&self.number(right)?);
                Some(match comparison {
                    Comparison::Equal => order.is_eq(),
                    Comparison::Unequal => order.is_ne(),
                    Comparison::Less => order.is_lt(),
                    Comparison::AtMost => order.is_le(),
                    Comparison::Greater => order.is_gt(),
                    Comparison::AtLeast => order.is_ge(),
                })
            }
            Form::Not(operand) => Some(!nested(|| self.truth(operand))?),
            Form::Connect(connective, left, right) => nested(|| self.connect(connective, left, right)),
            Form::Quantify(quantifier, variable, body) => nested(|| self.quantify(quantifier, variable, body)),
            Form::Number(_) | Form::Name(_) | Form::Negate(_) | Form::Factorial(_) | Form::Arithmetic(..) => None,
            Form::Substituted { .. } | Form::TooLarge => None,
        }
    }

    /// Either side can settle it, even if the other cannot be told.
    fn connect(&mut self, connective: Connective, left: Formula, right: Formula) -> Option<bool> {
        let settling = connective != Connective::And;
        let left = self.truth(left).map(|truth| truth != (connective == Connective::Implies));
        if left == Some(settling) {
            return left;
        }
        let right = self.truth(right);
        if right == Some(settling) { right } else { left.and(right) }
    }

    fn quantify(&mut self, quantifier: Quantifier, variable: Variable, body: Formula) -> Option<bool> {
        if !self.formulas.may_mention(body, variable) {
            return self.truth(body);
        }
        let range = self.range(quantifier, variable, body).filter(|(low, high)| high - low < MAX_RANGE.into());
        let (settling, outer) = (quantifier == Quantifier::Exists, self.get(variable).clone());
        let mut answer = range.is_some().then_some(!settling);
        let (mut value, high) = range.unwrap_or(((-SAMPLED).into(), SAMPLED.into()));
        while value <= high {
            self.set(variable, value.clone());
            match self.truth(body) {
                Some(truth) if truth == settling => {
                    answer = Some(settling);
                    break;
                }
                Some(_) => {}
                None => answer = None,
            }
            if self.effort == 0 {
                answer = None;
                break;
            }
            value += 1;
        }
        self.set(variable, outer);
        answer
    }

    /// The least and the greatest value that matter, if the body's guards bound the variable on both sides.
    fn range(&mut self, quantifier: Quantifier, variable: Variable, body: Formula) -> Option<(BigInt, BigInt)> {
        let formulas = self.formulas;
        let guards = match quantifier {
            Quantifier::ForAll => formulas.hypotheses(body).0,
            Quantifier::Exists => formulas.conjuncts(body),
        };
        let (mut lows, mut highs) = (Vec::new(), Vec::new());
        for guard in guards {
            let Form::Compare(comparison, left, right) = formulas[guard] else { continue };
            let is_on_the_left = formulas[left] == Form::Name(variable);
            let (own, other) = if is_on_the_left { (left, right) } else { (right, left) };
            if formulas[own] != Form::Name(variable) || formulas.may_mention(other, variable) {
                continue;
            }
            let Some(bound) = self.number(other) else { continue };
            let gap = i32::from(matches!(comparison, Comparison::Less | Comparison::Greater));
            match comparison {
                Comparison::Unequal => {}
                Comparison::Equal => {
                    lows.push(bound.clone());
                    highs.push(bound);
                }
                Comparison::Less | Comparison::AtMost if is_on_the_left => highs.push(bound - gap),
                Comparison::Greater | Comparison::AtLeast if !is_on_the_left => highs.push(bound - gap),
                Comparison::Less | Comparison::AtMost | Comparison::Greater | Comparison::AtLeast => {
                    lows.push(bound + gap)
                }
            }
        }
        lows.into_iter().max().zip(highs.into_iter().min())
    }

    /// Of a formula that is false, the first conjunct that is, looking past the hypotheses of implications.
    pub fn failing_conjunct(&mut self, mut formula: Formula) -> Formula {
        loop {
            formula = match self.formulas[formula] {
                Form::Connect(Connective::Implies, _, right) => right,
                Form::Connect(Connective::And, ..) => {
                    let conjuncts = self.formulas.conjuncts(formula);
                    let Some(failing) = conjuncts.into_iter().find(|&it| self.truth(it) == Some(false)) else {
                        return formula;
                    };
                    failing
                }
                _ => return formula,
            }
        }
    }
}
