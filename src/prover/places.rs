//! Where the terms that were made from a program are in its text.

use super::term::Term;
use crate::lang::Program;
use crate::syntax::{NodeId, Span};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::rc::Rc;

/// A term is known by its address, since equal terms may stand in several places.
pub struct Places {
    pub program: Rc<Program>,
    /// Each term is kept, so that no other can get its address. An expression has its node too.
    known: FxHashMap<usize, (Term, Span, Option<NodeId>)>,
    /// The contexts and solutions of its typing, once that has been derived.
    pub maps: OnceCell<FxHashMap<Term, Numbered>>,
    /// The contexts that the text has its own names for.
    pub names: FxHashMap<Term, String>,
}

/// A map's number among those of its sort, and the earlier one that it is best told from.
pub struct Numbered {
    pub number: u64,
    pub older: Option<Term>,
}

impl Places {
    pub fn new(program: Rc<Program>) -> Places {
        Places { program, known: FxHashMap::default(), maps: OnceCell::new(), names: FxHashMap::default() }
    }

    pub fn add(&mut self, term: &Term, span: Span, node: Option<NodeId>) {
        self.known.insert(term.address(), (term.clone(), span, node));
    }

    /// The terms that are expressions, in no order.
    pub fn expressions(&self) -> impl Iterator<Item = (&Term, NodeId)> {
        self.known.values().filter_map(|(term, _, node)| Some((term, (*node)?)))
    }

    pub fn span(&self, term: &Term) -> Option<Span> {
        self.known.get(&term.address()).map(|&(_, span, _)| span)
    }

    pub fn node(&self, term: &Term) -> Option<NodeId> {
        self.known.get(&term.address())?.2
    }
}
