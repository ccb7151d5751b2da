//! From the grammar of assertions to formulas.

use super::grammar::{Pair, Rule};
use crate::lang::builder::{Builder, Lowered, Parts};
use crate::lang::precedence::{Fixity, Operators};
use crate::syntax::formula::{Comparison, Connective, Form, Formula, Operation, Quantifier};
use crate::syntax::{Assertion, AssertionRole, Diagnostic, Mention, Missorted, Severity, Span};
use rustc_hash::FxHashSet;

/// A formula with its place in the text.
#[derive(Clone, Copy, Default)]
struct Written {
    formula: Formula,
    span: Span,
    is_bare_comparison: bool,
}

struct Lowering<'b, 't> {
    builder: &'b mut Builder<'t>,
    missorted: Option<Missorted>,
}

/// Of a pair of braces with a formula in them, or with nothing, which means `true`.
pub(super) fn lower(builder: &mut Builder, braces: Pair, role: AssertionRole) -> Lowered<Assertion> {
    let span = builder.span(&braces);
    let mut lowering = Lowering { builder, missorted: None };
    let written = match braces.clone().into_inner().next() {
        Some(formula) => lowering.expression(formula)?,
        None => lowering.make(Form::Truth(true), &[], span)?,
    };
    lowering.expect(true, written);
    let Lowering { builder, missorted } = lowering;
    let formulas = &builder.tree.formulas;
    let free: FxHashSet<String> =
        formulas.free_variables(written.formula).into_iter().map(|it| formulas.name(it).to_owned()).collect();
    let names = braces.into_inner().flatten().filter(|it| it.as_rule() == Rule::name && free.contains(it.as_str()));
    let names: Vec<Mention> = names.map(|name| builder.mention(&name)).collect();
    Ok(Assertion { formula: written.formula, role, span, names, missorted })
}

impl Lowering<'_, '_> {
    fn expect(&mut self, wants_truth: bool, found: Written) {
        if self.builder.tree.formulas[found.formula].is_truth() == Some(!wants_truth) && self.missorted.is_none() {
            self.missorted = Some(Missorted { span: found.span, wants_truth });
        }
    }

    fn make(&mut self, form: Form, operands: &[Written], span: Span) -> Lowered<Written> {
        operands.iter().for_each(|&operand| self.expect(form.takes_truths(), operand));
        let is_bare_comparison = matches!(form, Form::Compare(..));
        let formula = self.builder.tree.formulas.add(form);
        if self.builder.tree.formulas[formula] == Form::TooLarge {
            return Err(Diagnostic::new(Severity::Limit, "this assertion has more than 100,000 parts").mark(span, ""));
        }
        Ok(Written { formula, span, is_bare_comparison })
    }
}

fn form_of(sign: &str, left: Formula, right: Formula) -> (Form, Fixity) {
    let compare = |comparison| (Form::Compare(comparison, left, right), Fixity::left(6));
    let operate = |operation, fixity| (Form::Arithmetic(operation, left, right), fixity);
    match sign {
        "=>" | "implies" | "->" => (Form::Connect(Connective::Implies, left, right), Fixity::right(1)),
        "or" | "∨" | "||" | "\\/" => (Form::Connect(Connective::Or, left, right), Fixity::left(3)),
        "and" | "∧" | "&&" | "/\\" => (Form::Connect(Connective::And, left, right), Fixity::left(4)),
        "==" | "=" | "equals" => compare(Comparison::Equal),
        "!=" => compare(Comparison::Unequal),
        "<" => compare(Comparison::Less),
        "<=" => compare(Comparison::AtMost),
        ">" => compare(Comparison::Greater),
        ">=" => compare(Comparison::AtLeast),
        "+" => operate(Operation::Add, Fixity::left(7)),
        "-" => operate(Operation::Subtract, Fixity::left(7)),
        "*" => operate(Operation::Multiply, Fixity::left(8)),
        "/" => operate(Operation::Divide, Fixity::left(8)),
        "%" | "mod" => operate(Operation::Remainder, Fixity::left(8)),
        _ => operate(Operation::Power, Fixity::right(10)),
    }
}

impl<'i> Operators<'i, Written> for Lowering<'_, '_> {
    type Rule = Rule;

    fn fixity(&self, pair: &Pair<'i>) -> Fixity {
        match pair.as_rule() {
            Rule::quantifier => Fixity::Prefix(0),
            Rule::not => Fixity::Prefix(5),
            Rule::minus => Fixity::Prefix(9),
            Rule::factorial => Fixity::Postfix,
            Rule::sign => form_of(pair.as_str(), Formula::default(), Formula::default()).1,
            _ => Fixity::Atom,
        }
    }

    fn atom(&mut self, pair: Pair<'i>) -> Lowered<Written> {
        let (span, mut parts) = (self.builder.span(&pair), pair.clone().into_inner());
        let (form, operands) = match pair.as_rule() {
            Rule::digits => (Form::Number(self.builder.big_integer(&pair)?), vec![]),
            Rule::boolean => (Form::Truth(pair.as_str() == "true"), vec![]),
            Rule::name => (Form::Name(self.builder.tree.formulas.variable(pair.as_str())), vec![]),
            Rule::asked => {
                let is_zero = parts.part().as_str() == "zero?";
                let operand = self.expression(parts.part())?;
                (if is_zero { Form::IsZero(operand.formula) } else { Form::IsEven(operand.formula) }, vec![operand])
            }
            Rule::gcd => {
                let operands = self.expressions(parts)?;
                (Form::Arithmetic(Operation::Gcd, operands[0].formula, operands[1].formula), operands)
            }
            _ => return Ok(Written { span, is_bare_comparison: false, ..self.expression(parts.part())? }),
        };
        self.make(form, &operands, span)
    }

    fn unary(&mut self, operator: Pair<'i>, operand: Written) -> Lowered<Written> {
        let span = self.builder.span(&operator).to(operand.span);
        let formulas = &mut self.builder.tree.formulas;
        let form = match (operator.as_rule(), &formulas[operand.formula]) {
            (Rule::not, _) => Form::Not(operand.formula),
            // The code's `-1` is a literal, and the two must be the same text.
            (Rule::minus, Form::Number(n)) if n.sign() == num_bigint::Sign::Plus => Form::Number(-n),
            (Rule::minus, _) => Form::Negate(operand.formula),
            (Rule::factorial, _) => Form::Factorial(operand.formula),
            _ => {
                let mut parts = operator.into_inner();
                let quantifier =
                    if parts.part().as_rule() == Rule::for_all { Quantifier::ForAll } else { Quantifier::Exists };
                Form::Quantify(quantifier, formulas.variable(parts.part().as_str()), operand.formula)
            }
        };
        self.make(form, &[operand], span)
    }

    fn infix(&mut self, left: Written, operator: Pair<'i>, right: Written) -> Lowered<Written> {
        let ((form, _), span) = (form_of(operator.as_str(), left.formula, right.formula), left.span.to(right.span));
        if left.is_bare_comparison && matches!(form, Form::Compare(..)) {
            return Err(Diagnostic::error(span, "comparisons do not chain").help("join two of them with `and`"));
        }
        self.make(form, &[left, right], span)
    }
}
