//! Turns the code of a triple into the few kinds of statement that Hoare logic has rules for.
//!
//! Its expressions become formulas, so that they can be substituted into assertions.

use crate::lang::Program;
use crate::syntax::formula::{Comparison, Connective, Form, Formula, Formulas, Operation, Variable};
use crate::syntax::{Assertion, Binary, Diagnostic, Kind, Missorted, NodeId, Number, Span, Tree, Unary, nested};
use num_bigint::BigInt;
use num_traits::Zero;
use std::ops::Index;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StatementId(usize);

#[derive(Clone, Copy)]
pub struct Statement {
    pub shape: StatementShape,
    pub span: Span,
    /// The statement that it is a part of.
    pub parent: Option<StatementId>,
}

#[derive(Clone, Copy)]
pub enum StatementShape {
    Skip,
    Assign(Variable, Code),
    Seq(StatementId, StatementId),
    If { test: Code, then: StatementId, otherwise: StatementId },
    While { test: Code, invariant: Option<Formula>, body: StatementId },
    Assert(Formula),
}

/// An expression of the program.
#[derive(Clone, Copy)]
pub struct Code {
    pub value: Formula,
    /// The formula that says that it divides by no zero. An expression that cannot divide by zero has none.
    pub is_defined: Option<Formula>,
    pub span: Span,
}

