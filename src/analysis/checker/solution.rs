//! TIFAE's solution ψ, and the schemes that `val` makes.

use super::shape::TooLarge;
use super::{Checker, Context, Mistake, Scope, TypeShape};
use crate::analysis::table::{Structure, Type};
use crate::syntax::{Mention, Span, TypeId};
use rustc_hash::{FxHashMap, FxHashSet};

/// One change of ψ.
#[derive(Clone, Copy)]
pub enum Change {
    New(Type),
    Solved(Type),
}

impl Checker {
    pub(super) fn new_variable(&mut self, origin: Span) -> Type {
        let variable = self.table.variable(origin);
        self.ages.push(self.changes.len());
        self.changes.push(Change::New(variable));
        variable
    }

    pub(super) fn solve(&mut self, variable: Type, value: Type) {
        let age = self.ages[self.number_of(variable)];
        for inner in self.unsolved_in(value) {
            let number = self.number_of(inner);
            self.ages[number] = self.ages[number].min(age);
        }
        self.table.solve(variable, value);
        self.changes.push(Change::Solved(variable));
    }

    fn number_of(&self, variable: Type) -> usize {
        if let TypeShape::Variable(number) = self.table.shape(variable) {
            *number as usize
        } else {
            unreachable!("it is a variable")
        }
    }

    pub(super) fn occurs(&mut self, variable: Type, within: Type) -> bool {
        let (occurs, cost) = self.table.occurs(variable, within);
        self.extra_cost += cost as u64;
        occurs
    }

    /// The solution that a question starts from.
    pub(super) fn assume_solution(&mut self, entries: &[(Mention, Option<TypeId>)]) -> Result<(), Mistake> {
        for &(name, value) in entries {
            let number = self.variable_names.iter().position(|&it| it == &self.program.tree[name.name]);
            if let (Some(Change::New(variable)), Some(value)) = (number.map(|it| self.changes[it]), value) {
                let value = self.annotated(value);
                if self.occurs(variable, value) {
                    return Err(Mistake::Occurs { variable, within: value });
                }
                self.solve(variable, value);
            }
        }
        self.given_changes = self.changes.len();
        Ok(())
    }

    /// With its solved variables replaced, at every depth.
    pub(super) fn resolved(&mut self, of: Type) -> Result<Type, TooLarge> {
        self.replaced(of, &mut FxHashMap::default())
    }

    /// The same, where `known` says what some types become.
    fn replaced(&mut self, of: Type, known: &mut FxHashMap<Type, Type>) -> Result<Type, TooLarge> {
        if !self.table.has_variables(of) {
            return Ok(of);
        }
        if let Some(&made) = known.get(&of) {
            return Ok(made);
        }
        self.extra_cost += 2;
        let made = match self.table.link(of) {
            Some(value) => crate::syntax::nested(|| self.replaced(value, known))?,
            None => self.rebuilt(of, |this, part| this.replaced(part, known))?,
        };
        known.insert(of, made);
        Ok(made)
    }

    /// Those that are left in a type under the solution and that it does not quantify, oldest first.
    pub fn unsolved_in(&self, of: Type) -> Vec<Type> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![of], FxHashSet::default());
        if let TypeShape::Scheme(quantified, _) = self.table.shape(of) {
            seen.extend(quantified.iter().copied());
        }
        while let Some(next) = pending.pop().map(|it| self.table.resolve(it)) {
            if self.table.has_variables(next) && seen.insert(next) {
                let shape = self.table.shape(next);
                found.extend(shape.is_variable().then_some(next));
                pending.extend(shape.parts());
            }
        }
        found.sort_unstable();

        found
    }

    /// gen(τ, Γ, ψ)
    pub(super) fn generalise(&mut self, of: Type, scope: Scope) -> Result<Type, TooLarge> {
        let of = self.resolved(of)?;
        let mut variables = self.unsolved_in(of);
        let Context { open, age, .. } = self.context(scope).clone();
        let is_old = |&variable: &Type| self.ages[self.number_of(variable)] < age;
        let mut doubtful: FxHashSet<Type> = variables.iter().copied().filter(is_old).collect();
        let mut free = FxHashSet::default();
        for &bound in open.values().rev() {
            if doubtful.is_empty() {
                break;
            }
            self.extra_cost += 4;
            free.extend(self.unsolved_in(bound).into_iter().filter(|variable| doubtful.remove(variable)));
        }
        variables.retain(|variable| !free.contains(variable));
        Ok(if variables.is_empty() {
            of
        } else {
            self.table.add(TypeShape::Scheme(variables.into(), of), self.table.origin(of))
        })
    }

    /// inst(τ, ψ), whose new variables come from a place.
    pub(super) fn instantiate(&mut self, of: Type, origin: Span) -> Result<Type, TooLarge> {
        let TypeShape::Scheme(variables, body) = self.table.shape(of).clone() else { return self.resolved(of) };
        let mut known = variables.iter().map(|&variable| (variable, self.new_variable(origin))).collect();
        self.replaced(body, &mut known)
    }
}
