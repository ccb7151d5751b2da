//! From proc's concrete syntax to the core tree.

use crate::lang::builder::{Builder, Lowered, Memory, Parts};
use crate::lang::precedence::{Fixity, Operators};
use crate::syntax::*;

#[derive(pest_derive::Parser)]
#[grammar = "lang/common.pest"]
#[grammar = "lang/proc/grammar.pest"]
struct Grammar;

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

pub fn lower(builder: &mut Builder, code: &str) -> Lowered {
    let mut pairs = builder.parse::<Grammar, _>(Rule::program, code)?;
    let is_reference = |pair: Pair| matches!((pair.as_rule(), pair.as_str()), (Rule::bang, _) | (Rule::word, "ref"));
    // A term has a constructor for each of the two meanings, and its `SET` is written as `set`.
    let has_references =
        builder.is_translation || pairs.clone().flatten().any(is_reference) || uses_references(builder.tree);
    let root = Lowering { builder, has_references }.expression(pairs.part())?;
    let tree = &*builder.tree;
    let needs_cell =
        |node| matches!(&tree[node], Kind::Assign { .. }) || matches!(&tree[node], Kind::Call(call) if call.shares);
    if builder.is_fragment() {
        return Ok(root);
    } else if tree.nodes().any(needs_cell) {
        builder.memory = Memory::Variables;
    } else if uses_references(tree) {
        builder.memory = Memory::References;
    }
    Ok(root)
}

fn uses_references(tree: &Tree) -> bool {
    tree.nodes().any(|node| {
        matches!(tree[node], Kind::Unary(Unary::NewBox | Unary::GetBox, _) | Kind::Binary(Binary::SetBox, ..))
    })
}

struct Lowering<'b, 't> {
    builder: &'b mut Builder<'t>,
    /// Whether `:=` stores through a reference, and not into a variable.
    has_references: bool,
}

impl Lowering<'_, '_> {
    fn group(&mut self, head: Pair, body: NodeId, span: Span) -> Lowered {
        let (group, mut functions) = (self.builder.written(Kind::Unit, span), Vec::new());
        for definition in head.into_inner() {
            let (own, mut parts) = (self.builder.span(&definition), definition.into_inner());
            let name = self.builder.binder(&parts.part(), BinderRole::Function);
            let param = self.builder.binder(&parts.part(), BinderRole::Parameter);
            let body = parts.part();
            self.refuse_missing_and(&body)?;
            let function = Function::new(vec![param], self.expression(body)?);
            let function = Kind::function(Function { name: Some(name), group: Some(group), ..function });
            functions.push((name, self.builder.implied(function, own)));
        }
        self.builder.tree.replace(group, Kind::Group(Box::new(Group { functions, body })));
        Ok(group)
    }

    /// Without its `and`, the `g(y) = e` of a second procedure would be an argument and a comparison in the first.
    fn refuse_missing_and(&self, body: &Pair) -> Lowered<()> {
        let parts: Vec<Pair> = body.clone().into_inner().collect();
        let is_head = |parts: &&[Pair]| {
            let rules: Vec<Rule> = parts[..5].iter().map(Pair::as_rule).collect();
            let follows_line_break =
                body.get_input()[..parts[1].as_span().start()].trim_end_matches(' ').ends_with('\n');
            rules == [Rule::apply, Rule::name, Rule::apply, Rule::group, Rule::infix]
                && parts[4].as_str() == "="
                && follows_line_break
        };
        match parts.windows(5).find(is_head) {
            Some(head) => {
                Err(Diagnostic::error(self.builder.span(&head[1]), "a second procedure needs `and` before it")
                    .help("write `letrec f(x) = … and g(y) = … in …`"))
            }
            None => Ok(()),
        }
    }

    fn assignment(&mut self, left: NodeId, value: NodeId) -> Lowered<Kind> {
        match self.builder.as_mention(left) {
            _ if self.has_references => Ok(Kind::Binary(Binary::SetBox, left, value)),
            Some(target) => Ok(Kind::Assign { target, value }),
            None => {
                let wrong = Diagnostic::error(self.builder.outer(left), "only a name can be assigned to");
                Err(wrong.help("`:=` stores through a reference in a program that has `ref` or `!`"))
            }
        }
    }
}

impl<'i> Operators<'i> for Lowering<'_, '_> {
    type Rule = Rule;

