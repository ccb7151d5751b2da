//! A program as it was written, before rewrites and sugar. It is an arena in which parts come before their whole.

use super::FormId;
use crate::syntax::{Kind, Number, Origin, Span, parse_integer};
use std::ops::Index;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PhraseId(pub u32);

#[derive(Clone, Debug)]
pub struct Phrase {
    pub head: Head,
    /// One for each hole of its form. A name or a number in a hole is a phrase too.
    pub parts: Vec<PhraseId>,
    pub span: Span,
    /// The span with any brackets around it.
    pub outer: Span,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Word(Rc<str>),
    /// A name that a rewrite brought in, with a number that no other has.
    Fresh(Rc<str>, u32),
    Number(Literal),
    Form(FormId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Small(i64),
    Big(Rc<Number>),
}

#[derive(Clone, Debug, Default)]
pub struct Phrases(Vec<Phrase>);

/// What the printer needs to know of one node of a tree.
pub enum Printable<T> {
    /// An atom, which the caller writes.
    Leaf,
    /// The same, where a minus sign before it would make it another.
    Digits,
    Form(FormId, Vec<T>),
}

impl Head {
    /// Nothing, if it is no name.
    pub fn word(&self) -> &str {
        match self {
            Head::Word(word) | Head::Fresh(word, _) => word,
            Head::Number(_) | Head::Form(_) => "",
        }
    }
}

impl Phrases {
    pub fn add(&mut self, head: Head, parts: Vec<PhraseId>, span: Span) -> PhraseId {
        self.push(Phrase { head, parts, span, outer: span, origin: Origin::Written })
    }

    pub fn push(&mut self, phrase: Phrase) -> PhraseId {
        self.0.push(phrase);
        PhraseId(self.0.len() as u32 - 1)
    }

    pub fn get_mut(&mut self, id: PhraseId) -> &mut Phrase {
        &mut self.0[id.0 as usize]
    }

    /// The places of a phrase's own text: before its first part, between its parts, and after its last. Any may be empty.
    pub fn gaps(&self, phrase: &Phrase) -> impl Iterator<Item = Span> {
        let parts = || phrase.parts.iter().map(|&part| self[part].outer);
        let starts = [phrase.span.start].into_iter().chain(parts().map(|part| part.end));
        let ends = parts().map(|part| part.start).chain([phrase.span.end]);
        starts.zip(ends).map(|(start, end)| Span { start, end })
    }

    pub fn shape(&self, id: PhraseId) -> Printable<PhraseId> {
        match &self[id].head {
            Head::Form(form) => Printable::Form(*form, self[id].parts.clone()),
            Head::Number(number) if !number.is_negative() => Printable::Digits,
            Head::Word(_) | Head::Fresh(..) | Head::Number(_) => Printable::Leaf,
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Phrase> {
        self.0.iter()
    }
}

impl Index<PhraseId> for Phrases {
    type Output = Phrase;

    fn index(&self, id: PhraseId) -> &Phrase {
        &self.0[id.0 as usize]
    }
}

impl Literal {
    /// There is none past the limit on numbers.
    pub fn read(text: &str) -> Option<Literal> {
        match text.parse() {
            Ok(small) => Some(Literal::Small(small)),
            Err(_) => Some(Literal::Big(Rc::new(Number::Big(parse_integer(text)?)))),
        }
    }

    pub fn of_kind(kind: &Kind) -> Option<Literal> {
        match kind {
            Kind::Int(small) => Some(Literal::Small(*small)),
            Kind::Number(big) => Some(Literal::Big(big.clone())),
            _ => None,
        }
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Literal::Small(small) => *small < 0,
            Literal::Big(big) => matches!(&**big, Number::Big(n) if n.sign() == num_bigint::Sign::Minus),
        }
    }

    pub fn kind(&self) -> Kind {
        match self {
            Literal::Small(small) => Kind::Int(*small),
            Literal::Big(big) => Kind::Number(big.clone()),
        }
    }
}

impl std::fmt::Display for Literal {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Literal::Small(small) => small.fmt(out),
            Literal::Big(big) => big.fmt(out),
        }
    }
}
