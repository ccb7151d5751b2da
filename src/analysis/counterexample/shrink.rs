//! Makes a counterexample smaller, for as long as it stays one.

use super::sketch::{NAMES, Sketch, Vocabulary};
use crate::lang::rules::Sort;

pub fn shrunk(mut sketch: Sketch, vocabulary: &Vocabulary, is_still: impl Fn(&Sketch) -> bool) -> Sketch {
    loop {
        let mut candidates = smaller(&sketch, vocabulary);
        candidates.extend(smaller_throughout(&sketch, vocabulary));
        candidates.retain(|candidate| weight(candidate) < weight(&sketch));
        candidates.sort_by_cached_key(weight);
        match candidates.into_iter().find(&is_still) {
            Some(smaller) => sketch = smaller,
            None => return sketch,
        }
    }
}

/// Its size comes first. Small numbers read best, and the first name before the second.
fn weight(sketch: &Sketch) -> u64 {
    100 + match sketch {
        Sketch::Number(number) => (2 * number.unsigned_abs() + 3 * u64::from(*number < 0)).min(50),
        Sketch::Name(name) => 3 + *name as u64,
        Sketch::Form(_, parts) => parts.iter().map(weight).sum(),
    }
}

/// The holes of its form that hold expressions, with these.
fn expressions<'s>(sketch: &'s Sketch, vocabulary: &Vocabulary) -> Vec<(usize, &'s Sketch)> {
    let Sketch::Form(form, parts) = sketch else { return vec![] };
    let is_expression = |hole: usize| vocabulary.form(*form).is_some_and(|it| it.sorts[hole] == Sort::Expression);
    parts.iter().enumerate().filter(|&(hole, _)| is_expression(hole)).collect()
}

fn descendants(sketch: &Sketch, vocabulary: &Vocabulary) -> Vec<Sketch> {
    let parts = expressions(sketch, vocabulary).into_iter().map(|(_, part)| part);
    parts.flat_map(|part| descendants(part, vocabulary).into_iter().chain([part.clone()])).collect()
}

/// What may stand in its place: a leaf, or one of its own parts.
fn replacements(sketch: &Sketch, vocabulary: &Vocabulary) -> Vec<Sketch> {
    let leaves = (0..3).map(Sketch::Number).chain((0..NAMES.len()).map(Sketch::Name));
    leaves.chain(descendants(sketch, vocabulary)).collect()
}

/// With one expression replaced.
fn smaller(sketch: &Sketch, vocabulary: &Vocabulary) -> Vec<Sketch> {
    let mut found = replacements(sketch, vocabulary);
    let Sketch::Form(form, parts) = sketch else { return found };
    for (hole, part) in expressions(sketch, vocabulary) {
        for new in smaller(part, vocabulary) {
            let mut parts = parts.clone();
            parts[hole] = new;
            found.push(Sketch::Form(*form, parts));
        }
    }
    found
}

/// With every copy of one expression replaced, since a rewrite may ask for equal parts.
fn smaller_throughout(sketch: &Sketch, vocabulary: &Vocabulary) -> Vec<Sketch> {
    let all = descendants(sketch, vocabulary);
    let repeated = all.iter().filter(|&old| all.iter().filter(|&it| it == old).count() > 1);
    let with_each = |old: &Sketch| {
        smaller(old, vocabulary).iter().map(|new| replaced(sketch, old, new, vocabulary)).collect::<Vec<_>>()
    };
    repeated.flat_map(with_each).collect()
}

fn replaced(sketch: &Sketch, old: &Sketch, new: &Sketch, vocabulary: &Vocabulary) -> Sketch {
    let mut whole = if sketch == old { return new.clone() } else { sketch.clone() };
    if let Sketch::Form(_, parts) = &mut whole {
        for (hole, part) in expressions(sketch, vocabulary) {
            parts[hole] = replaced(part, old, new, vocabulary);
        }
    }
    whole
}
