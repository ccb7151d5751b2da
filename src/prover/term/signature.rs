//! Makes the terms of one definition, and finds the sorts of each as it is made.

use super::node::{Map, Shape, Term, Terms};
use crate::forms::sorted::SortId;
use crate::rules::definition::{
    Alias, Alternative, Atom, Definition, FormId, Grammar, INTEGER_SORT, Part, Piece, Sorts, Stretch,
};
use num_bigint::BigInt;
use std::cell::Cell;
use std::rc::Rc;

pub struct Signature {
    pub definition: Rc<Definition>,
    /// By form: each sort that has it, with what its parts must be there.
    alternatives: Vec<Vec<(SortId, Vec<Part>)>>,
    /// By form and part: whether only a name can stand there.
    pub(super) holds_only_names: Vec<Vec<bool>>,
    /// By form: whether it starts with a terminal, and ends in another sort than its own that has one of its own
    /// sort's operators too, as `inl e : T` does where both types and terms have `+`.
    pub(super) ends_in_other_sort: Vec<bool>,
    /// By form: the first other spelling of it that is for a sequence of one item.
    pub(super) special_spellings: Vec<Option<FormId>>,
    /// The forms `false` and `true`.
    truths: [Option<FormId>; 2],
    /// How many nodes have been made, which is a measure of work.
    made: Cell<u64>,
}

/// Whether some items can be divided into these stretches.
pub(super) fn fits(items: &[Term], stretches: &[Stretch]) -> bool {
    // For each stretch, and for the end: whether the items so far can lead there.
    let mut reached = vec![false; stretches.len() + 1];
    let skip_empty = |reached: &mut Vec<bool>| {
        (0..stretches.len()).for_each(|at| reached[at + 1] |= reached[at] && stretches[at].repeats)
    };
    reached[0] = true;
    skip_empty(&mut reached);
    for item in items {
        for (at, stretch) in stretches.iter().enumerate().rev() {
            let takes = reached[at] && item.is_of(stretch.sort);
            reached[at + 1] = (takes && !stretch.repeats) || (reached[at + 1] && at + 1 < stretches.len());
            reached[at] = takes && stretch.repeats;
        }
        skip_empty(&mut reached);
    }
    reached[stretches.len()]
}

pub fn is_part(term: &Term, part: &Part) -> bool {
    match part {
        Part::One(sort) => term.is_of(*sort),
        Part::List(stretches) => match stretches[..] {
            [Stretch { sort, repeats: true }] => term.is_of(sort),
            _ => fits(term.parts(), stretches),
        },
    }
}

impl Signature {
    pub fn new(definition: Rc<Definition>) -> Signature {
        let grammar = &definition.grammar;
        let mut alternatives = vec![vec![]; grammar.forms.len()];
        for (sort, own) in grammar.sorts.iter().enumerate() {
            own.alternatives.iter().for_each(|it| alternatives[it.form].push((sort, it.parts.clone())));
        }
        let of_parts = |form: FormId| {
            let parts = 0..alternatives[form].first().map_or(0, |(_, parts)| parts.len());
            parts.map(|part| grammar.holds_only_names(form, part)).collect()
        };
        let holds_only_names = (0..grammar.forms.len()).map(of_parts).collect();
        let ends_in_other_sort = |(form, sorts): (FormId, &Vec<(SortId, Vec<Part>)>)| {
            let (pieces, last) = (&grammar.forms[form].pieces, sorts.first().and_then(|(_, parts)| parts.last()));
            let ([Piece::Terminal(_), .., Piece::Hole], Some(&Part::One(last))) = (&pieces[..], last) else {
                return false;
            };
            let others = &grammar.sorts[last].alternatives;
            let is_shared = |it: &Alternative| {
                let is_of_own_sort =
                    |(sort, _): &(SortId, _)| grammar.sorts[*sort].alternatives.iter().any(|own| own.form == it.form);
                grammar.forms[it.form].operator.is_some() && sorts.iter().any(is_of_own_sort)
            };
            others.iter().all(|it| it.form != form) && others.iter().any(is_shared)
        };
        let ends_in_other_sort = alternatives.iter().enumerate().map(ends_in_other_sort).collect();
        let special_spelling = |form: FormId| {
            let is_special = |alias: &Alias| alias.form == form && alias.parts.iter().any(|&(_, is_item)| is_item);
            grammar.forms.iter().position(|it| it.means.as_ref().is_some_and(is_special))
        };
        let special_spellings = (0..grammar.forms.len()).map(special_spelling).collect();
        let truths = ["false", "true"].map(|word| grammar.atom(word));
        Signature {
            definition,
            alternatives,
            holds_only_names,
            ends_in_other_sort,
            special_spellings,
            truths,
            made: Cell::new(0),
        }
    }

