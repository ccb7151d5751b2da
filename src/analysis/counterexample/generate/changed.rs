//! Programs that are built round a form whose meaning a file has changed, so that the change shows in the result.

use super::Generator;
use crate::analysis::counterexample::sketch::{Shared, Sketch};
use crate::analysis::counterexample::typing::Type;
use crate::rules::family::{ADD, APP, FOLDR, FUN, IF, LESS, REC, TYPED_REC};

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
        let (result, types) = results.iter().find_map(|it| Some((it, self.palette.holes(form, it, &mut self.rng)?)))?;
        let part = |this: &mut Self, hole, wanted: &Type, size| Some(this.part(form, hole, wanted, size));
        let program = self.filled(form, &types, size, part, &[])?;
        // The built-in lists are functions, whose items only a fold shows.
        let is_folded = *result == Type::Other && self.vocabulary.form(FOLDR).is_some() && self.rng.bool();
        Some(if is_folded { folded(program) } else { program })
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

/// `foldr list 0 (x => y => x + y + y)`, which depends on the items and on their order.
fn folded(list: Sketch) -> Sketch {
    let [item, rest] = [0, 1].map(Sketch::Name);
    let sum = Sketch::Form(ADD, vec![Sketch::Form(ADD, vec![item.clone(), rest.clone()]), rest.clone()]);
    let function = Sketch::Form(FUN, vec![item, Sketch::Form(FUN, vec![rest, sum])]);
    Sketch::Form(FOLDR, vec![list, Sketch::Number(0), function])
}
