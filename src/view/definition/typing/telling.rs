//! A typing that has failed, and what its messages are made of: types in words, and the places that they come from.

use super::types::Types;
use crate::analysis::typing::{context_among, solution_among};
use crate::prover::{Application, Calculus, Cause, Inference, Map, Places, Run, Term};
use crate::syntax::{Diagnostic, Origin, Span};
use crate::view::text;

/// Of each type in a message.
const SHOWN: usize = 70;
/// Where a type comes from is looked for among so many judgments.
const MOST_SEARCHED: usize = 1_000_000;

pub struct Telling<'a> {
    pub run: &'a Run,
    pub calculus: &'a Calculus,
    pub places: &'a Places,
    /// The whole judgment, and then each premise that is the reason why the one before has no derivation.
    pub failed: Vec<&'a Inference>,
    /// The index of the last of those that has to do with an expression. The rest are about types alone.
    pub last_typing: Option<usize>,
    solution: Option<&'a Map>,
}

/// The rules for a judgment whose conclusions matched it.
pub fn tried(inference: &Inference) -> impl Iterator<Item = &Application> {
    inference.used.iter().chain(&inference.failed).filter(|it| it.has_matched())
}

/// With a second place, if it is another.
pub fn also(diagnostic: Diagnostic, place: Option<Span>, label: String) -> Diagnostic {
    match place {
        Some(place) if place.len() > 0 && diagnostic.marks.iter().all(|it| it.0 != place) => {
            diagnostic.mark(place, label)
        }
        _ => diagnostic,
    }
}

impl<'a> Telling<'a> {
    pub fn new(run: &'a Run, places: &'a Places, root: &'a Inference) -> Telling<'a> {
        let calculus = run.calculus();
        let reason = |inference: &&'a Inference| match &inference.used.as_ref()?.failure.as_ref()?.cause {
            Cause::Premise(it) if it.outputs().is_none() && calculus.judgment(it.judgment).is_derived() => Some(&**it),
            _ => None,
        };
        let failed: Vec<&Inference> = std::iter::successors(Some(root), reason).collect();
        let is_typing = |it: &Inference| calculus.expression(it.judgment, &it.inputs).is_some();
        let last_typing =
            failed.iter().rposition(|it| is_typing(it) || it.premises().any(|premise| is_typing(premise)));
        let solution = failed.iter().rev().find_map(|it| it.inputs[solution_among(calculus, &it.inputs)?].map());
        Telling { run, calculus, places, failed, last_typing, solution }
    }

    /// The place of the expression that a judgment is about.
    pub fn place_of(&self, inference: &Inference) -> Option<Span> {
        self.places.span(self.calculus.expression(inference.judgment, &inference.inputs)?)
    }

    /// That of the innermost expression that has no type, or of the whole question.
    pub fn whole(&self) -> Span {
        let tree = &self.places.program.tree;
        self.failed.iter().rev().find_map(|it| self.place_of(it)).unwrap_or(tree.span(tree.root))
    }

    /// Whether a rule is from the user's rules file.
    pub fn is_by_file(&self, application: &Application) -> bool {
        self.calculus.rule(application.rule).is_own && self.places.program.rules.is_some()
    }

    pub fn resolved(&self, of: &Term) -> Term {
        self.solution.map_or(of.clone(), |solution| self.calculus.resolved(of, solution))
    }

    pub fn written(&self, of: &Term) -> String {
        text::balanced(&Types::new(self.calculus, 3 * SHOWN).write(&self.resolved(of)), SHOWN)
    }

    /// Where a term is written. If it is not, this is the first expression whose rule has made it, or the name that has it.
    pub fn origin(&self, of: &Term) -> Option<Span> {
        let solved = |variable: &Term| self.solution?.get(variable).filter(|it| self.calculus.is_type(it));
        let of = std::iter::successors(solved(of), |&it| solved(it)).last().unwrap_or(of);
        self.places.span(of).or_else(|| match of.name() {
            Some(_) => self.binder(of).or_else(|| self.maker(of)),
            None => self.maker(of).or_else(|| self.binder(of)),
        })
    }

    fn maker(&self, of: &Term) -> Option<Span> {
        let is_or_has = |part: &Term| part.is(of) || part.parts().iter().flat_map(Term::as_items).any(|it| it.is(of));
        let has_made_it = |inference: &&Inference| {
            let subject = self.calculus.expression(inference.judgment, &inference.inputs);
            let handed_up = inference.premises().flat_map(|premise| premise.inputs.iter());
            let mut parts = inference.outputs().unwrap_or_default().iter().chain(handed_up);
            subject.is_some_and(|it| it.name().is_none()) && parts.any(is_or_has)
        };
        let places = self.failed[0].all().take(MOST_SEARCHED).filter(has_made_it).filter_map(|it| self.place_of(it));
        places.reduce(|outer, later| if outer.covers(later) { later } else { outer })
    }

    /// The first name that has a type in the context of the failure.
    fn binder(&self, of: &Term) -> Option<Span> {
        let context =
            self.failed.iter().rev().find_map(|it| it.inputs[context_among(self.calculus, &it.inputs)?].map());
        let is_it = |value: &Term| value.is(of) || (of.name().is_some() && value == of);
        self.places.span(context?.entries().into_iter().find(|(_, value)| is_it(value))?.0)
    }

    /// A `blame` derives its conditions afresh. This is the equal type that the rule itself was given, which has a history.
    pub fn original<'t>(&'t self, of: &'t Term) -> &'t Term {
        let premises = self.last_typing.into_iter().flat_map(|level| self.failed[level].premises());
        let mut types = premises.filter_map(|premise| premise.outputs()?.first());
        if self.places.span(of).is_some() { of } else { types.find(|own| *own == of).unwrap_or(of) }
    }

    /// The equation of the sugar that the expression is, or is a part of.
    pub fn sugar(&self) -> Option<String> {
        let expressions = self.failed.iter().rev().filter_map(|it| self.calculus.expression(it.judgment, &it.inputs));
        let mut origins =
            expressions.filter_map(|it| Some(self.places.program.tree.surface(self.places.node(it)?).origin));
        match origins.find(|&origin| origin != Origin::Implied)? {
            Origin::Sugar(equation) => Some(format!("this is sugar, and is typed as what it stands for: {equation}")),
            Origin::Written | Origin::Implied => None,
        }
    }
}
