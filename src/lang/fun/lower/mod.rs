//! From fun's expressions to the core tree.

mod classes;

use super::{Grammar, NOT, Rule, operator, words};
use crate::lang::builder::{Builder, Lowered, Parts};
use crate::lang::maude;
use crate::lang::precedence::{Fixity, Operators};
use crate::syntax::*;
use rustc_hash::FxHashSet;
use std::rc::Rc;

pub(super) type Pair<'i> = pest::iterators::Pair<'i, Rule>;

const UNITS: [&str; 12] = [
    "celsius",
    "fahrenheit",
    "foot",
    "gram",
    "hour",
    "kilogram",
    "kilometer",
    "meter",
    "mile",
    "minute",
    "second",
    "yard",
];

pub fn lower(builder: &mut Builder, code: &str) -> Lowered {
    let unwrapped = maude::unwrapped(builder, code)?;
    let marked = words::marked(builder, &unwrapped);
    let mut pairs = builder.parse_marked::<Grammar, _>(Rule::program, &marked, &unwrapped)?;
    let declarations: Vec<Pair> =
        std::iter::from_fn(|| pairs.optional(Rule::class).or_else(|| pairs.optional(Rule::interface))).collect();
    let mut lowering = Lowering { builder, class: None, built_ins: Vec::new() };
    let failure = classes::declare(&mut lowering, declarations)?;
    let main = lowering.expression(pairs.part())?;
    refuse_hidden_built_ins(lowering.builder.tree, &lowering.built_ins)?;
    Ok(failure.unwrap_or(main))
}

/// `car(…)` is always the built-in, so it is refused where the program plainly means a `car` of its own.
fn refuse_hidden_built_ins(tree: &Tree, calls: &[(&str, Span)]) -> Lowered<()> {
    let called: FxHashSet<Symbol> = calls.iter().filter_map(|(name, _)| tree.symbol(name)).collect();
    if called.is_empty() {
        return Ok(());
    }
    let name_at = |node| if let Kind::Name(name) = tree[node] { Some(name) } else { None };
    let used_as_values: FxHashSet<Symbol> = tree.nodes().filter_map(name_at).collect();
    let is_function = |node| matches!(tree[node], Kind::Function(_));
    for node in tree.nodes() {
        let (binders, scope): (Vec<(BinderId, bool)>, NodeId) = match &tree[node] {
            Kind::Let { bindings, body } => (bindings.iter().map(|it| (it.0, is_function(it.1))).collect(), *body),
            Kind::LetRec { bindings, .. } => (bindings.iter().map(|it| (it.0, is_function(it.1))).collect(), node),
            Kind::Function(function) => (function.params.iter().map(|&it| (it, false)).collect(), function.body),
            _ => continue,
        };
        for (binder, holds_function) in binders {
            let name = tree[binder].name;
            let is_meant = called.contains(&name) && (holds_function || !used_as_values.contains(&name));
            let is_inside = |call: &&(&str, Span)| call.0 == &tree[name] && tree.span(scope).covers(call.1);
            if is_meant && let Some((word, call)) = calls.iter().find(is_inside) {
                return Err(Diagnostic::error(*call, format!("`{word}(…)` always means the built-in"))
                    .mark(tree[binder].span, "and never this")
                    .help(format!("give your `{word}` another name")));
            }
        }
    }
    Ok(())
}

/// An infix operation. Comparisons do not chain.
pub fn operation(builder: &mut Builder, left: NodeId, sign: &str, right: NodeId) -> Lowered {
    let (operator, _) = operator(sign);
    let chained =
        matches!(builder.tree[left], Kind::Binary(inner, ..) if inner.compares()) && !builder.is_bracketed(left);
    let node = builder.binary(operator, left, right);
    match chained && operator.compares() {
        true => {
            Err(Diagnostic::error(builder.outer(node), "comparisons do not chain").help("join two of them with `and`"))
        }
        false => Ok(node),
    }
}

pub(super) struct Lowering<'b, 't> {
    pub builder: &'b mut Builder<'t>,
    /// The class whose method is being lowered.
    pub class: Option<ClassId>,
    /// Each call of a built-in that is written like a call of a procedure.
    built_ins: Vec<(&'static str, Span)>,
}

impl<'i> Lowering<'_, '_> {
    /// A name with its optional type and mode, from the front of `parts`.
    pub fn declared(&mut self, parts: &mut pest::iterators::Pairs<'i, Rule>, role: BinderRole) -> Lowered<BinderId> {
        let annotation = parts.optional(Rule::annotation).filter(|it| it.as_str().trim_end() != "?");
        let annotation = annotation.map(|it| self.annotation(it)).transpose()?;
        let mode = parts.optional(Rule::mode).and_then(|it| Pass::parse(it.as_str()).ok());
        let id = self.builder.binder(&parts.part(), role);
        let binder = self.builder.tree.binder_mut(id);
        (binder.annotation, binder.mode) = (annotation, mode);
        Ok(id)
    }

