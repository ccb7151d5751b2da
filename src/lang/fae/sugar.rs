//! The family's syntactic sugar, one function an equation.

use crate::lang::builder::Builder;
use crate::syntax::*;

/// Makes the inner nodes of one piece of sugar, which all point at its text.
struct Expansion<'b, 't> {
    builder: &'b mut Builder<'t>,
    span: Span,
}

impl Expansion<'_, '_> {
    fn node(&mut self, kind: Kind) -> NodeId {
        self.builder.implied(kind, self.span)
    }

    fn finish(self, kind: Kind, equation: &'static str) -> NodeId {
        self.builder.sugar(kind, self.span, equation)
    }

    fn negation(&mut self, operand: NodeId) -> Kind {
        Kind::Binary(Binary::Mul, operand, self.node(Kind::Int(-1)))
    }

    fn not(&mut self, test: NodeId) -> Kind {
        Kind::If { test, then: self.node(Kind::Bool(false)), otherwise: self.node(Kind::Bool(true)) }
    }

    fn or(&mut self, test: NodeId, otherwise: NodeId) -> Kind {
        Kind::If { test, then: self.node(Kind::Bool(true)), otherwise }
    }

    fn at_most(&mut self, left: NodeId, right: NodeId) -> Kind {
        let less = self.node(Kind::Binary(Binary::Less, left, right));
        let equal = self.node(Kind::Binary(Binary::Equal, left, right));
        self.or(less, equal)
    }

    fn apply(&mut self, function: NodeId, argument: NodeId) -> NodeId {
        self.node(Kind::call(Callee::Expr(function), vec![argument]))
    }

    fn apply_twice(&mut self, function: NodeId, first: NodeId, second: NodeId) -> NodeId {
        let partial = self.apply(function, first);
        self.apply(partial, second)
    }

    /// `λx.λy.body`, with names that capture nothing.
    fn list(&mut self, body: impl FnOnce(&mut Self, NodeId, NodeId) -> NodeId) -> Kind {
        let binders = ["x′", "y′"].map(|spelling| self.builder.fresh_binder(spelling, self.span));
        let [x, y] = binders.map(|binder| self.node(Kind::Name(self.builder.tree[binder].name)));
        let body = body(self, x, y);
        let inner = self.node(Kind::function(Function::new(vec![binders[1]], body)));
        Kind::function(Function::new(vec![binders[0]], inner))
    }
}

pub fn val(builder: &mut Builder, binder: BinderId, value: NodeId, body: NodeId, span: Span) -> NodeId {
    builder.tree.nickname(value, builder.tree[binder].name);
    let function = builder.implied(Kind::function(Function::new(vec![binder], body)), span);
    builder.sugar(Kind::call(Callee::Expr(function), vec![value]), span, "val x = a; b is (λx.b)(a)")
}

pub fn update(builder: &mut Builder, target: Mention, adds: bool, name: NodeId, operand: NodeId, span: Span) -> NodeId {
    let (operator, equation) =
        if adds { (Binary::Add, "x += e is x = x + e") } else { (Binary::Mul, "x *= e is x = x * e") };
    let value = builder.implied(Kind::Binary(operator, name, operand), span);
    builder.sugar(Kind::Assign { target, value }, span, equation)
}

pub fn negate(builder: &mut Builder, operand: NodeId, span: Span) -> NodeId {
    let mut it = Expansion { builder, span };
    let kind = it.negation(operand);
    it.finish(kind, "-e is e * -1")
}

pub fn not(builder: &mut Builder, operand: NodeId, span: Span) -> NodeId {
    let mut it = Expansion { builder, span };
    let kind = it.not(operand);
    it.finish(kind, "!e is if (e) false else true")
}

pub fn nil(builder: &mut Builder, span: Span) -> NodeId {
    let mut it = Expansion { builder, span };
    let kind = it.list(|_, _, y| y);
    it.finish(kind, "nil is λx.λy.y")
}

pub fn foldr(builder: &mut Builder, list: NodeId, initial: NodeId, function: NodeId, span: Span) -> NodeId {
    let mut it = Expansion { builder, span };
    let partial = it.apply(list, function);
    it.finish(Kind::call(Callee::Expr(partial), vec![initial]), "foldr l z f is l(f)(z)")
}

pub fn operator(builder: &mut Builder, sign: &str, a: NodeId, b: NodeId, span: Span) -> NodeId {
    let mut it = Expansion { builder, span };
    let negated = |it: &mut Expansion, kind| {
        let test = it.node(kind);
        it.not(test)
    };
    let (kind, equation) = match sign {
        "-" => {
            let negation = it.negation(b);
            (Kind::Binary(Binary::Add, a, it.node(negation)), "a - b is a + b * -1")
        }
        "&&" => (Kind::If { test: a, then: b, otherwise: it.node(Kind::Bool(false)) }, "a && b is if (a) b else false"),
        "||" => (it.or(a, b), "a || b is if (a) true else b"),
        "<=" => (it.at_most(a, b), "a <= b is a < b || a == b"),
        "!=" => (negated(&mut it, Kind::Binary(Binary::Equal, a, b)), "a != b is !(a == b)"),
        ">=" => (negated(&mut it, Kind::Binary(Binary::Less, a, b)), "a >= b is !(a < b)"),
        ">" => {
            let at_most = it.at_most(a, b);
            (negated(&mut it, at_most), "a > b is !(a <= b)")
        }
        "::" => {
            let cons = it.list(|it, x, y| {
                let rest = it.apply_twice(b, x, y);
                it.apply_twice(x, a, rest)
            });
            (cons, "a :: b is λx.λy.x(a)(b(x)(y))")
        }
        _ => {
            let append = it.list(|it, x, y| {
                let rest = it.apply_twice(b, x, y);
                it.apply_twice(a, x, rest)
            });
            (append, "a ++ b is λx.λy.a(x)(b(x)(y))")
        }
    };
    it.finish(kind, equation)
}
