//! Simple types, which steer random programs towards running even where the language has none.

pub mod steering;

use super::guide::Guide;
use super::sketch::Shared;
use crate::forms::{FormId, Sort};
use crate::lang::Feature;
use crate::rules::family::*;
use fastrand::Rng;
use std::rc::Rc;

pub const LABELS: [&str; 2] = ["a", "b"];

#[derive(Clone, PartialEq)]
pub enum Type {
    Number,
    Boolean,
    Function(Rc<Type>, Rc<Type>),
    Box(Rc<Type>),
    /// Whatever a form of a file's own gives.
    Other,
    /// A function of no parameter, or of two.
    Procedure(Rc<[Type]>, Rc<Type>),
    Top,
    Bottom,
    /// Each field by its place in [`LABELS`].
    Record(Rc<[(usize, Type)]>),
    /// The one that is in scope.
    Enum,
    /// `∀α.α → α`
    Identity,
    /// By the number of abstractions around its own.
    Variable(usize),
    Declared(FormId, Rc<[Type]>),
}

/// Which types a language can make.
#[derive(Clone, Copy)]
pub struct Palette<'a> {
    pub booleans: bool,
    pub functions: bool,
    pub boxes: bool,
    pub others: bool,
    /// Those of a typed language; none for another.
    pub features: &'static [Feature],
    /// The kinds of type that a file adds.
    pub declared: &'a [Shared],
    /// A file's typing rules, among which are any for `<:`.
    pub subtyping: &'a [Guide],
    /// What is in scope where the type is needed.
    pub has_enum: bool,
    pub type_variables: usize,
}

impl Type {
    pub fn function(from: Type, to: Type) -> Type {
        Type::Function(Rc::new(from), Rc::new(to))
    }

    pub fn of_function(from: Vec<Type>, to: Type) -> Type {
        if let [only] = &from[..] {
            Type::function(only.clone(), to)
        } else {
            Type::Procedure(from.into(), Rc::new(to))
        }
    }

    /// The parameters and the result of either kind of function.
    pub fn signature(&self) -> Option<(&[Type], &Type)> {
        match self {
            Type::Function(from, to) => Some((std::slice::from_ref(from), to)),
            Type::Procedure(from, to) => Some((from, to)),
            _ => None,
        }
    }
}

