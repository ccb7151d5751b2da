//! Whether a type is the one that a pasted judgment claims.

use super::{Checker, TypeName, TypeShape};
use crate::analysis::table::Type;
use crate::lang::Feature;
use crate::syntax::{Annotation, Symbol, Tree, TypeId, nested};

/// The claim is kept in a tree of its own, so that its names make no variables in ψ.
struct Comparison<'a> {
    checker: &'a Checker,
    claim: &'a Tree,
    /// The names that enclosing `∀`s bind, in the claim and in the type.
    bound: Vec<(&'a str, TypeName)>,
    variables: Vec<(&'a str, Type)>,
}

impl Checker {
    /// Up to the order of fields and the names of type variables.
    pub fn is_claimed(&self, of: Type, claim: &Tree, claimed: TypeId) -> bool {
        Comparison { checker: self, claim, bound: vec![], variables: vec![] }.agree(claimed, of)
    }
}

impl Comparison<'_> {
    fn all_agree(&mut self, claimed: &[TypeId], found: &[Type]) -> bool {
        claimed.len() == found.len() && claimed.iter().zip(found).all(|(&claimed, &found)| self.agree(claimed, found))
    }

    fn agree(&mut self, claimed: TypeId, found: Type) -> bool {
        let (checker, claim, found) = (self.checker, self.claim, self.checker.table.resolve(found));
        nested(|| match (&claim[claimed], checker.table.shape(found)) {
            (Annotation::Simple(own), TypeShape::Simple(its)) => own == its,
            (Annotation::Named(own), TypeShape::Variable(_)) if checker.has(Feature::Inference) => {
                let pair = (&claim[own.name], found);
                let known = self.variables.iter().find(|it| it.0 == pair.0 || it.1 == pair.1).copied();
                self.variables.extend(known.is_none().then_some(pair));
                known.is_none_or(|known| known == pair)
            }
            (Annotation::Named(own), &TypeShape::Named(its)) => {
                let own = &claim[own.name];
                let binder = self.bound.iter().rfind(|it| it.0 == own || it.1 == its);
                binder.map_or(own == its, |&binder| binder == (own, its))
            }
            (Annotation::Function(own, own_result), TypeShape::Function(its, its_result)) => {
                self.all_agree(own, its) && self.agree(*own_result, *its_result)
            }
            (Annotation::Forall(own, own_body), TypeShape::Forall(its, its_body)) => {
                self.bound.push((&claim[own.name], its));
                let agree = self.agree(*own_body, *its_body);
                self.bound.pop();
                agree
            }
            (Annotation::Record(own), TypeShape::Record(its)) => {
                let has = |&(name, of): &(Symbol, Type)| {
                    let field = own.iter().find(|field| claim[field.0.name] == checker.program.tree[name]);
                    field.is_some_and(|field| self.agree(field.1, of))
                };
                own.len() == its.len() && its.iter().all(has)
            }
            (Annotation::Declared(own, own_parts), TypeShape::Declared(its, its_parts)) => {
                *own == its.0 && self.all_agree(own_parts, its_parts)
            }
            _ => false,
        })
    }
}
