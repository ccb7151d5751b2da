//! Environments: chains of bindings that share their tails.

use super::dispose::SHALLOW;
use super::recursive_env::RecursiveEnv;
use crate::machine::{Addr, Binding, Problem, Value, dispose};
use crate::syntax::{BinderId, Mention, NodeId, Symbol};
use std::cell::OnceCell;
use std::mem::{forget, replace, take};
use std::rc::Rc;

/// The `3` of `σ₃`. Bindings that are made together share one. The empty environment is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EnvId(pub u32);

#[derive(Clone, Default)]
pub struct Env(Option<Rc<Link>>);

/// One binding, on top of the older ones.
pub struct Link {
    pub name: Symbol,
    pub binder: BinderId,
    pub id: EnvId,
    pub slot: Slot,
    pub parent: Env,
    len: u32,
    /// Where each name is bound in `parent`. It is built, from the one a stride below, when a long search first
    /// gets here, so that a lookup costs at most two strides and a logarithm however long the chain is.
    index: OnceCell<Box<Index>>,
}

type Index = rpds::RedBlackTreeMap<Symbol, Env>;

const STRIDE: u32 = 32;

/// What a name is bound to.
#[derive(Clone)]
pub enum Slot {
    Value(Value),
    Cell(Addr),
    /// A closure over the environment that this binding heads.
    Recursive(NodeId),
    /// One of several bindings whose values hold the environment that they make together.
    Mutual(u32, Rc<RecursiveEnv>),
    /// A function and its environment, where functions are not values.
    Procedure(NodeId, Env),
    /// An activation of a hoisting block, with the first of the cells that it reserved.
    Hoisted(NodeId, Addr),
}

impl Env {
    #[inline]
    pub fn bind(self, id: EnvId, name: Symbol, binder: BinderId, slot: Slot) -> Env {
        Env(Some(Rc::new(Link { name, binder, id, slot, len: self.len() + 1, parent: self, index: OnceCell::new() })))
    }

    #[inline]
    pub fn head(&self) -> Option<&Link> {
        self.0.as_deref()
    }

    pub fn id(&self) -> EnvId {
        self.head().map_or(EnvId(0), |link| link.id)
    }

    /// The number of bindings, shadowed ones included.
    #[inline]
    pub fn len(&self) -> u32 {
        self.head().map_or(0, |link| link.len)
    }

    /// Whether the two are one chain.
    pub fn is(&self, other: &Env) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Every binding, newest first, with the environment that it heads.
    pub fn links(&self) -> impl Iterator<Item = (&Link, &Env)> {
        std::iter::successors(Some(self), |env| env.head().map(|link| &link.parent))
            .filter_map(|env| Some((env.head()?, env)))
    }

    /// The newest binding of a name, with the environment that it heads.
    #[inline(always)]
    pub fn lookup(&self, name: Symbol) -> Option<(&Link, &Env)> {
        let mut env = self;
        loop {
            let link = env.head()?;
            if link.name == name {
                return Some((link, env));
            }
            if link.len.is_multiple_of(STRIDE) && self.len() - link.len >= STRIDE {
                return link.indexed(name);
            }
            env = &link.parent;
        }
    }

    /// Whether a binding in this chain is the one that its name finds.
    pub fn sees(&self, link: &Link) -> bool {
        self.lookup(link.name).is_some_and(|(found, _)| std::ptr::eq(found, link))
    }

    /// The bindings that are not shadowed, oldest first.
    pub fn visible(&self) -> Vec<(&Link, &Env)> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut visible: Vec<_> = self.links().filter(|(link, _)| seen.insert(link.name)).collect();
        visible.reverse();
        visible
    }

    /// The same finite map without its shadowed bindings.
    pub(in crate::machine) fn pruned(&self) -> Env {
        self.visible().into_iter().fold(Env::default(), |env, (link, old)| {
            let slot = match link.slot {
                Slot::Recursive(_) | Slot::Mutual(..) => Slot::Value(link.value(old)),
                _ => link.slot.clone(),
            };
            env.bind(link.id, link.name, link.binder, slot)
        })
    }
}

/// Links that nothing refers to any more. Most bindings end with their call, and filling one of these again costs
/// half of what freeing it and allocating another does.
#[derive(Default)]
pub struct Spares(Vec<Rc<Link>>);

