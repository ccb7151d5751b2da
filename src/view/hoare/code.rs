//! A triple's statements as text: in a judgment, and as the program that is left from some statement on.

use crate::analysis::hoare::{Condition, Proof, StatementId, StatementShape, Triple};
use crate::syntax::formula::{Formula, Signs};
use crate::syntax::nested;
use crate::view::text;

struct Writer<'a> {
    proof: &'a Proof,
    /// With its assertions, and a statement to a line.
    is_program: bool,
    out: String,
    room: usize,
}

/// On one line, without invariants, and with `skip` for an assertion.
pub(super) fn brief(proof: &Proof, statement: StatementId, width: usize) -> String {
    let mut writer = Writer { proof, is_program: false, out: String::new(), room: width };
    writer.statement(statement, 0);
    text::balanced(&writer.out, width)
}

/// The triple that starts where a condition's hypothesis holds, and goes on to the end.
pub fn remainder(proof: &Proof, condition: &Condition) -> String {
    let (triple, line) = (&proof.triple, proof.program.source.line_of(condition.span.start));
    let mut writer =
        Writer { proof, is_program: true, out: format!("--- from line {line} on\n"), room: usize::MAX / 4 };
    writer.assertion(condition.hypothesis);
    for (index, statement) in continuation(triple, condition.statement).into_iter().enumerate() {
        writer.out += if index == 0 { "\n" } else { " ;\n" };
        writer.statement(statement, 0);
    }
    writer.out += "\n";
    writer.assertion(triple.postcondition);
    writer.out + "\n"
}

/// A statement, and all that may run after it.
fn continuation(triple: &Triple, mut statement: StatementId) -> Vec<StatementId> {
    let mut statements = vec![statement];
    while let Some(parent) = triple[statement].parent {
        match triple[parent].shape {
            StatementShape::Seq(first, second) if first == statement => statements.push(second),
            StatementShape::While { .. } => statements.push(parent),
            StatementShape::Seq(..)
            | StatementShape::If { .. }
            | StatementShape::Skip
            | StatementShape::Assign(..)
            | StatementShape::Assert(_) => {}
        }
        statement = parent;
    }
    statements
}

impl Writer<'_> {
    fn formula(&mut self, formula: Formula) {
        self.out += &self.proof.triple.formulas.text(formula, Signs::Words, self.room);
    }

    fn assertion(&mut self, formula: Formula) {
        self.out += "{";
        self.formula(formula);
        self.out += "}";
    }

    /// A space, or in a program a new line.
    fn gap(&mut self, depth: usize) {
        self.out += &if self.is_program { format!("\n{}", "  ".repeat(depth.min(20))) } else { " ".to_owned() };
    }

    /// A part of another statement.
    fn block(&mut self, statement: StatementId, depth: usize) {
        match self.proof.triple[statement].shape {
            StatementShape::Skip | StatementShape::Assign(..) => self.statement(statement, depth),
            _ if self.is_program => {
                self.out += "{";
                self.gap(depth + 1);
                self.statement(statement, depth + 1);
                self.gap(depth);
                self.out += "}";
            }
            StatementShape::Seq(..) => {
                self.out += "(";
                self.statement(statement, depth);
                self.out += ")";
            }
            StatementShape::If { .. } | StatementShape::While { .. } | StatementShape::Assert(_) => {
                self.statement(statement, depth)
            }
        }
    }

    /// A program keeps the test as it was written, where `&&` is not `and`.
    fn test(&mut self, word: &str, test: crate::analysis::hoare::Code) {
        self.out += word;
        if self.is_program {
            self.out += self.proof.program.source.slice(test.span);
        } else {
            self.formula(test.value);
        }
    }

    fn statement(&mut self, statement: StatementId, depth: usize) {
        if self.out.len() > 2 * self.room {
            return;
        }
        nested(|| match self.proof.triple[statement].shape {
            StatementShape::Assert(asserted) if self.is_program => self.assertion(asserted),
            StatementShape::Skip | StatementShape::Assert(_) => self.out += "skip",
            StatementShape::Assign(variable, code) => {
                self.out += &format!("{} = ", self.proof.triple.formulas.name(variable));
                self.formula(code.value);
            }
            StatementShape::Seq(first, second) => {
                if let StatementShape::Seq(..) = self.proof.triple[first].shape {
                    self.block(first, depth);
                } else {
                    self.statement(first, depth);
                }
                self.out += if self.is_program { " ;" } else { ";" };
                self.gap(depth);
                self.statement(second, depth);
            }
            StatementShape::If { test, then, otherwise } => {
                self.test("if ", test);
                self.out += " then ";
                self.block(then, depth);
                self.out += " else ";
                self.block(otherwise, depth);
            }
            StatementShape::While { test, invariant, body } => {
                self.test("while ", test);
                if let (Some(invariant), true) = (invariant, self.is_program) {
                    self.out += " invariant ";
                    self.assertion(invariant);
                }
                self.out += if self.is_program { " " } else { " do " };
                self.block(body, depth);
            }
        });
    }
}
