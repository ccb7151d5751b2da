//! The derivation of a triple, from its postcondition backward, and the conditions that it rests on.

use super::statement::{Code, StatementId, StatementShape, Triple};
use crate::syntax::formula::{Connective, Form, Formula};
use crate::syntax::{Span, nested};
use crate::timeline::{Halt, Work};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HoareRule {
    Skip,
    Assign,
    Seq,
    If,
    While,
    Consequence,
    /// A loop has no invariant, so there is no derivation.
    Lacking,
}

#[derive(Clone, Copy)]
pub enum Conclusion {
    Triple {
        rule: HoareRule,
        before: Formula,
        statement: StatementId,
        after: Formula,
    },
    /// `⊨ hypothesis ⇒ goal`. Without a condition, it holds by construction.
    Valid {
        hypothesis: Formula,
        goal: Formula,
        statement: StatementId,
        condition: Option<usize>,
    },
}

pub struct HoareInference {
    pub conclusion: Conclusion,
    /// In the order of the paper. Each is older than the inference.
    pub premises: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ConditionKind {
    Entry,
    Preserve,
    Exit,
    Assertion,
}

#[derive(Clone, Copy)]
pub struct Condition {
    pub kind: ConditionKind,
    pub hypothesis: Formula,
    pub goal: Formula,
    pub formula: Formula,
    /// Of the assertion or the loop that supplies its hypothesis.
    pub span: Span,
    /// Where a run from a state that meets the hypothesis starts.
    pub statement: StatementId,
}

struct Backward<'a> {
    triple: &'a mut Triple,
    inferences: Vec<HoareInference>,
    conditions: Vec<Condition>,
    work: Work,
}

/// A triple that has been derived.
#[derive(Clone, Copy)]
struct Derived {
    index: usize,
    before: Formula,
    statement: StatementId,
    after: Formula,
}

impl ConditionKind {
    pub fn name(self) -> &'static str {
        match self {
            ConditionKind::Entry => "entry",
            ConditionKind::Preserve => "preserve",
            ConditionKind::Exit => "exit",
            ConditionKind::Assertion => "assertion",
        }
    }
}

/// The root is the last inference. The conditions are in the order in which they are reported.
pub fn derive(triple: &mut Triple, work: Work) -> Result<(Vec<HoareInference>, Vec<Condition>), Halt> {
    let (before, statement, after) = (triple.precondition, triple.body, triple.postcondition);
    if !triple.loops_without_invariant().is_empty() {
        let conclusion = Conclusion::Triple { rule: HoareRule::Lacking, before, statement, after };
        return Ok((vec![HoareInference { conclusion, premises: vec![] }], vec![]));
    }
    let mut backward = Backward { triple, inferences: vec![], conditions: vec![], work };
    let whole = backward.derive(statement, after)?;
    backward.strengthen(before, whole, Some((ConditionKind::Entry, statement)));
    let Backward { mut inferences, conditions, .. } = backward;
    let mut order: Vec<usize> = (0..conditions.len()).collect();
    order.sort_by_key(|&at| (conditions[at].span.start, conditions[at].kind));
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &at)| places[at] = place);
    for inference in &mut inferences {
        if let Conclusion::Valid { condition: Some(condition), .. } = &mut inference.conclusion {
            *condition = places[*condition];
        }
    }
    Ok((inferences, order.into_iter().map(|at| conditions[at]).collect()))
}

