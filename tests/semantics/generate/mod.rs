//! Random programs that mostly finish with a value.
//!
//! A name's spelling fixes its type, so a program stays well typed whichever binding a name finds: under dynamic
//! scope too. There are few names, so that shadowing and aliasing are the rule.

mod classes;
mod expressions;
mod forms;
mod statements;

use crate::property::Choices;
use crate::syntax::{Expr, Lang, Name, Node, Source, function, op, var};

/// All the variables of an imp program.
pub const GLOBALS: [Name; 5] = ["x", "y", "z", "i", "j"];

#[derive(Clone, Copy, Default)]
pub struct Style {
    /// Sometimes put a free name, a wrong type or a wrong number of arguments.
    pub mistakes: bool,
    pub classes: bool,
    /// Keep to fun's type system, where `set` gives nothing.
    pub typed: bool,
    /// Keep to what the CPS transformation covers, and use the names that it likes to introduce.
    pub pure: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Int,
    Bool,
    /// From an integer to an integer.
    Unary,
    /// From two integers to an integer.
    Binary,
    /// From an integer to a [`Type::Unary`].
    Maker,
    /// From a [`Type::Unary`] to an integer.
    Taker,
    Box,
    Record,
    List,
    Object,
}

struct Generator<'a> {
    choices: &'a mut Choices,
    lang: Lang,
    style: Style,
    scope: Vec<(Name, Type)>,
    /// The functions that are not values and can be called without recursion, each with its number of parameters.
    procedures: Vec<(Name, usize)>,
    /// The class and the method being written.
    method: Option<(usize, Name)>,
    /// How many `try` bodies enclose this place.
    handlers: usize,
}

/// A program in the mix of styles that suits a test of its meaning.
pub fn any_program(choices: &mut Choices, lang: Lang) -> Source {
    let mistakes = choices.one_in(4) && !matches!(lang, Lang::Ae | Lang::Imp);
    let classes = lang == Lang::Fun && choices.one_in(3);
    program(choices, lang, Style { mistakes, classes, ..Style::default() })
}

pub fn program(choices: &mut Choices, lang: Lang, style: Style) -> Source {
    let mut it = Generator { choices, lang, style, scope: vec![], procedures: vec![], method: None, handlers: 0 };
    let classes = if style.classes { it.classes() } else { vec![] };
    let mut functions = Vec::new();
    for name in ["f", "g"].into_iter().filter(|_| lang == Lang::F1vae) {
        // `y` is free unless the scope is dynamic.
        let visible: &[Name] = if it.choices.one_in(3) { &["x", "y"] } else { &["x"] };
        functions.insert(0, function(name, &["x"], it.with_integers(visible, |it| it.expr(Type::Int, 2))));
        it.procedures.push((name, 1));
    }
    let body = match lang {
        Lang::Ae => it.expr(Type::Int, 4),
        Lang::Imp => it.imp(),
        Lang::Bc => it.bc(),
        _ => it.prelude(&["x", "y"]),
    };
    Source { lang, classes, functions, body }
}

impl Generator<'_> {
    /// Binds some integers, then something to call, around the rest of the program.
    fn prelude(&mut self, names: &[Name]) -> Node {
        let [name, rest @ ..] = names else { return self.opening() };
        let value = self.literal();
        Expr::Let(vec![(name, value)], self.with_integers(&[name], |it| it.prelude(rest))).into()
    }

    fn opening(&mut self) -> Node {
        if self.lang == Lang::B {
            return self.procedure(3, |it| it.result());
        }
        if !self.lang.has_lambdas() {
            return self.result();
        }
        let ty = if self.style.classes { Type::Object } else { Type::Unary };
        let (name, value) = (self.name(ty), self.expr(ty, 3));
        Expr::Let(vec![(name, value)], self.with(&[(name, ty)], |it| it.result())).into()
    }

    /// An integer that depends on the variables after the effects, so that a wrong write shows.
    fn result(&mut self) -> Node {
        let ty = if self.choices.one_in(8) { self.any_type() } else { Type::Int };
        let main = self.expr(ty, 4);
        if ty == Type::Int { op("+", [main, op("*", [var("x"), var("y")])]) } else { main }
    }

    fn with<T>(&mut self, names: &[(Name, Type)], make: impl FnOnce(&mut Self) -> T) -> T {
        let outside = self.scope.len();
        self.scope.extend(names);
        let made = make(self);
        self.scope.truncate(outside);
        made
    }

    fn with_integers<T>(&mut self, names: &[Name], make: impl FnOnce(&mut Self) -> T) -> T {
        self.with(&names.iter().map(|&name| (name, Type::Int)).collect::<Vec<_>>(), make)
    }

    fn names(&self, ty: Type) -> &'static [Name] {
        match ty {
            Type::Int if self.style.pure => &["x", "y", "'v0", "'k1"],
            Type::Unary if self.style.pure => &["f", "'k0", "'v1"],
            Type::Int => &["x", "y", "z"],
            Type::Bool => &["p"],
            Type::Unary => &["f", "g"],
            Type::Binary => &["h"],
            Type::Maker => &["m"],
            Type::Taker => &["t"],
            Type::Box => &["b", "c"],
            Type::Record => &["r", "s"],
            Type::List => &["l"],
            Type::Object => &["o"],
        }
    }

    /// A name to bind.
    fn name(&mut self, ty: Type) -> Name {
        self.choices.pick(self.names(ty))
    }

    /// Two different names to bind.
    fn two_names(&mut self) -> [Name; 2] {
        let names = self.names(Type::Int);
        let first = self.choices.below(names.len());
        [names[first], names[(first + 1) % names.len()]]
    }

    /// A name in scope. Counters are left out unless it is only read, or loops might not end.
    fn visible(&mut self, ty: Type, is_read: bool) -> Option<Name> {
        let fits = |&&(name, its): &&(Name, Type)| its == ty && (is_read || self.names(ty).contains(&name));
        let names: Vec<Name> = self.scope.iter().rev().filter(fits).map(|&(name, _)| name).collect();
        (!names.is_empty()).then(|| self.choices.pick(&names))
    }

    fn any_type(&mut self) -> Type {
        use Lang::*;
        let lang = self.lang;
        let types = [
            (Type::Int, true),
            (Type::Int, true),
            (Type::Bool, matches!(lang, Face | Rfae | B | Fun)),
            (Type::Unary, lang.has_lambdas()),
            (Type::Binary, lang == Fun),
            (Type::Maker, lang.has_lambdas()),
            (Type::Taker, lang.has_lambdas()),
            (Type::Box, matches!(lang, Bfae | Bmfae)),
            (Type::Box, matches!(lang, Bfae | Bmfae)),
            (Type::Record, lang == B),
            (Type::List, matches!(lang, Face | Fun)),
            (Type::Object, self.style.classes && self.method.is_none()),
        ];
        self.choices.pick(&types.into_iter().filter_map(|(ty, has)| has.then_some(ty)).collect::<Vec<_>>())
    }

    fn errs(&mut self, odds: usize) -> bool {
        // bc's programs are longer, so the same odds would stop them all at the start.
        self.style.mistakes && self.choices.one_in(odds) && (self.lang != Lang::Bc || self.choices.one_in(3))
    }
}
