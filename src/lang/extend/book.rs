//! The rules to try for each form in one mode: the file's in their order, and then the built-in ones that remain. A rule
//! whose conclusion is a special case of another's goes before that one.

use super::base;
use crate::forms::FormId;
use crate::lang::{Facts, Language, shape};
use crate::rules::family::{self, MOST_PARAMETERS};
use crate::rules::{Inference, RuleSet, Subject, Template, ValueForm, special_first};
use crate::syntax::{NodeId, Pass, Semantics, Tree};
use std::rc::Rc;

#[derive(Debug)]
pub struct Rulebook {
    pub inferences: Vec<Inference>,
    /// How many of them, from the first on, are the file's.
    own_count: usize,
    /// For a function or a call, by its number of parameters, the last for all larger ones.
    by_form: Vec<Vec<Candidates>>,
    /// For `v ⇓ v`.
    pub forcing: Candidates,
    /// With those that the file replaces.
    pub built_in: Vec<Inference>,
    /// Whether judgments hand a memory on.
    pub has_memory: bool,
    /// Whether a judgment may reuse the evaluations of others. It is so if a rule reaches into a part of a part of its
    /// expression, which that part's own rule then evaluates again. By name, evaluating again is the point.
    pub shares_evaluations: bool,
    /// Of a closure that is put together from a parameter and a body that belong to no one function.
    pub closure_form: Rc<ValueForm>,
}

#[derive(Debug, Default)]
pub struct Candidates {
    /// By their places in the book.
    pub rules: Vec<usize>,
    /// Whether any of them is the file's.
    pub has_own: bool,
    /// Whether the machine's own rules do the same as the rest, so that they can take over if none of the file's is
    /// about the expression.
    pub has_native: bool,
}

impl Rulebook {
    pub(super) fn new(rules: &RuleSet, language: &'static Language, semantics: Semantics) -> Rulebook {
        let mut built_in = base::inferences(language, semantics);
        built_in.extend(base::strict_values(rules));
        let is_replaced = |it: &&Inference| rules.inferences.iter().any(|own| own.replaces(it.name, it.arity()));
        let remaining = built_in.iter().filter(|it| !is_replaced(it));
        let inferences: Vec<Inference> = rules.inferences.iter().chain(remaining).cloned().collect();
        let candidates = |is_about: &dyn Fn(&Inference) -> bool, is_built_in: bool| {
            let found = (0..inferences.len()).filter(|&index| is_about(&inferences[index]));
            let found = special_first(found, |&own, &other| inferences[own].subject.covers(&inferences[other].subject));
            Candidates {
                has_own: found.iter().any(|&index| index < rules.inferences.len()),
                rules: found,
                has_native: is_built_in && !built_in.iter().filter(is_replaced).any(is_about),
            }
        };
        let of_form = |form: FormId| {
            // The machine's own App takes only the program's functions.
            let takes_others = form == family::APP && rules.scoping.assembles_closures;
            let is_built_in = !rules.grammar.is_new(form) && family::sugar(&rules.base, form).is_none();
            let of_arity = |arity: Option<usize>| {
                let fits = |it: &Inference| it.arity().zip(arity).is_none_or(|(a, b)| a == b);
                candidates(&|it| it.is_for(form) && fits(it), is_built_in && !takes_others)
            };
            if family::is_variadic(form) {
                (0..=MOST_PARAMETERS + 1).map(Some).map(of_arity).collect()
            } else {
                vec![of_arity(None)]
            }
        };
        Rulebook {
            by_form: (0..rules.grammar.len() as u32).map(FormId).map(of_form).collect(),
            forcing: candidates(&|it| matches!(it.subject, Subject::Value(_)), true),
            inferences,
            built_in,
            own_count: rules.inferences.len(),
            shares_evaluations: semantics.pass != Pass::Name
                && rules.inferences.iter().filter_map(Inference::pattern).any(Template::is_nested),
            has_memory: rules.base.has_memory,
            closure_form: rules.notation.closure.clone(),
        }
    }

    /// Whether a rule says just what the built-in one of its name does in this mode.
    pub(super) fn has_built_in_like(&self, rule: &Inference) -> bool {
        self.built_in.iter().any(|it| it.name == rule.name && it.is_like(rule))
    }

    /// Whether a rule is the file's.
    pub fn is_own(&self, rule: usize) -> bool {
        rule < self.own_count
    }

    /// Whether the machine's own rule for a call no longer applies.
    pub fn has_own_calls(&self) -> bool {
        !self.by_form[family::APP.0 as usize][0].has_native
    }

    #[inline]
    pub fn for_node(&self, tree: &Tree, facts: &Facts, node: NodeId) -> Option<&Candidates> {
        match &self.by_form[shape::form_of(tree, facts, node)?.0 as usize][..] {
            [only] => Some(only),
            by_arity => shape::arity_of(tree, node).and_then(|arity| by_arity.get(arity)).or(by_arity.last()),
        }
    }
}
