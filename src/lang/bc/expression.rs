//! Lowers bc's expressions.

use super::statement::Lowering;
use super::{Pair, Rule};
use crate::lang::builder::{Lowered, Parts};
use crate::lang::precedence::{Fixity, Operators};
use crate::syntax::*;

/// Marks the one kind of assignment that prints as a statement.
pub const INCREMENT: &str = "++x is (x = x + 1), and --x is (x = x - 1)";

fn operator(sign: &str) -> Binary {
    use Binary::*;
    let all = [Add, Sub, Mul, Div, Mod, Less, LessEq, Greater, GreaterEq, Equal, NotEqual];
    all.into_iter().find(|operator| operator.sign() == sign).unwrap_or(Pow)
}

impl Lowering<'_, '_> {
    /// `x = x + 1` or `x = x - 1`.
    fn increment(&mut self, name: &Pair, sign: &str, span: Span) -> Kind {
        let (old, one) = (self.builder.name(name), self.builder.implied(Kind::Int(1), span));
        let value = self.builder.implied(Kind::Binary(operator(&sign[1..]), old, one), span);
        Kind::Assign { target: self.builder.mention(name), value }
    }

    fn short_circuit(&mut self, left: NodeId, is_and: bool, right: NodeId, span: Span) -> NodeId {
        let zero = self.builder.implied(Kind::Int(0), span);
        let truth = self.builder.implied(Kind::Binary(Binary::NotEqual, right, zero), span);
        let (then, otherwise, equation) = match is_and {
            true => (truth, zero, "a && b is if (a) b != 0 else 0"),
            false => (self.builder.implied(Kind::Int(1), span), truth, "a || b is if (a) 1 else b != 0"),
        };
        self.builder.sugar(Kind::If { test: left, then, otherwise }, span, equation)
    }
}

impl<'i> Operators<'i> for Lowering<'_, '_> {
    type Rule = Rule;

    fn fixity(&self, pair: &Pair<'i>) -> Fixity {
        match (pair.as_rule(), pair.as_str()) {
            (Rule::operator, "||") => Fixity::left(1),
            (Rule::operator, "&&") => Fixity::left(2),
            (Rule::not, _) => Fixity::Prefix(3),
            (Rule::assign | Rule::course_assign, _) => Fixity::Infix(u8::MAX, 5),
            (Rule::operator, "+" | "-") => Fixity::left(6),
            (Rule::operator, "*" | "/" | "%") => Fixity::left(7),
            (Rule::operator, "^") => Fixity::right(8),
            (Rule::operator, _) => Fixity::left(4),
            (Rule::negate, _) => Fixity::Prefix(10),
            _ => Fixity::Atom,
        }
    }

    fn atom(&mut self, pair: Pair<'i>) -> Lowered {
        let span = self.builder.span(&pair);
        let mut parts = pair.clone().into_inner();
        Ok(match pair.as_rule() {
            Rule::digits => self.builder.integer(&pair)?,
            Rule::group => {
                let inner = self.expression(parts.part())?;
                self.builder.bracket(inner, span)
            }
            Rule::read => self.builder.written(Kind::Read, span),
            Rule::course_group | Rule::course_block | Rule::course_if | Rule::course_while | Rule::course_for => {
                self.construct(pair)?
            }
            Rule::course_return | Rule::jump => self.construct(pair)?,
            Rule::call | Rule::course_call => {
                let name = self.builder.mention(&parts.part());
                let (function, block) =
                    self.functions.iter().rev().find_map(|known| known.get(&name.name)).copied().unzip();
                let args = self.expressions(parts)?;
                if self.is_course_syntax && function.is_none() && &self.builder.tree[name.name] == "print" {
                    return Ok(self.print(args, span));
                }
                self.builder.written(Kind::call(Callee::Known { name, function, block }, args), span)
            }
            Rule::before => {
                let sign = parts.part().as_str();
                let assignment = self.increment(&parts.part(), sign, span);
                self.builder.sugar(assignment, span, INCREMENT)
            }
            Rule::after => {
                let (name, sign) = (parts.part(), parts.part().as_str());
                let assignment = self.increment(&name, sign, span);
                let (new, one) = (self.builder.implied(assignment, span), self.builder.implied(Kind::Int(1), span));
                match sign {
                    "++" => self.builder.sugar(Kind::Binary(Binary::Sub, new, one), span, "x++ is (x = x + 1) - 1"),
                    _ => self.builder.sugar(Kind::Binary(Binary::Add, new, one), span, "x-- is (x = x - 1) + 1"),
                }
            }
            _ => self.builder.name(&pair),
        })
    }

    fn unary(&mut self, operator: Pair<'i>, operand: NodeId) -> Lowered {
        let span = self.builder.span(&operator).to(self.builder.outer(operand));
        let operator = if operator.as_rule() == Rule::not { Unary::Not } else { Unary::Negate };
        Ok(self.builder.written(Kind::Unary(operator, operand), span))
    }

    fn infix(&mut self, left: NodeId, sign: Pair<'i>, right: NodeId) -> Lowered {
        let span = self.builder.outer(left).to(self.builder.outer(right));
        Ok(match (sign.as_rule(), sign.as_str(), self.builder.as_mention(left)) {
            (Rule::assign, "=", Some(target)) => self.builder.written(Kind::Assign { target, value: right }, span),
            (Rule::assign | Rule::course_assign, sign, Some(target)) => {
                let value = match sign[..sign.len() - 1].trim_matches(['(', ')']) {
                    sign @ ("&&" | "||") => self.short_circuit(left, sign == "&&", right, span),
                    sign => self.builder.implied(Kind::Binary(operator(sign), left, right), span),
                };
                self.builder.sugar(Kind::Assign { target, value }, span, "x op= e is x = x op e")
            }
            (Rule::assign | Rule::course_assign, _, None) => {
                let wrong = Diagnostic::error(self.builder.outer(left), "only a name can be assigned to");
                return Err(wrong.help("write `==` to compare"));
            }
            (_, sign @ ("&&" | "||"), _) => self.short_circuit(left, sign == "&&", right, span),
            (_, sign, _) => self.builder.binary(operator(sign), left, right),
        })
    }
}
