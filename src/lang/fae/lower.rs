//! From the family's grammar to the core tree.

use super::profile::Profile;
use super::{Grammar, Rule, sugar};
use crate::lang::Feature;
use crate::lang::builder::{Builder, Lowered, Parts};
use crate::lang::precedence::{Fixity, Operators};
use crate::syntax::*;
use rustc_hash::FxHashMap;

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

pub fn lower(builder: &mut Builder, code: &str) -> Lowered {
    let mut pairs = builder.parse::<Grammar, _>(Rule::program, code)?;
    let profile = Profile::check(builder, pairs.clone())?;
    let mut lowering = Lowering { builder, profile, leading: Vec::new(), definitions: FxHashMap::default() };
    let program = pairs.part();
    let duplicate = lowering.define_functions(&program)?;
    let root = lowering.expression(program)?;
    Ok(duplicate.unwrap_or(root))
}

/// Of the family's binary operators.
pub fn fixity_of(sign: &str) -> Option<Fixity> {
    Some(match sign {
        ";" => Fixity::left(1),
        "=" | "+=" | "*=" | "=>" => Fixity::right(2),
        "::" | "++" => Fixity::right(4),
        "||" => Fixity::left(6),
        "&&" => Fixity::left(7),
        "==" | "!=" => Fixity::left(8),
        "<" | "<=" | ">" | ">=" => Fixity::left(9),
        "+" | "-" => Fixity::left(10),
        "*" | "/" | "%" => Fixity::left(11),
        _ => return None,
    })
}

struct Lowering<'i, 'b, 't> {
    builder: &'b mut Builder<'t>,
    profile: Profile<'i>,
    /// Where each first-order definition starts.
    leading: Vec<usize>,
    definitions: FxHashMap<Symbol, NodeId>,
}

impl<'i> Lowering<'i, '_, '_> {
    /// Lowers F1VAE's leading definitions, and returns the failure that a duplicate among them causes.
    fn define_functions(&mut self, program: &Pair<'i>) -> Lowered<Option<NodeId>> {
        if !self.profile.has(Feature::Definitions) {
            return Ok(None);
        }
        let tree = &*self.builder.tree;
        let known = tree.functions.iter().filter_map(|&it| Some((tree[tree.function(it).name?].name, it)));
        self.definitions.extend(known);
        let definitions: Vec<Pair> = program.clone().into_inner().take_while(|it| it.as_rule() == Rule::def).collect();
        let (mut duplicate, mut nodes) = (None, Vec::new());
        // The functions all see each other, so each has its node before any body is lowered.
        for definition in &definitions {
            let Mention { name, span } = self.builder.mention(&definition.clone().into_inner().part());
            nodes.push(self.builder.written(Kind::Unit, self.builder.span(definition)));
            self.leading.push(definition.as_span().start());
            if self.definitions.insert(name, nodes[nodes.len() - 1]).is_some() && duplicate.is_none() {
                let message = format!("the function `{}` is defined twice", &self.builder.tree[name]);
                duplicate = Some(self.builder.failure("duplicate-definition", span, message, "rename one of them"));
            }
        }
        for (definition, node) in definitions.into_iter().zip(nodes) {
            let (_, function) = self.named_function(definition)?;
            self.builder.tree.replace(node, Kind::function(function));
            self.builder.tree.functions.push(node);
        }
        Ok(duplicate)
    }

    fn named_function(&mut self, definition: Pair<'i>) -> Lowered<(BinderId, Function)> {
        let mut parts = definition.into_inner();
        let name = self.builder.binder(&parts.part(), BinderRole::Function);
        let param = self.builder.binder(&parts.part(), BinderRole::Parameter);
        Ok((name, Function { name: Some(name), ..Function::new(vec![param], self.expression(parts.part())?) }))
    }

    fn binding(&mut self, head: Pair<'i>, body: NodeId, span: Span) -> Lowered {
        let has_rule = head.as_rule() == Rule::var || self.profile.has(Feature::ValRule);
        let mut parts = head.into_inner();
        let (binder, initialiser) = (self.builder.binder(&parts.part(), BinderRole::Variable), parts.part());
        let inner = initialiser.clone().into_inner().find(|it| matches!(it.as_rule(), Rule::val | Rule::var));
        if let Some(inner) = inner
            && self.profile.has(Feature::Sequences)
        {
            let swallowed =
                Diagnostic::error(self.builder.span(&inner), "the body of this binding runs through every `;`");
            return Err(swallowed.help("put the binding and its body in braces, so that the outer one can end"));
        }
        let value = self.expression(initialiser)?;
        Ok(match has_rule {
            true => self.builder.written(Kind::Let { bindings: [(binder, value)].into(), body }, span),
            false => sugar::val(self.builder, binder, value, body, span),
        })
    }