impl Palette<'_> {
    pub fn has(self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    pub fn has_identity(self) -> bool {
        self.has(Feature::Polymorphism) || self.has(Feature::Inference)
    }

    /// One that only a typed language has, if the dice fall on one that this has.
    fn typed(self, rng: &mut Rng, depth: u32) -> Option<Type> {
        let parts =
            |rng: &mut Rng, count: usize| -> Vec<Type> { (0..count).map(|_| self.any(rng, depth - 1)).collect() };
        Some(match rng.u8(..16) {
            0 | 1 => Type::Boolean,
            2..=4 if depth > 0 && !self.declared.is_empty() => {
                let form = &self.declared[rng.usize(..self.declared.len())];
                Type::Declared(form.id, parts(rng, form.sorts.len()).into())
            }
            5 if depth > 0 && self.has(Feature::Variadic) => {
                let count = 2 * rng.usize(..2);
                Type::of_function(parts(rng, count), self.any(rng, 0))
            }
            5 | 6 if depth > 0 && self.has(Feature::Subtyping) => {
                let fields = parts(rng, LABELS.len()).into_iter().enumerate();
                Type::Record(fields.filter_map(|field| (rng.u8(..3) > 0).then_some(field)).collect())
            }
            7 | 8 if self.has(Feature::Subtyping) => {
                if rng.u8(..5) == 0 {
                    Type::Bottom
                } else {
                    Type::Top
                }
            }
            6..=8 if self.has_enum => Type::Enum,
            6 | 7 if depth > 0 && self.has_identity() => Type::Identity,
            8 if self.type_variables > 0 => Type::Variable(rng.usize(..self.type_variables)),
            _ => return None,
        })
    }

    /// A type that will do where another is wanted.
    pub fn narrowed(self, wanted: &Type, rng: &mut Rng) -> Type {
        let by_file = rng.choice(self.subtyping).and_then(|rule| steering::below(rule, wanted, self, rng));
        if let (Some(lower), true) = (by_file, rng.u8(..4) > 0) {
            return lower;
        }
        match wanted {
            Type::Top => self.any(rng, 1),
            Type::Function(from, to) if rng.bool() => Type::function(Type::clone(from), self.narrowed(to, rng)),
            Type::Function(_, to) => Type::function(Type::Top, Type::clone(to)),
            Type::Record(fields) => {
                let field = |label: usize| match fields.iter().find(|it| it.0 == label) {
                    Some((_, of)) => (label, self.narrowed(of, rng)),
                    None => (label, Type::Number),
                };
                Type::Record((0..LABELS.len()).rev().map(field).collect())
            }
            _ => wanted.clone(),
        }
    }

    /// Mostly a number, and small.
    pub fn any(self, rng: &mut Rng, depth: u32) -> Type {
        if self.has(Feature::Types)
            && let Some(typed) = self.typed(rng, depth)
        {
            return typed;
        }
        match rng.u8(..12) {
            0..=3 if self.has(Feature::Types) && depth > 0 => {
                Type::function(self.any(rng, depth - 1), self.any(rng, depth - 1))
            }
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
            Type::Procedure(from, to) if rng.bool() => Type::Procedure(self.one_changed(from, rng).into(), to.clone()),
            Type::Declared(form, parts) if !parts.is_empty() => {
                Type::Declared(*form, self.one_changed(parts, rng).into())
            }
            Type::Record(fields) if !fields.is_empty() && rng.bool() => Type::Record(fields[1..].into()),
            Type::Record(fields) if !fields.is_empty() => {
                let (labels, types): (Vec<usize>, Vec<Type>) = fields.iter().cloned().unzip();
                Type::Record(labels.into_iter().zip(self.one_changed(&types, rng)).collect())
            }
            _ => self.any(rng, 1),
        }
    }

    fn one_changed(self, types: &[Type], rng: &mut Rng) -> Vec<Type> {
        let at = rng.usize(..types.len().max(1));
        types
            .iter()
            .enumerate()
            .map(|(index, of)| if index == at { self.changed(of, rng) } else { of.clone() })
            .collect()
    }

    /// A type for each hole of a form, with which it gives the wanted one. That of a name is its variable's.
    pub fn holes(self, form: &Shared, wanted: &Type, rng: &mut Rng) -> Option<Vec<Type>> {
        use Type::{Boolean, Number};
        let own = || wanted.clone();
        let all = |each: Type| vec![each; form.sorts.len()];
        let twice = |types: &[Type]| types.iter().flat_map(|of| [of.clone(), of.clone()]).collect::<Vec<_>>();
        if !form.rules.is_empty() && (form.is_new || rng.bool()) {
            return steering::holes(&form.rules[rng.usize(..form.rules.len())], wanted, self, rng);
        }
        Some(match (form.id, wanted) {
            (TYPED_VAL, _) => {
                let bound = self.any(rng, 2);
                vec![bound.clone(), bound.clone(), bound, own()]
            }
            (TYPED_FUN, _) => {
                let (from, to) = wanted.signature().filter(|(from, _)| from.len() == form.repeats)?;
                [twice(from), vec![to.clone()]].concat()
            }
            (TYPED_REC, _) => {
                let (from, to): (Vec<Type>, _) =
                    ((0..form.repeats).map(|_| self.any(rng, 0)).collect(), self.any(rng, 1));
                [vec![Type::of_function(from.clone(), to.clone())], twice(&from), twice(&[to]), vec![own()]].concat()
            }
            (CALL, _) => {
                let arguments: Vec<Type> = (0..form.repeats).map(|_| self.any(rng, 1)).collect();
                [vec![Type::of_function(arguments.clone(), own())], arguments].concat()
            }
            (APP, _) if self.has(Feature::Types) => {
                let argument = self.any(rng, 1);
                vec![Type::function(argument.clone(), own()), argument]
            }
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