    pub fn grammar(&self) -> &Grammar {
        &self.definition.grammar
    }

    pub fn work_done(&self) -> u64 {
        self.made.get()
    }

    /// Counts work that takes as long as making so many nodes.
    pub fn charge(&self, nodes: u64) {
        self.made.set(self.made.get() + nodes);
    }

    /// A term of a built-in sort, or a context of a sort.
    pub fn leaf(&self, sort: SortId, shape: Shape) -> Term {
        Term::new(shape, self.grammar().sorts[sort].supersorts, false)
    }

    pub fn integer(&self, number: i64) -> Term {
        self.leaf(INTEGER_SORT, Shape::Integer(number))
    }

    pub fn big(&self, number: &BigInt) -> Term {
        self.charge(number.bits() / 512);
        i64::try_from(number)
            .map_or_else(|_| self.leaf(INTEGER_SORT, Shape::Big(Box::new(number.clone()))), |it| self.integer(it))
    }

    pub fn name(&self, sort: SortId, name: &str) -> Term {
        self.leaf(sort, Shape::Name(sort, name.into()))
    }

    pub fn truth(&self, truth: bool) -> Option<Term> {
        Some(self.form(self.truths[usize::from(truth)]?, Terms::new()))
    }

    pub fn form(&self, form: FormId, parts: Terms) -> Term {
        self.charge(1);
        let mut sorts = 0;
        for (sort, wanted) in &self.alternatives[form] {
            sorts |= Sorts::from(parts.iter().zip(wanted).all(|(term, part)| is_part(term, part))) << sort;
        }
        let own = &self.grammar().forms[form];
        Term::new(Shape::Form(form, parts), sorts, !own.binders.is_empty() || own.is_unordered)
    }

    pub fn list(&self, items: Terms) -> Term {
        self.charge(1 + items.len() as u64 / 8);
        let sorts = items.iter().fold(Sorts::MAX, |sorts, item| sorts & item.sorts());
        Term::new(Shape::List(items), sorts, false)
    }

    /// A form or a list like this one, with other parts.
    pub fn rebuilt(&self, term: &Term, parts: Terms) -> Term {
        match term.form() {
            _ if parts.iter().zip(term.parts()).all(|(new, old)| new.is(old)) => term.clone(),
            Some(form) => self.form(form, parts),
            None => self.list(parts),
        }
    }

    pub fn map(&self, map: Map) -> Term {
        let (sorts, is_total) = (
            self.grammar().sorts[map.sort].supersorts,
            self.grammar().map(map.sort).is_some_and(|it| it.default.is_some()),
        );
        Term::new(Shape::Map(Box::new(map)), sorts, is_total)
    }

    pub fn default_of(&self, map: &Map) -> Option<Term> {
        Some(match self.grammar().map(map.sort)?.default.as_ref()? {
            Atom::Number(number) => self.big(number),
            Atom::Form(form) => self.form(*form, Terms::new()),
        })
    }

    pub fn lookup(&self, map: &Map, key: &Term) -> Option<Term> {
        map.get(key).cloned().or_else(|| self.default_of(map))
    }
}