    pub fn params(&mut self, params: Pair<'i>) -> Lowered<Vec<BinderId>> {
        params.into_inner().map(|param| self.declared(&mut param.into_inner(), BinderRole::Parameter)).collect()
    }

    pub fn annotation(&mut self, pair: Pair<'i>) -> Lowered<TypeId> {
        let span = self.builder.span(&pair);
        match self.types(pair)?[..] {
            [only] => Ok(only),
            _ => Err(Diagnostic::error(span, "a product is not a type by itself")
                .help("write it before `->`, as parameters")),
        }
    }

    /// One type, or the several of a product, which can only be a function's parameters.
    fn types(&mut self, pair: Pair<'i>) -> Lowered<Vec<TypeId>> {
        let mut parts = pair.clone().into_inner();
        let annotation = match pair.as_rule() {
            Rule::name | Rule::unknown => Annotation::Named(self.builder.mention(&pair)),
            Rule::list_type => Annotation::List(nested(|| self.annotation(parts.part()))?),
            _ if parts.len() == 1 => return nested(|| self.types(parts.part())),
            Rule::product => return parts.map(|part| nested(|| self.annotation(part))).collect(),
            _ => {
                let mut parts = parts.rev();
                let mut result = parts.next().map_or(Ok(TypeId(0)), |last| nested(|| self.annotation(last)))?;
                for params in parts {
                    let params = nested(|| self.types(params))?;
                    result = self
                        .builder
                        .tree
                        .add_annotation(Annotation::Function(params, result), self.builder.span(&pair));
                }
                return Ok(vec![result]);
            }
        };
        Ok(vec![self.builder.tree.add_annotation(annotation, self.builder.span(&pair))])
    }

    fn number(&mut self, pair: Pair<'i>) -> Lowered {
        let span = self.builder.span(&pair);
        let mut parts = pair.into_inner();
        let digits = parts.part();
        let mut units = Units::default();
        if parts.optional(Rule::failed).is_some() {
            units = Units::failed();
        }
        for power in parts {
            let mut parts = power.into_inner();
            let unit = match parts.part().as_str() {
                "newton" => Units::of("kilogram")
                    .times(&Units::of("meter"), 1)
                    .and_then(|it| it.times(&Units::of("second"), -2)),
                name => UNITS.into_iter().find(|&unit| unit == name).map(Units::of),
            };
            let exponent = parts.next().map_or(Some(1), |it| it.as_str().parse().ok());
            let product = exponent.and_then(|exponent| units.times(&unit.unwrap_or_default(), exponent));
            units = product
                .ok_or_else(|| Diagnostic::error(span, "this exponent is too large").help("keep it below 2^63"))?;
        }
        if units.is_empty() {
            let node = self.builder.integer(&digits)?;
            *self.builder.tree.surface_mut(node) = Surface { span, outer: span, origin: Origin::Written };
            return Ok(node);
        }
        let quantity = Number::Quantity(self.builder.big_integer(&digits)?, units);
        Ok(self.builder.written(Kind::Number(Rc::new(quantity)), span))
    }

    fn builtin(&mut self, name: &str, args: Vec<NodeId>, span: Span) -> Lowered<Kind> {
        let operator = match name {
            "zero?" => Unary::IsZero,
            "even?" => Unary::IsEven,
            "null?" => Unary::IsNull,
            "number?" => Unary::IsNumber,
            "car" => Unary::Car,
            "cdr" => Unary::Cdr,
            _ => Unary::Lock,
        };
        match (name, &args[..]) {
            ("list", _) => Ok(Kind::List(args.into())),
            ("cons", &[head, tail]) => Ok(Kind::Binary(Binary::Cons, head, tail)),
            ("cons", _) => Err(Diagnostic::error(span, "`cons` takes two arguments").help("write `cons(item, list)`")),
            (_, &[operand]) => Ok(Kind::Unary(operator, operand)),
            _ => {
                Err(Diagnostic::error(span, format!("`{name}` takes one argument")).help(format!("write `{name}(e)`")))
            }
        }
    }

    pub(super) fn bindings(&mut self, head: Pair<'i>) -> Lowered<Box<[(BinderId, NodeId)]>> {
        let binding = |pair: Pair<'i>| {
            let mut parts = pair.into_inner();
            Ok((self.declared(&mut parts, BinderRole::Variable)?, self.expression(parts.part())?))
        };
        head.into_inner().map(binding).collect()
    }
}

impl<'i> Operators<'i> for Lowering<'_, '_> {
    type Rule = Rule;

