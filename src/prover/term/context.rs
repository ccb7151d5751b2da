//! Splits a term into a context and what fills its hole, and fills a hole again.

use super::node::{Frame, Shape, Term, Terms};
use super::signature::{Signature, fits, is_part};
use crate::forms::sorted::SortId;
use crate::rules::definition::{HOLE_FORM, Part};
use std::rc::Rc;

type Path = Option<Rc<Frame>>;

/// The ways to split one term that are left. Each context comes before those that lie within it.
pub struct Splits {
    sort: SortId,
    /// Each is a subterm, the sort of contexts that it may be split by, and what is around it.
    pending: Vec<(Term, SortId, Path)>,
}

fn inside(parent: &Term, index: usize, outer: &Path) -> Path {
    Some(Rc::new(Frame { parent: parent.clone(), index, outer: outer.clone() }))
}

impl Splits {
    pub fn new(term: Term, sort: SortId) -> Splits {
        Splits { sort, pending: vec![(term, sort, None)] }
    }

    /// A context, and what fills it.
    pub fn next(&mut self, signature: &Signature) -> Option<(Term, Term)> {
        while let Some((term, sort, path)) = self.pending.pop() {
            let (alternatives, before) = (&signature.grammar().sorts[sort].alternatives, self.pending.len());
            signature.charge(1);
            for alternative in alternatives.iter().filter(|it| Some(it.form) == term.form()) {
                self.add_places(signature, &term, &alternative.parts, &path);
            }
            self.pending[before..].reverse();
            if alternatives.iter().any(|it| it.form == HOLE_FORM) {
                return Some((signature.leaf(self.sort, Shape::Context(path)), term));
            }
        }
        None
    }

    /// Adds the places in a term at which a context with these parts has the rest of itself.
    fn add_places(&mut self, signature: &Signature, term: &Term, parts: &[Part], path: &Path) {
        let is_context = |sort: SortId| signature.grammar().sorts[sort].is_context;
        let has_context = |part: &Part| match part {
            Part::One(sort) => is_context(*sort),
            Part::List(stretches) => stretches.iter().any(|it| is_context(it.sort)),
        };
        let Some(at) = parts.iter().position(has_context) else { return };
        if !term.parts().iter().zip(parts).enumerate().all(|(index, (it, part))| index == at || is_part(it, part)) {
            return;
        }
        let (child, path) = (&term.parts()[at], inside(term, at, path));
        match &parts[at] {
            Part::One(sort) => self.pending.push((child.clone(), *sort, path)),
            Part::List(stretches) => {
                let (items, own) = (child.parts(), stretches.iter().position(|it| is_context(it.sort)).unwrap_or(0));
                signature.charge((items.len() * items.len() / 16) as u64);
                let is_place = |&at: &usize| {
                    fits(&items[..at], &stretches[..own]) && fits(&items[at + 1..], &stretches[own + 1..])
                };
                let place = |at: usize| (items[at].clone(), stretches[own].sort, inside(child, at, &path));
                self.pending.extend((0..items.len()).filter(is_place).map(place));
            }
        }
    }
}

impl Signature {
    pub fn plug(&self, context: &Term, filler: Term) -> Term {
        let innermost =
            if let Shape::Context(path) = context.shape() { path.clone() } else { self.path_to_hole(context) };
        std::iter::successors(innermost.as_deref(), |frame| frame.outer.as_deref()).fold(filler, |inner, frame| {
            let mut parts: Terms = frame.parent.parts().iter().cloned().collect();
            parts[frame.index] = inner;
            self.rebuilt(&frame.parent, parts)
        })
    }

    /// A metavariable's value as a term that can stand anywhere.
    pub fn spelled_out(&self, value: &Term) -> Term {
        match value.shape() {
            Shape::Context(_) => self.plug(value, self.form(HOLE_FORM, Terms::new())),
            _ => value.clone(),
        }
    }

    fn path_to_hole(&self, context: &Term) -> Path {
        let sorts = self.grammar().sorts.iter().enumerate();
        let contexts = sorts.fold(0, |all, (sort, it)| all | u64::from(it.is_context) << sort);
        let is_context = |term: &Term| term.sorts() & contexts != 0;
        let leads_on = |part: &Term| match part.shape() {
            Shape::List(items) => items.iter().any(is_context),
            _ => is_context(part),
        };
        let (mut term, mut path) = (context, None);
        while let Some(index) = term.parts().iter().position(leads_on) {
            path = inside(term, index, &path);
            term = &term.parts()[index];
        }
        path
    }
}
