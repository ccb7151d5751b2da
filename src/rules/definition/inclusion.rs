//! Works out which sorts are contexts, which are sorts of signs, and which are parts of others.

use super::grammar::{Alternative, Grammar, HOLE_SORT, Part, SortKind, Sorts};
use super::metavariable::Metavariable;
use super::sorts::Sides;
use crate::forms::sorted::{Class, HOLE, SortId, Word};

/// Marks the sorts that must be known before any alternative is read.
pub fn classify(declarations: &[(SortId, Sides)], grammar: &mut Grammar) {
    let rows_of = |sort: SortId| declarations.iter().filter(move |it| it.0 == sort).flat_map(|it| it.1.alternatives());
    let sort_of = |word: &Word, grammar: &Grammar| Metavariable::read(word, grammar).map(|it| it.sort);
    for sort in declarations.iter().map(|it| it.0) {
        let is_sign = |row: &[Word]| matches!(row, [only] if matches!(only.class, Class::Sign | Class::Quoted) && only.text != HOLE);
        // `⊤ | ⊥` are values, unless they stand beside an operand.
        let is_operator = |pair: &[Word]| {
            let sorts = [sort_of(&pair[0], grammar), sort_of(&pair[1], grammar)];
            sorts.contains(&Some(sort)) && !sorts.contains(&None)
        };
        let mut all_rows = declarations.iter().flat_map(|it| it.1.alternatives());
        if rows_of(sort).all(is_sign) && all_rows.any(|row| row.windows(2).any(is_operator)) {
            grammar.sorts[sort].kind = SortKind::Signs(rows_of(sort).map(|row| row[0].text.clone()).collect());
        }
    }
    // A context has a hole or a context in every alternative, and a hole in some.
    let mut contexts: Vec<SortId> = declarations.iter().map(|it| it.0).collect();
    for _ in 0..declarations.len() {
        let known = contexts.clone();
        let has_hole = |word: &Word| word.text == HOLE || sort_of(word, grammar).is_some_and(|it| known.contains(&it));
        contexts.retain(|&sort| rows_of(sort).all(|row| row.iter().any(has_hole)));
    }
    let has_any_hole = contexts.iter().any(|&sort| rows_of(sort).flatten().any(|word| word.text == HOLE));
    contexts.into_iter().chain([HOLE_SORT]).for_each(|sort| grammar.sorts[sort].is_context = has_any_hole);
}

/// Gives each sort the alternatives of those that it includes, and finds its supersorts. `inclusions` has each sort with
/// one that is an alternative of it.
pub fn close(inclusions: &[(SortId, SortId)], grammar: &mut Grammar) {
    let count = grammar.sorts.len();
    let mut includes: Vec<Sorts> = (0..count).map(|sort| 1 << sort).collect();
    for _ in 0..count {
        inclusions.iter().for_each(|&(outer, inner)| includes[outer] |= includes[inner]);
    }
    let own: Vec<Vec<Alternative>> = grammar.sorts.iter().map(|sort| sort.alternatives.clone()).collect();
    let members = |sorts: Sorts| (0..count).filter(move |sort| sorts >> sort & 1 == 1);
    let built_in = members(Sorts::MAX)
        .filter(|&it| !matches!(grammar.sorts[it].kind, SortKind::Terms))
        .fold(0, |all, it| all | 1 << it);
    for (sort, &included) in includes.iter().enumerate() {
        // The hole comes first, so that a context is tried from the outside in.
        let inherited = members(included).filter(|&it| it != sort && it != HOLE_SORT);
        let order = members(included & 1 << HOLE_SORT).chain((sort != HOLE_SORT).then_some(sort)).chain(inherited);
        grammar.sorts[sort].alternatives = order.flat_map(|it| own[it].clone()).collect();
        // It is taken to be within every sort that has its built-in terms, until an alternative shows otherwise.
        let may_hold = |&other: &SortId| {
            included & built_in & !includes[other] == 0
                && (built_in >> other & 1 == 0 || other == sort || own[sort].is_empty())
        };
        grammar.sorts[sort].supersorts = (0..count).filter(may_hold).fold(0, |all, it| all | 1 << it);
    }
    let is_refuted = |grammar: &Grammar, sort: SortId, other: SortId| {
        let is_covered =
            |own: &Alternative| grammar.sorts[other].alternatives.iter().any(|it| covers(grammar, it, own));
        grammar.is_within(sort, other) && !grammar.sorts[sort].alternatives.iter().all(is_covered)
    };
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (sort, other) in (0..count).flat_map(|sort| (0..count).map(move |other| (sort, other))) {
            if sort != other && is_refuted(grammar, sort, other) {
                grammar.sorts[sort].supersorts &= !(1 << other);
                has_changed = true;
            }
        }
    }
    for sort in 0..count {
        let mut kept: Vec<Alternative> = Vec::new();
        for alternative in std::mem::take(&mut grammar.sorts[sort].alternatives) {
            if !kept.iter().any(|it| covers(grammar, it, &alternative)) {
                kept.retain(|it| !covers(grammar, &alternative, it));
                kept.push(alternative);
            }
        }
        grammar.sorts[sort].alternatives = kept;
    }
}

