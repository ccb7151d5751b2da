//! Type environments. Each extends an older one, and has a number of its own.

use super::{Checker, TypeName, TypeShape};
use crate::analysis::table::Type;
use crate::syntax::{Span, Symbol};
use rpds::RedBlackTreeMap;
use std::rc::Rc;

/// The number of a Γ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scope(pub usize);

impl Scope {
    pub const EMPTY: Scope = Scope(0);
}

/// Each constructor of an enum, with the types of its fields.
pub type Variants = Rc<[(Symbol, Rc<[Type]>)]>;

#[derive(Clone)]
pub enum Assumption {
    Name(Symbol, Type),
    /// With the place that declares it. A type variable has no variants.
    TypeName(TypeName, Span, Option<Variants>),
}

#[derive(Clone, Default)]
pub struct Context {
    pub parent: Scope,
    pub added: Rc<[Assumption]>,
    pub names: RedBlackTreeMap<Symbol, Type>,
    pub type_names: RedBlackTreeMap<TypeName, (Span, Option<Variants>)>,
    /// The names whose types had a free variable when they were bound. No other can come to have one.
    pub(super) open: RedBlackTreeMap<Symbol, Type>,
    /// How many changes ψ had had when it was made.
    pub(super) age: usize,
}

impl Checker {
    pub fn context(&self, scope: Scope) -> &Context {
        &self.contexts[scope.0]
    }

    /// With nothing to add, it is the same one.
    pub(super) fn extend(&mut self, parent: Scope, added: Vec<Assumption>) -> Scope {
        if added.is_empty() {
            return parent;
        }
        let mut context = Context { parent, age: self.changes.len(), ..self.context(parent).clone() };
        for assumption in &added {
            match assumption {
                &Assumption::Name(name, of) => {
                    context.names.insert_mut(name, of);
                    if self.is_open(of) {
                        context.open.insert_mut(name, of);
                    } else {
                        context.open.remove_mut(&name);
                    }
                }
                Assumption::TypeName(name, place, variants) => {
                    context.type_names.insert_mut(name, (*place, variants.clone()))
                }
            }
        }
        self.contexts.push(Context { added: added.into(), ..context });
        Scope(self.contexts.len() - 1)
    }

    fn is_open(&self, of: Type) -> bool {
        match self.table.shape(of) {
            TypeShape::Scheme(..) => !self.unsolved_in(of).is_empty(),
            _ => self.table.has_variables(of),
        }
    }

    /// As finite maps.
    pub(super) fn are_same_context(&mut self, left: Scope, right: Scope) -> bool {
        if left == right {
            return true;
        }
        let (own, other) = (self.context(left).clone(), self.context(right).clone());
        let added = own.added.iter().chain(&*other.added);
        let added = added.filter_map(|it| if let Assumption::Name(name, _) = it { Some(*name) } else { None });
        let is_one_parent = own.parent == other.parent;
        let names: Vec<Symbol> = if is_one_parent { added.collect() } else { own.names.keys().copied().collect() };
        self.extra_cost += names.len() as u64;
        own.names.size() == other.names.size()
            && names.iter().all(|name| match (own.names.get(name), other.names.get(name)) {
                (Some(&one), Some(&another)) => self.are_equal(one, another),
                _ => false,
            })
    }
}