    fn fixity(&self, pair: &Pair<'i>) -> Fixity {
        match (pair.as_rule(), pair.as_str()) {
            (Rule::word, "not") => Fixity::Prefix(NOT),
            (Rule::word, "throw" | "acquire" | "release") => Fixity::Prefix(u8::MAX),
            (Rule::word | Rule::let_ | Rule::letrec | Rule::proc | Rule::conditional, _) => Fixity::Prefix(0),
            (Rule::let_star | Rule::counting | Rule::for_head, _) => Fixity::Prefix(0),
            (Rule::set | Rule::loop_head | Rule::try_, _) => Fixity::Prefix(0),
            (Rule::infix, sign) => Fixity::left(operator(sign).1),
            (Rule::arguments | Rule::juxtaposed, _) => Fixity::Postfix,
            _ => Fixity::Atom,
        }
    }

    fn atom(&mut self, pair: Pair<'i>) -> Lowered {
        let span = self.builder.span(&pair);
        let mut parts = pair.clone().into_inner();
        let kind = match (pair.as_rule(), pair.as_str()) {
            (Rule::number, _) => return self.number(pair),
            (Rule::name, _) | (Rule::constant, "self") => return Ok(self.builder.name(&pair)),
            (Rule::constant, word @ ("true" | "false")) => Kind::Bool(word == "true"),
            (Rule::constant, _) => Kind::Nil,
            (Rule::group, _) => {
                let inner = self.expression(parts.part())?;
                self.builder.refuse_swallowed_argument(inner)?;
                return Ok(self.builder.bracket(inner, span));
            }
            (Rule::block, _) => Kind::Seq(self.expressions(parts)?.into()),
            (Rule::builtin, _) => {
                let (name, args) = (parts.part().as_str(), self.expressions(parts.part().into_inner())?);
                self.built_ins.push((intern(name), span));
                self.builtin(name, args, span)?
            }
            (Rule::class_test, _) => {
                let operator = if parts.part().as_str() == "cast" { Unary::Cast } else { Unary::InstanceOf };
                let object = nested(|| self.atom(parts.part()))?;
                Kind::Unary(operator(self.builder.mention(&parts.part()).name), object)
            }
            (rule, _) => {
                let callee = match rule {
                    Rule::new => Callee::New {
                        class: self.builder.mention(&parts.part()),
                        initializer: self.builder.tree.intern("initialize"),
                    },
                    Rule::super_ => Callee::Super { within: self.class, method: self.builder.mention(&parts.part()) },
                    _ => {
                        let receiver = nested(|| self.atom(parts.part()))?;
                        let is_self = matches!(self.builder.tree[receiver], Kind::Name(name) if self.builder.tree.is_receiver(name));
                        Callee::Send {
                            receiver,
                            method: self.builder.mention(&parts.part()),
                            within: if is_self { self.class } else { None },
                        }
                    }
                };
                let args = self.expressions(parts.part().into_inner())?;
                Kind::Call(Box::new(Call { callee, args, shares: false, class: self.class }))
            }
        };
        Ok(self.builder.written(kind, span))
    }

    fn unary(&mut self, operator: Pair<'i>, operand: NodeId) -> Lowered {
        let span = self.builder.span(&operator).to(self.builder.outer(operand));
        let mut parts = operator.clone().into_inner();
        let kind = match (operator.as_rule(), operator.as_str()) {
            (Rule::let_star, _) => {
                let bindings = self.bindings(operator)?;
                return Ok(self.builder.let_in_order(&bindings, operand, span));
            }
            (Rule::counting, _) => return self.counting_loop(operator, operand, span),
            (Rule::for_head, _) => return self.three_part_loop(operator, operand, span),
            (Rule::let_, _) => Kind::Let { bindings: self.bindings(operator)?, body: operand },
            (Rule::letrec, _) => Kind::LetRec { bindings: self.bindings(operator)?, body: operand },
            (Rule::proc, _) => Kind::function(Function::new(self.params(parts.part())?, operand)),
            (Rule::conditional, _) => Kind::If {
                test: self.expression(parts.part())?,
                then: self.expression(parts.part())?,
                otherwise: operand,
            },
            (Rule::set, _) => Kind::Assign { target: self.builder.mention(&parts.part()), value: operand },
            (Rule::loop_head, _) => Kind::While { test: self.expression(parts.part())?, body: operand, step: None },
            (Rule::try_, _) => Kind::Try { body: self.expression(parts.part())?, handler: operand },
            (Rule::arguments, _) => Kind::call(Callee::Expr(operand), self.expressions(parts)?),
            (Rule::juxtaposed, _) => Kind::call(Callee::Expr(operand), vec![self.atom(parts.part())?]),
            (_, "spawn") => Kind::Spawn(operand),
            (_, "not") => Kind::Unary(Unary::Not, operand),
            (_, "throw") => Kind::Unary(Unary::Throw, operand),
            (_, "acquire") => Kind::Unary(Unary::Acquire, operand),
            _ => Kind::Unary(Unary::Release, operand),
        };
        Ok(self.builder.written(kind, span))
    }

    fn infix(&mut self, left: NodeId, operator: Pair<'i>, right: NodeId) -> Lowered {
        operation(self.builder, left, operator.as_str(), right)
    }
}
