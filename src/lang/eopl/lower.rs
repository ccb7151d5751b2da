//! From eopl's grammar to the core tree.

use super::primitives::{self, Operation};
use super::{sugar, words};
use crate::lang::builder::{Builder, Lowered, Parts};
use crate::lang::classes::{self, OBJECT};
use crate::lang::precedence::{Fixity, Operators};
use crate::syntax::*;
use rustc_hash::FxHashSet;

#[derive(pest_derive::Parser)]
#[grammar = "lang/common.pest"]
#[grammar = "lang/eopl/grammar.pest"]
struct Grammar;

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

/// The book's initial environment, the outermost first.
const INITIAL: [(&str, i64); 3] = [("x", 10), ("v", 5), ("i", 1)];

pub fn lower(builder: &mut Builder, code: &str) -> Lowered {
    let (tree, is_fragment) = (&*builder.tree, builder.is_fragment());
    let has_objects = if is_fragment { !tree.classes.is_empty() } else { words::starts_with_class(code) };
    let is_declared =
        |it: &(BinderId, &Binder)| it.1.role != BinderRole::Field || it.1.span.len() as usize == tree[it.1.name].len();
    let marked = words::marked(code, has_objects, tree.binders().filter(is_declared).map(|it| &tree[it.1.name]));
    let mut pairs =
        builder.parse_marked::<Grammar, _>(Rule::program, &marked, code).map_err(|it| about_infix(it, code))?;
    let mut lowering = Lowering { builder, code, class: None };
    let mut failure = None;
    if !is_fragment {
        lowering.bind_initial_environment();
    }
    if has_objects {
        failure = lowering.classes(std::iter::from_fn(|| pairs.optional(Rule::class)).collect())?;
    }
    let main = lowering.expression(pairs.part())?;
    Ok(failure.unwrap_or(main))
}

/// The usual cures speak of missing operators, and eopl has none between its operands.
fn about_infix(error: Diagnostic, code: &str) -> Diagnostic {
    let found = error.span().and_then(|span| code.get(span.range())).unwrap_or("");
    let cure = match found {
        "+" | "-" | "*" | "/" => format!("eopl writes an operator before its operands: `{found}(a, b)`"),
        "<" | "<=" => "eopl writes a comparison as `less?(a, b)`".to_owned(),
        ">" | ">=" => "eopl writes a comparison as `greater?(a, b)`".to_owned(),
        "==" => "eopl writes a comparison as `equal?(a, b)`".to_owned(),
        _ if error.help.as_ref().is_some_and(|help| help.contains("operator")) => {
            "a call is `(f a b)`, a primitive `-(a, b)`, and a sequence `begin a; b end`; check the brackets".to_owned()
        }
        _ => return error,
    };
    error.help(cure)
}

struct Lowering<'b, 't> {
    builder: &'b mut Builder<'t>,
    /// As it was before its words were marked.
    code: &'b str,
    /// The class whose method is being lowered.
    class: Option<ClassId>,
}

