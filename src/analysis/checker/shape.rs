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
pub enum Shape {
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

impl Structure for Shape {
    fn variable(number: u32) -> Shape {
        Shape::Variable(number)
    }

    fn is_variable(&self) -> bool {
        matches!(self, Shape::Variable(_))
    }

    fn parts(&self) -> Vec<Type> {
        match self {
            Shape::Simple(_) | Shape::Named(_) | Shape::Variable(_) => vec![],
            Shape::Function(params, result) => params.iter().chain([result]).copied().collect(),
            Shape::Forall(_, body) | Shape::Scheme(_, body) => vec![*body],
            Shape::Record(fields) => fields.iter().map(|&(_, of)| of).collect(),
            Shape::Declared(_, parts) => parts.to_vec(),
        }
    }
}

impl Shape {
    /// The same, of other parts.
    pub(super) fn with_parts(&self, parts: &[Type]) -> Shape {
        match self {
            Shape::Simple(_) | Shape::Named(_) | Shape::Variable(_) => self.clone(),
            Shape::Function(params, _) => Shape::Function(parts[..params.len()].into(), parts[params.len()]),
            Shape::Forall(name, _) => Shape::Forall(name, parts[0]),
            Shape::Scheme(variables, _) => Shape::Scheme(variables.clone(), parts[0]),
            Shape::Record(fields) => {
                Shape::Record(fields.iter().zip(parts).map(|(field, &of)| (field.0, of)).collect())
            }
            Shape::Declared(form, _) => Shape::Declared(*form, parts.into()),
        }
    }
}

/// A type has grown past [`MAX_PARTS`].
pub(super) struct TooLarge;

impl Checker {
    pub(super) fn make(&mut self, shape: Shape, origin: Span) -> Result<Type, TooLarge> {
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
                Annotation::Named(name) => Shape::Named(spelled(name.name)),
                Annotation::Simple(simple) => Shape::Simple(*simple),
                Annotation::Function(params, result) => Shape::Function(params.iter().map(one).collect(), one(result)),
                Annotation::Forall(name, body) => Shape::Forall(spelled(name.name), one(body)),
                Annotation::Record(fields) => {
                    Shape::Record(fields.iter().map(|(name, of)| (name.name, one(of))).collect())
                }
                Annotation::Declared(form, parts) => Shape::Declared(FormId(*form), parts.iter().map(one).collect()),
                Annotation::List(_) => unreachable!("only fun has lists of a type"),
            };
            types.push(self.table.add(shape, *span));
        }
        (self.annotations, self.variable_names) = (types.into(), names.into());
    }

    pub(super) fn is_simple(&self, of: Type, simple: Simple) -> bool {
        matches!(self.table.shape(of), Shape::Simple(own) if *own == simple)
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
                (Shape::Simple(a), Shape::Simple(b)) if a == b => continue,
                (Shape::Named(a), Shape::Named(b)) | (Shape::Forall(a, _), Shape::Forall(b, _)) => a == b,
                (Shape::Function(a, _), Shape::Function(b, _)) => a.len() == b.len(),
                (Shape::Declared(a, _), Shape::Declared(b, _)) => a == b,
                (Shape::Record(a), Shape::Record(b)) => {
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
