//! How the rules for one form stand to each other: which is a special case of which, and which nothing tells apart.

use super::{Inference, Premise, Slot, Subject, Template, Term, family};
use crate::forms::Sort;
use rustc_hash::FxHashMap;

/// Rules in their order, except that each goes before the first of which it is a special case.
/// `covers` says whether its first rule is about all that its second is.
pub fn special_first<T>(rules: impl IntoIterator<Item = T>, covers: impl Fn(&T, &T) -> bool) -> Vec<T> {
    let mut ordered: Vec<T> = Vec::new();
    for rule in rules {
        let more_general = ordered.iter().position(|earlier| covers(earlier, &rule) && !covers(&rule, earlier));
        ordered.insert(more_general.unwrap_or(ordered.len()), rule);
    }
    ordered
}

impl Template {
    /// Whether it matches all that another does. `known` has what its metavariables stand for so far.
    fn covers<'t>(&self, other: &'t Template, known: &mut FxHashMap<Slot, &'t Template>) -> bool {
        match (self, other) {
            (Template::Any, _) => true,
            (&Template::Hole(slot, sort), _) => match known.insert(slot, other) {
                Some(earlier) => earlier == other && *other != Template::Any,
                None => other.is_of_sort(sort),
            },
            (Template::Form(form, parts), Template::Form(its_form, its_parts)) => {
                (form, parts.len()) == (its_form, its_parts.len())
                    && parts.iter().zip(its_parts).all(|(part, its)| part.covers(its, known))
            }
            _ => self == other,
        }
    }

    /// Whether all that it matches is of a sort.
    fn is_of_sort(&self, sort: Sort) -> bool {
        match (self, sort) {
            (_, Sort::Expression | Sort::Type) => true,
            (&Template::Hole(_, own), _) => own == sort,
            (Template::Number(_), Sort::Number) => true,
            (&Template::Form(form, _), Sort::Boolean) => matches!(form, family::TRUE | family::FALSE),
            _ => false,
        }
    }

    /// Whether it takes apart a part of the expression too.
    pub fn is_nested(&self) -> bool {
        let has_parts = |part: &Template| matches!(part, Template::Form(_, parts) if !parts.is_empty());
        matches!(self, Template::Form(_, parts) if parts.iter().any(has_parts))
    }
}

impl Term {
    /// As a pattern, whether it matches anything that can stand in its place.
    fn matches_all(&self) -> bool {
        matches!(self, Term::Any | Term::Unknown(_, Sort::Value | Sort::Env))
    }

    /// As a pattern, whether it matches all that another does. `known` has what its metavariables stand for so far.
    fn covers<'t>(&self, other: &'t Term, known: &mut FxHashMap<Slot, &'t Term>) -> bool {
        match (self, other) {
            (Term::Any, _) => true,
            (&Term::Unknown(slot, _), _) if self.matches_all() => known.insert(slot, other).is_none(),
            (Term::Known(slot), _) => known.get(slot).is_some_and(|it| it.is_written_as(other) && *other != Term::Any),
            _ => self == other,
        }
    }

    /// As a term, whether it has a value whatever its metavariables stand for.
    fn is_total(&self) -> bool {
        let may_be_undefined =
            matches!(self, Term::Lookup(_) | Term::Read(_) | Term::Operation(..) | Term::Not(_) | Term::Variant(..));
        !may_be_undefined && self.parts().into_iter().all(Term::is_total)
    }
}

impl Subject {
    /// Whether a conclusion with this on its left is about all that one with the other is.
    pub fn covers(&self, other: &Subject) -> bool {
        let known = &mut FxHashMap::default();
        match (self, other) {
            (Subject::Expression { env, pattern, .. }, Subject::Expression { env: its_env, pattern: its, .. }) => {
                env.covers(its_env, known) && pattern.covers(its, &mut FxHashMap::default())
            }
            (Subject::Value(pattern), Subject::Value(its)) => pattern.covers(its, known),
            _ => false,
        }
    }
}

impl Inference {
    /// Whether nothing tells it from a later rule: they have one conclusion, and it has no pattern or test of its own
    /// that can fail.
    pub(super) fn hides(&self, later: &Inference) -> bool {
        let cannot_fail = |premise: &Premise| {
            let is_open = match premise {
                Premise::Evaluate { result, .. } | Premise::Force { result, .. } => result.matches_all(),
                Premise::Match { pattern, .. } => pattern.matches_all(),
                Premise::RecursiveEnv { .. } | Premise::Pick(_) => true,
                Premise::Differ(..) | Premise::Holds(_) | Premise::Binds { .. } | Premise::Stores { .. } => false,
            };
            is_open && premise.terms().into_iter().all(Term::is_total)
        };
        let concludes = self.result.is_total() && self.updates.iter().flat_map(|it| it.terms()).all(Term::is_total);
        self.subject.covers(&later.subject)
            && later.subject.covers(&self.subject)
            && concludes
            && (self.premises.iter().all(cannot_fail) || self.premises == later.premises)
    }
}