/// Whether every term of the second alternative is one of the first.
fn covers(grammar: &Grammar, wide: &Alternative, narrow: &Alternative) -> bool {
    let has = |(wide, narrow): (&Part, &Part)| match wide.sorts()[..] {
        [sort] => narrow.sorts().into_iter().all(|it| grammar.is_within(it, sort)),
        _ => wide == narrow,
    };
    wide.form == narrow.form && wide.parts.iter().zip(&narrow.parts).all(has)
}

/// The sorts that have any term at all.
pub fn inhabited(grammar: &Grammar) -> Vec<bool> {
    let is_built_in = |sort: SortId| !matches!(grammar.sorts[sort].kind, SortKind::Terms);
    let sorts = 0..grammar.sorts.len();
    let mut has_terms: Vec<bool> =
        sorts.clone().map(|sort| sorts.clone().any(|it| is_built_in(it) && grammar.is_within(it, sort))).collect();
    for sort in sorts.clone().cycle().take(sorts.len() * sorts.len()) {
        let is_filled = |part: &Part| matches!(part, Part::List(_)) || has_terms[part.sorts()[0]];
        has_terms[sort] |= grammar.sorts[sort].alternatives.iter().any(|it| it.parts.iter().all(is_filled));
    }
    has_terms
}

/// For a sort of contexts: the sort of a context once it is filled, each with a sort that may fill it.
pub fn fillings(grammar: &Grammar, context: SortId) -> Vec<(SortId, SortId)> {
    let plain = (0..grammar.sorts.len()).filter(|&sort| !grammar.sorts[sort].is_context);
    let filled = |whole: SortId| {
        let (mut pending, mut seen, mut fillers) = (vec![(context, whole)], Vec::new(), Vec::new());
        while let Some((context, sort)) = pending.pop() {
            if seen.contains(&(context, sort)) {
                continue;
            }
            seen.push((context, sort));
            for own in &grammar.sorts[context].alternatives {
                if grammar.sorts[HOLE_SORT].alternatives.contains(own) {
                    fillers.push((whole, sort));
                    continue;
                }
                let is_like = |other: &&Alternative| {
                    let fits = |(own, other): (&Part, &Part)| {
                        own.sorts()
                            .into_iter()
                            .all(|it| grammar.sorts[it].is_context || grammar.is_within(it, other.sorts()[0]))
                    };
                    other.form == own.form && own.parts.iter().zip(&other.parts).all(fits)
                };
                let Some(other) = grammar.sorts[sort].alternatives.iter().find(is_like) else { return vec![] };
                for (own, other) in own.parts.iter().zip(&other.parts) {
                    let inner = own.sorts().into_iter().filter(|&it| grammar.sorts[it].is_context);
                    pending.extend(inner.map(|it| (it, other.sorts()[0])));
                }
            }
        }
        fillers
    };
    plain.flat_map(filled).collect()
}
