//! Assertions about integer states. They live in a table that holds each one once, so equal texts are equal numbers,
//! and a formula that repeats a part pays for it once.

mod evaluate;
mod print;
mod substitute;

pub use evaluate::{Evaluator, factorial, power};
pub use print::Signs;

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Index;
use std::rc::Rc;

/// The most parts that a formula may have when it is written out.
pub const MAX_SIZE: u32 = 100_000;
/// The most that one table holds.
const MAX_FORMULAS: usize = 2_000_000;

/// An assertion, or an integer term in one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Number(BigInt),
    Truth(bool),
    Name(Variable),
    Negate(Formula),
    Factorial(Formula),
    Arithmetic(Operation, Formula, Formula),
    IsZero(Formula),
    IsEven(Formula),
    Compare(Comparison, Formula, Formula),
    Not(Formula),
    Connect(Connective, Formula, Formula),
    Quantify(Quantifier, Variable, Formula),
    /// `body[variable ← term]`, not carried out. Only a derivation shows it; conditions are [expanded](Formulas::expand).
    Substituted {
        body: Formula,
        variable: Variable,
        term: Formula,
    },
    /// Stands for any formula that is past the limits.
    TooLarge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Gcd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    And,
    Or,
    Implies,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    ForAll,
    Exists,
}

#[derive(Clone, Debug, Default)]
pub struct Formulas {
    entries: Vec<Entry>,
    known: FxHashMap<Form, Formula>,
    names: Vec<Rc<str>>,
    variables: FxHashMap<Rc<str>, Variable>,
}

#[derive(Clone, Debug)]
struct Entry {
    form: Form,
    size: u32,
    /// A bit for each variable in it, bound ones too. Variables that are 64 apart share a bit.
    mask: u64,
    /// Whether some part of it is a substitution that has not been carried out.
    has_substitution: bool,
}

impl Variable {
    fn bit(self) -> u64 {
        1 << (self.0 % 64)
    }
}

impl Form {
    pub fn operands(&self) -> impl DoubleEndedIterator<Item = Formula> + use<> {
        let both = match *self {
            Form::Number(_) | Form::Truth(_) | Form::Name(_) | Form::TooLarge => [None, None],
            Form::Negate(only) | Form::Factorial(only) | Form::IsZero(only) | Form::IsEven(only) => [Some(only), None],
            Form::Not(only) | Form::Quantify(_, _, only) => [Some(only), None],
            Form::Arithmetic(_, left, right) | Form::Compare(_, left, right) | Form::Connect(_, left, right) => {
                [Some(left), Some(right)]
            }
            Form::Substituted { body, term, .. } => [Some(body), Some(term)],
        };
        both.into_iter().flatten()
    }

    fn map(&self, mut change: impl FnMut(Formula) -> Formula) -> Form {
        match *self {
            Form::Number(_) | Form::Truth(_) | Form::Name(_) | Form::TooLarge => self.clone(),
            Form::Negate(only) => Form::Negate(change(only)),
            Form::Factorial(only) => Form::Factorial(change(only)),
            Form::IsZero(only) => Form::IsZero(change(only)),
            Form::IsEven(only) => Form::IsEven(change(only)),
            Form::Not(only) => Form::Not(change(only)),
            Form::Quantify(quantifier, bound, body) => Form::Quantify(quantifier, bound, change(body)),
            Form::Arithmetic(operation, left, right) => Form::Arithmetic(operation, change(left), change(right)),
            Form::Compare(comparison, left, right) => Form::Compare(comparison, change(left), change(right)),
            Form::Connect(connective, left, right) => Form::Connect(connective, change(left), change(right)),
            Form::Substituted { body, variable, term } => {
                Form::Substituted { body: change(body), variable, term: change(term) }
            }
        }
    }

    /// Whether it is true or false, and not a number. Of one that is too large, nothing is known.
    pub fn is_truth(&self) -> Option<bool> {
        match self {
            Form::Number(_) | Form::Name(_) | Form::Negate(_) | Form::Factorial(_) | Form::Arithmetic(..) => {
                Some(false)
            }
            Form::Truth(_) | Form::IsZero(_) | Form::IsEven(_) | Form::Compare(..) => Some(true),
            Form::Not(_) | Form::Connect(..) | Form::Quantify(..) | Form::Substituted { .. } => Some(true),
            Form::TooLarge => None,
        }
    }

    /// Whether its operands must be true or false.
    pub fn takes_truths(&self) -> bool {
        matches!(self, Form::Not(_) | Form::Connect(..) | Form::Quantify(..))
    }
}

