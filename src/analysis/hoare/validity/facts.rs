//! The comparisons that one branch has assumed, and what follows from them.

use super::constraint::{Constraint, Fact, Relation};
use super::elimination::{is_infeasible, is_square};
use super::polynomial::{GaveUp, Monomial, Polynomial};
use crate::syntax::nested;
use rustc_hash::FxHashSet;
use std::cell::Cell;

/// The most work for one formula, in entries of rows.
const MAX_COST: u64 = 150_000_000;

/// What all the branches of one proof have cost.
#[derive(Default)]
pub struct Cost(Cell<u64>);

impl Cost {
    pub fn add(&self, cost: u64) -> Result<(), GaveUp> {
        self.0.set(self.0.get() + cost);
        if self.0.get() > MAX_COST { Err(GaveUp) } else { Ok(()) }
    }
}

pub struct Facts<'a> {
    facts: &'a [Fact],
    /// Each is at least 0.
    rows: Vec<Polynomial>,
    monomials: FxHashSet<&'a Monomial>,
    cost: &'a Cost,
}

impl<'a> Facts<'a> {
    pub fn new(facts: &'a [Fact], cost: &'a Cost) -> Facts<'a> {
        let rows_of = |Fact(relation, polynomial): &Fact| match relation {
            Relation::AtLeastZero => vec![polynomial.clone()],
            Relation::Zero => vec![polynomial.clone(), polynomial.negated()],
            Relation::NotZero => vec![],
        };
        let bounded = facts.iter().filter(|fact| fact.0 != Relation::NotZero);
        let monomials = bounded.flat_map(|fact| fact.1.terms()).map(|(monomial, _)| monomial).collect();
        Facts { facts, rows: facts.iter().flat_map(rows_of).collect(), monomials, cost }
    }

    /// Whether the rows have no solution with these beside them.
    pub fn contradict(&self, more: &[Polynomial]) -> Result<bool, GaveUp> {
        let mut cost = 0;
        let answer = is_infeasible(&self.rows.iter().chain(more).collect::<Vec<_>>(), &mut cost);
        self.cost.add(cost)?;
        Ok(answer)
    }

    /// The same for rows that are all about one polynomial. A monomial that nothing bounds can meet any.
    fn exclude(&self, rows: &[Polynomial]) -> Result<bool, GaveUp> {
        self.cost.add(100)?;
        let is_free = |monomial| !self.monomials.contains(monomial) && !is_square(monomial);
        Ok(!rows[0].terms().any(|(monomial, _)| is_free(monomial)) && self.contradict(rows)?)
    }

    fn entail_fact(&self, fact: &Fact) -> Result<bool, GaveUp> {
        let Fact(relation, polynomial) = fact;
        let is_never_negative = |polynomial: &Polynomial| self.exclude(&[polynomial.negated().shifted(-1)]);
        Ok(self.facts.contains(fact)
            || match relation {
                Relation::AtLeastZero => is_never_negative(polynomial)?,
                Relation::Zero => is_never_negative(polynomial)? && is_never_negative(&polynomial.negated())?,
                Relation::NotZero => self.exclude(&[polynomial.clone(), polynomial.negated()])?,
            })
    }

    pub fn entail(&self, constraint: &Constraint) -> Result<bool, GaveUp> {
        match constraint {
            Constraint::Fact(fact) => self.entail_fact(fact),
            Constraint::All(members) => Ok(!is_any(members, |it| Ok(!self.entail(it)?))?),
            Constraint::Any(members) => is_any(members, |it| self.entail(it)),
        }
    }

    /// Whether they entail its negation.
    pub fn refute(&self, constraint: &Constraint) -> Result<bool, GaveUp> {
        match constraint {
            Constraint::Fact(fact) => self.entail(&fact.negation()),
            Constraint::All(members) => is_any(members, |it| self.refute(it)),
            Constraint::Any(members) => Ok(!is_any(members, |it| Ok(!self.refute(it)?))?),
        }
    }

    /// Whether they contradict each other once the products of two rows, and of an equation and an unknown, are added.
    /// A product with a new monomial that is not linear could not help, and is left out.
    pub fn contradict_by_products(&self) -> Result<bool, GaveUp> {
        let polynomials = |relation| self.facts.iter().filter(move |fact| fact.0 == relation).map(|fact| &fact.1);
        let mut unknowns: Vec<_> = self.facts.iter().flat_map(|fact| fact.1.unknowns()).collect();
        unknowns.sort_unstable();
        unknowns.dedup();
        let unknowns: Vec<Polynomial> = unknowns.into_iter().map(Polynomial::unknown).collect();
        let mut products = Vec::new();
        let mut offer = |left: &Polynomial, right: &Polynomial, is_zero: bool| {
            let is_known = |monomial: &Monomial| monomial.len() == 1 || self.monomials.contains(monomial);
            if let Ok(product) = left.times(right)
                && product.terms().all(|(monomial, _)| is_known(monomial))
            {
                products.extend(is_zero.then(|| product.negated()));
                products.push(product);
            }
            self.cost.add(100 * (left.terms().count() * right.terms().count()) as u64)
        };
        if self.monomials.iter().all(|monomial| monomial.len() == 1) {
            return Ok(false);
        }
        for (index, left) in self.rows.iter().enumerate() {
            self.rows[index..].iter().try_for_each(|right| offer(left, right, false))?;
        }
        for equation in polynomials(Relation::Zero) {
            unknowns.iter().try_for_each(|unknown| offer(equation, unknown, true))?;
        }
        Ok(!products.is_empty() && self.contradict(&products)?)
    }
}

fn is_any(members: &[Constraint], test: impl Fn(&Constraint) -> Result<bool, GaveUp>) -> Result<bool, GaveUp> {
    for member in members {
        if nested(|| test(member))? {
            return Ok(true);
        }
    }
    Ok(false)
}
