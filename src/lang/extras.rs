//! What only some languages have.

use super::Rule;
use crate::forms::Literal;
use crate::rules;
use crate::syntax::{Kind, Unary};
use crate::syntax::{Operand, Span, Symbol, Tree};
use rustc_hash::FxHashSet;

/// How a language's programs get their types.
#[derive(Clone, Copy, Debug)]
pub enum Typing {
    /// The derivation collects equations, which are solved afterwards.
    Equations(&'static TypeSystem),
    /// The prover runs the language's file of typing rules. This gives the outermost form of an expression or a type.
    Rules(fn(&Outlining, Operand) -> Outline),
}

/// A piece of a program as its typing rules see it.
pub enum Outline {
    /// With its own place, if it is not the whole piece.
    Name(Symbol, Option<Span>),
    Number(Literal),
    /// With the form's skeleton. The parts of a sequence are in the order of the text.
    Form(String, Vec<Outline>),
    /// A part that has not been looked into.
    Inner(Operand),
}

pub struct Outlining<'a> {
    pub tree: &'a Tree,
    pub typing: &'a rules::Typing,
    /// The names that the program assigns to anywhere, or passes by reference.
    pub assigned: FxHashSet<Symbol>,
}

/// The rules that a typing by equations cites.
#[derive(Debug)]
pub struct TypeSystem {
    /// For a whole program with its declarations.
    pub program: Rule,
    pub rule: fn(&Kind) -> Rule,
}

/// How a program in continuation-passing style is written.
#[derive(Debug)]
pub struct Cps {
    /// The built-ins that are written like calls.
    pub primitives: &'static [(Unary, &'static str)],
    pub empty_list: &'static str,
    /// The constructs that can be transformed, in words.
    pub covers: &'static str,
}
