//! The typed languages' types, and their equality.

use super::Checker;
use crate::analysis::table::{Structure, Type};
use crate::forms::FormId;
use crate::lang::Feature;
use crate::syntax::{Annotation, Simple, Span, Symbol, TypeId, intern};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The most parts that a type may have when it is written out. Types share parts, so without a limit a few lines
/// could make one that no walk would get through.
pub const MAX_PARTS: u32 = 100_000;

/// By its spelling, since a substitution may need one that the program does not have.
pub type TypeName = &'static str;

#[derive(Clone)]
pub enum TypeShape {
    Simple(Simple),
    /// An enum's name, or a variable that `∀` binds.
    Named(TypeName),
    /// One of TIFAE's, which the solution may solve.
    Variable(u32),
    Function(Rc<[Type]>, Type),
    Forall(TypeName, Type),
    Record(Rc<[(Symbol, Type)]>),
    /// Of a kind that a rules file declares.
    Declared(FormId, Rc<[Type]>),
    /// Only in Γ: a type with some variables quantified.
    Scheme(Rc<[Type]>, Type),
}

impl Structure for TypeShape {
    fn variable(number: u32) -> TypeShape {
        TypeShape::Variable(number)
    }

    fn is_variable(&self) -> bool {
        matches!(self, TypeShape::Variable(_))
    }

    fn parts(&self) -> Vec<Type> {
        match self {
            TypeShape::Simple(_) | TypeShape::Named(_) | TypeShape::Variable(_) => vec![],
            TypeShape::Function(params, result) => params.iter().chain([result]).copied().collect(),
            TypeShape::Forall(_, body) | TypeShape::Scheme(_, body) => vec![*body],
            TypeShape::Record(fields) => fields.iter().map(|&(_, of)| of).collect(),
            TypeShape::Declared(_, parts) => parts.to_vec(),
        }
    }
}

impl TypeShape {
    /// The same, of other parts.
    pub(super) fn with_parts(&self, parts: &[Type]) -> TypeShape {
        match self {
            TypeShape::Simple(_) | TypeShape::Named(_) | TypeShape::Variable(_) => self.clone(),
            TypeShape::Function(params, _) => TypeShape::Function(parts[..params.len()].into(), parts[params.len()]),
            TypeShape::Forall(name, _) => TypeShape::Forall(name, parts[0]),
            TypeShape::Scheme(variables, _) => TypeShape::Scheme(variables.clone(), parts[0]),
            TypeShape::Record(fields) => {
                TypeShape::Record(fields.iter().zip(parts).map(|(field, &of)| (field.0, of)).collect())
            }
            TypeShape::Declared(form, _) => TypeShape::Declared(*form, parts.into()),
        }
    }
}

/// A type has grown past [`MAX_PARTS`].
pub(super) struct TooLarge;

impl Checker {
    pub(super) fn make(&mut self, shape: TypeShape, origin: Span) -> Result<Type, TooLarge> {
        let made = self.table.add(shape, origin);
        if self.table.size(made) > MAX_PARTS { Err(TooLarge) } else { Ok(made) }
    }

    pub(super) fn annotated(&self, annotation: TypeId) -> Type {
        self.annotations[annotation.0 as usize]
    }

    /// Makes a type of each. Where types are inferred, the names in a question are variables.
    pub(super) fn read_annotations(&mut self) {
        let (program, mut types) = (self.program.clone(), Vec::<Type>::new());
        let (mut variables, mut names) = (FxHashMap::default(), Vec::new());
        for (annotation, span) in program.tree.annotations() {
            let (one, spelled) = (|it: &TypeId| types[it.0 as usize], |name: Symbol| intern(&program.tree[name]));
            let shape = match annotation {
                Annotation::Named(name) if self.has(Feature::Inference) => {
                    let variable = *variables.entry(name.name).or_insert_with(|| {
                        names.push(spelled(name.name));
                        self.new_variable(*span)
                    });
                    types.push(variable);
                    continue;
                }
                Annotation::Named(name) => TypeShape::Named(spelled(name.name)),
                Annotation::Simple(simple) => TypeShape::Simple(*simple),
                Annotation::Function(params, result) => {
                    TypeShape::Function(params.iter().map(one).collect(), one(result))
                }
                Annotation::Forall(name, body) => TypeShape::Forall(spelled(name.name), one(body)),
                Annotation::Record(fields) => {
                    TypeShape::Record(fields.iter().map(|(name, of)| (name.name, one(of))).collect())
                }
                Annotation::Declared(form, parts) => {
                    TypeShape::Declared(FormId(*form), parts.iter().map(one).collect())
                }
                Annotation::List(_) => unreachable!("only fun has lists of a type"),
            };
            types.push(self.table.add(shape, *span));
        }
        (self.annotations, self.variable_names) = (types.into(), names.into());
    }

    pub(super) fn is_simple(&self, of: Type, simple: Simple) -> bool {
        matches!(self.table.shape(of), TypeShape::Simple(own) if *own == simple)
    }

    pub(super) fn are_equal(&mut self, left: Type, right: Type) -> bool {
        self.difference(left, right).is_none()
    }

    /// The first parts in which two types differ in structure. The order of a record's fields does not count.
    pub(super) fn difference(&mut self, left: Type, right: Type) -> Option<(Type, Type)> {
        let (mut pending, mut seen) = (vec![(left, right)], FxHashSet::default());
        while let Some((left, right)) = pending.pop() {
            self.extra_cost += 1;
            let (own, other) = (self.table.shape(left), self.table.shape(right));
            let agree = match (own, other) {
                _ if left == right => continue,
                (TypeShape::Simple(a), TypeShape::Simple(b)) if a == b => continue,
                (TypeShape::Named(a), TypeShape::Named(b)) | (TypeShape::Forall(a, _), TypeShape::Forall(b, _)) => {
                    a == b
                }
                (TypeShape::Function(a, _), TypeShape::Function(b, _)) => a.len() == b.len(),
                (TypeShape::Declared(a, _), TypeShape::Declared(b, _)) => a == b,
                (TypeShape::Record(a), TypeShape::Record(b)) => {
                    let others: FxHashMap<Symbol, Type> = b.iter().copied().collect();
                    let pairs: Vec<_> =
                        a.iter().rev().filter_map(|(name, of)| Some((*of, *others.get(name)?))).collect();
                    if a.len() != b.len() || pairs.len() != a.len() {
                        return Some((left, right));
                    }
                    pending.extend(if seen.insert((left, right)) { pairs } else { vec![] });
                    continue;
                }
                _ => false,
            };
            if !agree {
                return Some((left, right));
            }
            if seen.insert((left, right)) {
                pending.extend(own.parts().into_iter().zip(other.parts()).rev());
            }
        }
        None
    }
}
