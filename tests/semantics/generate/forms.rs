//! Bindings, control, calls and effects: the expressions that are not tied to the type that they make.

use super::{Generator, Type};
use crate::syntax::{Expr, Function, Lang, Name, Node, call, function, lambda, num, op, var};
use std::rc::Rc;

#[derive(Clone, Copy)]
enum Form {
    Let,
    If,
    Seq,
    Call,
    Invoke,
    Procedure,
    Recursion,
    Effect,
    Unbox,
    Field,
    Fold,
    Try,
    Throw,
    Vcc,
    Resume,
    Send,
}

impl Generator<'_> {
    /// None if the language has nothing of the kind.
    pub(super) fn form(&mut self, ty: Type, depth: usize) -> Option<Node> {
        let forms = self.forms(ty);
        Some(match *forms.get(self.choices.below(forms.len()))? {
            Form::Let => self.binding(ty, depth),
            Form::If => Expr::If(self.expr(Type::Bool, depth), self.expr(ty, depth), self.expr(ty, depth)).into(),
            Form::Seq => Expr::Seq(vec![self.effect(depth), self.expr(ty, depth)]).into(),
            Form::Call if ty == Type::Unary => call(self.expr(Type::Maker, depth), self.argument(depth)),
            Form::Call => self.application(depth),
            Form::Invoke => self.invocation(depth),
            Form::Procedure => self.procedure(depth, |it| it.expr(ty, depth)),
            Form::Recursion => self.recursion(depth),
            Form::Effect => self.write(depth),
            Form::Unbox => op("get", [self.expr(Type::Box, depth)]),
            Form::Field => Expr::Field(self.expr(Type::Record, depth), self.field()).into(),
            Form::Fold => self.consume_list(depth),
            Form::Try => {
                self.handlers += 1;
                let body = op("+", [self.int(depth), self.int(depth)]);
                self.handlers -= 1;
                Expr::Try(body, self.expr(Type::Unary, depth)).into()
            }
            Form::Throw => op("throw", [self.int(depth)]),
            Form::Vcc => Expr::Vcc("k", self.with(&[("k", Type::Unary)], |it| it.int(depth))).into(),
            // The continuation leaves its `vcc` as a value, and is entered again from outside.
            Form::Resume => Expr::Vcc("q", lambda("z", call(var("q"), self.expr(Type::Unary, depth)))).into(),
            Form::Send => self.message(ty, depth)?,
        })
    }

    fn forms(&self, ty: Type) -> Vec<Form> {
        use Lang::*;
        let (lang, is_int, pure) = (self.lang, ty == Type::Int, self.style.pure);
        let has_effects = self.assigns() || lang == Bfae;
        let weights = [
            (Form::Let, 3, !matches!(lang, Ae | Imp | Bc)),
            (Form::If, 2, matches!(lang, Face | Rfae | B | Fun)),
            (Form::Seq, 3, has_effects && lang != Bc),
            (Form::Call, 4, lang.has_lambdas() && (is_int || ty == Type::Unary)),
            (Form::Invoke, 5, is_int && !self.procedures.is_empty()),
            (Form::Procedure, 1, lang == B),
            (Form::Recursion, 1, is_int && matches!(lang, Rfae | B | Fun)),
            (Form::Effect, 2, is_int && has_effects && !self.style.typed),
            (Form::Unbox, 2, is_int && matches!(lang, Bfae | Bmfae)),
            (Form::Field, 2, is_int && lang == B),
            (Form::Fold, 1, is_int && matches!(lang, Face | Fun)),
            (Form::Try, 2, is_int && lang == Fun && !pure),
            (Form::Throw, 6, self.handlers > 0),
            (Form::Vcc, 3, is_int && lang == Kfae),
            (Form::Resume, 2, ty == Type::Unary && lang == Kfae),
            (Form::Send, 6, (is_int || ty == Type::Bool) && self.style.classes),
        ];
        let allowed = weights.into_iter().filter(|&(_, _, is_allowed)| is_allowed);
        allowed.flat_map(|(form, weight, _)| std::iter::repeat_n(form, weight)).collect()
    }

    fn binding(&mut self, ty: Type, depth: usize) -> Node {
        let bound = self.any_type();
        let mut names = vec![(self.name(bound), bound)];
        let second = self.name(Type::Int);
        if self.lang == Lang::Fun && second != names[0].0 && self.choices.one_in(2) {
            names.push((second, Type::Int));
        }
        let pairs = names.iter().map(|&(name, ty)| (name, self.expr(ty, depth))).collect();
        let body = self.with(&names, |it| it.expr(ty, depth));
        // As a `letrec`, the right sides may read the cells that are not filled yet.
        let is_recursive = self.lang == Lang::Fun && !self.style.pure && self.errs(3);
        if is_recursive { Expr::LetRec(pairs, body) } else { Expr::Let(pairs, body) }.into()
    }

    /// Half are variables, which can be shared, and many of the rest have an effect, which can be repeated.
    pub(super) fn argument(&mut self, depth: usize) -> Node {
        match (self.choices.below(8), self.visible(Type::Int, false)) {
            (0..3, Some(name)) => var(name),
            (3, Some(name)) => Expr::Bracketed(name).into(),
            (4, _) if self.lang == Lang::Bc => self.write(0),
            (4, _) if self.assigns() || self.lang == Lang::Bfae => Expr::Seq(vec![self.write(0), self.int(0)]).into(),
            _ => self.int(depth),
        }
    }

    pub(super) fn arguments(&mut self, count: usize, depth: usize) -> Vec<Node> {
        let extra = matches!(self.lang, Lang::B | Lang::Fun | Lang::Bc) && self.errs(10);
        (0..count + usize::from(extra)).map(|_| self.argument(depth)).collect()
    }

    fn application(&mut self, depth: usize) -> Node {
        match (self.choices.below(5), self.lang) {
            (3, Lang::Fun) => Expr::Call(self.expr(Type::Binary, depth), self.arguments(2, depth)).into(),
            (3, Lang::Bmfae) if self.style.mistakes => Expr::Call(self.expr(Type::Unary, depth), vec![]).into(),
            (3, Lang::Bmfae) => {
                let (default, body) = (
                    Some(self.int(depth)),
                    self.with_integers(&["z"], |it| it.body(("z", Type::Int), Type::Int, depth)),
                );
                let callee = Expr::Lambda(Function { name: "", params: vec![("z", None)], default, body }.into());
                let twice = op("+", [0, 1].map(|_| Expr::Call(var("d"), vec![]).into()));
                Expr::Let(vec![("d", callee.into())], twice).into()
            }
            (4, _) => call(self.expr(Type::Taker, depth), self.expr(Type::Unary, depth)),
            _ => Expr::Call(self.expr(Type::Unary, depth), self.arguments(1, depth)).into(),
        }
    }

    fn invocation(&mut self, depth: usize) -> Node {
        let (name, count) = self.choices.pick(&self.procedures);
        let name = if self.errs(12) { "x" } else { name };
        if self.lang == Lang::B && self.choices.one_in(3) {
            let names = (0..count).map(|_| self.visible(Type::Int, false).unwrap_or("x")).collect();
            return Expr::InvokeByReference(name, names).into();
        }
        Expr::Invoke(name, self.arguments(count, depth)).into()
    }

    /// A procedure of B, around its scope.
    pub(super) fn procedure(&mut self, depth: usize, scope: impl FnOnce(&mut Self) -> Node) -> Node {
        let (name, count) = self.choices.pick(&[("f", 1), ("g", 2)]);
        let params: Vec<Name> = (0..count).map(|_| self.name(Type::Int)).collect();
        let outside = self.procedures.clone();
        self.procedures.retain(|&(other, _)| other != name);
        let body = self.with_integers(&params, |it| it.body((params[0], Type::Int), Type::Int, depth));
        self.procedures.push((name, count));
        let scope = scope(self);
        self.procedures = outside;
        Expr::Define(function(name, &params, body), scope).into()
    }

    /// A function that counts down from a small number.
    fn recursion(&mut self, depth: usize) -> Node {
        let again = |argument| match self.lang {
            Lang::B => Rc::new(Expr::Invoke("down", vec![argument])),
            _ => call(var("down"), argument),
        };
        let (inner, outer) = (again(op("-", [var("n"), num(1)])), again(num(2)));
        let (base, step) = self.with_integers(&["n"], |it| (it.int(0), it.int(depth)));
        let body = Expr::If(op("<", [var("n"), num(1)]), base, op("+", [step, inner])).into();
        match self.lang {
            Lang::Fun => Expr::LetRec(vec![("down", lambda("n", body))], outer).into(),
            _ => Expr::Define(function("down", &["n"], body), outer).into(),
        }
    }

    fn field(&mut self) -> Name {
        if self.errs(10) { "c" } else { self.choices.pick(&["a", "b"]) }
    }

    /// An expression that is there for its effect, of any type.
    fn effect(&mut self, depth: usize) -> Node {
        let ty = self.any_type();
        match (self.choices.below(4), self.visible(ty, false)) {
            (2, Some(name)) if self.assigns() && matches!(ty, Type::Bool | Type::Box | Type::Record | Type::List) => {
                Expr::Assign(name, self.expr(ty, depth)).into()
            }
            (3, _) if matches!(self.lang, Lang::B | Lang::Fun) => {
                let test = op("<", [var("i"), num(self.choices.pick(&[1, 2, 3]))]);
                let step = Expr::Assign("i", op("+", [var("i"), num(1)])).into();
                let body = Expr::Seq(vec![self.with_integers(&["i"], |it| it.write(depth)), step]);
                Expr::Let(vec![("i", num(0))], Expr::While(test, body.into(), None).into()).into()
            }
            _ => self.write(depth),
        }
    }

    /// Stores or prints an integer.
    pub(super) fn write(&mut self, depth: usize) -> Node {
        let name = if self.errs(16) { Some("w") } else { self.visible(Type::Int, false) };
        match (self.choices.below(4), self.lang, name) {
            (_, Lang::Bfae, _) | (3, Lang::Bmfae, _) => op("set", [self.expr(Type::Box, depth), self.int(depth)]),
            (2, Lang::B, _) => op("write", [self.int(depth)]),
            (3, Lang::B, _) => Expr::SetField(self.expr(Type::Record, depth), self.field(), self.int(depth)).into(),
            (2, Lang::Mfae | Lang::Bmfae | Lang::Bc, Some(name)) => {
                let signs: &[&str] = if self.lang == Lang::Bc { &["+", "*", "-"] } else { &["+", "*"] };
                Expr::Update(name, self.choices.pick(signs), self.int(depth)).into()
            }
            (3, Lang::Bc, Some(name)) => {
                Expr::Increment(name, self.choices.pick(&["+", "-"]), self.choices.one_in(2)).into()
            }
            (_, _, Some(name)) => Expr::Assign(name, self.int(depth)).into(),
            (_, _, None) => self.int(depth),
        }
    }
}
