//! What only some languages have.

use super::Rule;
use crate::syntax::{Kind, Unary};

/// How a language's programs get their types.
#[derive(Clone, Copy, Debug)]
pub enum Typing {
    /// The derivation collects equations, which are solved afterwards.
    Equations(&'static TypeSystem),
    /// Each premise is checked as it comes, by the rules that the language's features choose.
    Premises,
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
