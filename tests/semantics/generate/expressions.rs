//! Expressions of each type.

use super::{Generator, Type};
use crate::syntax::{Expr, Function, Lang, Name, Node, lambda, num, op, var};
use stepscope::Pass;

impl Generator<'_> {
    pub(super) fn expr(&mut self, ty: Type, depth: usize) -> Node {
        if self.errs(24) {
            let other = self.any_type();
            return if other == ty { var("w") } else { self.construct(other, 0) };
        }
        if depth == 0 || self.choices.below(8) == 0 {
            return self.leaf(ty);
        }
        let general = if self.choices.below(5) < 2 { None } else { self.form(ty, depth - 1) };
        general.unwrap_or_else(|| self.construct(ty, depth - 1))
    }

    pub(super) fn int(&mut self, depth: usize) -> Node {
        self.expr(Type::Int, depth)
    }

    fn leaf(&mut self, ty: Type) -> Node {
        match self.visible(ty, true).filter(|_| self.choices.below(4) > 0) {
            Some(name) => var(name),
            None if ty == Type::Int => self.literal(),
            None if ty == Type::Bool => Expr::Bool(self.choices.one_in(2)).into(),
            None => self.construct(ty, 0),
        }
    }

    /// Mostly small, and sometimes at the edge of a machine word.
    pub(super) fn literal(&mut self) -> Node {
        let n = match self.choices.one_in(24) {
            true => self.choices.pick(&[i64::MAX, i64::MIN, 1 << 32]),
            false => self.choices.pick(&[1, 2, 3, 5, 7, 11, 0, -1, -4]),
        };
        if n < 0 && self.lang == Lang::Bc { op("negate", [num(n.saturating_neg())]) } else { num(n) }
    }

    /// Something that makes a value of this type, from parts of this depth.
    fn construct(&mut self, ty: Type, depth: usize) -> Node {
        match ty {
            Type::Int => self.arithmetic(depth),
            Type::Bool => self.condition(depth),
            Type::Unary | Type::Maker | Type::Taker => {
                let from = if ty == Type::Taker { Type::Unary } else { Type::Int };
                let param = (self.name(from), from);
                self.function(&[param], if ty == Type::Maker { Type::Unary } else { Type::Int }, depth)
            }
            Type::Binary => {
                let params = self.two_names().map(|name| (name, Type::Int));
                self.function(&params, Type::Int, depth)
            }
            Type::Box => op("Box", [self.int(depth)]),
            Type::Record => {
                let names: &[Name] = self.choices.pick(&[&["a", "b"][..], &["b", "a"], &["a", "b", "a"]]);
                Expr::Record(names.iter().map(|&name| (name, self.int(depth))).collect()).into()
            }
            Type::List => self.list(depth),
            Type::Object => self.object(depth),
        }
    }

    pub(super) fn params(&mut self, names: &[Name]) -> Vec<(Name, Option<Pass>)> {
        let modes = [Pass::Value, Pass::Reference, Pass::ValueResult, Pass::Name, Pass::Need];
        let modes = &modes[..if self.style.pure { 3 } else { 5 }];
        let mut mode = || (self.lang == Lang::Fun && self.choices.one_in(3)).then(|| self.choices.pick(modes));
        names.iter().map(|&name| (name, mode())).collect()
    }

    fn function(&mut self, params: &[(Name, Type)], result: Type, depth: usize) -> Node {
        let default = (self.lang == Lang::Bmfae && self.choices.one_in(3)).then(|| self.expr(params[0].1, 0));
        let body = self.with(params, |it| it.body(params[0], result, depth));
        let params = self.params(&params.iter().map(|&(name, _)| name).collect::<Vec<_>>());
        Expr::Lambda(Function { name: "", params, default, body }.into()).into()
    }

    /// Often writes to a parameter first, which is what tells the ways of passing apart.
    pub(super) fn body(&mut self, (param, ty): (Name, Type), result: Type, depth: usize) -> Node {
        if !(self.assigns() && ty == Type::Int && self.choices.one_in(2)) {
            return self.expr(result, depth);
        }
        let write = Expr::Assign(param, op("+", [var(param), self.int(0)]));
        Expr::Seq(vec![write.into(), self.expr(result, depth)]).into()
    }

    pub(super) fn assigns(&self) -> bool {
        self.lang.has_cells() && self.lang != Lang::Imp && !self.style.pure
    }

    fn arithmetic(&mut self, depth: usize) -> Node {
        let signs: &[&str] = match self.lang {
            Lang::Rfae => &["+", "-", "*", "+", "/", "%", "negate"],
            Lang::B | Lang::Fun | Lang::Imp => &["+", "-", "*", "+", "-", "/"],
            Lang::Bc => &["+", "-", "*", "+", "/", "%", "^", "negate", "?"],
            _ => &["+", "+", "*"],
        };
        match self.choices.pick(signs) {
            "negate" => op("negate", [self.int(depth)]),
            "?" => self.condition(depth),
            // Otherwise too many divisors would be zero, and too many powers huge.
            sign @ ("/" | "%" | "^") if !self.choices.one_in(6) => {
                op(sign, [self.int(depth), num(self.choices.pick(&[2, 3]))])
            }
            sign => op(sign, [self.int(depth), self.int(depth)]),
        }
    }

    pub(super) fn condition(&mut self, depth: usize) -> Node {
        let signs: &[&str] = match self.lang {
            Lang::Face => &["<"],
            Lang::B => &["<", "==", "not", "same"],
            Lang::Rfae | Lang::Bc => &["<", "<=", ">", ">=", "==", "!=", "not", "&&", "||"],
            Lang::Imp => &["<", "<=", ">", ">=", "==", "not", "and", "or", "zero?", "even?"],
            _ => &["<", "<=", ">", ">=", "==", "not", "and", "or", "zero?", "even?", "null?", "number?"],
        };
        let truth = if self.lang == Lang::Bc { Type::Int } else { Type::Bool };
        match self.choices.pick(signs) {
            "not" => op("not", [self.expr(truth, depth)]),
            sign @ ("and" | "or" | "&&" | "||") => op(sign, [self.expr(truth, depth), self.expr(truth, depth)]),
            sign @ ("zero?" | "even?") => op(sign, [self.int(depth)]),
            "null?" => op("null?", [self.expr(Type::List, depth)]),
            "number?" => op("number?", [self.anything(depth)]),
            "same" => op("==", [self.anything(depth), self.anything(depth)]),
            // The checker lets `equals` take any type, so there a mistake is not its fault.
            "==" if self.style.typed => op("==", [self.literal(), self.literal()]),
            sign => op(sign, [self.int(depth), self.int(depth)]),
        }
    }

    fn anything(&mut self, depth: usize) -> Node {
        if self.lang == Lang::B && self.choices.one_in(2) {
            return if self.choices.one_in(2) { Expr::Unit } else { Expr::Record(vec![]) }.into();
        }
        let ty = self.any_type();
        self.expr(ty, depth)
    }

    fn list(&mut self, depth: usize) -> Node {
        let (empty, cons) = if self.lang == Lang::Face { ("nil", "::") } else { ("emptyList", "cons") };
        match (self.choices.below(4), self.lang) {
            (0, _) => op(empty, []),
            (1, Lang::Fun) => op("list", [self.int(depth), self.int(depth)]),
            _ if depth == 0 => op(cons, [self.int(0), op(empty, [])]),
            (2, Lang::Fun) => op("cdr", [self.expr(Type::List, depth)]),
            (2, _) => op("++", [self.expr(Type::List, depth), self.expr(Type::List, depth)]),
            _ => op(cons, [self.int(depth), self.expr(Type::List, depth)]),
        }
    }

    pub(super) fn consume_list(&mut self, depth: usize) -> Node {
        let list = self.expr(Type::List, depth);
        if self.lang == Lang::Fun {
            return op("car", [list]);
        }
        let step = lambda("x", lambda("y", op("+", [var("x"), op("*", [var("y"), num(2)])])));
        op("foldr", [list, self.int(0), step])
    }
}
