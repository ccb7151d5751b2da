//! Makes a counterexample smaller, for as long as it stays one.

use super::sketch::{NAMES, Sketch, Vocabulary};
use crate::forms::Sort;
use crate::rules::family::{ARM, BOOLEAN_TYPE, NUMBER_TYPE, RECORD, RECORD_TYPE, TRUE, VARIANT};

pub fn shrunk(sketch: Sketch, vocabulary: &Vocabulary, is_still: impl Fn(&Sketch) -> bool) -> Sketch {
    let candidates = |sketch: &Sketch| {
        let mut candidates = smaller(sketch, Sort::Expression, vocabulary);
        candidates.extend(smaller_throughout(sketch, vocabulary));
        candidates.push(with_names_swapped(sketch));
        candidates
    };
    super::smallest::shrunk(sketch, candidates, weight, is_still)
}

/// Its size comes first. Small numbers read best, and the first name before the second.
pub fn weight(sketch: &Sketch) -> u64 {
    100 + match sketch {
        Sketch::Number(number) => (2 * number.unsigned_abs() + 3 * u64::from(*number < 0)).min(50),
        Sketch::Name(name) => 3 + *name as u64,
        Sketch::Word(_) => 0,
        Sketch::Form(form, parts) => u64::from(*form == BOOLEAN_TYPE) + parts.iter().map(weight).sum::<u64>(),
    }
}

fn with_names_swapped(sketch: &Sketch) -> Sketch {
    match sketch {
        Sketch::Name(name) => Sketch::Name(NAMES.len() - 1 - name),
        Sketch::Form(form, parts) => Sketch::Form(*form, parts.iter().map(with_names_swapped).collect()),
        Sketch::Word(_) | Sketch::Number(_) => sketch.clone(),
    }
}

/// The holes of its form that are of a sort, with what they hold.
fn holes<'s>(sketch: &'s Sketch, sort: Sort, vocabulary: &Vocabulary) -> Vec<(usize, &'s Sketch)> {
    let Sketch::Form(form, parts) = sketch else { return vec![] };
    let sorted = parts.iter().enumerate().zip(vocabulary.sorts(*form, parts.len()));
    sorted.filter(|&(_, own)| own == sort).map(|(hole, _)| hole).collect()
}

/// A `case` stands where an expression would, and is none.
fn is_clause(sketch: &Sketch) -> bool {
    matches!(sketch, Sketch::Form(VARIANT | ARM, _))
}

fn descendants(sketch: &Sketch, sort: Sort, vocabulary: &Vocabulary) -> Vec<Sketch> {
    let parts = holes(sketch, sort, vocabulary).into_iter().map(|(_, part)| part);
    let all = parts.flat_map(|part| descendants(part, sort, vocabulary).into_iter().chain([part.clone()]));
    all.filter(|it| !is_clause(it)).collect()
}

/// What may stand in its place: a leaf, one of its own parts, or a record with a field less.
fn replacements(sketch: &Sketch, sort: Sort, vocabulary: &Vocabulary) -> Vec<Sketch> {
    let mut found = match sort {
        _ if is_clause(sketch) => return vec![],
        Sort::Type => vec![Sketch::Form(NUMBER_TYPE, vec![])],
        _ => (0..3).map(Sketch::Number).chain((0..NAMES.len()).map(Sketch::Name)).collect(),
    };
    if sort == Sort::Expression && !vocabulary.features().is_empty() {
        found.push(Sketch::Form(TRUE, vec![]));
    }
    if let Sketch::Form(form @ (RECORD | RECORD_TYPE), parts) = sketch {
        let without = |at: usize| Sketch::Form(*form, [&parts[..at], &parts[at + 2..]].concat());
        found.extend((0..parts.len()).step_by(2).map(without));
    }
    [found, descendants(sketch, sort, vocabulary)].concat()
}

/// With one expression or one type replaced.
fn smaller(sketch: &Sketch, sort: Sort, vocabulary: &Vocabulary) -> Vec<Sketch> {
    let mut found = replacements(sketch, sort, vocabulary);
    let Sketch::Form(form, parts) = sketch else { return found };
    for sort in [Sort::Expression, Sort::Type] {
        for (hole, part) in holes(sketch, sort, vocabulary) {
            for new in smaller(part, sort, vocabulary) {
                let mut parts = parts.clone();
                parts[hole] = new;
                found.push(Sketch::Form(*form, parts));
            }
        }
    }
    found
}

/// With every copy of one expression replaced, since a rewrite may ask for equal parts.
fn smaller_throughout(sketch: &Sketch, vocabulary: &Vocabulary) -> Vec<Sketch> {
    let all = descendants(sketch, Sort::Expression, vocabulary);
    let repeated = all.iter().filter(|&old| all.iter().filter(|&it| it == old).count() > 1);
    let with_each = |old: &Sketch| {
        smaller(old, Sort::Expression, vocabulary)
            .iter()
            .map(|new| replaced(sketch, old, new, vocabulary))
            .collect::<Vec<_>>()
    };
    repeated.flat_map(with_each).collect()
}

fn replaced(sketch: &Sketch, old: &Sketch, new: &Sketch, vocabulary: &Vocabulary) -> Sketch {
    let mut whole = if sketch == old { return new.clone() } else { sketch.clone() };
    if let Sketch::Form(_, parts) = &mut whole {
        for (hole, part) in holes(sketch, Sort::Expression, vocabulary) {
            parts[hole] = replaced(part, old, new, vocabulary);
        }
    }
    whole
}
