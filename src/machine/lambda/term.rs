//! Lambda terms, which share their parts, and substitution on them.

use crate::machine::dispose;
use crate::syntax::{Kind, NodeId, Symbol, Tree, nested};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// The most nodes that a term, or a term and its environment, may have when written out.
pub const MAX_SIZE: u64 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name {
    pub symbol: Symbol,
    /// Which renaming made it; 0 for a name of the program.
    pub fresh: u32,
    /// The renaming that the unsafe machine left out. It is never shown or looked up, but tells when a lookup
    /// finds the wrong binding.
    pub ghost: u32,
}

impl Name {
    pub fn of(symbol: Symbol) -> Name {
        Name { symbol, fresh: 0, ghost: 0 }
    }

    pub fn visible(self) -> Name {
        Name { ghost: 0, ..self }
    }

    pub fn spelling(self, tree: &Tree) -> String {
        match self.fresh {
            0 => tree[self.symbol].to_owned(),
            1 => format!("{}'", &tree[self.symbol]),
            fresh => format!("{}'{fresh}", &tree[self.symbol]),
        }
    }

    fn bit(self) -> u64 {
        1 << (self.symbol.0 % 64)
    }
}

#[derive(Clone)]
pub struct Term(Rc<Node>);

struct Node {
    shape: Shape,
    /// The expression of the program that it descends from.
    origin: NodeId,
    size: u64,
    /// One bit for each symbol that occurs in it, modulo 64, so that a substitution can pass most parts by.
    mentions: u64,
}

#[derive(Clone)]
pub enum Shape {
    /// Its origin has the digits.
    Num,
    Var(Name),
    /// The name of a definition. It counts as free, so no binder around it is spelled alike.
    Defined(Name),
    Fn(Name, Term),
    App(Term, Term),
}

impl Term {
    pub fn new(shape: Shape, origin: NodeId) -> Term {
        let (size, mentions) = match &shape {
            Shape::Num | Shape::Defined(_) => (0, 0),
            Shape::Var(name) => (0, name.bit()),
            Shape::Fn(_, body) => (body.size(), body.0.mentions),
            Shape::App(left, right) => (left.size().saturating_add(right.size()), left.0.mentions | right.0.mentions),
        };
        Term(Rc::new(Node { shape, origin, size: size.saturating_add(1), mentions }))
    }

    /// `defined` has the definitions that no parameter hides.
    pub fn of(tree: &Tree, node: NodeId, defined: &mut FxHashSet<Symbol>) -> Term {
        let part = |node, defined: &mut _| nested(|| Term::of(tree, node, defined));
        let shape = match (&tree[node], &tree[node].children()[..]) {
            (Kind::Name(symbol), _) if defined.contains(symbol) => Shape::Defined(Name::of(*symbol)),
            (Kind::Name(symbol), _) => Shape::Var(Name::of(*symbol)),
            (Kind::Function(function), _) => {
                let param = tree[function.params[0]].name;
                let hidden = defined.take(&param);
                let body = part(function.body, defined);
                defined.extend(hidden);
                Shape::Fn(Name::of(param), body)
            }
            (_, &[function, argument]) => Shape::App(part(function, defined), part(argument, defined)),
            _ => Shape::Num,
        };
        Term::new(shape, node)
    }

    pub fn shape(&self) -> &Shape {
        &self.0.shape
    }

    pub fn origin(&self) -> NodeId {
        self.0.origin
    }

    pub fn size(&self) -> u64 {
        self.0.size
    }

    pub fn is(&self, other: &Term) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    pub fn free_names(&self) -> FxHashSet<Name> {
        fn collect(term: &Term, bound: &mut FxHashSet<Name>, free: &mut FxHashSet<Name>) {
            match term.shape() {
                Shape::Var(name) if !bound.contains(&name.visible()) => drop(free.insert(name.visible())),
                Shape::Defined(name) => drop(free.insert(*name)),
                Shape::Fn(name, body) => {
                    let is_new = bound.insert(name.visible());
                    nested(|| collect(body, bound, free));
                    if is_new {
                        bound.remove(&name.visible());
                    }
                }
                Shape::App(left, right) => {
                    [left, right].into_iter().for_each(|part| nested(|| collect(part, bound, free)))
                }
                _ => {}
            }
        }
        let mut free = FxHashSet::default();
        collect(self, &mut FxHashSet::default(), &mut free);
        free
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        dispose(std::mem::replace(&mut self.shape, Shape::Num));
    }
}

/// Makes fresh names, and keeps count of what substitution has cost.
#[derive(Clone, Default)]
pub struct Substituter {
    renamings: u32,
    pub visited: u64,
    /// The first binder that the latest substitution had to rename, and its new name.
    pub renamed: Option<(Name, Name)>,
}

impl Substituter {
    pub fn fresh(&mut self, name: Name, tree: &Tree) -> Name {
        loop {
            self.renamings += 1;
            let fresh = Name { fresh: self.renamings, ..name };
            if tree.symbol(&fresh.spelling(tree)).is_none() {
                return fresh;
            }
        }
    }

    /// `{value/name}term`. A binder among `exposed`, the free names of the value, is renamed where it would capture.
    pub fn substitute(
        &mut self,
        term: &Term,
        name: Name,
        value: &Term,
        exposed: &FxHashSet<Name>,
        tree: &Tree,
    ) -> Term {
        self.visited += 1;
        if term.0.mentions & name.bit() == 0 {
            return term.clone();
        }
        let mut part = |part: &Term| nested(|| self.substitute(part, name, value, exposed, tree));
        let shape = match term.shape() {
            Shape::Var(it) if it.visible() == name => {
                // A renamed variable stays where it was written.
                return if let Shape::Var(new) = value.shape() {
                    Term::new(Shape::Var(*new), term.origin())
                } else {
                    value.clone()
                };
            }
            Shape::App(left, right) => match (part(left), part(right)) {
                (new_left, new_right) if new_left.is(left) && new_right.is(right) => return term.clone(),
                (left, right) => Shape::App(left, right),
            },
            Shape::Fn(binder, body)
                if exposed.contains(&binder.visible())
                    && binder.visible() != name
                    && body.free_names().contains(&name) =>
            {
                self.visited += body.size();
                let fresh = self.fresh(*binder, tree);
                self.renamed.get_or_insert((*binder, fresh));
                let body = self.rename(body, binder.visible(), fresh, tree);
                Shape::Fn(fresh, nested(|| self.substitute(&body, name, value, exposed, tree)))
            }
            Shape::Fn(binder, body) if binder.visible() != name => match part(body) {
                new_body if new_body.is(body) => return term.clone(),
                body => Shape::Fn(*binder, body),
            },
            _ => return term.clone(),
        };
        Term::new(shape, term.origin())
    }

    pub fn rename(&mut self, term: &Term, old: Name, new: Name, tree: &Tree) -> Term {
        nested(|| self.substitute(term, old, &Term::new(Shape::Var(new), term.origin()), &FxHashSet::default(), tree))
    }
}
