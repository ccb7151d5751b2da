//! The class table, with an index by which no question about it walks a long chain of subclasses.

use super::{BinderId, Mention, NodeId, Symbol, Tree};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(pub u32);

#[derive(Clone, Debug)]
pub struct Class {
    pub name: Mention,
    /// `None` for the root class only. Following parents always ends there.
    pub parent: Option<ClassId>,
    pub is_abstract: bool,
    /// An interface is an abstract class under the root, which others list and do not extend.
    pub is_interface: bool,
    pub interfaces: Vec<ClassId>,
    pub fields: Vec<BinderId>,
    pub methods: Vec<Method>,
}

impl Class {
    pub fn new(name: Mention, parent: Option<ClassId>) -> Class {
        Class {
            name,
            parent,
            is_abstract: false,
            is_interface: false,
            interfaces: vec![],
            fields: vec![],
            methods: vec![],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Method {
    pub name: Mention,
    pub function: NodeId,
    pub is_abstract: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Hierarchy {
    named: FxHashMap<Symbol, ClassId>,
    /// By class.
    ancestries: Vec<Ancestry>,
}

/// What a class has from its ancestors, itself included.
#[derive(Clone, Debug, Default)]
struct Ancestry {
    depth: u32,
    /// An ancestor, chosen as in a skew-binary list so that any other is a logarithm of jumps away.
    jump: ClassId,
    /// For each name, the class of the nearest method and its index there.
    methods: rpds::RedBlackTreeMap<Symbol, (ClassId, usize)>,
    /// How many of those are abstract.
    unimplemented: usize,
    interfaces: rpds::RedBlackTreeSet<ClassId>,
    /// The names that some private method has.
    private_names: rpds::RedBlackTreeSet<Symbol>,
    /// The nearest class that declares fields.
    with_fields: Option<ClassId>,
    /// All the fields, once they have been asked for.
    fields: OnceCell<Box<[(ClassId, BinderId)]>>,
}

impl Tree {
    /// Must be called once the classes have their parents.
    pub fn index_classes(&mut self) {
        let named = self.classes.iter().enumerate().rev().map(|(at, class)| (class.name.name, ClassId(at as u32)));
        self.hierarchy =
            Hierarchy { named: named.collect(), ancestries: vec![Ancestry::default(); self.classes.len()] };
        for class in self.classes_downward() {
            self.hierarchy.ancestries[class.0 as usize] = self.inherit(class);
        }
    }

    fn inherit(&self, class: ClassId) -> Ancestry {
        let mut own = Ancestry::default();
        if let Some(parent) = self[class].parent {
            let above = self.ancestry(parent);
            let next = self.ancestry(above.jump);
            let is_even = above.depth - next.depth == next.depth - self.ancestry(next.jump).depth;
            own = Ancestry { depth: above.depth + 1, jump: if is_even { next.jump } else { parent }, ..above.clone() };
        }
        for (index, method) in self[class].methods.iter().enumerate().rev() {
            if let Some(&(older, at)) = own.methods.get(&method.name.name) {
                own.unimplemented -= usize::from(self[older].methods[at].is_abstract);
            }
            own.unimplemented += usize::from(method.is_abstract);
            own.methods.insert_mut(method.name.name, (class, index));
            if self.function(method.function).is_private {
                own.private_names.insert_mut(method.name.name);
            }
        }
        self[class].interfaces.iter().for_each(|&interface| own.interfaces.insert_mut(interface));
        if !self[class].fields.is_empty() {
            own.with_fields = Some(class);
        }
        own
    }

    fn ancestry(&self, class: ClassId) -> &Ancestry {
        &self.hierarchy.ancestries[class.0 as usize]
    }

    /// Every class, each directly followed by all that are below it.
    pub fn classes_downward(&self) -> Vec<ClassId> {
        let (mut children, mut pending) = (vec![Vec::new(); self.classes.len()], Vec::new());
        for (class, Class { parent, .. }) in (0..).map(ClassId).zip(&self.classes) {
            parent.map_or(&mut pending, |parent| &mut children[parent.0 as usize]).push(class);
        }
        let mut order = Vec::new();
        while let Some(class) = pending.pop() {
            order.push(class);
            pending.extend(children[class.0 as usize].iter().rev());
        }
        order
    }

    pub fn class_named(&self, name: Symbol) -> Option<ClassId> {
        self.hierarchy.named.get(&name).copied()
    }

    /// Whether a name is the keyword `self`.
    pub fn is_receiver(&self, name: Symbol) -> bool {
        self.receiver.is_some_and(|receiver| self[receiver].name == name)
    }

    pub fn class_name(&self, class: ClassId) -> &str {
        &self[self[class].name.name]
    }

    /// A class, its parent, and so on up to the root.
    pub fn lineage(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self[class].parent)
    }

    pub fn is_subclass(&self, class: ClassId, ancestor: ClassId) -> bool {
        self.nearest_ancestor(class, |it| self.ancestry(it).depth <= self.ancestry(ancestor).depth) == ancestor
    }

    /// Whether an object of a class is an instance of another, or of an interface.
    pub fn is_subtype(&self, class: ClassId, other: ClassId) -> bool {
        self.is_subclass(class, other) || self.ancestry(class).interfaces.contains(&other)
    }

    /// Those that it, or a class above it, lists.
    pub fn interfaces(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        self.ancestry(class).interfaces.iter().copied()
    }

    /// Whether it, or a class above it, has a private method of this name.
    pub fn has_private_method(&self, class: ClassId, name: Symbol) -> bool {
        self.ancestry(class).private_names.contains(&name)
    }

    /// Where a message from code in one class starts its search, if that class has a private method for it.
    pub fn private_receiver(&self, sender: Option<ClassId>, receiver: ClassId, name: Symbol) -> Option<ClassId> {
        let sender = sender.filter(|&sender| self.has_private_method(sender, name))?;
        let (owner, method) = self.find_method(sender, name)?;
        (owner == sender && self.function(method.function).is_private && self.is_subclass(receiver, sender))
            .then_some(sender)
    }

    pub fn common_ancestor(&self, one: ClassId, other: ClassId) -> ClassId {
        self.nearest_ancestor(one, |it| self.is_subclass(other, it))
    }

    /// The first class from this one upward that passes a test which all above it pass too.
    fn nearest_ancestor(&self, mut class: ClassId, passes: impl Fn(ClassId) -> bool) -> ClassId {
        while !passes(class)
            && let Some(parent) = self[class].parent
        {
            let jump = self.ancestry(class).jump;
            class = if passes(jump) { parent } else { jump };
        }
        class
    }

    /// Whether the nearest method of some name is abstract.
    pub fn lacks_a_method(&self, class: ClassId) -> bool {
        self.ancestry(class).unimplemented > 0
    }

    /// The fields of an object of this class in the order of their cells, the root class's first.
    #[inline]
    pub fn fields(&self, class: ClassId) -> &[(ClassId, BinderId)] {
        let Some(nearest) = self.ancestry(class).with_fields else { return &[] };
        self.ancestry(nearest).fields.get_or_init(|| {
            let above = |&class: &ClassId| self.ancestry(self[class].parent?).with_fields;
            let lineage: Vec<ClassId> = std::iter::successors(Some(nearest), above).collect();
            let own = |class: ClassId| self[class].fields.iter().map(move |&field| (class, field));
            lineage.into_iter().rev().flat_map(own).collect()
        })
    }

    /// The nearest method of this name, from `class` upward, and the class that defines it.
    pub fn find_method(&self, class: ClassId, name: Symbol) -> Option<(ClassId, &Method)> {
        let &(class, index) = self.ancestry(class).methods.get(&name)?;
        Some((class, &self[class].methods[index]))
    }
}
