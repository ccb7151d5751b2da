//! The statements of imp and bc.

use super::{GLOBALS, Generator, Type};
use crate::syntax::{Expr, Item, Name, Node, function, num, op, var};

/// What encloses a bc statement.
#[derive(Clone, Copy, Default)]
struct Place {
    in_loop: bool,
    in_function: bool,
}

impl Generator<'_> {
    pub(super) fn imp(&mut self) -> Node {
        self.with_integers(&GLOBALS, |it| {
            let start = Expr::Assign("x", it.literal()).into();
            let statements = Expr::Seq(vec![start, it.imp_statements(2)]).into();
            Expr::Seq(vec![statements, op("+", [var("x"), it.int(2)])]).into()
        })
    }

    fn imp_statements(&mut self, depth: usize) -> Node {
        let first = self.imp_statement(depth);
        if self.choices.one_in(2) { Expr::Seq(vec![first, self.imp_statements(depth)]).into() } else { first }
    }

    fn imp_statement(&mut self, depth: usize) -> Node {
        let block = |it: &mut Self| op("block", [it.imp_statements(depth - 1)]);
        match self.choices.below(if depth == 0 { 4 } else { 8 }) {
            0 => Expr::Unit,
            1..4 => Expr::Assign(self.name(Type::Int), self.int(2)),
            4 | 5 => Expr::If(self.expr(Type::Bool, 2), block(self), self.imp_statement(depth - 1)),
            choice => {
                // Each level of nesting has its own counter.
                let counter = ["i", "j"][depth - 1];
                let [start, test, step] = self.count(counter);
                match choice {
                    6 => Expr::For([start, test, step, block(self)]),
                    _ => Expr::While(test, op("block", [Expr::Seq(vec![block(self), step]).into()]), None),
                }
            }
        }
        .into()
    }

    /// The start, the test and the step of a short loop.
    fn count(&mut self, counter: Name) -> [Node; 3] {
        let test = op("<", [var(counter), num(self.choices.pick(&[1, 2, 3]))]);
        [Expr::Assign(counter, num(0)).into(), test, Expr::Assign(counter, op("+", [var(counter), num(1)])).into()]
    }

    pub(super) fn bc(&mut self) -> Node {
        let mut items = vec![Item::Variables(vec!["x", "y"])];
        items.extend(["x", "y"].map(|name| Item::Statement(Expr::Assign(name, self.literal()).into())));
        items.extend(self.with_integers(&["x", "y"], |it| it.items(3, Place::default())));
        items.extend(["x", "y"].map(|name| Item::Statement(op("print", [var(name)]))));
        Expr::Block(items).into()
    }

    /// A block's items. `g` may call `f`, which calls nothing, and both may be called above their text.
    fn items(&mut self, depth: usize, place: Place) -> Vec<Item> {
        let (scope, procedures) = (self.scope.len(), self.procedures.clone());
        let mut pending = vec![];
        if depth == 3 || (depth > 0 && self.choices.one_in(4)) {
            pending = if place.in_function { vec![("f", 1)] } else { vec![("g", 2), ("f", 1)] };
            self.procedures.extend(&pending);
        }
        let mut items = Vec::new();
        for _ in 0..=self.choices.below(3) + depth / 3 * 2 {
            if self.choices.one_in(5) {
                let names = self.two_names()[..=self.choices.below(2)].to_vec();
                self.scope.extend(names.iter().map(|&name| (name, Type::Int)));
                items.push(Item::Variables(names));
            }
            if !self.choices.one_in(3) {
                items.extend(pending.pop().map(|it| self.definition(it, depth - 1)));
            }
            items.push(Item::Statement(self.statement(depth, place)));
        }
        items.extend(pending.into_iter().map(|it| self.definition(it, depth - 1)));
        self.scope.truncate(scope);
        self.procedures = procedures;
        items
    }

    fn definition(&mut self, (name, count): (Name, usize), depth: usize) -> Item {
        let (params, outside) = (&self.two_names()[..count], self.procedures.clone());
        self.procedures.retain(|&(other, _)| other < name);
        let body = self.with_integers(params, |it| {
            let mut items = vec![Item::Statement(Expr::Update(params[0], "+", it.int(0)).into())];
            items.extend(it.items(depth.min(1), Place { in_loop: false, in_function: true }));
            items.extend(it.choices.one_in(2).then(|| Item::Statement(op("return", [it.int(1)]))));
            Expr::Block(items)
        });
        self.procedures = outside;
        Item::Function(function(name, params, body.into()))
    }

    fn statement(&mut self, depth: usize, place: Place) -> Node {
        let block = |it: &mut Self, place| Node::new(Expr::Block(it.items(depth - 1, place)));
        match self.choices.below(if depth == 0 { 6 } else { 10 }) {
            0 | 1 => {
                let write = self.write(2);
                if matches!(*write, Expr::Assign(..) | Expr::Update(..)) { write } else { op("print", [write]) }
            }
            4 | 5 if place.in_loop => op(self.choices.pick(&["break", "continue"]), []),
            4 | 5 if place.in_function => op("return", [self.int(2)]),
            5 if self.choices.one_in(6) => op("halt", []),
            2..6 => op("print", [self.int(2)]),
            6 => Expr::If(self.condition(1), block(self, place), Expr::Unit.into()).into(),
            7 => Expr::If(self.int(1), block(self, place), block(self, place)).into(),
            choice => {
                let [start, test, step] = self.count("i");
                let body = self.with_integers(&["i"], |it| block(it, Place { in_loop: true, ..place }));
                let repeat = match choice {
                    8 => Expr::For([start, test, step, body]),
                    _ => Expr::While(op("<", [Expr::Increment("i", "+", false).into(), num(2)]), body, None),
                };
                Expr::Block(vec![Item::Variables(vec!["i"]), Item::Statement(repeat.into())]).into()
            }
        }
    }
}
