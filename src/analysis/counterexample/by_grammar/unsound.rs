//! Looks for a term that has a type and gets stuck, or whose type a step changes.

use super::endings::{hasty_prover, of_first_run, rules_in};
use super::growing::{Trial, first_wanted};
use super::sampler::Sampler;
use super::{Refusal, text_of};
use crate::analysis::counterexample::Search;
use crate::prover::{Derivations, Prover, Purpose, Query, Shape, Term, Wanted};
use crate::rules::definition::{Definition, Expr, Head, JudgmentId, Opening, Question};
use crate::syntax::plural;
use crate::timeline::Budget;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::rc::Rc;

/// A term that has more types than this tells nothing.
const MOST_TYPES: usize = 20;

struct Examiner {
    prover: Prover,
    /// By form: whether any typing rule mentions it. One that none does, such as a closure, is only made by a run.
    is_typable: Vec<bool>,
}

enum Finding {
    /// With a number for its type, and for the rules that its typing and its run used.
    Sound(u128),
    Stuck,
    /// With a sentence that says at which step, and to what.
    TypeChanges(String),
}

pub fn unsound_term(definition: &Rc<Definition>, tries: u64, budget: &Budget) -> Result<Search, Refusal> {
    let Some(Opening { question: Question::Judgment(typing, _), sort }) = &definition.types else {
        return Err(Refusal::NoTypes(definition.title));
    };
    if definition.start.is_none() && definition.grammar.step().is_none() {
        return Err(Refusal::NoStart(definition.title));
    }
    let examiner = Examiner::new(definition, *typing, budget);
    let calculus = &examiner.prover.calculus;
    let sampler = Sampler::new(calculus, |_| true, 0);
    let found = first_wanted(sampler, *sort, tries, budget, |term| match examiner.examine(term) {
        None => Trial::Dull,
        Some(Finding::Sound(rules)) => Trial::Promising(rules),
        Some(Finding::Stuck | Finding::TypeChanges(_)) => Trial::Wanted,
    })?;
    let remark = match found.program.as_ref().and_then(|term| examiner.examine(term)) {
        Some(Finding::TypeChanges(sentence)) => Some(sentence),
        _ => None,
    };
    Ok(Search { program: found.program.map(|term| text_of(calculus, &term)), tried: found.tried, remark })
}

impl Examiner {
    fn new(definition: &Rc<Definition>, typing: JudgmentId, budget: &Budget) -> Examiner {
        let mut is_typable = vec![false; definition.grammar.forms.len()];
        let rules = definition.rules.iter().filter(|rule| rule.judgment == typing);
        for part in rules.flat_map(|rule| &rule.parts).flat_map(Expr::all) {
            if let Head::Form(form) = part.head {
                is_typable[form] = true;
            }
        }
        Examiner { prover: hasty_prover(definition, budget), is_typable }
    }

    fn types_of(&self, term: &Term, most: usize) -> Option<Derivations> {
        let query = Query::of_term(term.clone(), Purpose::Type, &self.prover.calculus).ok()?;
        let Query::Judgment(judgment, inputs, _) = query else { return None };
        Some(self.prover.derive(judgment, inputs, Wanted::UpTo(most), false, |_| false))
    }

    /// There is no finding for a term that has no type, or whose run is long.
    fn examine(&self, term: &Term) -> Option<Finding> {
        let calculus = &self.prover.calculus;
        let typing = self.types_of(term, 1)?.found.pop()?;
        let (run, _) = of_first_run(&self.prover, &Query::of_term(term.clone(), Purpose::Run, calculus).ok()?)?;
        if run.first.is_none() {
            return Some(Finding::Stuck);
        }
        for (steps, configuration) in (1..).zip(&run.passed) {
            let Some(later) = self.typable_term(configuration) else { continue };
            if let Some(change) = self.change(typing.outputs()?, later) {
                let (steps, later) = (plural(steps, "step"), text_of(calculus, later));
                return Some(Finding::TypeChanges(format!("After {steps} it is `{later}`, which {change}.")));
            }
        }
        let types = FxBuildHasher.hash_one(typing.outputs());
        Some(Finding::Sound((rules_in(&typing) | run.rules) ^ u128::from(types)))
    }

    /// A configuration's term, if that should have the program's type by itself. That is not so if a continuation waits for
    /// it, or if it has a location or a free name, whose type only a typing of the store or the environment could give.
    fn typable_term<'t>(&self, configuration: &'t [Term]) -> Option<&'t Term> {
        let calculus = &self.prover.calculus;
        let term = &configuration[calculus.subject(calculus.step?)];
        let is_alone = configuration.iter().all(|part| part.is(term) || part.map().is_some());
        let needs_more = |node: &Term| match node.shape() {
            Shape::Name(..) => configuration.iter().filter_map(Term::map).any(|map| map.get(node).is_some()),
            Shape::Form(form, parts) => !parts.is_empty() && !self.is_typable[*form] && self.is_expression(node),
            Shape::Location(..) | Shape::Map(_) => true,
            _ => false,
        };
        (is_alone && !term.nodes(|_| true).iter().any(needs_more)).then_some(term)
    }

    /// Whether a term is of the sort that is typed, and so is not just a type within one.
    fn is_expression(&self, term: &Term) -> bool {
        self.prover.calculus.program_sort(Purpose::Type).is_some_and(|sort| term.is_of(sort))
    }

    /// What a term has in place of a type, if it surely does not have that one.
    fn change(&self, wanted: &[Term], term: &Term) -> Option<String> {
        let (calculus, types) = (&self.prover.calculus, self.types_of(term, MOST_TYPES)?);
        let types_found: Vec<&[Term]> = types.found.iter().filter_map(|it| it.outputs()).collect();
        let is_wanted = |found: &&[Term]| found.iter().zip(wanted).all(|(own, other)| calculus.are_alike(own, other));
        if types.stop.is_some() || types_found.len() == MOST_TYPES || types_found.iter().any(is_wanted) {
            return None;
        }
        let written = |outputs: &[Term]| outputs.iter().map(|it| text_of(calculus, it)).collect::<Vec<_>>().join(", ");
        Some(types_found.first().map_or("has no type".to_owned(), |found| format!("has the type {}", written(found))))
    }
}