impl Spares {
    const MOST: usize = 256;

    /// As [`Env::bind`].
    #[inline(always)]
    pub fn bind(&mut self, parent: Env, id: EnvId, name: Symbol, binder: BinderId, slot: Slot) -> Env {
        let mut spare = self.0.pop().unwrap_or_else(Spares::fresh);
        let Some(link) = Rc::get_mut(&mut spare) else { unreachable!("nothing else refers to a spare") };
        (link.name, link.binder, link.id, link.len) = (name, binder, id, parent.len() + 1);
        // A spare holds nothing that needs dropping.
        forget((replace(&mut link.slot, slot), replace(&mut link.parent, parent)));
        Env(Some(spare))
    }

    fn fresh() -> Rc<Link> {
        let (slot, parent, index) = (Slot::Cell(Addr(0)), Env::default(), OnceCell::new());
        Rc::new(Link { name: Symbol(0), binder: BinderId(0), id: EnvId(0), slot, parent, len: 0, index })
    }

    /// Drops an environment, and keeps the links that only it had.
    #[inline(always)]
    pub fn recycle(&mut self, env: Env) {
        if let Some(head) = env.0 {
            self.recycle_from(head);
        }
    }

    fn recycle_from(&mut self, mut head: Rc<Link>) {
        while let Some(link) = Rc::get_mut(&mut head)
            && link.index.get().is_none()
            && self.0.len() < Spares::MOST
        {
            if !matches!(link.slot, Slot::Cell(_) | Slot::Value(Value::Int(_) | Value::Object(_))) {
                link.slot = Slot::Cell(Addr(0));
            }
            let parent = take(&mut link.parent);
            self.0.push(head);
            let Some(older) = parent.0 else { return };
            head = older;
        }
    }
}

impl Link {
    /// What the name is bound to: a value, a procedure or an address. `headed` is the environment that it heads.
    pub fn value(&self, headed: &Env) -> Value {
        match &self.slot {
            Slot::Value(value) => value.clone(),
            Slot::Cell(cell) => Value::Box(*cell),
            Slot::Recursive(function) => Value::Closure(*function, headed.clone()),
            Slot::Mutual(index, recursive_env) => recursive_env.value(*index, headed),
            Slot::Procedure(function, env) => Value::Closure(*function, env.clone()),
            Slot::Hoisted(..) => Value::Unit,
        }
    }

    #[inline(never)]
    fn dismantle(&mut self) {
        // The index points only at older links, which `parent` keeps alive, so dropping it first is shallow.
        self.index.take();
        dispose((replace(&mut self.slot, Slot::Cell(Addr(0))), take(&mut self.parent)));
    }

    #[cold]
    fn indexed(&self, name: Symbol) -> Option<(&Link, &Env)> {
        self.index().get(&name).and_then(|env| Some((env.head()?, env)))
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let (mut unindexed, mut index) = (Vec::new(), Index::new());
            for (link, env) in self.parent.links() {
                unindexed.push((link, env));
                if let Some(older) = link.index.get() {
                    index = Index::clone(older);
                    break;
                }
            }
            for (link, env) in unindexed.into_iter().rev() {
                if link.len.is_multiple_of(STRIDE) {
                    link.index.get_or_init(|| Box::new(index.clone()));
                }
                index.insert_mut(link.name, env.clone());
            }
            Box::new(index)
        })
    }
}

impl Drop for Link {
    #[inline]
    fn drop(&mut self) {
        let holds_values = match &self.slot {
            Slot::Value(value) => value.holds_values(),
            slot => matches!(slot, Slot::Procedure(..) | Slot::Mutual(..)),
        };
        if holds_values || self.len.is_multiple_of(SHALLOW) {
            self.dismantle();
        }
    }
}

#[inline(always)]
pub fn cell_of(env: &Env, variable: Mention) -> Result<(Addr, Binding), Box<Problem>> {
    match env.lookup(variable.name) {
        Some((&Link { slot: Slot::Cell(cell), binder, id, .. }, _)) => Ok((cell, Binding { binder, env: id })),
        Some(_) => Problem::NotAVariable(variable).into(),
        None => Problem::Free(variable).into(),
    }
}
