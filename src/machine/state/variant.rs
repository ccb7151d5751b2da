//! Values that are a tag and some fields, and never change: the typed languages' variants, records and type
//! abstractions, and the values that a rules file declares.

use crate::machine::{Meaning, Value, dispose};
use crate::rules::ValueForm;
use crate::syntax::{Kind, NodeId, Symbol, Tree};
use rustc_hash::{FxBuildHasher, FxHasher};
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

pub struct Variant {
    /// One without fields has no identity.
    pub id: u32,
    pub make: Make,
    /// Equal for two that differ in their fields at most, also if two programs have made them.
    pub tag: u64,
    pub fields: Box<[Meaning]>,
    /// A hash of all that is in it but addresses and environments.
    pub(in crate::machine) likeness: u64,
}

/// What kind of value a [`Variant`] is.
#[derive(Clone)]
pub enum Make {
    Declared(Rc<ValueForm>),
    /// `⟨C⟩`, which has no fields.
    Constructor(Symbol),
    /// `C(v, …)`
    Constructed(Symbol),
    /// With the literal, which has the names of its fields.
    Record(NodeId),
    /// `⟨∀α.e, σ⟩`. Its only field is the environment.
    TypeAbstraction(NodeId),
}

impl Variant {
    pub(in crate::machine) fn declared(id: u32, form: Rc<ValueForm>, fields: Box<[Meaning]>) -> Value {
        Variant::tagged(id, form.tag, Make::Declared(form), fields)
    }

    pub(in crate::machine) fn of(tree: &Tree, id: u32, make: Make, fields: Box<[Meaning]>) -> Value {
        let tag = match &make {
            Make::Declared(form) => form.tag,
            Make::Constructor(name) => FxBuildHasher.hash_one(("constructor", &tree[*name])),
            Make::Constructed(name) => FxBuildHasher.hash_one((fields.len(), &tree[*name])),
            Make::Record(literal) => FxBuildHasher.hash_one(field_names(tree, *literal).collect::<Vec<_>>()),
            Make::TypeAbstraction(node) => FxBuildHasher.hash_one(("abstraction", node)),
        };
        Variant::tagged(id, tag, make, fields)
    }

    fn tagged(id: u32, tag: u64, make: Make, fields: Box<[Meaning]>) -> Value {
        let mut hasher = FxHasher::default();
        tag.hash(&mut hasher);
        for field in &fields {
            match field {
                Meaning::Value(value) => value.likeness().hash(&mut hasher),
                Meaning::Code(node) => node.hash(&mut hasher),
                Meaning::Name(name, _) => name.hash(&mut hasher),
                Meaning::Env(_) | Meaning::Memory(_) | Meaning::Type(_) => {}
            }
        }
        Value::Variant(Rc::new(Variant { id, make, tag, fields, likeness: hasher.finish() }))
    }

    /// Whether it stands for a closure whose parameter and body are no function of the program's.
    pub fn is_closure(&self) -> bool {
        matches!(&self.make, Make::Declared(form) if form.is_closure)
    }

    /// The words that tell it from a variant of another form: its constructor, its fields' names, or its signs.
    pub fn words<'a>(&'a self, tree: &'a Tree) -> Vec<&'a str> {
        match &self.make {
            Make::Declared(form) => form.signs().collect(),
            Make::Constructor(name) | Make::Constructed(name) => vec![&tree[*name]],
            Make::Record(literal) => field_names(tree, *literal).collect(),
            Make::TypeAbstraction(_) => vec![],
        }
    }

    /// The word for it in results.
    pub fn kind(&self) -> &'static str {
        match &self.make {
            Make::Declared(form) if form.is_closure => "function",
            Make::Declared(_) | Make::Constructed(_) => "variant",
            Make::Constructor(_) => "constructor",
            Make::Record(_) => "record",
            Make::TypeAbstraction(_) => "type-abstraction",
        }
    }
}

/// Of a record's literal.
pub fn field_names(tree: &Tree, literal: NodeId) -> impl Iterator<Item = &str> {
    let fields = if let Kind::Record(fields) = &tree[literal] { &fields[..] } else { &[] };
    fields.iter().map(|&(binder, _)| tree.name_of(binder))
}

impl Drop for Variant {
    fn drop(&mut self) {
        dispose(std::mem::take(&mut self.fields));
    }
}
