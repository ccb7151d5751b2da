//! From a formula to constraints that have a solution if the formula can be false.

use super::constraint::{Application, Constraint, Function, Relation};
use super::polynomial::{GaveUp, Polynomial};
use crate::syntax::formula::{
    Comparison, Connective, Form, Formula, Formulas, Operation, Quantifier, Variable, factorial, power,
};
use crate::syntax::nested;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};
use rustc_hash::FxHashMap;

/// The most parts that are translated, with each instance of a quantifier counted.
const MAX_PARTS: u32 = 300_000;
/// Constraints are dropped and compared by recursion, so `and` and `or` may alternate only so often.
const MAX_ALTERNATIONS: u32 = 500;
const MAX_APPLICATIONS: usize = 200;
const MAX_EXPANDED_EXPONENT: u32 = 16;

struct Translation<'a> {
    formulas: &'a Formulas,
    meanings: FxHashMap<Variable, Polynomial>,
    unknowns: u32,
    /// For the `∃`s that are under no `∀`, the last first.
    witnesses: Vec<Polynomial>,
    /// Where each `∀` is tried.
    instances: Vec<Polynomial>,
    applications: Vec<Application>,
    /// What is known of the quotients.
    definitions: Vec<Constraint>,
    parts: u32,
}

/// Where a part stands in the whole.
#[derive(Clone, Copy)]
struct Position {
    is_positive: bool,
    is_under_for_all: bool,
    in_conjunction: bool,
    alternations: u32,
}

pub fn of(formulas: &Formulas, formula: Formula) -> Result<(Constraint, Vec<Application>), GaveUp> {
    let mut translation = Translation {
        formulas,
        meanings: FxHashMap::default(),
        unknowns: 0,
        witnesses: vec![],
        instances: vec![Polynomial::constant(0), Polynomial::constant(1)],
        applications: vec![],
        definitions: vec![],
        parts: 0,
    };
    for variable in formulas.free_variables(formula) {
        let unknown = translation.fresh();
        translation.instances.push(unknown.clone());
        translation.meanings.insert(variable, unknown);
    }
    for _ in 0..outer_witnesses(formulas, formula) {
        let witness = translation.fresh();
        translation.instances.extend([0, 1, -1].map(|by| witness.shifted(by)));
        translation.witnesses.push(witness);
    }
    let top = Position { is_positive: false, is_under_for_all: false, in_conjunction: true, alternations: 0 };
    let negation = translation.constraint(formula, top)?;
    Ok((Constraint::all([negation].into_iter().chain(translation.definitions)), translation.applications))
}

/// How many `∃`s of the negation are under no `∀`.
fn outer_witnesses(formulas: &Formulas, formula: Formula) -> usize {
    let (mut count, mut pending) = (0, vec![(formula, false)]);
    while let Some((part, is_positive)) = pending.pop() {
        match formulas[part] {
            Form::Not(operand) => pending.push((operand, !is_positive)),
            Form::Connect(connective, left, right) => {
                pending.extend([(left, is_positive != (connective == Connective::Implies)), (right, is_positive)]);
            }
            Form::Quantify(quantifier, _, body) if is_positive == (quantifier == Quantifier::Exists) => {
                count += 1;
                pending.push((body, is_positive));
            }
            _ => {}
        }
    }
    count
}

impl Position {
    fn flipped(self) -> Position {
        Position { is_positive: !self.is_positive, ..self }
    }

    fn inside(self, is_conjunction: bool) -> Position {
        let alternations = self.alternations + u32::from(is_conjunction != self.in_conjunction);
        Position { in_conjunction: is_conjunction, alternations, ..self }
    }
}

