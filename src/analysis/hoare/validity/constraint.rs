//! What a solution must satisfy: comparisons of polynomials with 0, joined by `and` and `or`.

use super::polynomial::{GaveUp, Polynomial, Unknown};
use crate::syntax::nested;
use num_integer::Integer;
use num_traits::{Signed, Zero};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    AtLeastZero,
    Zero,
    NotZero,
}

/// It is in normal form, and not constant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fact(pub Relation, pub Polynomial);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constraint {
    Fact(Fact),
    All(Vec<Constraint>),
    Any(Vec<Constraint>),
}

/// An operation that polynomials lack, whose result is a new unknown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Application {
    pub function: Function,
    /// A factorial's second is 0.
    pub arguments: [Polynomial; 2],
    pub result: Polynomial,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Quotient,
    Factorial,
    Power,
    Gcd,
}

impl Fact {
    pub fn negation(&self) -> Constraint {
        match self.0 {
            Relation::AtLeastZero => Constraint::of(Relation::AtLeastZero, self.1.negated().shifted(-1)),
            Relation::Zero => Constraint::Fact(Fact(Relation::NotZero, self.1.clone())),
            Relation::NotZero => Constraint::Fact(Fact(Relation::Zero, self.1.clone())),
        }
    }
}

impl Constraint {
    pub fn truth(truth: bool) -> Constraint {
        if truth { Constraint::All(vec![]) } else { Constraint::Any(vec![]) }
    }

    /// Divides by the coefficients' common divisor, which is where the unknowns' being integers counts.
    pub fn of(relation: Relation, polynomial: Polynomial) -> Constraint {
        let (divisor, constant) = (polynomial.common_divisor(), polynomial.constant_term());
        match relation {
            Relation::AtLeastZero if divisor.is_zero() => Constraint::truth(!constant.is_negative()),
            Relation::AtLeastZero => Constraint::Fact(Fact(relation, polynomial.divided(&divisor))),
            _ if divisor.is_zero() => Constraint::truth(constant.is_zero() == (relation == Relation::Zero)),
            _ if !constant.is_multiple_of(&divisor) => Constraint::truth(relation == Relation::NotZero),
            Relation::Zero | Relation::NotZero => {
                Constraint::Fact(Fact(relation, polynomial.divided(&divisor).upright()))
            }
        }
    }

    pub fn at_least(larger: &Polynomial, smaller: &Polynomial) -> Constraint {
        Constraint::of(Relation::AtLeastZero, larger.minus(smaller))
    }

    pub fn above(larger: &Polynomial, smaller: &Polynomial) -> Constraint {
        Constraint::at_least(larger, &smaller.shifted(1))
    }

    pub fn equal(left: &Polynomial, right: &Polynomial) -> Constraint {
        Constraint::of(Relation::Zero, left.minus(right))
    }

    pub fn all(members: impl IntoIterator<Item = Constraint>) -> Constraint {
        Constraint::joined(true, members)
    }

    pub fn any(members: impl IntoIterator<Item = Constraint>) -> Constraint {
        Constraint::joined(false, members)
    }

    /// Flat, and without constant members.
    pub fn joined(is_conjunction: bool, members: impl IntoIterator<Item = Constraint>) -> Constraint {
        let (mut kept, settling) = (Vec::new(), Constraint::truth(!is_conjunction));
        for member in members {
            match (member, is_conjunction) {
                (member, _) if member == settling => return settling,
                (Constraint::All(inner), true) | (Constraint::Any(inner), false) if kept.is_empty() => kept = inner,
                (Constraint::All(inner), true) | (Constraint::Any(inner), false) => kept.extend(inner),
                (member, _) => kept.push(member),
            }
        }
        match (kept.len(), is_conjunction) {
            (1, _) => kept.swap_remove(0),
            (_, true) => Constraint::All(kept),
            (_, false) => Constraint::Any(kept),
        }
    }

    pub fn substituted(&self, unknown: Unknown, value: &Polynomial) -> Result<Constraint, GaveUp> {
        let each = |members: &[Constraint]| -> Result<Vec<Constraint>, GaveUp> {
            members.iter().map(|member| nested(|| member.substituted(unknown, value))).collect()
        };
        Ok(match self {
            Constraint::Fact(Fact(relation, polynomial)) => {
                Constraint::of(*relation, polynomial.substituted(unknown, value)?)
            }
            Constraint::All(members) => Constraint::all(each(members)?),
            Constraint::Any(members) => Constraint::any(each(members)?),
        })
    }
}
