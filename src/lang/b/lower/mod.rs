//! From B's concrete syntax to the core tree.

pub mod lists;

use super::lower::lists::Declaration;
use crate::lang::builder::{Builder, Lowered, Parts};
use crate::lang::precedence::{Fixity, Operators};
use crate::syntax::*;

#[derive(pest_derive::Parser)]
#[grammar = "lang/common.pest"]
#[grammar = "lang/b/grammar.pest"]
struct Grammar;

pub(super) type Pair<'i> = pest::iterators::Pair<'i, Rule>;

pub fn lower(builder: &mut Builder, code: &str) -> Lowered {
    program(builder, code, false)
}

pub fn lower_with_lists(builder: &mut Builder, code: &str) -> Lowered {
    program(builder, code, true)
}

fn program(builder: &mut Builder, code: &str, has_lists: bool) -> Lowered {
    let mut pairs = builder.parse::<Grammar, _>(Rule::program, code).map_err(|error| braces_after_do(error, code))?;
    Lowering { builder, has_lists }.expression(pairs.part())
}

const USE_PARENTHESES: &str = "braces after `do` make a record; write `do ( … )`, or leave out `do`";

/// A block after `do` fails somewhere inside, for a reason that makes no sense to its author.
fn braces_after_do(error: Diagnostic, code: &str) -> Diagnostic {
    let before = error.span().and_then(|span| code.get(..span.start as usize)).unwrap_or("");
    let open = before.rfind(['{', '}']).filter(|&at| before[at..].starts_with('{'));
    match open.is_some_and(|at| before[..at].split_whitespace().last().is_some_and(|it| it == "do" || it == ")do")) {
        true => error.help(USE_PARENTHESES),
        false => error,
    }
}

pub(super) struct Lowering<'b, 't> {
    pub builder: &'b mut Builder<'t>,
    /// Whether one `let` can have several declarations.
    has_lists: bool,
}

impl<'i> Lowering<'_, '_> {
    /// `let`, with each of its declarations around the next.
    fn declarations(&mut self, head: Pair<'i>, body: NodeId) -> Lowered {
        let mut lowered = Vec::new();
        for Declaration { name, params, value, span } in lists::declarations(self.builder, head, self.has_lists) {
            let role = if params.is_some() { BinderRole::Function } else { BinderRole::Variable };
            let binder = self.builder.binder(&name, role);
            let param = |it: Pair| self.builder.binder(&it, BinderRole::Parameter);
            let params: Option<Vec<BinderId>> = params.map(|params| params.into_inner().map(param).collect());
            let mut value = self.fold(value.into_iter())?;
            if let Some(params) = params {
                let function = Function { name: Some(binder), ..Function::new(params, value) };
                value = self.builder.implied(Kind::function(function), span);
            }
            lowered.push((binder, value, span));
        }
        Ok(lowered.into_iter().rev().fold(body, |body, (binder, value, span)| {
            let kind = match self.builder.tree[binder].role {
                BinderRole::Function => Kind::Define { binder, function: value, body },
                _ => Kind::Let { bindings: [(binder, value)].into(), body },
            };
            self.builder.written(kind, span.to(self.builder.outer(body)))
        }))
    }
}

impl<'i> Operators<'i> for Lowering<'_, '_> {
    type Rule = Rule;

    fn fixity(&self, pair: &Pair<'i>) -> Fixity {
        match pair.as_rule() {
            Rule::let_var | Rule::let_proc | Rule::listed_proc => Fixity::Prefix(0),
            Rule::then => Fixity::right(1),
            Rule::conditional | Rule::loop_head | Rule::counted | Rule::write => Fixity::Prefix(3),
            Rule::assign => Fixity::Infix(u8::MAX, 3),
            Rule::operator => match pair.as_str() {
                "=" | "<" => Fixity::left(4),
                "+" | "-" => Fixity::left(5),
                _ => Fixity::left(6),
            },
            Rule::not => Fixity::Prefix(7),
            Rule::field => Fixity::Postfix,
            _ => Fixity::Atom,
        }
    }

