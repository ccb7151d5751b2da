//! The smallest closed programs, by their number of expressions.

use super::sketch::{NAMES, Shared, Sketch, Vocabulary};
use crate::forms::Sort;
use crate::rules::family::{BOOLEAN_TYPE, NUMBER_TYPE};

/// Which of the names are in scope.
type Scope = [bool; NAMES.len()];

const LARGEST: usize = 7;

pub fn smallest(vocabulary: &Vocabulary, count: usize) -> Vec<Sketch> {
    let sizes = (1..=LARGEST).flat_map(|size| Enumeration { vocabulary, most: count }.of_size(size, Scope::default()));
    sizes.take(count).collect()
}

struct Enumeration<'a> {
    vocabulary: &'a Vocabulary,
    /// No list gets much longer than this.
    most: usize,
}

impl Enumeration<'_> {
    fn of_size(&self, size: usize, scope: Scope) -> Vec<Sketch> {
        let mut found = Vec::new();
        if size == 1 {
            found.extend([0, 1].map(Sketch::Number));
            found.extend((0..NAMES.len()).filter(|&name| scope[name]).map(Sketch::Name));
        }
        for form in self.vocabulary.forms.iter().filter(|form| form.repeats < 2) {
            self.fill(form, &mut Vec::new(), size - 1, scope, &mut found);
        }
        found
    }

    /// Fills the rest of a form's holes in every way that takes just so many expressions.
    fn fill(&self, form: &Shared, parts: &mut Vec<Sketch>, size: usize, scope: Scope, found: &mut Vec<Sketch>) {
        let hole = parts.len();
        let choices: Vec<(Sketch, usize)> = match form.sorts.get(hole) {
            _ if found.len() >= self.most => return,
            None => return found.extend((size == 0).then(|| Sketch::Form(form.id, parts.clone()))),
            Some(Sort::Name) => {
                // The second name is no different from the first until that is in use.
                let is_open = |&name: &usize| if form.binds(hole) { name == 0 || scope[0] } else { scope[name] };
                (0..NAMES.len()).filter(is_open).map(|name| (Sketch::Name(name), 0)).collect()
            }
            Some(Sort::Number) => [0, 1].map(|number| (Sketch::Number(number), 0)).into(),
            Some(Sort::Type) => [NUMBER_TYPE, BOOLEAN_TYPE].map(|simple| (Sketch::Form(simple, vec![]), 0)).into(),
            Some(_) => {
                let mut inner = scope;
                for &(binder, _) in form.bindings.iter().filter(|&&(_, body)| body == hole) {
                    if let Some(&Sketch::Name(name)) = parts.get(binder) {
                        inner[name] = true;
                    }
                }
                let later = form.sorts[hole + 1..].iter().filter(|&&sort| sort == Sort::Expression).count();
                let sizes = if later == 0 { size.max(1)..=size } else { 1..=size.saturating_sub(later) };
                sizes.flat_map(|own| self.of_size(own, inner).into_iter().map(move |it| (it, own))).collect()
            }
        };
        for (choice, used) in choices {
            parts.push(choice);
            self.fill(form, parts, size - used, scope, found);
            parts.pop();
        }
    }
}
