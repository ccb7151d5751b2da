//! From imp's grammar to the core tree.

use super::grammar::{Grammar, Pair, Rule};
use super::{assertion, indentation, marks};
use crate::lang::builder::{Builder, Lowered, Parts};
use crate::lang::precedence::{Fixity, Operators};
use crate::lang::{fun, maude};
use crate::syntax::*;
use rustc_hash::FxHashSet;

pub fn lower(builder: &mut Builder, code: &str) -> Lowered {
    let root = program(builder, code)?;
    if !builder.is_fragment() && builder.tree.formulas.variable_count() > 0 {
        // A name that only quantifiers bind is no variable of the state.
        let tree = &mut *builder.tree;
        let name_in = |part| match part {
            Part::Itself(name) | Part::UsesVariable(Mention { name, .. }) => Some(name),
            Part::Child(_) | Part::UsesFunction(_) | Part::Bind(_) | Part::Unbind(_) => None,
        };
        let used: FxHashSet<Symbol> = tree.nodes().flat_map(|node| tree[node].parts()).filter_map(name_in).collect();
        tree.globals = tree.globals.iter().copied().filter(|&it| used.contains(&tree[it].name)).collect();
    }
    Ok(root)
}

fn program(builder: &mut Builder, code: &str) -> Lowered {
    let code = &maude::unwrapped(builder, code)?;
    let marked = marks::with_closing_words(&marks::with_single_braces(code), builder.tokens)?;
    let triple = if builder.is_fragment() { None } else { marks::as_triple(&marked)? };
    let parsed = match &triple {
        Some(triple) => builder.parse_marked::<Grammar, _>(Rule::triple, triple, code),
        None => builder.parse_marked::<Grammar, _>(Rule::program, &marked, code),
    };
    let mut pairs = parsed.map_err(|error| about_braces(error, builder, code))?;
    indentation::check(builder, pairs.clone(), code)?;
    let mut seen = FxHashSet::default();
    for pair in pairs.clone().flatten() {
        if pair.as_rule() == Rule::name && seen.insert(pair.as_str()) && !builder.is_fragment() {
            let global = builder.binder(&pair, BinderRole::Implied);
            builder.tree.globals.push(global);
        }
    }
    if let Some(word) = stray_do(pairs.clone()) {
        let unended = Diagnostic::error(builder.span(&word), "this `do` has no `until`");
        return Err(unended.help("write `do s until b`, with braces round several statements"));
    }
    let mut lowering = Lowering(builder);
    if triple.is_some() {
        return lowering.triple(pairs);
    }
    let statements = pairs.optional(Rule::statements);
    let Some(result) = pairs.optional(Rule::expr) else {
        let statements = statements.map(|it| lowering.statements(it)).transpose()?;
        return lowering.alone(statements.unwrap_or_default());
    };
    let (statements, last_assertions) = statements.map(|it| lowering.items(it)).transpose()?.unwrap_or_default();
    let (statements, result) = (lowering.joined(statements), lowering.expression(result)?);
    let result = lowering.checked_before(last_assertions, result);
    Ok(statements.map_or(result, |statements| lowering.sequence(statements, result)))
}

/// Braces that start with `x =` are a block, which is a surprise where an assertion was meant.
fn about_braces(error: Diagnostic, builder: &Builder, code: &str) -> Diagnostic {
    let open = error.span().and_then(|span| token::open_bracket(builder.tokens, span.start));
    let Some(group) = open.and_then(|open| code[open.start as usize..].split_inclusive('}').next()) else {
        return error;
    };
    if group.contains('=') && Builder::accepts::<Grammar, _>(Rule::assertion, group) {
        error.help("in the middle of a program `{x = 1}` assigns; write `==` first to make it an assertion")
    } else {
        error
    }
}

/// The first `do` that has neither a `while` before it nor an `until` after it.
fn stray_do(pairs: pest::iterators::Pairs<Rule>) -> Option<Pair> {
    pairs.flatten().filter(|it| matches!(it.as_rule(), Rule::statement | Rule::body)).find_map(|statement| {
        let mut parts = statement.into_inner().rev();
        let mut repeat = parts.next().filter(|it| it.as_rule() == Rule::repeat)?.into_inner();
        let follows_while = parts.next().is_some_and(|head| head.as_rule() == Rule::while_head);
        if repeat.len() > 2 || follows_while { None } else { repeat.next() }
    })
}

