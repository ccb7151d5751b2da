//! A definition that is ready to be run: its rules are compiled, and indexed by the form that each is about.

use super::compile::compile;
use super::inference::Inference;
use super::plan::{Action, Pattern, Plan, RuleId};
use crate::prover::places::Places;
use crate::prover::term::{Signature, Term, Terms};
use crate::rules::definition::{Definition, Expr, FormId, Head, Judgment, JudgmentId, JudgmentKind, Operation, Rule};
use std::ops::Deref;
use std::rc::Rc;

pub struct Calculus {
    signature: Signature,
    /// By rule.
    pub plans: Vec<Plan>,
    /// By judgment.
    indices: Vec<Index>,
    /// By judgment: whether a derivation of it may make a new name, so that it cannot be used twice.
    pub(super) makes_names: Vec<bool>,
    /// By judgment: whether a derivation of it may make a new name or location, or take any of a term's free names.
    pub(super) chooses: Vec<bool>,
    pub step: Option<JudgmentId>,
    pub(super) last: Option<JudgmentId>,
    /// Where terms are in a program's text, if the rules type a program of a built-in language.
    pub places: Option<Places>,
}

struct Index {
    /// The input that most rules want a form for.
    subject: usize,
    /// Whether the judgment finds a term of its subject's sort.
    rewrites: bool,
    by_form: Vec<Vec<RuleId>>,
    /// For a term that is no form.
    others: Vec<RuleId>,
}

impl Deref for Calculus {
    type Target = Signature;

    fn deref(&self) -> &Signature {
        &self.signature
    }
}

fn form_at(plan: &Plan, input: usize) -> Option<FormId> {
    if let Some(Pattern::Form(form, _)) = plan.inputs.get(input) { Some(*form) } else { None }
}

impl Calculus {
    pub fn new(definition: Rc<Definition>) -> Calculus {
        let (grammar, rules) = (&definition.grammar, &definition.rules);
        let plans: Vec<Plan> = rules.iter().map(|rule| compile(rule, grammar)).collect();
        let index = |(id, judgment): (JudgmentId, &Judgment)| {
            let own = || (0..rules.len()).filter(|&rule| rules[rule].judgment == id && rules[rule].blame.is_none());
            let forms = |&input: &usize| own().filter(|&rule| form_at(&plans[rule], input).is_some()).count();
            let size = |input: usize| {
                judgment.parts_where(false).nth(input).map(|part| grammar.forms_in(&judgment.parts[part]))
            };
            let inputs = (0..judgment.parts_where(false).count()).rev();
            let subject = inputs.max_by_key(|input| (forms(input), size(*input))).unwrap_or(0);
            let with =
                |form| own().filter(|&rule| form_at(&plans[rule], subject).is_none_or(|it| Some(it) == form)).collect();
            let own_part = judgment.parts_where(false).nth(subject).map(|part| &judgment.parts[part]);
            Index {
                subject,
                rewrites: judgment.parts_where(true).any(|part| Some(&judgment.parts[part]) == own_part),
                by_form: (0..grammar.forms.len()).map(|form| with(Some(form))).collect(),
                others: with(None),
            }
        };
        let indices = grammar.judgments.iter().enumerate().map(index).collect();
        let may_come_to = |is_it: fn(&Action) -> bool| {
            let mut found = vec![false; grammar.judgments.len()];
            for (rule, plan) in (0..grammar.judgments.len()).flat_map(|_| rules.iter().zip(&plans)) {
                found[rule.judgment] |= plan.instructions.iter().any(|it| match it.action {
                    Action::Derive { judgment, .. } => found[judgment],
                    ref action => is_it(action),
                });
            }
            found
        };
        let makes_names = may_come_to(|action| matches!(action, Action::Fresh { map: None, .. }));
        let chooses = may_come_to(|action| match action {
            Action::Match(expr, _) => matches!(expr.head, Head::Operation(Operation::FreeNames(_))),
            action => matches!(action, Action::Fresh { .. }),
        });
        let (step, last) = (grammar.step(), grammar.judgments.iter().position(|it| it.kind == JudgmentKind::Final));
        Calculus {
            signature: Signature::new(definition),
            plans,
            indices,
            makes_names,
            chooses,
            step,
            last,
            places: None,
        }
    }

