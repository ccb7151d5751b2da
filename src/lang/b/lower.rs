//! From B's concrete syntax to the core tree.

use crate::lang::builder::{Builder, Lowered, Parts};
use crate::lang::precedence::{Fixity, Operators};
use crate::syntax::*;

#[derive(pest_derive::Parser)]
#[grammar = "lang/common.pest"]
#[grammar = "lang/b/grammar.pest"]
struct Grammar;

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

pub fn lower(builder: &mut Builder, code: &str) -> Lowered {
    let mut pairs = builder.parse::<Grammar, _>(Rule::program, code).map_err(|error| braces_after_do(error, code))?;
    Lowering(builder).expression(pairs.part())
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

struct Lowering<'b, 't>(&'b mut Builder<'t>);

impl<'i> Operators<'i> for Lowering<'_, '_> {
    type Rule = Rule;

    fn fixity(&self, pair: &Pair<'i>) -> Fixity {
        match pair.as_rule() {
            Rule::let_var | Rule::let_proc => Fixity::Prefix(0),
            Rule::then => Fixity::right(1),
            Rule::conditional | Rule::loop_head | Rule::write => Fixity::Prefix(3),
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
        let span = self.0.span(&pair);
        let mut parts = pair.clone().into_inner();
        let kind = match (pair.as_rule(), pair.as_str()) {
            (Rule::integer, _) => return self.0.integer(&pair),
            (Rule::name, _) => return Ok(self.0.name(&pair)),
            (Rule::constant, "true") => Kind::Bool(true),
            (Rule::constant, "false") => Kind::Bool(false),
            (Rule::group | Rule::block, _) if !parts.is_empty() => {
                let inner = self.expression(parts.part())?;
                return Ok(self.0.bracket(inner, span));
            }
            (Rule::record, _) => {
                let mut fields = Vec::new();
                while let Some(name) = parts.next() {
                    fields.push((self.0.binder(&name, BinderRole::Field), self.expression(parts.part())?));
                }
                Kind::Record(fields.into())
            }
            (Rule::call, _) => {
                let name = self.0.mention(&parts.part());
                Kind::call(Callee::Procedure { name, by_reference: false }, self.expressions(parts)?)
            }
            (Rule::by_reference, _) => {
                let name = self.0.mention(&parts.part());
                Kind::call(Callee::Procedure { name, by_reference: true }, parts.map(|it| self.0.name(&it)).collect())
            }
            _ => Kind::Unit,
        };
        Ok(self.0.written(kind, span))
    }

    fn unary(&mut self, operator: Pair<'i>, operand: NodeId) -> Lowered {
        let head = self.0.span(&operator);
        let rule = operator.as_rule();
        let mut parts = operator.into_inner();
        let kind = match rule {
            Rule::let_var => {
                let binding = (self.0.binder(&parts.part(), BinderRole::Variable), self.expression(parts.part())?);
                Kind::Let { bindings: [binding].into(), body: operand }
            }
            Rule::let_proc => {
                let binder = self.0.binder(&parts.part(), BinderRole::Function);
                let params = parts.part().into_inner().map(|it| self.0.binder(&it, BinderRole::Parameter)).collect();
                let function = Function { name: Some(binder), ..Function::new(params, self.expression(parts.part())?) };
                Kind::Define { binder, function: self.0.implied(Kind::function(function), head), body: operand }
            }
            Rule::conditional => Kind::If {
                test: self.expression(parts.part())?,
                then: self.expression(parts.part())?,
                otherwise: operand,
            },
            Rule::loop_head => {
                if matches!(&self.0.tree[operand], Kind::Record(fields) if !fields.is_empty())
                    && !self.0.is_bracketed(operand)
                {
                    self.0.warn(
                        self.0.outer(operand),
                        "this loop builds a record and assigns nothing",
                        USE_PARENTHESES,
                    );
                }
                Kind::While { test: self.expression(parts.part())?, body: operand, step: None }
            }
            Rule::write => Kind::Unary(Unary::Print, operand),
            Rule::not => Kind::Unary(Unary::Not, operand),
            _ => Kind::Unary(Unary::Field(self.0.mention(&parts.part()).name), operand),
        };
        Ok(self.0.written(kind, head.to(self.0.outer(operand))))
    }

    fn infix(&mut self, left: NodeId, operator: Pair<'i>, right: NodeId) -> Lowered {
        let kind = match operator.as_str() {
            ";" => Kind::Seq([left, right].into()),
            ":=" => match (self.0.as_mention(left), &self.0.tree[left]) {
                (Some(target), _) => Kind::Assign { target, value: right },
                (_, &Kind::Unary(Unary::Field(field), record)) => Kind::Binary(Binary::SetField(field), record, right),
                _ => {
                    let wrong = Diagnostic::error(self.0.outer(left), "only a name or a field can be assigned to");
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
        Ok(self.0.written(kind, self.0.outer(left).to(self.0.outer(right))))
    }
}