impl<'i> Lowering<'_, '_> {
    fn bind_initial_environment(&mut self) {
        for (name, value) in INITIAL {
            let (name, value) =
                (self.builder.tree.intern(name), self.builder.implied(Kind::Int(value), Span::default()));
            let binder = Builder::add_binder(self.builder.tree, name, Span::default(), BinderRole::Implied);
            self.builder.tree.givens.push((binder, value));
        }
        self.builder.tree.closed_givens = INITIAL.len();
    }

    fn mention(&mut self, pair: &Pair) -> Mention {
        let name = self.builder.tree.intern(&self.code[pair.as_span().start()..pair.as_span().end()]);
        Mention { name, span: self.builder.span(pair) }
    }

    fn binder(&mut self, pair: &Pair, role: BinderRole) -> BinderId {
        let Mention { name, span } = self.mention(pair);
        Builder::add_binder(self.builder.tree, name, span, role)
    }

    /// Of two equal names that are bound together the first counts, so nothing can mean the second.
    fn hide_repeats(&mut self, binders: impl Iterator<Item = BinderId>) {
        let (tree, mut seen) = (&mut *self.builder.tree, FxHashSet::default());
        for binder in binders {
            if !seen.insert(tree[binder].name) {
                let spelling = tree.name_of(binder).to_owned();
                tree.binder_mut(binder).name = tree.fresh(&spelling);
            }
        }
    }

    fn params(&mut self, pair: Pair) -> Vec<BinderId> {
        let params: Vec<BinderId> = pair.into_inner().map(|it| self.binder(&it, BinderRole::Parameter)).collect();
        self.hide_repeats(params.iter().copied());
        params
    }

    fn classes(&mut self, declarations: Vec<Pair>) -> Lowered<Option<NodeId>> {
        if self.builder.tree.classes.is_empty() {
            classes::declare_root(self.builder);
        }
        let mut parents = Vec::new();
        for declaration in declarations {
            let (id, mut parts) = (ClassId(self.builder.tree.classes.len() as u32), declaration.into_inner());
            let (name, parent) = (self.mention(&parts.part()), self.mention(&parts.part()));
            let mut class = Class::new(name, Some(OBJECT));
            self.class = Some(id);
            while let Some(field) = parts.optional(Rule::field) {
                class.fields.push(self.binder(&field.into_inner().part(), BinderRole::Field));
            }
            class.methods = parts.map(|method| self.method(method)).collect::<Lowered<_>>()?;
            self.builder.tree.classes.push(class);
            parents.push((id, parent));
        }
        self.class = None;
        Ok(classes::finish(self.builder, &parents, &[]))
    }

    /// Its arguments go by value in every mode.
    fn method(&mut self, pair: Pair) -> Lowered<Method> {
        let (span, mut parts) = (self.builder.span(&pair), pair.into_inner());
        let name = self.mention(&parts.part());
        let label = Builder::add_binder(self.builder.tree, name.name, name.span, BinderRole::Function);
        let params = self.params(parts.part());
        params.iter().for_each(|&param| self.builder.tree.binder_mut(param).mode = Some(Pass::Value));
        let function =
            Function { name: Some(label), class: self.class, ..Function::new(params, self.expression(parts.part())?) };
        Ok(Method { name, function: self.builder.written(Kind::function(function), span), is_abstract: false })
    }

    /// Those of a `let` or of a `letrec`.
    fn bindings(&mut self, head: Pair<'i>) -> Lowered<Box<[(BinderId, NodeId)]>> {
        let bindings = self.each_binding(head)?;
        self.hide_repeats(bindings.iter().map(|it| it.0));
        Ok(bindings.into())
    }

    fn each_binding(&mut self, head: Pair<'i>) -> Lowered<Vec<(BinderId, NodeId)>> {
        let mut bindings = Vec::new();
        for binding in head.into_inner() {
            let (span, mut parts) = (self.builder.span(&binding), binding.into_inner());
            let binder = self.binder(&parts.part(), BinderRole::Variable);
            let params = parts.optional(Rule::params).map(|params| self.params(params));
            let value = self.expression(parts.part())?;
            let function =
                params.map(|params| self.builder.written(Kind::function(Function::new(params, value)), span));
            bindings.push((binder, function.unwrap_or(value)));
        }
        Ok(bindings)
    }

    fn builtin(&mut self, word: &str, operands: Vec<NodeId>, span: Span) -> Lowered {
        let Some(primitive) = primitives::named(word) else {
            unreachable!("the grammar and the table of primitives disagree")
        };
        if let Some(arity) = primitive.operation.arity().filter(|&arity| arity != operands.len()) {
            let message = format!("`{word}` takes {}, and has {}", plural(arity as u64, "operand"), operands.len());
            return Err(Diagnostic::error(span, message)
                .help(format!("write `{word}({})`", ["", "e", "e₁, e₂", "e₁, e₂, e₃"][arity])));
        }
        let kind = match primitive.operation {
            Operation::ArrayRead | Operation::ArrayWrite => {
                return Ok(sugar::array_access(self.builder, &operands, span));
            }
            Operation::Nullary(effect) => Kind::Effect(effect),
            Operation::Unary(operator) => Kind::Unary(operator, operands[0]),
            Operation::Binary(operator) => Kind::Binary(operator, operands[0], operands[1]),
            Operation::Side => Kind::Unary(Unary::Field(self.side(word)), operands[0]),
            Operation::List => Kind::List(operands.into()),
            Operation::Pair => {
                let field = |(side, operand)| {
                    let name = self.side(side);
                    (Builder::add_binder(self.builder.tree, name, span, BinderRole::Field), operand)
                };
                Kind::Record(["left", "right"].into_iter().zip(operands).map(field).collect())
            }
        };
        Ok(self.builder.written(kind, span))
    }

    fn side(&mut self, word: &str) -> Symbol {
        self.builder.tree.intern(word.trim_start_matches("set"))
    }

    fn callee(&mut self, rule: Rule, parts: &mut pest::iterators::Pairs<'i, Rule>) -> Lowered<Callee> {
        Ok(match rule {
            Rule::new => {
                Callee::New { class: self.mention(&parts.part()), initializer: self.builder.tree.intern("initialize") }
            }
            Rule::super_ => Callee::Super { within: self.class, method: self.mention(&parts.part()) },
            _ => {
                let receiver = self.expression(parts.part())?;
                let is_self =
                    matches!(self.builder.tree[receiver], Kind::Name(name) if self.builder.tree.is_receiver(name));
                Callee::Send {
                    receiver,
                    method: self.mention(&parts.part()),
                    within: if is_self { self.class } else { None },
                }
            }
        })
    }
}

