//! Proves a formula of arithmetic, by showing that its negation has no solution in the integers.
//!
//! Every step keeps all solutions, so what is proved is true. There is no induction, and each limit is a count, so the
//! answer for a formula is always the same.

mod constraint;
mod elimination;
mod facts;
mod lemmas;
mod negation;
mod polynomial;

use crate::syntax::formula::{Formula, Formulas};
use crate::syntax::nested;
use constraint::{Application, Constraint, Fact, Function, Relation};
use facts::{Cost, Facts};
use polynomial::{GaveUp, Polynomial, Unknown};
use rustc_hash::FxHashSet;
use std::mem::take;

const MAX_BRANCHES: u32 = 2000;

pub fn is_provable(formulas: &Formulas, formula: Formula) -> bool {
    let close = |(negation, applications)| {
        Branch { applications, ..Branch::default() }.assuming(negation).close(&mut 0, &Cost::default())
    };
    negation::of(formulas, formula).and_then(close).is_ok()
}

/// One case of the negation.
#[derive(Clone, Default)]
struct Branch {
    facts: Vec<Fact>,
    disjunctions: Vec<Vec<Constraint>>,
    applications: Vec<Application>,
    /// The lemmas that have been assumed, by their application and their place.
    used: FxHashSet<(usize, usize)>,
    is_closed: bool,
}

impl Branch {
    fn assume(&mut self, constraint: Constraint) {
        match constraint {
            Constraint::Fact(fact) if self.facts.contains(&fact) => {}
            Constraint::Fact(fact) => self.facts.push(fact),
            Constraint::All(members) => members.into_iter().for_each(|member| self.assume(member)),
            Constraint::Any(members) if members.is_empty() => self.is_closed = true,
            Constraint::Any(members) => self.disjunctions.push(members),
        }
    }

    fn assuming(mut self, constraint: Constraint) -> Branch {
        self.assume(constraint);
        self
    }

    /// Succeeds if the branch has no solution.
    fn close(mut self, branches: &mut u32, cost: &Cost) -> Result<(), GaveUp> {
        *branches += 1;
        if *branches > MAX_BRANCHES {
            return Err(GaveUp);
        }
        loop {
            self.normalise(cost)?;
            if self.is_closed {
                return Ok(());
            }
            if !self.prune_disjunctions(cost)? && !self.assume_lemmas(cost)? {
                break;
            }
        }
        if Facts::new(&self.facts, cost).contradict_by_products()? {
            return Ok(());
        }
        for case in self.split(cost)? {
            nested(|| self.clone().assuming(case.clone()).close(branches, cost))?;
            if let Constraint::Fact(fact @ Fact(Relation::AtLeastZero | Relation::NotZero, _)) = case {
                self.assume(fact.negation());
            }
        }
        Ok(())
    }

    /// Solves equations, looks for a contradiction, and finds the inequalities that are equations.
    fn normalise(&mut self, cost: &Cost) -> Result<(), GaveUp> {
        while !self.is_closed {
            cost.add(200 * (self.facts.len() + self.disjunctions.len()) as u64)?;
            let equations = self.facts.iter().filter(|fact| fact.0 == Relation::Zero);
            if let Some((unknown, value)) = equations.filter_map(|fact| fact.1.solution()).max_by_key(|it| it.0) {
                self.substitute(unknown, &value)?;
                continue;
            }
            let (facts, mut tight) = (Facts::new(&self.facts, cost), None);
            if facts.contradict(&[])? {
                self.is_closed = true;
                break;
            }
            for (index, fact) in self.facts.iter().enumerate().filter(|(_, fact)| fact.0 == Relation::AtLeastZero) {
                if facts.contradict(&[fact.1.shifted(-1)])? {
                    tight = Some(index);
                    break;
                }
            }
            let Some(index) = tight else { break };
            let Fact(_, polynomial) = self.facts.remove(index);
            self.assume(Constraint::of(Relation::Zero, polynomial));
        }
        Ok(())
    }

    fn substitute(&mut self, unknown: Unknown, value: &Polynomial) -> Result<(), GaveUp> {
        for Application { arguments: [first, second], result, .. } in &mut self.applications {
            for polynomial in [first, second, result] {
                *polynomial = polynomial.substituted(unknown, value)?;
            }
        }
        let (facts, disjunctions) = (take(&mut self.facts), take(&mut self.disjunctions));
        for constraint in facts.into_iter().map(Constraint::Fact).chain(disjunctions.into_iter().map(Constraint::Any)) {
            self.assume(constraint.substituted(unknown, value)?);
        }
        Ok(())
    }

    /// Returns whether that left a disjunction with one member or none, which is then assumed.
    fn prune_disjunctions(&mut self, cost: &Cost) -> Result<bool, GaveUp> {
        let (facts, mut settled) = (Facts::new(&self.facts, cost), Vec::new());
        for members in take(&mut self.disjunctions) {
            let (mut possible, mut is_true) = (Vec::new(), false);
            for member in members {
                is_true = is_true || facts.entail(&member)?;
                if !is_true && !facts.refute(&member)? {
                    possible.push(member);
                }
            }
            match possible.len() {
                _ if is_true => {}
                0 | 1 => settled.push(Constraint::any(possible)),
                _ => self.disjunctions.push(possible),
            }
        }
        Ok(self.assume_any(settled))
    }

    /// Returns whether there were any whose guards are entailed.
    fn assume_lemmas(&mut self, cost: &Cost) -> Result<bool, GaveUp> {
        let (facts, mut found) = (Facts::new(&self.facts, cost), Vec::new());
        for application in 0..self.applications.len() {
            for (place, lemma) in lemmas::about(&self.applications, application).into_iter().enumerate() {
                cost.add(500)?;
                if let Some(lemma) = lemma
                    && !self.used.contains(&(application, place))
                    && facts.entail(&lemma.guard)?
                {
                    self.used.insert((application, place));
                    found.push(lemma.fact);
                }
            }
        }
        Ok(self.assume_any(found))
    }

    fn assume_any(&mut self, constraints: Vec<Constraint>) -> bool {
        let are_any = !constraints.is_empty();
        self.assume(Constraint::All(constraints));
        are_any
    }

    /// Takes out what the cases replace.
    fn split(&mut self, cost: &Cost) -> Result<Vec<Constraint>, GaveUp> {
        let zero = &Polynomial::default();
        if !self.disjunctions.is_empty() {
            return Ok(self.disjunctions.remove(0));
        }
        if let Some(index) = self.facts.iter().position(|fact| fact.0 == Relation::NotZero) {
            let Fact(_, polynomial) = self.facts.remove(index);
            return Ok(vec![Constraint::above(zero, &polynomial), Constraint::above(&polynomial, zero)]);
        }
        let facts = Facts::new(&self.facts, cost);
        for application in &self.applications {
            let count = match application.function {
                Function::Factorial => &application.arguments[0],
                Function::Power => &application.arguments[1],
                Function::Quotient | Function::Gcd => continue,
            };
            let signs =
                vec![Constraint::above(zero, count), Constraint::above(count, zero), Constraint::equal(count, zero)];
            if !facts.entail(&Constraint::Any(signs.clone()))? {
                return Ok(signs);
            }
        }
        Err(GaveUp)
    }
}