/// The operator of fun's that a sign is, or that it is as tight as.
fn level_of(sign: &str) -> &str {
    match sign {
        "∧" | "&&" | "/\\" => "and",
        "∨" | "||" | "\\/" => "or",
        "mod" => "/",
        "=" | "!=" => "==",
        _ => sign,
    }
}

/// Some books write `!l` for the content of `l`, and in C `!` binds tighter than a comparison. Here it would do neither.
fn refuse_bare_comparison(builder: &Builder, negated: NodeId, span: Span) -> Lowered<()> {
    let is_comparison = match builder.tree[negated] {
        Kind::Binary(operator, ..) => operator.compares(),
        Kind::Unary(Unary::Not, _) => matches!(builder.tree.surface(negated).origin, Origin::Sugar(_)),
        _ => false,
    };
    if is_comparison && !builder.is_bracketed(negated) {
        return Err(Diagnostic::error(span, "it is not clear what this `!` applies to")
            .help("write `!(a >= b)` for a negation; to read a variable, write its name without `!`"));
    }
    Ok(())
}

struct Lowering<'b, 't>(&'b mut Builder<'t>);

impl Lowering<'_, '_> {
    fn sequence(&mut self, first: NodeId, second: NodeId) -> NodeId {
        self.0.written(Kind::Seq([first, second].into()), self.0.outer(first).to(self.0.outer(second)))
    }

    fn joined(&mut self, statements: Vec<NodeId>) -> Option<NodeId> {
        statements.into_iter().rev().reduce(|rest, first| self.sequence(first, rest))
    }

    fn checked(&mut self, assertion: Assertion, body: NodeId, is_after: bool) -> NodeId {
        let is_invariant = assertion.role == AssertionRole::Invariant;
        let span = if is_invariant { self.0.outer(body) } else { assertion.span.to(self.0.outer(body)) };
        self.0.written(Kind::Asserted(Box::new(Asserted { assertion, body, is_after })), span)
    }

    fn checked_before(&mut self, assertions: Vec<Assertion>, body: NodeId) -> NodeId {
        assertions.into_iter().rev().fold(body, |body, assertion| self.checked(assertion, body, false))
    }

    /// The statements, each with the assertions before it; and the assertions that no statement follows.
    fn items(&mut self, pair: Pair) -> Lowered<(Vec<NodeId>, Vec<Assertion>)> {
        let (mut statements, mut waiting) = (Vec::new(), Vec::new());
        for statement in pair.into_inner() {
            if let Some(braces) = statement.clone().into_inner().optional(Rule::assertion) {
                waiting.push(assertion::lower(self.0, braces, AssertionRole::Between)?);
            } else {
                let body = self.expression(statement)?;
                statements.push(self.checked_before(std::mem::take(&mut waiting), body));
            }
        }
        Ok((statements, waiting))
    }

    fn statements(&mut self, pair: Pair) -> Lowered {
        let span = self.0.span(&pair);
        let (mut statements, last_assertions) = self.items(pair)?;
        let last = statements.pop().unwrap_or_else(|| self.0.implied(Kind::Unit, span));
        statements.push(last_assertions.into_iter().fold(last, |body, assertion| self.checked(assertion, body, true)));
        Ok(self.joined(statements).unwrap_or_default())
    }

    fn triple(&mut self, mut pairs: pest::iterators::Pairs<Rule>) -> Lowered {
        let precondition = assertion::lower(self.0, pairs.part(), AssertionRole::Precondition)?;
        let body = match pairs.optional(Rule::statements) {
            Some(statements) => self.statements(statements)?,
            None => self.0.implied(Kind::Unit, precondition.span),
        };
        let postcondition = assertion::lower(self.0, pairs.part(), AssertionRole::Postcondition)?;
        let body = self.checked(postcondition, body, true);
        Ok(self.checked(precondition, body, false))
    }

    /// `do s until b`; or, after the head of a `while`, just `s`.
    fn repeat(&mut self, pair: Pair) -> Lowered {
        let (span, mut parts) = (self.0.span(&pair), pair.into_inner());
        let (_, body) = (parts.part(), nested(|| self.expression(parts.part()))?);
        let Some(test) = parts.nth(1) else { return Ok(body) };
        let test = self.expression(test)?;
        Ok(self.0.written(Kind::Repeat { body, test }, span))
    }