impl<'i> Operators<'i> for Lowering<'_, '_> {
    type Rule = Rule;

    fn fixity(&self, pair: &Pair<'i>) -> Fixity {
        match pair.as_rule() {
            Rule::let_ | Rule::letrec | Rule::proc | Rule::conditional | Rule::try_ | Rule::raise => Fixity::Prefix(0),
            Rule::set | Rule::set_side | Rule::let_star | Rule::unpack => Fixity::Prefix(0),
            _ => Fixity::Atom,
        }
    }

    fn atom(&mut self, pair: Pair<'i>) -> Lowered {
        let (span, mut parts) = (self.builder.span(&pair), pair.clone().into_inner());
        let kind = match pair.as_rule() {
            Rule::integer => return self.builder.integer(&pair),
            Rule::name | Rule::self_ => Kind::Name(self.mention(&pair).name),
            Rule::empty => Kind::Nil,
            Rule::list => Kind::List(self.expressions(parts)?.into()),
            Rule::block => Kind::Seq(self.expressions(parts)?.into()),
            Rule::call => Kind::call(Callee::Expr(self.expression(parts.part())?), self.expressions(parts)?),
            Rule::builtin => {
                let (word, operands) = (parts.part().as_str(), self.expressions(parts.part().into_inner())?);
                return self.builtin(word, operands, span);
            }
            Rule::cond => {
                let arms = self.expressions(parts)?;
                return Ok(sugar::cond(self.builder, &arms, span));
            }
            rule => Kind::call(self.callee(rule, &mut parts)?, self.expressions(parts.part().into_inner())?),
        };
        Ok(self.builder.written(kind, span))
    }

    fn unary(&mut self, operator: Pair<'i>, operand: NodeId) -> Lowered {
        let span = self.builder.span(&operator).to(self.builder.outer(operand));
        let mut parts = operator.clone().into_inner();
        let kind = match operator.as_rule() {
            Rule::let_ | Rule::letrec | Rule::let_star if parts.is_empty() => Kind::Seq([operand].into()),
            Rule::let_star => {
                let bindings = self.each_binding(operator)?;
                return Ok(self.builder.let_in_order(&bindings, operand, span));
            }
            Rule::unpack => {
                let names = std::iter::from_fn(|| parts.optional(Rule::binder));
                let binders: Vec<BinderId> = names.map(|name| self.binder(&name, BinderRole::Variable)).collect();
                self.hide_repeats(binders.iter().copied());
                let list = self.expression(parts.part())?;
                return Ok(sugar::unpack(self.builder, &binders, list, operand, span));
            }
            Rule::let_ => Kind::Let { bindings: self.bindings(operator)?, body: operand },
            Rule::letrec => Kind::LetRec { bindings: self.bindings(operator)?, body: operand },
            Rule::proc => Kind::function(Function::new(self.params(parts.part()), operand)),
            Rule::conditional => Kind::If {
                test: self.expression(parts.part())?,
                then: self.expression(parts.part())?,
                otherwise: operand,
            },
            Rule::set => Kind::Assign { target: self.mention(&parts.part()), value: operand },
            Rule::set_side => {
                let side = self.side(parts.part().as_str());
                Kind::Binary(Binary::SetField(side), self.expression(parts.part())?, operand)
            }
            Rule::try_ => {
                let (body, head) = (self.expression(parts.part())?, parts.part());
                let own = self.builder.span(&head).to(self.builder.outer(operand));
                let handler = Kind::function(Function::new(self.params(head), operand));
                Kind::Try { body, handler: self.builder.written(handler, own) }
            }
            _ => Kind::Unary(Unary::Throw, operand),
        };
        Ok(self.builder.written(kind, span))
    }

    fn infix(&mut self, _: NodeId, _: Pair<'i>, _: NodeId) -> Lowered {
        unreachable!("eopl has no infix operator")
    }
}
