//! What only some languages have.

use super::{Facts, Rule};
use crate::forms::Literal;
use crate::rules::Sheet;
use crate::syntax::{BinderId, Kind, Mention, NodeId, Operand, Span, Symbol, Tree, Unary};
use rustc_hash::FxHashMap;

/// How a language's programs get their types.
#[derive(Clone, Copy, Debug)]
pub enum Typing {
    /// The derivation collects equations, which are solved afterwards.
    Equations(&'static TypeSystem),
    /// The prover runs the language's file of typing rules.
    Rules,
}

/// A piece of a program as its rules see it.
pub enum Outline {
    /// With its own place, if it is not the whole piece.
    Name(Symbol, Option<Span>),
    Number(Literal),
    /// With the form's skeleton. The parts of a sequence are in the order of the text.
    Form(String, Vec<Outline>),
    /// A part that has not been looked into.
    Inner(Operand),
}

impl Outline {
    pub(super) fn form(skeleton: &str, parts: impl IntoIterator<Item = Outline>) -> Outline {
        Outline::Form(skeleton.to_owned(), parts.into_iter().collect())
    }

    /// A form whose parts are all expressions.
    pub(super) fn over(skeleton: &str, parts: impl IntoIterator<Item = NodeId>) -> Outline {
        Outline::form(skeleton, parts.into_iter().map(Outline::code))
    }

    pub fn code(node: NodeId) -> Outline {
        Outline::Inner(Operand::Code(node))
    }

    pub(super) fn mention(name: Mention) -> Outline {
        Outline::Name(name.name, Some(name.span))
    }

    pub fn binder(tree: &Tree, binder: BinderId) -> Outline {
        Outline::Name(tree[binder].name, Some(tree[binder].span))
    }

    /// A number, or else a form that no rule is for.
    pub(super) fn number(kind: &Kind) -> Outline {
        Literal::of_kind(kind).map_or(Outline::form("", []), Outline::Number)
    }
}

pub struct Outlining<'a> {
    pub tree: &'a Tree,
    pub facts: &'a Facts,
    /// By form, if the language is of the FAE family.
    pub skeletons: &'a [String],
    /// For each name, the places where the program assigns to it or passes it by reference.
    pub assigned: FxHashMap<Symbol, Vec<Span>>,
}

/// The rules that a typing by equations cites.
#[derive(Debug)]
pub struct TypeSystem {
    pub(super) sheet: &'static str,
    pub rule: fn(&Kind) -> Rule,
}

impl TypeSystem {
    pub fn sheet(&self) -> Sheet {
        Sheet::new(&[self.sheet], &|_| false)
    }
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
