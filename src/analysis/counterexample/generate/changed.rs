//! Programs that are built round a form whose meaning a file has changed, so that the change shows in the result.

use super::Generator;
use crate::analysis::counterexample::sketch::{Shared, Sketch};
use crate::analysis::counterexample::typing::Type;
use crate::lang::rules::family::{ADD, APP, IF, LESS, REC, TYPED_REC};

/// One program in so many is made here, if any form is changed.
const SHARE: u8 = 5;
/// A recursive function and its parameter, by their places among the names.
const FUNCTION: usize = 0;
const PARAMETER: usize = 1;

impl Generator<'_> {
    /// Now and then, a program whose outermost form is a changed one. Its result may be of any type.
    pub(super) fn round_changed_form(&mut self, size: usize) -> Option<Sketch> {
        let changed: Vec<&Shared> = self.vocabulary.forms.iter().filter(|form| form.is_changed).collect();
        if changed.is_empty() || self.rng.u8(..SHARE) > 0 {
            return None;
        }
        let form = self.rng.choice(changed)?;
        if matches!(form.id, REC | TYPED_REC) && form.repeats == 1 {
            return self.recursion(form, size);
        }
        let function = Type::function(Type::Number, Type::Number);
        let mut results = [Type::Number, Type::Boolean, Type::Other, function, Type::Box(Type::Number.into())];
        self.rng.shuffle(&mut results);
        let types = results.iter().find_map(|result| self.palette.holes(form, result, &mut self.rng))?;
        self.filled(form, &types, size, |this, hole, wanted, size| Some(this.part(form, hole, wanted, size)), &[])
    }

    /// `def x(y) = if (1 < y) … else … + x(y + 1); x(0)`. A random function that calls itself seldom stops.
    fn recursion(&mut self, form: &Shared, size: usize) -> Option<Sketch> {
        for needed in [IF, LESS, ADD, APP] {
            self.vocabulary.form(needed)?;
        }
        let mut types = vec![Type::Number; form.sorts.len()];
        types[0] = Type::function(Type::Number, Type::Number);
        let call = |argument| Sketch::Form(APP, vec![Sketch::Name(FUNCTION), argument]);
        let part = |this: &mut Self, hole: usize, wanted: &Type, _| {
            if hole + 1 == form.sorts.len() {
                return Some(call(Sketch::Number(0)));
            }
            let is_done = Sketch::Form(LESS, vec![Sketch::Number(1), Sketch::Name(PARAMETER)]);
            let again = call(Sketch::Form(ADD, vec![Sketch::Name(PARAMETER), Sketch::Number(1)]));
            let (last, earlier) = (this.leaf(wanted), this.leaf(wanted));
            Some(Sketch::Form(IF, vec![is_done, last, Sketch::Form(ADD, vec![earlier, again])]))
        };
        self.filled(form, &types, size, part, &[FUNCTION, PARAMETER].map(|name| Some(Sketch::Name(name))))
    }
}
