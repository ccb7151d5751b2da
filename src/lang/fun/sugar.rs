//! The two `for` loops, as what they stand for.

use super::lower::{Lowering, Pair};
use crate::lang::builder::{Lowered, Parts};
use crate::lang::precedence::Operators;
use crate::syntax::*;

impl<'i> Lowering<'_, '_> {
    fn repeated(&mut self, test: NodeId, body: NodeId, step: NodeId, span: Span) -> NodeId {
        let body = self.builder.implied(Kind::Seq([body, step].into()), span);
        self.builder.implied(Kind::While { test, body, step: None }, span)
    }

    pub(super) fn counting_loop(&mut self, head: Pair<'i>, body: NodeId, span: Span) -> Lowered {
        let mut parts = head.into_inner();
        let counter = self.builder.binder(&parts.part(), BinderRole::Variable);
        let (from, to) = (self.expression(parts.part())?, self.expression(parts.part())?);
        let Binder { name, span: place, .. } = self.builder.tree[counter];
        let [tested, old, one] =
            [Kind::Name(name), Kind::Name(name), Kind::Int(1)].map(|kind| self.builder.implied(kind, place));
        let test = self.builder.implied(Kind::Binary(Binary::LessEq, tested, to), place.to(self.builder.outer(to)));
        let value = self.builder.implied(Kind::Binary(Binary::Add, old, one), place);
        let step = self.builder.implied(Kind::Assign { target: Mention { name, span: place }, value }, place);
        let body = self.repeated(test, body, step, span);
        let equation = "for x := a to b do e is let x = a in while x <= b { e ; set x = x + 1 }";
        Ok(self.builder.sugar(Kind::Let { bindings: [(counter, from)].into(), body }, span, equation))
    }

    pub(super) fn three_part_loop(&mut self, head: Pair<'i>, body: NodeId, span: Span) -> Lowered {
        let parts = self.expressions(head.into_inner())?;
        let rest = self.repeated(parts[1], body, parts[2], span);
        Ok(self.builder.sugar(
            Kind::Seq([parts[0], rest].into()),
            span,
            "for (a ; b ; c) e is { a ; while b { e ; c } }",
        ))
    }
}