impl Backward<'_> {
    fn conclude(
        &mut self,
        rule: HoareRule,
        premises: Vec<usize>,
        before: Formula,
        statement: StatementId,
        after: Formula,
    ) -> Derived {
        self.inferences
            .push(HoareInference { conclusion: Conclusion::Triple { rule, before, statement, after }, premises });
        Derived { index: self.inferences.len() - 1, before, statement, after }
    }

    /// The premise `⊨ hypothesis ⇒ goal`, unless its sides are the same text. With a source, it is a condition.
    fn valid(
        &mut self,
        hypothesis: Formula,
        goal: Formula,
        about: StatementId,
        source: Option<(ConditionKind, StatementId)>,
    ) -> Option<usize> {
        let goal = if source.is_some() { self.triple.formulas.expand(goal) } else { goal };
        let condition = source.map(|(kind, statement)| {
            let formula = self.triple.formulas.connect(Connective::Implies, hypothesis, goal);
            let span =
                if kind == ConditionKind::Entry { self.triple.precondition_span } else { self.triple[statement].span };
            self.conditions.push(Condition { kind, hypothesis, goal, formula, span, statement });
            self.conditions.len() - 1
        });
        if hypothesis == goal && self.triple.formulas[goal] != Form::TooLarge {
            return None;
        }
        let conclusion = Conclusion::Valid { hypothesis, goal, statement: about, condition };
        self.inferences.push(HoareInference { conclusion, premises: vec![] });
        Some(self.inferences.len() - 1)
    }

    fn strengthen(
        &mut self,
        before: Formula,
        derived: Derived,
        source: Option<(ConditionKind, StatementId)>,
    ) -> Derived {
        match self.valid(before, derived.before, derived.statement, source) {
            Some(valid) => self.conclude(
                HoareRule::Consequence,
                vec![valid, derived.index],
                before,
                derived.statement,
                derived.after,
            ),
            None => derived,
        }
    }

    /// What is known where a test is true, and where it is false.
    fn outcomes(&mut self, test: Code) -> [Formula; 2] {
        let formulas = &mut self.triple.formulas;
        let both = [test.value, formulas.add(Form::Not(test.value))];
        both.map(|it| test.is_defined.map_or(it, |is_defined| formulas.connect(Connective::And, is_defined, it)))
    }

    fn and(&mut self, left: Formula, right: Formula) -> Formula {
        self.triple.formulas.connect(Connective::And, left, right)
    }

    fn implies(&mut self, left: Formula, right: Formula) -> Formula {
        self.triple.formulas.connect(Connective::Implies, left, right)
    }

    fn derive(&mut self, statement: StatementId, after: Formula) -> Result<Derived, Halt> {
        self.work.tick()?;
        nested(|| self.apply_rule(statement, after))
    }

    fn apply_rule(&mut self, statement: StatementId, after: Formula) -> Result<Derived, Halt> {
        Ok(match self.triple[statement].shape {
            StatementShape::Skip => self.conclude(HoareRule::Skip, vec![], after, statement, after),
            StatementShape::Assign(variable, code) => {
                let substituted = self.triple.formulas.substitute(after, variable, code.value);
                let before = code.is_defined.map_or(substituted, |is_defined| self.implies(is_defined, substituted));
                self.conclude(HoareRule::Assign, vec![], before, statement, after)
            }
            StatementShape::Seq(first, second) => {
                let second = self.derive(second, after)?;
                let first = self.derive(first, second.before)?;
                self.conclude(HoareRule::Seq, vec![first.index, second.index], first.before, statement, after)
            }
            StatementShape::If { test, then, otherwise } => {
                let branches = [self.derive(then, after)?, self.derive(otherwise, after)?];
                let tests = self.outcomes(test);
                let [if_true, if_false] = [0, 1].map(|at| self.implies(tests[at], branches[at].before));
                let before = self.and(if_true, if_false);
                let premises = [0, 1].map(|at| {
                    let known = self.and(before, tests[at]);
                    self.strengthen(known, branches[at], None).index
                });
                self.conclude(HoareRule::If, premises.into(), before, statement, after)
            }
            StatementShape::While { test, invariant, body } => {
                let invariant = invariant.unwrap_or(after);
                let [goes_on, ends] = self.outcomes(test).map(|test| self.and(invariant, test));
                let turn = self.derive(body, invariant)?;
                let turn = self.strengthen(goes_on, turn, Some((ConditionKind::Preserve, statement)));
                let whole = self.conclude(HoareRule::While, vec![turn.index], invariant, statement, ends);
                match self.valid(ends, after, statement, Some((ConditionKind::Exit, statement))) {
                    Some(valid) => {
                        self.conclude(HoareRule::Consequence, vec![whole.index, valid], invariant, statement, after)
                    }
                    None => whole,
                }
            }
            StatementShape::Assert(asserted) => {
                let skip = self.conclude(HoareRule::Skip, vec![], after, statement, after);
                self.strengthen(asserted, skip, Some((ConditionKind::Assertion, statement)))
            }
        })
    }
}
