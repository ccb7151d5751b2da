//! The forms of the book's exercises, as what they stand for.

use crate::lang::builder::Builder;
use crate::syntax::{Binary, BinderId, Kind, NodeId, Span, Unary, plural};

/// `arms` has each test, and then its result.
pub fn cond(builder: &mut Builder, arms: &[NodeId], span: Span) -> NodeId {
    let message = "no test of this `cond` holds".to_owned();
    let no_case = builder.failure("bad-match", span, message, "end it with `zero?(0) ==> e`");
    let whole = arms.chunks(2).rev().fold(no_case, |otherwise, arm| {
        let own = Span { start: builder.outer(arm[0]).start, ..span };
        builder.implied(Kind::If { test: arm[0], then: arm[1], otherwise }, own)
    });
    builder.stand_for(whole, span, "cond t ==> a … end is if t then a else cond … end")
}

pub fn unpack(builder: &mut Builder, binders: &[BinderId], list: NodeId, body: NodeId, span: Span) -> NodeId {
    let place = builder.outer(list);
    let whole = builder.fresh_binder("l′", place);
    let mut rest = builder.implied(Kind::Name(builder.tree[whole].name), place);
    let mut bindings = Vec::new();
    for &binder in binders {
        bindings.push((binder, builder.implied(Kind::Unary(Unary::Car, rest), place)));
        rest = builder.implied(Kind::Unary(Unary::Cdr, rest), place);
    }
    let message = format!("this list has more than {}", plural(binders.len() as u64, "item"));
    let otherwise = builder.failure("bad-match", place, message, "give `unpack` one name for each item");
    let test = builder.implied(Kind::Unary(Unary::IsNull, rest), place);
    let then = builder.implied(Kind::Let { bindings: bindings.into(), body }, span);
    let body = builder.implied(Kind::If { test, then, otherwise }, span);
    let equation = "unpack x y = l in e is let x = car(l) y = car(cdr(l)) in e, if l has no more items";
    builder.sugar(Kind::Let { bindings: [(whole, list)].into(), body }, span, equation)
}

/// An array is a list of references. `operands` are the array, the index and, for a write, the new value.
pub fn array_access(builder: &mut Builder, operands: &[NodeId], span: Span) -> NodeId {
    let element = builder.implied(Kind::Binary(Binary::Element, operands[0], operands[1]), span);
    match operands.get(2) {
        Some(&value) => {
            let write = Kind::Binary(Binary::SetBox, element, value);
            builder.sugar(write, span, "arrayset(a, i, v) is setref(element(a, i), v)")
        }
        None => builder.sugar(Kind::Unary(Unary::GetBox, element), span, "arrayref(a, i) is deref(element(a, i))"),
    }
}
