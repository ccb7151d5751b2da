//! Proves a Hoare triple of imp, or refutes it.
//!
//! `backward.rs` builds the derivation from the postcondition up, and collects the conditions that it rests on. `validity/`
//! tries to prove each, and `search.rs` looks for a state in which it is false.

mod backward;
mod search;
mod statement;
mod steps;
#[cfg(test)]
mod tests;
mod validity;
mod witness;

pub use backward::{Conclusion, Condition, ConditionKind, HoareInference, HoareRule};
pub use search::Valuation;
pub use statement::{Code, StatementId, StatementShape, Triple, Unfit};
pub use steps::{Move, Proving};
pub use witness::Witness;

use crate::lang::Program;
use crate::syntax::formula::{Evaluator, Form, Formula, Formulas};
use crate::timeline::{Budget, Halt, Task};
use search::Search;
use std::rc::Rc;

/// The assignments that are tried before a proof is, and after it has failed.
const FIRST_SEARCH: u64 = 2000;
const LAST_SEARCH: u64 = 200_000;

/// In the order in which one outweighs another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Validity {
    Proved,
    Unknown,
    Refuted,
}

pub enum Decision {
    Proved,
    Unknown,
    /// With a state in which it is false, and the conjunct of its goal that fails there.
    Refuted(Valuation, Formula),
}

pub struct Proof {
    pub program: Rc<Program>,
    pub triple: Triple,
    /// The root is the last.
    pub inferences: Vec<HoareInference>,
    pub conditions: Vec<(Condition, Decision)>,
    pub witness: Option<Witness>,
    /// By inference: the worst of the conditions above it.
    pub standings: Vec<Validity>,
}

impl Validity {
    pub fn name(self) -> &'static str {
        match self {
            Validity::Proved => "proved",
            Validity::Unknown => "unknown",
            Validity::Refuted => "refuted",
        }
    }
}

impl Decision {
    pub fn validity(&self) -> Validity {
        match self {
            Decision::Proved => Validity::Proved,
            Decision::Unknown => Validity::Unknown,
            Decision::Refuted(..) => Validity::Refuted,
        }
    }

    pub fn of(formulas: &Formulas, formula: Formula) -> Decision {
        if formulas[formula] == Form::TooLarge {
            return Decision::Unknown;
        }
        let (hypotheses, goal) = formulas.hypotheses(formula);
        let search = Search::new(formulas, &hypotheses, formulas.free_variables(formula), &formulas.parts(formula));
        let refute = |assignments| {
            let mut failing = goal;
            let mut is_false = |state: &mut Evaluator| {
                let is_false = state.truth(goal) == Some(false);
                if is_false {
                    failing = state.failing_conjunct(goal);
                }
                is_false
            };
            Some(Decision::Refuted(search.find(assignments, &mut is_false)?, failing))
        };
        let prove = || validity::is_provable(formulas, formula).then_some(Decision::Proved);
        refute(FIRST_SEARCH).or_else(prove).or_else(|| refute(LAST_SEARCH)).unwrap_or(Decision::Unknown)
    }
}

impl Proof {
    pub fn new(program: Rc<Program>, mut triple: Triple, budget: &Budget) -> Result<Proof, Halt> {
        let (inferences, undecided) = backward::derive(&mut triple, budget.start(Task::new("Deriving", "statement")))?;
        let (mut work, mut conditions) = (budget.start(Task::new("Deciding", "condition")), Vec::new());
        for condition in undecided {
            work.reach(conditions.len() as u64)?;
            let is_trivial =
                condition.hypothesis == condition.goal && triple.formulas[condition.goal] != Form::TooLarge;
            let decision =
                if is_trivial { Decision::Proved } else { Decision::of(&triple.formulas, condition.formula) };
            conditions.push((condition, decision));
        }
        let mut standings: Vec<Validity> = Vec::new();
        for HoareInference { conclusion, premises } in &inferences {
            standings.push(match *conclusion {
                Conclusion::Valid { condition: Some(index), .. } => conditions[index].1.validity(),
                Conclusion::Triple { rule: HoareRule::Lacking, .. } => Validity::Unknown,
                Conclusion::Valid { .. } | Conclusion::Triple { .. } => {
                    premises.iter().map(|&premise| standings[premise]).max().unwrap_or(Validity::Proved)
                }
            });
        }
        let root = standings.len() - 1;
        let witness = if standings[root] == Validity::Proved { None } else { witness::find(&program, &mut triple) };
        if witness.is_some() {
            standings[root] = Validity::Refuted;
        }
        Ok(Proof { program, triple, inferences, conditions, witness, standings })
    }

    pub fn is_exit(&self, condition: usize) -> bool {
        self.conditions[condition].0.kind == ConditionKind::Exit
    }

    pub fn validity(&self) -> Validity {
        self.standings[self.standings.len() - 1]
    }
}
