//! From imp's grammar to the core tree.

use crate::lang::builder::{Builder, Lowered, Parts};
use crate::lang::fun;
use crate::lang::precedence::{Fixity, Operators};
use crate::syntax::*;
use rustc_hash::FxHashSet;

#[derive(pest_derive::Parser)]
#[grammar = "lang/common.pest"]
#[grammar = "lang/imp/grammar.pest"]
struct Grammar;

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

pub fn lower(builder: &mut Builder, code: &str) -> Lowered {
    let mut pairs = builder.parse::<Grammar, _>(Rule::program, code)?;
    let mut seen = FxHashSet::default();
    for name in pairs.clone().flatten().filter(|pair| pair.as_rule() == Rule::name && seen.insert(pair.as_str())) {
        if !builder.is_fragment() {
            let global = builder.binder(&name, BinderRole::Implied);
            builder.tree.globals.push(global);
        }
    }
    let mut lowering = Lowering(builder);
    let statements = pairs.optional(Rule::statements).map(|it| lowering.statements(it)).transpose()?;
    let result = lowering.expression(pairs.part())?;
    Ok(statements.map_or(result, |statements| lowering.sequence(statements, result)))
}

struct Lowering<'b, 't>(&'b mut Builder<'t>);

impl Lowering<'_, '_> {
    fn sequence(&mut self, first: NodeId, second: NodeId) -> NodeId {
        self.0.written(Kind::Seq([first, second].into()), self.0.outer(first).to(self.0.outer(second)))
    }

    fn statements(&mut self, pair: Pair) -> Lowered {
        let statements = self.expressions(pair.into_inner())?;
        Ok(statements.into_iter().rev().reduce(|rest, first| self.sequence(first, rest)).unwrap_or_default())
    }
}

/// A statement is a flat list too: the heads of `if`, `while` and `for` are its prefix operators.
impl<'i> Operators<'i> for Lowering<'_, '_> {
    type Rule = Rule;

    fn fixity(&self, pair: &Pair<'i>) -> Fixity {
        match pair.as_rule() {
            Rule::conditional | Rule::while_head | Rule::for_head => Fixity::Prefix(0),
            Rule::not => Fixity::Prefix(fun::NOT),
            Rule::infix => Fixity::left(fun::operator(pair.as_str()).1),
            _ => Fixity::Atom,
        }
    }

    fn atom(&mut self, pair: Pair<'i>) -> Lowered {
        let span = self.0.span(&pair);
        let mut parts = pair.clone().into_inner();
        let kind = match pair.as_rule() {
            Rule::integer => return self.0.integer(&pair),
            Rule::name => return Ok(self.0.name(&pair)),
            Rule::group => {
                let inner = self.expression(parts.part())?;
                return Ok(self.0.bracket(inner, span));
            }
            Rule::boolean => Kind::Bool(pair.as_str() == "true"),
            Rule::test => {
                let operator = if parts.part().as_str() == "zero?" { Unary::IsZero } else { Unary::IsEven };
                Kind::Unary(operator, self.expression(parts.part())?)
            }
            Rule::assignment => {
                Kind::Assign { target: self.0.mention(&parts.part()), value: self.expression(parts.part())? }
            }
            Rule::block => Kind::Seq([nested(|| self.statements(parts.part()))?].into()),
            _ => Kind::Unit,
        };
        Ok(self.0.written(kind, span))
    }

    fn unary(&mut self, operator: Pair<'i>, operand: NodeId) -> Lowered {
        let (rule, span) = (operator.as_rule(), self.0.span(&operator).to(self.0.outer(operand)));
        let kind = match (rule, &self.expressions(operator.into_inner())?[..]) {
            (Rule::conditional, &[test, then]) => Kind::If { test, then, otherwise: operand },
            (Rule::while_head, &[test]) => Kind::While { test, body: operand, step: None },
            (Rule::for_head, &[start, test, step]) => {
                let body = self.0.implied(Kind::Seq([operand, step].into()), span);
                let repeat = self.0.implied(Kind::While { test, body, step: None }, span);
                return Ok(self.0.sugar(
                    Kind::Seq([start, repeat].into()),
                    span,
                    "for (s₁; b; s₂) s is s₁; while b (s; s₂)",
                ));
            }
            _ => Kind::Unary(Unary::Not, operand),
        };
        Ok(self.0.written(kind, span))
    }

    fn infix(&mut self, left: NodeId, operator: Pair<'i>, right: NodeId) -> Lowered {
        fun::operation(self.0, left, operator.as_str(), right)
    }
}