    pub fn rule(&self, rule: RuleId) -> &Rule {
        &self.definition.rules[rule]
    }

    pub fn judgment(&self, judgment: JudgmentId) -> &Judgment {
        &self.grammar().judgments[judgment]
    }

    /// The input that a judgment is about, as the expression is in `σ ⊢ e ⇓ v`.
    pub fn subject(&self, judgment: JudgmentId) -> usize {
        self.indices[judgment].subject
    }

    pub fn has_finals(&self) -> bool {
        self.definition.rules.iter().any(|rule| Some(rule.judgment) == self.last)
    }

    /// A final configuration without the parts that are the same in every one, as `skip` is in `⟨skip, s⟩`. What is left can
    /// be held against the result of big steps.
    pub fn result_in(&self, configuration: &[Term]) -> Vec<Term> {
        let finals = || self.definition.rules.iter().filter(|rule| Some(rule.judgment) == self.last);
        let is_fixed = |index: usize| {
            let is_own_word = |part: &Expr| matches!(part.head, Head::Form(form) if part.parts.is_empty() && configuration[index].form() == Some(form));
            configuration.len() > 1 && finals().all(|rule| is_own_word(&rule.parts[index]))
        };
        (0..configuration.len()).filter(|&index| !is_fixed(index)).map(|index| configuration[index].clone()).collect()
    }

    /// A step, and then each premise that passes its work on: one that rewrites something to a term of the same sort.
    pub fn spine<'a>(&self, step: &'a Inference) -> impl Iterator<Item = &'a Inference> {
        let rewrites = |it: &&Rc<Inference>| it.outputs().is_none() || self.indices[it.judgment].rewrites;
        std::iter::successors(Some(step), move |inference| inference.premises().filter(rewrites).last().map(Rc::as_ref))
    }

    /// The name of the rule that does a step's work.
    pub fn axiom_of(&self, step: &Inference) -> &'static str {
        self.spine(step).last().and_then(|it| it.used.as_ref()).map_or("", |used| self.rule(used.rule).name)
    }

    /// A judgment's inputs as its rules see them, if that is not as they are.
    pub(super) fn resolved_inputs(&self, judgment: JudgmentId, inputs: &[Term]) -> Option<Terms> {
        let solution = inputs[self.judgment(judgment).resolves_by?].map()?;
        let resolved =
            |input: &Term| if input.map().is_some() { input.clone() } else { self.resolved(input, solution) };
        Some(inputs.iter().map(resolved).collect())
    }

    /// The expression of the program that a judgment is about, if it is about one.
    pub fn expression<'a>(&self, judgment: JudgmentId, inputs: &'a [Term]) -> Option<&'a Term> {
        let places = self.places.as_ref()?;
        inputs.get(self.subject(judgment)).filter(|subject| places.node(subject).is_some())
    }

    /// The input whose place in the program matters: the expression, or what a function may hand on to its result.
    pub(super) fn placed_input<'a>(&self, judgment: JudgmentId, inputs: &'a [Term]) -> Option<&'a Term> {
        let places = self.places.as_ref()?;
        match self.judgment(judgment).is_derived() {
            true => self.expression(judgment, inputs),
            false => inputs.iter().rfind(|input| places.span(input).is_some()),
        }
    }

    /// The rules that may apply, in order.
    pub(super) fn candidates(&self, judgment: JudgmentId, inputs: &[Term]) -> &[RuleId] {
        let index = &self.indices[judgment];
        inputs.get(index.subject).and_then(Term::form).map_or(&index.others, |form| &index.by_form[form])
    }

    /// Whether a rule is for just one form of its subject.
    pub(super) fn is_particular(&self, rule: RuleId) -> bool {
        form_at(&self.plans[rule], self.subject(self.rule(rule).judgment)).is_some()
    }
}