    fn call(&mut self, callee: NodeId, args: Vec<NodeId>, span: Span) -> Lowered {
        let name = self.builder.as_mention(callee);
        let is_box = name.is_some_and(|it| &self.builder.tree[it.name] == "Box") && self.profile.is_builtin("Box");
        let kind = match (name, &args[..]) {
            (_, &[content]) if is_box => Kind::Unary(Unary::NewBox, content),
            _ if is_box => return Err(Diagnostic::error(span, "a box needs a content").help("write `Box(0)`")),
            _ if !self.profile.has(Feature::Definitions) => Kind::call(Callee::Expr(callee), args),
            (Some(name), _) => {
                let function = self.definitions.get(&name.name).copied();
                Kind::call(Callee::Known { name, function, block: None }, args)
            }
            (None, _) => {
                let first_order = Diagnostic::error(self.builder.outer(callee), "F1VAE calls functions by name only");
                return Err(first_order.help("functions are values in FVAE").pointing_to("fvae"));
            }
        };
        Ok(self.builder.written(kind, span))
    }

    fn foldr(&mut self, pair: Pair<'i>) -> Lowered {
        let span = self.builder.span(&pair);
        let mut parts = pair.into_inner();
        let name = self.builder.name(&parts.part());
        let atoms = parts.map(|atom| nested(|| self.atom(atom))).collect::<Lowered<Vec<_>>>()?;
        match (self.profile.is_builtin("foldr"), &atoms[..]) {
            (true, &[list, initial, function]) => Ok(sugar::foldr(self.builder, list, initial, function, span)),
            (true, _) => Err(Diagnostic::error(span, "`foldr` takes a list, an initial value and a function")
                .help("write three names, numbers or bracketed expressions after it")),
            (false, _) => atoms.into_iter().try_fold(name, |callee, argument| {
                self.call(callee, vec![argument], self.builder.outer(callee).to(self.builder.outer(argument)))
            }),
        }
    }

    /// `(x=e) => body`, whose left side has been lowered as an assignment in brackets.
    fn defaulted(&mut self, left: NodeId, arrow: Span, body: NodeId) -> Lowered {
        let (head, is_written) = (self.builder.outer(left), self.builder.tree.surface(left).origin == Origin::Written);
        match self.builder.tree[left] {
            Kind::Assign { target, value } if is_written && self.builder.is_bracketed(left) => {
                let param = Builder::add_binder(self.builder.tree, target.name, target.span, BinderRole::Parameter);
                self.builder.respellings.push((Span { end: head.start + 1, ..head }, "λ(".into()));
                self.builder
                    .respellings
                    .push((Span { start: head.end, end: self.builder.outer(body).start }, ".".into()));
                let function = Function { default: Some(value), ..Function::new(vec![param], body) };
                Ok(self.builder.written(Kind::function(function), head.to(self.builder.outer(body))))
            }
            _ => {
                Err(Diagnostic::error(head.to(arrow), "this is not a parameter")
                    .help("write `x => e`, or `(x=1) => e`"))
            }
        }
    }
}