    /// `if b then s else s fi`, `while b do s od` or `repeat s until b`, each of whose bodies is a sequence.
    fn with_sequences(&mut self, pair: Pair) -> Lowered<Kind> {
        let (mut test, mut invariant, mut bodies) = (NodeId::default(), None, Vec::new());
        for part in pair.clone().into_inner() {
            match part.as_rule() {
                Rule::test => test = self.expression(part)?,
                Rule::statements => bodies.push(nested(|| self.statements(part))?),
                Rule::invariant | Rule::before => invariant = Some(part),
                _ => {}
            }
        }
        Ok(match (pair.as_rule(), &bodies[..]) {
            (Rule::closed_if, &[then, otherwise]) => Kind::If { test, then, otherwise },
            (Rule::closed_if, _) => {
                Kind::If { test, then: bodies[0], otherwise: self.0.implied(Kind::Unit, self.0.span(&pair)) }
            }
            (Rule::closed_while, _) => {
                Kind::While { test: self.with_invariant(invariant, test)?, body: bodies[0], step: None }
            }
            _ => Kind::Repeat { body: bodies[0], test },
        })
    }

    /// A loop's invariant is checked before each evaluation of its test.
    fn with_invariant(&mut self, invariant: Option<Pair>, test: NodeId) -> Lowered {
        let Some(invariant) = invariant else { return Ok(test) };
        let invariant = assertion::lower(self.0, invariant.into_inner().part(), AssertionRole::Invariant)?;
        Ok(self.checked(invariant, test, false))
    }

    /// Statements that no expression follows.
    fn alone(&mut self, statements: NodeId) -> Lowered {
        let span = self.0.outer(statements);
        if self.0.is_fragment() {
            return Err(Diagnostic::error(span, "expected an expression, found a statement").help("`==` compares"));
        }
        self.0.tree.ends_in_state = true;
        Ok(statements)
    }

    fn conditional(&mut self, head: Pair, otherwise: NodeId) -> Lowered<Kind> {
        let parts = head.into_inner().filter(|it| matches!(it.as_rule(), Rule::test | Rule::body));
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
        Ok(self.0.stand_for(whole, span, "int x, y = a is x = 0; y = a"))
    }
}

/// A statement is a flat list too: the heads of `if`, `while` and `for` are its prefix operators.
impl<'i> Operators<'i> for Lowering<'_, '_> {
    type Rule = Rule;

    fn fixity(&self, pair: &Pair<'i>) -> Fixity {
        match pair.as_rule() {
            Rule::conditional if pair.clone().into_inner().all(|it| it.as_rule() != Rule::otherwise) => Fixity::Atom,
            Rule::conditional | Rule::while_head | Rule::for_head | Rule::before => Fixity::Prefix(0),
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
            Rule::repeat => return self.repeat(pair),
            Rule::assertion => {
                return Err(Diagnostic::error(span, "this assertion has no statement after it")
                    .help("an assertion is no statement; if nothing is to be done here, write `skip` after it"));
            }
            Rule::print => Kind::Unary(Unary::Print, self.expression(parts.last().unwrap_or(pair))?),
            Rule::read => Kind::Read,
            Rule::closed_if | Rule::closed_while | Rule::repeat_all => self.with_sequences(pair)?,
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
        if operator.as_str() == "!" {
            refuse_bare_comparison(self.0, operand, span)?;
        }
        if rule == Rule::before {
            let assertion = assertion::lower(self.0, operator.into_inner().part(), AssertionRole::Between)?;
            return Ok(self.checked(assertion, operand, false));
        }
        let is_code = |part: &Pair| matches!(part.as_rule(), Rule::test | Rule::statement);
        let mut parts = self.expressions(operator.clone().into_inner().filter(is_code))?;
        if let Some(test) = parts.get_mut(usize::from(rule == Rule::for_head)) {
            let invariant = operator.into_inner().find(|it| matches!(it.as_rule(), Rule::invariant | Rule::before));
            *test = self.with_invariant(invariant, *test)?;
        }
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
            "mod" => self.0.binary(Binary::Mod, left, right),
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
