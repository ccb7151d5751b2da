//! Puts terms in the place of variables.
//!
//! Carrying a long assertion back through a long program, one assignment at a time, takes the product of their
//! lengths. So a substitution in a long assertion is only written down, and all of them are carried out in one pass.

use super::{Form, Formula, Formulas, Quantifier, Variable};
use crate::syntax::nested;
use rustc_hash::FxHashMap;

/// A substitution in an assertion of more parts than this is only written down.
const LONG: u32 = 100;

/// Terms for variables, all to be put in at once.
#[derive(Default)]
struct Terms {
    by_variable: FxHashMap<Variable, Formula>,
    /// The bits of all the variables that have had a term.
    mask: u64,
}

impl Terms {
    /// Returns the term that the variable had before.
    fn set(&mut self, variable: Variable, term: Formula) -> Option<Formula> {
        self.mask |= variable.bit();
        self.by_variable.insert(variable, term)
    }
}

impl Formulas {
    /// `formula[variable ← term]`. A bound name that would capture gets a prime.
    pub fn substitute(&mut self, formula: Formula, variable: Variable, term: Formula) -> Formula {
        if !self.may_mention(formula, variable) {
            return formula;
        }
        if self.entry(formula).size > LONG {
            return self.add(Form::Substituted { body: formula, variable, term });
        }
        let mut terms = Terms::default();
        terms.set(variable, term);
        self.replace(formula, &terms, &mut FxHashMap::default())
    }

    /// The formula with every substitution that was written down carried out.
    pub fn expand(&mut self, formula: Formula) -> Formula {
        self.expand_under(formula, &mut Terms::default())
    }

    fn expand_under(&mut self, formula: Formula, terms: &mut Terms) -> Formula {
        if !self.entry(formula).has_substitution {
            return self.replace(formula, terms, &mut FxHashMap::default());
        }
        let form = self[formula].clone();
        let Form::Substituted { body, variable, term } = form else {
            let form = form.map(|operand| nested(|| self.expand_under(operand, terms)));
            return self.add(form);
        };
        let term = self.expand_under(term, terms);
        let earlier = terms.set(variable, term);
        let expanded = nested(|| self.expand_under(body, terms));
        match earlier {
            Some(earlier) => terms.set(variable, earlier),
            None => terms.by_variable.remove(&variable),
        };
        expanded
    }

    /// `done` has the parts that have been replaced already, since a formula may use one part many times.
    fn replace(&mut self, formula: Formula, terms: &Terms, done: &mut FxHashMap<Formula, Formula>) -> Formula {
        if self.entry(formula).mask & terms.mask == 0 {
            return formula;
        }
        if let Some(&known) = done.get(&formula) {
            return known;
        }
        let result = match self[formula].clone() {
            Form::Name(name) => terms.by_variable.get(&name).copied().unwrap_or(formula),
            Form::Quantify(quantifier, bound, body) => self.replace_under(quantifier, bound, body, terms),
            form => {
                let form = form.map(|operand| nested(|| self.replace(operand, terms, done)));
                self.add(form)
            }
        };
        done.insert(formula, result);
        result
    }

    fn replace_under(&mut self, quantifier: Quantifier, bound: Variable, body: Formula, terms: &Terms) -> Formula {
        let free_in_body = self.free_variables(body);
        let mut inner = Terms::default();
        let mut free_in_terms = Vec::new();
        for &variable in free_in_body.iter().filter(|&&it| it != bound) {
            if let Some(&term) = terms.by_variable.get(&variable) {
                inner.set(variable, term);
                free_in_terms.extend(self.free_variables(term));
            }
        }
        let mut renamed = bound;
        if free_in_terms.contains(&bound) {
            renamed = self.primed(bound, &[free_in_body, free_in_terms].concat());
            inner.set(bound, self.add(Form::Name(renamed)));
        }
        let body = nested(|| self.replace(body, &inner, &mut FxHashMap::default()));
        self.add(Form::Quantify(quantifier, renamed, body))
    }

    /// The name with as many primes as it takes to be none of those that are taken.
    fn primed(&mut self, mut variable: Variable, taken: &[Variable]) -> Variable {
        while taken.contains(&variable) {
            variable = self.variable(&format!("{}'", self.name(variable)));
        }
        variable
    }
}
