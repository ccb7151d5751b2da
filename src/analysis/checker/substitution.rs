//! Putting a type in place of a variable that `∀` binds, without capture.

use super::shape::TooLarge;
use super::{Checker, TypeName, TypeShape};
use crate::analysis::table::{Structure, Type};
use crate::syntax::{intern, nested};
use rustc_hash::{FxHashMap, FxHashSet};

/// `[name ← by]`, with what it has made of the types so far.
struct Substitution {
    name: TypeName,
    by: Type,
    done: FxHashMap<Type, Type>,
}

impl Checker {
    /// Whether a name stands in a type, outside any `∀` that binds it or, if `bound_counts`, anywhere.
    fn mentions(&mut self, within: Type, name: TypeName, bound_counts: bool) -> bool {
        let (mut pending, mut seen) = (vec![within], FxHashSet::default());
        while let Some(next) = pending.pop() {
            self.extra_cost += 1;
            match self.table.shape(next) {
                TypeShape::Named(own) if *own == name => return true,
                TypeShape::Forall(own, _) if *own == name && bound_counts => return true,
                TypeShape::Forall(own, _) if *own == name => {}
                shape if seen.insert(next) => pending.extend(shape.parts()),
                _ => {}
            }
        }
        false
    }

    pub(super) fn is_free(&mut self, name: TypeName, within: Type) -> bool {
        self.mentions(within, name, false)
    }

    /// The first of `β1`, `β2`, … that occurs in neither type.
    pub(super) fn unused_name(&mut self, stem: TypeName, types: [Type; 2]) -> TypeName {
        let mut names = (1u64..).map(|number| intern(&format!("{stem}{number}")));
        names.find(|name| types.iter().all(|&it| !self.mentions(it, name, true))).unwrap_or(stem)
    }

    pub(super) fn substitute(&mut self, within: Type, name: TypeName, by: Type) -> Result<Type, TooLarge> {
        self.substituted(within, &mut Substitution { name, by, done: FxHashMap::default() })
    }

    pub(super) fn rename(&mut self, within: Type, old: TypeName, new: TypeName) -> Result<Type, TooLarge> {
        if old == new {
            return Ok(within);
        }
        let by = self.table.add(TypeShape::Named(new), self.table.origin(within));
        self.substitute(within, old, by)
    }

    fn substituted(&mut self, within: Type, substitution: &mut Substitution) -> Result<Type, TooLarge> {
        if let Some(&done) = substitution.done.get(&within) {
            return Ok(done);
        }
        self.extra_cost += 2;
        let (name, by, origin) = (substitution.name, substitution.by, self.table.origin(within));
        let made = match self.table.shape(within).clone() {
            TypeShape::Named(own) if own == name => by,
            TypeShape::Forall(own, _) if own == name => within,
            TypeShape::Forall(own, body) if self.is_free(own, by) && self.is_free(name, body) => {
                let new = self.unused_name(own, [by, body]);
                let renamed = nested(|| self.rename(body, own, new))?;
                let body = nested(|| self.substituted(renamed, substitution))?;
                self.make(TypeShape::Forall(new, body), origin)?
            }
            _ => self.rebuilt(within, |this, part| this.substituted(part, substitution))?,
        };
        substitution.done.insert(within, made);
        Ok(made)
    }

    /// A type with each of its parts changed. It is the same one if none is.
    pub(super) fn rebuilt(
        &mut self,
        of: Type,
        mut change: impl FnMut(&mut Checker, Type) -> Result<Type, TooLarge>,
    ) -> Result<Type, TooLarge> {
        let shape = self.table.shape(of).clone();
        let old = shape.parts();
        let new = old.iter().map(|&part| nested(|| change(self, part))).collect::<Result<Vec<_>, _>>()?;
        if new == old { Ok(of) } else { self.make(shape.with_parts(&new), self.table.origin(of)) }
    }
}
