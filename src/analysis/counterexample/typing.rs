//! Simple types, which steer random programs towards running even where the language has none.

use super::sketch::Shared;
use crate::lang::rules::Sort;
use crate::lang::rules::family::*;
use fastrand::Rng;
use std::rc::Rc;

#[derive(Clone, PartialEq)]
pub enum Type {
    Number,
    Boolean,
    Function(Rc<Type>, Rc<Type>),
    Box(Rc<Type>),
    /// Whatever a form of a file's own gives.
    Other,
}

/// Which types a language can make.
#[derive(Clone, Copy)]
pub struct Palette {
    pub booleans: bool,
    pub functions: bool,
    pub boxes: bool,
    pub others: bool,
}

impl Type {
    pub fn function(from: Type, to: Type) -> Type {
        Type::Function(Rc::new(from), Rc::new(to))
    }
}

impl Palette {
    /// Mostly a number, and small.
    pub fn any(self, rng: &mut Rng, depth: u32) -> Type {
        match rng.u8(..12) {
            0..=3 if self.functions && depth > 0 => {
                let from = if rng.u8(..4) == 0 { self.any(rng, depth - 1) } else { Type::Number };
                Type::function(from, if rng.u8(..4) == 0 { self.any(rng, depth - 1) } else { Type::Number })
            }
            4 | 5 if self.boxes && depth > 0 => Type::Box(Rc::new(self.any(rng, 0))),
            6 if self.booleans => Type::Boolean,
            7 | 8 if self.others => Type::Other,
            _ => Type::Number,
        }
    }

    /// The same type with one part changed.
    pub fn changed(self, wanted: &Type, rng: &mut Rng) -> Type {
        match wanted {
            Type::Function(from, to) if rng.bool() => Type::function(self.changed(from, rng), Type::clone(to)),
            Type::Function(from, to) => Type::function(Type::clone(from), self.changed(to, rng)),
            Type::Box(content) if rng.bool() => Type::Box(Rc::new(self.changed(content, rng))),
            Type::Number | Type::Boolean | Type::Box(_) | Type::Other => self.any(rng, 1),
        }
    }

    /// A type for each hole of a form, with which it gives the wanted one. That of a name is its variable's.
    pub fn holes(self, form: &Shared, wanted: &Type, rng: &mut Rng) -> Option<Vec<Type>> {
        use Type::{Boolean, Number};
        let own = || wanted.clone();
        let all = |each: Type| vec![each; form.sorts.len()];
        Some(match (form.id, wanted) {
            (ADD | MUL | DIV | MOD | SUBTRACT | NEGATE | ADD_TO | MUL_BY, Number) => all(Number),
            (LESS | EQUAL | AT_MOST | UNEQUAL | GREATER | AT_LEAST, Boolean) => all(Number),
            (TRUE | FALSE | NOT | AND | OR, Boolean) => all(Boolean),
            (IF, _) => vec![Boolean, own(), own()],
            (VAL | VAR, _) => {
                let bound = self.any(rng, 2);
                vec![bound.clone(), bound, own()]
            }
            (FUN, Type::Function(from, to)) => vec![Type::clone(from), Type::clone(to)],
            (DEFAULTED, Type::Function(from, to)) => vec![Type::clone(from), Type::clone(from), Type::clone(to)],
            (REC, _) => vec![Type::function(Number, Number), Number, Number, own()],
            (APP, _) => {
                let argument = if rng.bool() { Number } else { self.any(rng, 1) };
                vec![Type::function(argument.clone(), own()), argument]
            }
            (BARE_CALL, _) => vec![Type::function(Number, own())],
            (NEW_BOX, Type::Box(content)) => vec![Type::clone(content)],
            (GET_BOX, _) => vec![Type::Box(Rc::new(own()))],
            (SET_BOX, _) => vec![Type::Box(Rc::new(own())), own()],
            (ASSIGN, _) => all(own()),
            (SEQ, _) => vec![Number, own()],
            (NIL | CONS | APPEND, Type::Other) => {
                [&[Number, Type::Other][..], &all(Type::Other)].concat()[usize::from(form.id != CONS)..].into()
            }
            (FOLDR, _) => vec![Type::Other, own(), Type::function(Number, Type::function(own(), own()))],
            _ if form.is_new => {
                let guess = |&sort: &Sort| match rng.u8(..6) {
                    0 | 1 if sort == Sort::Expression => Type::Other,
                    2 => own(),
                    3 if sort == Sort::Expression => self.any(rng, 1),
                    _ => Number,
                };
                form.sorts.iter().map(guess).collect()
            }
            _ => return None,
        })
    }
}
