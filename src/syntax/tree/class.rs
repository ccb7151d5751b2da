//! The class table.

use super::{BinderId, Mention, NodeId, Symbol, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(pub u32);

#[derive(Clone, Debug)]
pub struct Class {
    pub name: Mention,
    /// `None` for the root class only. Following parents always ends there.
    pub parent: Option<ClassId>,
    pub is_abstract: bool,
    pub fields: Vec<BinderId>,
    pub methods: Vec<Method>,
}

#[derive(Clone, Debug)]
pub struct Method {
    pub name: Mention,
    pub function: NodeId,
    pub is_abstract: bool,
}

impl Tree {
    pub fn class_named(&self, name: Symbol) -> Option<ClassId> {
        self.classes.iter().position(|class| class.name.name == name).map(|at| ClassId(at as u32))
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
        self.lineage(class).any(|it| it == ancestor)
    }

    /// The fields of an object of this class in the order of their cells, the root class's first.
    pub fn fields(&self, class: ClassId) -> Vec<(ClassId, BinderId)> {
        let lineage: Vec<ClassId> = self.lineage(class).collect();
        lineage
            .into_iter()
            .rev()
            .flat_map(|class| self[class].fields.iter().map(move |&field| (class, field)))
            .collect()
    }

    /// The nearest method of this name, from `class` upward, and the class that defines it.
    pub fn find_method(&self, class: ClassId, name: Symbol) -> Option<(ClassId, &Method)> {
        self.lineage(class).find_map(|class| Some((class, self[class].methods.iter().find(|it| it.name.name == name)?)))
    }
}