/// Why a triple has no verdict, with the kind of the error.
pub struct Unfit(pub &'static str, pub Box<Diagnostic>);

pub struct Triple {
    pub formulas: Formulas,
    pub precondition: Formula,
    pub precondition_span: Span,
    pub postcondition: Formula,
    pub body: StatementId,
    statements: Vec<Statement>,
}

impl Index<StatementId> for Triple {
    type Output = Statement;

    fn index(&self, id: StatementId) -> &Statement {
        &self.statements[id.0]
    }
}

fn missorted(missorted: Missorted) -> Unfit {
    let (message, cure) = missorted.words();
    Unfit("type-mismatch", Box::new(Diagnostic::error(missorted.span, message).help(cure)))
}

fn formula_of(assertion: &Assertion) -> Result<Formula, Unfit> {
    assertion.missorted.map_or(Ok(assertion.formula), |it| Err(missorted(it)))
}

fn without_rule(word: &str, span: Span, cure: &str) -> Unfit {
    Unfit("no-rule", Box::new(Diagnostic::error(span, format!("Hoare logic has no rule for `{word}` here")).help(cure)))
}

impl Triple {
    /// Gives `None` for a program that is no triple, and an error for a triple that has no verdict.
    pub fn of(program: &Program) -> Option<Result<Triple, Unfit>> {
        let (tree, (precondition, body, postcondition)) = (&program.tree, program.tree.triple()?);
        let read = || {
            let mut triple = Triple {
                formulas: tree.formulas.clone(),
                precondition: formula_of(precondition)?,
                precondition_span: precondition.span,
                postcondition: formula_of(postcondition)?,
                body: StatementId(0),
                statements: vec![],
            };
            triple.body = triple.sequence(tree, body)?;
            Ok(triple)
        };
        Some(read())
    }

    pub fn loops_without_invariant(&self) -> Vec<Span> {
        let loops =
            self.statements.iter().filter(|it| matches!(it.shape, StatementShape::While { invariant: None, .. }));
        let mut spans: Vec<Span> = loops.map(|it| it.span).collect();
        spans.sort();
        spans
    }

    fn add(&mut self, shape: StatementShape, span: Span) -> StatementId {
        let id = StatementId(self.statements.len());
        let parts = match shape {
            StatementShape::Skip | StatementShape::Assign(..) | StatementShape::Assert(_) => vec![],
            StatementShape::Seq(first, second) | StatementShape::If { then: first, otherwise: second, .. } => {
                vec![first, second]
            }
            StatementShape::While { body, .. } => vec![body],
        };
        parts.into_iter().for_each(|part| self.statements[part.0].parent = Some(id));
        self.statements.push(Statement { shape, span, parent: None });
        id
    }

    /// Statements and the assertions among them, grouped to the right.
    fn sequence(&mut self, tree: &Tree, node: NodeId) -> Result<StatementId, Unfit> {
        enum Item<'a> {
            Node(NodeId),
            Assertion(&'a Assertion),
        }
        let (mut items, mut pending) = (Vec::new(), vec![Item::Node(node)]);
        while let Some(item) = pending.pop() {
            match item {
                Item::Assertion(assertion) => {
                    items.push(self.add(StatementShape::Assert(formula_of(assertion)?), assertion.span))
                }
                Item::Node(node) => match &tree[node] {
                    Kind::Seq(parts) if parts.len() > 1 => pending.extend(parts.iter().rev().copied().map(Item::Node)),
                    Kind::Asserted(it) if it.is_after => {
                        pending.extend([Item::Assertion(&it.assertion), Item::Node(it.body)])
                    }
                    Kind::Asserted(it) => pending.extend([Item::Node(it.body), Item::Assertion(&it.assertion)]),
                    _ => items.push(nested(|| self.statement(tree, node))?),
                },
            }
        }
        let join = |rest, first| self.add(StatementShape::Seq(first, rest), self[first].span.to(self[rest].span));
        Ok(items.into_iter().rev().reduce(join).unwrap_or(StatementId(0)))
    }

    fn statement(&mut self, tree: &Tree, node: NodeId) -> Result<StatementId, Unfit> {
        let span = tree.span(node);
        let shape = match tree[node] {
            Kind::Seq(ref block) => return self.sequence(tree, block[0]),
            Kind::Assign { target, value } => {
                StatementShape::Assign(self.formulas.variable(&tree[target.name]), self.code(tree, value, false)?)
            }
            Kind::If { test, then, otherwise } => StatementShape::If {
                test: self.code(tree, test, true)?,
                then: self.sequence(tree, then)?,
                otherwise: self.sequence(tree, otherwise)?,
            },
            Kind::While { test, body, .. } => StatementShape::While {
                invariant: if let Kind::Asserted(it) = &tree[test] { Some(formula_of(&it.assertion)?) } else { None },
                test: self.code(tree, tree.unchecked(test), true)?,
                body: self.sequence(tree, body)?,
            },
            Kind::Repeat { .. } => return Err(without_rule("do", span, "write `do s until b` as `s; while not b s`")),
            Kind::Unary(..) => return Err(without_rule("print", span, "it changes no state, so leave it out")),
            _ => StatementShape::Skip,
        };
        Ok(self.add(shape, span))
    }

    fn code(&mut self, tree: &Tree, node: NodeId, wants_truth: bool) -> Result<Code, Unfit> {
        let (span, mut is_defined) = (tree.surface(node).outer, None);
        let form = match tree[node] {
            Kind::Int(n) => Form::Number(n.into()),
            Kind::Number(ref number) => {
                Form::Number(if let Number::Big(n) = &**number { n.clone() } else { BigInt::ZERO })
            }
            Kind::Bool(truth) => Form::Truth(truth),
            Kind::Name(name) => Form::Name(self.formulas.variable(&tree[name])),
            Kind::Unary(operator, operand) => {
                let operand = nested(|| self.code(tree, operand, operator == Unary::Not))?;
                is_defined = operand.is_defined;
                match operator {
                    Unary::IsZero => Form::IsZero(operand.value),
                    Unary::IsEven => Form::IsEven(operand.value),
                    _ => Form::Not(operand.value),
                }
            }
            Kind::Binary(operator, left, right) => {
                let takes_truths = matches!(operator, Binary::And | Binary::AndThen | Binary::Or | Binary::OrElse);
                let left = nested(|| self.code(tree, left, takes_truths))?;
                let right = nested(|| self.code(tree, right, takes_truths))?;
                is_defined = self.definedness(operator, left, right);
                form_of(operator, left.value, right.value)
            }
            _ => return Err(without_rule("read()", span, "use a name that nothing sets; it stands for any integer")),
        };
        if form.is_truth() != Some(wants_truth) {
            return Err(missorted(Missorted { span, wants_truth }));
        }
        Ok(Code { value: self.formulas.add(form), is_defined, span })
    }

    /// The condition under which an operation and its operands divide by no zero.
    fn definedness(&mut self, operator: Binary, left: Code, right: Code) -> Option<Formula> {
        let formulas = &mut self.formulas;
        // A side that is skipped divides by nothing.
        let of_right = right.is_defined.map(|is_defined| match operator {
            Binary::AndThen => formulas.connect(Connective::Implies, left.value, is_defined),
            Binary::OrElse => formulas.connect(Connective::Or, left.value, is_defined),
            _ => is_defined,
        });
        let divides = matches!(operator, Binary::Div | Binary::Mod);
        let is_safe = !divides || matches!(&formulas[right.value], Form::Number(n) if !n.is_zero());
        let own = (!is_safe).then(|| {
            let zero = formulas.add(Form::Number(BigInt::ZERO));
            formulas.add(Form::Compare(Comparison::Unequal, right.value, zero))
        });
        [left.is_defined, of_right, own]
            .into_iter()
            .flatten()
            .reduce(|all, next| formulas.connect(Connective::And, all, next))
    }
}

fn form_of(operator: Binary, left: Formula, right: Formula) -> Form {
    let compare = |comparison| Form::Compare(comparison, left, right);
    match operator {
        Binary::Add => Form::Arithmetic(Operation::Add, left, right),
        Binary::Sub => Form::Arithmetic(Operation::Subtract, left, right),
        Binary::Mul => Form::Arithmetic(Operation::Multiply, left, right),
        Binary::Div => Form::Arithmetic(Operation::Divide, left, right),
        Binary::Mod => Form::Arithmetic(Operation::Remainder, left, right),
        Binary::Less => compare(Comparison::Less),
        Binary::LessEq => compare(Comparison::AtMost),
        Binary::Greater => compare(Comparison::Greater),
        Binary::GreaterEq => compare(Comparison::AtLeast),
        Binary::Equal => compare(Comparison::Equal),
        Binary::NotEqual => compare(Comparison::Unequal),
        Binary::And | Binary::AndThen => Form::Connect(Connective::And, left, right),
        Binary::Or | Binary::OrElse => Form::Connect(Connective::Or, left, right),
        _ => unreachable!("imp has no such operator"),
    }
}
