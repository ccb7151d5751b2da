//! Three classes that shadow each other's fields and override each other's methods.
//!
//! `high` may call `low`, and either may call upward, so no call goes round in a circle.

use super::{Generator, Type};
use crate::syntax::{Class, Expr, Function, Name, Node, op, var};
use std::rc::Rc;

const CLASSES: usize = 3;

impl Generator<'_> {
    pub(super) fn classes(&mut self) -> Vec<Class> {
        let class = |index| {
            let parent = (index > 0).then(|| self.choices.below(index));
            let fields = if index == 0 { vec!["x", "y"] } else { vec![self.choices.pick(&["x", "y"])] };
            let mut methods = vec![self.initializer(index, &fields)];
            for name in ["low", "high"] {
                if index == 0 || !self.choices.one_in(3) {
                    methods.push(self.method(index, name));
                }
            }
            Class { parent, fields, methods }
        };
        (0..CLASSES).map(class).collect()
    }

    fn initializer(&mut self, class: usize, fields: &[Name]) -> Rc<Function> {
        let mut steps: Vec<Node> = Vec::new();
        if class > 0 && !self.errs(4) {
            steps.push(Expr::Super("initialize", vec![var("z")], class).into());
        }
        steps.extend(fields.iter().map(|&field| Expr::Assign(field, op("+", [var("z"), self.literal()])).into()));
        Function { name: "initialize", params: self.params(&["z"]), default: None, body: Expr::Seq(steps).into() }
            .into()
    }

    fn method(&mut self, class: usize, name: Name) -> Rc<Function> {
        let param = self.name(Type::Int);
        self.method = Some((class, name));
        let body = self.with_integers(&["x", "y", param], |it| it.body((param, Type::Int), Type::Int, 2));
        self.method = None;
        Function { name, params: self.params(&[param]), default: None, body }.into()
    }

    pub(super) fn object(&mut self, depth: usize) -> Node {
        if depth > 0 && self.choices.one_in(4) {
            let class = if self.choices.one_in(3) { 1 } else { 0 };
            return Expr::Cast(self.expr(Type::Object, depth), class).into();
        }
        Expr::New(self.choices.below(CLASSES), self.arguments(1, depth)).into()
    }

    /// Asks an object for an integer or a truth, if that can be done here.
    pub(super) fn message(&mut self, ty: Type, depth: usize) -> Option<Node> {
        let message = match (self.method, ty) {
            (None, Type::Bool) => Expr::InstanceOf(self.expr(Type::Object, depth), self.choices.below(CLASSES)),
            (Some(_), Type::Bool) => Expr::InstanceOf(var("self"), self.choices.below(CLASSES)),
            (None, _) => {
                let name = if self.errs(10) { "missing" } else { self.choices.pick(&["high", "high", "low"]) };
                Expr::Send(self.expr(Type::Object, depth), name, self.arguments(1, depth), None)
            }
            (Some((class, "high")), _) if class == 0 || !self.choices.one_in(3) => {
                Expr::Send(var("self"), "low", self.arguments(1, depth), Some(class))
            }
            (Some((0, _)), _) => return None,
            (Some((class, name)), _) => Expr::Super(name, self.arguments(1, depth), class),
        };
        Some(message.into())
    }
}