impl Formulas {
    pub fn add(&mut self, form: Form) -> Formula {
        if let Some(&known) = self.known.get(&form) {
            return known;
        }
        let own = if let Form::Name(it) | Form::Quantify(_, it, _) = form { it.bit() } else { 0 };
        let parts = || form.operands().map(|it| &self.entries[it.0 as usize]);
        let (mut size, mask) = parts().fold((1, own), |(size, mask), it| (size + it.size, mask | it.mask));
        let has_substitution = matches!(form, Form::Substituted { .. }) || parts().any(|it| it.has_substitution);
        if let Form::Substituted { body, .. } = form {
            // The term may turn out to be used nowhere, so it does not count yet.
            size = self.entries[body.0 as usize].size + 1;
        }
        if form == Form::TooLarge {
            size = MAX_SIZE;
        } else if size > MAX_SIZE || self.entries.len() >= MAX_FORMULAS {
            return self.add(Form::TooLarge);
        }
        let formula = Formula(self.entries.len() as u32);
        self.entries.push(Entry { form: form.clone(), size, mask, has_substitution });
        self.known.insert(form, formula);
        formula
    }

    pub fn connect(&mut self, connective: Connective, left: Formula, right: Formula) -> Formula {
        self.add(Form::Connect(connective, left, right))
    }

    pub fn variable(&mut self, name: &str) -> Variable {
        if let Some(&known) = self.variables.get(name) {
            return known;
        }
        let variable = Variable(self.names.len() as u32);
        self.names.push(name.into());
        self.variables.insert(name.into(), variable);
        variable
    }

    pub fn name(&self, variable: Variable) -> &str {
        &self.names[variable.0 as usize]
    }

    pub fn variable_count(&self) -> usize {
        self.names.len()
    }

    /// Every literal in the table.
    pub fn numbers(&self) -> Vec<Formula> {
        (0..self.entries.len() as u32).map(Formula).filter(|&it| matches!(self[it], Form::Number(_))).collect()
    }

    /// It may say yes wrongly, but never no.
    pub fn may_mention(&self, formula: Formula, variable: Variable) -> bool {
        self.entry(formula).mask & variable.bit() != 0
    }

    fn entry(&self, formula: Formula) -> &Entry {
        &self.entries[formula.0 as usize]
    }

    /// Itself and all its parts, each once, from left to right.
    pub fn parts(&self, formula: Formula) -> Vec<Formula> {
        let (mut parts, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![formula]);
        while let Some(part) = pending.pop() {
            if seen.insert(part) {
                parts.push(part);
                pending.extend(self[part].operands().rev());
            }
        }
        parts
    }

    /// In the order of the text.
    pub fn free_variables(&self, formula: Formula) -> Vec<Variable> {
        enum Visit {
            Part(Formula),
            Leave,
        }
        let (mut free, mut seen, mut bound) = (Vec::new(), FxHashSet::default(), Vec::new());
        let mut pending = vec![Visit::Part(formula)];
        while let Some(visit) = pending.pop() {
            let Visit::Part(part) = visit else {
                bound.pop();
                continue;
            };
            match self[part] {
                Form::Name(variable) if !bound.contains(&variable) && seen.insert(variable) => free.push(variable),
                Form::Quantify(_, variable, body) => {
                    bound.push(variable);
                    pending.extend([Visit::Leave, Visit::Part(body)]);
                }
                ref form => pending.extend(form.operands().rev().map(Visit::Part)),
            }
        }
        free
    }

    pub fn conjuncts(&self, formula: Formula) -> Vec<Formula> {
        let (mut conjuncts, mut pending) = (Vec::new(), vec![formula]);
        while let Some(part) = pending.pop() {
            match self[part] {
                Form::Connect(Connective::And, left, right) => pending.extend([right, left]),
                _ => conjuncts.push(part),
            }
        }
        conjuncts
    }

    /// Of `A ∧ B ⇒ C ⇒ D`: A, B and C; and D.
    pub fn hypotheses(&self, mut formula: Formula) -> (Vec<Formula>, Formula) {
        let mut hypotheses = Vec::new();
        while let Form::Connect(Connective::Implies, left, right) = self[formula] {
            hypotheses.extend(self.conjuncts(left));
            formula = right;
        }
        (hypotheses, formula)
    }
}

impl Index<Formula> for Formulas {
    type Output = Form;

    fn index(&self, formula: Formula) -> &Form {
        &self.entries[formula.0 as usize].form
    }
}