impl<'i> Operators<'i> for Lowering<'i, '_, '_> {
    type Rule = Rule;

    fn fixity(&self, pair: &Pair<'i>) -> Fixity {
        match pair.as_rule() {
            Rule::val | Rule::var | Rule::def | Rule::vcc => Fixity::Prefix(0),

            Rule::lambda | Rule::conditional => Fixity::Prefix(2),
            Rule::arrow => Fixity::Infix(u8::MAX, 2),
            Rule::then | Rule::assign | Rule::operator => fixity_of(pair.as_str()).unwrap_or(Fixity::Atom),
            Rule::negate | Rule::not => Fixity::Prefix(12),
            Rule::call | Rule::get | Rule::set => Fixity::Postfix,
            _ => Fixity::Atom,
        }
    }

    fn atom(&mut self, pair: Pair<'i>) -> Lowered {
        let span = self.builder.span(&pair);
        match (pair.as_rule(), pair.as_str()) {
            (Rule::integer, _) => self.builder.integer(&pair),
            (Rule::group, _) => {
                let inner = self.expression(pair.into_inner().part())?;
                Ok(self.builder.bracket(inner, span))
            }
            (Rule::foldr, _) => self.foldr(pair),
            (Rule::defaulted, _) => {
                let mut parts = pair.into_inner();
                let param = self.builder.binder(&parts.part(), BinderRole::Parameter);
                let default = Some(self.expression(parts.part())?);
                let function = Function { default, ..Function::new(vec![param], self.expression(parts.part())?) };
                Ok(self.builder.written(Kind::function(function), span))
            }
            (_, word @ ("true" | "false")) if self.profile.is_builtin(word) => {
                Ok(self.builder.written(Kind::Bool(word == "true"), span))
            }
            (_, "nil") if self.profile.is_builtin("nil") => Ok(sugar::nil(self.builder, span)),
            _ => Ok(self.builder.name(&pair)),
        }
    }

    fn unary(&mut self, operator: Pair<'i>, operand: NodeId) -> Lowered {
        let head = self.builder.span(&operator);
        let span = head.to(self.builder.outer(operand));
        let mut parts = operator.clone().into_inner();
        let kind = match operator.as_rule() {
            Rule::val | Rule::var => return self.binding(operator, operand, span),
            Rule::def if self.leading.binary_search(&operator.as_span().start()).is_ok() => return Ok(operand),
            Rule::def if self.profile.has(Feature::Definitions) => {
                let misplaced = Diagnostic::error(head, "F1VAE defines its functions before the expression");
                return Err(misplaced.help("move this to the top; RFAE has `def` anywhere").pointing_to("rfae"));
            }
            Rule::def => {
                let (binder, function) = self.named_function(operator)?;
                let function = self.builder.implied(Kind::function(function), head);
                Kind::Define { binder, function, body: operand }
            }
            Rule::vcc => {
                Kind::Capture { binder: self.builder.binder(&parts.part(), BinderRole::Variable), body: operand }
            }
            Rule::conditional => Kind::If {
                test: self.expression(parts.part())?,
                then: self.expression(parts.part())?,
                otherwise: operand,
            },
            Rule::lambda => {
                let param = parts.part();
                let up_to_body = Span { end: self.builder.outer(operand).start, ..head };
                self.builder.respellings.push((up_to_body, format!("λ{}.", param.as_str())));
                Kind::function(Function::new(vec![self.builder.binder(&param, BinderRole::Parameter)], operand))
            }
            Rule::negate => return Ok(sugar::negate(self.builder, operand, span)),
            Rule::not => return Ok(sugar::not(self.builder, operand, span)),
            Rule::get => Kind::Unary(Unary::GetBox, operand),
            Rule::set => Kind::Binary(Binary::SetBox, operand, self.expression(parts.part())?),
            _ => {
                let args = self.expressions(parts)?;
                return self.call(operand, args, span);
            }
        };
        Ok(self.builder.written(kind, span))
    }

    fn infix(&mut self, left: NodeId, operator: Pair<'i>, right: NodeId) -> Lowered {
        let span = self.builder.outer(left).to(self.builder.outer(right));
        let primitive = match (operator.as_rule(), operator.as_str()) {
            (Rule::then, _) => return Ok(self.builder.written(Kind::Seq([left, right].into()), span)),
            (Rule::arrow, _) => return self.defaulted(left, self.builder.span(&operator), right),
            (Rule::assign, sign) => {
                let Some(target) = self.builder.as_mention(left) else {
                    let wrong = Diagnostic::error(self.builder.outer(left), "only a name can be assigned to");
                    return Err(wrong.help("put the assignment in brackets if it is part of a larger expression"));
                };
                return Ok(match sign {
                    "=" => self.builder.written(Kind::Assign { target, value: right }, span),
                    _ => sugar::update(self.builder, target, sign == "+=", left, right, span),
                });
            }
            (_, "+") => Binary::Add,
            (_, "*") => Binary::Mul,
            (_, "/") => Binary::Div,
            (_, "%") => Binary::Mod,
            (_, "<") => Binary::Less,
            (_, "==") => Binary::Equal,
            (_, sign) => return Ok(sugar::operator(self.builder, sign, left, right, span)),
        };
        Ok(self.builder.binary(primitive, left, right))
    }
}
