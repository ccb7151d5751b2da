//! Types as a program writes them, and the constructs that only typed languages have.

use super::{BinderId, Mention, NodeId, Operand, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub u32);

/// A type as it is written in an annotation.
#[derive(Clone, Debug)]
pub enum Annotation {
    Named(Mention),
    List(TypeId),
    Function(Vec<TypeId>, TypeId),
    /// Any other type of the FAE family or of a rules file, by the number of its form.
    Declared(u32, Vec<Operand>),
}

/// What a text asks that is about types alone.
#[derive(Clone, Debug)]
pub enum Question {
    Relate(Relation, TypeId, TypeId),
    /// With the solution to start from. A variable without a type is unsolved in it.
    Unify(TypeId, TypeId, Vec<(Mention, Option<TypeId>)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Subtype,
    Equivalent,
    Join,
    Meet,
}

/// A type with its variants, whose constructors are in scope in the body.
#[derive(Clone, Debug)]
pub struct Enum {
    pub name: Mention,
    pub constructors: Vec<Constructor>,
    pub body: NodeId,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub binder: BinderId,
    pub fields: Vec<TypeId>,
}

#[derive(Clone, Debug)]
pub struct Match {
    pub subject: NodeId,
    pub arms: Vec<Arm>,
}

/// One case of a match.
#[derive(Clone, Debug)]
pub struct Arm {
    pub constructor: Mention,
    pub binders: Vec<BinderId>,
    pub body: NodeId,
}

impl Relation {
    pub fn sign(self) -> &'static str {
        match self {
            Relation::Subtype => "<:",
            Relation::Equivalent => "≡",
            Relation::Join => "∨",
            Relation::Meet => "∧",
        }
    }
}

/// An entry of a pasted Γ.
#[derive(Clone, Copy, Debug)]
pub enum Assumed {
    Name(Symbol, TypeId),
    TypeVariable(Mention),
}

impl Assumed {
    pub fn name(&self) -> Symbol {
        match *self {
            Assumed::Name(name, _) | Assumed::TypeVariable(Mention { name, .. }) => name,
        }
    }
}
