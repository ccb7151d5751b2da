//! Formulas as text, with no more brackets than they need.

use super::{Comparison, Connective, Form, Formula, Formulas, Operation, Quantifier};
use crate::syntax::nested;
use num_traits::Signed;
use std::fmt::Write;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signs {
    /// As a program spells them.
    Words,
    /// As a paper does.
    Logic,
}

/// How tightly a form holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Quantifier,
    Implication,
    Disjunction,
    Conjunction,
    Negation,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

struct Printer<'a> {
    formulas: &'a Formulas,
    signs: Signs,
    short_name: &'a dyn Fn(Formula) -> Option<String>,
    out: String,
    /// It stops a little past this many bytes.
    room: usize,
}

impl Formulas {
    /// It may stop a little after `room` characters.
    pub fn text(&self, formula: Formula, signs: Signs, room: usize) -> String {
        self.abbreviated(formula, signs, room, &|_| None)
    }

    /// The same, with a name in the place of each part that has one.
    pub fn abbreviated(
        &self,
        formula: Formula,
        signs: Signs,
        room: usize,
        short_name: &dyn Fn(Formula) -> Option<String>,
    ) -> String {
        let mut printer =
            Printer { formulas: self, signs, short_name, out: String::new(), room: room.saturating_mul(3) };
        printer.write(formula, Level::Quantifier);
        printer.out
    }
}

impl Printer<'_> {
    fn sign(&self, word: &'static str, symbol: &'static str) -> &'static str {
        if self.signs == Signs::Words { word } else { symbol }
    }

    fn write(&mut self, formula: Formula, least: Level) {
        if self.out.len() > self.room {
            return;
        }
        if let Some(name) = (self.short_name)(formula) {
            self.out += &name;
            return;
        }
        let needs_brackets = level(&self.formulas[formula]) < least;
        self.out += if needs_brackets { "(" } else { "" };
        nested(|| self.write_bare(formula));
        self.out += if needs_brackets { ")" } else { "" };
    }

    fn around(&mut self, before: &str, operand: Formula, least: Level, after: &str) {
        self.out += before;
        self.write(operand, least);
        self.out += after;
    }

    fn between(&mut self, left: (Formula, Level), sign: &str, right: (Formula, Level)) {
        self.write(left.0, left.1);
        if self.out.len() <= self.room {
            self.around(sign, right.0, right.1, "");
        }
    }

    fn write_bare(&mut self, formula: Formula) {
        match self.formulas[formula] {
            Form::Number(ref n) => self.out += &n.to_string(),
            Form::Truth(truth) => self.out += if truth { "true" } else { "false" },
            Form::Name(variable) => self.out += self.formulas.name(variable),
            Form::Negate(operand) => self.around("-", operand, Level::Power, ""),
            Form::Factorial(operand) => self.around("", operand, Level::Atom, "!"),
            Form::IsZero(operand) => self.around("zero?(", operand, Level::Sum, ")"),
            Form::IsEven(operand) => self.around("even?(", operand, Level::Sum, ")"),
            Form::Not(operand) => self.around(self.sign("not ", "¬"), operand, Level::Atom, ""),
            Form::Arithmetic(operation, left, right) => self.write_arithmetic(operation, left, right),
            Form::Compare(comparison, left, right) => {
                let sign = match comparison {
                    Comparison::Equal => self.sign(" == ", " = "),
                    Comparison::Unequal => self.sign(" != ", " ≠ "),
                    Comparison::Less => " < ",
                    Comparison::AtMost => self.sign(" <= ", " ≤ "),
                    Comparison::Greater => " > ",
                    Comparison::AtLeast => self.sign(" >= ", " ≥ "),
                };
                self.between((left, Level::Sum), sign, (right, Level::Sum));
            }
            Form::Connect(Connective::And, left, right) => {
                self.between((left, Level::Conjunction), self.sign(" and ", " ∧ "), (right, Level::Negation));
            }
            Form::Connect(Connective::Or, left, right) => {
                self.between((left, Level::Disjunction), self.sign(" or ", " ∨ "), (right, Level::Conjunction));
            }
            Form::Connect(Connective::Implies, left, right) => {
                self.between((left, Level::Disjunction), self.sign(" => ", " ⇒ "), (right, Level::Disjunction));
            }
            Form::Quantify(quantifier, variable, body) => {
                let sign = if quantifier == Quantifier::ForAll {
                    self.sign("forall ", "∀")
                } else {
                    self.sign("exists ", "∃")
                };
                let _ = write!(self.out, "({sign}{}) ", self.formulas.name(variable));
                self.write(body, Level::Quantifier);
            }
            Form::Substituted { body, variable, term } => {
                let before_term = format!("[{} ← ", self.formulas.name(variable));
                self.between((body, Level::Atom), &before_term, (term, Level::Sum));
                self.out += "]";
            }
            Form::TooLarge => self.out += "…",
        }
    }

    fn write_arithmetic(&mut self, operation: Operation, left: Formula, right: Formula) {
        match operation {
            Operation::Add => self.between((left, Level::Sum), " + ", (right, Level::Product)),
            Operation::Subtract => self.between((left, Level::Sum), " - ", (right, Level::Product)),
            Operation::Multiply => self.between((left, Level::Product), " * ", (right, Level::Sign)),
            Operation::Divide => self.between((left, Level::Product), " / ", (right, Level::Sign)),
            Operation::Remainder => self.between((left, Level::Product), " % ", (right, Level::Sign)),
            Operation::Power => self.between((left, Level::Atom), " ^ ", (right, Level::Power)),
            Operation::Gcd => {
                self.around("gcd(", left, Level::Sum, ", ");
                self.around("", right, Level::Sum, ")");
            }
        }
    }
}

fn level(form: &Form) -> Level {
    match form {
        Form::Number(n) if n.is_negative() => Level::Sign,
        Form::Number(_) | Form::Truth(_) | Form::Name(_) | Form::Factorial(_) | Form::TooLarge => Level::Atom,
        Form::IsZero(_) | Form::IsEven(_) | Form::Arithmetic(Operation::Gcd, ..) => Level::Atom,
        Form::Substituted { .. } => Level::Atom,
        Form::Arithmetic(Operation::Power, ..) => Level::Power,
        Form::Negate(_) => Level::Sign,
        Form::Arithmetic(Operation::Multiply | Operation::Divide | Operation::Remainder, ..) => Level::Product,
        Form::Arithmetic(Operation::Add | Operation::Subtract, ..) => Level::Sum,
        Form::Compare(..) => Level::Comparison,
        Form::Not(_) => Level::Negation,
        Form::Connect(Connective::And, ..) => Level::Conjunction,
        Form::Connect(Connective::Or, ..) => Level::Disjunction,
        Form::Connect(Connective::Implies, ..) => Level::Implication,
        Form::Quantify(..) => Level::Quantifier,
    }
}