    fn fixity(&self, pair: &Pair<'i>) -> Fixity {
        match (pair.as_rule(), pair.as_str()) {
            (Rule::let_ | Rule::letrec | Rule::proc, _) => Fixity::Prefix(0),
            (Rule::infix, ";") => Fixity::right(1),
            (Rule::conditional | Rule::set, _) => Fixity::Prefix(3),
            (Rule::infix, ":=") => Fixity::right(3),
            (Rule::infix, "=" | "<") => Fixity::left(5),
            (Rule::infix, "::" | "@") => Fixity::right(6),
            (Rule::infix, "+" | "-") => Fixity::left(8),
            (Rule::infix, _) => Fixity::left(9),
            (Rule::word, _) => Fixity::Prefix(10),
            (Rule::apply | Rule::share, _) => Fixity::left(11),
            (Rule::bang, _) => Fixity::Prefix(12),
            _ => Fixity::Atom,
        }
    }

    fn atom(&mut self, pair: Pair<'i>) -> Lowered {
        let (span, mut parts) = (self.builder.span(&pair), pair.clone().into_inner());
        let kind = match (pair.as_rule(), pair.as_str()) {
            (Rule::integer, _) => return self.builder.integer(&pair),
            (Rule::name, _) => return Ok(self.builder.name(&pair)),
            (Rule::shared, _) => {
                let name = self.builder.name(&parts.part());
                return Ok(self.builder.bracket(name, span));
            }
            (Rule::group, _) => {
                let inner = self.expression(parts.part())?;
                self.builder.refuse_swallowed_argument(inner)?;
                return Ok(self.builder.bracket(inner, span));
            }
            (Rule::block, _) => Kind::Seq([self.expression(parts.part())?].into()),
            (_, word @ ("true" | "false")) => Kind::Bool(word == "true"),
            (_, "read") => Kind::Read,
            (_, text) if text.starts_with('(') => Kind::Unit,
            _ => Kind::Nil,
        };
        Ok(self.builder.written(kind, span))
    }

    fn unary(&mut self, operator: Pair<'i>, operand: NodeId) -> Lowered {
        let span = self.builder.span(&operator).to(self.builder.outer(operand));
        let mut parts = operator.clone().into_inner();
        let kind = match (operator.as_rule(), operator.as_str()) {
            (Rule::let_, _) => {
                let binding =
                    (self.builder.binder(&parts.part(), BinderRole::Variable), self.expression(parts.part())?);
                Kind::Let { bindings: [binding].into(), body: operand }
            }
            (Rule::letrec, _) => return self.group(operator, operand, span),
            (Rule::proc, _) => {
                Kind::function(Function::new(vec![self.builder.binder(&parts.part(), BinderRole::Parameter)], operand))
            }
            (Rule::conditional, _) => Kind::If {
                test: self.expression(parts.part())?,
                then: self.expression(parts.part())?,
                otherwise: operand,
            },
            (Rule::set, _) => Kind::Assign { target: self.builder.mention(&parts.part()), value: operand },
            (_, "iszero" | "zero?") => Kind::Unary(Unary::IsZero, operand),
            (_, "not") => Kind::Unary(Unary::Not, operand),
            (_, "head") => Kind::Unary(Unary::Car, operand),
            (_, "tail") => Kind::Unary(Unary::Cdr, operand),
            (_, "isnil") => Kind::Unary(Unary::IsNull, operand),
            (_, "print") => Kind::Unary(Unary::Print, operand),
            (_, "ref") => Kind::Unary(Unary::NewBox, operand),
            _ => Kind::Unary(Unary::GetBox, operand),
        };
        Ok(self.builder.written(kind, span))
    }

    fn infix(&mut self, left: NodeId, operator: Pair<'i>, right: NodeId) -> Lowered {
        let binary = |operator| Kind::Binary(operator, left, right);
        let kind = match (operator.as_rule(), operator.as_str()) {
            (rule @ (Rule::apply | Rule::share), _) => Kind::Call(Box::new(Call {
                class: None,
                callee: Callee::Expr(left),
                args: vec![right],
                shares: rule == Rule::share,
            })),
            (_, ";") => Kind::Seq([left, right].into()),
            (_, ":=") => self.assignment(left, right)?,
            (_, "::") => binary(Binary::Cons),
            (_, "@") => binary(Binary::Append),
            (_, "=") => binary(Binary::Equal),
            (_, "<") => binary(Binary::Less),
            (_, "+") => binary(Binary::Add),
            (_, "-") => binary(Binary::Sub),
            (_, "*") => binary(Binary::Mul),
            _ => binary(Binary::Div),
        };
        Ok(self.builder.written(kind, self.builder.outer(left).to(self.builder.outer(right))))
    }
}