    fn atom(&mut self, pair: Pair<'i>) -> Lowered {
        let span = self.builder.span(&pair);
        let mut parts = pair.clone().into_inner();
        let kind = match (pair.as_rule(), pair.as_str()) {
            (Rule::integer, _) => return self.builder.integer(&pair),
            (Rule::name, _) => return Ok(self.builder.name(&pair)),
            (Rule::constant, "true") => Kind::Bool(true),
            (Rule::constant, "false") => Kind::Bool(false),
            (Rule::group | Rule::block, _) if !parts.is_empty() => {
                let inner = self.expression(parts.part())?;
                return Ok(self.builder.bracket(inner, span));
            }
            (Rule::record, _) => {
                let mut fields = Vec::new();
                while let Some(name) = parts.next() {
                    fields.push((self.builder.binder(&name, BinderRole::Field), self.expression(parts.part())?));
                }
                Kind::Record(fields.into())
            }
            (Rule::read, _) => Kind::Effect(Effect::ReadInto(self.builder.mention(&parts.part()))),
            (Rule::call, _) => {
                let name = self.builder.mention(&parts.part());
                Kind::call(Callee::Procedure { name, by_reference: false }, self.expressions(parts)?)
            }
            (Rule::by_reference, _) => {
                let name = self.builder.mention(&parts.part());
                Kind::call(
                    Callee::Procedure { name, by_reference: true },
                    parts.map(|it| self.builder.name(&it)).collect(),
                )
            }
            _ => Kind::Unit,
        };
        Ok(self.builder.written(kind, span))
    }

    fn unary(&mut self, operator: Pair<'i>, operand: NodeId) -> Lowered {
        let head = self.builder.span(&operator);
        let rule = operator.as_rule();
        let mut parts = operator.clone().into_inner();
        let kind = match rule {
            Rule::let_var | Rule::let_proc => return self.declarations(operator, operand),
            Rule::listed_proc if self.has_lists => {
                let stray = Diagnostic::error(head, "this procedure is in no list of declarations");
                return Err(stray.help("write `let proc`, or make every item up to `in` a declaration"));
            }
            Rule::listed_proc => {
                let stray = Diagnostic::error(head, "a `let` of B declares one thing");
                return Err(stray.help("write `in let proc` here; K-- has lists of declarations").pointing_to("k--"));
            }
            Rule::counted => {
                let counter = self.builder.mention(&parts.part());
                let (from, to) = (self.expression(parts.part())?, self.expression(parts.part())?);
                Kind::For(Box::new(For { counter, from, to, body: operand }))
            }
            Rule::conditional => Kind::If {
                test: self.expression(parts.part())?,
                then: self.expression(parts.part())?,
                otherwise: operand,
            },
            Rule::loop_head => {
                if matches!(&self.builder.tree[operand], Kind::Record(fields) if !fields.is_empty())
                    && !self.builder.is_bracketed(operand)
                {
                    let message = "this loop builds a record and assigns nothing";
                    return Err(Diagnostic::error(self.builder.outer(operand), message).help(USE_PARENTHESES));
                }
                Kind::While { test: self.expression(parts.part())?, body: operand, step: None }
            }
            Rule::write => Kind::Unary(Unary::Print, operand),
            Rule::not => Kind::Unary(Unary::Not, operand),
            _ => Kind::Unary(Unary::Field(self.builder.mention(&parts.part()).name), operand),
        };
        Ok(self.builder.written(kind, head.to(self.builder.outer(operand))))
    }

    fn infix(&mut self, left: NodeId, operator: Pair<'i>, right: NodeId) -> Lowered {
        let kind = match operator.as_str() {
            ";" => Kind::Seq([left, right].into()),
            ":=" => match (self.builder.as_mention(left), &self.builder.tree[left]) {
                (Some(target), _) => Kind::Assign { target, value: right },
                (_, &Kind::Unary(Unary::Field(field), record)) => Kind::Binary(Binary::SetField(field), record, right),
                _ => {
                    let wrong =
                        Diagnostic::error(self.builder.outer(left), "only a name or a field can be assigned to");
                    return Err(wrong.help("write `=` to compare"));
                }
            },
            "+" => Kind::Binary(Binary::Add, left, right),
            "-" => Kind::Binary(Binary::Sub, left, right),
            "*" => Kind::Binary(Binary::Mul, left, right),
            "/" => Kind::Binary(Binary::Div, left, right),
            "=" => Kind::Binary(Binary::Equal, left, right),
            _ => Kind::Binary(Binary::Less, left, right),
        };
        Ok(self.builder.written(kind, self.builder.outer(left).to(self.builder.outer(right))))
    }
}