impl Translation<'_> {
    fn fresh(&mut self) -> Polynomial {
        self.unknowns += 1;
        Polynomial::unknown(self.unknowns)
    }

    fn meaning(&self, variable: Variable) -> Polynomial {
        self.meanings.get(&variable).cloned().unwrap_or_default()
    }

    fn count(&mut self) -> Result<(), GaveUp> {
        self.parts += 1;
        if self.parts > MAX_PARTS { Err(GaveUp) } else { Ok(()) }
    }

    fn constraint(&mut self, formula: Formula, at: Position) -> Result<Constraint, GaveUp> {
        self.count()?;
        if at.alternations > MAX_ALTERNATIONS {
            return Err(GaveUp);
        }
        let zero = |it, is_zero: bool| {
            Constraint::of(if is_zero == at.is_positive { Relation::Zero } else { Relation::NotZero }, it)
        };
        let at_least_zero = |it: Polynomial| {
            Constraint::of(Relation::AtLeastZero, if at.is_positive { it } else { it.negated().shifted(-1) })
        };
        Ok(match self.formulas[formula] {
            Form::Truth(truth) => Constraint::truth(truth == at.is_positive),
            Form::IsZero(operand) => zero(self.term(operand)?, true),
            Form::IsEven(operand) => {
                let operand = self.term(operand)?;
                zero(self.operate(Operation::Remainder, operand, Polynomial::constant(2))?, true)
            }
            Form::Compare(comparison, left, right) => {
                let difference = self.term(left)?.minus(&self.term(right)?);
                match comparison {
                    Comparison::Equal => zero(difference, true),
                    Comparison::Unequal => zero(difference, false),
                    Comparison::AtLeast => at_least_zero(difference),
                    Comparison::Greater => at_least_zero(difference.shifted(-1)),
                    Comparison::AtMost => at_least_zero(difference.negated()),
                    Comparison::Less => at_least_zero(difference.negated().shifted(-1)),
                }
            }
            Form::Not(operand) => nested(|| self.constraint(operand, at.flipped()))?,
            Form::Connect(connective, left, right) => {
                let at = at.inside((connective == Connective::And) == at.is_positive);
                let left = nested(|| {
                    self.constraint(left, if connective == Connective::Implies { at.flipped() } else { at })
                })?;
                Constraint::joined(at.in_conjunction, [left, nested(|| self.constraint(right, at))?])
            }
            Form::Quantify(quantifier, variable, body) => {
                let (values, at) = if at.is_positive == (quantifier == Quantifier::ForAll) {
                    (self.instances.clone(), Position { is_under_for_all: true, ..at.inside(true) })
                } else {
                    let reserved = if at.is_under_for_all { None } else { self.witnesses.pop() };
                    (vec![reserved.unwrap_or_else(|| self.fresh())], at)
                };
                let (outer, mut members) = (self.meaning(variable), Vec::new());
                for value in values {
                    self.meanings.insert(variable, value);
                    members.push(nested(|| self.constraint(body, at))?);
                }
                self.meanings.insert(variable, outer);
                Constraint::all(members)
            }
            Form::Number(_) | Form::Name(_) | Form::Negate(_) | Form::Factorial(_) | Form::Arithmetic(..) => {
                return Err(GaveUp);
            }
            Form::Substituted { .. } | Form::TooLarge => return Err(GaveUp),
        })
    }

    fn term(&mut self, term: Formula) -> Result<Polynomial, GaveUp> {
        self.count()?;
        match self.formulas[term] {
            Form::Number(ref n) => Ok(Polynomial::constant(n.clone())),
            Form::Name(variable) => Ok(self.meaning(variable)),
            Form::Negate(operand) => Ok(nested(|| self.term(operand))?.negated()),
            Form::Factorial(operand) => {
                let operand = nested(|| self.term(operand))?;
                match operand.as_constant().and_then(|n| factorial(&n)) {
                    Some(value) => Ok(Polynomial::constant(value)),
                    None => self.apply(Function::Factorial, [operand, Polynomial::default()]),
                }
            }
            Form::Arithmetic(operation, left, right) => {
                let (left, right) = (nested(|| self.term(left))?, nested(|| self.term(right))?);
                self.operate(operation, left, right)?.bounded()
            }
            Form::Truth(_) | Form::IsZero(_) | Form::IsEven(_) | Form::Compare(..) | Form::Not(_) => Err(GaveUp),
            Form::Connect(..) | Form::Quantify(..) | Form::Substituted { .. } | Form::TooLarge => Err(GaveUp),
        }
    }

    fn operate(&mut self, operation: Operation, a: Polynomial, b: Polynomial) -> Result<Polynomial, GaveUp> {
        match (operation, a.as_constant(), b.as_constant()) {
            (Operation::Add, ..) => Ok(a.plus(&b)),
            (Operation::Subtract, ..) => Ok(a.minus(&b)),
            (Operation::Multiply, ..) => a.times(&b),
            (Operation::Remainder, ..) => {
                Ok(a.minus(&b.times(&self.operate(Operation::Divide, a.clone(), b.clone())?)?))
            }
            (Operation::Divide, _, Some(divisor)) if divisor.is_zero() => Ok(b),
            (Operation::Divide, Some(a), Some(b)) => Ok(Polynomial::constant(a / b)),
            (Operation::Divide, ..) => self.apply(Function::Quotient, [a, b]),
            (Operation::Gcd, Some(a), Some(b)) => Ok(Polynomial::constant(a.gcd(&b))),
            (Operation::Gcd, ..) => self.apply(Function::Gcd, [a, b]),
            (Operation::Power, base, exponent) => {
                if let Some(value) = base.zip(exponent.as_ref()).and_then(|(base, exponent)| power(&base, exponent)) {
                    return Ok(Polynomial::constant(value));
                }
                let times = exponent.and_then(|it| if it.is_negative() { Some(0) } else { it.to_u32() });
                match times.filter(|&times| times <= MAX_EXPANDED_EXPONENT) {
                    Some(times) => a.raised(times),
                    None => self.apply(Function::Power, [a, b]),
                }
            }
        }
    }

    fn apply(&mut self, function: Function, arguments: [Polynomial; 2]) -> Result<Polynomial, GaveUp> {
        if let Some(known) = self.applications.iter().find(|it| it.function == function && it.arguments == arguments) {
            return Ok(known.result.clone());
        }
        if self.applications.len() == MAX_APPLICATIONS {
            return Err(GaveUp);
        }
        let result = self.fresh();
        if function == Function::Quotient {
            self.definitions.push(division(&arguments[0], &arguments[1], &result)?);
        }
        self.applications.push(Application { function, arguments, result: result.clone() });
        Ok(result)
    }
}

/// That `q` is `a / b`, rounded toward zero.
fn division(a: &Polynomial, b: &Polynomial, q: &Polynomial) -> Result<Constraint, GaveUp> {
    let (r, zero) = (&a.minus(&b.times(q)?), &Polynomial::default());
    if b.as_constant().and_then(|it| it.abs().to_u32()).is_some_and(|divisor| a.is_always_multiple_of(divisor)) {
        return Ok(Constraint::equal(r, zero));
    }
    let is_smaller = |size: &Polynomial| {
        Constraint::all([
            Constraint::above(size, zero),
            Constraint::above(size, r),
            Constraint::above(r, &size.negated()),
        ])
    };
    let by_zero = Constraint::all([Constraint::equal(b, zero), Constraint::equal(q, zero)]);
    let signs = [
        Constraint::all([Constraint::at_least(a, zero), Constraint::at_least(r, zero)]),
        Constraint::all([Constraint::above(zero, a), Constraint::at_least(zero, r)]),
    ];
    Ok(Constraint::all([Constraint::any([is_smaller(b), is_smaller(&b.negated()), by_zero]), Constraint::any(signs)]))
}
