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
    for pair in pairs.clone().flatten() {
        if is_later(&pair) {
            builder.later_form(builder.span(&pair))?;
        }
        if pair.as_rule() == Rule::name && seen.insert(pair.as_str()) && !builder.is_fragment() {
            let global = builder.binder(&pair, BinderRole::Implied);
            builder.tree.globals.push(global);
        }
    }
    let mut lowering = Lowering(builder);
    let statements = pairs.optional(Rule::statements).map(|it| lowering.statements(it)).transpose()?;
    let Some(result) = pairs.optional(Rule::expr) else { return lowering.alone(statements.unwrap_or_default()) };
    let result = lowering.expression(result)?;
    Ok(statements.map_or(result, |statements| lowering.sequence(statements, result)))
}

/// Whether it is one of the textbooks' forms.
fn is_later(pair: &Pair) -> bool {
    match (pair.as_rule(), pair.as_str()) {
        (Rule::last_semicolon | Rule::do_ | Rule::declaration | Rule::round | Rule::equals_sign | Rule::negate, _) => {
            true
        }
        (Rule::becomes | Rule::not | Rule::infix, sign) => {
            matches!(sign, ":=" | "!" | "¬" | "!=" | "&&" | "||" | "∧" | "∨")
        }
        (Rule::conditional, _) => pair.clone().into_inner().len() < 4,
        (Rule::block, _) => pair.clone().into_inner().is_empty(),
        _ => false,
    }
}

/// The operator of fun's that a sign is, or that it is as tight as.
fn level_of(sign: &str) -> &str {
    match sign {
        "∧" | "&&" => "and",
        "∨" | "||" => "or",
        "=" | "!=" => "==",
        _ => sign,
    }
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

    /// Statements that no expression follows.
    fn alone(&mut self, statements: NodeId) -> Lowered {
        let span = self.0.outer(statements);
        if self.0.is_fragment() {
            return Err(Diagnostic::error(span, "expected an expression, found a statement").help("`==` compares"));
        }
        self.0.later_form(span)?;
        self.0.tree.ends_in_state = true;
        Ok(statements)
    }

    fn conditional(&mut self, head: Pair, otherwise: NodeId) -> Lowered<Kind> {
        let parts = head.into_inner().filter(|it| matches!(it.as_rule(), Rule::test | Rule::statement));
        let parts = self.expressions(parts)?;
        Ok(Kind::If { test: parts[0], then: parts[1], otherwise })
    }

    fn declaration(&mut self, pair: Pair) -> Lowered {
        let (span, mut assignments) = (self.0.span(&pair), Vec::new());
        for declared in pair.into_inner() {
            let (own, mut parts) = (self.0.span(&declared), declared.into_inner());
            let target = self.0.mention(&parts.part());
            let value = match parts.nth(1) {
                Some(value) => self.expression(value)?,
                None => self.0.implied(Kind::Int(0), own),
            };
            assignments.push(self.0.implied(Kind::Assign { target, value }, own));
        }
        let join = |rest, first| self.0.implied(Kind::Seq([first, rest].into()), self.0.outer(first).to(span));
        let whole = assignments.into_iter().rev().reduce(join).unwrap_or_default();
        *self.0.tree.surface_mut(whole) =
            Surface { span, outer: span, origin: Origin::Sugar("int x, y = a is x = 0; y = a") };
        Ok(whole)
    }
}

/// A statement is a flat list too: the heads of `if`, `while` and `for` are its prefix operators.
impl<'i> Operators<'i> for Lowering<'_, '_> {
    type Rule = Rule;

    fn fixity(&self, pair: &Pair<'i>) -> Fixity {
        match pair.as_rule() {
            Rule::conditional if pair.clone().into_inner().all(|it| it.as_rule() != Rule::otherwise) => Fixity::Atom,
            Rule::conditional | Rule::while_head | Rule::for_head => Fixity::Prefix(0),
            Rule::not => Fixity::Prefix(fun::NOT),
            Rule::negate => Fixity::Prefix(u8::MAX),
            Rule::infix | Rule::equals_sign => Fixity::left(fun::operator(level_of(pair.as_str())).1),
            _ => Fixity::Atom,
        }
    }

    fn atom(&mut self, pair: Pair<'i>) -> Lowered {
        let span = self.0.span(&pair);
        let mut parts = pair.clone().into_inner();
        let kind = match pair.as_rule() {
            Rule::integer => return self.0.integer(&pair),
            Rule::name => return Ok(self.0.name(&pair)),
            Rule::declaration => return self.declaration(pair),
            Rule::conditional => {
                let skip = self.0.implied(Kind::Unit, span);
                self.conditional(pair, skip)?
            }
            Rule::group | Rule::test_group => {
                let inner = self.expression(parts.part())?;
                return Ok(self.0.bracket(inner, span));
            }
            Rule::boolean => Kind::Bool(pair.as_str() == "true"),
            Rule::property => {
                let operator = if parts.part().as_str() == "zero?" { Unary::IsZero } else { Unary::IsEven };
                Kind::Unary(operator, self.expression(parts.part())?)
            }
            Rule::assignment => {
                let (target, _) = (self.0.mention(&parts.part()), parts.part());
                Kind::Assign { target, value: self.expression(parts.part())? }
            }
            Rule::block | Rule::round if !parts.is_empty() => {
                Kind::Seq([nested(|| self.statements(parts.part()))?].into())
            }
            _ => Kind::Unit,
        };
        Ok(self.0.written(kind, span))
    }

    fn unary(&mut self, operator: Pair<'i>, operand: NodeId) -> Lowered {
        let (rule, span) = (operator.as_rule(), self.0.span(&operator).to(self.0.outer(operand)));
        if rule == Rule::conditional {
            let kind = self.conditional(operator, operand)?;
            return Ok(self.0.written(kind, span));
        }
        let parts = self.expressions(operator.into_inner().filter(|it| it.as_rule() != Rule::do_))?;
        let kind = match (rule, &parts[..]) {
            (Rule::negate, _) => {
                let zero = self.0.implied(Kind::Int(0), span);
                return Ok(self.0.sugar(Kind::Binary(Binary::Sub, zero, operand), span, "-a is 0 - a"));
            }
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
        let (sign, span) = (operator.as_str(), self.0.outer(left).to(self.0.outer(right)));
        Ok(match sign {
            "&&" => self.0.binary(Binary::AndThen, left, right),
            "||" => self.0.binary(Binary::OrElse, left, right),
            "!=" => {
                let equal = fun::operation(self.0, left, "==", right)?;
                self.0.tree.surface_mut(equal).origin = Origin::Implied;
                self.0.sugar(Kind::Unary(Unary::Not, equal), span, "a != b is not (a == b)")
            }
            _ => fun::operation(self.0, left, level_of(sign), right)?,
        })
    }
}
